/**
 * One atomic change of the journal and of the memory that mirrors it. A job runs synchronously,
 * and nothing else runs until its commit is flushed or rolled back, so readers never see
 * uncommitted state. A job may be rolled back and run again: it must have no effect but through
 * its transaction.
 */
export interface Transaction {
  /** Registers how to take back a change made in memory. Undo runs newest first. */
  onRollback(undo: () => void): void;
  /** Runs once the commit is on disk: the place to send, show or start a timer. */
  afterCommit(effect: () => void): void;
}

export type Job<T> = (tx: Transaction) => T;

/**
 * A map held in memory and in the journal. Values must survive JSON and are never modified.
 * The order of its entries does not survive a restart.
 */
export interface StoredMap<V> {
  readonly size: number;
  get(key: string): V | undefined;
  has(key: string): boolean;
  entries(): IterableIterator<[string, V]>;
  values(): IterableIterator<V>;
  set(tx: Transaction, key: string, value: V): void;
  delete(tx: Transaction, key: string): void;
}

export interface Storage {
  /**
   * Runs a job in the next group commit, and resolves once that is flushed. While the disk
   * fails it waits and tries again. A job that throws changes nothing and rejects alone.
   */
  commit<T>(job: Job<T>): Promise<T>;
  /** As `commit`, for a caller who waits for the answer: rejects with `storage-failed` instead of retrying. */
  attempt<T>(job: Job<T>): Promise<T>;
  /**
   * As `commit`, for taking up stored state at a start. If the job changes nothing, as after a
   * plain restart, it runs even on a disk that is full.
   */
  resume<T>(job: Job<T>): Promise<T>;
  /** The stored map of this name. */
  map<V>(name: string): StoredMap<V>;
  /**
   * Milliseconds on a scale that continues across restarts and ignores steps of the wall clock.
   * Store deadlines and ages in it. Time spent stopped counts once the wall clock is set.
   */
  steady(): number;
}

export type SqlValue = string | number | bigint | Uint8Array | null;

/** A prepared statement. Reads inside a job see that job's writes. */
export interface Sql<Row = unknown> {
  run(
    tx: Transaction,
    ...values: SqlValue[]
  ): { changes: number; lastInsertRowid: number | bigint };
  get(...values: SqlValue[]): Row | undefined;
  all(...values: SqlValue[]): Row[];
}

/** Storage with tables, for what is too large to hold in memory. */
export interface SqlStorage extends Storage {
  /** Prepares a statement; keep it and use it again. */
  sql<Row = unknown>(text: string): Sql<Row>;
}

/** Numbers from 1 that belong to names for good: the indexes of MIB tables. */
export interface StableIndexes {
  get(name: string): number | undefined;
  /** The name's index, which is new if it had none. */
  assign(tx: Transaction, name: string): number;
}

export interface StorageFailure {
  /** Wall time. */
  since: number;
  /** The cause and the remedy. */
  reason: string;
}
