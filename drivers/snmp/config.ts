import * as z from 'zod';
import { duration, integer, name, port, secret, text } from '../../src/config/values.ts';
import { profileKeys, profileReference } from '../../src/profiles/reference.ts';
import { addresses, snmpVersion, usmUser } from '../../src/snmp/config.ts';

export const snmpSource = z
  .strictObject({
    name: name(),
    type: z.literal('snmp'),
    host: text({ max: 253 }),
    port: port().prefault('161'),
    version: snmpVersion()
      .optional()
      .describe('3 if user is given; otherwise 2c, or 1 if the agent speaks nothing else'),
    community: secret()
      .optional()
      .describe('Without it or user, traps are taken and nothing is polled'),
    writeCommunity: secret().optional().describe('For confirmations; community by default'),
    user: usmUser.optional().describe('An SNMPv3 user'),
    trapsFrom: addresses()
      .optional()
      .describe("Where its traps come from; host's addresses by default"),
    profile: profileReference()
      .optional()
      .describe('A shipped name or a path; without it the device is recognised'),
    poll: profileKeys.poll,
    variables: profileKeys.variables,
    timeout: duration({ min: '50ms', max: '1m' }).prefault('2s'),
    tries: integer({ min: 1, max: 10 }).prefault('3').describe('Sends of one request'),
  })
  .superRefine(({ version, user, community, writeCommunity }, context) => {
    const refuse = (path: string[], message: string): void =>
      context.addIssue({ code: 'custom', path, message });
    if (version === '3' && !user) refuse(['version'], 'needs a user; add user');
    if (user && (community ?? writeCommunity) !== undefined)
      refuse(['user'], 'is for SNMPv3, which has no community; remove one');
    else if (user && version !== undefined && version !== '3') refuse(['user'], 'needs version 3');
    if (!user && writeCommunity !== undefined && community === undefined)
      refuse(['writeCommunity'], 'needs community too');
    if (user?.priv?.startsWith('aes192'))
      refuse(['user', 'priv'], 'a source takes aes, aes256 or aes256-cisco');
  });
export type SnmpSettings = z.output<typeof snmpSource>;
