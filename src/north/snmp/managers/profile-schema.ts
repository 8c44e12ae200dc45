import { readdirSync } from 'node:fs';
import * as z from 'zod';
import { UserDocument } from '../../../config/document.ts';
import { nearest } from '../../../config/nearest.ts';
import {
  BadValue,
  choice,
  flag,
  list,
  resolvePath,
  scalar,
  text,
  type Value,
} from '../../../config/values.ts';
import { SUBSYSTEMS } from '../../../model/equipment.ts';
import { TraplineError } from '../../../model/errors.ts';
import { packagePath } from '../../../model/package.ts';
import { SEVERITIES } from '../../../model/severity.ts';

/** What a template can name in braces, beside its trap's own `values`. */
export const FACTS = [
  'site',
  'root',
  'kind',
  'source',
  'sourceIndex',
  'resource',
  'type',
  'qualifier',
  'alarmId',
  'severity',
  'previousSeverity',
  'eventType',
  'probableCause',
  'text',
  'time',
  'raw',
  'sensor',
  'sensorIndex',
  'knownSensorIndex',
  'part',
  'correctableErrors',
  'reading',
  'threshold',
  'unit',
  'typeProfile',
  'typeNumber',
  'pet',
  'petSpecific',
] as const;
export type Fact = (typeof FACTS)[number];

/** `{name}`, or `{name|map}` to look the value up in one of the profile's maps. */
export const PLACEHOLDER = /\{(\w+)(?:\|(\w+))?\}/g;

export const VARBIND_FORMS = ['text', 'integer', 'unsigned', 'objectId', 'hex'] as const;
const KINDS = ['raised', 'changed', 'cleared', 'event', 'operatorState'] as const;

/** A template whose text, apart from placeholders, must fit `shape`. */
function shaped(shape: RegExp, what: string): Value<string> {
  return scalar({ type: ['string', 'integer'] }, (typed) => {
    const plain = typed.trim();
    if (plain.length <= 512 && shape.test(plain.replace(PLACEHOLDER, '1'))) return plain;
    throw new BadValue(`must be ${what}`);
  });
}

const template = text({ min: 0, max: 1024 });
const oid = shaped(/^\.?\d+(\.\d+)*$/, 'an OID in numbers, as in 1.3.6.1.4.1.32473.9');
const whole = shaped(/^\d{1,10}$/, 'a whole number or a placeholder');

/** One value, or one for each severity that the trap covers; `default` stands for the rest. */
function bySeverity(value: Value<string>): Value<Partial<Record<string, string>>> {
  const keys = [...SEVERITIES, 'cleared', 'default'].map((key) => [key, value.optional()]);
  return z.preprocess(
    (input) => (typeof input === 'string' ? { default: input } : input),
    z.strictObject(Object.fromEntries(keys) as Record<string, z.ZodOptional<Value<string>>>),
  );
}

const varbind = z
  .strictObject({
    oid: oid.describe('Below the enterprise if it starts with a dot, unless it starts with .1.3.6'),
    text: template.optional(),
    integer: shaped(/^-?\d{1,10}$/, 'a whole number or a placeholder').optional(),
    unsigned: whole.optional(),
    objectId: oid.optional(),
    otherwise: oid.optional().describe('Sent if a placeholder of objectId has no value'),
    hex: shaped(/^[\da-f]*$/i, 'hexadecimal digits or a placeholder').optional(),
  })
  .refine((entry) => VARBIND_FORMS.filter((form) => entry[form] !== undefined).length === 1, {
    message: `needs exactly one of ${VARBIND_FORMS.join(', ')}`,
  });

const globs = list(text({ min: 0 })).optional();

