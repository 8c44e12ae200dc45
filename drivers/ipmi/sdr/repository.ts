/** Reads every SDR of a BMC: IPMI 2.0, sections 33.9 to 33.12 and 35.2 to 35.4. */
import { type Clock, sleep } from '../../../src/model/clock.ts';
import { ask, type Bmc, CODE, gives, littleEndian, NET_FN, refusal } from '../bmc.ts';
import { ChunkedReader } from '../chunks.ts';
import { hex } from '../codes/states.ts';
import type { IpmiResponse } from '../link/types.ts';
import { hasWholeName, SDR_HEADER_LENGTH } from './records.ts';

const COMMANDS = {
  repository: { netFn: NET_FN.storage, info: 0x20, reserve: 0x22, get: 0x23 },
  device: { netFn: NET_FN.sensor, info: 0x20, reserve: 0x22, get: 0x21 },
} as const;
export type SdrStore = keyof typeof COMMANDS;

const LAST = 0xffff;
const WHOLE = 0xff;
const MOST_RECORDS = 8192;
const MOST_LOST_RESERVATIONS = 12;
/** How many ids after a broken link of the chain are tried. */
const GAP = 4;

export interface RepositoryInfo {
  store: SdrStore;
  count: number | undefined;
  /** Changes when the records do. */
  stamp: string;
}

export async function readRepositoryInfo(
  bmc: Bmc,
  store: SdrStore,
): Promise<RepositoryInfo | undefined> {
  const { netFn, info: command } = COMMANDS[store];
  const reply = await ask(bmc, { netFn, command });
  const { data } = reply;
  if (store === 'device') {
    return gives(reply, 2) ? { store, count: undefined, stamp: data.toString('hex') } : undefined;
  }
  if (!gives(reply, 13)) return undefined;
  const count = data.readUInt16LE(1);
  return { store, count, stamp: `${count}/${data.toString('hex', 5, 13)}` };
}

interface Head {
  next: number;
  /** The header at least. */
  bytes: Buffer;
}

/** Gets single records, minding the reservation and what the BMC can send at once. */
class RecordReader {
  readonly #bmc: Bmc;
  readonly #clock: Clock;
  readonly #commands: (typeof COMMANDS)[SdrStore];
  readonly #chunks = new ChunkedReader();
  #reservation: Promise<number>;
  #losses = 0;
  #whole = true;

  constructor(bmc: Bmc, store: SdrStore, clock: Clock) {
    this.#bmc = bmc;
    this.#clock = clock;
    this.#commands = COMMANDS[store];
    this.#reservation = this.#reserve();
  }

