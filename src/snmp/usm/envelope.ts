/** The SNMPv3 message (RFC 3412 section 6) with USM's parameters (RFC 3414 section 2.4). */
import { timingSafeEqual } from 'node:crypto';
import type { Undecodable } from '../ber.ts';
import {
  BerReader,
  LARGEST_MESSAGE,
  Malformed,
  OCTET_STRING,
  SEQUENCE,
  sharedWriter,
} from '../ber.ts';
import { type Pdu, readPdu, writePdu } from '../pdu.ts';
import type { LocalKeys } from './keys.ts';
import type { SecurityLevel } from './user.ts';

const USM = 3;
const FLAGS: Record<SecurityLevel, number> = { noAuthNoPriv: 0, authNoPriv: 1, authPriv: 3 };
const LEVELS = ['noAuthNoPriv', 'authNoPriv', undefined, 'authPriv'] as const;
const REPORTABLE = 4;
const SMALLEST_MAX_SIZE = 484;
const NOTHING = Buffer.alloc(0);

export interface Header {
  messageId: number;
  level: SecurityLevel;
  reportable: boolean;
  /** The authoritative engine, and its clock. */
  engineId: Buffer;
  boots: number;
  time: number;
  userName: string;
}

/** An SNMPv3 message that is not yet authenticated. */
export interface Envelope extends Header {
  version: '3';
  maxSize: number;
  /** The whole message; `digest`, `salt` and `payload` lie within it. */
  bytes: Buffer;
  digest: Buffer;
  salt: Buffer;
  /** The scoped PDU, or its ciphertext. */
  payload: Buffer;
}

export interface ScopedPdu {
  contextEngineId: Buffer;
  contextName: string;
  pdu: Pdu;
}

function natural(reader: BerReader, least = 0): number {
  const value = reader.integer();
  if (value < least || value > 0x7fff_ffff) throw new Malformed('a header field is out of range');
  return value;
}

/** Reads what follows the version. */
export function readEnvelope(reader: BerReader): Envelope | Undecodable {
  const message = reader.enter();
  const messageId = natural(reader);
  const maxSize = natural(reader, SMALLEST_MAX_SIZE);
  const flagsEnd = reader.header(OCTET_STRING);
  if (flagsEnd !== reader.at + 1) throw new Malformed('the flags are not one byte');
  const flags = reader.bytes[reader.at++] as number;
  const model = natural(reader, 1);
  reader.leave(message);
  if (model !== USM) {
    return { version: undefined, problem: 'unknownSecurityModel', reason: `model ${model}` };
  }
  const level = LEVELS[flags & 3];
  if (level === undefined) {
    return {
      version: undefined,
      problem: 'invalidFlags',
      reason: 'privacy without authentication',
    };
  }
  reader.enter(OCTET_STRING);
  const parameters = reader.enter();
  const envelope: Envelope = {
    version: '3',
    messageId,
    maxSize,
    level,
    reportable: (flags & REPORTABLE) !== 0,
    engineId: reader.octets(),
    boots: natural(reader),
    time: natural(reader),
    userName: reader.text(),
    digest: reader.octets(),
    salt: reader.octets(),
    bytes: message === reader.bytes.length ? reader.bytes : reader.bytes.subarray(0, message),
    payload: NOTHING,
  };
  reader.leave(parameters);
  reader.leave(message);
  if (envelope.engineId.length > 32 || Buffer.byteLength(envelope.userName) > 32) {
    throw new Malformed('the engine id or user name is longer than 32 bytes');
  }
  const start = reader.at;
  reader.at = reader.header(level === 'authPriv' ? OCTET_STRING : SEQUENCE);
  const end = reader.at;
  reader.leave(message);
  reader.at = start;
  envelope.payload = level === 'authPriv' ? reader.octets() : reader.bytes.subarray(start, end);
  return envelope;
}

export function isAuthentic({ bytes, digest }: Envelope, keys: LocalKeys): boolean {
  if (digest.length !== keys.digestLength) return false;
  const zeroed = Buffer.from(bytes);
  const at = digest.byteOffset - bytes.byteOffset;
  zeroed.fill(0, at, at + digest.length);
  return timingSafeEqual(keys.sign(zeroed), digest);
}

/** Undefined if it cannot be read, which after decryption means a wrong key. */
export function readScopedPdu(plain: Buffer): ScopedPdu | undefined {
  try {
    const reader = new BerReader(plain);
    const outer = reader.enter();
    const contextEngineId = reader.octets();
    const contextName = reader.text();
    const pdu = readPdu(reader);
    reader.leave(outer);
    const fits = contextEngineId.length <= 32 && Buffer.byteLength(contextName) <= 32;
    return fits && pdu.type !== 'trapV1' ? { contextEngineId, contextName, pdu } : undefined;
  } catch (error) {
    if (error instanceof Malformed) return undefined;
    throw error;
  }
}

function writeScopedPdu({ contextEngineId, contextName, pdu }: ScopedPdu): void {
  const start = sharedWriter.open();
  sharedWriter.octets(contextEngineId);
  sharedWriter.octets(contextName);
  writePdu(sharedWriter, pdu);
  sharedWriter.close(start);
}

const ZEROS = Buffer.alloc(48);

/** Encodes, encrypts and signs, as far as `header.level` says. */
export function seal(header: Header, scoped: ScopedPdu, keys?: LocalKeys): Buffer {
  const writer = sharedWriter.reset();
  const signer = header.level === 'noAuthNoPriv' ? undefined : keys;
  let encrypted: { salt: Buffer; ciphertext: Buffer } | undefined;
  if (header.level === 'authPriv') {
    if (!keys) throw new TypeError('privacy needs keys');
    writeScopedPdu(scoped);
    encrypted = keys.encrypt(writer.bytes.subarray(0, writer.at), header.boots, header.time);
    writer.reset();
  }
  const message = writer.open();
  writer.integer(3);
  const global = writer.open();
  writer.integer(header.messageId);
  writer.integer(LARGEST_MESSAGE);
  writer.octets(String.fromCharCode(FLAGS[header.level] | (header.reportable ? REPORTABLE : 0)));
  writer.integer(USM);
  writer.close(global);
  const wrapper = writer.open(OCTET_STRING);
  const parameters = writer.open();
  writer.octets(header.engineId);
  writer.integer(header.boots);
  writer.integer(header.time);
  writer.octets(header.userName);
  let digestAt = writer.at + 2;
  writer.octets(ZEROS.subarray(0, signer?.digestLength ?? 0));
  writer.octets(encrypted?.salt ?? NOTHING);
  digestAt += writer.close(parameters);
  digestAt += writer.close(wrapper);
  if (encrypted) writer.octets(encrypted.ciphertext);
  else writeScopedPdu(scoped);
  digestAt += writer.close(message);
  const bytes = writer.take();
  if (signer) bytes.set(signer.sign(bytes), digestAt);
  return bytes;
}

/** The most bytes that a message takes beside its varbinds, with the default context. */
export function envelopeOverhead(engineId: Buffer, userName: string, digestLength: number): number {
  return 100 + 2 * engineId.length + Buffer.byteLength(userName) + digestLength;
}
