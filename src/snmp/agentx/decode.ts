import { MOST_ARCS, type Oid } from '../oid.ts';
import { VALUE_TAGS, type Value, type Varbind } from '../varbind.ts';
import {
  type AgentxPdu,
  type Body,
  CLOSE_REASONS,
  FLAG,
  HEADER_BYTES,
  type Header,
  LARGEST_PAYLOAD,
  PDU_TYPES,
  type RegionName,
  type SearchRange,
  VERSION,
  WITHOUT_CONTEXT,
} from './pdu.ts';

export class ParseError extends Error {
  /** Of the PDU at fault, if its sender waits for a Response. */
  header: Header | undefined;
}

const TYPE_OF_TAG = new Map(
  Object.entries(VALUE_TAGS).map(([type, tag]) => [tag as number, type as Value['type']]),
);

/** Reads the encodings of section 5. What it returns shares no memory with its input. */
class Reader {
  readonly #bytes: Buffer;
  readonly #bigEndian: boolean;
  #at: number;
  end: number;

  constructor(bytes: Buffer, at: number) {
    this.#bytes = bytes;
    this.#bigEndian = ((bytes[at + 2] as number) & FLAG.bigEndian) !== 0;
    this.#at = at;
    this.end = at + HEADER_BYTES;
  }

  get hasMore(): boolean {
    return this.#at < this.end;
  }

  byte(): number {
    return this.#bytes[this.skip(1)] as number;
  }

  short(): number {
    const at = this.skip(2);
    return this.#bigEndian ? this.#bytes.readUInt16BE(at) : this.#bytes.readUInt16LE(at);
  }

  word(): number {
    const at = this.skip(4);
    return this.#bigEndian ? this.#bytes.readUInt32BE(at) : this.#bytes.readUInt32LE(at);
  }

