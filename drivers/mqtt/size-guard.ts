const PUBLISH = 3;
/** A topic of the greatest length, with its length and a packet identifier. */
const LONGEST_HEAD = 2 + 65_535 + 2;

/** What stands in for the payload of a message that was too large. No equipment can guess it. */
export const OVERSIZED = Buffer.from(`oversized ${crypto.randomUUID()}`);

function encodeLength(length: number): number[] {
  return length < 128 ? [length] : [(length % 128) | 128, ...encodeLength(length >>> 7)];
}

/**
 * Sits between the socket and the MQTT parser, which would hold a packet of 256 MB. It passes an
 * oversized PUBLISH on without its payload, so that it is counted and acknowledged like any other.
 */
export class SizeGuard {
  readonly #limit: number;
  readonly #version: 4 | 5;
  /** The start of a packet whose fate is not yet known. */
  #held: Buffer = Buffer.alloc(0);
  #toPass = 0;
  #toSkip = 0;

  constructor(largestPayload: number, version: 4 | 5) {
    this.#limit = largestPayload + LONGEST_HEAD;
    this.#version = version;
  }

  /** Gives what the parser should see. It throws if the stream cannot be MQTT. */
  push(chunk: Buffer): Buffer[] {
    const bytes = this.#held.length > 0 ? Buffer.concat([this.#held, chunk]) : chunk;
    const passed: Buffer[] = [];
    let from = 0;
    let at = 0;
    while (at < bytes.length) {
      if (this.#toSkip > 0) {
        const skipped = Math.min(this.#toSkip, bytes.length - at);
        this.#toSkip -= skipped;
        at += skipped;
        from = at;
      } else if (this.#toPass > 0) {
        const taken = Math.min(this.#toPass, bytes.length - at);
        this.#toPass -= taken;
        at += taken;
      } else {
        const header = readFixedHeader(bytes, at);
        if (!header) break;
        if (header.length <= this.#limit) {
          this.#toPass = header.size + header.length;
          continue;
        }
        const standIn = this.#standIn(bytes[at] as number, bytes.subarray(at + header.size));
        if (!standIn) break;
        passed.push(bytes.subarray(from, at), standIn);
        this.#toSkip = header.size + header.length;
      }
    }
    passed.push(bytes.subarray(from, at));
    this.#held = bytes.subarray(at);
    return passed.filter(({ length }) => length > 0);
  }

  #standIn(first: number, body: Buffer): Buffer | undefined {
    if (first >> 4 !== PUBLISH) throw new Error('it sent something that is not MQTT');
    if (body.length < 2) return undefined;
    const head = 2 + body.readUInt16BE(0) + (first & 6 ? 2 : 0);
    if (body.length < head) return undefined;
    const noProperties = Buffer.alloc(this.#version === 5 ? 1 : 0);
    const rest = Buffer.concat([body.subarray(0, head), noProperties, OVERSIZED]);
    return Buffer.concat([Buffer.from([first, ...encodeLength(rest.length)]), rest]);
  }
}

function readFixedHeader(bytes: Buffer, at: number): { size: number; length: number } | undefined {
  let length = 0;
  for (let digit = 0; digit < 4; digit++) {
    const byte = bytes[at + 1 + digit];
    if (byte === undefined) return undefined;
    length += (byte & 127) * 128 ** digit;
    if (byte < 128) return { size: digit + 2, length };
  }
  throw new Error('it sent something that is not MQTT');
}
