import { SENSOR_TYPE } from '../codes/sensor-types.ts';
import { hex, READING_TYPE } from '../codes/states.ts';
import type { Entry } from '../sel/entry.ts';
import { USE, useOfData2, useOfData3 } from '../sel/record.ts';

export interface ModuleErrors {
  correctable: number;
  uncorrectable: number;
  /** The id of the sensor, if that is the module's own. */
  sensor?: string | undefined;
}

export interface MemoryError {
  /** The module's name. */
  module: string;
  sensor: string | undefined;
  correctable: boolean;
}

/** The module that a memory record names, if its sensor speaks for many. */
export function moduleOf({ event, sensor, name, module }: Entry): string | undefined {
  if (event?.sensorType !== SENSOR_TYPE.memory) return undefined;
  let place: string | undefined;
  if (useOfData3(event) === USE.extension && event.data3 !== 0xff) place = String(event.data3);
  else if (useOfData3(event) === USE.oem) {
    // Makers spread the slot over both bytes.
    const both = useOfData2(event) === USE.oem;
    const unspecified = event.data3 === 0xff && (!both || event.data2 === 0xff);
    if (!unspecified) place = both ? hex((event.data2 << 8) | event.data3, 4) : hex(event.data3);
  }
  if (module !== undefined || place === undefined) return module;
  const own = sensor?.polled && (sensor.readingMask & 0x40) !== 0;
  return own ? `${name} module ${place}` : `Memory module ${place}`;
}

/** The ECC error that a record tells of. */
export function memoryErrorOf(entry: Entry): MemoryError | undefined {
  const { event, sensor } = entry;
  if (event?.sensorType !== SENSOR_TYPE.memory || !event.asserted || event.offset > 1) {
    return undefined;
  }
  if (event.readingType !== READING_TYPE.sensorSpecific) return undefined;
  const correctable = event.offset === 0;
  const module = moduleOf(entry);
  return module === undefined
    ? { module: entry.name, sensor: sensor?.id, correctable }
    : { module, sensor: undefined, correctable };
}
