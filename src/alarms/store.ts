import type { Alarm } from '../model/alarm.ts';
import { Listeners } from '../model/listeners.ts';
import { OrderedMap } from '../model/ordered-map.ts';
import type { Sql, SqlStorage, StoredMap, Transaction } from '../model/storage.ts';
import { AlarmCounts } from './counts.ts';
import { type Entry, keyOf } from './entry.ts';
import { type Gathering, type Held, Rows } from './rows.ts';

interface SourceIndex {
  readonly byKey: Map<string, number>;
  /** In the order in which they cleared. */
  readonly cleared: Set<number>;
}

const LOAD_PAGE = 2000;

/** The entries, in memory and in the journal, with the indexes that the list needs. */
export class AlarmStore {
  readonly all = new OrderedMap<Alarm>();
  readonly active = new OrderedMap<Alarm>();
  readonly counted = new AlarmCounts();
  /** Hears of every replacement, a rollback's too, so that an index built on it needs no undo. */
  readonly replaced = new Listeners<[before: Entry | undefined, after: Entry | undefined]>();
  readonly #entries = new Map<number, Entry>();
  readonly #sources = new Map<string, SourceIndex>();
  readonly #marks: StoredMap<number>;
  readonly #gathering: Gathering;
  readonly #rows: Rows;
  /** An entry that changes many times in one report is written once. */
  readonly #unwritten = new Set<number>();
  readonly #delete: Sql;
  readonly #held: Held = {
    flush: (tx: Transaction): void => {
      for (const id of this.#unwritten) this.#rows.add(tx, id, JSON.stringify(this.get(id)));
      this.#rows.flush(tx);
    },
    discard: (): void => {
      this.#unwritten.clear();
      this.#rows.discard();
    },
  };
  #lastId: number;

  constructor(storage: SqlStorage, gathering: Gathering) {
    this.#marks = storage.map('alarms.marks');
    this.#gathering = gathering;
    this.#rows = new Rows(
      storage,
      'alarm',
      2,
      'ON CONFLICT (id) DO UPDATE SET entry = excluded.entry',
    );
    this.#delete = storage.sql('DELETE FROM alarm WHERE id = ?');
    const page = storage.sql<{ id: number; entry: string }>(
      `SELECT id, entry FROM alarm WHERE id > ? ORDER BY id LIMIT ${LOAD_PAGE}`,
    );
    let last = 0;
    for (let rows = page.all(0); rows.length > 0; rows = page.all(last)) {
      for (const { id, entry } of rows) {
        this.#replace(undefined, JSON.parse(entry));
        last = id;
      }
    }
    this.#lastId = Math.max(last, this.#marks.get('lastId') ?? 0);
    const steadyOf = (id: number): number => this.get(id)?.changedSteady ?? 0;
    for (const { cleared } of this.#sources.values()) {
      const ordered = [...cleared].sort((a, b) => steadyOf(a) - steadyOf(b));
      cleared.clear();
      for (const id of ordered) cleared.add(id);
    }
  }

  get(id: number): Entry | undefined {
    return this.#entries.get(id);
  }

  find(source: string, key: string): Entry | undefined {
    const id = this.#sources.get(source)?.byKey.get(key);
    return id === undefined ? undefined : this.#entries.get(id);
  }

  entries(): IterableIterator<Entry> {
    return this.#entries.values();
  }

  sizeOf(source: string): number {
    return this.#sources.get(source)?.byKey.size ?? 0;
  }

  /** A source's uncleared entries, each with its key. */
  *presentOf(source: string): IterableIterator<[string, Entry]> {
    for (const [key, id] of this.#sources.get(source)?.byKey ?? []) {
      const entry = this.#entries.get(id) as Entry;
      if (!entry.alarm.cleared) yield [key, entry];
    }
  }

  activeOf(source: string): Alarm[] {
    const alarms: Alarm[] = [];
    for (const id of this.#sources.get(source)?.byKey.values() ?? []) {
      const alarm = this.active.get(id);
      if (alarm) alarms.push(alarm);
    }
    return alarms;
  }

  /** Ids of a source's cleared alarms, the longest cleared first. */
  clearedOf(source: string): Iterable<number> {
    return this.#sources.get(source)?.cleared ?? [];
  }

  newId(tx: Transaction): number {
    tx.onRollback(() => void this.#lastId--);
    return ++this.#lastId;
  }

  put(tx: Transaction, entry: Entry): void {
    const before = this.#entries.get(entry.alarm.id);
    this.#replace(before, entry);
    tx.onRollback(() => this.#replace(entry, before));
    this.#unwritten.add(entry.alarm.id);
    this.#gathering.settle(tx, this.#held);
  }

  remove(tx: Transaction, entry: Entry): void {
    // The highest id in the table no longer tells which ids have been used.
    if (this.#marks.get('lastId') !== this.#lastId) this.#marks.set(tx, 'lastId', this.#lastId);
    this.#unwritten.delete(entry.alarm.id);
    this.#delete.run(tx, entry.alarm.id);
    this.#replace(entry, undefined);
    tx.onRollback(() => this.#replace(undefined, entry));
  }

  #replace(before: Entry | undefined, after: Entry | undefined): void {
    const { alarm } = (after ?? before) as Entry;
    let index = this.#sources.get(alarm.source);
    if (!index) {
      index = { byKey: new Map(), cleared: new Set() };
      this.#sources.set(alarm.source, index);
    }
    if (!before) index.byKey.set(keyOf(alarm), alarm.id);
    if (after) this.#entries.set(alarm.id, after);
    else {
      this.#entries.delete(alarm.id);
      index.byKey.delete(keyOf(alarm));
    }
    if (after && alarm.cleared) index.cleared.add(alarm.id);
    else index.cleared.delete(alarm.id);

    this.counted.add(before, -1);
    this.counted.add(after, 1);
    const listed = after !== undefined && !after.notAlarmed;
    if (listed) this.all.set(alarm.id, alarm);
    else this.all.delete(alarm.id);
    if (listed && !alarm.cleared) this.active.set(alarm.id, alarm);
    else this.active.delete(alarm.id);
    this.replaced.emit(before, after);
  }
}
