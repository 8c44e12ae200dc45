import type { Sql, SqlStorage, Transaction } from '../model/storage.ts';
import {
  COUNTERS,
  type End,
  LATEST_SAMPLE,
  PERIOD_SECONDS,
  type Period,
  periodOf,
  type Register,
  type RegisterSet,
  TWO_WAY_DAY,
  WINDOWS_KEPT,
} from './register.ts';

/** The lowest and highest value of a reading in one window; null if it was never known. */
export interface Tidemark {
  start: number;
  min: number | null;
  max: number | null;
  suspect: boolean;
}

type Stored<T> = Omit<T, 'suspect'> & { suspect: number };

/** The column `far`: 0 and 1 for the two ends, 2 and 3 for their two-way days. */
const sideOf = (end: End, set: RegisterSet): number =>
  Number(end === 'far') + (set === TWO_WAY_DAY ? 2 : 0);

/** Closed windows, on disk. */
export class ClosedWindows {
  readonly #putRegister: Sql;
  readonly #getRegister: Sql<Stored<Register>>;
  readonly #putTidemark: Sql;
  readonly #getTidemark: Sql<Stored<Tidemark>>;
  readonly #prune: Sql[];

  constructor(storage: SqlStorage) {
    this.#putRegister = storage.sql(
      `INSERT OR REPLACE INTO pm_register (period, start, point, far, seconds, suspect, ${COUNTERS})
       VALUES (?, ?, ?, ?, ?, ?, ${COUNTERS.map(() => '?')})`,
    );
    this.#getRegister = storage.sql(
      `SELECT start, seconds, suspect, ${COUNTERS} FROM pm_register
       WHERE period = ? AND start = ? AND point = ? AND far = ?`,
    );
    this.#putTidemark = storage.sql('INSERT OR REPLACE INTO pm_tidemark VALUES (?, ?, ?, ?, ?, ?)');
    this.#getTidemark = storage.sql(
      'SELECT start, min, max, suspect FROM pm_tidemark WHERE period = ? AND start = ? AND reading = ?',
    );
    this.#prune = ['pm_register', 'pm_tidemark'].map((table) =>
      storage.sql(`DELETE FROM ${table} WHERE period = ? AND start < ?`),
    );
  }

  register(point: number, end: End, set: RegisterSet, start: number): Register | undefined {
    const row = this.#getRegister.get(
      PERIOD_SECONDS[periodOf(set)],
      start,
      point,
      sideOf(end, set),
    );
    return row && { ...row, suspect: row.suspect !== 0 };
  }

  addRegister(
    tx: Transaction,
    point: number,
    end: End,
    set: RegisterSet,
    register: Register,
  ): void {
    const { start, seconds, suspect } = register;
    const counts = COUNTERS.map((counter) => register[counter]);
    this.#putRegister.run(
      tx,
      PERIOD_SECONDS[periodOf(set)],
      start,
      point,
      sideOf(end, set),
      seconds,
      Number(suspect),
      ...counts,
    );
  }

  tidemark(reading: number, period: Period, start: number): Tidemark | undefined {
    const row = this.#getTidemark.get(PERIOD_SECONDS[period], start, reading);
    return row && { ...row, suspect: row.suspect !== 0 };
  }

  addTidemark(
    tx: Transaction,
    reading: number,
    period: Period,
    { start, min, max, suspect }: Tidemark,
  ): void {
    this.#putTidemark.run(tx, PERIOD_SECONDS[period], start, reading, min, max, Number(suspect));
  }

  /**
   * Deletes what lies too far before a window that has just closed. Going by that window
   * and not by the clock keeps a wrong clock from erasing the history.
   */
  prune(tx: Transaction, period: Period, closedStart: number): void {
    const length = PERIOD_SECONDS[period];
    const oldest = closedStart - WINDOWS_KEPT[period] * length - LATEST_SAMPLE;
    for (const statement of this.#prune) statement.run(tx, length, oldest);
  }
}
