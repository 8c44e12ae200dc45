import type { Path, Problem } from '../config/issues.ts';
import { nearest } from '../config/nearest.ts';
import { SEVERITIES } from '../model/severity.ts';
import { severityOf } from './convert.ts';
import type { Protocol } from './protocol.ts';
import type { Patterns } from './rule.ts';
import {
  type CatalogueEntry,
  type ProfileFile,
  type RuleDefinition,
  SHARED_KEYS,
} from './schema.ts';
import { type Maps, Template } from './template.ts';

/** What is checked of a profile with all that it inherits. */
export interface Inherited {
  number?: number | undefined;
  variables: Readonly<Record<string, string>>;
  maps: Maps;
  catalogue: ReadonlyMap<string, CatalogueEntry>;
  readings: ReadonlyMap<string, unknown>;
  patterns: Patterns;
}

const ACTIONS = [
  ...['raise', 'clear', 'event', 'reading', 'sample'],
  ...['unknown', 'list', 'refresh', 'remember', 'ignore'],
];

function* templatesIn(value: unknown, path: Path): Generator<[Template, Path]> {
  if (value instanceof Template) yield [value, path];
  else if (typeof value === 'object' && value !== null) {
    for (const [key, inner] of Object.entries(value)) {
      yield* templatesIn(inner, [...path, Array.isArray(value) ? Number(key) : key]);
    }
  }
}

function suggest(word: string, known: readonly string[], otherwise: string): string {
  const guess = nearest(word, known);
  return guess ? `the nearest is "${guess}"` : otherwise;
}

/** Keys of a file, as written, that belong to other protocols than its own. */
export function* foreignKeys(
  data: unknown,
  own: Protocol,
  all: readonly Protocol[],
): Generator<Problem> {
  const topKeys = ({ keys = {}, uses = [] }: Protocol): string[] => [...Object.keys(keys), ...uses];
  const ruleKeys = (protocol: Protocol): string[] => Object.keys(protocol.ruleKeys ?? {});
  const among = (holder: unknown, path: Path, known: string[], owned: string[]): Problem[] =>
    Object.keys(holder ?? {})
      .filter((key) => known.includes(key) && !owned.includes(key))
      .map((key) => ({
        path: [...path, key],
        message: `has no meaning in protocol ${own.name}; remove it`,
      }));
  yield* among(data, [], [...SHARED_KEYS, ...all.flatMap(topKeys)], topKeys(own));
  const { messages } = (data ?? {}) as { messages?: unknown };
  for (const [at, rule] of (Array.isArray(messages) ? messages : []).entries()) {
    yield* among(rule, ['messages', at], all.flatMap(ruleKeys), ruleKeys(own));
  }
}

function* ruleProblems(
  rule: RuleDefinition,
  path: Path,
  profile: Inherited,
  protocol: Protocol,
): Generator<Problem> {
  if (![...ACTIONS, ...(protocol.actions ?? [])].some((action) => action in rule)) {
    yield { path, message: `does nothing; add one of ${ACTIONS.join(', ')}` };
  }
  for (const problem of protocol.ruleProblems?.(rule) ?? []) {
    yield { ...problem, path: [...path, ...problem.path] };
  }
  for (const kind of ['raise', 'clear', 'event'] as const) {
    for (const [at, { severity, code }] of (rule[kind] ?? []).entries()) {
      if (severity?.references.length === 0 && !severityOf(severity.source)) {
        const message = `is not a severity; use ${SEVERITIES.join(', ')} or cleared`;
        yield { path: [...path, kind, at, 'severity'], message };
      }
      if (code?.references.length === 0 && !profile.catalogue.has(code.source)) {
        const remedy = suggest(code.source, [...profile.catalogue.keys()], 'add it, or use type');
        yield { path: [...path, kind, at, 'code'], message: `is not in the catalogue; ${remedy}` };
      }
    }
  }
  for (const [at, { like }] of (rule.reading ?? []).entries()) {
    if (like?.references.length !== 0 || profile.readings.has(like.source)) continue;
    const remedy = suggest(like.source, [...profile.readings.keys()], 'add it');
    yield { path: [...path, 'reading', at, 'like'], message: `is not under readings; ${remedy}` };
  }
  if (!protocol.fields) return;
  const known = [
    ...[...protocol.fields, 'source', ...Object.keys(profile.variables)],
    ...(rule.raise?.some(({ state }) => state) ? ['state'] : []),
    ...[rule.line ?? [], Object.values(rule.match ?? {})]
      .flat()
      .flatMap((source) => profile.patterns.get(source)?.groups ?? []),
  ];
  for (const [template, at] of templatesIn(rule, path)) {
    for (const [name = ''] of template.references.map((reference) => reference.path)) {
      if (known.includes(name)) continue;
      const message = `$${name} is neither a group of the pattern nor under variables; there are ${known.join(', ')}`;
      yield { path: at, message };
    }
  }
}

function* trapProblems(file: ProfileFile, profile: Inherited): Generator<Problem> {
  const entries = [...profile.catalogue].map(([code, { type, trap }]) => ({
    code,
    type: type ?? code,
    trap,
  }));
  const numbered = entries.filter(({ trap }) => trap !== undefined);
  for (const { code, type, trap } of numbered) {
    if (file.catalogue?.[code] === undefined) continue;
    const path = ['catalogue', code, 'trap'];
    const clash = numbered.find((other) => (other.trap === trap) !== (other.type === type));
    if (profile.number === undefined) {
      yield { path, message: 'needs the profile to have a number; add "number: 1000"' };
    } else if (clash) {
      yield { path, message: `clashes with that of ${clash.code}; give each type one number` };
    }
  }
}

/** What is wrong with one file in the light of all that it inherits. */
export function* problemsOf(
  file: ProfileFile,
  profile: Inherited,
  protocol: Protocol,
): Generator<Problem> {
  yield* trapProblems(file, profile);
  for (const [code, { like }] of Object.entries(file.catalogue ?? {})) {
    if (like === undefined || profile.catalogue.has(like)) continue;
    const remedy = suggest(like, [...profile.catalogue.keys()], 'add it');
    yield { path: ['catalogue', code, 'like'], message: `is not in the catalogue; ${remedy}` };
  }
  for (const [at, rule] of (file.messages ?? []).entries()) {
    yield* ruleProblems(rule, ['messages', at], profile, protocol);
  }
  for (const [template, path] of templatesIn(file, [])) {
    for (const { map } of template.references) {
      if (map === undefined || profile.maps.has(map)) continue;
      const remedy = suggest(map, [...profile.maps.keys()], 'add it under maps');
      yield { path, message: `there is no map "${map}"; ${remedy}` };
    }
  }
  for (const [when, entries] of Object.entries(file.send ?? {})) {
    for (const [at, { topic }] of (entries ?? []).entries()) {
      if ((topic !== undefined) === (protocol.sendsToTopics === true)) continue;
      const message = topic
        ? `protocol ${protocol.name} has no topics; remove it`
        : 'write it as { topic, text }';
      yield { path: ['send', when, at], message };
    }
  }
}
