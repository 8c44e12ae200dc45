import * as z from 'zod';

export const outputStatus = z.object({
  name: z.string(),
  type: z.string(),
  cursor: z.int().describe('The seq of the last notification that it has taken'),
  backlog: z.int(),
  missed: z.int().describe('Since the start: how many retention deleted before it took them'),
  error: z.string().nullable(),
});
export type OutputStatus = z.output<typeof outputStatus>;
