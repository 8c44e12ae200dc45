import * as z from 'zod';
import type { GatewayConfig } from '../../config/gateway.ts';
import type { Problem } from '../../config/issues.ts';

// PLACEHOLDER
export const snmpSection = z.strictObject({});

/** What is wrong between sections: managers, users, sources that need `snmp.receive`. */
export function checkSnmpConfig(_config: GatewayConfig): Problem[] {
  return [];
}
