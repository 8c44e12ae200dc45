import type { FeedEntry } from '../../model/feed.ts';
import type { Backlog } from './backlog-index.ts';
import type { Bundle } from './bundle-packer.ts';
import type { SendQueue } from './send-queue.ts';

/** What one datagram carries. */
export interface Cargo {
  /** Rising. */
  readonly positions: readonly number[];
  /** It has one of these two. A bundle's entries are let go, or they would outlive the young generation. */
  readonly entry: FeedEntry | undefined;
  readonly payload: Buffer | undefined;
  /** How many of them had left in an earlier datagram. */
  readonly sentBefore: number;
}

export interface Bundler {
  /** About how many fit. */
  readonly wanted: number;
  /** `entries` come most urgent first. Undefined if not even the first fits. */
  pack(
    entries: readonly FeedEntry[],
    isOutdated: (position: number) => boolean,
  ): Bundle | undefined;
}

/** On a thin link, the share of a bundle that may overtake. The rest keeps the history moving. */
const URGENT_SHARE = 7 / 8;
/** On a fast link the history is gone in moments, and what overtakes costs the manager more. */
const FEW_URGENT = 4;

/** Reads from the disk what the queue chooses, and loads it into datagrams. */
export class Loader {
  readonly #backlog: Backlog;
  readonly #queue: SendQueue;
  readonly #bundler: () => Bundler;
  /** Taken from the queue for a bundle that had no room for them. */
  #leftOver: FeedEntry[] = [];

  constructor(backlog: Backlog, queue: SendQueue, bundler: () => Bundler) {
    this.#backlog = backlog;
    this.#queue = queue;
    this.#bundler = bundler;
  }

  /** Call when the queue is reset. */
  reset(): void {
    this.#leftOver = [];
  }

  /** Undefined if the backlog has no such position. */
  single(position: number): Cargo | undefined {
    const entries = position > this.#backlog.last ? [] : this.#backlog.read(position, 1);
    return entries.length === 0 ? undefined : this.#cargoOf(entries, undefined);
  }

  /** All that waits and fits, at once; undefined if nothing waits. */
  bundle(thin: boolean): Cargo | undefined {
    const queue = this.#queue;
    if (this.#leftOver.length === 0 && queue.oldest === 0) return undefined;
    const bundler = this.#bundler();
    const { wanted } = bundler;
    const leftOver = this.#leftOver.filter(({ position }) => !queue.isSettled(position));
    const room = Math.max(1, wanted - leftOver.length);
    const mostUrgent = thin ? Math.ceil(room * URGENT_SHARE) : Math.min(room, FEW_URGENT);
    const urgent = this.#read(mostUrgent, () => queue.takeUrgent(Infinity));
    const history = this.#read(
      room - urgent.length,
      () => queue.oldest && queue.take(queue.oldest),
    );
    // Only a few pass what was left over, or that might never go.
    const entries = [...urgent.splice(0, FEW_URGENT), ...leftOver, ...urgent, ...history];
    const [first] = entries;
    // A lone alarm goes as the trap that every manager reads.
    const lone = entries.length === 1 && first && queue.isFirstOfAlarm(first.position);
    const packed = first && !lone ? bundler.pack(entries, (at) => queue.isOutdated(at)) : undefined;
    this.#leftOver = entries.splice(packed?.count ?? 1);
    entries.sort((a, b) => a.position - b.position);
    return first && this.#cargoOf(entries, packed?.payload);
  }

  #cargoOf(entries: readonly FeedEntry[], payload: Buffer | undefined): Cargo {
    let sentBefore = 0;
    for (const { position } of entries) {
      const shown = !payload || !this.#queue.isOutdated(position);
      if (this.#queue.sending(position, shown)) sentBefore++;
    }
    const positions = entries.map(({ position }) => position);
    return { positions, entry: payload ? undefined : entries[0], payload, sentBefore };
  }

  /** Up to `count` entries, at the positions that `next` gives until it gives 0. Neighbours share a read. */
  #read(count: number, next: () => number): FeedEntry[] {
    const entries: FeedEntry[] = [];
    let [from, length] = [0, 0];
    for (let left = count; ; left--) {
      const position = left > 0 ? next() : 0;
      if (position !== from + length || position === 0) {
        if (length > 0) entries.push(...this.#backlog.read(from, length));
        if (position === 0) return entries;
        [from, length] = [position, 0];
      }
      length++;
    }
  }
}
