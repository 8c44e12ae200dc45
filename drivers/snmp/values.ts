/** Turns what an agent sends into the value of a field. */
import { isUtf8 } from 'node:buffer';
import { Flags } from '../../src/profiles/template.ts';
import { decodeDateAndTime } from '../../src/snmp/date-and-time.ts';

type Labels = Readonly<Record<string, string>>;

/** A named OID, and how to read its value. */
export interface SnmpObject {
  name: string;
  oid: string;
  module?: string | undefined;
  notification?: boolean | undefined;
  /** An enumeration's labels by value. */
  labels?: Labels | undefined;
  /** The labels of BITS by position; 0 is the first octet's highest bit. */
  bits?: Labels | undefined;
  /** The labels of an integer's flags by their value: 1, 2, 4... */
  mask?: Labels | undefined;
  /** A DISPLAY-HINT of RFC 2579, or one of `number`, `hex`, `date` and `address`. */
  hint?: string | undefined;
  /** A number that has no label is not understood. */
  closed?: boolean | undefined;
  /** Values and labels that stand for no value. */
  unknown?: readonly string[] | undefined;
  /** It changes only when somebody configures the device. */
  fixed?: boolean | undefined;
}

/** A varbind whose value has not been interpreted. A Counter64 is in decimal. */
export interface Binding {
  oid: string;
  value: number | string | Buffer | { oid: string } | null;
}

/** Null is a value that says nothing. */
export type Field = number | string | Flags | null;

const DATE_HINT = '2d-1d-1d,1d:1d:1d.1d,1a1d:1d';
/** Beyond this, octets are no set of bits. */
const MOST_BIT_OCTETS = 256;

/** RFC 2579's DateAndTime in RFC 3339. Without a zone it is the device's local time, and has none. */
function dateOf(bytes: Buffer): string | undefined {
  const zoned = bytes.length === 11 && (bytes[8] === 0x2b || bytes[8] === 0x2d);
  if (!zoned && bytes.length !== 8) return undefined;
  const year = bytes.readUInt16BE();
  const [hour = 0, minute = 0, second = 0] = bytes.subarray(4);
  if (year < 1900 || year > 2200 || hour > 23 || minute > 59 || second > 60) return undefined;
  const time = decodeDateAndTime(bytes);
  if (time === undefined) return undefined;
  return new Date(time).toISOString().slice(0, zoned ? undefined : -1);
}

const isControl = (byte: number): boolean => byte < 0x20 && (byte < 9 || byte > 13);

/** A time in RFC 3339, text as text, and anything else in hex. */
export function textOfOctets(bytes: Buffer): string {
  const date = dateOf(bytes);
  if (date !== undefined) return date;
  // Fixed-width fields are padded with NULs.
  const text = bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1);
  if (text.some(isControl)) return bytes.toString('hex');
  return text.toString(isUtf8(text) ? 'utf8' : 'latin1');
}

/** Net-SNMP's float, double or 64-bit integer inside an Opaque; anything else in hex. */
export function valueOfOpaque(bytes: Buffer): number | string {
  const head = bytes.toString('hex', 0, 3);
  if (head === '9f7804' && bytes.length === 7) return Number(bytes.readFloatBE(3).toPrecision(7));
  if (head === '9f7908' && bytes.length === 11) return bytes.readDoubleBE(3);
  const size = bytes.length - 3;
  if (!/^9f7[6ab]/.test(head) || bytes[2] !== size || size < 1 || size > 9) {
    return bytes.toString('hex');
  }
  const whole = BigInt(`0x${bytes.toString('hex', 3)}`);
  return String(bytes[1] === 0x7a ? BigInt.asIntN(size * 8, whole) : whole);
}

/** RFC 2579, section 3.1, for hints that print numbers, such as `1x:` and `1d.1d.1d.1d`. */
function hinted(bytes: Buffer, hint: string): string | undefined {
  const parts = [...hint.matchAll(/([1-6])([dxo])([^\d*]?)/g)];
  if (parts.length === 0 || parts.map(([part]) => part).join('') !== hint) return undefined;
  let text = '';
  for (let at = 0, step = 0; at < bytes.length; step++) {
    const [, length, format, separator] = parts[Math.min(step, parts.length - 1)] as string[];
    const size = Math.min(Number(length), bytes.length - at);
    const value = bytes.readUIntBE(at, size);
    at += size;
    if (format === 'x') text += value.toString(16).padStart(size * 2, '0');
    else text += value.toString(format === 'o' ? 8 : 10);
    if (at < bytes.length) text += separator;
  }
  return text;
}

