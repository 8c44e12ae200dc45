// Builds SDRs (IPMI 2.0, 43) and FRU images (Platform Management FRU Information Storage 1.0).
import { checksum } from '../../../drivers/ipmi/link/message.ts';
import { BMC_ADDRESS } from '../../../drivers/ipmi/link/types.ts';
import type { Sensor } from './sensor.ts';

export const uint16 = (value: number): number[] => [value & 0xff, (value >> 8) & 0xff];
const field = (text: string): number[] => [0xc0 | text.length, ...Buffer.from(text, 'latin1')];
const zeros = (count: number): number[] => new Array<number>(count).fill(0);

/** The id is filled in by whoever puts it in a repository. */
const record = (type: number, body: number[]): Buffer =>
  Buffer.of(0, 0, 0x51, type, body.length, ...body);

/** A full record for a sensor with a reading, else a compact one. */
export function sensorRecord(sensor: Sensor): Buffer {
  const { number, entity, type, eventType, analog, thresholds, name } = sensor.spec;
  const { eventMask, thresholdMask } = sensor;
  const masks = thresholds
    ? [
        eventMask | ((thresholdMask & 7) << 12),
        eventMask | ((thresholdMask >> 3) << 12),
        thresholdMask * 0x101,
      ]
    : [eventMask, eventMask, eventMask];
  const key = [sensor.owner, (sensor.channel << 4) | sensor.lun, number];
  const head = [
    ...key,
    ...entity,
    0x67,
    thresholds ? 0x48 : 0x40,
    type,
    eventType,
    ...masks.flatMap(uint16),
  ];
  if (!analog) return record(0x02, [...head, 0xc0, ...zeros(10), ...field(name)]);
  const factors = [0, analog.m & 0xff, (analog.m >> 8) << 6, 0, 0, 0, (analog.exponent & 0xf) << 4];
  const limits = sensor.limits.map((limit) => limit ?? 0).reverse();
  return record(0x01, [
    ...head,
    0,
    analog.unit,
    0,
    ...factors,
    ...zeros(4),
    0xff,
    0,
    ...limits,
    ...zeros(5),
    ...field(name),
  ]);
}

export function fruLocator(id: number, entity: readonly [number, number], name: string): Buffer {
  return record(0x11, [BMC_ADDRESS, id, 0x80, 0, 0, 0x10, 0, ...entity, 0, ...field(name)]);
}

export function controllerLocator(
  address: number,
  channel: number,
  support: number,
  name: string,
): Buffer {
  return record(0x12, [address, channel, 0, support, 0, 0, 0, 0x07, 1, 0, ...field(name)]);
}

function area(head: number[], fields: readonly string[]): number[] {
  const bytes = [1, 0, ...head, ...fields.flatMap(field), 0xc1];
  bytes.push(...zeros(7 - (bytes.length % 8)));
  bytes[1] = (bytes.length + 1) / 8;
  return [...bytes, checksum(Buffer.from(bytes))];
}

export interface FruContents {
  /** A rack mount chassis: part number and serial number. */
  chassis?: readonly string[];
  /** Manufacturer, name, serial number, part number, file id. */
  board?: readonly string[];
  /** Manufacturer, name, part number, version, serial number, asset tag, file id. */
  product?: readonly string[];
  supplyWatts?: number;
}

const BUILT = (Date.UTC(2023, 4, 17, 9, 30) - Date.UTC(1996, 0)) / 60_000;

function supplyRecord(watts: number): number[] {
  const ranges = [9000, 14_000, 18_000, 26_400].flatMap(uint16);
  const body = [
    ...uint16(watts),
    0xff,
    0xff,
    30,
    5,
    ...ranges,
    47,
    63,
    12,
    0x0e,
    ...uint16(watts),
    0,
    0,
    0,
    0,
  ];
  const header = [0x00, 0x82, body.length, checksum(Buffer.from(body))];
  return [...header, checksum(Buffer.from(header)), ...body];
}

export function fruImage({ chassis, board, product, supplyWatts }: FruContents): Buffer {
  const areas = [
    chassis ? area([0x17], chassis) : [],
    board ? area([0, ...uint16(BUILT), BUILT >> 16], board) : [],
    product ? area([0], product) : [],
    supplyWatts ? supplyRecord(supplyWatts) : [],
  ];
  const offsets = areas.map((bytes, at) =>
    bytes.length > 0 ? 1 + areas.slice(0, at).flat().length / 8 : 0,
  );
  const header = [1, 0, ...offsets, 0];
  const image = Buffer.alloc(256);
  image.set([...header, checksum(Buffer.from(header)), ...areas.flat()]);
  return image;
}
