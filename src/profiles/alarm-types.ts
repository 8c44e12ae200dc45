import { readFileSync } from 'node:fs';
import * as z from 'zod';
import { UserDocument } from '../config/document.ts';
import type { AlarmType } from '../model/alarm.ts';
import { SEVERITIES, type Severity } from '../model/severity.ts';
import { mergeCatalogues, mergeEntries, readChain, shippedProfileFiles } from './library.ts';
import type { Profile } from './profile.ts';
import { type CatalogueEntry, commonKeys } from './schema.ts';

/** The types in a profile's catalogue, and those that its limits raise. */
export function alarmTypesOf(
  profile: Pick<Profile, 'catalogue' | 'readings' | 'number'>,
): AlarmType[] {
  const types = new Map<string, AlarmType>();
  const add = (code: string, entry: CatalogueEntry, severities: readonly Severity[]): void => {
    const type = entry.type ?? code;
    const known = types.get(type);
    const all = SEVERITIES.filter(
      (each) => severities.includes(each) || known?.severities?.includes(each),
    );
    const { number } = profile;
    types.set(type, {
      type,
      description: entry.text ?? type,
      clears: !entry.operatorClears,
      ...(number && entry.trap ? { trap: { profile: number, number: entry.trap } } : {}),
      ...known,
      ...(all.length > 0 ? { severities: all } : {}),
    });
  };
  for (const [code, entry] of profile.catalogue)
    add(code, entry, entry.severity ? [entry.severity] : []);
  for (const [name, { alarm = name, limits = [] }] of profile.readings) {
    const severities = limits.map(({ severity }) => severity);
    if (limits.length > 0) add(alarm, profile.catalogue.get(alarm) ?? {}, severities);
  }
  return [...types.values()];
}

export interface ProfileSummary {
  name: string;
  description: string;
  checked: string | undefined;
  protocol: string;
  /** `p` of its notifications in the `typed` trap profile. */
  number: number | undefined;
  alarmTypes: AlarmType[];
}

const summaryKeys = z.object(commonKeys).pick({
  description: true,
  checked: true,
  protocol: true,
  number: true,
  catalogue: true,
  readings: true,
});

const parsed = new WeakMap<UserDocument, z.output<typeof summaryKeys>>();

function summaryOf(document: UserDocument): z.output<typeof summaryKeys> {
  const file = parsed.get(document) ?? document.parse(summaryKeys);
  parsed.set(document, file);
  return file;
}

/** What can be said of a profile without its protocol's driver. */
export function summariseProfile(
  reference: string,
  refuse: (message: string) => Error,
  read?: Map<string, UserDocument>,
): ProfileSummary {
  const files = readChain(reference, refuse, read).map(summaryOf);
  const { description, checked, protocol, number } = Object.assign({}, ...files);
  const catalogue = mergeCatalogues(files.map((file) => file.catalogue));
  const readings = mergeEntries(files.map((file) => file.readings));
  const alarmTypes = alarmTypesOf({ catalogue, readings, number });
  return { name: reference, description, checked, protocol, number, alarmTypes };
}

const UNSUMMARISED = /^(objects|maps|phrases|messages|examples):.*\n(([ #].*)?\r?\n)*/gm;

/** A number, and the notifications under it, stand only with the profile whose own file gives it. */
export function shippedProfiles(): ProfileSummary[] {
  // Parsing every rule and object would hold up a gateway for most of a second.
  const read = new Map(
    [...shippedProfileFiles().values()].map((path) => {
      const brief = readFileSync(path, 'utf8').replace(UNSUMMARISED, '');
      return [path, new UserDocument(brief, path)] as const;
    }),
  );
  return [...shippedProfileFiles()].map(([name, path]) => {
    const summary = summariseProfile(name, (message) => new Error(message), read);
    if (summaryOf(read.get(path) as UserDocument).number !== undefined) return summary;
    const alarmTypes = summary.alarmTypes.map(({ trap: _, ...type }) => type);
    return { ...summary, number: undefined, alarmTypes };
  });
}
