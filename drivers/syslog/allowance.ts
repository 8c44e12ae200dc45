import type { Clock } from '../../src/model/clock.ts';

export const MINUTE = 60_000;

/** Allows `burst` at once, and `rate` a minute in the long run. */
export class Allowance {
  readonly #clock: Clock;
  readonly #burst: number;
  readonly #rate: number;
  #left: number;
  #countedAt: number;

  constructor(clock: Clock, burst: number, rate: number) {
    this.#clock = clock;
    this.#burst = burst;
    this.#rate = rate;
    this.#left = burst;
    this.#countedAt = clock.monotonic();
  }

  take(): boolean {
    const now = this.#clock.monotonic();
    this.#left = Math.min(
      this.#burst,
      this.#left + ((now - this.#countedAt) * this.#rate) / MINUTE,
    );
    this.#countedAt = now;
    if (this.#left < 1) return false;
    this.#left--;
    return true;
  }
}

/** A host with more events than this in a minute is a cause of the flood, and no victim. */
const QUIET = 5;
const MOST_HOSTS = 1024;

/** An allowance with a second one in reserve, so that one wild host does not silence the others. */
export class SharedAllowance {
  readonly #clock: Clock;
  readonly #common: Allowance;
  readonly #reserve: Allowance;
  readonly #counts = new Map<string, number>();
  #countedFrom: number;

  constructor(clock: Clock, burst: number, rate: number) {
    this.#clock = clock;
    this.#common = new Allowance(clock, burst, rate);
    this.#reserve = new Allowance(clock, burst, rate);
    this.#countedFrom = clock.monotonic();
  }

  take(host: string): boolean {
    const counts = this.#counts;
    if (this.#clock.monotonic() - this.#countedFrom >= MINUTE) {
      this.#countedFrom = this.#clock.monotonic();
      // A wild host stays so until it has been silent for a minute.
      for (const [each, count] of counts) {
        if (count > QUIET) counts.set(each, QUIET);
        else counts.delete(each);
      }
    }
    const count = (counts.get(host) ?? (counts.size < MOST_HOSTS ? 0 : Infinity)) + 1;
    if (count < Infinity) counts.set(host, count);
    return this.#common.take() || (count <= QUIET && this.#reserve.take());
  }
}
