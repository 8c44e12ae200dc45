/** The pauses between tries of something that keeps failing, in ms. */
export class BackOff {
  readonly #first: number;
  readonly #longest: number;
  readonly #growth: number;
  #failures = 0;

  constructor(first: number, longest: number, growth = 2) {
    this.#first = first;
    this.#longest = longest;
    this.#growth = growth;
  }

  /** Since the last `reset`. */
  get failures(): number {
    return this.#failures;
  }

  /** Counts a failure, and gives the pause after it. `longest` is for a limit that can change. */
  next(longest: number = this.#longest): number {
    return Math.min(longest, this.#first * this.#growth ** this.#failures++);
  }

  reset(): void {
    this.#failures = 0;
  }
}
