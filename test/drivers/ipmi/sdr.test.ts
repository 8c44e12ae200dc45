import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fruString, sdrString } from '../../../drivers/ipmi/codes/strings.ts';
import { unitName } from '../../../drivers/ipmi/codes/units.ts';
import { Catalogue, genericName } from '../../../drivers/ipmi/sdr/catalogue.ts';
import { convert, nearestRaw, parseFactors } from '../../../drivers/ipmi/sdr/convert.ts';

const linear = { format: 0, linearization: 0, m: 1, b: 0, bExponent: 0, resultExponent: 0 };

/** A record of `type` whose name is at `nameAt`, with other bytes by offset. */
function sdr(type: number, nameAt: number, name: string, bytes: Record<number, number>) {
  const record = Buffer.concat([
    Buffer.alloc(nameAt),
    Buffer.from([0xc0 | name.length]),
    Buffer.from(name),
  ]);
  Object.assign(record, { 2: 0x51, 3: type, 4: record.length - 5, 5: 0x20 }, bytes);
  return record;
}
const compact = (name: string, bytes = {}) =>
  sdr(2, 31, name, { 12: 0x0c, 13: 0x6f, 20: 0xc0, ...bytes });
const names = (...records: Buffer[]) => new Catalogue(records).sensors.map(({ name }) => name);

describe('conversions', () => {
  test.each([
    [{}, 200, 200],
    [{ format: 1 }, 0xfe, -1],
    [{ format: 1 }, 0xff, 0],
    [{ format: 2 }, 0xc5, -59],
    [{ m: 2, resultExponent: -1 }, 3, 0.6],
    [{ m: -3, b: 12, bExponent: 1, resultExponent: -2 }, 10, 0.9],
    [{ b: 5, bExponent: -1 }, 10, 10.5],
    [{ linearization: 1 }, 100, 4.60517],
    [{ linearization: 1 }, 0, null],
    [{ linearization: 2 }, 100, 2],
    [{ linearization: 3 }, 64, 6],
    [{ linearization: 4 }, 2, 7.389056],
    [{ linearization: 5 }, 3, 1000],
    [{ linearization: 6 }, 5, 32],
    [{ linearization: 7, resultExponent: -5 }, 20, 5000],
    [{ linearization: 7 }, 0, null],
    [{ linearization: 8 }, 12, 144],
    [{ linearization: 9 }, 4, 64],
    [{ linearization: 10 }, 81, 9],
    [{ linearization: 11, format: 2 }, 0xe5, -3],
  ])('%j turns %i into %s', (factors, raw, value) => {
    expect(convert({ ...linear, ...factors }, raw)).toBe(value);
  });

  test('M, B and the exponents are signed', () => {
    const factors = parseFactors(Buffer.from([0xfe, 0xc2, 0x80, 0xc2, 0x30, 0xd2]), 0);
    expect(factors).toEqual({ m: -2, b: -128, bExponent: 2, resultExponent: -3 });
  });

  test('a value leads back to a raw byte that has it', () => {
    const conversion = fc.record({
      format: fc.nat(2),
      linearization: fc.nat(11),
      m: fc.integer({ min: -512, max: 511 }),
      b: fc.integer({ min: -512, max: 511 }),
      bExponent: fc.integer({ min: -8, max: 7 }),
      resultExponent: fc.integer({ min: -8, max: 7 }),
    });
    const property = fc.property(conversion, fc.nat(255), (factors, raw) => {
      const value = convert(factors, raw);
      if (value !== null) expect(convert(factors, nearestRaw(factors, value).raw)).toBe(value);
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

test.each([
  [0xc6, '46616e203100', 'Fan 1'],
  [0xc4, 'b0430041', '°C'],
  [0xc3, '411b42', 'A B'],
  [0x83, '29dca6', 'IPMI'],
  [0x43, '12b3c4', '12-3.4'],
  [0x04, '43005000', 'CP'],
  [0x04, '46616e31', 'Fan1'],
])('the name %i %s is %s', (typeLength, bytes, name) => {
  expect(sdrString(typeLength, Buffer.from(bytes, 'hex'))).toBe(name);
});

test('FRU text in another language has two bytes a character', () => {
  expect(fruString(0xc4, Buffer.from('3575906e', 'hex'), false)).toBe('电源');
  expect(fruString(0xc4, Buffer.from('ACME'), false)).toBe('ACME');
  expect(fruString(0x02, Buffer.from([1, 0xab]), true)).toBe('01ab');
});

test('a sensor with no record is named by its type', () => {
  expect([0x01, 0x1a, 0x20, 0xc5].map((type) => genericName(type, 0x4f))).toEqual(
    ['Temperature', 'Other FRU', 'OS stop', 'OEM'].map((title) => `${title} sensor 4Fh`),
  );
});

test('units', () => {
  const units = [
    unitName(0, 18, 0),
    unitName(1, 0, 0),
    unitName(2, 70, 22),
    unitName(4, 6, 24),
    unitName(0, 92, 0),
    unitName(0, 250, 0),
  ];
  expect(units).toEqual(['RPM', 'percent', 'byte/second', 'Watts * hour', 'grams', '']);
});

describe('the catalogue', () => {
  test('expands shared records', () => {
    expect(names(compact('DIMM ', { 23: 0x03, 24: 1 }))).toEqual(['DIMM 1', 'DIMM 2', 'DIMM 3']);
    expect(names(compact('Bay', { 23: 0x13, 24: 25 }))).toEqual(['BayZ', 'BayAA', 'BayAB']);
    expect(names(compact('Drive 15', { 23: 0x02 }))).toEqual(['Drive 15', 'Drive 16']);
    expect(names(sdr(3, 16, 'MCE', { 10: 7, 11: 0x6f, 12: 2 }))).toEqual(['MCE0', 'MCE1']);
    const { sensors } = new Catalogue([compact('PS', { 7: 0xfe, 8: 10, 9: 1, 23: 4, 24: 0x81 })]);
    expect(sensors.map(({ number, entity }) => [number, entity.instance])).toEqual([
      [0xfe, 1],
      [0xff, 2],
    ]);
  });

  test("prefers a sensor's own record to its share of another", () => {
    expect(names(compact('A', { 23: 2 }), compact('Own', { 7: 1 }))).toEqual(['A0', 'Own']);
  });

  test('tells repeated names apart by entity, then by id', () => {
    const records = [1, 2, 2].map((instance, at) => compact('Temp', { 7: at, 8: 3, 9: instance }));
    expect(names(...records, compact('', { 7: 9 }))).toEqual([
      'Temp (Processor 1)',
      'Temp (Processor 2) 20.0.0.01',
      'Temp (Processor 2) 20.0.0.02',
      'Memory sensor 09h',
    ]);
  });

  test("names software's events, and never polls it", () => {
    const catalogue = new Catalogue([compact('ECC', { 5: 0xb1, 7: 1 }), compact('Own', { 7: 2 })]);
    const event = { owner: 0x01, channel: 0, lun: 0, number: 1, sensorType: 0x0c };
    expect(catalogue.senderOf(event)).toMatchObject({ name: 'ECC', polled: false });
    expect(catalogue.senderOf({ ...event, number: 2 })).toBeUndefined();
    expect(catalogue.senderOf({ ...event, owner: 0x20, number: 2, sensorType: 1 })).toBeUndefined();
  });

  test('says when a record is cut', () => {
    const catalogue = new Catalogue([compact('A'), compact('B', { 7: 1 }).subarray(0, 20)]);
    expect([catalogue.sensors.length, catalogue.incomplete]).toEqual([
      1,
      'a record is too short for its kind',
    ]);
  });
});
