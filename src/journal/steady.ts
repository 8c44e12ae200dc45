import { type Clock, EARLIEST_PLAUSIBLE_TIME } from '../model/clock.ts';
import type { StoredMap, Transaction } from '../model/storage.ts';

export interface SteadyMark {
  steady: number;
  wall: number;
}

const MARK_EVERY = 5000;
const STEP = 2000;
// A clock that wakes up in 2099 must not age the whole backlog away.
const LONGEST_STOP = 7 * 86_400_000;

/** Time that continues across restarts and ignores steps of the wall clock. */
export class SteadyClock {
  readonly #clock: Clock;
  readonly #marks: StoredMap<SteadyMark>;
  readonly #offset: number;

  constructor(clock: Clock, marks: StoredMap<SteadyMark>) {
    this.#clock = clock;
    this.#marks = marks;
    const { steady, wall } = marks.get('mark') ?? { steady: 0, wall: 0 };
    const stopped = wall < EARLIEST_PLAUSIBLE_TIME ? 0 : clock.now() - wall;
    this.#offset = steady + Math.min(Math.max(0, stopped), LONGEST_STOP) - clock.monotonic();
  }

  now(): number {
    return Math.round(this.#offset + this.#clock.monotonic());
  }

  /** The wall clock has stepped since the mark, so a restart would count the step as time. */
  get stepped(): boolean {
    const mark = this.#marks.get('mark');
    return !!mark && Math.abs(this.#clock.now() - mark.wall - (this.now() - mark.steady)) > STEP;
  }

  /** Rides along with a commit that happens anyway. */
  refresh(tx: Transaction): void {
    const mark = this.#marks.get('mark');
    if (!mark || this.now() - mark.steady >= MARK_EVERY || this.stepped) this.mark(tx);
  }

  mark(tx: Transaction): void {
    this.#marks.set(tx, 'mark', { steady: this.now(), wall: this.#clock.now() });
  }
}
