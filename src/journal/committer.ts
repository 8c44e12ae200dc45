import type { Clock, Timer } from '../model/clock.ts';
import { TraplineError } from '../model/errors.ts';
import { Listeners } from '../model/listeners.ts';
import type { Logger } from '../model/logger.ts';
import type { Job, StorageFailure, Transaction } from '../model/storage.ts';
import { Batch } from './batch.ts';
import { type Database, explainStorageError, isStorageError } from './sqlite.ts';

/** `patient` waits for a failing disk, `once` does not, and `unflushed` also needs no flush. */
export type Mode = 'patient' | 'once' | 'unflushed';

interface Pending {
  job: Job<unknown>;
  mode: Mode;
  resolve(value: unknown): void;
  reject(error: unknown): void;
  outcome?: { value: unknown } | { error: unknown };
}

export interface CommitterOptions {
  db: Database;
  dir: string;
  clock: Clock;
  log: Logger;
  /** Runs at the end of each batch that writes and is flushed. */
  beforeFlush(tx: Transaction): void;
  /** A job that always writes, to learn whether the disk works again. */
  probe: Job<void>;
}

const LONGEST_QUEUE = 200_000;
const LARGEST_BATCH = 4096;
const RETRY_AFTER = 500;

/** Group commit: the jobs of one turn of the event loop share a transaction and a flush. */
export class Committer {
  readonly failureChanged = new Listeners();
  failure: StorageFailure | undefined;
  /** Flushed commits since the start. */
  flushes = 0;
  readonly #options: CommitterOptions;
  readonly #begin: () => void;
  readonly #commit: () => void;
  #queue: Pending[] = [];
  #scheduled = false;
  #retry: Timer | undefined;
  #flushing = true;
  #closed = false;

  constructor(options: CommitterOptions) {
    this.#options = options;
    const begin = options.db.prepare('BEGIN IMMEDIATE');
    const commit = options.db.prepare('COMMIT');
    this.#begin = (): void => void begin.run();
    this.#commit = (): void => void commit.run();
  }

  submit<T>(job: Job<T>, mode: Mode): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      if (this.#closed) throw new TraplineError('unavailable', 'the journal is closed');
      if (this.failure && (mode !== 'patient' || this.#queue.length >= LONGEST_QUEUE)) {
        throw new TraplineError('storage-failed', this.failure.reason);
      }
      this.#queue.push({ job, mode, resolve, reject });
      this.#schedule();
    });
  }

  /** Rejects the jobs that wait for a failing disk, so that those who wait for them can stop. */
  abandon(): void {
    if (!this.failure) return;
    const error = new TraplineError('storage-failed', this.failure.reason);
    for (const pending of this.#queue.splice(0)) pending.reject(error);
  }

  /** Commits what waits, if the disk allows, and refuses all else. */
  close(): void {
    while (this.#queue.length > 0 && !this.failure) this.#step();
    this.#closed = true;
    this.#retry?.cancel();
    this.abandon();
  }

  #schedule(): void {
    if (this.#scheduled || this.failure || this.#queue.length === 0) return;
    this.#scheduled = true;
    setImmediate(() => {
      this.#scheduled = false;
      if (!this.#closed && !this.failure) this.#step();
    });
  }

  #step(): void {
    const jobs = this.#queue.splice(0, LARGEST_BATCH);
    const batch = new Batch(this.#begin);
    try {
      if (this.#run(jobs, batch)) this.#finish(jobs, batch);
    } catch (error) {
      this.#rollBack(batch);
      if (isStorageError(error)) this.#fail(jobs, error);
      else for (const pending of jobs) pending.reject(error);
    }
    this.#schedule();
  }

  /** False if a job threw after writing, so that the others must run again without it. */
  #run(jobs: Pending[], batch: Batch): boolean {
    const flushing = this.failure !== undefined || jobs.some(({ mode }) => mode !== 'unflushed');
    if (flushing !== this.#flushing) {
      this.#options.db.exec(`PRAGMA synchronous = ${flushing ? 'FULL' : 'NORMAL'}`);
      this.#flushing = flushing;
    }
    for (const pending of jobs) {
      const mark = batch.mark();
      try {
        pending.outcome = { value: pending.job(batch) };
      } catch (error) {
        if (isStorageError(error)) throw error;
        if (batch.writes === mark.writes) {
          batch.undoTo(mark);
          pending.outcome = { error };
          continue;
        }
        this.#rollBack(batch);
        pending.reject(error);
        this.#queue.unshift(...jobs.filter((other) => other !== pending));
        if (this.failure) this.#retryLater();
        return false;
      }
    }
    if (this.failure) this.#options.probe(batch);
    this.#writeDeferred(batch);
    if (batch.writes === 0) return true;
    if (flushing) this.#options.beforeFlush(batch);
    this.#writeDeferred(batch);
    this.#commit();
    if (flushing) this.flushes++;
    return true;
  }

  #writeDeferred(batch: Batch): void {
    for (const deferred of batch.deferred) {
      batch.deferred.delete(deferred);
      deferred.write(batch);
    }
  }

  #finish(jobs: Pending[], batch: Batch): void {
    batch.ended = true;
    if (this.failure) {
      this.failure = undefined;
      this.#options.log.info('storage works again');
      batch.effects.unshift(() => this.failureChanged.emit());
    }
    for (const effect of batch.effects) this.#guard(effect);
    for (const { outcome, resolve, reject } of jobs) {
      if (outcome && 'value' in outcome) resolve(outcome.value);
      else reject(outcome?.error);
    }
  }

  /** A fault in one listener must not keep the others from hearing of a commit. */
  #guard(effect: () => void): void {
    try {
      effect();
    } catch (error) {
      this.#options.log.error(`unexpected failure after a commit: ${(error as Error).stack}`);
    }
  }

  #rollBack(batch: Batch): void {
    // SQLite has already rolled back after some errors.
    if (this.#options.db.inTransaction) this.#options.db.exec('ROLLBACK');
    batch.undoTo();
    batch.ended = true;
  }

  #fail(jobs: Pending[], cause: unknown): void {
    const { clock, dir, log } = this.#options;
    const reason = explainStorageError(cause, dir);
    const waiting = [...jobs, ...this.#queue];
    this.#queue = waiting.filter(({ mode }) => mode === 'patient');
    for (const { mode, reject } of waiting) {
      if (mode !== 'patient') reject(new TraplineError('storage-failed', reason, { cause }));
    }
    this.#retryLater();
    if (this.failure) return;
    this.failure = { since: clock.now(), reason };
    log.error(`storage failed: ${reason}`);
    this.#guard(() => this.failureChanged.emit());
  }

  #retryLater(): void {
    this.#retry = this.#options.clock.after(RETRY_AFTER, () => {
      try {
        // Once the log is copied back, its space can be written again.
        this.#options.db.pragma('wal_checkpoint(PASSIVE)');
      } catch {
        // The commit that follows reports it.
      }
      this.#step();
    });
  }
}
