/** What an offset means: IPMI 2.0, tables 42-1 and 42-2. */
import { GENERIC_STATES, type States } from '../../kit/server/kinds.ts';
import type { OwnVerdict } from '../../kit/server/policy.ts';
import type { Template } from '../vendors/template.ts';
import { SENSOR_TYPES, sensorType } from './sensor-types.ts';

export const READING_TYPE = {
  threshold: 0x01,
  state: 0x03,
  presence: 0x08,
  availability: 0x0a,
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
  /** What a vendor's profile puts in place of the standard's tables. */
  meaning?: Meaning | undefined;
}

export interface State extends OwnVerdict {
  /** Its name in profiles; `state-N` where nothing gives the offset a meaning. */
  key: string;
  text: string;
  /** It says that the part is not there. */
  absent?: boolean;
  /** The readings that stand for it, where a reading is a code and not a set of bits. */
  codes?: readonly number[];
}

export interface Meaning {
  /** The kind of part, where the sensor type does not say. */
  kind: string | undefined;
  /** By offset. */
  states: readonly (State | undefined)[];
  coded: boolean;
  /** Its first state is no fault while the server is off. */
  needsPower: boolean | undefined;
  /** What the OEM data of its records says. */
  details: Template | undefined;
}

/** The kind of part in profiles: `power-supply`, or `oem-e8` for a sensor type that none knows. */
export function partKindOf({ sensorType: code, meaning }: Kind): string {
  return meaning?.kind ?? (code >= 0xc0 ? `oem-${code.toString(16)}` : sensorType(code).kind);
}

/** The bits of the states that the standard gives this kind of sensor; all, if it gives none. */
export function standardMask(kind: Kind): number {
  const table = tableOf(kind);
  return table ? (1 << Object.keys(table).length) - 1 : 0x7fff;
}

function tableOf({ sensorType, readingType }: Kind): States | undefined {
  if (readingType === READING_TYPE.threshold) return THRESHOLD_STATES;
  if (readingType === READING_TYPE.sensorSpecific) return SENSOR_TYPES[sensorType]?.states;
  return GENERIC_STATES[readingType];
}

const listed = new Map<States, State[]>();

export function stateOf(kind: Kind, offset: number): State {
  const table = kind.meaning ? undefined : tableOf(kind);
  if (table && !listed.has(table)) {
    listed.set(
      table,
      Object.entries(table).map(([key, text]) => ({ key, text })),
    );
  }
  const known = table ? listed.get(table)?.[offset] : kind.meaning?.states[offset];
  const oem = kind.readingType >= 0x70 || kind.sensorType >= 0xc0;
  return known ?? { key: `state-${offset}`, text: `${oem ? 'OEM state' : 'State'} ${offset}` };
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
