import { Listeners } from '../model/listeners.ts';
import type { Sql, SqlStorage, Transaction } from '../model/storage.ts';
import { timestamp } from '../model/text.ts';
import type { ManagerNotification } from './notification.ts';
import type { Site } from './site.ts';

/** A notification with its JSON, which is what most outputs want. */
export interface Emitted {
  readonly notification: ManagerNotification;
  readonly body: string;
}

interface Row {
  seq: number;
  site: number;
  at: number;
  body: string;
}

/** What stays in memory, for an output that is a few commits behind in a storm. The age is in ms. */
const RECENT = { count: 16_384, commits: 16, age: 1000 };

/** Everything that the manager has emitted, by `seq`. */
export class EmittedHistory {
  /** The highest `seq`; 0 if none. */
  last: number;
  /** Hears of each commit's notifications. */
  readonly committed = new Listeners<[readonly Emitted[]]>();
  readonly #store: SqlStorage;
  readonly #insert: Sql;
  #open: { emitted: Emitted[]; at: number } | undefined;
  /** The latest commits, oldest first. */
  #recent: { emitted: readonly Emitted[]; at: number }[] = [];

  constructor(store: SqlStorage) {
    this.#store = store;
    this.#insert = store.sql('INSERT INTO notifications VALUES (?, ?, ?, ?)');
    const newest = store.sql<{ seq: number | null }>('SELECT max(seq) seq FROM notifications');
    this.last = newest.get()?.seq ?? 0;
  }

  /** The lowest `seq` that is still stored; `last + 1` if none. */
  get first(): number {
    const oldest = this.#store.sql<{ seq: number | null }>(
      'SELECT min(seq) seq FROM notifications',
    );
    return oldest.get()?.seq ?? this.last + 1;
  }

  /** Its `seq` must be `last + 1`. Returns its JSON and the steady time. */
  append(
    tx: Transaction,
    site: Site,
    notification: ManagerNotification,
  ): { body: string; at: number } {
    const body = JSON.stringify(notification);
    const at = this.#open?.at ?? this.#store.steady();
    this.#insert.run(tx, notification.seq, site.id, at, body);
    this.#open ??= this.#begin(tx, at);
    this.#open.emitted.push({ notification, body });
    this.last = notification.seq;
    return { body, at };
  }

  /** Up to `limit` notifications after `seq`. An output that keeps up gets them from memory. */
  read(seq: number, limit: number): readonly Emitted[] {
    if (seq >= this.last) return [];
    const skipIn = ({ emitted }: { emitted: readonly Emitted[] }): number =>
      seq + 1 - (emitted[0]?.notification.seq ?? Infinity);
    const from = this.#recent.findLastIndex((commit) => skipIn(commit) >= 0);
    if (from >= 0) {
      const found: Emitted[] = [];
      for (const commit of this.#recent.slice(from)) {
        const skip = Math.max(0, skipIn(commit));
        found.push(...commit.emitted.slice(skip, skip + limit - found.length));
      }
      return found;
    }
    return this.#store
      .sql<Omit<Row, 'at'>>(
        'SELECT seq, site, body FROM notifications WHERE seq > ? ORDER BY seq LIMIT ?',
      )
      .all(seq, limit)
      .map((row) => this.#decode(row));
  }

  /** For a start. */
  *rowsAfter(seq: number): Generator<Row> {
    const page = this.#store.sql<Row>(
      'SELECT * FROM notifications WHERE seq > ? ORDER BY seq LIMIT 1024',
    );
    for (let rows = page.all(seq); rows.length > 0; rows = page.all((rows.at(-1) as Row).seq))
      yield* rows;
  }

  /** A row whose bytes have rotted becomes an event that says so, and blocks no output. */
  #decode({ seq, site, body }: Omit<Row, 'at'>): Emitted {
    try {
      const notification = JSON.parse(body);
      if (notification.seq === seq && typeof notification.site === 'string')
        return { notification, body };
    } catch {
      // Reported below.
    }
    const named = this.#store
      .sql<{ name: string }>('SELECT name FROM sites WHERE id = ?')
      .get(site);
    const notification: ManagerNotification = {
      seq,
      site: named?.name ?? 'unknown',
      epoch: 0,
      managerIndex: 0,
      trapNum: 0,
      kind: 'event',
      alarmId: 0,
      resource: 'manager',
      type: 'notification-damaged',
      severity: 'major',
      time: timestamp(0),
      text: "The notification with this seq is damaged in the manager's store; check the disk",
      eventType: 'processingErrorAlarm',
      probableCause: 'corruptData',
    };
    return { notification, body: JSON.stringify(notification) };
  }

  /** Follows a write, after which only the whole commit can be rolled back: one undo serves it. */
  #begin(tx: Transaction, at: number): { emitted: Emitted[]; at: number } {
    const emitted: Emitted[] = [];
    const { last } = this;
    tx.onRollback(() => {
      this.#open = undefined;
      this.last = last;
    });
    tx.afterCommit(() => {
      this.#open = undefined;
      const oldest = this.last - RECENT.count;
      this.#recent = this.#recent
        .filter(
          (commit) =>
            at - commit.at < RECENT.age && (commit.emitted[0]?.notification.seq ?? 0) > oldest,
        )
        .slice(-RECENT.commits);
      this.#recent.push({ emitted, at });
      this.committed.emit(emitted);
    });
    return { emitted, at };
  }
}
