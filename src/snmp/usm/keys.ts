import { createCipheriv, createDecipheriv, createHash, createHmac, randomBytes } from 'node:crypto';
import type { AuthProtocol, PrivProtocol, UsmUser } from './user.ts';

/** RFC 3414 sections 6 and 7, and RFC 7860 section 4. */
const DIGEST_LENGTHS: Record<AuthProtocol, number> = {
  md5: 12,
  sha1: 12,
  sha224: 16,
  sha256: 24,
  sha384: 32,
  sha512: 48,
};

const KEY_LENGTHS: Record<PrivProtocol, number> = {
  aes: 16,
  aes192: 24,
  aes256: 32,
  'aes192-cisco': 24,
  'aes256-cisco': 32,
};

const STRETCHED_LENGTH = 1024 * 1024;
const SALT_LENGTH = 8;

/** RFC 3414 appendix A.2: the hash of a megabyte of the pass phrase. */
export function masterKey(auth: AuthProtocol, phrase: string | Buffer): Buffer {
  const bytes = Buffer.from(phrase);
  const block = Buffer.alloc(bytes.length * Math.ceil(8192 / bytes.length), bytes);
  const hash = createHash(auth);
  for (let left = STRETCHED_LENGTH; left > 0; left -= block.length) {
    hash.update(block.subarray(0, left));
  }
  return hash.digest();
}

export function localise(auth: AuthProtocol, master: Buffer, engineId: Buffer): Buffer {
  return createHash(auth).update(master).update(engineId).update(master).digest();
}

/**
 * Lengthens a key that its hash left too short: as draft-blumenthal-aes-usm-04 section 3.1.2.1
 * does, or for Cisco as draft-reeder-snmpv3-usm-3desede-00 section 2.1 does.
 */
function cipherKey(auth: AuthProtocol, priv: PrivProtocol, key: Buffer, engineId: Buffer): Buffer {
  if (key.length >= KEY_LENGTHS[priv]) return key.subarray(0, KEY_LENGTHS[priv]);
  const more = priv.endsWith('cisco')
    ? localise(auth, masterKey(auth, key), engineId)
    : createHash(auth).update(key).digest();
  return Buffer.concat([key, more], KEY_LENGTHS[priv]);
}

const masterKeys = new WeakMap<UsmUser, { auth: Buffer; priv: Buffer | undefined }>();

function masterKeysOf(
  user: UsmUser,
  auth: AuthProtocol,
): { auth: Buffer; priv: Buffer | undefined } {
  let keys = masterKeys.get(user);
  if (!keys) {
    if (!user.authKey) throw new TypeError(`user ${user.name} has no authKey`);
    const priv = user.privKey ? masterKey(auth, user.privKey) : undefined;
    keys = { auth: masterKey(auth, user.authKey), priv };
    masterKeys.set(user, keys);
  }
  return keys;
}

// RFC 3826 section 3.1.2.1: a 64-bit counter that starts at random.
const lastSalt = randomBytes(SALT_LENGTH);

function nextSalt(): Buffer {
  for (let at = SALT_LENGTH - 1; at >= 0; at--) {
    lastSalt[at] = (lastSalt[at] as number) + 1;
    if (lastSalt[at] !== 0) break;
  }
  return Buffer.from(lastSalt);
}

function initialVector(boots: number, time: number, salt: Buffer): Buffer {
  const vector = Buffer.allocUnsafe(16);
  vector.writeUInt32BE(boots, 0);
  vector.writeUInt32BE(time, 4);
  vector.set(salt, 8);
  return vector;
}

/**
 * One user's keys for one engine. A pass phrase is stretched once for each user, so a message
 * that names an unknown engine costs one short hash.
 */
export class LocalKeys {
  readonly digestLength: number;
  readonly #user: UsmUser;
  readonly #auth: AuthProtocol;
  readonly #engineId: Buffer;
  readonly #authKey: Buffer;
  #privKey: Buffer | undefined;

  private constructor(user: UsmUser, auth: AuthProtocol, engineId: Buffer) {
    this.#user = user;
    this.#auth = auth;
    this.#engineId = engineId;
    this.digestLength = DIGEST_LENGTHS[auth];
    this.#authKey = localise(auth, masterKeysOf(user, auth).auth, engineId);
  }

  /** Undefined for a user without authentication. */
  static of(user: UsmUser, engineId: Buffer): LocalKeys | undefined {
    return user.auth && new LocalKeys(user, user.auth, engineId);
  }

  sign(message: Buffer): Buffer {
    const digest = createHmac(this.#auth, this.#authKey).update(message).digest();
    return digest.subarray(0, this.digestLength);
  }

  encrypt(plain: Buffer, boots: number, time: number): { salt: Buffer; ciphertext: Buffer } {
    const key = this.#cipherKey();
    const salt = nextSalt();
    const vector = initialVector(boots, time, salt);
    const cipher = createCipheriv(`aes-${key.length * 8}-cfb`, key, vector);
    return { salt, ciphertext: cipher.update(plain) };
  }

  decrypt(ciphertext: Buffer, boots: number, time: number, salt: Buffer): Buffer | undefined {
    if (salt.length !== SALT_LENGTH) return undefined;
    const key = this.#cipherKey();
    const vector = initialVector(boots, time, salt);
    return createDecipheriv(`aes-${key.length * 8}-cfb`, key, vector).update(ciphertext);
  }

  // Made on first use, which is after authentication: Cisco's extension hashes a megabyte.
  #cipherKey(): Buffer {
    if (this.#privKey) return this.#privKey;
    const { priv, name } = this.#user;
    const master = masterKeysOf(this.#user, this.#auth).priv;
    if (!priv || !master) throw new TypeError(`user ${name} has no privKey`);
    const key = localise(this.#auth, master, this.#engineId);
    this.#privKey = cipherKey(this.#auth, priv, key, this.#engineId);
    return this.#privKey;
  }
}

export function digestLengthOf(user: UsmUser): number {
  return user.auth ? DIGEST_LENGTHS[user.auth] : 0;
}
