import type { SqlStorage, Transaction } from '../model/storage.ts';
import type { ManagerConfig } from './config.ts';
import type { EmittedHistory } from './history.ts';
import type { Saver } from './saver.ts';
import { SITE_SPAN } from './schema.ts';

// What one commit deletes, so that traps never wait long behind it.
const CHUNK = 5000;
const MOST_LATE = 1_000_000;

/** Keeps the store within its limits, a little at a time. */
export class Retention {
  readonly #store: SqlStorage;
  readonly #history: EmittedHistory;
  readonly #saver: Saver;
  readonly #config: Pick<ManagerConfig, 'retention'>;
  /** Where the round through the alarm table has got to. */
  #alarmKey = 0;

  constructor(
    store: SqlStorage,
    history: EmittedHistory,
    saver: Saver,
    config: Pick<ManagerConfig, 'retention'>,
  ) {
    this.#store = store;
    this.#history = history;
    this.#saver = saver;
    this.#config = config;
  }

  get #limits(): ManagerConfig['retention'] {
    return this.#config.retention;
  }

  /** Age deletes only what lies at or before `taken` by every output. True if more is due. */
  prune(tx: Transaction, taken: number): boolean {
    if (this.#saver.catchUp(tx)) return true;
    const store = this.#store;
    const before = store.steady() - this.#limits.age;
    const { first, last } = this.#history;
    const aged = store
      .sql<{ seq: number | null }>(
        'SELECT max(seq) seq FROM notifications WHERE seq <= ? AND at < ?',
      )
      .get(Math.min(taken, first + CHUNK), before);
    // The newest stays, since `seq` goes on from it.
    const due = Math.min(
      last - 1,
      this.#saver.savedThrough,
      Math.max(aged?.seq ?? 0, last - this.#limits.count),
    );
    if (due >= first) {
      store.sql('DELETE FROM notifications WHERE seq <= ?').run(tx, Math.min(due, first + CHUNK));
    }
    this.#pruneLate(tx, before);
    this.#pruneCleared(tx, store.steady() - this.#limits.cleared);
    return due >= first + CHUNK;
  }

  #pruneLate(tx: Transaction, before: number): void {
    const late = this.#store
      .sql<{ count: number; oldest: number }>(
        'SELECT count(*) count, min(at) oldest FROM unapplied WHERE late',
      )
      .get();
    if (!late?.count) return;
    const excess = late.count - Math.min(MOST_LATE, this.#limits.count);
    if (excess <= 0 && late.oldest >= before) return;
    this.#store
      .sql(
        `DELETE FROM unapplied WHERE (site, epoch, managerIndex, position) IN (
          SELECT site, epoch, managerIndex, position FROM unapplied WHERE late AND at < ? ORDER BY at LIMIT ?)`,
      )
      .run(tx, excess > 0 ? Infinity : before, excess > 0 ? excess : CHUNK);
  }

  #pruneCleared(tx: Transaction, before: number): void {
    const from = this.#alarmKey;
    const end = this.#store
      .sql<{ key: number }>('SELECT key FROM alarms WHERE key > ? ORDER BY key LIMIT 1 OFFSET ?')
      .get(from, CHUNK);
    this.#alarmKey = end?.key ?? 0;
    const range = [from, end?.key ?? 2 ** 21 * SITE_SPAN, before];
    const old = 'FROM alarms WHERE key > ? AND key <= ? AND cleared AND at < ?';
    if (this.#store.sql(`SELECT 1 ${old} LIMIT 1`).get(...range)) {
      this.#store.sql(`DELETE ${old}`).run(tx, ...range);
    }
  }
}
