// Columns that stand for keys of the configuration. The feature's own schema judges their values.

import type * as z from 'zod';
import { patched, type Written } from '../../../alarms/control/control.ts';
import { periodsIn } from '../../../alarms/control/written.ts';
import { validate } from '../../../config/issues.ts';
import { parseDuration } from '../../../config/values.ts';
import { describeSchedule, parseInstant, scheduleSchema } from '../../../filters/schedule.ts';
import { timestamp } from '../../../model/text.ts';
import type { CellWrite, ObjectType } from '../smi/declaration.ts';
import {
  dateAndTime,
  enumeration,
  type Syntax,
  text,
  truthValue,
  unsigned32,
} from '../smi/syntax.ts';
import { SnmpError } from '../tree/region.ts';

/** How a column's value and a written value stand for each other. Undefined is an absent key. */
export interface Form<T = unknown> {
  readonly syntax: Syntax<T>;
  readonly units?: string;
  show(written: unknown): T | undefined;
  write(value: T): unknown;
}

export interface Setting extends ObjectType, Form {
  readonly path: readonly string[];
  /** A key that says the same in another way, and goes when this one is given. */
  readonly replaces?: string;
}

/** `key` may be a path, as in `match.source`. */
export function setting(
  arc: number,
  name: string,
  key: string,
  form: Form,
  description: string,
): Setting {
  return { ...form, arc, name, path: key.split('.'), description, writable: true };
}

export const words: Form<string> = {
  syntax: text(),
  show: (written) => String(written ?? ''),
  write: (value) => value || undefined,
};

export const commaList: Form<string> = {
  syntax: text(),
  show: (written) => (written as string[] | undefined)?.join(',') ?? '',
  write: (value) => (value.trim() === '' ? undefined : value.split(',').map((item) => item.trim())),
};

export const count: Form<number> = {
  syntax: unsigned32,
  show: (written) => Number(written ?? 0),
  write: (value) => value || undefined,
};

export const seconds: Form<number> = {
  syntax: unsigned32,
  units: 'seconds',
  show: (written) => (written === undefined ? 0 : Math.ceil(parseDuration(String(written)) / 1000)),
  write: (value) => (value === 0 ? undefined : `${value}s`),
};

export const flag: Form<boolean> = {
  syntax: truthValue,
  show: (written) => written === true,
  write: (value) => value || undefined,
};

export const moment: Form<number | null> = {
  syntax: {
    ...dateAndTime,
    decode(value): number | null {
      const bytes = Buffer.from(value as Buffer);
      return bytes.every((byte) => byte === 0) ? null : dateAndTime.decode(value);
    },
  },
  show: (written) => (written === undefined ? null : parseInstant(String(written))),
  write: (value) => (value === null ? undefined : timestamp(value)),
};

export const schedule: Form<string> = {
  syntax: text(),
  show: (written) => (written === undefined ? '' : describeSchedule(scheduleSchema.parse(written))),
  write: (value) => (value.trim() === '' ? undefined : periodsIn(value)),
};

/** Without `absent` the cell has no instance until it is set, as RFC 2579 asks of a required column. */
export function oneOf<const Label extends string>(
  numbers: Readonly<Record<Label, number>>,
  absent?: NoInfer<Label>,
): Form<Label> {
  return {
    syntax: enumeration(numbers),
    show: (written) => (written as Label | undefined) ?? absent,
    write: (value) => value,
  };
}

const MATCH_KEYS = [
  ['Source', 'source', 'source names or globs'],
  ['Resource', 'resource', 'resource names or globs'],
  ['Subtree', 'subtree', 'resources, each with everything below it'],
  ['Type', 'type', 'alarm types or globs'],
  ['Qualifier', 'qualifier', 'qualifiers or globs'],
  ['Severity', 'severity', 'severities, such as major,critical'],
  ['EventType', 'eventType', 'X.733 event types, such as equipmentAlarm'],
  ['Cause', 'probableCause', 'probable causes, such as lossOfSignal'],
] as const;

/** Columns 11 to 18 of whatever selects alarms. */
export const MATCH_SETTINGS: readonly Setting[] = MATCH_KEYS.map(([name, key, what], at) =>
  setting(
    11 + at,
    `Match${name}`,
    `match.${key}`,
    commaList,
    `What it applies to: ${what}, with commas between them. If empty, any.`,
  ),
);

export function valueAt(written: Written, path: readonly string[]): unknown {
  return path.reduce<unknown>((group, key) => (group as Written | undefined)?.[key], written);
}

/** The settings with one cell changed. Throws wrongValue for what that key can never hold. */
export function withCell(
  written: Written,
  { path, write, replaces }: Setting,
  { value, position }: Pick<CellWrite<unknown>, 'value' | 'position'>,
  keys: Readonly<Record<string, z.ZodType>>,
): Written {
  const given = write(value);
  const patch = path.reduceRight<unknown>(
    (inner, key) => ({ [key]: inner }),
    given ?? null,
  ) as Written;
  const [top = '', ...below] = path;
  const problems =
    given === undefined || !keys[top] ? [] : validate(keys[top], patch[top]).problems;
  // A group also complains of its other keys, which later cells may give.
  const problem = problems?.find((each) => below.every((key, at) => each.path[at] === key));
  if (!problem) return patched(written, replaces && given ? { ...patch, [replaces]: null } : patch);
  throw new SnmpError('wrongValue', position, `${path.join('.')}: ${problem.message}`);
}
