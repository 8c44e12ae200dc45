import type { Alarm } from '../model/alarm.ts';
import type { Feed, FeedEntry, Outline } from '../model/feed.ts';
import { Listeners } from '../model/listeners.ts';
import type { Notification } from '../model/notification.ts';
import { derivedId } from '../model/notification-id.ts';
import type { ReadonlyOrderedMap } from '../model/ordered-map.ts';
import type { Sql, StoredMap, Transaction } from '../model/storage.ts';
import { Confirmations, type Range } from './confirmations.ts';
import { alarmColumn, decodeEntry, encodeEntry } from './entry.ts';
import { NotificationIds } from './notification-ids.ts';
import { Reported } from './reported.ts';
import { FEED_SPAN } from './schema/outbox.ts';
import type { Store } from './store.ts';

/** What is stored of a feed beside its entries. Appending does not change it. */
export interface FeedRecord {
  id: number;
  through: number;
  runs: Range[];
  /** The last position that was deleted, and the `total` that it had. */
  floor: number;
  floorTotal: number;
}

export interface FeedContext {
  store: Store;
  records: StoredMap<FeedRecord>;
  now(): number;
  /** Reads a stored notification, sharing one copy among the feeds that hold the same. */
  decodeShared(body: string): Notification;
  /** Called after each commit that changed the feed. */
  grew(): void;
}

export interface StoredEntry {
  key: number;
  at: number;
  total: number;
  alarm: number;
  body: string;
}

// What SQLite and the other columns add to an entry's body.
const ROW_OVERHEAD = 40;
// A body's last member is the notification's id, unless the first release stored it.
const ID_MEMBER = ',"id":"';
const LONGEST_ID = 40;

/** One consumer's range of the outbox. */
export class OutboxFeed implements Feed {
  readonly name: string;
  readonly id: number;
  last: number;
  readonly #context: FeedContext;
  readonly #base: number;
  readonly #reported: Reported;
  readonly #ids: NotificationIds;
  readonly #listeners = new Listeners();
  readonly #insert: Sql;
  readonly #select: Sql<StoredEntry>;
  readonly #bodies: Sql<{ body: string }>;
  #confirmed: Confirmations;
  #total: number;
  #floor: { position: number; total: number };
  #changing = false;
  #erased = false;
  #saving: Promise<void> | undefined;

