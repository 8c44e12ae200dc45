/** Get and Set Sensor Thresholds: IPMI 2.0, sections 35.8 and 35.9. */
import type { ThresholdName } from '../../../src/model/equipment.ts';
import { ask, type Bmc, CODE, gives, NET_FN } from '../bmc.ts';
import { BMC_ADDRESS, type IpmiRequest } from '../link/types.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { signedRaw } from '../sdr/convert.ts';
import type { RawThresholds } from './sample.ts';

/** In the order of their bits in masks and readings: three lower, then three upper. */
export const THRESHOLD_BITS = [
  'lowerNonCritical',
  'lowerCritical',
  'lowerNonRecoverable',
  'upperNonCritical',
  'upperCritical',
  'upperNonRecoverable',
] as const satisfies readonly ThresholdName[];

/** A command for one sensor, addressed to the controller that owns it. */
export function sensorRequest(sensor: Sensor, command: number, ...rest: number[]): IpmiRequest {
  const { lun, number } = sensor;
  const owner = sensor.ownedByBmc ? BMC_ADDRESS : sensor.owner;
  // Some BMCs put the number of a LAN channel in the records of their own sensors.
  const channel = owner === BMC_ADDRESS ? 0 : sensor.channel;
  return { netFn: NET_FN.sensor, command, data: [number, ...rest], owner, channel, lun };
}

/** Undefined if the BMC cannot tell just now. */
export async function readThresholds(bmc: Bmc, sensor: Sensor): Promise<RawThresholds | undefined> {
  const reply = await ask(bmc, sensorRequest(sensor, 0x27));
  const masked = (mask: number, values: ArrayLike<number>): RawThresholds =>
    THRESHOLD_BITS.map((_, bit) => ((mask >> bit) & 1 ? values[bit] : undefined));
  if (gives(reply, 1)) return masked(reply.data.readUInt8(0), reply.data.subarray(1));
  const fixed = reply.code === CODE.invalidCommand || reply.code === CODE.illegalForSensor;
  return fixed ? masked(sensor.readableMask, sensor.defaultThresholds) : undefined;
}

/** Sets those that are given, and returns the completion code. */
export async function writeThresholds(
  bmc: Bmc,
  sensor: Sensor,
  raw: RawThresholds,
): Promise<number> {
  const values = THRESHOLD_BITS.map((_, bit) => raw[bit] ?? 0);
  return (await ask(bmc, sensorRequest(sensor, 0x26, maskOf(raw), ...values))).code;
}

/** The thresholds for which `test` holds, given how many counts the reading is beyond each. */
export function thresholdsWhere(
  { conversion }: Sensor,
  raw: number,
  limits: RawThresholds,
  test: (beyond: number, upper: boolean, limit: number) => boolean,
): number {
  if (!conversion) return 0;
  const found = limits.map((limit, bit) => {
    if (limit === undefined) return undefined;
    const margin = signedRaw(conversion, raw) - signedRaw(conversion, limit);
    return test(bit < 3 ? -margin : margin, bit >= 3, limit) ? limit : undefined;
  });
  return maskOf(found);
}

/** The comparison that the BMC would make. */
export function crossedBy(sensor: Sensor, raw: number, limits: RawThresholds): number {
  return thresholdsWhere(sensor, raw, limits, (beyond) => beyond >= 0);
}

/** The thresholds that a reading has come back from by more than the hysteresis. */
export function leftBehind(sensor: Sensor, raw: number, limits: RawThresholds): number {
  const { upperHysteresis, lowerHysteresis } = sensor;
  return thresholdsWhere(
    sensor,
    raw,
    limits,
    (beyond, upper) => -beyond > (upper ? upperHysteresis : lowerHysteresis),
  );
}

export function maskOf(raw: RawThresholds): number {
  return raw.reduce<number>(
    (mask, each, bit) => (each === undefined ? mask : mask | (1 << bit)),
    0,
  );
}
