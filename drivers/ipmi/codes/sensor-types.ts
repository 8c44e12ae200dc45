/** Sensor types by their codes: IPMI 2.0, table 42-3. */
import { PART_KINDS, type PartKind } from '../../kit/server/kinds.ts';

export interface SensorType extends Omit<PartKind, 'code'> {
  /** In lower case. */
  name: string;
  /** Its name in profiles: `power-supply`. */
  kind: string;
}

export const SENSOR_TYPE = {
  temperature: 0x01,
  voltage: 0x02,
  fan: 0x04,
  processor: 0x07,
  powerSupply: 0x08,
  memory: 0x0c,
  driveSlot: 0x0d,
  entityPresence: 0x25,
} as const;

export const SENSOR_TYPES: Readonly<Record<number, SensorType>> = Object.fromEntries(
  Object.entries(PART_KINDS).map(([kind, entry]) => [
    entry.code,
    { kind, name: kind.replaceAll('-', ' '), ...entry },
  ]),
);

const OEM: SensorType = { kind: 'oem', name: 'oem' };
const RESERVED: SensorType = { kind: 'reserved', name: 'reserved' };

export function sensorType(code: number): SensorType {
  return SENSOR_TYPES[code] ?? (code >= 0xc0 ? OEM : RESERVED);
}
