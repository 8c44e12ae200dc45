import { createHash, type Hash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import { UserDocument } from '../config/document.ts';
import type { Path, Problem } from '../config/issues.ts';
import { messageOf, TraplineError } from '../model/errors.ts';
import { packagePath } from '../model/package.ts';
import { resolveReference } from './reference.ts';
import { type Pattern, type Patterns, Rule } from './rule.ts';
import {
  type CatalogueEntry,
  deviceProfileSchema,
  PROTOCOLS,
  type ProfileFile,
  type Protocol,
  type ReadingDefinition,
} from './schema.ts';
import type { Maps } from './template.ts';
import { problemsOf } from './verify.ts';

type Compiled = 'protocol' | 'variables' | 'maps' | 'catalogue' | 'readings' | 'messages';

/** A device profile with all that it inherits. */
export interface Profile extends Omit<ProfileFile, Compiled> {
  /** The shipped name or the path. */
  name: string;
  protocol: Protocol;
  variables: Readonly<Record<string, string>>;
  maps: Maps;
  catalogue: ReadonlyMap<string, CatalogueEntry>;
  readings: ReadonlyMap<string, ReadingDefinition>;
  rules: readonly Rule[];
  patterns: Patterns;
  /** Over every file that was read; whoever reads another for the profile adds it. */
  digest: Hash;
  /** Makes an error that gives the file and line of a key. */
  error(path: Path, message: string): TraplineError;
  /** The file's own `examples` are checked against this. */
  document: UserDocument;
}

/** The IPMI driver reads this one itself. */
const NOT_A_MESSAGE_PROFILE = 'ipmi';

export function shippedProfileNames(): string[] {
  return readdirSync(packagePath('profiles/devices'))
    .filter((file) => file.endsWith('.yaml'))
    .map((file) => file.slice(0, -'.yaml'.length))
    .filter((name) => name !== NOT_A_MESSAGE_PROFILE)
    .sort();
}

export interface Layer {
  document: UserDocument;
  file: ProfileFile;
}

const LONGEST_CHAIN = 8;

/** A profile's file and those that it extends, the oldest ancestor first. */
export function readLayers(
  reference: string,
  refuse: (message: string) => Error,
  depth = 1,
): Layer[] {
  if (!isAbsolute(reference) && !shippedProfileNames().includes(reference)) {
    const names = shippedProfileNames().join(', ');
    throw refuse(
      `no profile "${reference}" is shipped; use ${names}, or a path such as ./${reference}.yaml`,
    );
  }
  const document = UserDocument.read(
    isAbsolute(reference) ? reference : packagePath('profiles/devices', `${reference}.yaml`),
  );
  const file = document.parse(deviceProfileSchema);
  if (file.extends === undefined) return [{ document, file }];
  const refuseParent = (message: string): Error => document.error([{ path: ['extends'], message }]);
  if (depth >= LONGEST_CHAIN) {
    throw refuseParent(`makes a circle, or a chain of more than ${LONGEST_CHAIN} profiles`);
  }
  const parent = resolveReference(file.extends, (path) => resolve(dirname(document.file), path));
  return [...readLayers(parent, refuseParent, depth + 1), { document, file }];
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

function* patternsIn({ messages, readings }: ProfileFile): Generator<[string, Path]> {
  for (const [at, { line, match }] of (messages ?? []).entries()) {
    if (line !== undefined) yield [line, ['messages', at, 'line']];
    for (const [field, source] of Object.entries(match ?? {})) {
      yield [source, ['messages', at, 'match', field]];
    }
  }
  for (const [name, { limits }] of Object.entries(readings ?? {})) {
    for (const [at, { pattern }] of (limits ?? []).entries()) {
      if (pattern !== undefined) yield [pattern, ['readings', name, 'limits', at, 'pattern']];
    }
  }
}

async function compilePatterns(layers: readonly Layer[]): Promise<Patterns> {
  const patterns = new Map<string, Pattern>();
  for (const { document, file } of layers) {
    const problems: Problem[] = [];
    for (const [source, path] of patternsIn(file)) {
      const { compilePattern } = await import('./patterns.ts');
      try {
        patterns.set(source, compilePattern(source));
      } catch (error) {
        const message = `${messageOf(error)}; patterns are RE2, which has no look-around or back-references`;
        problems.push({ path, message });
      }
    }
    if (problems.length > 0) throw document.error(problems);
  }
  return patterns;
}

function protocolOf(layers: readonly Layer[]): Protocol {
  const [{ document, file }] = layers as [Layer];
  if (file.protocol === undefined) {
    const message = `is required; use ${PROTOCOLS.join(', ')}, or give extends`;
    throw document.error([{ path: ['protocol'], message }]);
  }
  const other = layers.find((layer) => (layer.file.protocol ?? file.protocol) !== file.protocol);
  if (!other) return file.protocol;
  const message = `differs from the inherited protocol, ${file.protocol}; remove it`;
  throw other.document.error([{ path: ['protocol'], message }]);
}

/** Reads a shipped name or an absolute path. `setting` is the key that named it, for errors. */
export async function loadProfile(reference: string, setting = 'profile'): Promise<Profile> {
  const layers = readLayers(
    reference,
    (message) => new TraplineError('config', `${setting}: ${message}`),
  );
  const files = layers.map(({ file }) => file);
  const own = layers.at(-1) as Layer;
  const newestFirst = layers.toReversed();
  const patterns = await compilePatterns(layers);
  const { messages: _, ...latest }: ProfileFile = Object.assign({}, ...files);
  const profile: Profile = {
    ...latest,
    name: reference,
    protocol: protocolOf(layers),
    variables: Object.assign({}, ...files.map((file) => file.variables)),
    objects: Object.assign({}, ...files.map((file) => file.objects)),
    send: Object.assign({}, ...files.map((file) => file.send)),
    mibs: files.flatMap((file) => file.mibs ?? []),
    maps: new Map(
      [...mergeEntries(files.map((file) => file.maps))].map(([name, map]) => [
        name,
        new Map(Object.entries(map).map(([key, value]) => [key.toLowerCase(), value])),
      ]),
    ),
    catalogue: mergeEntries(files.map((file) => file.catalogue)),
    readings: mergeEntries(files.map((file) => file.readings)),
    rules: newestFirst.flatMap(({ document, file }) =>
      (file.messages ?? []).map(
        (rule, at) =>
          new Rule(rule, patterns, (path, message) =>
            document.error([{ path: ['messages', at, ...path], message }]),
          ),
      ),
    ),
    // An ancestor's examples need not hold once its rules are overridden.
    examples: own.file.examples,
    patterns,
    digest: createHash('sha256').update(
      JSON.stringify(layers.map(({ document }) => document.data)),
    ),
    document: own.document,
    error: (path: Path, message: string): TraplineError =>
      (newestFirst.find(({ file }) => String(path[0]) in file) ?? own).document.error([
        { path, message },
      ]),
  };
  // A clash between two files is the newer one's fault.
  for (const { document, file } of newestFirst) {
    const problems = [...problemsOf(file, profile)];
    if (problems.length > 0) throw document.error(problems);
  }
  return profile;
}

/** The protocols of the profiles that each type of source takes. */
export const SOURCE_PROTOCOLS = {
  serial: ['lines', 'at', 'tl1'],
  mqtt: ['mqtt', 'sparkplug'],
  osmocom: ['osmocom'],
  snmp: ['snmp'],
} as const satisfies Record<string, readonly Protocol[]>;

export interface ProfileSettings {
  name: string;
  type: keyof typeof SOURCE_PROTOCOLS;
  profile: string;
  poll?: number | undefined;
  silence?: number | null | undefined;
  variables?: Readonly<Record<string, string>> | undefined;
}

/** A source's profile, with the source's own `poll`, `silence` and `variables` laid over it. */
export async function loadSourceProfile(
  settings: ProfileSettings,
  configPath?: string,
): Promise<Profile> {
  const setting = `${settings.name}: ${configPath ? `${configPath}.` : ''}profile`;
  const profile = await loadProfile(settings.profile, setting);
  const fitting: readonly Protocol[] = SOURCE_PROTOCOLS[settings.type];
  if (!fitting.includes(profile.protocol)) {
    throw new TraplineError(
      'config',
      `${setting}: ${profile.name} is for protocol ${profile.protocol}; a source of type ${settings.type} takes ${fitting.join(', ')}`,
    );
  }
  if (settings.silence && (profile.protocol === 'at' || profile.protocol === 'tl1')) {
    throw new TraplineError(
      'config',
      `${settings.name}: the profile ${profile.name} finds a lost link by polling; use poll and timeout in place of silence`,
    );
  }
  return {
    ...profile,
    poll: settings.poll ?? profile.poll,
    silence: settings.silence === undefined ? profile.silence : settings.silence,
    variables: { ...profile.variables, ...settings.variables },
  };
}
