import { type Oid, parseOid, sameOid } from '../oid.ts';
import { makePdu, type Pdu } from '../pdu.ts';

/** The counters that a Report can carry: of RFC 3414, RFC 3412 and RFC 3413. */
export const REPORT_OIDS = {
  unsupportedSecLevel: parseOid('1.3.6.1.6.3.15.1.1.1.0'),
  notInTimeWindow: parseOid('1.3.6.1.6.3.15.1.1.2.0'),
  unknownUserName: parseOid('1.3.6.1.6.3.15.1.1.3.0'),
  unknownEngineId: parseOid('1.3.6.1.6.3.15.1.1.4.0'),
  wrongDigest: parseOid('1.3.6.1.6.3.15.1.1.5.0'),
  decryptionError: parseOid('1.3.6.1.6.3.15.1.1.6.0'),
  unknownPduHandler: parseOid('1.3.6.1.6.3.11.2.1.3.0'),
  unknownContext: parseOid('1.3.6.1.6.3.12.1.5.0'),
} as const satisfies Record<string, Oid>;
export type ReportReason = keyof typeof REPORT_OIDS;

/** For messages: what each refusal means, and what to check. */
export const REPORT_TEXTS: Record<ReportReason | 'other', string> = {
  unsupportedSecLevel: 'the user lacks keys for that security level; check auth and priv',
  notInTimeWindow: 'the message was outside the time window',
  unknownUserName: 'the user is not known; check its name',
  unknownEngineId: 'the engine id is not known',
  wrongDigest: 'authentication failed; check auth and authKey',
  decryptionError: 'decryption failed; check priv and privKey',
  unknownPduHandler: 'that port does not take such a message; check the address',
  unknownContext: 'the context is not known; use the default one',
  other: 'the message was refused with an unknown Report',
};

export function reportPdu(requestId: number, reason: ReportReason, count: number): Pdu {
  return makePdu('report', requestId, [
    { oid: REPORT_OIDS[reason], type: 'counter32', value: count },
  ]);
}

export function reasonOf(report: Pdu): ReportReason | 'other' {
  const oid = report.varbinds[0]?.oid ?? [];
  const reasons = Object.keys(REPORT_OIDS) as ReportReason[];
  return reasons.find((reason) => sameOid(REPORT_OIDS[reason], oid)) ?? 'other';
}
