// The key exchange of RMCP+ (13.31), as both ends compute it.
import { createHmac, timingSafeEqual } from 'node:crypto';
import { EMPTY, uint32 } from './message.ts';
import { codeLength, digestOf, type Suite } from './suites.ts';

export interface Exchange {
  suite: Suite;
  consoleId: number;
  bmcId: number;
  consoleRandom: Buffer;
  bmcRandom: Buffer;
  guid: Buffer;
  /** The privilege asked for, with the lookup bit. */
  role: number;
  user: Buffer;
  password: Buffer;
}

export function hmac(suite: Suite, key: Uint8Array, ...parts: Uint8Array[]): Buffer {
  const digest = digestOf(suite);
  return digest ? createHmac(digest, key).update(Buffer.concat(parts)).digest() : EMPTY;
}

const identity = ({ role, user }: Exchange): Buffer => Buffer.of(role, user.length, ...user);

export function rakp2Code(x: Exchange): Buffer {
  return hmac(
    x.suite,
    x.password,
    uint32(x.consoleId),
    uint32(x.bmcId),
    x.consoleRandom,
    x.bmcRandom,
    x.guid,
    identity(x),
  );
}

export function rakp3Code(x: Exchange): Buffer {
  return hmac(x.suite, x.password, x.bmcRandom, uint32(x.consoleId), identity(x));
}

/** A Kg of zeros means that there is none, and the password stands in. */
export function sessionKey(x: Exchange, kg?: Uint8Array): Buffer {
  return hmac(
    x.suite,
    kg?.some(Boolean) ? kg : x.password,
    x.consoleRandom,
    x.bmcRandom,
    identity(x),
  );
}

export function rakp4Code(x: Exchange, key: Buffer): Buffer {
  const digest = digestOf(x.suite);
  return hmac(x.suite, key, x.consoleRandom, uint32(x.bmcId), x.guid).subarray(
    0,
    digest ? codeLength(digest) : 0,
  );
}

/** Supermicro sends extra bytes after the codes of RAKP 2 and 4. */
export function beginsWithCode(received: Buffer, code: Buffer): boolean {
  return received.length >= code.length && timingSafeEqual(received.subarray(0, code.length), code);
}