  async #reserve(): Promise<number> {
    // Two pollers that both reserve again at once would cancel each other for ever.
    const pause = Math.random() * Math.min(500, 5 * 2 ** this.#losses);
    if (this.#losses > 1) await sleep(this.#clock, pause);
    const { netFn, reserve: command } = this.#commands;
    const reply = await ask(this.#bmc, { netFn, command });
    return gives(reply, 2) ? reply.data.readUInt16LE(0) : 0;
  }

  async #get(id: number, offset: number, length: number): Promise<IpmiResponse> {
    const { netFn, get: command } = this.#commands;
    for (;;) {
      const held = this.#reservation;
      const data = [...littleEndian(await held), ...littleEndian(id), offset, length];
      const reply = await ask(this.#bmc, { netFn, command, data });
      // A read from the start needs no reservation, so it does not show that one can be kept.
      if (gives(reply, 3) && (offset > 0 || length === WHOLE)) this.#losses = 0;
      if (reply.code !== CODE.reservationLost) return reply;
      if (held !== this.#reservation) continue;
      if (++this.#losses > MOST_LOST_RESERVATIONS) return reply;
      this.#reservation = this.#reserve();
    }
  }

  /** As much of a record's start as one reply gives, or the completion code. */
  async head(id: number): Promise<Head | number> {
    const size = this.#chunks.size;
    const lengths = [...(this.#whole ? [WHOLE] : []), size, SDR_HEADER_LENGTH];
    let code: number = CODE.ok;
    for (const length of lengths) {
      const reply = await this.#get(id, 0, length);
      code = reply.code;
      if (code === CODE.notPresent || code === CODE.reservationLost) break;
      if (!gives(reply, 2 + SDR_HEADER_LENGTH)) continue;
      const total = SDR_HEADER_LENGTH + reply.data.readUInt8(6);
      if (length !== WHOLE) this.#whole = false;
      if (length === SDR_HEADER_LENGTH && total >= size) this.#chunks.shrinkBelow(size);
      const bytes = reply.data.subarray(
        2,
        2 + (length === WHOLE ? total : Math.min(length, total)),
      );
      return { next: reply.data.readUInt16LE(0), bytes };
    }
    return code;
  }

  /** The record that starts with `bytes`, or the completion code. */
  async finish(id: number, bytes: Buffer): Promise<Buffer | number> {
    // An offset has one byte; only OEM records run past it.
    const total = Math.min(0x100, SDR_HEADER_LENGTH + bytes.readUInt8(4));
    const fetch = async (offset: number, length: number): Promise<IpmiResponse> => {
      const { code, data } = await this.#get(id, offset, length);
      return { code, data: data.subarray(2) };
    };
    const rest = await this.#chunks.read(fetch, bytes.length, total - bytes.length);
    if (typeof rest !== 'number') return Buffer.concat([bytes, rest]);
    if (rest === CODE.timeout || rest === CODE.reservationLost) return rest;
    // Some of HP's records claim more bytes than they have, so take what there is.
    let start = bytes;
    while (start.length < total && !hasWholeName(start)) {
      const { code, data } = await fetch(start.length, 1);
      if (code !== CODE.ok || data.length === 0) return rest;
      start = Buffer.concat([start, data.subarray(0, 1)]);
    }
    return start;
  }
}

export interface Repository {
  records: Buffer[];
  /** Why records may be missing. */
  incomplete: string | undefined;
}

export type Progress = (done: number, total: number | undefined) => void;

const ignore = (): void => {};

/**
 * Follows the chain of records. Each reply names the next, which would cost a round trip a
 * record; so while ids rise in even steps the next few are asked for ahead. A guess is used only
 * if the chain then leads to it.
 */
export async function readRepository(
  bmc: Bmc,
  { store, count }: Pick<RepositoryInfo, 'store' | 'count'>,
  clock: Clock,
  progress: Progress = ignore,
): Promise<Repository> {
  const reader = new RecordReader(bmc, store, clock);
  const ahead = new Map<number, Promise<Head | number>>();
  const headOf = (id: number): Promise<Head | number> => {
    const head = ahead.get(id) ?? reader.head(id);
    head.catch(ignore);
    ahead.set(id, head);
    return head;
  };
  const seen = new Set<number>();
  const bodies: Promise<Buffer | number>[] = [];
  let incomplete: string | undefined;
  let first: Buffer | undefined;

  const acrossGap = async (from: number): Promise<number> => {
    if (count === undefined || bodies.length >= count) return LAST;
    for (let id = from + 1; id <= from + GAP && id < LAST; id++) {
      if (!seen.has(id) && typeof (await headOf(id)) !== 'number') return id;
    }
    return LAST;
  };

  for (let id = 0, previous = 0, stride = 1; id !== LAST; ) {
    const head = await headOf(id);
    seen.add(id);
    if (typeof head === 'number') {
      const empty = id === 0 && head === CODE.notPresent && !count;
      if (!empty) incomplete ??= `record ${hex(id, 4)} cannot be read (${refusal(head)})`;
      id = head === CODE.reservationLost ? LAST : await acrossGap(previous);
      continue;
    }
    // The first record is asked for as 0, and the id inside a record cannot be trusted.
    first ??= head.bytes;
    if (id !== 0 && head.bytes.subarray(0, 8).equals(first.subarray(0, 8))) {
      incomplete ??= `record ${hex(previous, 4)} leads back to the first`;
      id = await acrossGap(previous);
      continue;
    }
    previous = id === 0 ? head.bytes.readUInt16LE(0) : id;
    const body = reader.finish(id, head.bytes);
    body.catch(ignore);
    bodies.push(body);
    progress(bodies.length, count);
    if (seen.size >= MOST_RECORDS) {
      incomplete ??= `the chain of records does not end within ${MOST_RECORDS}`;
      break;
    }
    if (seen.has(head.next)) {
      incomplete ??= `record ${hex(previous, 4)} leads back to record ${hex(head.next, 4)}`;
      id = await acrossGap(previous);
      continue;
    }
    id = head.next;
    const guesses = id - previous === stride && stride > 0 ? bmc.window : 0;
    const left = (count ?? Infinity) - bodies.length;
    stride = id - previous;
    for (let step = 0; step < Math.min(guesses, left) && id + step * stride < LAST; step++) {
      void headOf(id + step * stride);
    }
  }

  const records: Buffer[] = [];
  for (const body of await Promise.all(bodies)) {
    if (typeof body !== 'number') records.push(body);
    else incomplete ??= `a record cannot be read to its end (${refusal(body)})`;
  }
  return { records, incomplete };
}
