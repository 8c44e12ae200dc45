import type { Varbind as StoredVarbind } from '../model/trap.ts';
import {
  type BerReader,
  type BerWriter,
  elementSize,
  INTEGER,
  integerLength,
  Malformed,
  OBJECT_IDENTIFIER,
  OCTET_STRING,
  oidLength,
  unsigned64Length,
} from './ber.ts';
import { formatOid, type Oid, parseOid } from './oid.ts';

export type Exception = 'noSuchObject' | 'noSuchInstance' | 'endOfMibView';

/** Unsigned32 is `gauge32` on the wire. Octets may be given as text, and are read as a Buffer. */
export type Value =
  | { type: 'integer' | 'counter32' | 'gauge32' | 'timeticks'; value: number }
  | { type: 'octets' | 'opaque'; value: Buffer | string }
  | { type: 'oid'; value: Oid }
  | { type: 'ipAddress'; value: string }
  | { type: 'counter64'; value: bigint }
  | { type: 'null' | Exception; value: null };

export type Varbind = { oid: Oid } & Value;

/** RFC 3416 section 3. AgentX numbers its types the same way. */
export const VALUE_TAGS = {
  integer: INTEGER,
  octets: OCTET_STRING,
  null: 0x05,
  oid: OBJECT_IDENTIFIER,
  ipAddress: 0x40,
  counter32: 0x41,
  gauge32: 0x42,
  timeticks: 0x43,
  opaque: 0x44,
  counter64: 0x46,
  noSuchObject: 0x80,
  noSuchInstance: 0x81,
  endOfMibView: 0x82,
} as const satisfies Record<Value['type'], number>;

export function isException({ type }: Value): boolean {
  return type === 'noSuchObject' || type === 'noSuchInstance' || type === 'endOfMibView';
}

/** A varbind of a GET, GETNEXT or GETBULK. */
export function unbound(oid: Oid): Varbind {
  return { oid, type: 'null', value: null };
}

function readValue(reader: BerReader, oid: Oid): Varbind {
  const tag = reader.peekTag();
  switch (tag) {
    case INTEGER:
      return { oid, type: 'integer', value: reader.integer() | 0 };
    case OCTET_STRING:
      return { oid, type: 'octets', value: reader.octets() };
    case VALUE_TAGS.null:
      return { oid, type: 'null', value: reader.empty(tag) };
    case OBJECT_IDENTIFIER:
      return { oid, type: 'oid', value: reader.oid() };
    case VALUE_TAGS.ipAddress:
      return { oid, type: 'ipAddress', value: readIpAddress(reader) };
    case VALUE_TAGS.counter32:
      return { oid, type: 'counter32', value: reader.unsigned(tag) };
    case VALUE_TAGS.gauge32:
      return { oid, type: 'gauge32', value: reader.unsigned(tag) };
    case VALUE_TAGS.timeticks:
      return { oid, type: 'timeticks', value: reader.unsigned(tag) };
    case VALUE_TAGS.opaque:
      return { oid, type: 'opaque', value: reader.octets(tag) };
    case VALUE_TAGS.counter64:
      return { oid, type: 'counter64', value: reader.unsigned64(tag) };
    case VALUE_TAGS.noSuchObject:
      return { oid, type: 'noSuchObject', value: reader.empty(tag) };
    case VALUE_TAGS.noSuchInstance:
      return { oid, type: 'noSuchInstance', value: reader.empty(tag) };
    case VALUE_TAGS.endOfMibView:
      return { oid, type: 'endOfMibView', value: reader.empty(tag) };
    default:
      throw new Malformed('a value has an unknown type');
  }
}

export function readIpAddress(reader: BerReader): string {
  const bytes = reader.octets(VALUE_TAGS.ipAddress);
  if (bytes.length !== 4) throw new Malformed('an IpAddress is not 4 bytes long');
  return `${bytes[0]}.${bytes[1]}.${bytes[2]}.${bytes[3]}`;
}

