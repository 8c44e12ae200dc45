import * as z from 'zod';

export const outputStatus = z.object({
  name: z.string(),
  type: z.string(),
  cursor: z.int().describe('The seq of the last notification that it has taken'),
  backlog: z.int(),
  missed: z.int().describe('Since the start: how many retention deleted before it took them'),
  error: z.string().nullable(),
  target: z.string().describe('Where it sends, without path or login'),
  state: z.enum(['ok', 'failing']),
  failingSince: z.iso.datetime().nullable(),
  sent: z.int().describe('Since the start'),
  lastSent: z.iso.datetime().nullable(),
  refused: z.int().describe('How many the receiver refused for good, so that they were set aside'),
});
export type OutputStatus = z.output<typeof outputStatus>;

export const removedOutput = z
  .object({ name: z.string(), type: z.string(), backlog: z.int() })
  .describe('An output that left the configuration before it had sent everything');
export type RemovedOutput = z.output<typeof removedOutput>;

export const refusal = z.object({
  time: z.iso.datetime(),
  reason: z.string(),
  item: z.record(z.string(), z.unknown()).describe('The notification, or the change of an alarm'),
});
export type Refusal = z.output<typeof refusal>;

export const testOutcome = z.object({
  name: z.string(),
  result: z
    .enum(['confirmed', 'sent', 'unconfirmed', 'not-forwarded'])
    .describe('"sent" is the most that a receiver shows which confirms nothing'),
  milliseconds: z.int().nullable(),
  backlog: z.int(),
});
export type TestOutcome = z.output<typeof testOutcome>;
