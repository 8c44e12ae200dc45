import type { Migrations } from '../database.ts';
import { RECORD_TABLES } from '../records.ts';
import { LOG_TABLES } from './log.ts';
import { OUTBOX_TABLES } from './outbox.ts';
import { PM_TABLES } from './pm.ts';

export const JOURNAL_FILE = 'journal.db';

/** Each released version has a sample in test/journal/samples, which must open whole. */
export const MIGRATIONS: Migrations = [RECORD_TABLES + OUTBOX_TABLES + LOG_TABLES + PM_TABLES];