const trap = z.strictObject({
  match: z
    .strictObject({
      kind: list(choice(KINDS)).prefault(['raised', 'changed', 'cleared', 'event']),
      source: globs,
      resource: globs,
      type: globs,
      qualifier: globs,
      subsystem: list(choice(SUBSYSTEMS)).optional(),
      threshold: flag().optional().describe('Whether a threshold was crossed'),
    })
    .prefault({}),
  enterprise: oid.optional(),
  number: bySeverity(whole).describe('The specific-trap number; in SNMPv2, ENTERPRISE.0.NUMBER'),
  values: z.record(z.string(), bySeverity(template)).prefault({}),
  varbinds: z.array(varbind).max(64).optional(),
});

const shape = z.strictObject({
  description: text().optional(),
  enterprise: oid.optional(),
  maps: z.record(z.string(), z.record(z.string(), template)).prefault({}),
  varbinds: z.array(varbind).max(64).prefault([]),
  traps: z.array(trap).max(1000).describe('The first that fits is sent; if none, the generic form'),
});
export type TrapProfile = z.output<typeof shape>;
export type TrapRule = z.output<typeof trap>;
export type ProfileVarbind = z.output<typeof varbind>;

function* templatesIn(data: unknown, path: PropertyKey[]): Iterable<[string, PropertyKey[]]> {
  if (typeof data === 'string') yield [data, path];
  else if (typeof data === 'object' && data !== null) {
    for (const [key, inner] of Object.entries(data)) {
      yield* templatesIn(inner, [...path, Array.isArray(data) ? Number(key) : key]);
    }
  }
}

function checkPlaceholders(profile: TrapProfile, context: z.RefinementCtx): void {
  const seen = new Set<string>();
  const complain = (path: PropertyKey[], message: string): void => {
    if (!seen.has(message)) context.addIssue({ code: 'custom', path, message });
    seen.add(message);
  };
  const check = (data: unknown, at: PropertyKey[], names: readonly string[]): void => {
    for (const [written, path] of templatesIn(data, at)) {
      for (const [, name = '', map] of written.matchAll(PLACEHOLDER)) {
        if (!names.includes(name)) {
          complain(path, `{${name}} is not known; did you mean {${nearest(name, names)}}?`);
        }
        if (map !== undefined && !Object.hasOwn(profile.maps, map)) {
          complain(path, `there is no map "${map}"; add it under maps`);
        }
      }
    }
  };
  profile.traps.forEach(({ enterprise, number, values, varbinds }, at) => {
    if ((enterprise ?? profile.enterprise) === undefined) {
      complain(['traps', at], 'has no enterprise; give one here or at the top');
    }
    const names = [...FACTS, ...Object.keys(values)];
    check({ values }, ['traps', at], FACTS);
    check({ enterprise, number, varbinds }, ['traps', at], names);
    if (enterprise === undefined) check(profile.enterprise, ['enterprise'], names);
    if (varbinds === undefined) check(profile.varbinds, ['varbinds'], names);
  });
}

export const trapProfileSchema = shape.superRefine(checkPlaceholders, {
  when: ({ issues }) => issues.length === 0,
});

function fileOf(typed: string): string {
  if (/[/\\]|\.ya?ml$/i.test(typed)) return resolvePath(typed);
  const folder = packagePath('profiles/traps');
  const names = readdirSync(folder).flatMap((file) => /^(.+)\.yaml$/.exec(file)?.[1] ?? []);
  const name = names.find((each) => each.toLowerCase() === typed.toLowerCase());
  if (name !== undefined) return `${folder}/${name}.yaml`;
  throw new BadValue(
    `there is no trap profile ${JSON.stringify(typed)}; use ${names.join(', ')} or a file's path`,
  );
}

/** The name of a profile in profiles/traps, or the path of a file. It is read at once. */
export function trapProfile(): Value<TrapProfile> {
  return scalar({ type: 'string' }, (typed) => {
    try {
      return UserDocument.read(fileOf(typed.trim())).parse(trapProfileSchema);
    } catch (error) {
      if (!(error instanceof TraplineError)) throw error;
      throw new BadValue(error.message.split('\n').slice(0, 3).join('; '));
    }
  });
}
