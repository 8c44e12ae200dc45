import type { Clock, Timer } from '../model/clock.ts';

/** Runs `work` at once when asked, but then not again within `interval`. */
export class Debouncer {
  #timer: Timer | undefined;
  #wanted = false;
  readonly #run: () => void;

  constructor(clock: Clock, interval: number, work: () => void) {
    this.#run = (): void => {
      this.#timer = this.#wanted ? clock.after(interval, this.#run) : undefined;
      if (!this.#wanted) return;
      this.#wanted = false;
      // After the commit's other listeners: traps go first.
      setImmediate(work);
    };
  }

  ask(): void {
    this.#wanted = true;
    if (!this.#timer) this.#run();
  }

  cancel(): void {
    this.#timer?.cancel();
  }
}
