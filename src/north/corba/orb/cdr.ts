// The Common Data Representation's primitives (CORBA 3.0, 15.3).
import { isUtf8 } from 'node:buffer';
import { marshalError, SystemException } from './exceptions.ts';

export type Charset = 'latin1' | 'utf8';

export const GIOP_HEADER_SIZE = 12;

// Below this length, a loop copies ASCII faster than a call into Buffer does.
const SHORT_STRING = 32;

/** Writes one message or encapsulation; alignment counts from its first byte. */
export class CdrWriter {
  readonly littleEndian: boolean;
  charset: Charset = 'latin1';
  #buffer: Buffer;
  #view: DataView;
  #length = 0;

  constructor(littleEndian = true) {
    this.littleEndian = littleEndian;
    this.#buffer = Buffer.alloc(256);
    this.#view = new DataView(this.#buffer.buffer, this.#buffer.byteOffset);
  }

  get length(): number {
    return this.#length;
  }

  bytes(): Buffer {
    return this.#buffer.subarray(0, this.#length);
  }

  align(boundary: number): void {
    this.#claim(0, boundary);
  }

  octet(value: number): void {
    const at = this.#claim(1, 1);
    this.#buffer[at] = value;
  }

  /** Signed or not: both have the same bits. */
  short(value: number): void {
    const at = this.#claim(2, 2);
    this.#view.setUint16(at, value, this.littleEndian);
  }

  long(value: number): void {
    const at = this.#claim(4, 4);
    this.#view.setUint32(at, value, this.littleEndian);
  }

  longLong(value: bigint): void {
    const at = this.#claim(8, 8);
    this.#view.setBigUint64(at, value, this.littleEndian);
  }

  float(value: number): void {
    const at = this.#claim(4, 4);
    this.#view.setFloat32(at, value, this.littleEndian);
  }

  double(value: number): void {
    const at = this.#claim(8, 8);
    this.#view.setFloat64(at, value, this.littleEndian);
  }

  /** A character that the charset lacks becomes `?`, as does NUL, which would end the string. */
  string(text: string): void {
    const start = this.#claim(4 + text.length * 3 + 1, 4) + 4;
    const buffer = this.#buffer;
    let size = 0;
    if (text.length < SHORT_STRING) {
      for (; size < text.length; size++) {
        const code = text.charCodeAt(size);
        if (code === 0 || code > 0x7f) break;
        buffer[start + size] = code;
      }
    }
    if (size < text.length) {
      let fit = text.includes('\0') ? text.replaceAll('\0', '?') : text;
      if (this.charset === 'latin1') fit = fit.replace(/[\u0100-\u{10ffff}]/gu, '?');
      size = buffer.write(fit, start, this.charset);
    }
    this.#view.setUint32(start - 4, size + 1, this.littleEndian);
    this.#length = start + size + 1;
  }

  raw(bytes: Uint8Array): void {
    const at = this.#claim(bytes.length, 1);
    this.#buffer.set(bytes, at);
  }

  /** A `sequence<octet>`. */
  octets(bytes: Uint8Array): void {
    this.long(bytes.length);
    this.raw(bytes);
  }

  patchLong(at: number, value: number): void {
    this.#view.setUint32(at, value, this.littleEndian);
  }

