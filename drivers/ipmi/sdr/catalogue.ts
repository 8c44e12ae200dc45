import type { Subsystem } from '../../../src/model/equipment.ts';
import { entityName, entitySubsystem } from '../codes/entities.ts';
import { sensorType } from '../codes/sensor-types.ts';
import { hex, READING_TYPE } from '../codes/states.ts';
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

function toSensor(record: SensorRecord): Sensor {
  const conversion = givesNumber(record) ? record.conversion : undefined;
  const byUnit = record.unit === 'Watts' ? 'power' : undefined;
  // With the spread first, V8 would give each sensor a hidden class of its own, of about 1 kB.
  return {
    id: sensorId(record),
    name: record.label || genericName(record.sensorType, record.number),
    polled: !record.eventOnly && !isSoftware(record.owner),
    subsystem: sensorType(record.sensorType).subsystem ?? entitySubsystem(record.entity) ?? byUnit,
    ...record,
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
  readonly #byId = new Map<string, Sensor>();

  constructor(records: readonly Buffer[], incomplete?: string) {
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
          this.#byId.set(sensorId(each), toSensor(each));
        }
      }
    }
    this.sensors = [...this.#byId.values()];
    this.frus = frus;
    this.incomplete = problem;
    nameApart(this.sensors);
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
      ({ owner, lun, number, sensorType: type }) =>
        number === event.number &&
        type === event.sensorType &&
        (isSoftware(event.owner) ? isSoftware(owner) : owner === event.owner && lun === event.lun),
    );
    return near.length === 1 ? near[0] : undefined;
  }
}
