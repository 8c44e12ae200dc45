// The packets of RMCP+ (13.6), with their integrity (13.28.4) and encryption (13.29).
import {
  type Cipher,
  createCipheriv,
  createDecipheriv,
  type Decipher,
  hash,
  randomBytes,
} from 'node:crypto';
import { isRmcpPlus, padded, RMCP_HEADER } from './lan-packet.ts';
import { hmac } from './rakp.ts';
import { codeLength, type Digest, digestOf, MD5_128, type Suite } from './suites.ts';

export const PAYLOAD = { ipmi: 0x00, openSession: 0x10, rakp1: 0x12, rakp3: 0x14 } as const;

const ENCRYPTED = 0x80;
const AUTHENTICATED = 0x40;
const HEADER = 16;
const BLOCK = 16;
const HASH_BLOCK = 64;
const LONGEST_PACKET = 1024;

export interface PlusHeader {
  payloadType: number;
  sessionId: number;
  sequence: number;
  /** Where the payload ends. */
  end: number;
}

export function decodePlusHeader(packet: Buffer): PlusHeader | undefined {
  if (packet.length < HEADER || packet.length > LONGEST_PACKET || !isRmcpPlus(packet))
    return undefined;
  const end = HEADER + packet.readUInt16LE(14);
  if (end > packet.length) return undefined;
  return {
    payloadType: (packet[5] as number) & 0x3f,
    sessionId: packet.readUInt32LE(6),
    sequence: packet.readUInt32LE(10),
    end,
  };
}

export const payloadOf = (packet: Buffer, { end }: PlusHeader): Buffer =>
  packet.subarray(HEADER, end);

function frame(
  type: number,
  sessionId: number,
  sequence: number,
  payload: Buffer,
  trailer: number,
): Buffer {
  const packet = Buffer.allocUnsafe(HEADER + payload.length + trailer);
  packet.writeUInt32BE(RMCP_HEADER);
  packet[4] = 6;
  packet[5] = type;
  packet.writeUInt32LE(sessionId, 6);
  packet.writeUInt32LE(sequence, 10);
  packet.writeUInt16LE(payload.length, 14);
  packet.set(payload, HEADER);
  return packet;
}

/** A packet outside any session. */
export const encodePlain = (payloadType: number, payload: Buffer): Buffer =>
  frame(payloadType, 0, 0, payload, 0);

/** Gives the code of a packet's bytes from its session header to `end`, a character for each byte. */
type Signer = (packet: Buffer, end: number) => string;

// RFC 2104 on one-shot hashes. An Hmac object for each packet would double the cost of a poll.
function hmacSigner(digest: Digest, key: Buffer): Signer {
  const inner = Buffer.alloc(HASH_BLOCK + LONGEST_PACKET);
  const outer = Buffer.alloc(HASH_BLOCK + key.length);
  for (let at = 0; at < HASH_BLOCK; at++) {
    inner[at] = (key[at] ?? 0) ^ 0x36;
    outer[at] = (key[at] ?? 0) ^ 0x5c;
  }
  return (packet: Buffer, end: number): string => {
    const length = HASH_BLOCK + packet.copy(inner, HASH_BLOCK, 4, end);
    outer.write(hash(digest, inner.subarray(0, length), 'binary'), HASH_BLOCK, 'binary');
    return hash(digest, outer, 'binary');
  };
}

function md5Signer(password: Buffer): Signer {
  const key = padded(password, 20);
  return (packet: Buffer, end: number): string =>
    hash('md5', Buffer.concat([key, packet.subarray(4, end), key]), 'binary');
}

/** Seals and opens the IPMI messages of one session, for either end. */
export class SessionCipher {
  readonly #flags: number = 0;
  readonly #sign: Signer | undefined;
  readonly #codeLength: number = 0;
  // One CBC stream serves the whole session. A leading block that is encrypted and then sent as
  // the IV is unpredictable, and one that is decrypted and thrown away sets the IV.
  readonly #encrypt: Cipher | undefined;
  readonly #decrypt: Decipher | undefined;

  constructor(suite: Suite, sessionKey: Buffer, password: Buffer) {
    const digest = digestOf(suite);
    const derive = (n: number): Buffer => hmac(suite, sessionKey, Buffer.alloc(20, n));
    if (digest && suite.integrity) {
      this.#flags |= AUTHENTICATED;
      this.#codeLength = codeLength(digest);
      this.#sign =
        suite.integrity === MD5_128 ? md5Signer(password) : hmacSigner(digest, derive(1));
    }
    if (suite.confidentiality) {
      const key = derive(2).subarray(0, BLOCK);
      this.#flags |= ENCRYPTED;
      this.#encrypt = createCipheriv('aes-128-cbc', key, randomBytes(BLOCK)).setAutoPadding(false);
      this.#decrypt = createDecipheriv('aes-128-cbc', key, Buffer.alloc(BLOCK)).setAutoPadding(
        false,
      );
    }
  }

  seal(sessionId: number, sequence: number, message: Buffer): Buffer {
    let payload = message;
    if (this.#encrypt) {
      const pad = BLOCK - 1 - (message.length % BLOCK);
      const plain = Buffer.allocUnsafe(BLOCK + message.length + pad + 1).fill(0, 0, BLOCK);
      plain.writeUInt32LE(sequence);
      plain.set(message, BLOCK);
      for (let n = 1; n <= pad; n++) plain[BLOCK + message.length + n - 1] = n;
      plain[plain.length - 1] = pad;
      payload = this.#encrypt.update(plain);
    }
    if (!this.#sign) return frame(this.#flags, sessionId, sequence, payload, 0);
    const pad = -(payload.length + 2) & 3;
    const packet = frame(this.#flags, sessionId, sequence, payload, pad + 2 + this.#codeLength);
    const codeAt = packet.length - this.#codeLength;
    packet.fill(0xff, HEADER + payload.length, codeAt - 2);
    packet[codeAt - 2] = pad;
    packet[codeAt - 1] = 7;
    packet.write(this.#sign(packet, codeAt), codeAt, this.#codeLength, 'binary');
    return packet;
  }

  /** The message in a packet, or undefined if the packet lacks or fails the session's protection. */
  open(packet: Buffer, header: PlusHeader): Buffer | undefined {
    if (packet[5] !== this.#flags) return undefined;
    if (this.#sign) {
      const codeAt = packet.length - this.#codeLength;
      if (codeAt < header.end + 2) return undefined;
      const code = this.#sign(packet, codeAt);
      let difference = 0;
      for (let at = 0; at < this.#codeLength; at++)
        difference |= code.charCodeAt(at) ^ (packet[codeAt + at] as number);
      if (difference !== 0) return undefined;
    }
    const payload = payloadOf(packet, header);
    if (!this.#decrypt) return payload;
    if (payload.length < 2 * BLOCK || payload.length % BLOCK !== 0) return undefined;
    const plain = this.#decrypt.update(payload);
    const end = plain.length - 1 - (plain[plain.length - 1] as number);
    return end < BLOCK ? undefined : plain.subarray(BLOCK, end);
  }
}
