// A receiver's socket buffer holds a burst of this length with room to spare.
const BURST_MS = 20;

/** A token bucket, for traffic that no confirmation paces. Times are monotonic ms. */
export class Pacer {
  readonly #perMs: number;
  readonly #burst: number;
  #tokens: number;
  #filledAt: number | undefined;

  constructor(perSecond: number) {
    this.#perMs = perSecond / 1000;
    this.#burst = Math.max(1, Math.min(64, Math.floor(this.#perMs * BURST_MS)));
    this.#tokens = this.#burst;
  }

  /** How many of `wanted` may go now. They count as sent. */
  take(now: number, wanted: number): number {
    const earned = (now - (this.#filledAt ?? now)) * this.#perMs;
    this.#tokens = Math.min(this.#burst, this.#tokens + earned);
    this.#filledAt = now;
    const granted = Math.min(wanted, Math.floor(this.#tokens + 1e-9));
    this.#tokens -= granted;
    return granted;
  }

  /** When to ask again. */
  get nextAt(): number {
    const missing = Math.max(1, this.#burst / 2) - this.#tokens;
    return (this.#filledAt ?? 0) + Math.max(0, missing) / this.#perMs;
  }
}