export function writeIpAddress(writer: BerWriter, address: string): void {
  const parts = address.split('.');
  const start = writer.open(VALUE_TAGS.ipAddress);
  for (let at = 0; at < 4; at++) writer.bytes[writer.at++] = Number(parts[at]);
  writer.close(start);
}

export function readVarbinds(reader: BerReader): Varbind[] {
  const varbinds: Varbind[] = [];
  const outer = reader.enter();
  while (reader.at < reader.end) {
    const list = reader.enter();
    varbinds.push(readValue(reader, reader.oid()));
    reader.leave(list);
  }
  reader.leave(outer);
  return varbinds;
}

function writeValue(writer: BerWriter, value: Value): void {
  switch (value.type) {
    case 'integer':
      writer.integer(value.value | 0);
      break;
    case 'octets':
      writer.octets(value.value);
      break;
    case 'gauge32':
    case 'counter32':
    case 'timeticks':
      writer.integer(value.value >>> 0, VALUE_TAGS[value.type]);
      break;
    case 'oid':
      writer.oid(value.value);
      break;
    case 'opaque':
      writer.octets(value.value, VALUE_TAGS.opaque);
      break;
    case 'ipAddress':
      writeIpAddress(writer, value.value);
      break;
    case 'counter64':
      writer.unsigned64(BigInt.asUintN(64, value.value), VALUE_TAGS.counter64);
      break;
    default:
      writer.empty(VALUE_TAGS[value.type]);
  }
}

export function writeVarbinds(writer: BerWriter, varbinds: readonly Varbind[]): void {
  const list = writer.open();
  for (const varbind of varbinds) {
    const start = writer.open();
    writer.oid(varbind.oid);
    writeValue(writer, varbind);
    writer.close(start);
  }
  writer.close(list);
}

function valueLength(value: Value): number {
  switch (value.type) {
    case 'integer':
      return integerLength(value.value | 0);
    case 'octets':
    case 'opaque':
      return Buffer.byteLength(value.value);
    case 'gauge32':
    case 'counter32':
    case 'timeticks':
      return integerLength(value.value >>> 0);
    case 'oid':
      return oidLength(value.value);
    case 'ipAddress':
      return 4;
    case 'counter64':
      return unsigned64Length(BigInt.asUintN(64, value.value));
    default:
      return 0;
  }
}

/** The bytes that a varbind takes in a message. */
export function varbindSize(varbind: Varbind): number {
  return elementSize(elementSize(oidLength(varbind.oid)) + elementSize(valueLength(varbind)));
}

/** The form that drivers see and the journal stores. An exception becomes null. */
export function toStored(varbind: Varbind): StoredVarbind {
  const oid = formatOid(varbind.oid);
  switch (varbind.type) {
    case 'octets':
    case 'opaque':
      return { oid, type: varbind.type, value: Buffer.from(varbind.value).toString('hex') };
    case 'oid':
      return { oid, type: 'oid', value: formatOid(varbind.value) };
    case 'counter64':
    case 'ipAddress':
      return { oid, type: varbind.type, value: String(varbind.value) };
    case 'integer':
    case 'counter32':
    case 'gauge32':
    case 'timeticks':
      return { oid, type: varbind.type, value: varbind.value };
    default:
      return { oid, type: 'null', value: null };
  }
}

export function fromStored(stored: StoredVarbind): Varbind {
  const oid = parseOid(stored.oid);
  switch (stored.type) {
    case 'octets':
    case 'opaque':
      return { oid, type: stored.type, value: Buffer.from(stored.value, 'hex') };
    case 'oid':
      return { oid, type: 'oid', value: parseOid(stored.value) };
    case 'counter64':
      return { oid, type: 'counter64', value: BigInt(stored.value) };
    case 'ipAddress':
      return { oid, type: 'ipAddress', value: stored.value };
    case 'null':
      return unbound(oid);
    default:
      return { oid, type: stored.type, value: stored.value };
  }
}
