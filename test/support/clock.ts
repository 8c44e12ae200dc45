import type { Clock, Timer } from '../../src/model/clock.ts';

/** A clock that moves only when told. */
export class ManualClock implements Clock {
  #wall: number;
  #elapsed = 0;
  readonly #timers = new Set<{ at: number; callback: () => void }>();

  constructor(wall = Date.UTC(2026, 2, 14, 9)) {
    this.#wall = wall;
  }

  now = (): number => this.#wall + this.#elapsed;
  monotonic = (): number => this.#elapsed;

  after(ms: number, callback: () => void): Timer {
    const timer = { at: this.#elapsed + Math.max(0, ms), callback };
    this.#timers.add(timer);
    return { cancel: () => void this.#timers.delete(timer) };
  }

  /** Steps the wall clock alone. */
  setWall(wall: number): void {
    this.#wall = wall - this.#elapsed;
  }

  /** Fires each timer that falls due, and lets the commits that it starts finish. */
  async advance(ms: number): Promise<void> {
    const end = this.#elapsed + ms;
    for (;;) {
      for (let turn = 0; turn < 3; turn++) await new Promise(setImmediate);
      let next: { at: number; callback: () => void } | undefined;
      for (const timer of this.#timers)
        if (timer.at <= end && !(next && next.at <= timer.at)) next = timer;
      if (!next) break;
      this.#timers.delete(next);
      this.#elapsed = next.at;
      next.callback();
    }
    this.#elapsed = end;
  }
}
