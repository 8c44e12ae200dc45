import { codeOf } from '../../src/model/errors.ts';
import { hex } from './codes/states.ts';
import type { IpmiRequest, IpmiResponse, Link } from './link/types.ts';

/** All that reading a BMC needs of its link. */
export type Bmc = Pick<Link, 'request' | 'window'>;

export const NET_FN = {
  chassis: 0x00,
  sensor: 0x04,
  app: 0x06,
  storage: 0x0a,
  group: 0x2c,
} as const;

/** Completion codes: IPMI 2.0, table 5-2. */
export const CODE = {
  ok: 0x00,
  invalidCommand: 0xc1,
  timeout: 0xc3,
  reservationLost: 0xc5,
  tooManyBytes: 0xca,
  notPresent: 0xcb,
  illegalForSensor: 0xcd,
  privilege: 0xd4,
} as const;

const MEANINGS: Readonly<Record<number, string>> = {
  0: 'a reply that is too short',
  192: 'busy',
  193: 'no such command',
  195: 'no answer',
  197: 'reservation lost',
  201: 'parameter out of range',
  202: 'cannot return so many bytes',
  203: 'not present',
  204: 'invalid data',
  205: 'illegal for this sensor',
  210: 'still starting',
  211: 'destination unavailable',
  212: 'insufficient privilege',
  213: 'not possible in the present state',
};

/** Why a reply was of no use: `not present, CBh`. */
export function refusal(code: number): string {
  const meaning = MEANINGS[code] ?? 'error';
  return code === CODE.ok ? meaning : `${meaning}, ${hex(code)}`;
}

export function silenceAsReply(error: unknown): IpmiResponse {
  if (codeOf(error) !== 'ipmi.timeout') throw error;
  return { code: CODE.timeout, data: Buffer.alloc(0) };
}

/** Rejects only if the link is down: one request left unanswered comes back as C3h. */
export function ask(bmc: Bmc, request: IpmiRequest): Promise<IpmiResponse> {
  return bmc.request(request).catch(silenceAsReply);
}

/** Whether a reply is a success with at least `length` bytes. */
export function gives({ code, data }: IpmiResponse, length: number): boolean {
  return code === CODE.ok && data.length >= length;
}

export function littleEndian(word: number): [number, number] {
  return [word & 0xff, word >> 8];
}
