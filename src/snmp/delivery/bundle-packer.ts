import { encodeBundle, MOST_BUNDLED, type Packed } from './bundle.ts';

/** Room is left for the next bundle to compress a little worse, which saves doing it twice. */
const AIM = 0.95;
const MOST_GROWTH = 2;

export interface Bundle {
  /** It holds the first so many of what was offered. */
  count: number;
  payload: Buffer;
}

/** Fills datagrams, guessing from the last how many notifications the next will take. */
export class BundlePacker {
  /** How many to offer. */
  wanted = 64;
  readonly #room: number;

  constructor(room: number) {
    this.#room = room;
  }

  /** `items` come most urgent first. Undefined if not even the first fits. */
  pack(items: readonly Packed[]): Bundle | undefined {
    for (let count = items.length; count > 0; ) {
      const payload = encodeBundle(items.slice(0, count).sort((a, b) => a.position - b.position));
      const share = payload ? (AIM * this.#room) / payload.length : 0.5;
      const fitting = Math.floor(count * Math.min(share, MOST_GROWTH));
      if (payload && payload.length <= this.#room) {
        if (count < items.length || count >= this.wanted)
          this.wanted = Math.min(MOST_BUNDLED, Math.max(4, fitting));
        return { count, payload };
      }
      count = count === 1 ? 0 : Math.max(1, Math.min(count - 1, fitting));
    }
    return undefined;
  }
}
