const FIRST_PATIENCE = 64;
const LONGEST_PATIENCE = 65_536;

/**
 * How many requests to have in flight. Each one lost in company halves the window, so a BMC that
 * drops a whole burst is at once asked one thing at a time. A clean run doubles it again, and each
 * fall to one makes the run that this takes eight times as long.
 */
export class Window {
  size: number;
  readonly #largest: number;
  #clean = 0;
  #patience = FIRST_PATIENCE;

  constructor(largest: number) {
    this.size = largest;
    this.#largest = largest;
  }

  answered(): void {
    if (++this.#clean < this.#patience) return;
    this.#clean = 0;
    if (this.size === this.#largest) this.#patience = FIRST_PATIENCE;
    this.size = Math.min(this.size * 2, this.#largest);
  }

  dropped(): void {
    this.#clean = 0;
    if (this.size === 1) return;
    this.size >>= 1;
    if (this.size === 1) this.#patience = Math.min(this.#patience * 8, LONGEST_PATIENCE);
  }
}
