import { type Clock, EARLIEST_PLAUSIBLE_TIME } from '../model/clock.ts';
import type { StoredMap, Transaction } from '../model/storage.ts';

interface Moment {
  steady: number;
  wall: number;
}

export interface SteadyMark extends Moment {
  /** While the wall clock is not set: the last moment at which it was. */
  lastSet?: Moment;
}

const MARK_EVERY = 5000;
const STEP = 2000;
// A clock that wakes up in 2099 must not age the whole backlog away.
const LONGEST_STOP = 7 * 86_400_000;

const isSet = (wall: number): boolean => wall >= EARLIEST_PLAUSIBLE_TIME;

/**
 * Time that continues across restarts and ignores steps of the wall clock, but for one. A box
 * without a battery boots in 1970, or at the time that it last saved, and learns only later how
 * long it was off. So the first step forward after a start counts as time spent stopped.
 */
export class SteadyClock {
  readonly #clock: Clock;
  readonly #marks: StoredMap<SteadyMark>;
  readonly #onLeap: () => void;
  #offset: number;
  /** The moment from which the stop is measured, until a step has corrected the measure. */
  #stoppedAt: Moment | undefined;
  /** What a stop may still add. */
  #allowance = LONGEST_STOP;
  /** The wall clock less the monotonic one, at the last look. */
  #wallOffset: number;

  constructor(clock: Clock, marks: StoredMap<SteadyMark>, onLeap: () => void) {
    this.#clock = clock;
    this.#marks = marks;
    this.#onLeap = onLeap;
    const mark = marks.get('mark') ?? { steady: 0, wall: 0 };
    this.#offset = mark.steady - clock.monotonic();
    this.#wallOffset = clock.now() - clock.monotonic();
    this.#stoppedAt = isSet(mark.wall) ? { steady: mark.steady, wall: mark.wall } : mark.lastSet;
    this.#countStop();
  }

  now(): number {
    return Math.round(this.#offset + this.#clock.monotonic());
  }

  /** The wall clock has stepped since the mark, so a restart would count the step as time. */
  get stepped(): boolean {
    this.#noticeStep();
    const mark = this.#marks.get('mark');
    return !!mark && Math.abs(this.#clock.now() - mark.wall - (this.now() - mark.steady)) > STEP;
  }

  /** Rides along with a commit that happens anyway. */
  refresh(tx: Transaction): void {
    const mark = this.#marks.get('mark');
    if (!mark || this.now() - mark.steady >= MARK_EVERY || this.stepped) this.mark(tx);
  }

  mark(tx: Transaction): void {
    this.#noticeStep();
    const wall = this.#clock.now();
    const lastSet = isSet(wall) ? undefined : this.#stoppedAt;
    this.#marks.set(tx, 'mark', { steady: this.now(), wall, lastSet });
  }

  #noticeStep(): void {
    if (!this.#stoppedAt) return;
    const wall = this.#clock.now();
    const step = wall - this.#clock.monotonic() - this.#wallOffset;
    this.#wallOffset += step;
    if (step <= STEP || !isSet(wall)) return;
    // A set clock that leaps further than any stop counts for was wrong, or is wrong now.
    if (!isSet(wall - step) || step <= LONGEST_STOP) this.#countStop();
    this.#stoppedAt = undefined;
    this.#onLeap();
  }

  #countStop(): void {
    if (!this.#stoppedAt) return;
    const { steady, wall } = this.#stoppedAt;
    const missing = steady + this.#clock.now() - wall - this.now();
    const counted = Math.min(Math.max(0, missing), this.#allowance);
    this.#offset += counted;
    this.#allowance -= counted;
  }
}
