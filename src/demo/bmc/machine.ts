import { BMC_ADDRESS, type IpmiRequest } from '../../../drivers/ipmi/link/types.ts';
import type { Sensor } from './sensor.ts';

/** A request as the controller that it is for sees it. */
export interface Call extends Required<Omit<IpmiRequest, 'data' | 'once'>> {
  data: Buffer;
}

/** A completion code and what follows it. */
export type Answer = readonly number[];

/** The contents of a simulated server. */
export interface Machine {
  guid: Buffer;
  sdr: Buffer[];
  /** By `fruKey`. */
  frus: Map<string, Buffer>;
  sensors: Sensor[];
  /** Fixed answers, by `callKey`. They come before any other. */
  answers: Map<string, Answer>;
  /** The controllers behind the BMC, by `controllerKey`. */
  satellites: Set<string>;
}

type Address = Pick<IpmiRequest, 'owner' | 'channel' | 'lun'>;

export function controllerKey({ owner = BMC_ADDRESS, channel = 0 }: Address): string {
  return `${owner === BMC_ADDRESS ? 0 : channel}/${owner}`;
}

export const fruKey = (address: Address, id: number): string =>
  `${controllerKey(address)}/${address.lun ?? 0}/${id}`;

export function callKey(request: IpmiRequest): string {
  const { lun = 0, netFn, command, data = [] } = request;
  return `${controllerKey(request)}/${lun}/${netFn}/${command}/${Buffer.from(data).toString('hex')}`;
}

/** Completion codes (table 5-2). */
export const CODE = {
  invalidCommand: 0xc1,
  outOfSpace: 0xc4,
  reservationLost: 0xc5,
  badLength: 0xc7,
  outOfRange: 0xc9,
  tooManyBytes: 0xca,
  notPresent: 0xcb,
  invalidField: 0xcc,
  illegalForSensor: 0xcd,
  insufficientPrivilege: 0xd4,
  unspecified: 0xff,
} as const;
