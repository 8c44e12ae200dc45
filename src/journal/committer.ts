import type { Clock, Timer } from '../model/clock.ts';
import { TraplineError } from '../model/errors.ts';
import { Listeners } from '../model/listeners.ts';
import type { Logger } from '../model/logger.ts';
import type { Job, StorageFailure, Transaction } from '../model/storage.ts';
import { Batch } from './batch.ts';
import { type Database, explainStorageError, isStorageError, mayBeFull } from './sqlite.ts';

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
  /** Runs after each commit that wrote. */
  afterWrite(): void;
  /** Frees room on a full disk, outside any transaction. Returns whether it did. */
  freeDisk(): boolean;
  /** Deletes what can be spared. It runs alone, ahead of the jobs that found the disk full. */
  shed: Job<void>;
}

const LONGEST_QUEUE = 200_000;
const LARGEST_BATCH = 4096;
const MOST_TRIES = 12;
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
  /** Halved while a batch is too large for the room that is left. */
  #largest = LARGEST_BATCH;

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

  /** Runs a job at once if it writes nothing, which a failing disk allows. */
  withoutWriting<T>(job: Job<T>): { value: T } | undefined {
    const refusal = new Error('the job writes');
    const batch = new Batch(() => {
      throw refusal;
    });
    try {
      const value = job(batch);
      this.#writeDeferred(batch);
      this.#runEffects(batch);
      return { value };
    } catch (error) {
      this.#rollBack(batch);
      if (error === refusal) return undefined;
      throw error;
    }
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
    for (let tries = 1; ; tries++) {
      const jobs = this.#queue.splice(0, this.#largest);
      const batch = new Batch(this.#begin);
      try {
        if (this.#run(jobs, batch)) this.#finish(jobs, batch);
        if (tries === 1) this.#largest = Math.min(LARGEST_BATCH, this.#largest * 2);
      } catch (error) {
        this.#rollBack(batch);
        if (mayBeFull(error) && tries < MOST_TRIES && this.#findRoom(jobs.length, tries)) {
          this.#queue = [...jobs, ...this.#queue];
          continue;
        }
        if (isStorageError(error)) this.#fail(jobs, error);
        else for (const pending of jobs) pending.reject(error);
      }
      break;
    }
    this.#schedule();
  }

  /** Takes the next cheapest step towards room for a batch. False once none is left. */
  #findRoom(jobs: number, tries: number): boolean {
    this.#checkpoint();
    if (this.#shed() || tries === 1) return true;
    if (jobs > 1) this.#largest = Math.ceil(jobs / 8);
    else if (!this.#options.freeDisk()) return false;
    // Before the log can take the new room: the database must grow for the log to start afresh.
    this.#checkpoint();
    return true;
  }

  #shed(): boolean {
    const batch = new Batch(this.#begin);
    try {
      this.#setFlushing(true);
      this.#options.shed(batch);
      this.#writeDeferred(batch);
      if (batch.writes === 0) return false;
      this.#commit();
    } catch {
      // The batch that follows reports it.
      this.#rollBack(batch);
      return false;
    }
    this.#runEffects(batch);
    this.#checkpoint();
    return true;
  }

  /** Once the log is copied back, its space can be written again. */
  #checkpoint(): void {
    try {
      this.#options.db.pragma('wal_checkpoint(PASSIVE)');
    } catch {
      // The commit that follows reports it.
    }
  }

  /** False if a job threw after writing, so that the others must run again without it. */
  #run(jobs: Pending[], batch: Batch): boolean {
    const flushing = this.failure !== undefined || jobs.some(({ mode }) => mode !== 'unflushed');
    this.#setFlushing(flushing);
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

  #setFlushing(flushing: boolean): void {
    if (flushing === this.#flushing) return;
    this.#options.db.exec(`PRAGMA synchronous = ${flushing ? 'FULL' : 'NORMAL'}`);
    this.#flushing = flushing;
  }

  #writeDeferred(batch: Batch): void {
    for (const deferred of batch.deferred) {
      batch.deferred.delete(deferred);
      deferred.write(batch);
    }
  }

  #finish(jobs: Pending[], batch: Batch): void {
    if (batch.writes > 0) batch.effects.push(this.#options.afterWrite);
    if (this.failure) {
      this.failure = undefined;
      this.#options.log.info('storage works again');
      batch.effects.unshift(() => this.failureChanged.emit());
    }
    this.#runEffects(batch);
    for (const { outcome, resolve, reject } of jobs) {
      if (outcome && 'value' in outcome) resolve(outcome.value);
      else reject(outcome?.error);
    }
  }

  #runEffects(batch: Batch): void {
    batch.ended = true;
    for (const effect of batch.effects) this.#guard(effect);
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
      this.#checkpoint();
      this.#step();
    });
  }
}
