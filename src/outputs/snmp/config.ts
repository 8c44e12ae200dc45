import * as z from 'zod';
import { choice, duration, endpoint, integer, secret } from '../../config/values.ts';
import { oid, snmpVersion, usmUser } from '../../snmp/config.ts';
import { refuse } from '../address.ts';
import { outputKeys, startKey } from '../keys.ts';

export const schema = z
  .strictObject({
    type: z.literal('snmp'),
    ...outputKeys,
    address: endpoint(162).describe('The NMS to forward to'),
    delivery: choice(['inform', 'trap'])
      .optional()
      .describe('The default is inform, but in SNMPv1'),
    version: snmpVersion().optional().describe('The default is 3 with a user, and otherwise 2c'),
    community: secret().optional(),
    user: usmUser.optional(),
    root: oid().prefault('1.3.6.1.4.1.32473.1').describe('Of TRAPLINE-MIB at the NMS'),
    timeout: duration({ max: '10m' }).prefault('1s').describe('Before an inform is sent again'),
    rate: integer({ min: 1, max: 1_000_000 }).prefault(500).describe('Traps a second'),
    start: startKey.prefault('history'),
  })
  .superRefine(({ version, delivery, community, user }, context) => {
    if (version === '3' && !user) refuse(context, 'version', 'SNMPv3 needs a user; add one');
    if (version !== '3' && community === undefined && (version || !user)) {
      refuse(context, 'community', 'is required; there is no default community');
    }
    if (version === '1' && delivery === 'inform') {
      refuse(context, 'version', 'SNMPv1 has no informs; use 2c or 3, or "delivery: trap"');
    }
  });
export type SnmpEntry = z.output<typeof schema>;
