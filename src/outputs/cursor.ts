import type { Clock, Timer } from '../model/clock.ts';
import type { Feed } from '../model/feed.ts';
import { readingAhead } from './read-ahead.ts';

/** While a backlog drains, a commit for each page would cost a sixth of the time. In ms. */
const SAVE_WITHIN = 20;

/** The next items of a cursor. It has none if all that it covers was filtered out. */
export interface Page<Item> {
  readonly items: readonly Item[];
  /** Moves the cursor past the page. */
  confirm(): void | Promise<void>;
}

/** One consumer's durable place in what there is to send. */
export interface Cursor<Item> {
  /** The number of the last notification that was taken. */
  readonly position: number;
  readonly backlog: number;
  /** Since the start: notifications that retention deleted before they were taken. */
  readonly missed: number;
  /** What follows the last confirmed page, in at most `limit` items; undefined if nothing does. */
  next(limit: number): Page<Item> | undefined | Promise<Page<Item> | undefined>;
  /** Hears when `next` may have more to give. Returns how to stop listening. */
  onChange(listener: () => void): () => void;
}

/** One way to stop listening, out of several. */
export function allOf(...stops: (() => void)[]): () => void {
  return (): void => {
    for (const stop of stops) stop();
  };
}

/** A cursor straight over stored notifications, which others can be built on. */
export interface StoredCursor<Item> extends Cursor<Item> {
  next(limit: number): (Page<Item> & { readonly through: number }) | undefined;
  moveTo(position: number): void;
}

/** The cursor of a gateway's consumer. The journal keeps it, and tells of what it had to drop. */
export class FeedCursor<Item> implements StoredCursor<Item> {
  readonly missed = 0;
  readonly #feed: Feed;
  /** One for each entry: undefined for those that are filtered out. */
  readonly #read: (after: number, limit: number) => readonly (Item | undefined)[];
  readonly #clock: Clock | undefined;
  /** Ahead of the feed while a save is due. */
  #taken = 0;
  #saving: Timer | undefined;

  /**
   * `read` is as the feed's own, and must always give the same for the same entry. With a `clock`,
   * the pages of a backlog share a commit; call `moveTo` before stopping.
   */
  constructor(
    feed: Feed,
    read: (from: number, limit: number) => readonly (Item | undefined)[],
    clock?: Clock,
  ) {
    this.#feed = feed;
    this.#clock = clock;
    this.#read = readingAhead((after, limit) =>
      after + 1 < feed.first ? [] : read(after + 1, limit),
    );
  }

  get position(): number {
    return Math.max(this.#taken, this.#feed.confirmedThrough);
  }

  get backlog(): number {
    return Math.min(this.#feed.backlog, this.#feed.last - this.#taken);
  }

  next(limit: number): ReturnType<StoredCursor<Item>['next']> {
    const feed = this.#feed;
    if (this.position >= feed.last) return undefined;
    const after = Math.max(this.position, feed.first - 1);
    const all = this.#read(after, limit);
    const through = all.length > 0 ? after + all.length : feed.last;
    const items = all.filter((item) => item !== undefined);
    const confirm = (): Promise<void> | void => {
      if (!this.#clock || limit === 1 || feed.last - through < limit) return this.#save(through);
      this.#taken = through;
      this.#saving ??= this.#clock.after(SAVE_WITHIN, () => this.moveTo(this.#taken));
    };
    return { items, through, confirm };
  }

  moveTo(position: number): void {
    void this.#save(position);
  }

  onChange(listener: () => void): () => void {
    return this.#feed.onChange(listener);
  }

  #save(position: number): Promise<void> {
    this.#saving?.cancel();
    this.#saving = undefined;
    return this.#feed.confirm(Math.max(position, this.#taken));
  }
}
