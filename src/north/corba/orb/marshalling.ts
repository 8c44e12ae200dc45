import { isDeepStrictEqual } from 'node:util';
import { CdrWriter, type Charset } from './cdr.ts';
import type { Type } from './types.ts';

/** All that the bytes of a value depend on. */
export interface Placement {
  littleEndian: boolean;
  charset: Charset;
  /** How far past an 8-byte boundary it starts. */
  offset: number;
}

/** A large value that writes itself, and can do so ahead of the request for it. */
export class Marshalling {
  /** Where it was last written. */
  placement: Placement | undefined;
  readonly #write: (out: CdrWriter) => void;
  #bytes: Buffer | undefined;

  constructor(write: (out: CdrWriter) => void) {
    this.#write = write;
  }

  /** Marshals it now, in the hope that it will be wanted at such a place. */
  prepare(placement: Placement): void {
    const out = new CdrWriter(placement.littleEndian);
    out.charset = placement.charset;
    out.raw(new Uint8Array(placement.offset));
    this.#write(out);
    this.placement = placement;
    this.#bytes = out.bytes().subarray(placement.offset);
  }

  write(out: CdrWriter): void {
    const here = { littleEndian: out.littleEndian, charset: out.charset, offset: out.length % 8 };
    if (!isDeepStrictEqual(here, this.placement)) this.#bytes = undefined;
    this.placement = here;
    if (this.#bytes) out.raw(this.#bytes);
    else this.#write(out);
  }
}

/** The same type, which a Marshalling can also stand for when it is written. */
export function orMarshalling<T>(type: Type<T>): Type<T | Marshalling> {
  return {
    ...type,
    write: (out: CdrWriter, value: T | Marshalling): void =>
      value instanceof Marshalling ? value.write(out) : type.write(out, value),
  };
}
