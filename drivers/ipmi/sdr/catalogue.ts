import type { Subsystem } from '../../../src/model/equipment.ts';
import { PART_KINDS } from '../../kit/server/kinds.ts';
import { entityName, entitySubsystem } from '../codes/entities.ts';
import { sensorType } from '../codes/sensor-types.ts';
import { hex, READING_TYPE } from '../codes/states.ts';
import { BMC_ADDRESS } from '../link/types.ts';
import { type Model, Vendor } from '../vendors/vendor.ts';
import type { Workaround } from '../workarounds.ts';
import { type FruLocator, parseRecord, type SensorAddress, type SensorRecord } from './records.ts';

/** Far above the 1,020 that one controller can address. Sensors beyond it are left out. */
const MOST_SENSORS = 4096;

export interface Sensor extends SensorRecord {
  /** `owner.channel.lun.number`, with owner and number in hex: `20.0.0.04`. */
  id: string;
  /** Unique within its BMC. */
  name: string;
  /** False if it only sends events. */
  polled: boolean;
  subsystem: Subsystem | undefined;
  /** The BMC itself answers for it, whatever owner its SDR names. */
  ownedByBmc: boolean;
  /** Another controller has a sensor with its LUN and number. */
  numberShared: boolean;
}

export function sensorId({ owner, channel, lun, number }: SensorAddress): string {
  const pair = (value: number): string => value.toString(16).padStart(2, '0');
  return `${pair(owner)}.${channel}.${lun}.${pair(number)}`;
}

export function isSoftware(owner: number): boolean {
  return (owner & 1) === 1;
}

/** The name of a sensor that no record names. */
export function genericName(sensorTypeCode: number, number: number): string {
  const { name } = sensorType(sensorTypeCode);
  const title = name.replace(/\b(?:acpi|asic|fru|lan|oem|os|post)\b|^./g, (part) =>
    part.toUpperCase(),
  );
  return `${title} sensor ${hex(number)}`;
}

/** A discrete sensor may give a number too, as HP's supplies do with their watts. */
function givesNumber({ readingType, conversion, unit }: SensorRecord): boolean {
  if (readingType === READING_TYPE.threshold) return true;
  return unit !== '' && conversion?.m !== 0 && readingType < 0x70;
}

function toSensor(record: SensorRecord, vendor: Vendor, ownedByBmc: boolean): Sensor {
  const meaning = vendor.meaningOf(record);
  const type = PART_KINDS[meaning?.kind ?? ''] ?? sensorType(record.sensorType);
  // A sensor that gives codes has a mask of the bits in them, and not of its states.
  const readingMask =
    meaning?.coded && record.readingType !== READING_TYPE.state ? 0x7fff : record.readingMask;
  const conversion = givesNumber(record) ? record.conversion : undefined;
  const byUnit = record.unit === 'Watts' ? 'power' : undefined;
  // With the spread first, V8 would give each sensor a hidden class of its own, of about 1 kB.
  return {
    id: sensorId(record),
    name: record.label || genericName(record.sensorType, record.number),
    polled: !record.eventOnly && !isSoftware(record.owner),
    ownedByBmc: ownedByBmc && !isSoftware(record.owner),
    numberShared: false,
    meaning,
    subsystem: type.subsystem ?? entitySubsystem(record.entity) ?? byUnit,
    ...record,
    readingMask,
    conversion,
    unit: conversion ? record.unit : '',
  };
}

/** Where a name repeats it gains the entity, and where that is not enough the id. */
function nameApart(sensors: readonly Sensor[]): void {
  const rename = (suffix: (sensor: Sensor) => string): void => {
    const uses = new Map<string, number>();
    for (const { name } of sensors) uses.set(name, (uses.get(name) ?? 0) + 1);
    for (const sensor of sensors) if (uses.get(sensor.name) !== 1) sensor.name += suffix(sensor);
  };
  rename(({ entity }) => ` (${entityName(entity)})`);
  rename(({ id }) => ` ${id}`);
}

function markSharedNumbers(sensors: readonly Sensor[]): void {
  const polled = sensors.filter((sensor) => sensor.polled);
  const uses = new Uint16Array(1024);
  const slotOf = ({ lun, number }: Sensor): number => (lun << 8) | number;
  for (const sensor of polled) uses[slotOf(sensor)] = (uses[slotOf(sensor)] ?? 0) + 1;
  for (const sensor of polled) sensor.numberShared = uses[slotOf(sensor)] !== 1;
}

/** What decides how a BMC's records are to be read. */
export interface Firmware {
  model?: Model | undefined;
  workarounds?: readonly Workaround[] | undefined;
}

/** Of two records for one sensor, the one that says more about it. */
function outranks(a: SensorRecord, b: SensorRecord): boolean {
  const rank = ({ eventOnly, derived }: SensorRecord): number => (derived ? 0 : eventOnly ? 1 : 2);
  return rank(a) > rank(b);
}

/** The sensors and FRU devices that a BMC's SDRs describe. */
export class Catalogue {
  readonly sensors: readonly Sensor[];
  readonly frus: readonly FruLocator[];
  /** Why sensors may be missing from it. */
  readonly incomplete: string | undefined;
  readonly vendor: Vendor;
  /** Those of the source and of the vendor's profile. */
  readonly workarounds: ReadonlySet<Workaround>;
  readonly #byId = new Map<string, Sensor>();

  constructor(
    records: readonly Buffer[],
    incomplete?: string,
    { model, workarounds = [] }: Firmware = {},
  ) {
    this.vendor = new Vendor(model);
    this.workarounds = new Set([...this.vendor.workarounds, ...workarounds]);
    const ownedByBmc = this.workarounds.has('assumebmcowner');
    const frus: FruLocator[] = [];
    let problem = incomplete;
    for (const record of records) {
      const parsed = parseRecord(record);
      if (!parsed) problem ??= 'a record is too short for its kind';
      if (parsed?.fru) frus.push(parsed.fru);
      for (const each of parsed?.sensors ?? []) {
        const other = this.#byId.get(sensorId(each));
        if (!other && this.#byId.size >= MOST_SENSORS) {
          problem ??= `it has more than ${MOST_SENSORS} sensors`;
        } else if (!other || outranks(each, other)) {
          this.#byId.set(sensorId(each), toSensor(each, this.vendor, ownedByBmc));
        }
      }
    }
    this.sensors = [...this.#byId.values()];
    this.frus = frus;
    this.incomplete = problem;
    nameApart(this.sensors);
    markSharedNumbers(this.sensors);
  }

  get(id: string): Sensor | undefined {
    return this.#byId.get(id);
  }

  /** The sensor that sent an event. */
  senderOf(event: SensorAddress & { sensorType: number }): Sensor | undefined {
    const exact = this.#byId.get(sensorId(event));
    if (exact) return exact.sensorType === event.sensorType ? exact : undefined;
    // Events often leave the channel out, and a BIOS logs under several software ids.
    const near = this.sensors.filter(
      ({ owner, lun, number, sensorType: type, ownedByBmc }) =>
        number === event.number &&
        type === event.sensorType &&
        (isSoftware(event.owner)
          ? isSoftware(owner)
          : (owner === event.owner || (ownedByBmc && event.owner === BMC_ADDRESS)) &&
            lun === event.lun),
    );
    return near.length === 1 ? near[0] : undefined;
  }
}
