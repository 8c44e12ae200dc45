import * as z from 'zod';
import { BadValue, choice, flag, integer, list, scalar, text } from '../../src/config/values.ts';
import type { ProfileOf } from '../../src/profiles/profile.ts';
import { named } from '../../src/profiles/schema.ts';
import { contacts, numbered } from './config.ts';
import { holdsBits, TABLES, type Table } from './frames.ts';

/** How many registers each type of number takes. */
export const REGISTERS = {
  ...{ uint16: 1, int16: 1, uint32: 2, int32: 2, uint64: 4, int64: 4 },
  ...{ float32: 2, float64: 4 },
} as const;
const TYPES = [...(Object.keys(REGISTERS) as (keyof typeof REGISTERS)[]), 'text'] as const;

export const MOST_REGISTERS = 125;

const table = choice(Object.keys(TABLES) as Table[]);
const address = integer({ min: 0, max: 0xffff }).describe('As on the wire, from 0');
const wordOrder = choice(['high-first', 'low-first'], { big: 'high-first', little: 'low-first' })
  .optional()
  .describe('Which register of a longer number comes first; high-first by default');

type Bound = bigint | number;

function boundOf(typed: string): Bound {
  if (/^(-?\d+|0x[\da-f]+)$/i.test(typed)) return BigInt(typed);
  if (/^-?\d+\.\d+$/.test(typed)) return Number(typed);
  throw new BadValue('is no number or range; write it as -1, 0xFFFF or 0xFFF8..0xFFFF');
}

const valueRange = scalar({ type: ['string', 'number'] }, (typed): [Bound, Bound] => {
  const [from = '', to = from] = typed.split('..').map((each) => each.trim());
  return [boundOf(from), boundOf(to)];
});

const object = z
  .strictObject({
    table: table.prefault('holding'),
    address,
    type: choice(TYPES, { float: 'float32', double: 'float64', string: 'text' })
      .optional()
      .describe('uint16 by default'),
    length: integer({ min: 1, max: MOST_REGISTERS }).optional().describe('Of text, in registers'),
    wordOrder,
    swapBytes: flag().optional().describe('The low byte of each register comes first'),
    bit: integer({ min: 0, max: 63 }).optional().describe('Take this bit, counted from the lowest'),
    width: integer({ min: 1, max: 16 }).optional().describe('The bits in bit, or in each of parts'),
    parts: numbered(text({ max: 128 }))
      .optional()
      .describe('Names by bit number, running on over the next registers; the value is a list'),
    unknown: list(valueRange, 32).optional().describe('Values, or ranges A..B, that mean unknown'),
  })
  .superRefine((each, context) => {
    const refuse = (key: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [key], message });
    const given = (...keys: (keyof typeof each)[]): string[] =>
      keys.filter((key) => each[key] !== undefined);
    const { type = 'uint16', bit, width = 1, parts } = each;
    if (holdsBits(each.table)) {
      for (const key of given('type', 'length', 'wordOrder', 'swapBytes', 'bit', 'width'))
        refuse(key, `has no meaning in the table ${each.table}, which holds bits; remove it`);
    } else if (parts) {
      for (const key of given('type', 'length', 'bit'))
        refuse(key, 'has no meaning beside parts; remove it');
      for (const key of Object.keys(parts).filter((at) => (Number(at) % 16) + width > 16))
        refuse('parts', `the part at bit ${key} runs past the end of its register`);
    } else if ((type === 'text') !== (each.length !== undefined)) {
      refuse('type', 'text needs a length in registers, and no other type has one');
    } else if (bit === undefined) {
      for (const key of given('width')) refuse(key, 'needs bit or parts');
    } else if (type === 'text' || type.startsWith('float') || bit + width > 16 * REGISTERS[type]) {
      refuse('bit', `is not a bit of a whole number of type ${type}; check type, bit and width`);
    }
    const count = lengthOf(each);
    if (each.address + count > 0x1_0000) refuse('address', 'runs past the last address, 65535');
    if (count > MOST_REGISTERS * (holdsBits(each.table) ? 16 : 1))
      refuse('parts', 'span more than one request holds; make two objects');
  });
export type ModbusObject = z.output<typeof object>;

/** In registers, or in bits. */
export function lengthOf(each: {
  table: Table;
  type?: (typeof TYPES)[number];
  length?: number;
  parts?: object;
}): number {
  const { type = 'uint16', length = 1, parts } = each;
  if (!parts) return type === 'text' ? length : REGISTERS[type];
  const last = Object.keys(parts).reduce((most, key) => Math.max(most, Number(key)), 0);
  return (holdsBits(each.table) ? last : last >> 4) + 1;
}

export const modbusKeys = {
  objects: named(object).optional().describe('Names for registers and bits'),
  wordOrder,
  maxRegisters: integer({ min: 4, max: MOST_REGISTERS })
    .optional()
    .describe('The most in one request; 125 by default'),
  maxGap: integer({ min: 0, max: MOST_REGISTERS })
    .optional()
    .describe('Unused registers that a request may span; 4 by default'),
  inputs: z.strictObject({ table, address }).optional().describe('Where input 0 of contacts is'),
  contacts,
};

export const modbusRuleKeys = {
  get: list(text(), 2000).optional().describe('Modbus objects that make one message'),
};

export type ModbusProfile = ProfileOf<typeof modbusKeys, typeof modbusRuleKeys>;
export type ModbusRule = ModbusProfile['rules'][number];
