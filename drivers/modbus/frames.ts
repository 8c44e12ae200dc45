/** The four reads of the Modbus application protocol (V1.1b3), as RTU and TCP frame them. */

export const TABLES = { coil: 1, discrete: 2, holding: 3, input: 4 } as const;
export type Table = keyof typeof TABLES;

export const holdsBits = (table: Table): boolean => table === 'coil' || table === 'discrete';

export interface Range {
  table: Table;
  address: number;
  count: number;
}

export interface Request extends Range {
  unit: number;
}

/** The data, or an exception's code. */
export type Reply = Buffer | number;

/** In bytes. */
export const sizeOf = ({ table, count }: Range): number =>
  holdsBits(table) ? Math.ceil(count / 8) : 2 * count;

const EXCEPTION = 0x80;

function writeRequest(frame: Buffer, at: number, { unit, table, address, count }: Request): void {
  frame[at] = unit;
  frame[at + 1] = TABLES[table];
  frame.writeUInt16BE(address, at + 2);
  frame.writeUInt16BE(count, at + 4);
}

/** How long the PDU at `at` is, if it begins as an answer to `request` would. */
function answerLength(bytes: Buffer, at: number, request: Request): number | undefined {
  const code = TABLES[request.table];
  if (bytes[at] === (code | EXCEPTION)) return 2;
  const size = sizeOf(request);
  return bytes[at] === code && bytes[at + 1] === size ? 2 + size : undefined;
}

function replyIn(pdu: Buffer): Reply {
  return pdu.readUInt8(0) & EXCEPTION ? pdu.readUInt8(1) : pdu.subarray(2);
}

/** One connection's bytes. It knows the latest request only. */
export interface Framing {
  encode(request: Request): Buffer;
  /** Gives the answer to the latest request once it is whole. `broken` needs a new connection. */
  push(chunk: Buffer): Reply | 'broken' | undefined;
  /** What has come since the latest request and is no answer. */
  readonly leftOver: Buffer;
}

export function crc16(bytes: Buffer): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xa001 : crc >>> 1;
  }
  return crc;
}

const LONGEST_FRAME = 256;
const NOTHING = Buffer.alloc(0);

/**
 * Adapters and terminal servers do not keep the pauses that end RTU's frames. So the answer is
 * looked for anywhere, by its unit, function, length and CRC, which also passes over noise and echo.
 */
export class RtuFraming implements Framing {
  leftOver: Buffer = NOTHING;
  #request: Request | undefined;

  encode(request: Request): Buffer {
    this.#request = request;
    this.leftOver = NOTHING;
    const frame = Buffer.allocUnsafe(8);
    writeRequest(frame, 0, request);
    frame.writeUInt16LE(crc16(frame.subarray(0, 6)), 6);
    return frame;
  }

  push(chunk: Buffer): Reply | undefined {
    const request = this.#request;
    if (!request) return undefined;
    const bytes = Buffer.concat([this.leftOver, chunk]);
    for (let at = bytes.indexOf(request.unit); at >= 0; at = bytes.indexOf(request.unit, at + 1)) {
      const length = answerLength(bytes, at + 1, request);
      if (length === undefined) continue;
      const end = at + 1 + length;
      // Data that is still arriving may itself hold what looks like an exception.
      if (end + 2 > bytes.length) break;
      if (bytes.readUInt16LE(end) !== crc16(bytes.subarray(at, end))) continue;
      this.#request = undefined;
      this.leftOver = NOTHING;
      return replyIn(bytes.subarray(at + 1, end));
    }
    this.leftOver = bytes.subarray(-LONGEST_FRAME);
    return undefined;
  }
}

/** Transaction, protocol and length. */
const HEADER = 6;

/** Each request has its own number, so a late answer is known for what it is. */
export class TcpFraming implements Framing {
  leftOver: Buffer = NOTHING;
  #request: Request | undefined;
  #transaction = 0;

  encode(request: Request): Buffer {
    this.#request = request;
    this.#transaction = (this.#transaction + 1) & 0xffff;
    const frame = Buffer.allocUnsafe(HEADER + 6);
    frame.writeUInt16BE(this.#transaction, 0);
    frame.writeUInt32BE(6, 2);
    writeRequest(frame, HEADER, request);
    return frame;
  }

  push(chunk: Buffer): Reply | 'broken' | undefined {
    let bytes = this.leftOver.length > 0 ? Buffer.concat([this.leftOver, chunk]) : chunk;
    let reply: Reply | undefined;
    while (bytes.length >= HEADER) {
      // The protocol's number is 0, so it adds nothing to a true length.
      const length = bytes.readUInt32BE(2);
      const whole = bytes.length >= HEADER + length;
      const request = bytes.readUInt16BE(0) === this.#transaction ? this.#request : undefined;
      const wrong = whole && request && answerLength(bytes, HEADER + 1, request) !== length - 1;
      if (length < 3 || length > LONGEST_FRAME || wrong) {
        this.leftOver = bytes.subarray(0, LONGEST_FRAME);
        return 'broken';
      }
      if (!whole) break;
      if (request) {
        reply = replyIn(bytes.subarray(HEADER + 1, HEADER + length));
        this.#request = undefined;
      }
      bytes = bytes.subarray(HEADER + length);
    }
    this.leftOver = bytes;
    return reply;
  }
}

const EXCEPTIONS: Readonly<Record<number, string>> = {
  1: 'it has no such table',
  2: 'it has no such address',
  3: 'it takes no request of that size',
  4: 'it has failed',
  5: 'it needs more time',
  6: 'it is busy',
  10: 'the gateway has no path to it',
  11: 'it does not answer its gateway',
};

export const describeException = (code: number): string =>
  `exception ${code}: ${EXCEPTIONS[code] ?? 'see its manual'}`;

export const describeRange = ({ table, address, count }: Range): string =>
  `${table} ${address}${count > 1 ? ` to ${address + count - 1}` : ''}`;
