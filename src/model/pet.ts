/** IPMI Platform Event Trap Format 1.0: a SEL record as an SNMP trap, and back. */
import type { Severity } from './severity.ts';
import type { ReceivedTrap } from './trap.ts';

export const PET_ENTERPRISE = '1.3.6.1.4.1.3183.1.1';
/** The one varbind of a PET. */
export const PET_VARBIND = `${PET_ENTERPRISE}.1`;

const FIXED_LENGTH = 46;
const PET_EPOCH = Date.UTC(1998, 0, 1);
const UNSPECIFIED_OFFSET = -1;
const SOURCE_IPMI = 0x20;
const ENGLISH = 0x19;
const NO_MORE_FIELDS = 0xc1;
/** IPMI gives an enterprise number 20 bits. */
const LARGEST_MANUFACTURER = 0xfffff;
const DAY = 86_400_000;

export const PET_SEVERITY = {
  unspecified: 0x00,
  monitor: 0x01,
  information: 0x02,
  ok: 0x04,
  nonCritical: 0x08,
  critical: 0x10,
  nonRecoverable: 0x20,
} as const;

const PET_SEVERITY_OF: Record<Severity | 'cleared', number> = {
  cleared: PET_SEVERITY.ok,
  indeterminate: PET_SEVERITY.information,
  warning: PET_SEVERITY.nonCritical,
  minor: PET_SEVERITY.nonCritical,
  major: PET_SEVERITY.critical,
  critical: PET_SEVERITY.nonRecoverable,
};

export interface Pet {
  /** Zero in a test trap. */
  specific: number;
  /** In hex, as sent. */
  guid: string;
  sequence: number;
  /** By the sender's clock, in ms since 1970. */
  time: number | undefined;
  /** One of PET_SEVERITY. */
  severity: number;
  entity: number;
  instance: number;
  manufacturer: number;
  product: number;
  /** The event as a SEL record, with id and time zero. */
  record: Buffer;
}

/**
 * Reads a PET's varbind, which must have 46 bytes or more. Supermicro sends its numbers
 * little-endian: that order is taken when it alone makes sense at the time `now`.
 */
export function decodePet(specific: number, bytes: Buffer, now: number): Pet | undefined {
  if (bytes.length < FIXED_LENGTH) return undefined;
  const read = (at: number, length: number, little: boolean): number =>
    little ? bytes.readUIntLE(at, length) : bytes.readUIntBE(at, length);
  const sense = (little: boolean): number =>
    (read(40, 4, little) <= LARGEST_MANUFACTURER ? 2 : 0) +
    (PET_EPOCH + read(18, 4, little) * 1000 <= now + DAY ? 1 : 0);
  const little = sense(true) > sense(false);
  const seconds = read(18, 4, little);
  const offset = little ? bytes.readInt16LE(22) : bytes.readInt16BE(22);
  const minutesEast = offset === UNSPECIFIED_OFFSET || Math.abs(offset) > 1440 ? 0 : offset;

  const record = Buffer.alloc(16);
  record[2] = 0x02;
  record[7] = bytes.readUInt8(27);
  record[9] = 0x04;
  record[10] = (specific >>> 16) & 0xff;
  record[11] = bytes.readUInt8(28);
  record[12] = (specific & 0x80) | ((specific >>> 8) & 0x7f);
  record[13] = (bytes.readUInt8(31) & 0xf0) | (specific & 0x0f);
  bytes.copy(record, 14, 32, 34);
  return {
    specific,
    guid: bytes.toString('hex', 0, 16),
    sequence: read(16, 2, little),
    time: seconds === 0 ? undefined : PET_EPOCH + seconds * 1000 - minutesEast * 60_000,
    severity: bytes.readUInt8(26),
    entity: bytes.readUInt8(29),
    instance: bytes.readUInt8(30),
    manufacturer: read(40, 4, little),
    product: read(44, 2, little),
    record,
  };
}

/** The PET in a received trap, if it is one. */
export function petOf(trap: ReceivedTrap, now: number): Pet | undefined {
  const prefix = `${PET_ENTERPRISE}.0.`;
  if (!trap.trapOid.startsWith(prefix)) return undefined;
  const specific = Number(trap.trapOid.slice(prefix.length));
  const varbind = trap.varbinds.find(
    ({ oid, type }) => type === 'octets' && `${oid}.`.startsWith(`${PET_VARBIND}.`),
  );
  if (varbind?.type !== 'octets' || !Number.isInteger(specific)) return undefined;
  return decodePet(specific, Buffer.from(varbind.value, 'hex'), now);
}

/** What a PET says beyond its SEL record. */
export interface PetEnvelope {
  /** 16 bytes that name the system; zeros if absent. */
  guid?: Uint8Array;
  /** Any count: it is folded into 1 to 65535. */
  sequence: number;
  /** In ms since 1970. */
  time: number;
  severity: Severity | 'cleared';
  entity?: number;
  instance?: number;
  manufacturer?: number;
  product?: number;
}

/** A SEL record as a PET. An OEM record has no such form. */
export function encodePet(
  record: Uint8Array,
  envelope: PetEnvelope,
): { specific: number; bytes: Buffer } | undefined {
  const sel = Buffer.from(record);
  if (sel.length !== 16 || sel[2] !== 0x02) return undefined;
  const bytes = Buffer.alloc(FIXED_LENGTH + 1);
  if (envelope.guid) bytes.set(envelope.guid.subarray(0, 16));
  // Zero would mean "unspecified".
  bytes.writeUInt16BE(((envelope.sequence + 0xfffe) % 0xffff) + 1, 16);
  const seconds = Math.floor((envelope.time - PET_EPOCH) / 1000);
  bytes.writeUInt32BE(seconds > 0 && seconds <= 0xffffffff ? seconds : 0, 18);
  bytes[24] = SOURCE_IPMI;
  bytes[25] = SOURCE_IPMI;
  bytes[26] = PET_SEVERITY_OF[envelope.severity];
  bytes[27] = sel.readUInt8(7);
  bytes[28] = sel.readUInt8(11);
  bytes[29] = envelope.entity ?? 0;
  bytes[30] = envelope.instance ?? 0;
  sel.copy(bytes, 31, 13, 16);
  bytes[39] = ENGLISH;
  bytes.writeUInt32BE(envelope.manufacturer ?? 0, 40);
  bytes.writeUInt16BE(envelope.product ?? 0, 44);
  bytes[46] = NO_MORE_FIELDS;
  const type = sel.readUInt8(12);
  const specific =
    (sel.readUInt8(10) << 16) | ((type & 0x7f) << 8) | (type & 0x80) | (sel.readUInt8(13) & 0x0f);
  return { specific, bytes };
}
