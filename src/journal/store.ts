import { join } from 'node:path';
import { type Clock, every, type Timer } from '../model/clock.ts';
import { TraplineError } from '../model/errors.ts';
import { Listeners } from '../model/listeners.ts';
import type { Logger } from '../model/logger.ts';
import type {
  Job,
  Sql,
  SqlStorage,
  SqlValue,
  StorageFailure,
  StoredMap,
  Transaction,
} from '../model/storage.ts';
import { backUp } from './backup.ts';
import { Batch } from './batch.ts';
import { Committer } from './committer.ts';
import { type Checks, type Damage, type Migrations, openDatabase } from './database.ts';
import { spendReserve } from './disk-room.ts';
import { lockStateDir } from './lock.ts';
import { RecordMap } from './records.ts';
import type { Database } from './sqlite.ts';
import { SteadyClock } from './steady.ts';

export interface StoreOptions {
  /** The state folder. It is made if need be, and locked until `close`. */
  dir: string;
  file: string;
  /** The first must include `RECORD_TABLES`. */
  migrations: Migrations;
  checks?: Checks;
  clock: Clock;
  log: Logger;
}

const WATCH_CLOCK_EVERY = 5000;

/** A SQLite database behind group commit: the base of the gateway's journal and the manager's store. */
export class Store implements SqlStorage {
  /** Set if a damaged database was set aside at this start. */
  readonly damage: Damage | undefined;
  /** Called when a clock that was set late has shown how long the process was stopped. */
  readonly stopMeasured = new Listeners();
  protected readonly db: Database;
  readonly #committer: Committer;
  readonly #maps = new Map<string, StoredMap<unknown>>();
  readonly #statements = new Map<string, Sql>();
  readonly #steady: SteadyClock;
  readonly #watch: Timer;
  readonly #unlock: () => void;

  constructor({ dir, file, migrations, checks, clock, log }: StoreOptions) {
    this.#unlock = lockStateDir(dir);
    try {
      const opened = openDatabase(join(dir, file), migrations, clock.now(), checks, log);
      this.db = opened.db;
      this.damage = opened.damage;
    } catch (error) {
      this.#unlock();
      throw error;
    }
    this.#steady = new SteadyClock(clock, this.map('steady'), () =>
      setImmediate(() => this.stopMeasured.emit()),
    );
    this.#committer = new Committer({
      db: this.db,
      dir,
      clock,
      log,
      beforeFlush: (tx: Transaction): void => this.#steady.refresh(tx),
      probe: (tx: Transaction): void => this.#steady.mark(tx),
      afterWrite: (): void => this.afterWrite(),
      shed: (tx: Transaction): void => this.shed(tx),
      freeDisk: (): boolean => spendReserve(dir),
    });
    this.#watch = every(clock, WATCH_CLOCK_EVERY, () => {
      if (this.#steady.stepped) this.#markTime();
    });
  }

  /** Set while commits fail. */
  get failure(): StorageFailure | undefined {
    return this.#committer.failure;
  }

  /** Flushed commits since the start. */
  get flushes(): number {
    return this.#committer.flushes;
  }

  onFailureChange(listener: () => void): () => void {
    return this.#committer.failureChanged.add(listener);
  }

  commit<T>(job: Job<T>): Promise<T> {
    return this.#committer.submit(job, 'patient');
  }

  attempt<T>(job: Job<T>): Promise<T> {
    return this.#committer.submit(job, 'once');
  }

  resume<T>(job: Job<T>): Promise<T> {
    return this.attempt(job).catch((error: unknown) => {
      if (!(error instanceof TraplineError && error.code === 'storage-failed')) throw error;
      const done = this.#committer.withoutWriting(job);
      return done ? done.value : this.commit(job);
    });
  }

  /** As `attempt`, but it survives only the death of the process, not a power cut. For cursors. */
  attemptUnflushed<T>(job: Job<T>): Promise<T> {
    return this.#committer.submit(job, 'unflushed');
  }

  steady(): number {
    return this.#steady.now();
  }

  map<V>(name: string): StoredMap<V> {
    let map = this.#maps.get(name);
    if (!map) {
      const select = this.db.prepare<[string], { key: string; value: string }>(
        'SELECT key, value FROM records WHERE kind = ?',
      );
      map = new RecordMap(this, name, { [Symbol.iterator]: () => select.iterate(name) });
      this.#maps.set(name, map);
    }
    return map as StoredMap<V>;
  }

  sql<Row = unknown>(text: string): Sql<Row> {
    let sql = this.#statements.get(text);
    if (!sql) {
      const statement = this.db.prepare<SqlValue[]>(text);
      sql = {
        run(tx: Transaction, ...values: SqlValue[]): ReturnType<Sql['run']> {
          Batch.of(tx).willWrite();
          return statement.run(...values);
        },
        get: (...values: SqlValue[]): unknown => statement.get(...values),
        all: (...values: SqlValue[]): unknown[] => statement.all(...values),
      };
      // Queries that are built from a request's filters vary without end.
      if (this.#statements.size < 256) this.#statements.set(text, sql);
    }
    return sql as Sql<Row>;
  }

  /** Copies the store into a new state folder. Returns the file. */
  backUp(dir: string): Promise<string> {
    return backUp(this.db, dir);
  }

  /** Rejects the jobs that wait for a failing disk. Call it while stopping, if `failure` is set. */
  abandon(): void {
    this.#committer.abandon();
  }

  /** Commits what waits, and lets go of the state folder. */
  close(): void {
    if (!this.db.open) return;
    this.#watch.cancel();
    this.#markTime();
    this.#committer.close();
    this.db.close();
    this.#unlock();
  }

  /** For a store that watches its size. */
  protected afterWrite(): void {}

  /** For a store that can spare something when its disk is full. */
  protected shed(_tx: Transaction): void {}

  #markTime(): void {
    // A failing disk is reported through `failure`, and the next commit carries the mark.
    this.attempt((tx) => this.#steady.mark(tx)).catch(() => {});
  }
}