function textOf(bytes: Buffer, hint: string | undefined): string | null {
  if (hint === 'hex') return bytes.toString('hex');
  if (hint === 'date' || hint === DATE_HINT) {
    // All zeros is the usual way to say that there is no date.
    return bytes.some(Boolean) ? textOfOctets(bytes) : null;
  }
  const format = hint === 'address' ? { 4: '1d.', 16: '2x:' }[bytes.length] : hint;
  // Some agents send as text what their MIB declares as octets.
  const printed = bytes.length > 8 && bytes.every((byte) => byte >= 0x20 && byte < 0x7f);
  return (format && !printed && hinted(bytes, format)) || textOfOctets(bytes);
}

function bitsOf(bytes: Buffer, labels: Labels): Flags {
  const digits = bytes.toString('latin1');
  // APC writes each bit as a character.
  if (/^[01]{16,256}$/.test(digits)) {
    return Flags.from(
      [...digits].flatMap((digit, bit) => (digit === '1' ? (labels[bit] ?? `bit${bit}`) : [])),
    ) as Flags;
  }
  // Proxies and recorders pass on Net-SNMP's printed form: the octets in hex, then the bits' names.
  const printed = /^(?:[\dA-F]{2}(?: |$))+/.exec(bytes.toString('latin1'))?.[0] ?? '';
  let octets = bytes.subarray(0, MOST_BIT_OCTETS);
  if (printed.length >= 5) {
    const words = bytes.toString('latin1').trim().split(/\s+/);
    const ones = (hex: string): number =>
      Number.parseInt(hex, 16).toString(2).replaceAll('0', '').length;
    // A bit's number can look like one more octet: there is one word for each bit that is set.
    const hex = printed.trim().split(' ');
    const count = hex.findIndex(
      (_, at) =>
        hex.slice(0, at + 1).reduce((sum, each) => sum + 1 + ones(each), 0) === words.length,
    );
    octets = Buffer.from(hex.slice(0, count < 0 ? undefined : count + 1).join(''), 'hex');
  }
  const set = new Flags();
  for (let bit = 0; bit < octets.length * 8; bit++) {
    if ((octets[bit >> 3] as number) & (0x80 >> (bit & 7))) set.push(labels[bit] ?? `bit${bit}`);
  }
  return set;
}

function flagsOf(value: number, labelOf: (bit: number) => string): Flags {
  const set = new Flags();
  for (let bit = 0; bit < 32; bit++) if (value & (1 << bit)) set.push(labelOf(bit));
  return set;
}

/** The first number in text such as `0.45A`, `+23,5 C` or `Rx = -47 dBm`. */
function numberIn(text: string): number | null {
  const found = /(?<![\w.])[+-]?(\d+([.,]\d+)?|\.\d+)(e[+-]?\d+)?/i.exec(text.slice(0, 256));
  return found ? Number(found[0].replace(',', '.')) : null;
}

/** `nameOf` gives the name of a value that is an OID. */
export function fieldOf(
  { value }: Binding,
  object: Omit<SnmpObject, 'name' | 'oid'> | undefined,
  nameOf: (oid: string) => string,
): Field {
  if (value === null) return null;
  const { labels, bits, mask, hint, unknown } = object ?? {};
  if (bits && Buffer.isBuffer(value)) return bitsOf(value, bits);
  let plain: number | string | null;
  if (Buffer.isBuffer(value)) plain = textOf(value, hint);
  else plain = typeof value === 'object' ? nameOf(value.oid) : value;
  if (typeof plain === 'string') {
    if (hint === 'number') plain = numberIn(plain);
    // Some agents send an enumeration's number as text.
    else if ((labels ?? mask) && /^-?\d{1,10}$/.test(plain)) plain = Number(plain);
  }
  if (plain === null || unknown?.includes(String(plain))) return null;
  if (typeof plain === 'string')
    return (bits ?? mask) ? (Flags.from(plain.match(/[\w-]+/g) ?? []) as Flags) : plain;
  // Old agents give bits as an integer, with bit 0 the lowest.
  if (bits) return flagsOf(plain, (bit) => bits[bit] ?? `bit${bit}`);
  if (mask) return flagsOf(plain, (bit) => mask[2 ** bit] ?? `flag${2 ** bit}`);
  const label = labels?.[plain];
  return label !== undefined && unknown?.includes(label) ? null : (label ?? plain);
}
