import { createHash } from 'node:crypto';

/** Seeded chance. Each name has its own sequence, so one lane's timing never changes another's rolls. */
export class Dice {
  #state: number;

  constructor(seed: number, name: string) {
    this.#state = createHash('sha256').update(`${seed}/${name}`).digest().readUInt32BE() || 1;
  }

  /** From 0 up to but not including 1, by Marsaglia's 32-bit xorshift. */
  next(): number {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return (this.#state >>> 0) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return probability > 0 && this.next() < probability;
  }

  /** A whole number, both ends included. */
  between(low: number, high: number): number {
    return low + Math.floor(this.next() * (high - low + 1));
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.between(0, choices.length - 1)] as T;
  }

  /** Every choice once in a shuffled order, and then again, so that a short run meets them all. */
  *deal<T>(choices: readonly T[]): Generator<T, never> {
    for (;;) {
      const deck = [...choices];
      while (deck.length > 0) yield* deck.splice(this.between(0, deck.length - 1), 1);
    }
  }
}
