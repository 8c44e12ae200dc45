import type { Clock } from '../../../src/model/clock.ts';
import type { Bmc } from '../bmc.ts';
import { readSelTime } from './commands.ts';
import { isRelative, timestampOf } from './record.ts';

/** A BMC's clock counts whole seconds, so a smaller difference is no offset. */
const NOISE = 2000;

/** A BMC's clock set against ours. BMCs run on local time, drift, or were never set. */
export class BmcClock {
  readonly #seconds: number | undefined;
  readonly #measuredAt: number;

  constructor(seconds: number | undefined, measuredAt: number) {
    this.#seconds = seconds;
    this.#measuredAt = measuredAt;
  }

  static async measure(bmc: Bmc, clock: Clock): Promise<BmcClock> {
    return new BmcClock(await readSelTime(bmc), clock.now());
  }

  /** How far it is ahead, in ms; undefined if it is not set. */
  get offset(): number | undefined {
    if (this.#seconds === undefined || isRelative(this.#seconds)) return undefined;
    const offset = this.#seconds * 1000 - this.#measuredAt;
    return Math.abs(offset) < NOISE ? 0 : offset;
  }

  /** When a record was written, by our clock; undefined if that cannot be told. */
  timeOf(record: Buffer): number | undefined {
    const seconds = timestampOf(record);
    if (seconds === undefined) return undefined;
    if (!isRelative(seconds)) return seconds * 1000 - (this.offset ?? 0);
    // It counts from a start of the BMC, which is known only while the BMC still counts so.
    const now = this.#seconds;
    if (now === undefined || !isRelative(now) || seconds > now + NOISE / 1000) return undefined;
    return this.#measuredAt - Math.max(0, now - seconds) * 1000;
  }
}
