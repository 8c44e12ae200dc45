import * as z from 'zod';
import {
  choice,
  duration,
  endpoint,
  integer,
  name,
  path,
  secret,
  withFoldedType,
} from '../config/values.ts';
import { oid, snmpVersion, usmUser } from '../snmp/config.ts';
import { checkNatsKeys, natsKeys } from './nats/config.ts';

/** The cursor of what the command prints. */
export const STDOUT = 'stdout';

const outputName = name()
  .refine((typed) => typed !== STDOUT, 'is the name of the standard output; choose another')
  .describe('Its cursor belongs to this name');

const file = z.strictObject({
  name: outputName,
  type: z.literal('file'),
  path: path().describe('One line is appended for each notification'),
  format: choice(['json', 'text']).prefault('json'),
});

const snmp = z
  .strictObject({
    name: outputName,
    type: z.literal('snmp'),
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
  })
  .superRefine(({ version, delivery, community, user }, context) => {
    const problem = (key: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [key], message });
    if (version === '3' && !user) problem('version', 'SNMPv3 needs a user; add one');
    if (version !== '3' && community === undefined && (version || !user)) {
      problem('community', 'is required; there is no default community');
    }
    if (version === '1' && delivery === 'inform') {
      problem('version', 'SNMPv1 has no informs; use 2c or 3, or "delivery: trap"');
    }
  });

const nats = natsKeys
  .extend({ name: outputName })
  .superRefine(checkNatsKeys, { when: ({ issues }) => issues.length === 0 });

export const outputEntry = z.preprocess(
  withFoldedType,
  z.discriminatedUnion('type', [file, snmp, nats]),
);
export type OutputEntry = z.output<typeof outputEntry>;
export type SnmpOutputEntry = z.output<typeof snmp>;
