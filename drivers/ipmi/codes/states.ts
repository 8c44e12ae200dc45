/** What an offset means: IPMI 2.0, tables 42-1 and 42-2. */
import { GENERIC_STATES, type States } from '../../kit/server/kinds.ts';
import { SENSOR_TYPES } from './sensor-types.ts';

export const READING_TYPE = {
  threshold: 0x01,
  presence: 0x08,
  redundancy: 0x0b,
  sensorSpecific: 0x6f,
} as const;

const THRESHOLD_STATES: States = {
  'lnc-low': 'Lower non-critical going low',
  'lnc-high': 'Lower non-critical going high',
  'lc-low': 'Lower critical going low',
  'lc-high': 'Lower critical going high',
  'lnr-low': 'Lower non-recoverable going low',
  'lnr-high': 'Lower non-recoverable going high',
  'unc-low': 'Upper non-critical going low',
  'unc-high': 'Upper non-critical going high',
  'uc-low': 'Upper critical going low',
  'uc-high': 'Upper critical going high',
  'unr-low': 'Upper non-recoverable going low',
  'unr-high': 'Upper non-recoverable going high',
};

/** The two codes that give a sensor's or an event's offsets their meaning. */
export interface Kind {
  sensorType: number;
  readingType: number;
  /** The sensor's own name, where an SDR gives one. */
  label?: string;
}

export interface State {
  /** Absent where the standard gives the offset no meaning. */
  key?: string;
  text: string;
}

function tableOf({ sensorType, readingType }: Kind): States | undefined {
  if (readingType === READING_TYPE.threshold) return THRESHOLD_STATES;
  if (readingType === READING_TYPE.sensorSpecific) return SENSOR_TYPES[sensorType]?.states;
  return GENERIC_STATES[readingType];
}

const listed = new Map<States, State[]>();

export function stateOf(kind: Kind, offset: number): State {
  const table = tableOf(kind);
  if (table && !listed.has(table)) {
    listed.set(
      table,
      Object.entries(table).map(([key, text]) => ({ key, text })),
    );
  }
  const known = table && listed.get(table)?.[offset];
  const oem = kind.readingType >= 0x70 || kind.sensorType >= 0xc0;
  return known ?? { text: `${oem ? 'OEM state' : 'State'} ${offset}` };
}

/** The offsets of the bits that are set, lowest first. */
export function offsetsIn(bits: number): number[] {
  const offsets: number[] = [];
  for (let offset = 0; bits >>> offset !== 0; offset++) {
    if ((bits >>> offset) & 1) offsets.push(offset);
  }
  return offsets;
}

export function hex(value: number, digits = 2): string {
  return `${value.toString(16).toUpperCase().padStart(digits, '0')}h`;
}
