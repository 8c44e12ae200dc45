/** The SEL device's commands: IPMI 2.0, section 31. */
import { type Clock, sleep } from '../../../src/model/clock.ts';
import { TraplineError } from '../../../src/model/errors.ts';
import { ask, type Bmc, CODE, gives, littleEndian, NET_FN, refusal } from '../bmc.ts';
import type { IpmiResponse } from '../link/types.ts';
import { NO_TIME, RECORD_LENGTH } from './record.ts';

export const FIRST = 0x0000;
export const LAST = 0xffff;

const ERASE = 0xaa;
const ERASE_STATUS = 0x00;
const ERASE_CHECKS = 120;

/** The BMC is there, but will not give its log just now. */
export class SelError extends TraplineError {
  readonly completion: number;

  constructor(what: string, completion: number) {
    super('ipmi.sel', `cannot ${what} (${refusal(completion)})`);
    this.completion = completion;
  }
}

export interface SelInfo {
  entries: number;
  /** In bytes; FFFFh means that or more. */
  free: number;
  added: number;
  erased: number;
  /** Events were dropped for want of room. */
  overflow: boolean;
}

/** A record and the id of the one after it. */
export interface Linked {
  record: Buffer;
  next: number;
}

const storage = (bmc: Bmc, command: number, data?: number[]): Promise<IpmiResponse> =>
  ask(bmc, { netFn: NET_FN.storage, command, data });

export async function readSelInfo(bmc: Bmc): Promise<SelInfo> {
  const reply = await storage(bmc, 0x40);
  if (!gives(reply, 13)) throw new SelError('read the state of the event log', reply.code);
  const { data } = reply;
  return {
    entries: data.readUInt16LE(1),
    free: data.readUInt16LE(3),
    added: data.readUInt32LE(5),
    erased: data.readUInt32LE(9),
    overflow: ((data[13] ?? 0) & 0x80) !== 0,
  };
}

export function isFull({ free }: SelInfo): boolean {
  return free < RECORD_LENGTH;
}

/** From 0 to 100. */
export function percentUsed({ entries, free }: SelInfo): number {
  if (entries === 0 || free === 0xffff) return 0;
  return Math.floor((100 * entries) / (entries + Math.floor(free / RECORD_LENGTH)));
}

/** The latest reservation of each BMC that wants one even for reading a whole record. */
const reservations = new WeakMap<Bmc, Promise<number>>();

function reserve(bmc: Bmc): Promise<number> {
  return storage(bmc, 0x42).then((reply) => (gives(reply, 2) ? reply.data.readUInt16LE(0) : 0));
}

/** Zero if the BMC has no reservations. Reads that follow do not cancel it. */
export function reserveSel(bmc: Bmc): Promise<number> {
  const reservation = reserve(bmc);
  if (reservations.has(bmc))
    reservations.set(
      bmc,
      reservation.catch(() => 0),
    );
  return reservation;
}

/** The record, or the completion code. */
export async function readSelEntry(bmc: Bmc, id: number): Promise<Linked | number> {
  const get = async (held: Promise<number> | undefined): Promise<IpmiResponse> => {
    const [reservation, length] = held ? [await held, RECORD_LENGTH] : [0, 0xff];
    return storage(bmc, 0x43, [...littleEndian(reservation), ...littleEndian(id), 0, length]);
  };
  let held = reservations.get(bmc);
  let reply = await get(held);
  // Some BMCs want a reservation where the standard does not, or the length spelled out.
  for (let again = 0; again < 2; again++) {
    if (reply.code !== CODE.reservationLost && (held || reply.code !== CODE.tooManyBytes)) break;
    if (reservations.get(bmc) === held)
      reservations.set(
        bmc,
        reserve(bmc).catch(() => 0),
      );
    held = reservations.get(bmc);
    reply = await get(held);
  }
  if (!gives(reply, 2 + RECORD_LENGTH)) return reply.code;
  const record = Buffer.from(reply.data.subarray(2, 2 + RECORD_LENGTH));
  return { record, next: reply.data.readUInt16LE(0) };
}

/** In seconds. */
export async function readSelTime(bmc: Bmc): Promise<number | undefined> {
  const reply = await storage(bmc, 0x48);
  const seconds = gives(reply, 4) ? reply.data.readUInt32LE(0) : NO_TIME;
  return seconds === NO_TIME ? undefined : seconds;
}

/** False if the reservation was lost, as it is when a record is added: nothing was erased then. */
export async function clearSel(bmc: Bmc, reservation: number, clock: Clock): Promise<boolean> {
  const send = (action: number): Promise<IpmiResponse> => {
    const data = [...littleEndian(reservation), ...Buffer.from('CLR'), action];
    // A repeat could erase a record that came after the first.
    return ask(bmc, { netFn: NET_FN.storage, command: 0x47, data, once: action === ERASE });
  };
  let reply = await send(ERASE);
  if (reply.code === CODE.reservationLost) return false;
  if (reply.code !== CODE.ok) throw new SelError('clear the event log', reply.code);
  const erasing = (): boolean => gives(reply, 1) && (reply.data.readUInt8(0) & 0x0f) === 0;
  for (let check = 0; check < ERASE_CHECKS && erasing(); check++) {
    await sleep(clock, 250);
    reply = await send(ERASE_STATUS);
  }
  return true;
}
