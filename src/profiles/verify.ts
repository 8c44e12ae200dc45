import type { Path, Problem } from '../config/issues.ts';
import { nearest } from '../config/nearest.ts';
import { SEVERITIES } from '../model/severity.ts';
import { severityOf } from './convert.ts';
import type { Profile } from './profile.ts';
import type { ProfileFile, Protocol, RuleDefinition } from './schema.ts';
import { Template } from './template.ts';

/** The keys that only some protocols understand. */
const OWNERS: Readonly<Record<string, readonly Protocol[]>> = {
  topic: ['mqtt'],
  metric: ['sparkplug'],
  variable: ['osmocom'],
  trap: ['snmp'],
  get: ['snmp'],
  walk: ['snmp'],
  subscribe: ['mqtt', 'sparkplug'],
  protobuf: ['mqtt'],
  mibs: ['snmp'],
  objects: ['snmp'],
  accept: ['snmp'],
  sequence: ['snmp'],
  newline: ['lines', 'tl1'],
  audit: ['lines', 'tl1', 'mqtt'],
  silence: ['lines', 'mqtt', 'sparkplug'],
  send: ['lines', 'at', 'tl1', 'mqtt', 'osmocom'],
};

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

function* foreignKeys(holder: object, path: Path, protocol: Protocol): Generator<Problem> {
  for (const key of Object.keys(holder)) {
    if (OWNERS[key]?.includes(protocol) === false) {
      yield { path: [...path, key], message: `has no meaning in protocol ${protocol}; remove it` };
    }
  }
}

function* ruleProblems(rule: RuleDefinition, path: Path, profile: Profile): Generator<Problem> {
  yield* foreignKeys(rule, path, profile.protocol);
  if (!ACTIONS.some((action) => action in rule)) {
    yield { path, message: `does nothing; add one of ${ACTIONS.join(', ')}` };
  }
  const selectors = [rule.trap, rule.get, rule.walk].filter((each) => each !== undefined);
  if (profile.protocol === 'snmp' && selectors.length !== 1) {
    yield { path, message: 'give exactly one of trap, get, walk' };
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
  // Only a line's fields are all known beforehand.
  if (profile.protocol !== 'lines') return;
  const known = [
    ...['line', 'source', ...Object.keys(profile.variables)],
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

function* trapProblems(file: ProfileFile, profile: Profile): Generator<Problem> {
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
export function* problemsOf(file: ProfileFile, profile: Profile): Generator<Problem> {
  yield* foreignKeys(file, [], profile.protocol);
  yield* trapProblems(file, profile);
  for (const [at, rule] of (file.messages ?? []).entries()) {
    yield* ruleProblems(rule, ['messages', at], profile);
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
      if ((topic !== undefined) === (profile.protocol === 'mqtt')) continue;
      const message = topic ? 'only MQTT has a topic; remove it' : 'write it as { topic, text }';
      yield { path: ['send', when, at], message };
    }
  }
}
