/** About what a single trap takes. */
export const TRAP_BYTES = 550;

/** Two traps, or one bundle. */
const LEAST = 2 * TRAP_BYTES;
const CAUTIOUS = 8 * TRAP_BYTES;
/** In ms: how long a datagram may wait in the link's queue. */
const TARGET = 300;
/** A link that answers faster than this is not thin: it would take longer to carry one trap. */
const NEAR = 40;
const SAMPLES = 4;

/**
 * How many bytes may be on their way. It follows the delay that they meet, as LEDBAT does (RFC
 * 6817), and not loss, which on these links is mostly noise. Times are monotonic ms.
 */
export class Allowance {
  /** Unlimited until the link has shown itself to be far or slow. */
  bytes = Infinity;
  #least = Infinity;
  #recent: number[] = [];
  #starting = true;
  #holdUntil = -Infinity;

  /** Whether the link is known to be fast, so that a backlog is gone in moments. */
  get ample(): boolean {
    return this.#least < NEAR && this.#starting;
  }

  /** After an outage the link may be another. */
  restart(): void {
    this.bytes = Math.min(this.bytes, CAUTIOUS);
    this.#recent = [];
  }

  /** `answered` bytes took `roundTrip`, out of `inFlight` before the answer. */
  sample(now: number, roundTrip: number, answered: number, inFlight: number): void {
    if (this.#least === Infinity && roundTrip >= NEAR) this.restart();
    this.#least = Math.min(this.#least, roundTrip);
    if (this.#recent.push(roundTrip) > SAMPLES) this.#recent.shift();
    const present = Math.min(...this.#recent);
    const queued = present - this.#least;
    if (queued <= TARGET) {
      // Growth runs a round trip ahead of what it causes, so the fast part ends early.
      const fast = this.#starting && roundTrip - this.#least < TARGET / 2;
      if (2 * inFlight >= this.bytes)
        this.bytes += fast ? answered / 2 : (answered * TRAP_BYTES) / this.bytes;
    } else if (now >= this.#holdUntil && this.#recent.length === SAMPLES) {
      // With next to nothing on its way, the delay is the route's and not a queue's.
      if (this.bytes === LEAST && inFlight <= 3 * TRAP_BYTES) this.#least = present - TARGET / 2;
      const share = (this.#least + TARGET * 0.75) / present;
      this.bytes = Math.max(LEAST, Math.min(this.bytes, inFlight) * share);
      this.#starting = false;
      this.#holdUntil = now + 2 * present;
    }
  }
}
