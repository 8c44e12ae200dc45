/** An SNMP value in a form that survives JSON: octets in hex, a Counter64 in decimal. */
export type Varbind = { oid: string } & (
  | { type: 'integer' | 'counter32' | 'gauge32' | 'timeticks'; value: number }
  | { type: 'octets' | 'opaque' | 'oid' | 'ipAddress' | 'counter64'; value: string }
  | { type: 'null'; value: null }
);

/** A notification from equipment, received on `snmp.receive`. */
export interface ReceivedTrap {
  address: string;
  port: number;
  version: '1' | '2c' | '3';
  /** For an SNMPv1 trap, as RFC 3584 section 3.1 translates it: `ENTERPRISE.0.SPECIFIC`. */
  trapOid: string;
  /** SNMPv1's agent-addr. */
  agentAddress?: string;
  /** Without sysUpTime.0 and snmpTrapOID.0. */
  varbinds: readonly Varbind[];
}

/**
 * Returns undefined for a trap that is not this source's. Otherwise the promise resolves once
 * the trap is in the journal, and only then is an inform answered.
 */
export type TrapHandler = (trap: ReceivedTrap) => Promise<void> | undefined;
