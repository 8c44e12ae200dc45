import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  type Binding,
  fieldOf,
  type SnmpObject,
  valueOfOpaque,
} from '../../../drivers/snmp/values.ts';

type How = Omit<SnmpObject, 'name' | 'oid'>;
const hex = (digits: string) => Buffer.from(digits, 'hex');
const text = (words: string) => Buffer.from(words);
const BITS: How = { bits: { 0: 'first', 3: 'fourth', 12: 'late' } };

function read(value: Binding['value'], how: How) {
  const field = fieldOf({ oid: '1.3', value }, how, (oid) => `named ${oid}`);
  return Array.isArray(field) ? [...field] : field;
}

test.each<[Binding['value'], How, unknown]>([
  [hex('07ea050d121618002b0200'), {}, '2026-05-13T16:22:24.000Z'],
  [hex('07ea050d12161800'), {}, '2026-05-13T18:22:24.000'],
  [hex('0000000000000000'), { hint: 'date' }, null],
  [text('12345678'), {}, '12345678'],
  [hex('10000000'), {}, '10000000'],
  [hex('414243444546'), { hint: '1x:' }, '41:42:43:44:45:46'],
  [text('00:11:22:33:44:55'), { hint: '1x:' }, '00:11:22:33:44:55'],
  [hex('c00002090050'), { hint: '1d.1d.1d.1d/2d' }, '192.0.2.9/80'],
  [hex('c0000209'), { hint: 'address' }, '192.0.2.9'],
  [hex('9008'), BITS, ['first', 'fourth', 'late']],
  [hex('40'), BITS, ['bit1']],
  [hex(''), BITS, []],
  [text('10 00 00 00 3'), BITS, ['fourth']],
  [text('00 08 12'), BITS, ['late']],
  [text('10 08 fourth(3) late(12)'), BITS, ['fourth', 'late']],
  [text('00 00 00'), BITS, []],
  [text('0001000000000000'), BITS, ['fourth']],
  [134, { mask: { 2: 'stopped', 4: 'auto' } }, ['stopped', 'auto', 'flag128']],
  [-(2 ** 31), { mask: { [2 ** 31]: 'top' } }, ['top']],
  [text('2'), { labels: { 2: 'down' } }, 'down'],
  [1, { labels: { 1: 'unknown' }, unknown: ['unknown'] }, null],
  [2147483647, { unknown: ['2147483647'] }, null],
  [text('0.45A'), { hint: 'number' }, 0.45],
  [text('Tx=7777.777MHz'), { hint: 'number' }, 7777.777],
  [text('L1 -23,5 C'), { hint: 'number' }, -23.5],
  [hex('00'), { hint: 'number' }, null],
  [{ oid: '1.3.6' }, {}, 'named 1.3.6'],
])('%o read as %j', (value, how, expected) => {
  expect(read(value, how)).toEqual(expected);
});

test('numbers inside an Opaque', () => {
  const wrapped = ['9f780442f60000', '9f7a01ff', '9f7b020100', '0102'];
  expect(wrapped.map((each) => valueOfOpaque(hex(each)))).toEqual([123, '-1', '256', '0102']);
});

test('any octets give a value, however they are declared', () => {
  const hows = fc.constantFrom<How>(
    {},
    BITS,
    { mask: {} },
    ...['date', 'number', 'address', '1x:', '4d-2o'].map((hint) => ({ hint })),
  );
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 24 }), hows, (bytes, how) => {
      expect(read(Buffer.from(bytes), how)).not.toBeUndefined();
      expect(valueOfOpaque(Buffer.from(bytes))).not.toBeUndefined();
    }),
    { seed: 5, numRuns: 500 },
  );
});
