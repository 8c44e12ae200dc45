import type { Oid } from '../oid.ts';
import { VALUE_TAGS, type Varbind } from '../varbind.ts';
import {
  type Body,
  CLOSE_REASONS,
  FLAG,
  HEADER_BYTES,
  type Header,
  PDU_TYPES,
  type RegionName,
  type SearchRange,
  VERSION,
  WITHOUT_CONTEXT,
} from './pdu.ts';

/** Writes the encodings of section 5 into a buffer that grows, and is used again. */
class Writer {
  bytes = Buffer.allocUnsafeSlow(4096);
  view = new DataView(this.bytes.buffer);
  at = 0;
  little = false;

  four(first: number, second = 0, third = 0): void {
    const at = this.#take(4);
    this.view.setUint32(at, (first << 24) | (second << 16) | (third << 8));
  }

  shorts(first: number, second: number): void {
    const at = this.#take(4);
    this.view.setUint16(at, first, this.little);
    this.view.setUint16(at + 2, second, this.little);
  }

  word(value: number): void {
    const at = this.#take(4);
    this.view.setUint32(at, value, this.little);
  }

  oid(oid: Oid, include = false): void {
    const fifth = oid[4] ?? 0;
    // With nothing after the prefix, Net-SNMP would read the null OID.
    const isInternet = oid.length > 5 && oid[0] === 1 && oid[1] === 3 && oid[2] === 6;
    const prefix = isInternet && oid[3] === 1 && fifth < 256 ? fifth : 0;
    const first = prefix === 0 ? 0 : 5;
    this.four(oid.length - first, prefix, include ? 1 : 0);
    for (let at = first; at < oid.length; at++) this.word(oid[at] as number);
  }

  octets(value: Buffer | string): void {
    const length = Buffer.byteLength(value);
    this.word(length);
    const at = this.#take(length + (-length & 3));
    if (length > 0) this.view.setUint32(this.at - 4, 0);
    if (typeof value === 'string') this.bytes.write(value, at);
    else this.bytes.set(value, at);
  }

  ranges(ranges: readonly SearchRange[]): void {
    for (const { start, include, end } of ranges) {
      this.oid(start, include);
      this.oid(end);
    }
  }

  varbinds(varbinds: readonly Varbind[]): void {
    for (const varbind of varbinds) {
      this.shorts(VALUE_TAGS[varbind.type], 0);
      this.oid(varbind.oid);
      if (typeof varbind.value === 'number') this.word(varbind.value);
      else if (varbind.type === 'octets' || varbind.type === 'opaque') this.octets(varbind.value);
      else if (varbind.type === 'oid') this.oid(varbind.value);
      else if (varbind.type === 'ipAddress') {
        this.octets(Buffer.from(varbind.value.split('.').map(Number)));
      } else if (varbind.type === 'counter64') {
        const at = this.#take(8);
        this.view.setBigUint64(at, varbind.value, this.little);
      }
    }
  }

  region(timeout: number, { priority, rangeArc, subtree, upperBound }: RegionName): void {
    this.four(timeout, priority, rangeArc);
    this.oid(subtree);
    if (rangeArc !== 0) this.word(upperBound);
  }

  /** It may replace `bytes` and `view`. */
  #take(count: number): number {
    const { at } = this;
    this.at += count;
    if (this.at > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(2 * this.at);
      this.bytes.copy(larger, 0, 0, at);
      this.bytes = larger;
      this.view = new DataView(larger.buffer);
    }
    return at;
  }
}

const writer = new Writer();

function writeBody(body: Body): void {
  switch (body.type) {
    case 'response':
      writer.word(body.upTime);
      writer.shorts(body.error, body.index);
      writer.varbinds(body.varbinds);
      break;
    case 'get':
    case 'getNext':
      writer.ranges(body.ranges);
      break;
    case 'getBulk':
      writer.shorts(body.nonRepeaters, body.repetitions);
      writer.ranges(body.ranges);
      break;
    case 'open':
      writer.four(body.timeout);
      writer.oid(body.id);
      writer.octets(body.description);
      break;
    case 'close':
      writer.four(CLOSE_REASONS.indexOf(body.reason) + 1);
      break;
    case 'register':
      writer.region(body.timeout, body);
      break;
    case 'unregister':
      writer.region(0, body);
      break;
    case 'addAgentCaps':
      writer.oid(body.id);
      writer.octets(body.description);
      break;
    case 'removeAgentCaps':
      writer.oid(body.id);
      break;
    default:
      if ('varbinds' in body) writer.varbinds(body.varbinds);
  }
}

const INDEX_FLAG = { given: 0, new: FLAG.newIndex, any: FLAG.anyIndex } as const;

export function encodePdu(header: Header, body: Body, context = ''): Buffer {
  const hasContext = context !== '' && !WITHOUT_CONTEXT.has(body.type);
  let flags = (header.bigEndian ? FLAG.bigEndian : 0) | (hasContext ? FLAG.context : 0);
  if (body.type === 'register' && body.instance) flags |= FLAG.instance;
  if (body.type === 'indexAllocate') flags |= INDEX_FLAG[body.choice];
  writer.at = 0;
  writer.little = !header.bigEndian;
  writer.four(VERSION, PDU_TYPES.indexOf(body.type) + 1, flags);
  writer.word(header.sessionId);
  writer.word(header.transactionId);
  writer.word(header.packetId);
  writer.word(0);
  if (hasContext) writer.octets(context);
  writeBody(body);
  writer.view.setUint32(HEADER_BYTES - 4, writer.at - HEADER_BYTES, writer.little);
  const bytes = Buffer.allocUnsafe(writer.at);
  writer.bytes.copy(bytes, 0, 0, writer.at);
  return bytes;
}
