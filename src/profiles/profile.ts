import { createHash, type Hash } from 'node:crypto';
import * as z from 'zod';
import type { UserDocument } from '../config/document.ts';
import type { Path, Problem } from '../config/issues.ts';
import { messageOf, TraplineError } from '../model/errors.ts';
import { profileSchema } from './file-schema.ts';
import { mergeCatalogues, mergeEntries, readChain } from './library.ts';
import { mapsOf } from './maps.ts';
import type { KeysOf, Protocol, Shape } from './protocol.ts';
import { type Pattern, type Patterns, Rule } from './rule.ts';
import {
  type CatalogueEntry,
  commonKeys,
  type ProfileFile,
  type ReadingDefinition,
  type RuleDefinition,
} from './schema.ts';
import type { Maps } from './template.ts';
import { foreignKeys, problemsOf } from './verify.ts';

type Compiled = 'protocol' | 'variables' | 'maps' | 'catalogue' | 'readings' | 'messages';

/** A device profile with all that it inherits. */
export interface Profile extends Omit<ProfileFile, Compiled> {
  /** The shipped name or the path. */
  name: string;
  protocol: string;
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

/** A profile with the keys of its protocol. */
export type ProfileOf<Keys extends Shape, RuleKeys extends Shape = Shape> = Omit<Profile, 'rules'> &
  KeysOf<Keys> & { rules: readonly Rule<RuleDefinition & KeysOf<RuleKeys>>[] };

interface Layer {
  document: UserDocument;
  file: ProfileFile;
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

const protocolKey = z.looseObject({ protocol: commonKeys.protocol });

/** The name of the protocol that a chain of files is written in. */
function protocolNameOf(chain: readonly UserDocument[], known: readonly Protocol[]): string {
  const names = chain.map((document) => document.parse(protocolKey).protocol?.trim().toLowerCase());
  const [name] = names;
  const refuse = (at: number, message: string): Error =>
    (chain[at] as UserDocument).error([{ path: ['protocol'], message }]);
  if (name === undefined) {
    throw refuse(
      0,
      `is required; use ${known.map((each) => each.name).join(', ')}, or give extends`,
    );
  }
  const other = names.findIndex((each) => (each ?? name) !== name);
  if (other >= 0) throw refuse(other, `differs from the inherited protocol, ${name}; remove it`);
  return name;
}

const schemas = new WeakMap<Protocol, z.ZodType<ProfileFile>>();

function layerOf(document: UserDocument, own: Protocol, all: readonly Protocol[]): Layer {
  const foreign = [...foreignKeys(document.data, own, all)];
  if (foreign.length > 0) throw document.error(foreign);
  const schema = schemas.get(own) ?? profileSchema([own]);
  schemas.set(own, schema);
  return { document, file: document.parse(schema) };
}

/** Lists are joined and tables merged, the newest file last. */
function accumulate(files: readonly object[], key: string): unknown {
  const values = files.map((file) => (file as Record<string, unknown>)[key]).filter(Boolean);
  if (values.length === 0) return undefined;
  return Array.isArray(values[0]) ? values.flat() : Object.assign({}, ...values);
}

/** Reads a shipped name or an absolute path, which must be in one of `protocols`. */
export async function loadProfile<Own extends Profile = Profile>(
  reference: string,
  protocols: readonly Protocol[],
  user?: { setting: string; type: string },
): Promise<Own> {
  const refuse = (message: string): Error =>
    new TraplineError('config', `${user?.setting ?? 'profile'}: ${message}`);
  const chain = readChain(reference, refuse);
  const name = protocolNameOf(chain, protocols);
  const protocol = protocols.find((each) => each.name === name);
  if (!protocol) {
    const names = protocols.map((each) => each.name).join(', ');
    throw user
      ? refuse(`${reference} is for protocol ${name}; a source of type ${user.type} takes ${names}`)
      : (chain[0] as UserDocument).error([
          { path: ['protocol'], message: `is not known; use ${names}` },
        ]);
  }
  const layers = chain.map((document) => layerOf(document, protocol, protocols));
  const files = layers.map(({ file }) => file);
  const own = layers.at(-1) as Layer;
  const newestFirst = layers.toReversed();
  const patterns = await compilePatterns(layers);
  const { messages: _, ...latest }: ProfileFile = Object.assign({}, ...files);
  const profile: Profile = {
    ...latest,
    ...Object.fromEntries((protocol.cumulative ?? []).map((key) => [key, accumulate(files, key)])),
    name: reference,
    protocol: name,
    variables: Object.assign({}, ...files.map((file) => file.variables)),
    send: Object.assign({}, ...files.map((file) => file.send)),
    maps: mapsOf(files),
    catalogue: mergeCatalogues(files.map((file) => file.catalogue)),
    readings: mergeEntries(files.map((file) => file.readings)),
    rules: newestFirst.flatMap(({ document, file }) =>
      (file.messages ?? []).map(
        (rule, at) =>
          new Rule(rule, protocol, patterns, (path, message) =>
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
    const problems = [...problemsOf(file, profile, protocol)];
    if (problems.length > 0) throw document.error(problems);
  }
  return profile as Own;
}

export interface ProfileSettings {
  name: string;
  type: string;
  profile: string;
  poll?: number | undefined;
  silence?: number | null | undefined;
  variables?: Readonly<Record<string, string>> | undefined;
}

/** A source's profile, with the source's own `poll`, `silence` and `variables` laid over it. */
export async function loadSourceProfile<Own extends Profile = Profile>(
  settings: ProfileSettings,
  protocols: readonly Protocol[],
  configPath?: string,
): Promise<Own> {
  const setting = `${settings.name}: ${configPath ? `${configPath}.` : ''}profile`;
  const profile = await loadProfile<Own>(settings.profile, protocols, {
    setting,
    type: settings.type,
  });
  const { uses } = protocols.find(({ name }) => name === profile.protocol) as Protocol;
  if (settings.silence && !uses?.includes('silence')) {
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
