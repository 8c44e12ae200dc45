const WIDTH = 32;

/** Accepts each session sequence number once (IPMI 2.0, 6.12.13). Numbers may skip and wrap. */
export class ReplayWindow {
  #highest: number | undefined;
  /** Bit n: `highest - n` was seen. */
  #seen = 0;

  accept(sequence: number): boolean {
    // Firmware that numbers nothing sends 0 throughout, which no numbered session uses.
    if (sequence === 0 && this.#highest === undefined) return true;
    const ahead = this.#highest === undefined ? WIDTH : (sequence - this.#highest) | 0;
    if (ahead > 0) {
      this.#seen = ahead >= WIDTH ? 1 : (this.#seen << ahead) | 1;
      this.#highest = sequence;
      return true;
    }
    if (-ahead >= WIDTH || this.#seen & (1 << -ahead)) return false;
    this.#seen |= 1 << -ahead;
    return true;
  }
}

/** The session sequence number after `sequence`; 0 is kept for packets outside a session. */
export const nextSequence = (sequence: number): number => (sequence + 1) >>> 0 || 1;
