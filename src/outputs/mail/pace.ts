/** Changes that belong together arrive within moments of each other. */
const GATHER = 1000;
/** So many messages go at once before there is talk of a storm. */
const BURST = 5;
/** A storm that goes on stretches the time between digests up to this many times. */
const MOST_STRETCH = 16;
const MOST_REMEMBERED = 1000;

/** Decides when the next message may go. Times are monotonic, in ms. */
export class MailPace {
  readonly #digest: number;
  #waitingSince: number | undefined;
  #lastSent = -Infinity;
  /** Messages since it was last quiet. */
  #inARow = 0;
  /** The critical alarms that those messages named. */
  readonly #named = new Set<string>();

  constructor(digest: number) {
    this.#digest = digest;
  }

  /** How long news must still wait. `critical` are the keys of its active critical alarms. */
  delay(now: number, critical: readonly string[]): number {
    if (this.#waitingSince === undefined) {
      this.#waitingSince = now;
      if (now - this.#lastSent > 2 * this.#stretched()) {
        this.#inARow = 0;
        this.#named.clear();
      }
    }
    const gathered = this.#waitingSince + Math.min(GATHER, this.#digest);
    if (this.#inARow < BURST) return gathered - now;
    // One that flaps has been named already, and so hurries nothing.
    const isUrgent = critical.some((key) => !this.#named.has(key));
    return Math.max(gathered, this.#lastSent + (isUrgent ? this.#digest : this.#stretched())) - now;
  }

  sent(now: number, critical: readonly string[]): void {
    this.#waitingSince = undefined;
    this.#lastSent = now;
    this.#inARow++;
    if (this.#named.size > MOST_REMEMBERED) this.#named.clear();
    for (const key of critical) this.#named.add(key);
  }

  #stretched(): number {
    return this.#digest * Math.min(MOST_STRETCH, 2 ** Math.max(0, this.#inARow - BURST));
  }
}
