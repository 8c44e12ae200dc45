import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  decodeBundle,
  encodeBundle,
  LARGEST_INFLATED,
  type Packed,
} from '../../../src/snmp/delivery/bundle.ts';
import { BUNDLE_DICTIONARY } from '../../../src/snmp/delivery/bundle-dictionary.ts';
import { BundlePacker } from '../../../src/snmp/delivery/bundle-packer.ts';
import { decodeReceipt, encodeReceipts } from '../../../src/snmp/delivery/receipt.ts';

const text = fc.string({ unit: 'grapheme', maxLength: 30 });
const packed = fc
  .array(
    fc.record({
      step: fc.integer({ min: 1, max: 5000 }),
      id: fc.oneof(
        fc.nat().map((n) => `abc-3-${n}`),
        fc.stringMatching(/^[a-f0-9]{24}$/),
      ),
      outdated: fc.boolean(),
      kind: fc.constantFrom('raised', 'changed', 'cleared', 'operatorState' as const),
      about: fc.record({
        alarmId: fc.integer({ min: 1, max: 2 ** 31 }),
        time: fc.integer({ min: 0, max: 4e10 }).map((tenths) => tenths * 100),
        severity: fc.constantFrom('critical', 'warning', 'cleared' as const),
        trend: fc.constantFrom('moreSevere', 'lessSevere' as const),
        eventType: fc.constant('equipmentAlarm' as const),
        probableCause: fc.constant('lossOfSignal' as const),
        ...{ source: text, resource: text, type: text, text, qualifier: text, repairAdvice: text },
      }),
    }),
    { minLength: 1, maxLength: 40 },
  )
  .map((items) => {
    let position = 0;
    return items.map(({ step, ...item }): Packed => {
      position += step;
      return { ...item, position };
    });
  });

test('whatever is packed fits, and reads back the same', () => {
  const property = fc.property(packed, (items) => {
    const { count, payload } = new BundlePacker(1100).pack(items)!;
    expect(payload.length).toBeLessThanOrEqual(1100);
    expect(decodeBundle(payload)).toMatchObject(
      items.slice(0, count).map(({ position, outdated, id, kind, about }) => ({
        distance: position - items[0]!.position,
        outdated,
        content: { ...about, id, kind, time: new Date(about.time).toISOString() },
      })),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a bundle with a flipped bit is refused or unchanged, and one that is cut short is refused', () => {
  const [items] = fc.sample(packed, { seed: 2, numRuns: 1 });
  const payload = encodeBundle(items!.slice(0, 3))!;
  const whole = decodeBundle(payload);
  for (let at = 0; at < payload.length; at++) {
    const flipped = Buffer.from(payload);
    flipped[at]! ^= 1 << (at % 8);
    let read: unknown = whole;
    try {
      read = decodeBundle(flipped);
    } catch {}
    expect(read).toEqual(whole);
    expect(() => decodeBundle(payload.subarray(0, at))).toThrow('corrupt');
  }
});

const squeezed = (json: string) => deflateSync(json, { dictionary: BUNDLE_DICTIONARY });

test('a bundle that inflates too far, or holds anything else, is refused', () => {
  expect(() => decodeBundle(squeezed(' '.repeat(20 * LARGEST_INFLATED)))).toThrow(
    'inflates beyond',
  );
  const sound = [
    [['s', 'r', 'text', 'los', 'other', 'other', '']],
    [0],
    ['id'],
    [0],
    [5],
    [0],
    [1],
  ];
  expect(decodeBundle(squeezed(JSON.stringify(sound)))).toHaveLength(1);
  const wrong = fc.oneof(
    fc.constant(null),
    fc.boolean(),
    fc.constant({}),
    fc.constant(0.5),
    fc.constant([[]]),
  );
  const property = fc.property(fc.nat(6), wrong, (column, value) => {
    const columns = sound.map((each, at) => (at === column ? [value] : each));
    expect(() => decodeBundle(squeezed(JSON.stringify(columns)))).toThrow('no notification');
  });
  fc.assert(property, { seed: 3 });
});

test('the dictionary is the one that gateways in the field have', () => {
  expect(squeezed('').subarray(2, 6).toString('hex')).toBe('d07254db');
});

test('receipts carry every position, each fits a small SET, and no bytes make the reader throw', () => {
  const distances = fc.uniqueArray(fc.integer({ min: 1, max: 3000 }), {
    maxLength: 600,
    size: 'max',
  });
  const property = fc.property(distances, fc.uint8Array(), (unsorted, noise) => {
    const receipt = { features: 1, managerRun: 7, run: 'abc-1', echo: 12, through: 99 };
    const holds = unsorted.sort((a, b) => a - b);
    const encoded = encodeReceipts({ ...receipt, holds });
    expect(Math.max(...encoded.map(({ length }) => length))).toBeLessThan(220);
    expect(decodeReceipt(encoded[0]!)).toMatchObject(receipt);
    expect(encoded.flatMap((each) => decodeReceipt(each)!.holds)).toEqual(holds);
    expect(
      decodeReceipt(Buffer.concat([encoded[0]!, noise]))?.holds.length ?? 0,
    ).toBeLessThanOrEqual(65_536);
  });
  fc.assert(property, { seed: 4, numRuns: 50 });
});
