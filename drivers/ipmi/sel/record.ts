/** A record of the System Event Log: IPMI 2.0, section 32. */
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

/** Undefined for OEM records and for types that the standard does not define. */
export function eventOf(record: Buffer): SystemEvent | undefined {
  const byte = (at: number): number => record.readUInt8(at);
  if (byte(2) !== 0x02) return undefined;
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
