// Cuts a byte stream into GIOP messages and joins their fragments (CORBA 3.0, 15.4.1 and 15.4.9).
import { CdrReader, GIOP_HEADER_SIZE } from './cdr.ts';
import { marshalError } from './exceptions.ts';
import { type Dialect, MAGIC, MESSAGE, type Message } from './giop.ts';
import { HIGHEST_MINOR } from './ior.ts';

/** omniORB's default limit too. */
export const LARGEST_MESSAGE = 2 * 1024 * 1024;
export const MOST_FRAGMENTS = 8192;

const MORE_FRAGMENTS = 2;
// GIOP 1.1 fragments carry no request id, so only one such message can be under way.
const NO_ID = -1;
const EMPTY = Buffer.alloc(0);

interface Unfinished extends Dialect {
  type: number;
  parts: Buffer[];
  size: number;
  joints: number[];
}

/** After it has thrown, the stream cannot be trusted: send MessageError and close. */
export class Framer {
  /** That of the latest valid header: the one in which to complain or say goodbye. */
  dialect: Dialect = { minor: 0, littleEndian: false };
  #buffer: Buffer = EMPTY;
  #start = 0;
  #end = 0;
  readonly #unfinished = new Map<number, Unfinished>();
  #fragmentBytes = 0;
  #fragmentCount = 0;

  /** Bytes that have arrived and are not yet given out as a message. */
  get held(): number {
    return this.#end - this.#start + this.#fragmentBytes;
  }

  push(chunk: Buffer): void {
    const waiting = this.#buffer.subarray(this.#start, this.#end);
    if (waiting.length === 0) {
      this.#replaceBuffer(chunk, chunk.length);
      return;
    }
    // Messages that were given out still point into the old buffer, so it is never compacted.
    if (this.#end + chunk.length > this.#buffer.length) {
      const larger = Buffer.allocUnsafe(Math.ceil(waiting.length * 1.5) + chunk.length);
      this.#replaceBuffer(larger, waiting.copy(larger));
    }
    this.#end += chunk.copy(this.#buffer, this.#end);
  }

  /** The next whole message, if it has arrived. */
  next(): Message | undefined {
    for (let frame = this.#nextFrame(); frame; frame = this.#nextFrame()) {
      const message = this.#assemble(frame);
      if (message) return message;
    }
    return undefined;
  }

  #replaceBuffer(buffer: Buffer, end: number): void {
    this.#buffer = buffer;
    this.#start = 0;
    this.#end = end;
  }

  #nextFrame(): Buffer | undefined {
    const waiting = this.#buffer.subarray(this.#start, this.#end);
    if (!waiting.subarray(0, MAGIC.length).equals(MAGIC.subarray(0, waiting.length))) {
      throw marshalError('the data is not GIOP');
    }
    if (waiting.length < GIOP_HEADER_SIZE) return undefined;
    const minor = waiting.readUInt8(5);
    if (waiting[4] !== 1 || minor > HIGHEST_MINOR) {
      this.dialect = { minor: HIGHEST_MINOR, littleEndian: false };
      throw marshalError(`GIOP ${waiting[4]}.${minor} is not 1.0 to 1.${HIGHEST_MINOR}`);
    }
    const littleEndian = (waiting.readUInt8(6) & 1) === 1;
    this.dialect = { minor, littleEndian };
    if (waiting.readUInt8(7) > (minor === 0 ? MESSAGE.messageError : MESSAGE.fragment)) {
      throw marshalError(`GIOP 1.${minor} has no message of type ${waiting[7]}`);
    }
    const size = new CdrReader(waiting, littleEndian, 8).ulong();
    if (size + this.#fragmentBytes > LARGEST_MESSAGE) {
      throw marshalError(`a message is larger than ${LARGEST_MESSAGE} bytes`);
    }
    if (waiting.length < GIOP_HEADER_SIZE + size) return undefined;
    this.#start += GIOP_HEADER_SIZE + size;
    if (this.#start === this.#end) this.#replaceBuffer(EMPTY, 0);
    return waiting.subarray(0, GIOP_HEADER_SIZE + size);
  }

  #assemble(frame: Buffer): Message | undefined {
    const { minor, littleEndian } = this.dialect;
    const type = frame.readUInt8(7);
    const more = minor > 0 && (frame.readUInt8(6) & MORE_FRAGMENTS) !== 0;
    const body = new CdrReader(frame, littleEndian, GIOP_HEADER_SIZE);
    if (!more && type !== MESSAGE.fragment && type !== MESSAGE.cancelRequest) {
      return { minor, littleEndian, type, body };
    }
    const id = minor < 2 ? NO_ID : body.ulong();
    if (type === MESSAGE.cancelRequest) {
      this.#forget(id);
      return undefined;
    }
    let whole = this.#unfinished.get(id);
    if (type !== MESSAGE.fragment) {
      if (whole) throw marshalError('a fragmented message starts before the last one has ended');
      whole = { minor, littleEndian, type, parts: [], size: 0, joints: [] };
      this.#unfinished.set(id, whole);
    } else if (whole?.littleEndian !== littleEndian) {
      throw marshalError('a fragment continues no message');
    } else if (minor < 2) {
      whole.joints.push(whole.size);
    }
    if (++this.#fragmentCount > MOST_FRAGMENTS) {
      throw marshalError(`a message has more than ${MOST_FRAGMENTS} fragments`);
    }
    // A copy, so that a small fragment does not keep a large chunk alive.
    const part = Buffer.from(type === MESSAGE.fragment ? frame.subarray(body.position) : frame);
    whole.parts.push(part);
    whole.size += part.length;
    this.#fragmentBytes += part.length;
    if (more) return undefined;
    this.#forget(id);
    const joined = Buffer.concat(whole.parts);
    const joinedBody = new CdrReader(joined, littleEndian, GIOP_HEADER_SIZE, whole.joints);
    return { minor, littleEndian, type: whole.type, body: joinedBody };
  }

  #forget(id: number): void {
    const whole = this.#unfinished.get(id);
    this.#fragmentBytes -= whole?.size ?? 0;
    this.#fragmentCount -= whole?.parts.length ?? 0;
    this.#unfinished.delete(id);
  }
}
