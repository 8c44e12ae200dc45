/** The types of objects: each says how it is written in a module and how it goes on the wire. */
import { cutToBytes } from '../../../model/text.ts';
import { decodeDateAndTime, encodeDateAndTime } from '../../../snmp/date-and-time.ts';
import type { Oid } from '../../../snmp/oid.ts';
import type { Value } from '../../../snmp/varbind.ts';
import { SnmpError } from '../tree/region.ts';

export interface Syntax<T> {
  /** The SYNTAX clause in SMIv2. */
  readonly clause: string;
  readonly type: Value['type'];
  /** Set if the clause names a textual convention that the module has to define. */
  readonly convention?: Convention;
  encode(value: T): Value['value'];
  /** Reads a value of the right `type`, throwing SnmpError if the syntax does not allow it. */
  decode(value: Value['value']): T;
}

export interface Convention {
  name: string;
  description: string;
  clause: string;
  hint?: string | undefined;
}

export function convention<T>(
  name: string,
  description: string,
  base: Syntax<T>,
  hint?: string,
): Syntax<T> {
  return { ...base, clause: name, convention: { name, description, clause: base.clause, hint } };
}

const same = <T>(value: T): T => value;

function ranged(clause: string, type: Value['type'], min: number, max: number): Syntax<number> {
  return {
    clause,
    type,
    encode: (value: number): number => Math.max(min, Math.min(max, Math.round(value))),
    decode(value: Value['value']): number {
      if ((value as number) < min || (value as number) > max) throw new SnmpError('wrongValue');
      return value as number;
    },
  };
}

export const LARGEST_INTEGER = 0x7fff_ffff;
export const LARGEST_UNSIGNED = 0xffff_ffff;

/** A value beyond the range is served as the nearer bound. */
export function integerIn(min: number, max: number): Syntax<number> {
  return ranged(`Integer32 (${min}..${max})`, 'integer', min, max);
}

export function unsignedIn(min: number, max: number): Syntax<number> {
  return ranged(`Unsigned32 (${min}..${max})`, 'gauge32', min, max);
}

export const integer32 = ranged('Integer32', 'integer', -LARGEST_INTEGER - 1, LARGEST_INTEGER);
export const unsigned32 = ranged('Unsigned32', 'gauge32', 0, LARGEST_UNSIGNED);
export const gauge32 = ranged('Gauge32', 'gauge32', 0, LARGEST_UNSIGNED);

function plain<T extends Value['value']>(clause: string, type: Value['type']): Syntax<T> {
  return { clause, type, encode: same, decode: (value: Value['value']): T => value as T };
}

export const counter32 = plain<number>('Counter32', 'counter32');
export const counter64 = plain<bigint>('Counter64', 'counter64');
export const timeTicks = plain<number>('TimeTicks', 'timeticks');
export const objectIdentifier = plain<Oid>('OBJECT IDENTIFIER', 'oid');

/** Served and set by label. */
export function enumeration<const Label extends string>(
  numbers: Readonly<Record<Label, number>>,
): Syntax<Label> {
  const entries = (Object.entries(numbers) as [Label, number][]).sort((a, b) => a[1] - b[1]);
  // SMIv2 allows no hyphen in a label (RFC 2578 section 7.1.1).
  const spell = (label: string): string =>
    label.replace(/[- ](\w)/g, (_, letter: string) => letter.toUpperCase());
  return {
    clause: `INTEGER { ${entries.map(([label, n]) => `${spell(label)}(${n})`).join(', ')} }`,
    type: 'integer',
    encode: (label: Label): number => numbers[label],
    decode(value: Value['value']): Label {
      const label = entries.find(([, n]) => n === value)?.[0];
      if (label === undefined) throw new SnmpError('wrongValue');
      return label;
    },
  };
}

export const truthValue: Syntax<boolean> = {
  clause: 'TruthValue',
  type: 'integer',
  encode: (value: boolean): number => (value ? 1 : 2),
  decode(value: Value['value']): boolean {
    if (value !== 1 && value !== 2) throw new SnmpError('wrongValue');
    return value === 1;
  },
};

/** RFC 2579. */
export const rowStatus = {
  ...enumeration({
    active: 1,
    notInService: 2,
    notReady: 3,
    createAndGo: 4,
    createAndWait: 5,
    destroy: 6,
  }),
  clause: 'RowStatus',
};

export function octets(max: number): Syntax<Buffer> {
  return {
    clause: `OCTET STRING (SIZE (0..${max}))`,
    type: 'octets',
    encode: same,
    decode(value: Value['value']): Buffer {
      const bytes = Buffer.from(value as Buffer);
      if (bytes.length > max) throw new SnmpError('wrongLength');
      return bytes;
    },
  };
}

const LONGEST_TEXT = 1024;
const TEXT: Convention = {
  name: 'TraplineText',
  description: 'Text in UTF-8. Longer text is cut at a character boundary.',
  clause: `OCTET STRING (SIZE (0..${LONGEST_TEXT}))`,
  hint: `${LONGEST_TEXT}t`,
};

/** UTF-8 of up to `max` bytes, which is at most 1024. */
export function text(max: number = LONGEST_TEXT): Syntax<string> {
  const bytes = octets(max);
  return {
    clause: max === LONGEST_TEXT ? TEXT.name : `${TEXT.name} (SIZE (0..${max}))`,
    type: 'octets',
    convention: TEXT,
    encode: (value: string): string => cutToBytes(value, max),
    decode(value: Value['value']): string {
      const sent = bytes.decode(value);
      if (!Buffer.from(sent.toString()).equals(sent)) throw new SnmpError('wrongValue');
      return sent.toString();
    },
  };
}

const NEVER = Buffer.alloc(8);

/** From ms since 1970. Null is served as eight zero bytes, as RFC 2579's users do for "unknown". */
export const dateAndTime: Syntax<number | null> = {
  clause: 'DateAndTime',
  type: 'octets',
  encode: (ms: number | null): Buffer => (ms === null ? NEVER : encodeDateAndTime(ms)),
  decode(value: Value['value']): number {
    const ms = decodeDateAndTime(Buffer.from(value as Buffer));
    if (ms === undefined) throw new SnmpError('wrongValue');
    return ms;
  },
};
