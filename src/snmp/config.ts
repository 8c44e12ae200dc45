/** Schemas for the SNMP settings that the agent, the manager and drivers share. */
import { isIP } from 'node:net';
import * as z from 'zod';
import { BadValue, choice, list, scalar, secret, type Value } from '../config/values.ts';
import { type Oid, tryParseOid } from './oid.ts';
import {
  AUTH_PROTOCOLS,
  highestLevel,
  isBelow,
  PRIV_PROTOCOLS,
  SECURITY_LEVELS,
  type UsmUser,
} from './usm/user.ts';

export function oid(): Value<Oid> {
  return scalar({ type: 'string' }, (typed) => {
    const parsed = tryParseOid(typed.trim());
    if (parsed) return parsed;
    throw new BadValue(
      `${JSON.stringify(typed.slice(0, 60))} is not an OID; give its numbers, as in 1.3.6.1.2.1`,
    );
  });
}

export function snmpVersion(): Value<'1' | '2c' | '3'> {
  return choice(['1', '2c', '3'], { v1: '1', 2: '2c', v2: '2c', v2c: '2c', v3: '3' });
}

/** In lower-case hex. */
export function engineId(): Value<string> {
  return scalar({ type: 'string' }, (typed) => {
    const hex = typed
      .trim()
      .toLowerCase()
      .replace(/^0x|[\s:]/g, '');
    if (/^([\da-f]{2}){5,32}$/.test(hex)) return hex;
    throw new BadValue('must be 5 to 32 bytes in hex, as in 0x80001f8804676174');
  });
}

/** Addresses and networks, for `AddressFilter`. */
export function addresses(): Value<string[]> {
  const network = scalar({ type: 'string' }, (typed) => {
    const [, address = '', bits = '0'] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(typed.trim()) ?? [];
    const family = isIP(address);
    if (family !== 0 && Number(bits) <= (family === 4 ? 32 : 128)) return typed.trim();
    throw new BadValue(
      `${JSON.stringify(typed.slice(0, 60))} is not an address or network, as in 192.0.2.0/24`,
    );
  });
  return list(network, 256).refine((found) => found.length > 0, 'is empty; list one or remove it');
}

function userName(): Value<string> {
  return scalar({ type: ['string', 'number'], maxLength: 32 }, (typed) => {
    if (typed !== '' && Buffer.byteLength(typed) <= 32) return typed;
    throw new BadValue('must be 1 to 32 bytes');
  });
}

/** The keys of an SNMPv3 user. Spread them into an object, and refine it with `checkUser`. */
export const userKeys = {
  name: userName().describe('The security name'),
  auth: choice(AUTH_PROTOCOLS, { sha: 'sha1' }).optional().describe('The authentication protocol'),
  authKey: secret({ min: 8 }).optional().describe('The authentication pass phrase'),
  priv: choice(PRIV_PROTOCOLS, {
    aes128: 'aes',
    aes192c: 'aes192-cisco',
    aes256c: 'aes256-cisco',
    aes256b: 'aes256',
    aes256r: 'aes256-cisco',
  })
    .optional()
    .describe('The privacy protocol; aes is AES-128'),
  privKey: secret({ min: 8 }).optional().describe('The privacy pass phrase'),
  level: choice(SECURITY_LEVELS, { noauth: 'noAuthNoPriv', auth: 'authNoPriv', priv: 'authPriv' })
    .optional()
    .describe('The least security level accepted; by default, all that the keys allow'),
};

export function checkUser(user: UsmUser, context: z.RefinementCtx): void {
  const problem = (key: string, message: string): void =>
    context.addIssue({ code: 'custom', path: [key], message });
  if (user.auth && !user.authKey) problem('auth', 'needs a pass phrase; add authKey');
  if (user.authKey && !user.auth) problem('authKey', 'needs a protocol; add auth, such as sha256');
  if (user.priv && !user.privKey) problem('priv', 'needs a pass phrase; add privKey');
  if (user.privKey && !user.priv) problem('privKey', 'needs a protocol; add priv, such as aes');
  if (user.priv && !user.auth) problem('priv', 'needs authentication; add auth and authKey');
  if (user.level && isBelow(highestLevel(user), user.level)) {
    problem('level', `is more than the user's keys allow; add keys or use ${highestLevel(user)}`);
  }
}

/** A user that we send as. */
export const usmUser = z.strictObject(userKeys).superRefine(checkUser);

/** A user that notifications are accepted from. */
export const sendingUser = z
  .strictObject({
    ...userKeys,
    engineId: engineId().optional().describe('Accept only traps, and only from this engine'),
  })
  .superRefine(checkUser);