  /** Makes room for this many more bytes. */
  reserve(size: number): void {
    if (this.#length + size <= this.#buffer.length) return;
    const larger = Buffer.alloc(Math.max(this.#length + size, this.#buffer.length * 2));
    this.#buffer.copy(larger, 0, 0, this.#length);
    this.#buffer = larger;
    this.#view = new DataView(larger.buffer, larger.byteOffset);
  }

  /** Returns where `size` aligned bytes go. They and the padding before them are zero. */
  #claim(size: number, boundary: number): number {
    const at = (this.#length + boundary - 1) & -boundary;
    if (at + size > this.#buffer.length) this.reserve(at + size - this.#length);
    this.#length = at + size;
    return at;
  }
}

export function encapsulate(write: (out: CdrWriter) => void, littleEndian = true): Buffer {
  const out = new CdrWriter(littleEndian);
  out.octet(littleEndian ? 1 : 0);
  write(out);
  return out.bytes();
}

/** Reads one message or encapsulation. Whatever is malformed throws a SystemException. */
export class CdrReader {
  readonly littleEndian: boolean;
  charset: Charset = 'latin1';
  position: number;
  /** How many TypeCodes and `any` values enclose what is being read. */
  depth = 0;
  readonly #buffer: Buffer;
  readonly #fragments: readonly number[];
  #nextFragment = 0;
  #origin = 0;

  /** `fragments` are the offsets at which the bodies of GIOP 1.1 fragments were joined. */
  constructor(
    buffer: Buffer,
    littleEndian: boolean,
    position = 0,
    fragments: readonly number[] = [],
  ) {
    this.#buffer = buffer;
    this.littleEndian = littleEndian;
    this.position = position;
    this.#fragments = fragments;
  }

  static encapsulation(bytes: Buffer): CdrReader {
    const order = bytes[0];
    if (order !== 0 && order !== 1) throw marshalError('an encapsulation has no byte order');
    return new CdrReader(bytes, order === 1, 1);
  }

  get remaining(): number {
    return Math.max(0, this.#buffer.length - this.position);
  }

  /** The position within the underlying memory, which nested encapsulations share. */
  get address(): number {
    return this.#buffer.byteOffset + this.position;
  }

  align(boundary: number): void {
    for (;;) {
      const at = this.position + (-(this.position - this.#origin) & (boundary - 1));
      const fragment = this.#fragments[this.#nextFragment];
      if (fragment === undefined || at < fragment) {
        this.position = at;
        return;
      }
      // In GIOP 1.1 each fragment aligns from its own header.
      this.#origin = fragment - GIOP_HEADER_SIZE;
      this.position = Math.max(this.position, fragment);
      this.#nextFragment++;
    }
  }

  octet(): number {
    return this.#buffer[this.#take(1, 1)] as number;
  }

  boolean(): boolean {
    const value = this.octet();
    if (value > 1) throw marshalError(`${value} is not a boolean`);
    return value === 1;
  }

  ushort(): number {
    const at = this.#take(2, 2);
    return this.littleEndian ? this.#buffer.readUInt16LE(at) : this.#buffer.readUInt16BE(at);
  }

  ulong(): number {
    const at = this.#take(4, 4);
    return this.littleEndian ? this.#buffer.readUInt32LE(at) : this.#buffer.readUInt32BE(at);
  }

  ulongLong(): bigint {
    const at = this.#take(8, 8);
    return this.littleEndian ? this.#buffer.readBigUInt64LE(at) : this.#buffer.readBigUInt64BE(at);
  }

  float(): number {
    const at = this.#take(4, 4);
    return this.littleEndian ? this.#buffer.readFloatLE(at) : this.#buffer.readFloatBE(at);
  }

  double(): number {
    const at = this.#take(8, 8);
    return this.littleEndian ? this.#buffer.readDoubleLE(at) : this.#buffer.readDoubleBE(at);
  }

  /** A count of things that take at least a byte each, so it cannot exceed what is left. */
  count(limit = Infinity): number {
    const count = this.ulong();
    if (count > this.remaining) {
      throw marshalError(`a length of ${count} exceeds the ${this.remaining} bytes that follow`);
    }
    if (count > limit) throw marshalError(`a length of ${count} exceeds the limit of ${limit}`);
    return count;
  }

  octets(): Buffer {
    const at = this.#take(this.count(), 1);
    return this.#buffer.subarray(at, this.position);
  }

  string(): string {
    const bytes = this.octets();
    // Some old ORBs send the empty string without its NUL.
    if (bytes.length === 0) return '';
    if (bytes.indexOf(0) !== bytes.length - 1) {
      throw marshalError('a string does not end at its NUL');
    }
    if (this.charset === 'utf8' && !isUtf8(bytes)) {
      throw new SystemException('DATA_CONVERSION', 'a string is not the UTF-8 that was agreed');
    }
    return bytes.toString(this.charset, 0, bytes.length - 1);
  }

  #take(size: number, boundary: number): number {
    this.align(boundary);
    const at = this.position;
    if (at + size > this.#buffer.length) throw marshalError('the data ends too soon');
    this.position += size;
    return at;
  }
}
