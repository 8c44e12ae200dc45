import type { Clock } from '../../../src/model/clock.ts';

/** Runs work again and again, never two at once. */
export class Cadence {
  readonly #clock: Clock;
  #endPause: (() => void) | undefined;
  #woken = false;
  #stopped = false;
  #running: Promise<void> | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** `work` must not reject. It gives the time from its own start to the next. */
  start(work: () => Promise<number>): void {
    const loop = async (): Promise<void> => {
      while (!this.#stopped) {
        const began = this.#clock.monotonic();
        this.#woken = false;
        const period = await work();
        if (this.#woken || this.#stopped) continue;

        // Work that overruns still rests, so that a slow BMC has time for others.
        const left = period - (this.#clock.monotonic() - began);
        await this.#pause(Math.max(left, Math.min(period / 4, 1000)));
      }
    };
    this.#running = loop();
  }

  #pause(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = this.#clock.after(ms, resolve);
      this.#endPause = (): void => {
        timer.cancel();
        resolve();
      };
    });
  }

  /** Runs the work now, or again as soon as it ends. */
  wake(): void {
    this.#woken = true;
    this.#endPause?.();
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    this.#endPause?.();
    await this.#running;
  }
}

/** Lets one piece of work run at a time, in the order of asking. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();

  take<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#last.then(work);
    this.#last = result.catch(() => {});
    return result;
  }
}
