import type { Store } from '../journal/store.ts';
import type { EmittedHistory } from '../manager/history.ts';
import { BackOff } from '../model/back-off.ts';
import { type Clock, sleep } from '../model/clock.ts';
import { messageOf } from '../model/errors.ts';
import type { Logger } from '../model/logger.ts';
import type { StoredMap } from '../model/storage.ts';
import type { Output } from './output.ts';

export interface OutputStatus {
  name: string;
  type: string;
  /** The `seq` of the last notification that it has taken. */
  cursor: number;
  backlog: number;
  /** Since the start: notifications that retention deleted before it took them. */
  missed: number;
  error: string | null;
}

export interface RunnerOptions {
  name: string;
  type: string;
  output: Output;
  store: Store;
  history: EmittedHistory;
  clock: Clock;
  log: Logger;
}

const BATCH_SIZE = 256;
const FIRST_PAUSE = 250;
const LONGEST_PAUSE = 2000;
// While traps pour in, a commit for the cursor alone would cost as much as theirs.
const SAVE_WITHIN = 20;

/** Feeds one output from the history, at that output's own pace. */
export class OutputRunner {
  readonly #options: RunnerOptions;
  readonly #cursors: StoredMap<number>;
  readonly #stopping = new AbortController();
  readonly #running: Promise<void>;
  #cursor: number;
  #missed = 0;
  #error: string | null = null;
  #wake: (() => void) | undefined;
  #saving = false;

  /** A new output starts with the oldest notification that is stored. */
  constructor(options: RunnerOptions) {
    this.#options = options;
    this.#cursors = options.store.map('cursors');
    this.#cursor = this.#cursors.get(options.name) ?? options.history.first - 1;
    this.#running = this.#run();
  }

  get cursor(): number {
    return this.#cursor;
  }

  status(): OutputStatus {
    const { name, type, history } = this.#options;
    const cursor = this.#cursor;
    return {
      name,
      type,
      cursor,
      backlog: history.last - cursor,
      missed: this.#missed,
      error: this.#options.output.problem ?? this.#error,
    };
  }

  /** Call before a commit of traps, so that the cursor goes with it. */
  save(): void {
    const { store, name } = this.#options;
    if (this.#cursors.get(name) === this.#cursor) return;
    // While the disk fails, all that is at stake is a repeat after a crash.
    store.attemptUnflushed((tx) => this.#cursors.set(tx, name, this.#cursor)).catch(() => {});
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#wake?.();
    await this.#running;
    this.save();
    await this.#options.output.close?.();
  }

  async #run(): Promise<void> {
    const { history, output, clock, log } = this.#options;
    const { signal } = this.#stopping;
    const unlisten = history.committed.add(() => this.#wake?.());
    const backOff = new BackOff(FIRST_PAUSE, LONGEST_PAUSE);
    while (!signal.aborted) {
      if (this.#cursor >= history.last) {
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
        continue;
      }
      try {
        const batch = history.read(this.#cursor, output.batchSize ?? BATCH_SIZE);
        this.#skipTo((batch[0]?.notification.seq ?? history.last + 1) - 1);
        await output.write(batch, signal);
        this.#cursor += batch.length;
        this.#saveSoon();
        if (this.#error !== null) log.info('works again');
        this.#error = null;
        backOff.reset();
        // An output that never waits must not keep traps waiting while it catches up.
        if (this.#cursor < history.last) await new Promise(setImmediate);
      } catch (error) {
        if (signal.aborted) break;
        if (this.#error === null)
          log.warn(`${messageOf(error)}; its notifications wait in the store`);
        this.#error = messageOf(error);
        await sleep(clock, backOff.next(), signal);
      }
    }
    unlisten();
  }

  #skipTo(seq: number): void {
    if (seq <= this.#cursor) return;
    this.#missed += seq - this.#cursor;
    this.#options.log.error(
      `missed notifications ${this.#cursor + 1} to ${seq}, which retention deleted; raise retention.count`,
    );
    this.#cursor = seq;
  }

  #saveSoon(): void {
    if (this.#saving) return;
    this.#saving = true;
    this.#options.clock.after(SAVE_WITHIN, () => {
      this.#saving = false;
      this.save();
    });
  }
}
