// However fast the link, a manager needs a moment to flush its disk or start a hook.
const LEAST_TIMEOUT = 100;
const LONGEST_TIMEOUT = 30_000;
// Gentler than TCP's doubling: these links lose packets to noise more than to congestion.
const BACK_OFF = 1.6;
const JITTER = 0.2;
const AMBIGUOUS_RUN = 16;
// Steps of back-off that needless copies add, so that they cannot fill a link slower than the timeout.
const MOST_CAUTION = 10;
const RECENT_SAMPLES = 8;
// Above this share of resends a timeout most likely means a loss, and caution only costs time.
const LOSSY_SHARE = 0.1;
const LOSSY_HASTE = 4;

/** The time to wait for an answer, from measured round trips (RFC 6298). All in ms. */
export class RoundTrip {
  readonly #initial: number;
  readonly #recent: number[] = [];
  #smoothed: number | undefined;
  #variation = 0;
  #resentShare = 0;
  #ambiguous = 0;
  #leastAmbiguous = Infinity;
  #ambiguousSince = 0;
  /** Answers that told nothing new, since the last sample: copies that were sent too soon. */
  #repeated = 0;

  constructor(initialTimeout: number) {
    this.#initial = initialTimeout;
  }

  get smoothed(): number | undefined {
    return this.#smoothed;
  }

  get lossy(): boolean {
    return this.#resentShare > LOSSY_SHARE;
  }

  /** Something was answered, with or without being sent again. */
  count(resent: boolean): void {
    this.#resentShare += (Number(resent) - this.#resentShare) / 16;
  }

  /** Something was answered a second time. */
  countRepeat(): void {
    this.#repeated++;
  }

  /** The answer to something that was sent once. */
  sample(ms: number): void {
    const smoothed = this.#smoothed;
    this.#variation =
      smoothed === undefined ? ms / 2 : 0.75 * this.#variation + 0.25 * Math.abs(smoothed - ms);
    this.#smoothed = smoothed === undefined ? ms : 0.875 * smoothed + 0.125 * ms;
    if (this.#recent.push(ms) > RECENT_SAMPLES) this.#recent.shift();
    this.#ambiguous = 0;
    this.#repeated = 0;
    this.#leastAmbiguous = Infinity;
  }

  /**
   * The answer to something that was resent, timed from its first copy. Karn's rule discards it
   * and keeps the backed-off timeout, which grows without end under heavy loss. Here only a long
   * run of them counts, by its least: the sign of a link that has become slower than the timeout.
   */
  sampleAmbiguous(firstSentAt: number, now: number): void {
    // All that sat out one outage is a single piece of evidence. What left since counts one by one,
    // or the copies would lengthen a narrow link's queue faster than the timeout follows it.
    if (this.#ambiguous === 0) this.#ambiguousSince = now;
    else if (firstSentAt < this.#ambiguousSince) return;
    this.#leastAmbiguous = Math.min(this.#leastAmbiguous, now - firstSentAt);
    if (++this.#ambiguous < AMBIGUOUS_RUN) return;
    // Two outages in a row look the same, but that their copies are lost and so never answered.
    const slow = this.#repeated >= AMBIGUOUS_RUN / 2;
    const step = Math.min(this.#leastAmbiguous, slow ? Infinity : this.#base() / 2);
    this.#smoothed = undefined;
    this.#recent.length = 0;
    this.sample(step);
  }

  /** After `misses` timeouts in a row. `chance`, from 0 to 1, gives the jitter. */
  timeout(misses: number, chance: number): number {
    const caution = Math.min(MOST_CAUTION, Math.max(0, (this.#repeated - AMBIGUOUS_RUN / 2) / 4));
    const backedOff = this.#base() * BACK_OFF ** (misses + caution);
    return Math.min(backedOff, Math.max(this.#initial, LONGEST_TIMEOUT)) * (1 + JITTER * chance);
  }

  #base(): number {
    const initial = this.#initial;
    const smoothed = this.#smoothed;
    if (smoothed === undefined) return initial;
    const least = Math.max(Math.min(initial, LEAST_TIMEOUT), initial / 5);
    const usual = smoothed + Math.max(4 * this.#variation, smoothed / 4);
    if (!this.lossy) return Math.max(least, usual);
    // Here most samples include the manager's wait to send a lost confirmation again.
    return Math.max(least / LOSSY_HASTE, Math.min(usual, 3 * Math.min(...this.#recent)));
  }
}
