import type { Checks, Migrations } from '../database.ts';
import { RECORD_TABLES } from '../records.ts';
import { LOG_TABLES } from './log.ts';
import { OUTBOX_TABLES } from './outbox.ts';
import { PM_TABLES } from './pm.ts';

export const JOURNAL_FILE = 'journal.db';

/** Each released version has a sample in test/journal/samples, which must open whole. */
export const MIGRATIONS: Migrations = [RECORD_TABLES + OUTBOX_TABLES + LOG_TABLES + PM_TABLES];

/** A damaged notification or log record is no reason to give up all the others. */
export const CHECKS: Checks = [
  'SELECT 1 FROM alarm WHERE NOT json_valid(entry)',
  'SELECT 1 FROM alarm_operator_change WHERE NOT json_valid(change)',
];
