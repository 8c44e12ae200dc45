/** The shipped profiles, and the chain of files behind a profile. */
import { existsSync, readdirSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import * as z from 'zod';
import { UserDocument } from '../config/document.ts';
import { nearest } from '../config/nearest.ts';
import { packagePath } from '../model/package.ts';
import { resolveReference } from './reference.ts';
import { type CatalogueEntry, commonKeys } from './schema.ts';

let shipped: Map<string, string> | undefined;

/** The path of each `profiles/devices/VENDOR/NAME.yaml`, by name and in the order of names. */
export function shippedProfileFiles(): ReadonlyMap<string, string> {
  if (shipped) return shipped;
  const root = packagePath('profiles/devices');
  const files = readdirSync(root, { withFileTypes: true })
    .filter((vendor) => vendor.isDirectory())
    .flatMap((vendor) =>
      readdirSync(join(root, vendor.name))
        .filter((file) => file.endsWith('.yaml'))
        .map((file) => [file.slice(0, -'.yaml'.length), join(root, vendor.name, file)] as const),
    );
  shipped = new Map(files.sort(([a], [b]) => (a < b ? -1 : 1)));
  return shipped;
}

/** Shipped profiles once lay in `profiles/devices` itself, and configurations may name them there. */
function fileOf(reference: string): string | undefined {
  if (!isAbsolute(reference)) return shippedProfileFiles().get(reference);
  const name = /\/profiles\/devices\/([^/]+)\.yaml$/.exec(reference)?.[1];
  return (name && !existsSync(reference) && shippedProfileFiles().get(name)) || reference;
}

const LONGEST_CHAIN = 8;
const parentKey = z.looseObject({ extends: commonKeys.extends });

/** A profile's file and those that it extends, each once, and an ancestor before its heirs. */
export function readChain(
  reference: string,
  refuse: (message: string) => Error,
  read = new Map<string, UserDocument>(),
  depth = 1,
): UserDocument[] {
  const path = fileOf(reference);
  if (path === undefined) {
    const guess = nearest(reference, [...shippedProfileFiles().keys()]);
    throw refuse(
      `no profile "${reference}" is shipped; the nearest is "${guess}", "trapline profile list" shows all, and your own needs a path such as ./${reference}.yaml`,
    );
  }
  const document = read.get(path) ?? UserDocument.read(path);
  read.set(path, document);
  const written = document.parse(parentKey).extends;
  if (!written?.length) return [document];
  const refuseParent = (message: string): Error => document.error([{ path: ['extends'], message }]);
  if (depth >= LONGEST_CHAIN) {
    throw refuseParent(`makes a circle, or a chain of more than ${LONGEST_CHAIN} profiles`);
  }
  const ancestors = written.flatMap((typed) => {
    const parent = resolveReference(typed, (each) => resolve(dirname(document.file), each));
    return readChain(parent, refuseParent, read, depth + 1);
  });
  const isFirst = ({ file }: UserDocument, at: number): boolean =>
    ancestors.findIndex((other) => other.file === file) === at;
  return [...ancestors.filter(isFirst), document];
}

/** Entries of the same name are merged key by key. */
export function mergeEntries<Entry extends object>(
  tables: readonly (Record<string, Entry> | undefined)[],
): Map<string, Entry> {
  const merged = new Map<string, Entry>();
  for (const [name, entry] of tables.flatMap((table) => Object.entries(table ?? {}))) {
    merged.set(name, { ...merged.get(name), ...entry });
  }
  return merged;
}

/** As `mergeEntries`, and each entry then takes what it lacks from the one that it is `like`. */
export function mergeCatalogues(
  tables: readonly (Record<string, CatalogueEntry> | undefined)[],
): Map<string, CatalogueEntry> {
  const merged = mergeEntries(tables);
  // An ancestor's entries come first, so one may be like another that is itself like a third.
  for (const [code, entry] of merged) {
    const model = merged.get(entry.like ?? '');
    if (model) merged.set(code, { type: entry.like, ...model, ...entry });
  }
  return merged;
}
