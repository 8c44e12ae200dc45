/** Notifications in the form of either version (RFC 3584 section 3). */
import { isEncodableOid, type Oid, parseOid, sameOid, startsWith } from './oid.ts';
import { type AnyPdu, makePdu, type Pdu, type TrapV1Pdu } from './pdu.ts';
import type { Varbind } from './varbind.ts';

export const SYS_UP_TIME = parseOid('1.3.6.1.2.1.1.3.0');
export const SNMP_TRAP_OID = parseOid('1.3.6.1.6.3.1.1.4.1.0');
export const SNMP_TRAP_ENTERPRISE = parseOid('1.3.6.1.6.3.1.1.4.3.0');
const SNMP_TRAPS = parseOid('1.3.6.1.6.3.1.1.5');
export const COLD_START: Oid = [...SNMP_TRAPS, 1];
export const AUTHENTICATION_FAILURE: Oid = [...SNMP_TRAPS, 5];

const ENTERPRISE_SPECIFIC = 6;

export interface Trap {
  trapOid: Oid;
  /** In hundredths of a second. */
  upTime: number;
  /** Without sysUpTime.0 and snmpTrapOID.0. */
  varbinds: readonly Varbind[];
  /** SNMPv1's agent-addr. */
  agentAddress?: string;
}

export function notificationPdu(type: 'trap' | 'inform', requestId: number, trap: Trap): Pdu {
  return makePdu(type, requestId, [
    { oid: SYS_UP_TIME, type: 'timeticks', value: trap.upTime },
    { oid: SNMP_TRAP_OID, type: 'oid', value: trap.trapOid },
    ...trap.varbinds,
  ]);
}

/** Section 3.2. SNMPv1 has no Counter64, so such varbinds are left out. */
export function trapV1Pdu({ trapOid, upTime, varbinds, agentAddress }: Trap): TrapV1Pdu {
  const last = trapOid[trapOid.length - 1] ?? 0;
  const pdu: TrapV1Pdu = {
    type: 'trapV1',
    enterprise: trapOid.slice(0, trapOid[trapOid.length - 2] === 0 ? -2 : -1),
    agentAddress: agentAddress ?? '0.0.0.0',
    generic: ENTERPRISE_SPECIFIC,
    specific: last,
    upTime,
    varbinds: varbinds.filter(({ type }) => type !== 'counter64'),
  };
  if (sameOid(pdu.enterprise, SNMP_TRAPS) && last >= 1 && last <= ENTERPRISE_SPECIFIC) {
    const named = varbinds.find(({ oid }) => sameOid(oid, SNMP_TRAP_ENTERPRISE));
    if (named?.type === 'oid') pdu.enterprise = named.value;
    pdu.generic = last - 1;
    pdu.specific = 0;
  }
  return pdu;
}

/** Reads a trap or inform of any version. Undefined if it is neither, or does not say which it is. */
export function trapOf(pdu: AnyPdu): Trap | undefined {
  if (pdu.type === 'trapV1') {
    const { enterprise, generic, specific, upTime, varbinds, agentAddress } = pdu;
    const trapOid =
      generic === ENTERPRISE_SPECIFIC ? [...enterprise, 0, specific] : [...SNMP_TRAPS, generic + 1];
    return isEncodableOid(trapOid) ? { trapOid, upTime, varbinds, agentAddress } : undefined;
  }
  if (pdu.type !== 'trap' && pdu.type !== 'inform') return undefined;
  const first = pdu.varbinds[0];
  // Some equipment leaves sysUpTime.0 out.
  const at = first && sameOid(first.oid, SYS_UP_TIME) ? 1 : 0;
  const name = pdu.varbinds[at];
  if (name?.type !== 'oid' || !startsWith(name.oid, SNMP_TRAP_OID)) return undefined;
  const upTime = first?.type === 'timeticks' ? first.value : 0;
  return { trapOid: name.value, upTime, varbinds: pdu.varbinds.slice(at + 1) };
}