  constructor(context: FeedContext, name: string, record: FeedRecord) {
    const { store } = context;
    this.name = name;
    this.id = record.id;
    this.#context = context;
    this.#ids = NotificationIds.of(store);
    this.#base = record.id * FEED_SPAN;
    this.#insert = store.sql('INSERT INTO outbox VALUES (?, ?, ?, ?, ?)');
    this.#select = store.sql('SELECT * FROM outbox WHERE key BETWEEN ? AND ? ORDER BY key');
    this.#bodies = store.sql('SELECT body FROM outbox WHERE key BETWEEN ? AND ? ORDER BY key');
    const newest = store
      .sql<StoredEntry>('SELECT * FROM outbox WHERE key > ? AND key < ? ORDER BY key DESC LIMIT 1')
      .get(this.#base, this.#base + FEED_SPAN);
    this.last = newest ? newest.key - this.#base : record.floor;
    this.#total = newest?.total ?? record.floorTotal;
    this.#floor = { position: record.floor, total: record.floorTotal };
    this.#confirmed = new Confirmations(record.through, record.runs);
    this.#reported = new Reported(store, this.#base, context.decodeShared);
  }

  get run(): string {
    return this.#ids.run;
  }

  get latestId(): string {
    return this.#ids.latest;
  }

  get first(): number {
    return this.#floor.position + 1;
  }

  get confirmedThrough(): number {
    return this.#confirmed.through;
  }

  get backlog(): number {
    return this.last - this.#confirmed.count;
  }

  get reported(): ReadonlyOrderedMap<Alarm> {
    return this.#reported.alarms;
  }

  /** What the entries take on disk. */
  get bytes(): number {
    return this.#total - this.#floor.total;
  }

  append(tx: Transaction, notification: Notification): number {
    const content = encodeEntry(notification);
    // Each feed dates its own `listRebuilt`.
    const same = notification.kind === 'listRebuilt' ? String(notification.dropped) : content;
    const body = `${content.slice(0, -1)}${ID_MEMBER}${this.#ids.assign(tx, this, same)}"}`;
    const total = this.#total + Buffer.byteLength(body) + ROW_OVERHEAD;
    const key = this.#base + this.last + 1;
    this.#insert.run(tx, key, this.#context.store.steady(), total, alarmColumn(notification), body);
    this.#beginChange(tx);
    this.#total = total;
    this.#reported.apply(tx, notification, content);
    return ++this.last;
  }

  read(from: number, limit: number): FeedEntry[] {
    const start = Math.max(from, this.first);
    const end = Math.min(this.last, start + limit - 1);
    if (start > end) return [];
    return this.#bodies
      .all(this.#base + start, this.#base + end)
      .map(({ body }, at) => this.#entryOf(start + at, body));
  }

  texts(from: number, limit: number): string[] {
    const start = Math.max(from, this.first);
    const end = Math.min(this.last, start + limit - 1);
    if (start > end) return [];
    const range = [this.#base + start, this.#base + end];
    // One row costs a fraction of many. JSON has no line break, unless it is damaged.
    const texts = this.#context.store
      .sql<{ page: string | null }>(
        `SELECT group_concat(body, char(10)) page
         FROM (SELECT body FROM outbox WHERE key BETWEEN ? AND ? ORDER BY key)`,
      )
      .get(...range)
      ?.page?.split('\n');
    if (texts?.length === end - start + 1) return texts;
    return this.#bodies.all(...range).map(({ body }) => body);
  }

  outline(from: number, limit: number): Outline[] {
    const end = Math.min(this.last, from + limit - 1);
    const rows = this.#context.store
      .sql<{ alarm: number; raises: number; body: string | null }>(
        `SELECT alarm, substr(body, 1, 16) = '{"kind":"raised"' raises, iif(alarm > 0, NULL, body) body
         FROM outbox WHERE key BETWEEN ? AND ? ORDER BY key`,
      )
      .all(this.#base + from, this.#base + end);
    return rows.map(({ alarm, raises, body }) => {
      const other = body === null ? undefined : decodeEntry(body, this.#context.now);
      return {
        alarmId: Math.max(0, alarm),
        raises: raises === 1,
        voids: other?.kind === 'listRebuilt' && other.dropped === 0,
        severity: other?.kind === 'event' ? other.event.severity : undefined,
      };
    });
  }

  /** The rows of two positions and all between them. */
  rows(from: number, to: number): StoredEntry[] {
    return this.#select.all(this.#base + from, this.#base + to);
  }

  /** The bytes of the entries from `first` to this one. */
  bytesThrough(entry: StoredEntry): number {
    return entry.total - this.#floor.total;
  }

  isConfirmed(position: number): boolean {
    return this.#confirmed.has(position);
  }

  unconfirmedPosition(alarmId: number): number | undefined {
    const row = this.#context.store
      .sql<{ key: number }>(
        'SELECT key FROM outbox WHERE key > ? AND key <= ? AND alarm = ? ORDER BY key DESC LIMIT 1',
      )
      .get(this.#base + this.confirmedThrough, this.#base + this.last, alarmId);
    return row && !this.isConfirmed(row.key - this.#base) ? row.key - this.#base : undefined;
  }

  confirm(through: number, positions: readonly number[] = []): Promise<void> {
    let news = this.#confirmed.addThrough(Math.min(through, this.last));
    for (const position of positions) {
      if (position <= this.last && this.#confirmed.add(position)) news = true;
    }
    if (news && !this.#saving) {
      const done = (): void => {
        this.#saving = undefined;
      };
      this.#saving = this.#context.store
        .attemptUnflushed((tx) => {
          done();
          this.#save(tx);
        })
        // On a failing disk the confirmation stays in memory, and the next one stores both.
        .catch(done);
    }
    return this.#saving ?? Promise.resolve();
  }

  onChange(listener: () => void): () => void {
    return this.#listeners.add(listener);
  }

  /** Deletes the entries up to `position`, confirmed or not. */
  deleteThrough(tx: Transaction, position: number): void {
    const [entry] = this.rows(position, position);
    if (!entry) return;
    this.#context.store
      .sql('DELETE FROM outbox WHERE key > ? AND key <= ?')
      .run(tx, this.#base, entry.key);
    this.#beginChange(tx);
    const [floor, confirmed] = [this.#floor, this.#confirmed];
    tx.onRollback(() => {
      this.#floor = floor;
      this.#confirmed = confirmed;
    });
    this.#floor = { position, total: entry.total };
    this.#confirmed = new Confirmations(confirmed.through, confirmed.runs);
    this.#confirmed.addThrough(position);
    this.#save(tx);
  }

  /** Deletes everything that is stored of the feed. */
  erase(tx: Transaction): void {
    this.#context.store
      .sql('DELETE FROM outbox WHERE key > ? AND key < ?')
      .run(tx, this.#base, this.#base + FEED_SPAN);
    this.#reported.clear(tx);
    this.#reported.write(tx);
    this.#context.records.delete(tx, this.name);
    this.#erased = true;
    tx.onRollback(() => {
      this.#erased = false;
    });
  }

  #entryOf(position: number, body: string): FeedEntry {
    const { now, store } = this.#context;
    const at = body.endsWith('"}') ? body.indexOf(ID_MEMBER, body.length - LONGEST_ID) : -1;
    if (at < 0) {
      const epoch = store.map<{ epoch: number }>('identity').get('state')?.epoch ?? 0;
      const id = derivedId(epoch, position, body);
      return { position, id, notification: decodeEntry(body, now) };
    }
    const id = body.slice(at + ID_MEMBER.length, -2);
    return { position, id, notification: decodeEntry(`${body.slice(0, at)}}`, now) };
  }

  #save(tx: Transaction): void {
    if (this.#erased) return;
    this.#context.records.set(tx, this.name, {
      id: this.id,
      through: this.#confirmed.through,
      runs: this.#confirmed.runs.map(([from, to]) => [from, to]),
      floor: this.#floor.position,
      floorTotal: this.#floor.total,
    });
  }

  /** Follows a write, after which only the whole batch can be rolled back: one undo serves it. */
  #beginChange(tx: Transaction): void {
    if (this.#changing) return;
    this.#changing = true;
    const [last, total] = [this.last, this.#total];
    tx.onRollback(() => {
      this.#changing = false;
      this.last = last;
      this.#total = total;
    });
    tx.afterCommit(() => {
      this.#changing = false;
      this.#context.grew();
      this.#listeners.emit();
    });
  }
}
