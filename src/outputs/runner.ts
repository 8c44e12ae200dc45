import { BackOff } from '../model/back-off.ts';
import type { Clock } from '../model/clock.ts';
import type { Cursor } from './cursor.ts';
import { type Output, PermanentFailure, RetryLater } from './output.ts';

export interface RunnerOptions<Item> {
  cursor: Pick<Cursor<Item>, 'next' | 'onChange'>;
  output: Output<Item>;
  clock: Clock;
  /** After a failure, in ms. Each pause is twice the one before. */
  firstPause: number;
  longestPause(): number;
  /** Called after each write that the receiver took. */
  taken?(items: readonly Item[]): void;
  /** Called after each failure that will be retried. */
  failed(error: unknown): void;
  /** Keeps an item that was refused for good. Without this, it is retried like any other. */
  setAside?(item: Item, reason: string): Promise<void>;
}

const BATCH_SIZE = 256;
// What comes in meanwhile may be more urgent.
const LOOK_AGAIN = 1000;

/** Feeds one output from its cursor, in order and at that output's own pace. */
export class Runner<Item> {
  readonly #options: RunnerOptions<Item>;
  readonly #stopping = new AbortController();
  readonly #running: Promise<void>;
  /** Ends the wait for news, or with `retry` the pause after a failure too. */
  #wake: (retry: boolean) => void = () => {};
  /** The cursor has changed since it was last asked. */
  #news = false;
  /** Smaller than the output's batch while the item that it refuses is being looked for. */
  #limit = Infinity;

  constructor(options: RunnerOptions<Item>) {
    this.#options = options;
    this.#running = this.#run();
  }

  /** The receiver has shown that it is there. */
  retryNow(): void {
    this.#wake(true);
  }

  /** It leaves the output open. */
  stop(): Promise<void> {
    this.#stopping.abort();
    this.#wake(true);
    return this.#running;
  }

  async #run(): Promise<void> {
    const { cursor, firstPause, longestPause, failed } = this.#options;
    const { signal } = this.#stopping;
    const unlisten = cursor.onChange(() => {
      this.#news = true;
      this.#wake(false);
    });
    const backOff = new BackOff(firstPause, Infinity);
    while (!signal.aborted) {
      try {
        this.#news = false;
        // An output that never waits must not keep traps waiting while it catches up.
        if (await this.#writeNext()) await new Promise(setImmediate);
        else if (!this.#news && !signal.aborted) await this.#wait();
        backOff.reset();
      } catch (error) {
        if (signal.aborted) break;
        failed(error);
        const asked = error instanceof RetryLater ? error.pause : 0;
        await this.#wait(Math.max(asked, backOff.next(longestPause())));
      }
    }
    unlisten();
  }

  /** Resolves with whether there was anything. */
  async #writeNext(): Promise<boolean> {
    const { cursor, output, taken, setAside } = this.#options;
    const { signal } = this.#stopping;
    const page = await cursor.next(Math.min(this.#limit, output.batchSize ?? BATCH_SIZE));
    if (!page || signal.aborted) return false;
    const { items } = page;
    const delay = items.length > 0 ? (output.delayOf?.(items) ?? 0) : 0;
    if (delay > 0) {
      await this.#wait(Math.min(delay, LOOK_AGAIN));
      return true;
    }
    try {
      if (items.length > 0) {
        await output.write(items, signal);
        this.#limit *= 2;
        taken?.(items);
      }
    } catch (error) {
      if (!(error instanceof PermanentFailure && setAside)) throw error;
      this.#limit = Math.ceil(items.length / 2);
      if (items.length > 1) return true;
      await setAside(items[0] as Item, error.message);
    }
    await page.confirm();
    return true;
  }

  #wait(pause?: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = pause === undefined ? undefined : this.#options.clock.after(pause, resolve);
      this.#wake = (retry: boolean): void => {
        if (timer && !retry) return;
        timer?.cancel();
        resolve();
      };
    });
  }
}
