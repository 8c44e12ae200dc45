import { SENSOR_TYPE } from '../codes/sensor-types.ts';
import { hex, READING_TYPE } from '../codes/states.ts';
import type { Entry } from '../sel/entry.ts';
import { USE, useOfData2, useOfData3 } from '../sel/record.ts';

const INTEL = 343;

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

/** The ECC error that a record tells of. One sensor may speak for many modules. */
export function memoryErrorOf(entry: Entry, manufacturer?: number): MemoryError | undefined {
  const { event, sensor } = entry;
  if (event?.sensorType !== SENSOR_TYPE.memory || !event.asserted || event.offset > 1) {
    return undefined;
  }
  if (event.readingType !== READING_TYPE.sensorSpecific) return undefined;
  const correctable = event.offset === 0;
  let place: string | undefined;
  if (useOfData3(event) === USE.extension && event.data3 !== 0xff) place = String(event.data3);
  else if (useOfData3(event) === USE.oem) {
    // Makers spread the slot over both bytes; Intel has the rank within the module in the first.
    const both = useOfData2(event) === USE.oem && manufacturer !== INTEL;
    place = both ? hex((event.data2 << 8) | event.data3, 4) : hex(event.data3);
  }
  if (place === undefined) return { module: entry.name, sensor: sensor?.id, correctable };
  const own = sensor?.polled && (sensor.readingMask & 0x40) !== 0;
  const module = own ? `${entry.name} module ${place}` : `Memory module ${place}`;
  return { module, sensor: undefined, correctable };
}
