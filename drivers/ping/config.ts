import * as z from 'zod';
import { duration, integer, list, name, port, text } from '../../src/config/values.ts';
import { numericLimit } from '../../src/profiles/limits.ts';

const limits = list(numericLimit, 16).prefault([]);

/** Between tries while the verdict is in doubt. */
export const PROMPTLY = 1000;

export const pingSource = z.strictObject({
  name: name(),
  type: z.literal('ping'),
  host: text({ max: 253 }),
  port: port().optional().describe('Open a TCP connection to this port, in place of ICMP'),
  poll: duration({ min: '50ms' }).prefault('5s').describe('How often to try'),
  timeout: duration({ min: '20ms', max: '1m' }).prefault('2s').describe('For each answer'),
  tries: integer({ min: 1, max: 100 }).prefault(3).describe('Misses in a row that raise the alarm'),
  window: integer({ min: 1, max: 10_000 })
    .prefault(20)
    .describe('Loss is that of so many latest tries'),
  leadsTo: list(name(), 1000)
    .prefault([])
    .describe(
      'The sources that are reached through this host; while it is dead they raise no alarm of their own',
    ),
  rtt: limits.describe('Limits on the round trip, in ms'),
  loss: limits.describe('Limits on the percentage that is lost'),
});
export type PingSettings = z.output<typeof pingSource>;
