import { uint32 } from '../../../drivers/ipmi/link/message.ts';
import type { Clock } from '../../model/clock.ts';
import { type Answer, CODE } from './machine.ts';
import type { Quirks } from './quirks.ts';
import { uint16 } from './records.ts';

const LAST = 0xffff;
const NEVER = 0xffffffff;
const FIRST_UNTIMED_TYPE = 0xe0;

/** The System Event Log and its commands (IPMI 2.0, 31). */
export class EventLog {
  /** Oldest first. */
  records: Buffer[] = [];
  capacity = 512;
  /** Whether a full log overwrites its oldest record, or drops the new one. */
  wraps = true;
  overflowed = false;
  addedAt = NEVER;
  erasedAt = NEVER;
  nextId = 1;
  readonly #clock: Clock;
  readonly #quirks: Quirks;
  #offset = 0;
  #reservation = 0;

  constructor(clock: Clock, quirks: Quirks) {
    this.#clock = clock;
    this.#quirks = quirks;
  }

  /** The BMC's clock, in seconds. Up to 20000000h it counts from the BMC's start. */
  get time(): number {
    return (Math.floor(this.#clock.now() / 1000) + this.#offset) >>> 0;
  }

  set time(seconds: number) {
    this.#offset += seconds - this.time;
  }

  /** Stores 16 bytes under a new id and the present time. Undefined if the log is full. */
  add(bytes: Uint8Array | readonly number[]): Buffer | undefined {
    if (this.records.length >= this.capacity) {
      this.overflowed = true;
      if (!this.wraps) return undefined;
      this.records.splice(0, this.records.length - this.capacity + 1);
    }
    const record = Buffer.alloc(16);
    record.set(bytes.slice(0, 16));
    record.writeUInt16LE(this.nextId);
    this.nextId = (this.nextId % (LAST - 1)) + 1;
    this.addedAt = this.time;
    if ((record[2] as number) < FIRST_UNTIMED_TYPE) record.writeUInt32LE(this.addedAt, 3);
    this.records.push(record);
    this.#reservation++;
    return record;
  }

  /** Empties the log. Ids start again at 1. */
  clear(): void {
    this.records = [];
    this.nextId = 1;
    this.overflowed = false;
    this.erasedAt = this.time;
    this.#reservation++;
  }

  info(): Answer {
    const free = Math.min(0xffff, 16 * Math.max(0, this.capacity - this.records.length));
    const support = (this.overflowed ? 0x80 : 0) | 0x0a;
    return [
      0,
      0x51,
      ...uint16(this.records.length),
      ...uint16(free),
      ...uint32(this.addedAt),
      ...uint32(this.erasedAt),
      support,
    ];
  }

  reserve(): Answer {
    this.#reservation++;
    return [0, ...uint16(this.#reservationId)];
  }

  read(data: Buffer): Answer {
    const [offset = 0, count = 0] = data.subarray(4);
    if (offset > 0 && !this.#holds(data)) return [CODE.reservationLost];
    const at = this.#indexOf(data.readUInt16LE(2));
    const record = this.records[at];
    if (!record) return [CODE.notPresent];
    const next = this.records[at + 1] ?? (this.#quirks.selLoops ? this.records[0] : undefined);
    return [
      0,
      ...uint16(next?.readUInt16LE(0) ?? LAST),
      ...record.subarray(offset, offset + count),
    ];
  }

  delete(data: Buffer): Answer {
    if (!this.#holds(data)) return [CODE.reservationLost];
    const at = this.#indexOf(data.readUInt16LE(2));
    const [record] = at < 0 ? [] : this.records.splice(at, 1);
    if (!record) return [CODE.notPresent];
    this.erasedAt = this.time;
    this.#reservation++;
    return [0, ...record.subarray(0, 2)];
  }

  erase(data: Buffer): Answer {
    if (data.toString('latin1', 2, 5) !== 'CLR') return [CODE.invalidField];
    if (data[5] !== 0xaa) return [0, 1];
    if (!this.#holds(data)) return [CODE.reservationLost];
    this.clear();
    return [0, 1];
  }

  get #reservationId(): number {
    return (this.#reservation % LAST) + 1;
  }

  #holds(data: Buffer): boolean {
    return data.readUInt16LE(0) === this.#reservationId;
  }

  #indexOf(id: number): number {
    if (id === 0) return this.records.length > 0 ? 0 : -1;
    if (id === LAST) return this.records.length - 1;
    return this.records.findIndex((record) => record.readUInt16LE(0) === id);
  }
}
