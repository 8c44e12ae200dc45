import { uint32 } from '../../../drivers/ipmi/link/message.ts';
import { type Answer, type Call, CODE, fruKey, type Machine } from './machine.ts';
import type { Quirks } from './quirks.ts';
import { uint16 } from './records.ts';

const LAST = 0xffff;
/** What fits a bridged reply in an IPMI 1.5 packet. */
const LONGEST_READ = 224;

/** The commands of the SDR repository (IPMI 2.0, 33) and of FRU devices (34). */
export class Repository {
  /** When an SDR was last added, in the BMC's seconds. */
  changedAt = Date.UTC(2024, 0, 9) / 1000;
  readonly #machine: Machine;
  readonly #quirks: Quirks;
  #reservation = 0;
  #reads = 0;

  constructor(machine: Machine, quirks: Quirks) {
    this.#machine = machine;
    this.#quirks = quirks;
  }

  info(): Answer {
    return [
      0,
      0x51,
      ...uint16(this.#machine.sdr.length),
      ...uint16(4096),
      ...uint32(this.changedAt),
      ...uint32(0xffffffff),
      0x02,
    ];
  }

  reserve(): Answer {
    this.#reservation = (this.#reservation % LAST) + 1;
    return [0, ...uint16(this.#reservation)];
  }

  readSdr(data: Buffer): Answer {
    const quirks = this.#quirks;
    const { sdr } = this.#machine;
    const [reservation, id, offset, count] = [
      data.readUInt16LE(0),
      data.readUInt16LE(2),
      data.readUInt8(4),
      data.readUInt8(5),
    ];
    if ((offset > 0 || reservation !== 0) && reservation !== this.#reservation)
      return [CODE.reservationLost];
    if (++this.#reads % (quirks.losesReservationEvery ?? Infinity) === 0) this.reserve();
    const at =
      id === 0
        ? 0
        : id === LAST
          ? sdr.length - 1
          : sdr.findIndex((each) => each.readUInt16LE(0) === id);
    const stored = sdr[at];
    if (!stored) return [CODE.notPresent];
    if (quirks.sdrLastRecordFails && at === sdr.length - 1) return [CODE.unspecified];
    if (offset > stored.length) return [CODE.outOfRange];
    const record = Buffer.from(stored);
    if (quirks.sdrWrongIds) record.writeUInt16LE(stored.readUInt16LE(0) ^ 0x4000);
    const bytes = record.subarray(offset, count === 0xff ? undefined : offset + count);
    if (count > (quirks.largestSdrRead ?? 0xff) || bytes.length > LONGEST_READ)
      return [CODE.tooManyBytes];
    return [
      0,
      ...uint16(this.#nextId(at)),
      ...bytes.subarray(0, quirks.cutsReadsTo),
      ...this.#extra(),
    ];
  }

  fruInfo(call: Call): Answer {
    const image = this.#machine.frus.get(fruKey(call, call.data.readUInt8(0)));
    return image ? [0, ...uint16(image.length), 0] : [CODE.notPresent];
  }

  readFru(call: Call): Answer {
    const quirks = this.#quirks;
    const [id, offset, count] = [
      call.data.readUInt8(0),
      call.data.readUInt16LE(1),
      call.data.readUInt8(3),
    ];
    let image = this.#machine.frus.get(fruKey(call, id));
    if (!image) return [CODE.notPresent];
    if (count > (quirks.largestFruRead ?? LONGEST_READ)) return [CODE.tooManyBytes];
    if (offset >= image.length) return [CODE.outOfRange];
    if (quirks.badFruChecksum && id === 0) {
      const board = 8 * (image[3] ?? 0);
      const sumAt = board + 8 * (image[board + 1] ?? 0) - 1;
      image = Buffer.from(image.map((byte, at) => (at === sumAt ? byte ^ 0x55 : byte)));
    }
    const bytes = image.subarray(offset, offset + count).subarray(0, quirks.cutsReadsTo);
    return [0, bytes.length, ...bytes, ...this.#extra()];
  }

  #nextId(at: number): number {
    const { sdr } = this.#machine;
    const next = sdr[at + 1] ?? (this.#quirks.sdrLoops ? sdr[1] : undefined);
    if (next) return next.readUInt16LE(0);
    return this.#quirks.sdrNoEndMarker ? (sdr[at] as Buffer).readUInt16LE(0) + 1 : LAST;
  }

  #extra(): Buffer {
    return Buffer.alloc(this.#quirks.extraReadBytes ?? 0, 0xee);
  }
}
