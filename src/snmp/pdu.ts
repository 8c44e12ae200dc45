import { type BerReader, type BerWriter, Malformed } from './ber.ts';
import type { Oid } from './oid.ts';
import {
  readIpAddress,
  readVarbinds,
  VALUE_TAGS,
  type Varbind,
  writeIpAddress,
  writeVarbinds,
} from './varbind.ts';

/** In the order of their tags (RFC 3416 section 3). `trap` is the SNMPv2-Trap-PDU. */
const PDU_TYPES = [
  'get',
  'getNext',
  'response',
  'set',
  'trapV1',
  'getBulk',
  'inform',
  'trap',
  'report',
] as const;
const FIRST_PDU_TAG = 0xa0;

export const ERROR_STATUS = {
  noError: 0,
  tooBig: 1,
  noSuchName: 2,
  badValue: 3,
  readOnly: 4,
  genErr: 5,
  noAccess: 6,
  wrongType: 7,
  wrongLength: 8,
  wrongEncoding: 9,
  wrongValue: 10,
  noCreation: 11,
  inconsistentValue: 12,
  resourceUnavailable: 13,
  commitFailed: 14,
  undoFailed: 15,
  authorizationError: 16,
  notWritable: 17,
  inconsistentName: 18,
} as const;
export type ErrorName = keyof typeof ERROR_STATUS;

export function errorName(status: number): ErrorName {
  return (Object.keys(ERROR_STATUS)[status] as ErrorName | undefined) ?? 'genErr';
}

export interface Pdu {
  type: Exclude<(typeof PDU_TYPES)[number], 'trapV1'>;
  /** A signed 32-bit number. */
  requestId: number;
  /** In a GETBULK, non-repeaters. */
  errorStatus: number;
  /** From 1. In a GETBULK, max-repetitions. */
  errorIndex: number;
  varbinds: readonly Varbind[];
}

export interface TrapV1Pdu {
  type: 'trapV1';
  enterprise: Oid;
  agentAddress: string;
  generic: number;
  specific: number;
  /** In hundredths of a second. */
  upTime: number;
  varbinds: readonly Varbind[];
}

export type AnyPdu = Pdu | TrapV1Pdu;

export function makePdu(
  type: Pdu['type'],
  requestId: number,
  varbinds: readonly Varbind[],
  errorStatus = 0,
  errorIndex = 0,
): Pdu {
  return { type, requestId, errorStatus, errorIndex, varbinds };
}

/** Whether its sender waits for a Response (RFC 3411 section 2.8). */
export function isConfirmed({ type }: AnyPdu): boolean {
  return type !== 'response' && type !== 'report' && type !== 'trap' && type !== 'trapV1';
}

export function readPdu(reader: BerReader): AnyPdu {
  const tag = reader.peekTag();
  const type = PDU_TYPES[tag - FIRST_PDU_TAG];
  if (type === undefined) throw new Malformed('the PDU has an unknown type');
  const outer = reader.enter(tag);
  const pdu: AnyPdu =
    type === 'trapV1'
      ? {
          type,
          enterprise: reader.oid(),
          agentAddress: readIpAddress(reader),
          generic: reader.integer(),
          specific: reader.integer() >>> 0,
          upTime: reader.unsigned(VALUE_TAGS.timeticks),
          varbinds: readVarbinds(reader),
        }
      : {
          type,
          requestId: reader.integer(),
          errorStatus: reader.integer(),
          errorIndex: reader.integer(),
          varbinds: readVarbinds(reader),
        };
  reader.leave(outer);
  if (pdu.type === 'trapV1' && (pdu.generic < 0 || pdu.generic > 6)) {
    throw new Malformed('a trap has an unknown generic type');
  }
  return pdu;
}

export function writePdu(writer: BerWriter, pdu: AnyPdu): void {
  const start = writer.open(FIRST_PDU_TAG + PDU_TYPES.indexOf(pdu.type));
  if (pdu.type === 'trapV1') {
    writer.oid(pdu.enterprise);
    writeIpAddress(writer, pdu.agentAddress);
    writer.integer(pdu.generic);
    writer.integer(pdu.specific);
    writer.integer(pdu.upTime >>> 0, VALUE_TAGS.timeticks);
  } else {
    writer.integer(pdu.requestId);
    writer.integer(pdu.errorStatus);
    writer.integer(pdu.errorIndex);
  }
  writeVarbinds(writer, pdu.varbinds);
  writer.close(start);
}
