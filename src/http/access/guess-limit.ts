import type { Clock } from '../../model/clock.ts';

const MOST_KEYS = 10_000;

/** Allows each key a burst of wrong guesses, and after that one in each interval. */
export class GuessLimit {
  /** When each key will have its whole burst again, in the order of their latest guesses. */
  readonly #restedAt = new Map<string, number>();
  readonly #clock: Clock;
  readonly #burst: number;
  readonly #interval: number;

  constructor(clock: Clock, burst: number, interval: number) {
    this.#clock = clock;
    this.#burst = burst;
    this.#interval = interval;
  }

  /** Milliseconds until the key may guess again. */
  wait(key: string): number {
    const owed = (this.#restedAt.get(key) ?? -Infinity) - this.#clock.monotonic();
    return Math.max(0, owed - (this.#burst - 1) * this.#interval);
  }

  count(key: string): void {
    const from = Math.max(this.#restedAt.get(key) ?? -Infinity, this.#clock.monotonic());
    this.#restedAt.delete(key);
    this.#restedAt.set(key, from + this.#interval);
    if (this.#restedAt.size > MOST_KEYS)
      this.#restedAt.delete(this.#restedAt.keys().next().value as string);
  }

  /** Takes back a guess that was counted before it proved right. */
  refund(key: string): void {
    const restedAt = this.#restedAt.get(key);
    if (restedAt !== undefined) this.#restedAt.set(key, restedAt - this.#interval);
  }
}

/** One subscriber has a whole IPv6 /64, so that counts as one address. */
export function networkOf(address: string): string {
  if (!address.includes(':')) return address;
  const [head = [], tail = []] = address.split('::').map((part) => part.split(':').filter(Boolean));
  const zeros = Array<string>(Math.max(0, 8 - head.length - tail.length)).fill('0');
  return `${[...head, ...zeros, ...tail].slice(0, 4).join(':')}::/64`;
}
