import type { Feed, FeedEntry } from '../model/feed.ts';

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

/** A cursor straight over stored notifications, which others can be built on. */
export interface StoredCursor<Item> extends Cursor<Item> {
  next(limit: number): (Page<Item> & { readonly through: number }) | undefined;
  moveTo(position: number): void;
}

/** The cursor of a gateway's consumer. The journal keeps it, and tells of what it had to drop. */
export class FeedCursor<Item> implements StoredCursor<Item> {
  readonly missed = 0;
  readonly #feed: Feed;
  readonly #itemOf: (entry: FeedEntry) => Item | undefined;

  constructor(feed: Feed, itemOf: (entry: FeedEntry) => Item | undefined) {
    this.#feed = feed;
    this.#itemOf = itemOf;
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
    const entries = feed.read(feed.confirmedThrough + 1, limit);
    const through = entries.at(-1)?.position ?? feed.last;
    const items = entries.flatMap((entry) => this.#itemOf(entry) ?? []) as Item[];
    return { items, through, confirm: (): Promise<void> => feed.confirm(through) };
  }

  moveTo(position: number): void {
    void this.#feed.confirm(position);
  }

  onChange(listener: () => void): () => void {
    return this.#feed.onChange(listener);
  }
}
