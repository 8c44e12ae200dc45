import { CODE } from './bmc.ts';
import type { IpmiResponse } from './link/types.ts';

/** Asks for `length` bytes at `offset`. The response's data is those bytes alone. */
export type FetchChunk = (offset: number, length: number) => Promise<IpmiResponse>;

/** An IPMB message holds 32 bytes, so some controllers give little; the last is the floor. */
const SIZES = [32, 24, 16, 8] as const;

/** Reads a range in pieces, and learns the largest piece that a BMC gives. */
export class ChunkedReader {
  size: number = SIZES[0];

  /** Notes that `refused` bytes were too many. */
  shrinkBelow(refused: number): void {
    this.size = Math.min(this.size, SIZES.find((size) => size < refused) ?? this.size);
  }

  /** Exactly `length` bytes, or the completion code that stopped it. */
  async read(fetch: FetchChunk, offset: number, length: number): Promise<Buffer | number> {
    const pieces: Promise<Buffer | number>[] = [];
    for (let done = 0; done < length; done += this.size) {
      pieces.push(this.#piece(fetch, offset + done, Math.min(this.size, length - done)));
    }
    const read = await Promise.all(pieces);
    return read.find((piece) => typeof piece === 'number') ?? Buffer.concat(read as Buffer[]);
  }

  async #piece(fetch: FetchChunk, offset: number, length: number): Promise<Buffer | number> {
    const bytes = Buffer.alloc(length);
    let size = length;
    let refused: number | undefined;
    for (let done = 0; done < length; ) {
      const wanted = Math.min(size, length - done);
      const { code, data } = await fetch(offset + done, wanted);
      if (code === CODE.ok && data.length > 0) {
        // A reply may be cut short, or have bytes to spare.
        done += data.copy(bytes, done, 0, wanted);
        if (refused !== undefined) this.shrinkBelow(refused);
        continue;
      }
      const smaller = SIZES.find((each) => each < wanted);
      if (smaller === undefined || code === CODE.reservationLost) return code;
      [refused, size] = [wanted, smaller];
    }
    return bytes;
  }
}
