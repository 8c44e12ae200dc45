import type { Undecodable } from '../../../snmp/ber.ts';

/** Of the snmp group (RFC 3418) and of snmpMPDStats (RFC 3412), and a few of our own. */
const COUNTER_NAMES = [
  'packets',
  'responses',
  'malformed',
  'badVersions',
  'badCommunityNames',
  'badCommunityUses',
  'unknownSecurityModels',
  'invalidMessages',
  'authenticationFailures',
  'silentDrops',
  'overloadDrops',
] as const;
export type Counters = Record<(typeof COUNTER_NAMES)[number], number>;

export function newCounters(): Counters {
  return Object.fromEntries(COUNTER_NAMES.map((name) => [name, 0])) as Counters;
}

export const COUNTER_OF_PROBLEM = {
  malformed: 'malformed',
  badVersion: 'badVersions',
  unknownSecurityModel: 'unknownSecurityModels',
  invalidFlags: 'invalidMessages',
} as const satisfies Record<Undecodable['problem'], keyof Counters>;
