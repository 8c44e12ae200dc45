/** A record of the System Event Log: IPMI 2.0, section 32. */
import { SENSOR_TYPES } from '../codes/sensor-types.ts';
import type { Kind } from '../codes/states.ts';
import type { SensorAddress } from '../sdr/records.ts';

export const RECORD_LENGTH = 16;
export const NO_TIME = 0xffffffff;
/** Times up to this count from the BMC's start (section 37.1). */
const LAST_RELATIVE_TIME = 0x20000000;

export interface SystemEvent extends SensorAddress, Kind {
  offset: number;
  asserted: boolean;
  data1: number;
  data2: number;
  data3: number;
}

export function idOf(record: Buffer): number {
  return record.readUInt16LE(0);
}

/** In seconds, by the BMC's clock. */
export function timestampOf(record: Buffer): number | undefined {
  const seconds = record.readUInt32LE(3);
  return record.readUInt8(2) >= 0xe0 || seconds === NO_TIME ? undefined : seconds;
}

export function isRelative(seconds: number): boolean {
  return seconds <= LAST_RELATIVE_TIME;
}

/** Some firmware writes events under a record type that the standard does not define. */
function looksLikeEvent(record: Buffer): boolean {
  const [revision, readingType] = [record.readUInt8(9), record.readUInt8(12) & 0x7f];
  const known = readingType === 0x6f || (readingType >= 1 && readingType <= 0x0c);
  return (revision === 3 || revision === 4) && known && record.readUInt8(10) in SENSOR_TYPES;
}

/** Undefined for OEM records, and for undefined types that do not look like events unless `assume`. */
export function eventOf(record: Buffer, assume = false): SystemEvent | undefined {
  const byte = (at: number): number => record.readUInt8(at);
  if (byte(2) !== 0x02 && (byte(2) >= 0xc0 || !(assume || looksLikeEvent(record))))
    return undefined;
  return {
    owner: byte(7),
    channel: byte(8) >> 4,
    lun: byte(8) & 3,
    sensorType: byte(10),
    number: byte(11),
    readingType: byte(12) & 0x7f,
    asserted: (byte(12) & 0x80) === 0,
    offset: byte(13) & 0x0f,
    data1: byte(13),
    data2: byte(14),
    data3: byte(15),
  };
}

/** What bytes 2 and 3 of the event data hold (table 29-6). */
export const USE = { nothing: 0, standard: 1, oem: 2, extension: 3 } as const;

export function useOfData2({ data1 }: SystemEvent): number {
  return data1 >> 6;
}

export function useOfData3({ data1 }: SystemEvent): number {
  return (data1 >> 4) & 3;
}
