/** The part of X.690 that SNMP uses (RFC 3417 section 8): one-byte tags and definite lengths. */
import { LARGEST_ARC, MOST_ARCS, type Oid } from './oid.ts';

export const INTEGER = 0x02;
export const OCTET_STRING = 0x04;
export const OBJECT_IDENTIFIER = 0x06;
export const SEQUENCE = 0x30;

/** The most that UDP over IPv4 carries. */
export const LARGEST_MESSAGE = 65_507;

/** Bytes from the network that are not SNMP. It has no stack trace, which a flood would pay for. */
export class Malformed {
  readonly message: string;

  constructor(message: string) {
    this.message = message;
  }
}

/** Reads elements in order, throwing Malformed. What it returns shares memory with its input. */
export class BerReader {
  readonly bytes: Buffer;
  at = 0;
  /** The end of the element that was last entered. */
  end: number;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
    this.end = bytes.length;
  }

  peekTag(): number {
    if (this.at >= this.end) throw new Malformed('an element is missing');
    return this.bytes[this.at] as number;
  }

  /** Passes a tag and length, and returns where the contents end. */
  header(tag: number): number {
    const { bytes, end } = this;
    let at = this.at;
    if (at + 2 > end) throw new Malformed('an element is missing');
    if (bytes[at++] !== tag) throw new Malformed('an element has the wrong tag');
    let length = bytes[at++] as number;
    if (length >= 0x80) {
      const stop = at + (length & 0x7f);
      if (stop === at || stop > end) throw new Malformed('a length is indefinite or cut short');
      for (length = 0; at < stop; at++) length = length * 256 + (bytes[at] as number);
    }
    if (at + length > end) throw new Malformed('an element is longer than what holds it');
    this.at = at;
    return at + length;
  }

  /** Steps into a constructed element. Pass the result to `leave`. */
  enter(tag: number = SEQUENCE): number {
    const outer = this.end;
    this.end = this.header(tag);
    return outer;
  }

  leave(outer: number): void {
    if (this.at !== this.end) throw new Malformed('an element has bytes left over');
    this.end = outer;
  }

  /** Some agents send an Integer32 above 2^31 - 1, so five bytes are taken. */
  integer(): number {
    const end = this.header(INTEGER);
    if (end === this.at) throw new Malformed('an integer is empty');
    let value = ((this.bytes[this.at++] as number) << 24) >> 24;
    while (this.at < end) value = value * 256 + (this.bytes[this.at++] as number);
    if (value < -0x8000_0000 || value > 0xffff_ffff) throw new Malformed('an integer is too large');
    return value;
  }

  /** Some agents leave out the zero before a high first bit, so the sign is ignored. */
  unsigned(tag: number): number {
    const end = this.header(tag);
    if (end === this.at) throw new Malformed('an integer is empty');
    let value = 0;
    while (this.at < end) value = value * 256 + (this.bytes[this.at++] as number);
    if (value > 0xffff_ffff) throw new Malformed('an integer is too large');
    return value;
  }

  unsigned64(tag: number): bigint {
    const end = this.header(tag);
    if (end === this.at || end - this.at > 9) throw new Malformed('a Counter64 has a bad length');
    let value = 0n;
    while (this.at < end) value = (value << 8n) | BigInt(this.bytes[this.at++] as number);
    if (value >> 64n) throw new Malformed('a Counter64 is too large');
    return value;
  }

  octets(tag: number = OCTET_STRING): Buffer {
    const end = this.header(tag);
    const value = this.bytes.subarray(this.at, end);
    this.at = end;
    return value;
  }

  text(): string {
    const end = this.header(OCTET_STRING);
    const value = this.bytes.toString('utf8', this.at, end);
    this.at = end;
    return value;
  }

  empty(tag: number): null {
    if (this.header(tag) !== this.at) throw new Malformed('a NULL has contents');
    return null;
  }

  oid(): Oid {
    const end = this.header(OBJECT_IDENTIFIER);
    const { bytes } = this;
    let at = this.at;
    // Equipment sends an empty OID for zeroDotZero.
    if (at === end) return [0, 0];
    if ((bytes[end - 1] as number) >= 0x80) throw new Malformed('an OID is cut short');
    const oid: number[] = [];
    while (at < end) {
      let arc = bytes[at++] as number;
      if (arc >= 0x80) {
        arc &= 0x7f;
        let byte: number;
        do {
          byte = bytes[at++] as number;
          arc = arc * 128 + (byte & 0x7f);
        } while (byte >= 0x80);
        if (arc > LARGEST_ARC) throw new Malformed('an OID has a number above 2^32 - 1');
      }
      if (oid.length === MOST_ARCS) throw new Malformed('an OID has more than 128 numbers');
      if (oid.length > 0) oid.push(arc);
      else if (arc < 80) oid.push(arc < 40 ? 0 : 1, arc % 40);
      else oid.push(2, arc - 80);
    }
    this.at = end;
    return oid;
  }
}

/** The size of an element with `length` bytes of contents. */
export function elementSize(length: number): number {
  return length + (length < 0x80 ? 2 : length < 0x100 ? 3 : 4);
}

