import type { Sql, SqlStorage, SqlValue, Transaction } from '../model/storage.ts';

const ROWS_IN_STATEMENT = 32;

/** Writes that can wait until the end of a run of changes. */
export interface Held {
  flush(tx: Transaction): void;
  /** The run failed, and its job is undone. */
  discard(): void;
}

/** Lets the changes of one report share their statements, which is most of what a storm costs. */
export class Gathering {
  readonly #held = new Set<Held>();
  #open = false;

  /** Nothing is held back once this returns. */
  during(tx: Transaction, run: () => void): void {
    if (this.#open) {
      run();
      return;
    }
    this.#open = true;
    try {
      run();
      for (const held of this.#held) held.flush(tx);
    } finally {
      this.#open = false;
      for (const held of this.#held) held.discard();
      this.#held.clear();
    }
  }

  /** Flushes at the end of the run, or at once outside one. */
  settle(tx: Transaction, held: Held): void {
    if (this.#open) this.#held.add(held);
    else {
      try {
        held.flush(tx);
      } finally {
        held.discard();
      }
    }
  }
}

/** Rows on their way into one table. Flush them before the job reads or deletes there. */
export class Rows implements Held {
  readonly #columns: number;
  readonly #one: Sql;
  readonly #many: Sql;
  #values: SqlValue[] = [];

  constructor(storage: SqlStorage, table: string, columns: number, onConflict = '') {
    const row = `(${Array(columns).fill('?')})`;
    // FAIL spares SQLite a statement journal; an error rolls the whole transaction back anyway.
    const insert = (rows: number): Sql =>
      storage.sql(`INSERT OR FAIL INTO ${table} VALUES ${Array(rows).fill(row)} ${onConflict}`);
    this.#columns = columns;
    this.#one = insert(1);
    this.#many = insert(ROWS_IN_STATEMENT);
  }

  add(tx: Transaction, ...row: SqlValue[]): void {
    if (this.#values.push(...row) < this.#columns * ROWS_IN_STATEMENT) return;
    this.#many.run(tx, ...this.#take());
  }

  flush(tx: Transaction): void {
    const values = this.#take();
    for (let at = 0; at < values.length; at += this.#columns) {
      this.#one.run(tx, ...values.slice(at, at + this.#columns));
    }
  }

  discard(): void {
    this.#values.length = 0;
  }

  #take(): SqlValue[] {
    const values = this.#values;
    this.#values = [];
    return values;
  }
}
