const SHORTEST = 0.25;
const LONGEST = 10;

/**
 * Cuts long work into slices, between which traps are taken in and confirmed. A slice is half as
 * long as the pause before it, so a storm of traps keeps two thirds of the time and starves nobody.
 */
export class Slices {
  readonly #start = performance.now();
  #end = this.#start + SHORTEST;

  /** Milliseconds since the work began. */
  get elapsed(): number {
    return performance.now() - this.#start;
  }

  get isUp(): boolean {
    return performance.now() >= this.#end;
  }

  async next(): Promise<void> {
    const paused = performance.now();
    await new Promise(setImmediate);
    const now = performance.now();
    this.#end = now + Math.min(LONGEST, Math.max(SHORTEST, (now - paused) / 2));
  }
}
