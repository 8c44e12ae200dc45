import { BMC_ADDRESS, type IpmiRequest } from './types.ts';

export const APP = 0x06;
export const GET_DEVICE_ID = 0x01;
export const SEND_MESSAGE = 0x34;
export const GET_CHANNEL_AUTH_CAPABILITIES = 0x38;
export const GET_SESSION_CHALLENGE = 0x39;
export const ACTIVATE_SESSION = 0x3a;
export const SET_SESSION_PRIVILEGE = 0x3b;
export const CLOSE_SESSION = 0x3c;

export const NODE_BUSY = 0xc0;
export const TIMED_OUT = 0xc3;
export const INSUFFICIENT_PRIVILEGE = 0xd4;

/** The software id of a remote console (IPMI 2.0, 5.5). */
export const CONSOLE_ADDRESS = 0x81;
export const EMPTY: Buffer = Buffer.alloc(0);

/** A message in IPMB form (13.8). A response has an odd netFn; its data begin with the code. */
export interface Message {
  to: number;
  toLun: number;
  from: number;
  fromLun: number;
  netFn: number;
  sequence: number;
  command: number;
  data: Buffer;
}

export const hexByte = (byte: number): string =>
  `${byte.toString(16).toUpperCase().padStart(2, '0')}h`;

export function uint32(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeUInt32LE(value >>> 0);
  return bytes;
}

/** What makes the bytes from `start` to `end` sum to zero. */
export function checksum(bytes: Uint8Array, start = 0, end = bytes.length): number {
  let sum = 0;
  for (let at = start; at < end; at++) sum += bytes[at] as number;
  return -sum & 0xff;
}

export function encodeMessage(message: Message): Buffer {
  const last = 6 + message.data.length;
  const bytes = Buffer.allocUnsafe(last + 1);
  bytes[0] = message.to;
  bytes[1] = (message.netFn << 2) | message.toLun;
  bytes[2] = checksum(bytes, 0, 2);
  bytes[3] = message.from;
  bytes[4] = (message.sequence << 2) | message.fromLun;
  bytes[5] = message.command;
  bytes.set(message.data, 6);
  bytes[last] = checksum(bytes, 3, last);
  return bytes;
}

/** Reads the fields without looking at the checksums. */
export function splitMessage(bytes: Buffer): Message | undefined {
  if (bytes.length < 7) return undefined;
  return {
    to: bytes[0] as number,
    netFn: (bytes[1] as number) >> 2,
    toLun: (bytes[1] as number) & 3,
    from: bytes[3] as number,
    sequence: (bytes[4] as number) >> 2,
    fromLun: (bytes[4] as number) & 3,
    command: bytes[5] as number,
    data: bytes.subarray(6, -1),
  };
}

export function decodeMessage(bytes: Buffer): Message | undefined {
  if (bytes.length < 7 || checksum(bytes, 0, 3) !== 0 || checksum(bytes, 3) !== 0) return undefined;
  return splitMessage(bytes);
}

export function isBridged({ owner }: IpmiRequest): boolean {
  return owner !== undefined && owner !== BMC_ADDRESS;
}

const TRACK_REQUEST = 0x40;

/** The message for a request, inside Send Message (22.7) if it is for another controller. */
export function messageFor(request: IpmiRequest, sequence: number): Message {
  const bridged = isBridged(request);
  const message: Message = {
    to: request.owner ?? BMC_ADDRESS,
    toLun: (request.lun ?? 0) & 3,
    from: bridged ? BMC_ADDRESS : CONSOLE_ADDRESS,
    fromLun: 0,
    netFn: request.netFn,
    sequence,
    command: request.command,
    data: request.data ? Buffer.from(request.data) : EMPTY,
  };
  if (!bridged) return message;
  const data = [TRACK_REQUEST | ((request.channel ?? 0) & 0x0f), ...encodeMessage(message)];
  return messageFor({ netFn: APP, command: SEND_MESSAGE, data }, sequence);
}

export function responseTo(request: Message, data: Buffer): Message {
  return {
    to: request.from,
    toLun: request.fromLun,
    from: request.to,
    fromLun: request.toLun,
    netFn: request.netFn | 1,
    sequence: request.sequence,
    command: request.command,
    data,
  };
}
