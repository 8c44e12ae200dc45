// However fast the link, a manager needs a moment to flush its disk or start a hook.
const LEAST_TIMEOUT = 100;
const LONGEST_TIMEOUT = 30_000;
// Gentler than TCP's doubling: these links lose packets to noise more than to congestion.
const BACK_OFF = 1.6;
const JITTER = 0.2;
const AMBIGUOUS_RUN = 8;

/** The time to wait for an answer, from measured round trips (RFC 6298). All in ms. */
export class RoundTrip {
  readonly #initial: number;
  #smoothed: number | undefined;
  #variation = 0;
  #ambiguous = 0;
  #leastAmbiguous = Infinity;
  #ambiguousAt = -Infinity;

  constructor(initialTimeout: number) {
    this.#initial = initialTimeout;
  }

  get smoothed(): number | undefined {
    return this.#smoothed;
  }

  /** The answer to something that was sent once. */
  sample(ms: number): void {
    const smoothed = this.#smoothed;
    this.#variation =
      smoothed === undefined ? ms / 2 : 0.75 * this.#variation + 0.25 * Math.abs(smoothed - ms);
    this.#smoothed = smoothed === undefined ? ms : 0.875 * smoothed + 0.125 * ms;
    this.#ambiguous = 0;
    this.#leastAmbiguous = Infinity;
  }

  /**
   * The answer to something that was resent, timed from its first copy. Karn's rule discards it
   * and keeps the backed-off timeout, which grows without end under heavy loss. Here only a long
   * run of them counts, by its least: the sign of a link that has become slower than the timeout.
   */
  sampleAmbiguous(firstSentAt: number, now: number): void {
    // All that sat out one outage is a single piece of evidence.
    if (firstSentAt < this.#ambiguousAt) return;
    this.#ambiguousAt = now;
    this.#leastAmbiguous = Math.min(this.#leastAmbiguous, now - firstSentAt);
    if (++this.#ambiguous >= AMBIGUOUS_RUN) this.sample(this.#leastAmbiguous);
  }

  /** After `misses` timeouts in a row. `chance`, from 0 to 1, gives the jitter. */
  timeout(misses: number, chance: number): number {
    const initial = this.#initial;
    const smoothed = this.#smoothed;
    const least = Math.max(Math.min(initial, LEAST_TIMEOUT), initial / 5);
    const base =
      smoothed === undefined
        ? initial
        : Math.max(least, smoothed + Math.max(4 * this.#variation, smoothed / 4));
    const backedOff = Math.min(base * BACK_OFF ** misses, Math.max(initial, LONGEST_TIMEOUT));
    return backedOff * (1 + JITTER * chance);
  }
}
