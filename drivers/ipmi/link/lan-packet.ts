// The packets of IPMI 1.5 (13.6), which IPMI 2.0 also uses before a session.
import { createHash, timingSafeEqual } from 'node:crypto';
import {
  APP,
  decodeMessage,
  EMPTY,
  encodeMessage,
  GET_CHANNEL_AUTH_CAPABILITIES,
  type Message,
  uint32,
} from './message.ts';
import type { IpmiRequest } from './types.ts';

/** RMCP version 1, no acknowledgement, class IPMI. */
export const RMCP_HEADER = 0x0600ff07;
export const AUTH_NUMBERS = { none: 0, md5: 2, password: 4 } as const;
export const PRESENT_CHANNEL = 0x0e;
const RMCP_PLUS = 6;

export interface LanPacket {
  authType: number;
  sequence: number;
  sessionId: number;
  authCode: Buffer;
  body: Buffer;
}

export function isIpmi(packet: Buffer): boolean {
  return packet.length > 4 && packet[0] === 6 && packet[3] === 7;
}

export const isRmcpPlus = (packet: Buffer): boolean => isIpmi(packet) && packet[4] === RMCP_PLUS;

export function padded(text: string | Uint8Array, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  Buffer.from(text).copy(bytes);
  return bytes;
}

type Header = Pick<LanPacket, 'authType' | 'sequence' | 'sessionId'>;
export const NO_SESSION: Header = { authType: 0, sequence: 0, sessionId: 0 };

// 22.17.1
function authCodeOf(
  { authType, sessionId, sequence }: Header,
  body: Buffer,
  password: string,
): Buffer {
  if (authType === AUTH_NUMBERS.none) return EMPTY;
  const key = padded(password, 16);
  if (authType === AUTH_NUMBERS.password) return key;
  return createHash('md5')
    .update(Buffer.concat([key, uint32(sessionId), body, uint32(sequence), key]))
    .digest();
}

export function encodeLanPacket(header: Header, message: Message, password = ''): Buffer {
  const body = encodeMessage(message);
  const start = Buffer.allocUnsafe(13);
  start.writeUInt32BE(RMCP_HEADER);
  start[4] = header.authType;
  start.writeUInt32LE(header.sequence, 5);
  start.writeUInt32LE(header.sessionId, 9);
  return Buffer.concat([start, authCodeOf(header, body, password), Buffer.of(body.length), body]);
}

/** Bytes after the message, such as the legacy pad, are ignored. */
export function decodeLanPacket(packet: Buffer): LanPacket | undefined {
  if (!isIpmi(packet) || isRmcpPlus(packet)) return undefined;
  const authType = (packet[4] as number) & 0x0f;
  const lengthAt = authType === AUTH_NUMBERS.none ? 13 : 29;
  const length = packet[lengthAt];
  if (length === undefined || packet.length < lengthAt + 1 + length) return undefined;
  return {
    authType,
    sequence: packet.readUInt32LE(5),
    sessionId: packet.readUInt32LE(9),
    authCode: packet.subarray(13, lengthAt),
    body: packet.subarray(lengthAt + 1, lengthAt + 1 + length),
  };
}

export function isAuthentic(packet: LanPacket, password: string): boolean {
  return timingSafeEqual(packet.authCode, authCodeOf(packet, packet.body, password));
}

/** What Get Channel Authentication Capabilities (22.13) tells. */
export interface Capabilities {
  /** Bit n: authentication type n of IPMI 1.5. */
  authTypes: number;
  /** The BMC authenticates only the login, or no user-level message. */
  laxMessages: boolean;
  kgSet: boolean;
  rmcpPlus: boolean;
}

export function capabilitiesRequest(privilege: number, extended: boolean): IpmiRequest {
  return {
    netFn: APP,
    command: GET_CHANNEL_AUTH_CAPABILITIES,
    data: [PRESENT_CHANNEL | (extended ? 0x80 : 0), privilege],
  };
}

/** Reads what follows the completion code. */
export function parseCapabilities([, types = 0, status = 0, versions = 0]: Buffer): Capabilities {
  return {
    authTypes: types & 0x3f,
    laxMessages: (status & 0x18) !== 0,
    kgSet: (status & 0x20) !== 0,
    rmcpPlus: (types & 0x80) !== 0 && (versions & 2) !== 0,
  };
}

export function messageIn(packet: Buffer): Message | undefined {
  const body = decodeLanPacket(packet)?.body;
  return body && decodeMessage(body);
}
