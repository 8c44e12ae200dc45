/** Checks the BMC's verdict on a reading against its own numbers. */
import { SENSOR_TYPE } from '../codes/sensor-types.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { type Limits, LOWER, type Sample, UPPER } from './sample.ts';
import { crossedBy, leftBehind, maskOf, THRESHOLD_BITS, thresholdsWhere } from './thresholds.ts';

/** A BMC may keep a hysteresis of a few counts that its SDR does not mention. */
const UNSTATED_HYSTERESIS = 4;
/** No part of a running server is at these temperatures, but an open probe reads so. */
const IMPOSSIBLE_HEAT = 190;
const IMPOSSIBLE_COLD = -100;
/** A temperature that counts from its own limit has thresholds near 0, and none above this. */
const WIDEST_MARGIN = 30;

export interface Comparison {
  raw: number;
  value: number | null;
  /** The thresholds that the BMC says are crossed; undefined if its reply leaves that out. */
  flagged: number | undefined;
  limits: Limits;
  /** Those that counted as crossed at the last reading. */
  before: number;
  /** Those that the BMC has ever flagged, and so is known to compare. */
  everFlagged: number;
  /** It has given a possible reading other than 0, so a probe is fitted. */
  proven: boolean;
}

const valuesOf = ({ values }: Limits, side: number): number[] =>
  THRESHOLD_BITS.flatMap((name, bit) => ((side >> bit) & 1 ? (values[name] ?? []) : []));

export function isPossible({ unit }: Sensor, value: number): boolean {
  return unit !== 'degrees C' || (value < IMPOSSIBLE_HEAT && value > IMPOSSIBLE_COLD);
}

/** Single thresholds that were left at 00h or FFh, as the others show. */
function unsetAmong(
  sensor: Sensor,
  { raw, values }: Limits,
  lower: number[],
  upper: number[],
): number {
  const { sensorType, conversion } = sensor;
  const widest = sensorType === SENSOR_TYPE.temperature ? WIDEST_MARGIN : 0;
  const positive = lower.some((limit) => limit > 0) || upper.some((limit) => limit > widest);
  const unset = THRESHOLD_BITS.map((name, bit) => {
    if (bit >= 3) return values[name] === 0 && (positive || sensorType === SENSOR_TYPE.fan);
    // A lower limit of 0 is real: it is how some BMCs show a supply with no input.
    return raw[bit] === 0xff && conversion?.format === 0;
  });
  return maskOf(unset.map((is) => (is ? 1 : undefined)));
}

/** The thresholds that are mere placeholders, or that the sensor plainly does not have. */
function meaningless(sensor: Sensor, { limits, value }: Comparison): number {
  const [lower, upper] = [valuesOf(limits, LOWER), valuesOf(limits, UPPER)];
  const known = maskOf(limits.raw);
  let mask = 0;
  // A reading of 0 may well be too low, whatever is listed.
  if (known !== 0 && sensor.readingMask !== 0 && value !== 0) {
    for (const side of [LOWER, UPPER])
      if (((known | sensor.readingMask) & side) === 0) mask |= side;
  }
  // A margin has upper thresholds of 0 too, but no lower ones beside them.
  const margin = sensor.sensorType === SENSOR_TYPE.temperature && lower.length === 0;
  if (!margin && upper.length > 1 && upper.every((limit) => limit === 0)) mask |= UPPER;
  mask |= unsetAmong(sensor, limits, lower, upper);
  if (sensor.sensorType !== SENSOR_TYPE.fan) return mask;
  // Some SDRs give a fan's thresholds as the time of a turn, which puts them upside down.
  const floor = Math.max(sensor.nominal ?? -Infinity, ...lower);
  const upsideDown = THRESHOLD_BITS.map((name, bit) =>
    bit >= 3 && (limits.values[name] ?? Infinity) <= floor ? 1 : undefined,
  );
  return mask | maskOf(upsideDown);
}

function doubtOf(sensor: Sensor, { value, limits, proven }: Comparison): string | undefined {
  if (proven || value === null) return undefined;
  if (!isPossible(sensor, value))
    return 'No alarm: this temperature is not possible, so no probe seems to be fitted';
  const lower = valuesOf(limits, LOWER);
  const upper = valuesOf(limits, UPPER);
  const blank = lower.length > 1 ? lower : upper.length === 3 ? upper : undefined;
  return value === 0 && blank?.every((limit) => limit === 0)
    ? 'No alarm: it reads 0 against limits of 0, so nothing seems to be fitted'
    : undefined;
}

/** The BMC's word, with only what it leaves out compared here. */
export function trustedSample(sensor: Sensor, { raw, value, flagged, limits }: Comparison): Sample {
  const lacking = flagged === undefined ? LOWER | UPPER : sensor.uncomparedMask;
  return {
    value,
    bits: (flagged ?? 0) | (lacking && lacking & crossedBy(sensor, raw, limits.raw)),
  };
}

export function checkedSample(sensor: Sensor, comparison: Comparison): Sample {
  const { raw, value, limits, before } = comparison;
  const trusted = trustedSample(sensor, comparison);
  const { conversion } = sensor;
  // Where a higher count is a lower value, BMCs disagree on which side a threshold is.
  if (!conversion || conversion.m <= 0 || conversion.linearization !== 0) return trusted;
  // Reaching a threshold is a crossing to some BMCs only, and 0 often stands for "none".
  const passed = thresholdsWhere(sensor, raw, limits.raw, (by, _, limit) => by > 0 && limit !== 0);
  if ((trusted.bits | passed | before) === 0) return trusted;

  const held = before & maskOf(limits.raw) & ~leftBehind(sensor, raw, limits.raw);
  // A crossing that the BMC never flagged has no end but by the numbers.
  const own = passed | (held & ~comparison.everFlagged);
  const inside = thresholdsWhere(sensor, raw, limits.raw, (by, upper) => {
    const hysteresis = upper ? sensor.upperHysteresis : sensor.lowerHysteresis;
    return -by > Math.max(hysteresis, UNSTATED_HYSTERESIS);
  });
  // Well inside one threshold is also inside those beyond it, whose values may be unknown.
  const refuted = inside | ((inside << 1) & 0x36 & ~passed) | ((inside << 2) & 0x24 & ~passed);
  const bits = (trusted.bits | own) & ~refuted & ~meaningless(sensor, comparison);
  const doubt = bits === 0 ? undefined : doubtOf(sensor, comparison);
  if (doubt !== undefined) return { value, bits: 0, doubt, withheld: true };
  if (bits === 0 && trusted.bits !== 0)
    return {
      value,
      bits,
      note: "No alarm: the BMC's own numbers refute the crossing that it flags",
    };
  if (bits === 0 || trusted.bits !== 0) return { value, bits };
  const note = 'The BMC flags nothing, but the reading is beyond its threshold';
  return { value, bits, note, unflagged: true };
}
