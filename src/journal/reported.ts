import type { Alarm } from '../model/alarm.ts';
import type { Notification } from '../model/notification.ts';
import { OrderedMap } from '../model/ordered-map.ts';
import type { Sql, SqlStorage, Transaction } from '../model/storage.ts';
import { Batch, type Deferred } from './batch.ts';
import { FEED_SPAN } from './schema/outbox.ts';

const PAGE = 1000;

/** The active alarms as one feed's consumer will know them once it has read every entry. */
export class Reported implements Deferred {
  readonly alarms = new OrderedMap<Alarm>();
  readonly #base: number;
  /** Bodies to write; undefined deletes. */
  readonly #changed = new Map<number, string | undefined>();
  readonly #put: Sql;
  readonly #remove: Sql;

  constructor(storage: SqlStorage, base: number, decode: (body: string) => Notification) {
    this.#base = base;
    this.#put = storage.sql('INSERT OR REPLACE INTO reported VALUES (?, ?)');
    this.#remove = storage.sql('DELETE FROM reported WHERE key = ?');
    const page = storage.sql<{ key: number; body: string }>(
      `SELECT key, body FROM reported WHERE key > ? AND key < ? ORDER BY key LIMIT ${PAGE}`,
    );
    for (let after: number | undefined = base; after !== undefined; ) {
      const rows = page.all(after, base + FEED_SPAN);
      for (const { key, body } of rows) {
        const notification = decode(body);
        if ('alarm' in notification) this.alarms.set(key - base, notification.alarm);
      }
      after = rows[PAGE - 1]?.key;
    }
  }

  apply(tx: Transaction, notification: Notification, body: string): void {
    switch (notification.kind) {
      case 'raised':
      case 'changed':
        this.#set(tx, notification.alarm.id, notification.alarm, body);
        break;
      case 'operatorState':
        if (this.alarms.has(notification.alarm.id)) {
          this.#set(tx, notification.alarm.id, notification.alarm, body);
        }
        break;
      case 'cleared':
        this.#set(tx, notification.alarm.id);
        break;
      case 'listRebuilt':
        if (notification.dropped === 0) this.clear(tx);
        break;
    }
  }

  clear(tx: Transaction): void {
    for (const alarm of this.alarms.values()) this.#set(tx, alarm.id);
  }

  write(tx: Transaction): void {
    for (const [id, body] of this.#changed) {
      if (body === undefined) this.#remove.run(tx, this.#base + id);
      else this.#put.run(tx, this.#base + id, body);
    }
    this.#changed.clear();
  }

  #set(tx: Transaction, id: number, alarm?: Alarm, body?: string): void {
    const before = this.alarms.get(id);
    if (before === alarm) return;
    Batch.of(tx).deferred.add(this);
    this.#changed.set(id, body);
    if (alarm) this.alarms.set(id, alarm);
    else this.alarms.delete(id);
    tx.onRollback(() => {
      // An entry was written with this change, so the whole batch is being rolled back.
      this.#changed.clear();
      if (before) this.alarms.set(id, before);
      else this.alarms.delete(id);
    });
  }
}
