import { HttpError } from '../../http/http-error.ts';
import { type Clock, sleep } from '../../model/clock.ts';
import type { EmittedHistory } from '../history.ts';

const MOST_AT_ONCE = 64;
/** After a list took t to make, the next waits for this many t. */
const REST_FACTOR = 4;
const LONGEST_REST = 500;
/** With no notification for this long, there is nothing to protect. */
const QUIET_AFTER = 100;

/** While traps arrive, it keeps those who ask for list after list to a fifth of the manager's time. */
export class ReaderPace {
  readonly #clock: Clock;
  #busyUntil = -Infinity;
  #restUntil = -Infinity;
  #running = 0;

  constructor(history: Pick<EmittedHistory, 'committed'>, clock: Clock) {
    this.#clock = clock;
    history.committed.add(() => {
      this.#busyUntil = clock.monotonic() + QUIET_AFTER;
    });
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    if (this.#running >= MOST_AT_ONCE) {
      const message = `${MOST_AT_ONCE} lists are being made already; try again in a moment`;
      throw new HttpError(503, 'limit', message, { 'retry-after': '2' });
    }
    const clock = this.#clock;
    const asked = clock.monotonic();
    this.#running++;
    if (asked < this.#busyUntil && asked < this.#restUntil)
      await sleep(clock, this.#restUntil - asked);
    const start = clock.monotonic();
    try {
      return await work();
    } finally {
      const end = clock.monotonic();
      const owed = Math.max(this.#restUntil, end) + (end - start) * REST_FACTOR;
      if (end < this.#busyUntil) this.#restUntil = Math.min(owed, end + LONGEST_REST);
      this.#running--;
    }
  }
}