/** The length of the contents of an integer from -2^31 to 2^32 - 1. */
export function integerLength(value: number): number {
  const size = value < 0 ? -value - 1 : value;
  return size < 0x80 ? 1 : size < 0x8000 ? 2 : size < 0x80_0000 ? 3 : size < 0x8000_0000 ? 4 : 5;
}

export function unsigned64Length(value: bigint): number {
  return (value.toString(2).length >> 3) + 1;
}

function arcLength(arc: number): number {
  return arc < 0x80 ? 1 : arc < 0x4000 ? 2 : arc < 0x20_0000 ? 3 : arc < 0x1000_0000 ? 4 : 5;
}

export function oidLength(oid: Oid): number {
  let length = arcLength((oid[0] ?? 0) * 40 + (oid[1] ?? 0));
  for (let at = 2; at < oid.length; at++) length += arcLength(oid[at] as number);
  return length;
}

/** Below this length, copying text in a loop beats a call into the runtime. */
const SHORT_TEXT = 48;

/** Writes one message at a time into a buffer that it keeps, throwing RangeError when that is full. */
export class BerWriter {
  // A check comes after each small element, so there is room for one beyond the limit.
  readonly bytes: Buffer = Buffer.allocUnsafeSlow(LARGEST_MESSAGE + 1024);
  at = 0;

  reset(): this {
    this.at = 0;
    return this;
  }

  /** A copy of what was written. */
  take(): Buffer {
    const copy = Buffer.allocUnsafe(this.at);
    this.bytes.copy(copy, 0, 0, this.at);
    return copy;
  }

  /** Starts an element whose length is not known yet. Pass the result to `close`. */
  open(tag: number = SEQUENCE): number {
    this.bytes[this.at] = tag;
    this.at += 2;
    return this.at;
  }

  /** Returns how far the contents had to move to make room for their length. */
  close(start: number): number {
    const length = this.at - start;
    const extra = elementSize(length) - length - 2;
    this.#need(extra);
    if (extra > 0) this.bytes.copyWithin(start + extra, start, this.at);
    this.#length(start - 1, length);
    this.at += extra;
    return extra;
  }

  integer(value: number, tag: number = INTEGER): void {
    const { bytes } = this;
    const length = integerLength(value);
    let at = this.at;
    bytes[at++] = tag;
    bytes[at++] = length;
    if (length === 5) bytes[at++] = 0;
    for (let shift = Math.min(length, 4) * 8 - 8; shift >= 0; shift -= 8) {
      bytes[at++] = value >> shift;
    }
    this.at = at;
  }

  unsigned64(value: bigint, tag: number): void {
    const start = this.open(tag);
    for (let byte = unsigned64Length(value) - 1; byte >= 0; byte--) {
      this.bytes[this.at++] = Number((value >> BigInt(byte * 8)) & 0xffn);
    }
    this.close(start);
  }

  /** Text goes as UTF-8. */
  octets(value: Uint8Array | string, tag: number = OCTET_STRING): void {
    const isText = typeof value === 'string';
    if (isText && value.length < SHORT_TEXT && this.#ascii(value, tag)) return;
    const length = isText ? Buffer.byteLength(value) : value.length;
    this.#need(elementSize(length));
    this.bytes[this.at] = tag;
    const start = this.#length(this.at + 1, length);
    if (isText) this.bytes.write(value, start);
    else this.bytes.set(value, start);
    this.at = start + length;
  }

  empty(tag: number): void {
    this.bytes[this.at++] = tag;
    this.bytes[this.at++] = 0;
  }

  oid(oid: Oid): void {
    const { bytes } = this;
    const start = this.open(OBJECT_IDENTIFIER);
    let at = start;
    let arc = (oid[0] ?? 0) * 40 + (oid[1] ?? 0);
    for (let next = 2; ; next++) {
      if (arc >= 0x80) {
        for (let shift = arcLength(arc) * 7 - 7; shift > 0; shift -= 7) {
          bytes[at++] = (arc >>> shift) | 0x80;
        }
      }
      bytes[at++] = arc & 0x7f;
      if (next >= oid.length) break;
      arc = oid[next] as number;
    }
    this.at = at;
    this.close(start);
  }

  #ascii(text: string, tag: number): boolean {
    const { bytes, at } = this;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code >= 0x80) return false;
      bytes[at + 2 + index] = code;
    }
    bytes[at] = tag;
    bytes[at + 1] = text.length;
    this.at = at + 2 + text.length;
    return true;
  }

  #length(start: number, length: number): number {
    const { bytes } = this;
    let at = start;
    if (length >= 0x100) {
      bytes[at++] = 0x82;
      bytes[at++] = length >> 8;
    } else if (length >= 0x80) {
      bytes[at++] = 0x81;
    }
    bytes[at] = length;
    return at + 1;
  }

  #need(bytes: number): void {
    if (this.at + bytes > LARGEST_MESSAGE) {
      throw new RangeError(`an SNMP message cannot exceed ${LARGEST_MESSAGE} bytes`);
    }
  }
}

/** Encoding is synchronous, so every encoder shares this one. */
export const sharedWriter = new BerWriter();

/** A datagram to count and drop. */
export interface Undecodable {
  version: undefined;
  problem: 'malformed' | 'badVersion' | 'unknownSecurityModel' | 'invalidFlags';
  reason: string;
}
