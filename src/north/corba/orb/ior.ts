// Object references: IORs, their IIOP profiles and corbaloc URLs (CORBA 3.0, 13.6 and 15.7.2).
import { type Endpoint, parseEndpoint } from '../../../model/endpoint.ts';
import { CdrReader, type CdrWriter, type Charset, encapsulate } from './cdr.ts';
import { codeSetsComponent, preferredCharset } from './code-sets.ts';
import { SystemException } from './exceptions.ts';
import type { Name, Type } from './types.ts';

/** A profile, a component or a service context. */
export interface Tagged {
  tag: number;
  data: Buffer;
}

export interface Ior {
  typeId: string;
  profiles: readonly Tagged[];
}

/** One way to reach an object. */
export interface Target extends Endpoint {
  /** The minor version of GIOP 1. */
  minor: number;
  key: Buffer;
  /** Absent if the server advertises no code sets. */
  charset?: Charset;
}

export const NIL: Ior = { typeId: '', profiles: [] };
export const DEFAULT_PORT = 2809;
export const HIGHEST_MINOR = 2;

const TAG_INTERNET_IOP = 0;
const TAG_CODE_SETS = 1;
const TAG_ALTERNATE_IIOP_ADDRESS = 3;
const MOST_TAGGED = 64;
const MOST_TARGETS = 8;
const LONGEST_REFERENCE = 16_384;

export function readTagged(input: CdrReader): Tagged[] {
  const length = input.count(MOST_TAGGED);
  return Array.from({ length }, () => ({ tag: input.ulong(), data: input.octets() }));
}

export function writeTagged(out: CdrWriter, list: readonly Tagged[]): void {
  out.long(list.length);
  for (const { tag, data } of list) {
    out.long(tag);
    out.octets(data);
  }
}

export function readIor(input: CdrReader): Ior {
  return { typeId: input.string(), profiles: readTagged(input) };
}

export function writeIor(out: CdrWriter, ior: Ior): void {
  out.string(ior.typeId);
  writeTagged(out, ior.profiles);
}

/** The type of a reference to an interface. */
export function reference(name: Name): Type<Ior> {
  return { shape: { kind: 'reference', ...name }, read: readIor, write: writeIor };
}

export function makeIor(typeId: string, targets: readonly Target[]): Ior {
  const profileOf = ({ minor, host, port, key, charset }: Target): Buffer =>
    encapsulate((out) => {
      out.octet(1);
      out.octet(minor);
      out.string(host);
      out.short(port);
      out.octets(key);
      if (minor === 0) return;
      writeTagged(out, charset ? [{ tag: TAG_CODE_SETS, data: codeSetsComponent(charset) }] : []);
    });
  const profiles = targets.map((target) => ({ tag: TAG_INTERNET_IOP, data: profileOf(target) }));
  return { typeId, profiles };
}

function targetsOfProfile(data: Buffer): Target[] {
  const input = CdrReader.encapsulation(data);
  if (input.octet() !== 1) return [];
  const minor = Math.min(input.octet(), HIGHEST_MINOR);
  const addresses = [{ host: input.string(), port: input.ushort() }];
  const key = Buffer.from(input.octets());
  let charset: Charset | undefined;
  for (const { tag, data } of minor > 0 && input.remaining > 0 ? readTagged(input) : []) {
    if (tag === TAG_CODE_SETS) charset = preferredCharset(data);
    if (tag === TAG_ALTERNATE_IIOP_ADDRESS) {
      const alternate = CdrReader.encapsulation(data);
      addresses.push({ host: alternate.string(), port: alternate.ushort() });
    }
  }
  // Port 0 marks an object that takes TLS only.
  return addresses
    .filter(({ host, port }) => /^[\w.:%-]{1,255}$/.test(host) && port !== 0)
    .map((address) => ({ ...address, minor, key, charset }));
}

function badReference(detail: string): SystemException {
  return new SystemException('INV_OBJREF', detail);
}

/** The IIOP addresses of an object, in order of preference. There is at least one. */
export function targetsOf(ior: Ior): [Target, ...Target[]] {
  const [first, ...rest] = ior.profiles
    .filter(({ tag }) => tag === TAG_INTERNET_IOP)
    .flatMap(({ data }) => targetsOfProfile(data))
    .slice(0, MOST_TARGETS);
  if (first === undefined) throw badReference('the reference has no plain IIOP address');
  return [first, ...rest];
}

export function stringifyIor(ior: Ior): string {
  return `IOR:${encapsulate((out) => writeIor(out, ior)).toString('hex')}`;
}

function parseCorbaloc(addresses: string, escapedKey: string): Ior {
  const unescaped = escapedKey.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  const key = Buffer.from(unescaped, 'latin1');
  const targets = addresses.split(',').map((address): Target => {
    const parts = /^(?:iiop)?:(?:1\.(\d)@)?(.+)$/i.exec(address);
    const endpoint = parts?.[2] === undefined ? undefined : parseEndpoint(parts[2], DEFAULT_PORT);
    if (!endpoint) throw badReference('a corbaloc address must be iiop:[1.N@]HOST[:PORT]');
    return { ...endpoint, minor: Number(parts?.[1] ?? 0), key };
  });
  return makeIor('', targets);
}

/** Reads `IOR:…` or `corbaloc:…/KEY`. */
export function parseReference(text: string): Ior {
  if (text.length > LONGEST_REFERENCE) {
    throw badReference(`the reference is longer than ${LONGEST_REFERENCE} characters`);
  }
  const [, addresses, key] = /^corbaloc:([^/]*)\/(.+)$/i.exec(text.trim()) ?? [];
  if (addresses !== undefined && key !== undefined) return parseCorbaloc(addresses, key);
  const hex = /^IOR:([\da-f]+)$/i.exec(text.trim())?.[1];
  if (hex === undefined || hex.length % 2 !== 0) {
    throw badReference('a reference must be IOR:HEX or corbaloc::HOST:PORT/KEY');
  }
  return readIor(CdrReader.encapsulation(Buffer.from(hex, 'hex')));
}
