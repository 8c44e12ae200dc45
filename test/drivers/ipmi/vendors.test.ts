import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { plainEntry, textOf } from '../../../drivers/ipmi/sel/entry.ts';
import { Vendor, type VendorProfile } from '../../../drivers/ipmi/vendors/vendor.ts';
import { ALL_WORKAROUNDS } from '../../../drivers/ipmi/workarounds.ts';
import { PART_KINDS } from '../../../drivers/kit/server/kinds.ts';
import { ServerPolicy } from '../../../drivers/kit/server/policy.ts';
import { shippedVendors } from '../../../drivers/kit/server/shipped.ts';
import { SEVERITIES } from '../../../src/model/severity.ts';
import { selRecord } from '../../support/ipmi-driver.ts';

// The program trusts these files, to start quickly, so this is their only check.
const byte = z.int().min(0).max(255);
const numbers = z.array(z.int().min(0));
const manufacturers = z.union([numbers, z.literal('any')]);
const field = z
  .strictObject({
    byte,
    length: z.int().optional(),
    bits: z.tuple([byte, byte]).optional(),
    add: z.int().optional(),
    perCpu: z.int().optional(),
    most: z.int().optional(),
    as: z.enum(['letter', 'hex', 'text']).optional(),
  })
  .refine((each) => each.byte + (each.length ?? 1) <= 16);
const template = <Shape extends z.ZodRawShape>(more: Shape) =>
  z
    .strictObject({ text: z.string(), fields: z.record(z.string(), field).optional(), ...more })
    .refine((each) => {
      const { text, fields = {} } = each as { text: string; fields?: object };
      return [...text.matchAll(/\{(\w+)\}/g)].every(([, name]) => name! in fields);
    });
const match = z
  .strictObject({ manufacturers, products: numbers, entities: numbers, label: z.string() })
  .extend({ type: byte, reading: byte, data2: byte, data3: byte })
  .partial();
const state = z.strictObject({
  name: z.string().regex(/^[a-z][a-z\d-]*$/),
  text: z.string(),
  severity: z.enum([...SEVERITIES, 'none']).optional(),
  event: z.enum(SEVERITIES).optional(),
  absent: z.literal(true).optional(),
  codes: z.array(byte).optional(),
});
const sensor = z.strictObject({
  match: z.union([match, z.array(match)]),
  kind: z.enum(Object.keys(PART_KINDS)).optional(),
  states: z.record(z.string().regex(/^(\d|1[0-5])$/), state).optional(),
  every: state.optional(),
  needsPower: z.literal(true).optional(),
  details: template({}).optional(),
});
const where = z
  .object({ products: numbers, platform: byte, numbers, offsets: numbers })
  .partial().shape;
const slots = z.strictObject({ slots: z.array(z.string()), ...where });
const bitmap = z.strictObject({ bitmap: z.record(z.string(), z.int()) });
const schema = z.strictObject({
  name: z.string(),
  manufacturers,
  workarounds: z.array(z.enum(ALL_WORKAROUNDS)).optional(),
  platform: z.strictObject({ netFn: byte, command: byte, data: z.array(byte) }).optional(),
  sensors: z.array(sensor).optional(),
  modules: z.array(z.union([template(where), bitmap, slots])).optional(),
  records: z
    .array(template({ type: byte, manufacturer: z.int().optional(), name: z.string() }))
    .optional(),
});

const profiles = shippedVendors() as VendorProfile[];

test.each(profiles)('$name is well formed, and gives each state a verdict', (profile) => {
  schema.parse(profile);
  const policy = new ServerPolicy();
  for (const { match: matches, kind, states = {}, every } of profile.sensors ?? []) {
    const code = [matches].flat()[0]?.type;
    const part = kind ?? Object.keys(PART_KINDS).find((each) => PART_KINDS[each]?.code === code);
    const undecided = [...Object.values(states), ...(every ? [every] : [])]
      .filter((each) => !policy.understands(part ?? 'oem', each.name, each))
      .filter(({ name }) => name !== 'unmanageable');
    expect(undecided).toEqual([]);
  }
});

test.each([
  [10876, 0x917, [0x2a, 0x81], 'DIMM B1 of CPU 2'],
  [10876, 0x801, [0x2b, 0x81], 'DIMM F2 of CPU 2'],
  [10876, 0x635, [0x2a, 0x81], 'DIMM E1 of CPU 2'],
  [47488, 6, [0x1a, 0x80], 'DIMM 1A of CPU 1'],
  [10876, 0x917, [0x00, 0x00], undefined],
  [674, 256, [0x90, 0x40], 'DIMM B1'],
  [674, 256, [0xc0, 0x00], undefined],
  [343, 62, [0x12, 0x29], 'DIMM E2 of CPU 2'],
  [343, 123, [0x12, 0x15], 'DIMM F2 of CPU 2'],
  [343, 0x98, [0x01, 0x07], 'DIMM H1 of CPU 1'],
  [343, 2818, [0x12, 0x29], 'Memory module 29h'],
  [7244, 21401, [0xff, 0x00], undefined],
  [7244, 0x3548, [0x02, 0x31], undefined],
])('maker %i, product %i and data %j name %s', (manufacturer, product, data, name) => {
  const record = selRecord(0x0c, 0, 0x6f, [0xa0, ...data]);
  expect(new Vendor({ manufacturer, product }).moduleIn(record)).toBe(name);
});

test('any record of any maker is told in printable words', () => {
  const vendors = profiles.flatMap(({ manufacturers: makers }) =>
    makers === 'any' ? [] : new Vendor({ manufacturer: makers[0]!, product: 111 }),
  );
  const property = fc.property(
    fc.constantFrom(...vendors),
    fc.uint8Array({ minLength: 16, maxLength: 16 }),
    fc.constantFrom(2, 2, 2, 3, 0xc0, 0xf0),
    fc.constantFrom(0x0c, 0x13, 0xc0, 0xc1, 0xe8, 0xf0),
    fc.constantFrom(0x6f, 0x70, 0x03),
    (vendor, bytes, type, sensorType, readingType) => {
      const record = Object.assign(Buffer.from(bytes), {
        2: type,
        10: sensorType,
        12: readingType,
      });
      const text = textOf(plainEntry(record, vendor));
      expect(text).toMatch(/^[ -~]+$/);
      expect(text).not.toMatch(/undefined|NaN/);
    },
  );
  fc.assert(property, { seed: 16, numRuns: 3000 });
});