  /** Returns where the skipped bytes start. */
  skip(count: number): number {
    if (count > this.end - this.#at) throw new ParseError('a field runs past the end of the PDU');
    this.#at += count;
    return this.#at - count;
  }

  header(): Header {
    this.skip(4);
    return {
      sessionId: this.word(),
      transactionId: this.word(),
      packetId: this.word(),
      bigEndian: this.#bigEndian,
    };
  }

  oid(): Oid {
    const at = this.skip(4);
    const count = this.#bytes[at] as number;
    const prefix = this.#bytes[at + 1] as number;
    const oid = prefix === 0 ? [] : [1, 3, 6, 1, prefix];
    if (oid.length + count > MOST_ARCS) throw new ParseError(`an OID has over ${MOST_ARCS} arcs`);
    for (let left = count; left > 0; left--) oid.push(this.word());
    return oid;
  }

  octets(): Buffer {
    const length = this.word();
    const at = this.skip(length + (-length & 3));
    return Buffer.from(this.#bytes.subarray(at, at + length));
  }

  ranges(): SearchRange[] {
    const ranges: SearchRange[] = [];
    while (this.hasMore) {
      const include = this.#bytes[this.#at + 2] !== 0;
      ranges.push({ start: this.oid(), include, end: this.oid() });
    }
    return ranges;
  }

  varbinds(): Varbind[] {
    const varbinds: Varbind[] = [];
    while (this.hasMore) varbinds.push(this.#varbind());
    return varbinds;
  }

  #varbind(): Varbind {
    const tag = this.short();
    const type = TYPE_OF_TAG.get(tag);
    this.skip(2);
    const oid = this.oid();
    switch (type) {
      case 'integer':
        return { oid, type, value: this.word() | 0 };
      case 'counter32':
      case 'gauge32':
      case 'timeticks':
        return { oid, type, value: this.word() };
      case 'octets':
      case 'opaque':
        return { oid, type, value: this.octets() };
      case 'oid': {
        // Net-SNMP sends zeroDotZero as the null OID, which SNMP cannot carry.
        const value = this.oid();
        return { oid, type, value: value.length === 0 ? [0, 0] : value };
      }
      case 'ipAddress': {
        const bytes = this.octets();
        if (bytes.length !== 4) throw new ParseError('an IpAddress is not 4 bytes long');
        return { oid, type, value: bytes.join('.') };
      }
      case 'counter64': {
        const [first, second] = [BigInt(this.word()), BigInt(this.word())];
        const value = this.#bigEndian ? (first << 32n) | second : (second << 32n) | first;
        return { oid, type, value };
      }
      case undefined:
        throw new ParseError(`a value has the unknown type ${tag}`);
      default:
        return { oid, type, value: null };
    }
  }
}

function readRegionName(reader: Reader): RegionName {
  const priority = reader.byte();
  const rangeArc = reader.byte();
  reader.skip(1);
  const subtree = reader.oid();
  if (rangeArc > subtree.length) throw new ParseError('a range lies beyond its subtree');
  return { subtree, priority, rangeArc, upperBound: rangeArc === 0 ? 0 : reader.word() };
}

function readBody(reader: Reader, type: Body['type'], flags: number): Body {
  switch (type) {
    case 'get':
    case 'getNext':
      return { type, ranges: reader.ranges() };
    case 'getBulk':
      return {
        type,
        nonRepeaters: reader.short(),
        repetitions: reader.short(),
        ranges: reader.ranges(),
      };
    case 'response':
      return {
        type,
        upTime: reader.word(),
        error: reader.short(),
        index: reader.short(),
        varbinds: reader.varbinds(),
      };
    case 'open': {
      const timeout = reader.byte();
      reader.skip(3);
      return { type, timeout, id: reader.oid(), description: reader.octets().toString() };
    }
    case 'close': {
      const reason = CLOSE_REASONS[reader.byte() - 1] ?? 'other';
      reader.skip(3);
      return { type, reason };
    }
    case 'register': {
      const instance = (flags & FLAG.instance) !== 0;
      return { type, instance, timeout: reader.byte(), ...readRegionName(reader) };
    }
    case 'unregister':
      reader.skip(1);
      return { type, ...readRegionName(reader) };
    case 'testSet':
    case 'notify':
    case 'indexDeallocate':
      return { type, varbinds: reader.varbinds() };
    case 'indexAllocate': {
      const otherwise = flags & FLAG.anyIndex ? 'any' : 'given';
      const choice = flags & FLAG.newIndex ? 'new' : otherwise;
      return { type, choice, varbinds: reader.varbinds() };
    }
    case 'addAgentCaps':
      return { type, id: reader.oid(), description: reader.octets().toString() };
    case 'removeAgentCaps':
      return { type, id: reader.oid() };
    default:
      return { type };
  }
}

/** Cuts a stream into PDUs. After a ParseError the stream is of no more use. */
export class PduParser {
  /** Its first `#held` bytes start a PDU that is not whole yet. */
  #rest: Buffer = Buffer.alloc(0);
  #held = 0;
  readonly #emit: (pdu: AgentxPdu) => void;

  constructor(emit: (pdu: AgentxPdu) => void) {
    this.#emit = emit;
  }

  /** Keeps no reference to `chunk`. */
  push(chunk: Buffer, length: number = chunk.length): void {
    if (this.#held === 0) {
      const used = this.#parse(chunk, length);
      if (used < length) this.#hold(chunk, used, length);
      return;
    }
    this.#hold(chunk, 0, length);
    const [bytes, held] = [this.#rest, this.#held];
    const used = this.#parse(bytes, held);
    if (used === 0) return;
    this.#rest = Buffer.from(bytes.subarray(used, held));
    this.#held = held - used;
  }

  #hold(chunk: Buffer, from: number, to: number): void {
    const needed = this.#held + to - from;
    if (needed > this.#rest.length) {
      const larger = Buffer.allocUnsafe(Math.max(needed, 2 * this.#rest.length));
      this.#rest.copy(larger, 0, 0, this.#held);
      this.#rest = larger;
    }
    this.#held += chunk.copy(this.#rest, this.#held, from, to);
  }

  /** Returns how many bytes the whole PDUs took. */
  #parse(bytes: Buffer, length: number): number {
    let at = 0;
    while (length - at >= HEADER_BYTES) {
      if (bytes[at] !== VERSION) throw new ParseError(`its version is ${bytes[at]}, not 1`);
      const type = PDU_TYPES[(bytes[at + 1] as number) - 1];
      const flags = bytes[at + 2] as number;
      const reader = new Reader(bytes, at);
      const header = reader.header();
      const payload = reader.word();
      let pdu: AgentxPdu;
      try {
        if (!type) throw new ParseError(`its type ${bytes[at + 1]} is unknown`);
        if (payload % 4 !== 0) throw new ParseError('its length is not a multiple of 4');
        if (payload > LARGEST_PAYLOAD) throw new ParseError(`it has over ${LARGEST_PAYLOAD} bytes`);
        reader.end += payload;
        if (reader.end > length) break;
        const hasContext = flags & FLAG.context && !WITHOUT_CONTEXT.has(type);
        const context = hasContext ? reader.octets().toString() : '';
        pdu = { header, context, body: readBody(reader, type, flags) };
        if (reader.hasMore) throw new ParseError('it has bytes after its last field');
      } catch (error) {
        if (error instanceof ParseError && type !== 'response') error.header = header;
        throw error;
      }
      at = reader.end;
      this.#emit(pdu);
    }
    return at;
  }
}
