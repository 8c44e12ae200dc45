import type { Feed, FeedEntry } from '../model/feed.ts';
import { readingAhead } from './read-ahead.ts';

// A gateway keeps a small heap, in which whatever outlives a few dozen entries gets copied.
const STEP = 32;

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

  /** `itemOf` must always give the same for the same entry. */
  constructor(feed: Feed, itemOf: (entry: FeedEntry) => Item | undefined) {
    this.#feed = feed;
    this.#read = readingAhead((after, limit) => {
      const items: (Item | undefined)[] = [];
      while (items.length < limit && after + 1 >= feed.first) {
        const entries = feed.read(after + items.length + 1, Math.min(limit - items.length, STEP));
        if (entries.length === 0) break;
        for (const entry of entries) items.push(itemOf(entry));
      }
      return items;
    });
  }

  get position(): number {
    return this.#feed.confirmedThrough;
  }

  get backlog(): number {
    return this.#feed.backlog;
  }

  next(limit: number): ReturnType<StoredCursor<Item>['next']> {
    const feed = this.#feed;
    if (feed.confirmedThrough >= feed.last) return undefined;
    const after = Math.max(feed.confirmedThrough, feed.first - 1);
    const all = this.#read(after, limit);
    const through = all.length > 0 ? after + all.length : feed.last;
    const items = all.filter((item) => item !== undefined);
    return { items, through, confirm: (): Promise<void> => feed.confirm(through) };
  }

  moveTo(position: number): void {
    void this.#feed.confirm(position);
  }

  onChange(listener: () => void): () => void {
    return this.#feed.onChange(listener);
  }
}
