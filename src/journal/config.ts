import * as z from 'zod';
import { duration, size } from '../config/values.ts';

export const journalSection = z.strictObject({
  maxSize: size({ min: 10_000 })
    .prefault('2GB')
    .describe('The most that stored notifications may take, for all managers together'),
  maxAge: duration({ min: '1s' })
    .prefault('90d')
    .describe('How long an unconfirmed notification is kept'),
  keepConfirmed: duration({ min: '0' })
    .prefault('7d')
    .describe('How long a confirmed notification is kept for replay'),
});
export type JournalSettings = z.output<typeof journalSection>;
