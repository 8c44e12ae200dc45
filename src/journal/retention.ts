import type { Dropped } from '../model/journal.ts';
import type { AlarmNotification } from '../model/notification.ts';
import type { Transaction } from '../model/storage.ts';
import type { JournalSettings } from './config.ts';
import { decodeEntry, LIST_REBUILT } from './entry.ts';
import type { OutboxFeed, StoredEntry } from './outbox-feed.ts';

/** One pass deletes at most this many entries of a feed, so that it never holds others up. */
const MOST_PER_PASS = 20_000;
const PAGE = 1000;
/** Restating more clears than this, beyond the active alarms, costs more than starting afresh. */
const MOST_SPARE_CLEARS = 1000;

/** The last position up to `limit` whose entry passes a test that holds for a leading run. */
function lastWhere(feed: OutboxFeed, limit: number, test: (entry: StoredEntry) => boolean): number {
  let low = feed.first - 1;
  let high = Math.min(limit, low + MOST_PER_PASS);
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    const [entry] = feed.rows(middle, middle);
    if (entry && test(entry)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Keeps the outbox within its age and size, dropping confirmed entries first. */
export class Retention {
  readonly #now: () => number;
  readonly #dropped: (tx: Transaction, dropped: Dropped) => void;

  constructor(now: () => number, dropped: (tx: Transaction, dropped: Dropped) => void) {
    this.#now = now;
    this.#dropped = dropped;
  }

  /** Returns whether there is more to do. */
  byAge(tx: Transaction, feeds: OutboxFeed[], settings: JournalSettings, steady: number): boolean {
    let more = false;
    for (const feed of feeds) {
      const { first, confirmedThrough, last } = feed;
      const through = Math.max(
        lastWhere(feed, confirmedThrough, ({ at }) => steady - at >= settings.keepConfirmed),
        lastWhere(feed, last, ({ at }) => steady - at >= settings.maxAge),
      );
      this.#delete(tx, feed, through);
      more ||= through - first + 1 === MOST_PER_PASS;
    }
    return more;
  }

  /** Frees `wanted` bytes, or as many as one pass may. Returns whether unconfirmed entries went. */
  bySize(tx: Transaction, feeds: OutboxFeed[], wanted: number): boolean {
    const largestFirst = feeds.toSorted((a, b) => b.bytes - a.bytes);
    const feed =
      largestFirst.find((each) => each.confirmedThrough >= each.first) ?? largestFirst[0];
    if (!feed) return false;
    const confirmed = feed.confirmedThrough >= feed.first;
    const limit = confirmed ? feed.confirmedThrough : feed.last;
    const short = lastWhere(feed, limit, (entry) => feed.bytesThrough(entry) < wanted);
    this.#delete(tx, feed, Math.min(limit, short + 1));
    return !confirmed;
  }

  /** As `bySize`, but only what is confirmed. Returns whether there was any. */
  confirmed(tx: Transaction, feeds: OutboxFeed[], wanted: number): boolean {
    const spare = feeds.filter((each) => each.confirmedThrough >= each.first);
    if (spare.length > 0) this.bySize(tx, spare, wanted);
    return spare.length > 0;
  }

  #delete(tx: Transaction, feed: OutboxFeed, through: number): void {
    if (through < feed.first) return;
    const dropped: Dropped = { feed, count: 0, voided: false };
    const affected = new Map<number, string>();
    for (let from = feed.confirmedThrough + 1; from <= through; from += PAGE) {
      feed.rows(from, Math.min(through, from + PAGE - 1)).forEach(({ alarm, body }, at) => {
        if (feed.isConfirmed(from + at)) return;
        const rebuilt = alarm === LIST_REBUILT ? decodeEntry(body, this.#now) : undefined;
        const earlier = rebuilt?.kind === 'listRebuilt' ? rebuilt.dropped : undefined;
        dropped.count += earlier || 1;
        dropped.voided ||= earlier === 0;
        if (alarm > 0) affected.set(alarm, body);
      });
    }
    feed.deleteThrough(tx, through);
    if (dropped.count === 0) return;
    feed.append(tx, { kind: 'listRebuilt', time: this.#now(), dropped: dropped.count });
    this.#restate(tx, dropped, affected);
    this.#dropped(tx, dropped);
  }

  /** `affected` has the last dropped notification of each alarm. */
  #restate(tx: Transaction, { feed, voided }: Dropped, affected: Map<number, string>): void {
    let active = [...affected.keys()].flatMap((id) => feed.reported.get(id) ?? []);
    let clears: AlarmNotification[] = [];
    for (const [id, body] of affected) {
      if (feed.reported.has(id)) continue;
      const last = decodeEntry(body, this.#now);
      // Otherwise its clear is still in the feed.
      if ('alarm' in last && (last.kind === 'cleared' || last.alarm.cleared)) {
        const time = last.kind === 'cleared' ? last.time : last.alarm.changedAt;
        clears.push({ kind: 'cleared', time, alarm: last.alarm });
      }
    }
    const tooMany = clears.length > feed.reported.size + MOST_SPARE_CLEARS;
    if (voided || tooMany) {
      active = [...feed.reported.values()];
      if (tooMany) clears = [];
      feed.append(tx, { kind: 'listRebuilt', time: this.#now(), dropped: 0 });
    }
    for (const clear of clears) feed.append(tx, clear);
    for (const alarm of active) feed.append(tx, { kind: 'raised', time: alarm.changedAt, alarm });
  }
}
