import type * as z from 'zod';
import { flag, list, type Value } from '../config/values.ts';
import { matchSchema } from './match-schema.ts';
import { scheduleSchema } from './schedule.ts';

export function filterOf<Match>(match: z.ZodType<Match>): z.ZodOptional<Value<Match[]>> {
  return list(match, 100)
    .refine((matches) => matches.length > 0, 'is empty, so nothing would be sent; remove it')
    .optional()
    .describe('Send only what fits this match, or one of these matches');
}

/** The keys with which a manager or an output chooses what it is sent. */
export const forwardingKeys = {
  filter: filterOf(matchSchema),
  schedule: scheduleSchema.optional().describe('Send only in these daily or weekly periods'),
  rootCausesOnly: flag()
    .optional()
    .describe('Leave out an alarm while this receiver has its root cause'),
};
export type Forwarding = z.output<z.ZodObject<typeof forwardingKeys>>;
