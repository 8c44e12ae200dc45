import type { Store } from '../../journal/store.ts';
import type { Clock } from '../../model/clock.ts';
import type { Logger } from '../../model/logger.ts';
import type { Emitted } from '../../model/published.ts';
import type { StoredMap } from '../../model/storage.ts';
import type { StoredCursor } from '../cursor.ts';
import { readingAhead } from '../read-ahead.ts';

/** Everything that a manager has emitted, by `seq`. */
export interface NotificationHistory {
  /** The lowest `seq` that is still stored; `last + 1` if none. */
  readonly first: number;
  readonly last: number;
  /** Up to `limit` notifications after `seq`. */
  read(seq: number, limit: number): readonly Emitted[];
  readonly committed: { add(listener: (emitted: readonly Emitted[]) => void): () => void };
}

export interface HistoryCursorOptions {
  name: string;
  store: Store;
  history: NotificationHistory;
  clock: Clock;
  log: Logger;
  /** A new cursor starts after the newest notification, and otherwise before the oldest. */
  fromNow: boolean;
}

/** The stored map that holds each output's position. */
export const CURSORS = 'cursors';
// While traps pour in, a commit for the cursor alone would cost as much as theirs.
const SAVE_WITHIN = 20;

/** The cursor of a manager's output. */
export class HistoryCursor implements StoredCursor<Emitted> {
  position: number;
  missed = 0;
  readonly #options: HistoryCursorOptions;
  readonly #cursors: StoredMap<number>;
  readonly #read: NotificationHistory['read'];
  #saving: { cancel(): void } | undefined;

  constructor(options: HistoryCursorOptions) {
    this.#options = options;
    this.#read = readingAhead((after, limit) => options.history.read(after, limit));
    this.#cursors = options.store.map(CURSORS);
    this.position =
      this.#cursors.get(options.name) ??
      (options.fromNow ? options.history.last : options.history.first - 1);
  }

  get backlog(): number {
    return this.#options.history.last - this.position;
  }

  next(limit: number): ReturnType<StoredCursor<Emitted>['next']> {
    const { history, log } = this.#options;
    if (this.position >= history.last) return undefined;
    const items = this.#read(this.position, limit);
    const before = (items[0]?.notification.seq ?? history.last + 1) - 1;
    if (before > this.position) {
      log.error(
        `missed notifications ${this.position + 1} to ${before}, which retention deleted; raise retention.count`,
      );
      this.missed += before - this.position;
      this.position = before;
    }
    const through = before + items.length;
    return { items, through, confirm: (): void => this.moveTo(through) };
  }

  moveTo(position: number): void {
    this.position = Math.max(this.position, position);
    this.#saving ??= this.#options.clock.after(SAVE_WITHIN, () => void this.save());
  }

  onChange(listener: () => void): () => void {
    return this.#options.history.committed.add(listener);
  }

  /** Call before a commit of traps, so that the position goes with it, and before stopping. */
  save(): Promise<void> | undefined {
    const { store, name } = this.#options;
    this.#saving?.cancel();
    this.#saving = undefined;
    if (this.#cursors.get(name) === this.position) return undefined;
    // While the disk fails, all that is at stake is a repeat after a crash.
    return store
      .attemptUnflushed((tx) => this.#cursors.set(tx, name, this.position))
      .catch(() => {});
  }
}
