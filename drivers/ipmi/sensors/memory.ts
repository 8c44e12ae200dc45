/** What the reader remembers of each sensor, so that a poll asks and works out as little as it can. */
import { CODE } from '../bmc.ts';
import type { IpmiRequest, IpmiResponse } from '../link/types.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { NO_LIMITS, type Sample } from './sample.ts';
import { sensorRequest } from './thresholds.ts';

export const GET_READING = 0x2d;
export const THRESHOLDS_LAST = 60_000;

/** A sensor that is switched off this many polls running is then asked only every so many. */
const DORMANT_AFTER = 10;
const DORMANT_POLLS = 5;
const LONGEST_DORMANCY = 60_000;

/** `off` is a sensor that the BMC has disabled or does not have; `unanswered` may be the network's doing. */
export type Silence = 'off' | 'unavailable' | 'unanswered';

export class Memory {
  readonly sensor: Sensor;
  request: IpmiRequest;
  /** Undefined if never tried, and null if the last try gave nothing. */
  sample: Sample | null | undefined;
  silence: Silence | undefined;
  /** The reply that the sample was made from, as a number; -1 if it must be made again. */
  reply = -1;
  limits = NO_LIMITS;
  limitsAt = -Infinity;
  /** The thresholds or states that the BMC flagged in its last reply, and in any. */
  flagged = -1;
  everFlagged = 0;
  proven = false;
  /** How many polls running it has been switched off, and when it was last asked. */
  offPolls = 0;
  askedAt = 0;
  ownerTried = false;

  constructor(sensor: Sensor) {
    this.sensor = sensor;
    this.request = sensorRequest(sensor, GET_READING);
  }
}

/** Half of a server's sensors may be for parts that it does not have. Counts the poll. */
export function isDormant(memory: Memory, now: number): boolean {
  if (memory.silence !== 'off') return false;
  if (++memory.offPolls < DORMANT_AFTER || memory.offPolls % DORMANT_POLLS === 0) return false;
  return now - memory.askedAt < LONGEST_DORMANCY;
}

/** Most replies repeat the last, and then there is nothing to work out. */
export function isAsBefore(memory: Memory, reply: IpmiResponse, now: number): boolean {
  const stale = memory.limitsAt > -Infinity && now - memory.limitsAt >= THRESHOLDS_LAST;
  return !stale && digestOf(reply) === memory.reply;
}

/** A reply as a number that no other has, and never -1. */
export function digestOf({ code, data }: IpmiResponse): number {
  if (code !== CODE.ok || data.length < 3) return data.length === 0 ? -2 - code : Number.NaN;
  const low = (data[0] as number) | ((data[1] as number) << 8) | ((data[2] as number) << 16);
  return (data[3] ?? 0) * 0x1000000 + low;
}
