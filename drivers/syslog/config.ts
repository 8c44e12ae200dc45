import * as z from 'zod';
import { choice, endpoint, integer, list, name } from '../../src/config/values.ts';
import { profileKeys, profileReference } from '../../src/profiles/reference.ts';
import { addresses } from '../../src/snmp/config.ts';

/** By their numbers in RFC 5424, section 6.2.1. */
export const LEVELS = [
  'emergency',
  'alert',
  'critical',
  'error',
  'warning',
  'notice',
  'info',
  'debug',
] as const;

export const syslogSource = z.strictObject({
  name: name(),
  type: z.literal('syslog'),
  listen: endpoint(514).prefault('0.0.0.0:514').describe('Several sources may share one'),
  transport: list(choice(['udp', 'tcp']), 2)
    .refine((given) => new Set(given).size === (given.length || NaN), 'must be udp, tcp or both')
    .prefault(['udp', 'tcp']),
  from: addresses().optional().describe('The senders to take; all by default'),
  profile: profileReference().prefault('syslog'),
  variables: profileKeys.variables,
  silence: profileKeys.silence,
  level: choice([...LEVELS, 'none'], {
    emerg: 'emergency',
    crit: 'critical',
    err: 'error',
    warn: 'warning',
    off: 'none',
  })
    .prefault('error')
    .describe('A message that no rule fits is an event if it is at least this severe'),
  burst: integer({ min: 1, max: 100_000 }).prefault(100).describe('Events that may come at once'),
  rate: integer({ min: 1, max: 100_000 }).prefault(10).describe('Events a minute after a burst'),
});
export type SyslogSettings = z.output<typeof syslogSource>;
