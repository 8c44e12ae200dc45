/** Sensor Data Records: IPMI 2.0, section 43. Offsets here count from 0, the standard's from 1. */
import type { Entity } from '../codes/entities.ts';
import { type Kind, READING_TYPE, standardMask } from '../codes/states.ts';
import { sdrString } from '../codes/strings.ts';
import { unitName } from '../codes/units.ts';
import { type Conversion, convert, isNonLinear, parseFactors } from './convert.ts';

export const SDR_HEADER_LENGTH = 5;

const FULL = 0x01;
const COMPACT = 0x02;
const EVENT_ONLY = 0x03;
const FRU_LOCATOR = 0x11;
const CONTROLLER_LOCATOR = 0x12;

/** Where each kind of record has the type/length byte of its name, which ends the record. */
const NAME_AT: Readonly<Record<number, number>> = {
  [FULL]: 47,
  [COMPACT]: 31,
  [EVENT_ONLY]: 16,
  [FRU_LOCATOR]: 15,
  [CONTROLLER_LOCATOR]: 15,
};

/** The four numbers that tell one sensor from another. */
export interface SensorAddress {
  /** An IPMB address, or if odd a software id. */
  owner: number;
  channel: number;
  lun: number;
  number: number;
}

export interface SensorRecord extends SensorAddress, Kind {
  /** The name as the BMC has it, which other sensors may share. */
  label: string;
  entity: Entity;
  eventOnly: boolean;
  /** It comes from a shared record, and is not that record's first sensor. */
  derived: boolean;
  /** The states that a reading can show, or the thresholds that the record mentions. */
  readingMask: number;
  deassertionMask: number;
  /** Thresholds, one bit each in the order of Get Sensor Thresholds. */
  readableMask: number;
  settableMask: number;
  /** Those for which the BMC logs events, and yet gives no comparison in a reading. */
  uncomparedMask: number;
  /** Raw, in the same order. The BMC's present thresholds may differ. */
  defaultThresholds: readonly number[];
  /** Raw: how far a reading must come back from an upper threshold, and from a lower one. */
  upperHysteresis: number;
  lowerHysteresis: number;
  /** Its SDR says to pay it no heed while its entity is absent. */
  ignoredIfAbsent: boolean;
  /** The usual reading, where the SDR gives one. */
  nominal: number | undefined;
  unit: string;
  /** Absent if the sensor gives no number. */
  conversion: Conversion | undefined;
}

export interface FruLocator {
  label: string;
  entity: Entity;
  owner: number;
  channel: number;
  lun: number;
  fruId: number;
}

export interface ParsedRecord {
  sensors: SensorRecord[];
  fru?: FruLocator;
}

/** Each threshold has two event bits: going low, and going high. */
function thresholdsWithEvents(eventMask: number): number {
  let mask = 0;
  for (let bit = 0; bit < 6; bit++) if ((eventMask >> (bit * 2)) & 3) mask |= 1 << bit;
  return mask;
}

type Masks = Pick<
  SensorRecord,
  'readingMask' | 'deassertionMask' | 'readableMask' | 'settableMask' | 'uncomparedMask'
>;

const NO_MASKS: Masks = {
  readingMask: 0,
  deassertionMask: 0,
  readableMask: 0,
  settableMask: 0,
  uncomparedMask: 0,
};

function masksOf(record: Buffer, kind: Kind): Masks {
  const assertion = record.readUInt16LE(14);
  const deassertion = record.readUInt16LE(16);
  const reading = record.readUInt16LE(18);
  if (kind.readingType !== READING_TYPE.threshold) {
    // Some firmware fills in the event masks alone, and OpenBMC none; an empty mask would hide every fault.
    const logged = (assertion | deassertion) & 0x7fff;
    const readingMask = reading & 0x7fff || logged | standardMask(kind);
    return { ...NO_MASKS, readingMask, deassertionMask: deassertion & 0x7fff };
  }
  const compared = ((assertion >> 12) & 7) | (((deassertion >> 12) & 7) << 3);
  return {
    readingMask: compared | (reading & 0x3f) | thresholdsWithEvents(assertion),
    deassertionMask: deassertion & 0x0fff,
    readableMask: reading & 0x3f,
    settableMask: (reading >> 8) & 0x3f,
    uncomparedMask: thresholdsWithEvents(assertion) & ~compared,
  };
}

function conversionOf(record: Buffer): Conversion | undefined {
  const format = record.readUInt8(20) >> 6;
  if (format === 3) return undefined;
  const conversion = {
    format,
    linearization: record.readUInt8(23) & 0x7f,
    ...parseFactors(record, 24),
  };
  // Factors that were never filled in would make every reading 0.
  return conversion.m === 0 && !isNonLinear(conversion) ? undefined : conversion;
}

