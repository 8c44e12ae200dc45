/** The words in which any protocol names a server's parts and states: profiles/servers/states.yaml. */
import type { Subsystem, ThresholdName } from '../../../src/model/equipment.ts';
import { shippedStates, shippedVendors } from './shipped.ts';

/** From the name that profiles use to the text that people read. */
export type States = Readonly<Record<string, string>>;

export interface PartKind {
  /** The IPMI sensor type. */
  code: number;
  /** As people read it, where that is not its key with spaces for dashes. */
  name?: string;
  /** The alarm type of its faults; `hardware` if absent. */
  alarm?: string;
  subsystem?: Subsystem;
  states?: States;
  /** The place in `states` of the one that says the part is there. */
  presence?: number;
  failed?: string;
  degraded?: string;
}

const shipped = shippedStates() as {
  kinds: Record<string, PartKind>;
  generic: Record<number, States>;
};

export const PART_KINDS: Readonly<Record<string, PartKind>> = shipped.kinds;

/** In sets whose states exclude each other, by IPMI's number for the set. */
export const GENERIC_STATES: Readonly<Record<number, States>> = shipped.generic;
export const REDUNDANCY_STATES = GENERIC_STATES[11] as States;

/** The states of a reading that is beyond a threshold, mildest first. */
export const THRESHOLD_LEVELS = ['non-critical', 'critical', 'non-recoverable'] as const;
/** The state of a part that was there and is gone. */
export const MISSING = 'missing';

export const THRESHOLD_WORDS: Readonly<Record<ThresholdName, string>> = {
  lowerNonRecoverable: 'lower non-recoverable',
  lowerCritical: 'lower critical',
  lowerNonCritical: 'lower non-critical',
  upperNonCritical: 'upper non-critical',
  upperCritical: 'upper critical',
  upperNonRecoverable: 'upper non-recoverable',
};

/** `Above upper critical threshold`. */
export function crossingText(threshold: ThresholdName): string {
  const side = threshold.startsWith('lower') ? 'Below' : 'Above';
  return `${side} ${THRESHOLD_WORDS[threshold]} threshold`;
}

interface VendorStates {
  sensors?: { kind?: string; states?: Record<number, Named>; every?: Named }[];
}
type Named = { name: string };

/**
 * The states that `severities` can name, by kind of part. One with no name is `state-N`, and an
 * OEM sensor type with none is `oem-XX`, which has the states of `oem`.
 */
export function knownStates(): Map<string, string[]> {
  const rules = (shippedVendors() as VendorStates[]).flatMap(({ sensors = [] }) => sensors);
  const ofVendors = (wanted: string | undefined): string[] =>
    rules
      .filter(({ kind }) => kind === wanted)
      .flatMap(({ states, every }) => [...Object.values(states ?? {}), ...(every ? [every] : [])])
      .map(({ name }) => name);
  const generic = [
    ...THRESHOLD_LEVELS,
    MISSING,
    ...Object.values(GENERIC_STATES).flatMap(Object.keys),
    ...ofVendors(undefined),
    ...Array.from({ length: 16 }, (_, offset) => `state-${offset}`),
  ];
  const own = Object.entries(PART_KINDS).map(([kind, { states }]): [string, string[]] => [
    kind,
    [...Object.keys(states ?? {}), ...ofVendors(kind), ...generic],
  ]);
  return new Map([['generic', generic], ['oem', generic], ['reserved', generic], ...own]);
}
