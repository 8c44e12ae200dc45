/** What an offset means: IPMI 2.0, tables 42-1 and 42-2. */
import { SENSOR_TYPES, type States } from './sensor-types.ts';

export const READING_TYPE = {
  threshold: 0x01,
  presence: 0x08,
  redundancy: 0x0b,
  sensorSpecific: 0x6f,
} as const;

/** The keys by which profiles name thresholds, and a part that has gone. */
export const THRESHOLD_LEVELS = ['non-critical', 'critical', 'non-recoverable'] as const;
export const MISSING = 'missing';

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

/** By event/reading type. A key means the same whatever the sensor type, so none repeats. */
export const GENERIC_STATES: Readonly<Record<number, States>> = {
  2: {
    'usage-idle': 'Transition to idle',
    'usage-active': 'Transition to active',
    'usage-busy': 'Transition to busy',
  },
  3: { 'state-deasserted': 'State deasserted', 'state-asserted': 'State asserted' },
  4: {
    'predictive-failure-deasserted': 'Predictive failure deasserted',
    'predictive-failure-asserted': 'Predictive failure asserted',
  },
  5: { 'limit-not-exceeded': 'Limit not exceeded', 'limit-exceeded': 'Limit exceeded' },
  6: { 'performance-met': 'Performance met', 'performance-lags': 'Performance lags' },
  7: {
    'to-ok': 'Transition to OK',
    'to-non-critical-from-ok': 'Transition to non-critical from OK',
    'to-critical-from-less-severe': 'Transition to critical from less severe',
    'to-non-recoverable-from-less-severe': 'Transition to non-recoverable from less severe',
    'to-non-critical-from-more-severe': 'Transition to non-critical from more severe',
    'to-critical-from-non-recoverable': 'Transition to critical from non-recoverable',
    'to-non-recoverable': 'Transition to non-recoverable',
    monitor: 'Monitor',
    informational: 'Informational',
  },
  8: { 'device-absent': 'Device removed/absent', 'device-present': 'Device inserted/present' },
  9: { 'device-disabled': 'Device disabled', 'device-enabled': 'Device enabled' },
  10: {
    'to-running': 'Transition to running',
    'to-in-test': 'Transition to in test',
    'to-power-off': 'Transition to power off',
    'to-on-line': 'Transition to on line',
    'to-off-line': 'Transition to off line',
    'to-off-duty': 'Transition to off duty',
    'to-degraded': 'Transition to degraded',
    'to-power-save': 'Transition to power save',
    'install-error': 'Install error',
  },
  11: {
    'fully-redundant': 'Fully redundant',
    'redundancy-lost': 'Redundancy lost',
    'redundancy-degraded': 'Redundancy degraded',
    'sufficient-from-redundant': 'Non-redundant: sufficient resources from redundant',
    'sufficient-from-insufficient': 'Non-redundant: sufficient resources from insufficient',
    'insufficient-resources': 'Non-redundant: insufficient resources',
    'degraded-from-redundant': 'Redundancy degraded from fully redundant',
    'degraded-from-non-redundant': 'Redundancy degraded from non-redundant',
  },
  12: { d0: 'D0 power state', d1: 'D1 power state', d2: 'D2 power state', d3: 'D3 power state' },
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
