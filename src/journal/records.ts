import type { Sql, SqlStorage, StableIndexes, StoredMap, Transaction } from '../model/storage.ts';
import { Batch, type Deferred } from './batch.ts';

/** Part of every store's first migration. */
export const RECORD_TABLES = `
  CREATE TABLE records (
    kind TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL, -- JSON
    PRIMARY KEY (kind, key)
  ) WITHOUT ROWID;
`;

export const RECORD_CHECK = 'SELECT 1 FROM records WHERE NOT json_valid(value)';

/** The records of one kind. A key that changes many times in a batch is written once. */
export class RecordMap<V> implements StoredMap<V>, Deferred {
  readonly #kind: string;
  readonly #values = new Map<string, V>();
  readonly #changed = new Set<string>();
  readonly #put: Sql;
  readonly #remove: Sql;

  constructor(storage: SqlStorage, kind: string, stored: Iterable<{ key: string; value: string }>) {
    this.#kind = kind;
    this.#put = storage.sql('INSERT OR REPLACE INTO records VALUES (?, ?, ?)');
    this.#remove = storage.sql('DELETE FROM records WHERE kind = ? AND key = ?');
    for (const { key, value } of stored) this.#values.set(key, JSON.parse(value));
  }

  get size(): number {
    return this.#values.size;
  }

  get(key: string): V | undefined {
    return this.#values.get(key);
  }

  has(key: string): boolean {
    return this.#values.has(key);
  }

  entries(): IterableIterator<[string, V]> {
    return this.#values.entries();
  }

  values(): IterableIterator<V> {
    return this.#values.values();
  }

  set(tx: Transaction, key: string, value: V): void {
    if (this.#values.get(key) === value) return;
    this.#touch(tx, key);
    this.#values.set(key, value);
  }

  delete(tx: Transaction, key: string): void {
    if (!this.#values.has(key)) return;
    this.#touch(tx, key);
    this.#values.delete(key);
  }

  write(tx: Transaction): void {
    for (const key of this.#changed) {
      const value = this.#values.get(key);
      if (value === undefined) this.#remove.run(tx, this.#kind, key);
      else this.#put.run(tx, this.#kind, key, JSON.stringify(value));
    }
    this.#changed.clear();
  }

  #touch(tx: Transaction, key: string): void {
    Batch.of(tx).deferred.add(this);
    const before = this.#values.get(key);
    const first = !this.#changed.has(key);
    this.#changed.add(key);
    tx.onRollback(() => {
      if (first) this.#changed.delete(key);
      if (before === undefined) this.#values.delete(key);
      else this.#values.set(key, before);
    });
  }
}

/** Entries are never removed, so the next index is the count. */
export function stableIndexes(map: StoredMap<number>): StableIndexes {
  return {
    get: (name: string): number | undefined => map.get(name),
    assign(tx: Transaction, name: string): number {
      if (!map.has(name)) map.set(tx, name, map.size + 1);
      return map.get(name) as number;
    },
  };
}
