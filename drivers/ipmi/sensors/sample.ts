import type { Thresholds } from '../../../src/model/equipment.ts';

/** What a sensor said. */
export interface Sample {
  value: number | null;
  /** Asserted states, or thresholds that are crossed. */
  bits: number;
  /** Asserted states that its SDR does not list. */
  unlisted?: number | undefined;
  /** Where the BMC's own verdict was set aside, and why. */
  note?: string | undefined;
  /** Why it shows neither a fault nor health. */
  doubt?: string | undefined;
  /** It showed a fault, and `doubt` is why that is none. */
  withheld?: boolean;
  /** Its crossing was found by the numbers, and the BMC flags none. */
  unflagged?: boolean;
}

/** By bit; undefined where the sensor has none. */
export type RawThresholds = readonly (number | undefined)[];

export interface Limits {
  raw: RawThresholds;
  values: Thresholds;
}

export const NO_LIMITS: Limits = { raw: [], values: {} };

/** The bits of the three lower thresholds, and of the three upper. */
export const LOWER = 0x07;
export const UPPER = 0x38;

export function isSameSample(a: Sample, b: Sample): boolean {
  return (
    a.value === b.value &&
    a.bits === b.bits &&
    a.unlisted === b.unlisted &&
    a.note === b.note &&
    a.doubt === b.doubt
  );
}
