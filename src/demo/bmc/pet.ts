// Platform Event Traps (PET format 1.0), as a BMC sends them.
import { encodeMessage } from '../../snmp/message.ts';
import { THRESHOLD_EVENT } from './sensor.ts';

const ENTERPRISE = [1, 3, 6, 1, 4, 1, 3183, 1, 1];
const EPOCH_1998 = Date.UTC(1998, 0) / 1000;
const IPMI_SOURCE = 0x20;
const ENGLISH = 0x19;

export interface PetFields {
  /** The event as a SEL record. */
  record: Buffer;
  entity: readonly [number, number];
  guid: Buffer;
  sequence: number;
  manufacturer: number;
  product: number;
  littleEndian: boolean;
  community: string;
}

function severityOf(direction: number, offset: number): number {
  if (direction & 0x80) return 0x04;
  if (direction !== THRESHOLD_EVENT) return 0x00;
  return 0x08 << ((offset % 6) >> 1);
}

export function encodePet({
  record,
  entity,
  guid,
  sequence,
  manufacturer,
  product,
  littleEndian,
  community,
}: PetFields): Buffer {
  const [type = 0, number = 0, direction = 0, data1 = 0] = record.subarray(10);
  const offset = data1 & 0x0f;
  const bytes = Buffer.alloc(littleEndian ? 46 : 47, 0xc1);
  const write = (value: number, at: number, length: number): number =>
    littleEndian ? bytes.writeUIntLE(value, at, length) : bytes.writeUIntBE(value, at, length);
  bytes.set(guid);
  write(sequence & 0xffff, 16, 2);
  write(Math.max(0, record.readUInt32LE(3) - EPOCH_1998), 18, 4);
  write(0xffff, 22, 2);
  bytes.set(
    [
      IPMI_SOURCE,
      IPMI_SOURCE,
      severityOf(direction, offset),
      record.readUInt8(7),
      number,
      ...entity,
      ...record.subarray(13),
      0,
      0,
      0,
      0,
      0,
      ENGLISH,
    ],
    24,
  );
  write(manufacturer, 40, 4);
  write(product, 44, 2);
  return encodeMessage('1', community, {
    type: 'trapV1',
    enterprise: ENTERPRISE,
    agentAddress: '127.0.0.1',
    generic: 6,
    specific: (type << 16) | ((direction & 0x7f) << 8) | (direction & 0x80) | offset,
    upTime: 0,
    varbinds: [{ oid: [...ENTERPRISE, 1], type: 'octets', value: bytes }],
  });
}
