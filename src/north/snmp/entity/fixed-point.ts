import type { Reading } from '../../../model/equipment.ts';

/** EntitySensorValue keeps 10^9 to mean overflow. */
export const OVERFLOW = 1_000_000_000;
const DEFAULT_PLACES = 3;
export const FEWEST_PLACES = -12;
export const MOST_PLACES = 9;

/**
 * The decimal places of a reading and its thresholds as integers. Pollers read this once, so it
 * follows the value only where that would not fit; below 0 it moves in thousands, as SI scales do.
 */
export function placesOf({ value, precision = DEFAULT_PLACES, thresholds }: Reading): number {
  const largest = Math.max(
    Math.abs(value ?? 0),
    ...Object.values(thresholds).map((each) => Math.abs(each ?? 0)),
  );
  let places = Math.max(0, Math.min(MOST_PLACES, Math.round(precision)));
  while (places > FEWEST_PLACES && Math.round(largest * 10 ** places) >= OVERFLOW) {
    places -= places > 0 ? 1 : 3;
  }
  return places;
}

export function toFixedPoint(value: number, places: number): number {
  return Math.round(value * 10 ** places);
}

export function fromFixedPoint(fixed: number, places: number): number {
  // Dividing gives the nearest double to the decimal; multiplying by 0.001 does not.
  return places >= 0 ? fixed / 10 ** places : fixed * 10 ** -places;
}
