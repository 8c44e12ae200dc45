import type { Value } from '../../../snmp/varbind.ts';

export type Direction = 'rising' | 'falling';

export interface ThresholdSettings {
  rising: number;
  falling: number;
  startup: Direction | 'both';
}

/**
 * The event that a sample fires (RFC 2819, alarmRisingThreshold). `previous` is undefined for the
 * first sample, and `fired` until an event has fired.
 */
export function crossing(
  { rising, falling, startup }: ThresholdSettings,
  sample: number,
  previous: number | undefined,
  fired: Direction | undefined,
): Direction | undefined {
  const high = sample >= rising;
  const low = sample <= falling;
  // A sample that is both, between equal thresholds, must not fire the two by turns.
  if (fired === 'rising') return low && !high ? 'falling' : undefined;
  if (fired === 'falling') return high && !low ? 'rising' : undefined;
  if (high && (previous === undefined ? startup !== 'falling' : previous < rising)) return 'rising';
  if (low && (previous === undefined ? startup !== 'rising' : previous > falling)) return 'falling';
  return undefined;
}

export type Sampled = Value & { value: number | bigint };

export function isSampled(value: Value): value is Sampled {
  return typeof value.value === 'number' || typeof value.value === 'bigint';
}

/** A counter that is lower than before has wrapped. */
export function difference(now: Sampled, before: Sampled): number {
  const delta = BigInt(now.value) - BigInt(before.value);
  if (now.type === 'counter64') return Number(BigInt.asUintN(64, delta));
  const wraps = now.type === 'counter32' || now.type === 'timeticks';
  return Number(wraps ? BigInt.asUintN(32, delta) : delta);
}