function sensorOf(record: Buffer, type: number, label: string): SensorRecord {
  const byte = (at: number): number => record.readUInt8(at);
  const eventOnly = type === EVENT_ONLY;
  const readingType = byte(eventOnly ? 11 : 13) & 0x7f;
  const sensorType = byte(eventOnly ? 10 : 12);
  const conversion = type === FULL ? conversionOf(record) : undefined;
  const hasNominal = conversion && !isNonLinear(conversion) && byte(30) & 1;
  return {
    owner: byte(5),
    channel: byte(6) >> 4,
    lun: byte(6) & 3,
    number: byte(7),
    label,
    entity: { id: byte(8), instance: byte(9) & 0x7f },
    sensorType,
    readingType,
    eventOnly,
    derived: false,
    ...(eventOnly ? NO_MASKS : masksOf(record, { sensorType, readingType })),
    defaultThresholds: type === FULL ? [41, 40, 39, 38, 37, 36].map(byte) : [],
    upperHysteresis: type === FULL ? byte(42) : 0,
    lowerHysteresis: type === FULL ? byte(43) : 0,
    unit: eventOnly ? '' : unitName(byte(20), byte(21), byte(22)),
    conversion,
    ignoredIfAbsent: !eventOnly && (byte(11) & 0x80) !== 0,
    nominal: hasNominal ? (convert(conversion, byte(31)) ?? undefined) : undefined,
  };
}

/** A, B, … Z, AA, AB. */
function letters(index: number): string {
  const last = String.fromCharCode(0x41 + (index % 26));
  return index < 26 ? last : letters(Math.floor(index / 26) - 1) + last;
}

/** One record can stand for up to 15 sensors with consecutive numbers. */
function expand(first: SensorRecord, sharing: number): SensorRecord[] {
  const count = Math.min(sharing & 0x0f, 0x100 - first.number);
  if (count <= 1) return [first];
  const alphabetic = ((sharing >> 4) & 3) === 1;
  const start = (sharing >> 8) & 0x7f;
  // Dell names a run by its first member, "Drive 15", and gives no offset.
  const numbered = !alphabetic && start === 0 ? /^(.*?)(\d+)$/.exec(first.label) : null;
  const labelOf = (step: number): string =>
    numbered
      ? `${numbered[1]}${String(Number(numbered[2]) + step).padStart(numbered[2]?.length ?? 0, '0')}`
      : `${first.label}${alphabetic ? letters(start + step) : start + step}`;
  return Array.from({ length: count }, (_, step) => ({
    ...first,
    number: first.number + step,
    label: labelOf(step),
    entity: { ...first.entity, instance: first.entity.instance + (sharing & 0x8000 ? step : 0) },
    derived: step > 0,
  }));
}

function locatorOf(record: Buffer, type: number, label: string): FruLocator | undefined {
  const byte = (at: number): number => record.readUInt8(at);
  const common = {
    label,
    owner: byte(5) & 0xfe,
    entity: { id: byte(12), instance: byte(13) & 0x7f },
  };
  if (type === CONTROLLER_LOCATOR) {
    const hasInventory = (byte(8) & 0x08) !== 0;
    return hasInventory ? { ...common, channel: byte(6) & 0x0f, lun: 0, fruId: 0 } : undefined;
  }
  // A physical device is a bare EEPROM on a private bus, out of reach at USER privilege.
  if ((byte(7) & 0x80) === 0) return undefined;
  return { ...common, channel: byte(8) >> 4, lun: (byte(7) >> 3) & 3, fruId: byte(6) };
}

/** Undefined if the record is too short for its kind. Kinds that name no sensor or FRU are empty. */
export function parseRecord(record: Buffer): ParsedRecord | undefined {
  if (record.length < SDR_HEADER_LENGTH) return undefined;
  const type = record.readUInt8(3);
  const nameAt = NAME_AT[type];
  if (nameAt === undefined) return { sensors: [] };
  if (record.length < nameAt) return undefined;
  const typeLength = record[nameAt] ?? 0;
  const name = record.subarray(nameAt + 1, nameAt + 1 + (typeLength & 0x1f));
  const label = sdrString(typeLength, name);
  if (type === FRU_LOCATOR || type === CONTROLLER_LOCATOR) {
    return { sensors: [], fru: locatorOf(record, type, label) };
  }
  const sensor = sensorOf(record, type, label);
  if (type === FULL) return { sensors: [sensor] };
  // A shared name may end in a blank that parts it from its number.
  const spaced = name.at(-1) === 0x20 && typeLength >> 6 === 3 ? `${label} ` : label;
  const sensors = expand(
    { ...sensor, label: spaced },
    record.readUInt16LE(type === COMPACT ? 23 : 12),
  );
  return { sensors: sensors.length > 1 ? sensors : [sensor] };
}

/** Whether these first bytes of a record hold all that is read from it, which ends with its name. */
export function hasWholeName(start: Buffer): boolean {
  const nameAt = NAME_AT[start[3] ?? 0];
  return nameAt !== undefined && start.length > nameAt + ((start[nameAt] ?? 0) & 0x1f);
}
