import * as z from 'zod';
import { choice, flag, list } from '../config/values.ts';
import { compileMatch, describeMatch, type Matcher } from '../filters/match.ts';
import { matchSchema } from '../filters/match-schema.ts';
import type { SqlStorage, StoredMap, Transaction } from '../model/storage.ts';
import type { LogSettings } from './config.ts';
import { AlarmLog, LOG_KINDS, type LogKind, type LogRecord } from './log.ts';
import type { Gathering } from './rows.ts';

/** The administrative state and discriminator of X.735. */
export const logFilterSchema = z.strictObject({
  suspended: flag().prefault(false),
  match: matchSchema.prefault({}).describe('Write only what fits'),
  kinds: list(choice(LOG_KINDS))
    .refine((kinds) => kinds.length > 0, 'is empty; remove it, or suspend the log')
    .optional()
    .describe('Write only these kinds of record'),
});
export type LogFilter = z.output<typeof logFilterSchema>;

const EVERYTHING: LogFilter = { suspended: false, match: {} };
const NOTIFIED = new Set<LogKind>(['raised', 'changed', 'cleared', 'event', 'operatorState']);

/** Whether a record stands for a notification to the managers. */
export const isNotification = ({ kind, held }: LogRecord): boolean => !held && NOTIFIED.has(kind);

export function describeLogFilter({ suspended, match, kinds }: LogFilter): string {
  if (suspended) return 'The log is suspended';
  return `The log takes ${describeMatch(match)}${kinds ? `, as ${kinds.join(', ')}` : ''}`;
}

/** The log behind an operator's filter. Audit records always pass, or nobody would know who set it. */
export class FilteredLog extends AlarmLog {
  /** How many notifications were written to the log since the gateway started. */
  notifications = 0;
  readonly #stored: StoredMap<LogFilter>;
  #compiled: { of: LogFilter; fits: Matcher } | undefined;
  #counting: Transaction | undefined;

  constructor(storage: SqlStorage, gathering: Gathering, settings: () => LogSettings) {
    super(storage, gathering, settings);
    this.#stored = storage.map('alarms.logFilter');
  }

  get filter(): LogFilter {
    return this.#stored.get('filter') ?? EVERYTHING;
  }

  setFilter(tx: Transaction, filter: LogFilter): void {
    this.#stored.set(tx, 'filter', filter);
  }

  override add(tx: Transaction, time: number, record: LogRecord): void {
    if (record.kind !== 'audit' && !this.#passes(record)) return;
    super.add(tx, time, record);
    if (isNotification(record) && !this.halted) this.#count(tx);
  }

  #passes(record: LogRecord): boolean {
    const { filter } = this;
    if (filter === EVERYTHING) return true;
    if (filter.suspended || filter.kinds?.includes(record.kind) === false) return false;
    if (this.#compiled?.of !== filter) {
      this.#compiled = { of: filter, fits: compileMatch(filter.match) };
    }
    return this.#compiled.fits(record);
  }

  /** One undo for each transaction, not for each of a storm's records. */
  #count(tx: Transaction): void {
    if (this.#counting !== tx) {
      const before = this.notifications;
      this.#counting = tx;
      tx.onRollback(() => {
        this.notifications = before;
        this.#counting = undefined;
      });
      tx.afterCommit(() => {
        this.#counting = undefined;
      });
    }
    this.notifications++;
  }
}
