/** Whether the part that a sensor watches is there. */
import { SENSOR_TYPE, sensorType } from '../codes/sensor-types.ts';
import { type Kind, READING_TYPE } from '../codes/states.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import type { Sample } from './sample.ts';

export interface PresenceStates {
  /** The bits that say that the part is there, and those that say that it is not. */
  present: number;
  absent: number;
  /** There is one state for presence, so its end is the part's. */
  single: boolean;
}

const FRU_STATE = 0x2c;

export function presenceStatesOf(kind: Kind): PresenceStates | undefined {
  if (kind.meaning) {
    const masks = { present: 0, absent: 0, single: false };
    for (const [offset, state] of kind.meaning.states.entries())
      if (state) masks[state.absent ? 'absent' : 'present'] |= 1 << offset;
    return masks.absent === 0 ? undefined : masks;
  }
  if (kind.readingType === READING_TYPE.presence) return { present: 2, absent: 1, single: true };
  if (kind.readingType !== READING_TYPE.sensorSpecific) return undefined;
  if (kind.sensorType === SENSOR_TYPE.entityPresence)
    return { present: 1, absent: 2, single: true };
  if (kind.sensorType === FRU_STATE) return { present: 0xfe, absent: 1, single: false };
  const { presence } = sensorType(kind.sensorType);
  return presence === undefined ? undefined : { present: 1 << presence, absent: 0, single: true };
}

export function isTachometer({ sensorType: type, readingType }: Kind): boolean {
  return type === SENSOR_TYPE.fan && readingType === READING_TYPE.threshold;
}

/** Undefined if the sensor does not tell. */
export function isPresent(sensor: Sensor, { bits, value }: Sample): boolean | undefined {
  if (isTachometer(sensor)) return (value ?? 0) > 0 || undefined;
  const states = presenceStatesOf(sensor);
  if (!states) return undefined;
  if (bits & states.absent) return false;
  if (bits & states.present) return true;
  if (!states.single) return undefined;
  // A part that is disabled, or has a fault, may lose its presence bit and yet be there.
  if (sensor.readingMask & states.present) return bits === 0 ? false : undefined;
  return sensor.readingMask & states.absent ? true : undefined;
}
