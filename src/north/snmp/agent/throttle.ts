import type { Clock } from '../../../model/clock.ts';
import type { Logger } from '../../../model/logger.ts';

/** Lets something happen at most once in a period. */
export class Throttle {
  readonly #clock: Clock;
  readonly #period: number;
  #next = -Infinity;

  constructor(clock: Clock, period: number) {
    this.#clock = clock;
    this.#period = period;
  }

  allows(): boolean {
    const now = this.#clock.monotonic();
    if (now < this.#next) return false;
    this.#next = now + this.#period;
    return true;
  }
}

const LOG_PERIOD = 10 * 60_000;

/** Warns of what strangers can cause at will: one line for each kind in ten minutes. */
export class SparingLog {
  readonly #kinds = new Map<string, { throttle: Throttle; held: number }>();
  readonly #clock: Clock;
  readonly #log: Logger;

  constructor(clock: Clock, log: Logger) {
    this.#clock = clock;
    this.#log = log;
  }

  /** `kind` is one of a fixed few. */
  warn(kind: string, message: string): void {
    const state = this.#kinds.get(kind) ?? {
      throttle: new Throttle(this.#clock, LOG_PERIOD),
      held: 0,
    };
    this.#kinds.set(kind, state);
    if (!state.throttle.allows()) {
      state.held++;
      return;
    }
    this.#log.warn(state.held > 0 ? `${message} (and ${state.held} like it before)` : message);
    state.held = 0;
  }
}
