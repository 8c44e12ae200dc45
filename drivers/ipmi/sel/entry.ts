/** A SEL record in words. */

import { PART_KINDS } from '../../kit/server/kinds.ts';
import { SENSOR_TYPE } from '../codes/sensor-types.ts';
import { hex, READING_TYPE, stateOf } from '../codes/states.ts';
import { type Catalogue, genericName, type Sensor } from '../sdr/catalogue.ts';
import { fill, type Template } from '../vendors/template.ts';
import type { Vendor } from '../vendors/vendor.ts';
import { discreteDetails } from './extensions.ts';
import { eventOf, type SystemEvent, USE, useOfData2, useOfData3 } from './record.ts';

export interface Entry {
  record: Buffer;
  /** Absent from OEM records and those of illegal types. */
  event?: SystemEvent;
  /** Absent if no SDR describes the sender. */
  sensor?: Sensor | undefined;
  /** The sensor's name, or a generic one. */
  name: string;
  /** What happened. A deassertion has the text of its assertion. */
  state: string;
  details: string[];
  /** The memory module that it names, as the board labels it. */
  module?: string | undefined;
  /** The reading that crossed a threshold, and that threshold. */
  reading?: number | undefined;
  threshold?: number | undefined;
}

export type Converter = (sensor: Sensor, raw: number) => Promise<number | null>;

export function quantity(value: number, unit: string): string {
  return `${value} ${unit}`.trim();
}

function foreignEntry(record: Buffer, vendor: Vendor | undefined): Entry {
  const known = vendor?.describe(record);
  if (known) return { record, name: known.name, state: known.text, details: [] };
  const type = record.readUInt8(2);
  const name = type >= 0xc0 ? 'OEM record' : 'Unknown record';
  const state = `Record type ${hex(type)}`;
  if (type < 0xc0 || type >= 0xe0) {
    return { record, name, state, details: [`data ${record.toString('hex', 3)}`] };
  }
  const details = [`manufacturer ${record.readUIntLE(7, 3)}`, `data ${record.toString('hex', 10)}`];
  return { record, name, state, details };
}

function thresholdDetails(
  event: SystemEvent,
  { sensor, reading, threshold }: Pick<Entry, 'sensor' | 'reading' | 'threshold'>,
): string[] {
  const phrase = (word: string, use: number, raw: number, value: number | undefined): string[] => {
    if (use === USE.nothing) return [];
    if (use !== USE.standard) return [`OEM data ${hex(raw)}`];
    if (value === undefined) return [`raw ${word} ${hex(raw)}`];
    return [`${word} ${quantity(value, sensor?.unit ?? '')}`];
  };
  return [
    ...phrase('reading', useOfData2(event), event.data2, reading),
    ...phrase('threshold', useOfData3(event), event.data3, threshold),
  ];
}

const LOGGING_DISABLED = 0x10;

function namesModule(event: SystemEvent): boolean {
  const ofMemory =
    event.sensorType === SENSOR_TYPE.memory ||
    (event.sensorType === LOGGING_DISABLED && event.offset === 0);
  return ofMemory && useOfData3(event) === USE.oem;
}

function entryOfEvent(record: Buffer, plain: SystemEvent, sensor?: Sensor, vendor?: Vendor): Entry {
  const meaning = vendor?.meaningOf({ ...plain, label: sensor?.label, entity: sensor?.entity });
  const event = { ...plain, meaning };
  const module = namesModule(event) ? vendor?.moduleIn(record) : undefined;
  const described = meaning?.details && useOfData3(event) === USE.oem;
  const own = module ?? (described ? fill(meaning.details as Template, record) : undefined);
  const analog = event.readingType === READING_TYPE.threshold;
  const type = PART_KINDS[meaning?.kind ?? '']?.code ?? event.sensorType;
  return {
    record,
    event,
    sensor,
    module,
    name: sensor?.name ?? genericName(type, event.number),
    state: stateOf(event, event.offset).text,
    details: own ? [own] : analog ? thresholdDetails(event, {}) : discreteDetails(event),
  };
}

/** Describes a record without what only the BMC's SDRs can give. */
export function plainEntry(record: Buffer, vendor?: Vendor): Entry {
  const event = eventOf(record);
  return event ? entryOfEvent(record, event, undefined, vendor) : foreignEntry(record, vendor);
}

export async function entryOf(
  record: Buffer,
  catalogue: Catalogue,
  convert: Converter,
): Promise<Entry> {
  const event = eventOf(record, catalogue.workarounds.has('assumesystemevent'));
  if (!event) return foreignEntry(record, catalogue.vendor);
  const sensor = catalogue.senderOf(event);
  const entry = entryOfEvent(record, event, sensor, catalogue.vendor);
  if (!sensor || event.readingType !== READING_TYPE.threshold) return entry;
  const value = async (use: number, raw: number): Promise<number | undefined> =>
    use === USE.standard ? ((await convert(sensor, raw)) ?? undefined) : undefined;
  entry.reading = await value(useOfData2(event), event.data2);
  entry.threshold = await value(useOfData3(event), event.data3);
  return { ...entry, details: thresholdDetails(event, entry) };
}

/** `Inlet Temp: Upper critical going high (reading 64 degrees C, threshold 47 degrees C)`. */
export function textOf({ name, state, details, event }: Entry): string {
  const direction = event?.asserted === false ? ', deasserted' : '';
  return `${name}: ${state}${direction}${details.length > 0 ? ` (${details.join(', ')})` : ''}`;
}
