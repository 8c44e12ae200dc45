import type { StoredMap } from '../../model/storage.ts';
import { allOf, type Page } from '../cursor.ts';
import type { Sendable } from '../output.ts';
import { type AlarmRecord, ChangeSelector, type Selected } from './change-selector.ts';
import { SiteRecords } from './site-records.ts';
import { SitesToCheck } from './sites-to-check.ts';
import {
  type CursorParts,
  mapName,
  type OutputCursor,
  type Progress,
  resume,
  storeProgress,
} from './state.ts';

export interface ChangesOptions {
  occurrences: boolean;
  /** A new output begins with the list, because its upstream does not. */
  beginWithList: boolean;
  /** The upstream voids a list without clearing its alarms. */
  voidsSilently: boolean;
}

interface QueueProgress extends Progress {
  /** The number of the queue's first chunk, and how much of that was delivered. */
  head: number;
  offset: number;
  serial: number;
}

const CHUNK = 256;
const SITES_AT_ONCE = 64;

/**
 * Gives an output every change that it selects, in order. What is selected depends on the time, so
 * it is stored before it is offered: after a crash the receiver gets the same again, and no clear
 * is held back for a raise that it may have. With nothing to select, this is the upstream itself.
 */
export class ChangesCursor implements OutputCursor<Sendable> {
  readonly #parts: CursorParts;
  readonly #options: ChangesOptions;
  readonly #records: SiteRecords<AlarmRecord>;
  readonly #queue: StoredMap<Selected[]>;
  readonly #selector: ChangeSelector;
  readonly #toCheck: SitesToCheck;
  #progress: QueueProgress;
  /** The upstream's position once the selector's work is stored; undefined if it is. */
  #unstored: number | undefined;
  /** The upstream's position before it gave what is in the queue. */
  #delivered: number;

  constructor(parts: CursorParts, options: ChangesOptions) {
    const { store, key, storeId, selection, list, upstream, clock } = parts;
    this.#parts = parts;
    this.#options = options;
    this.#records = new SiteRecords(store.map(mapName('changes', key)));
    this.#queue = store.map(mapName('queue', key));
    const stored = resume<QueueProgress>(parts);
    this.#progress = stored ?? { through: 0, storeId, waiting: 0, head: 0, offset: 0, serial: 0 };
    this.#delivered = upstream.position;
    const serial = options.occurrences ? this.#progress.serial : undefined;
    this.#selector = new ChangeSelector(selection, this.#records, serial);
    if (!stored && options.beginWithList) {
      for (const site of list.siteNames()) this.#selector.begin(list.alarmsOf(site));
      this.#unstored = upstream.position;
    }
    this.#toCheck = new SitesToCheck(clock, selection, () => this.#records.sites());
  }

  get position(): number {
    return this.#progress.waiting > 0 ? this.#delivered : this.#parts.upstream.position;
  }

  get backlog(): number {
    return this.#parts.upstream.backlog + this.#progress.waiting;
  }

  get missed(): number {
    return this.#parts.upstream.missed;
  }

  async next(limit: number): Promise<Page<Sendable> | undefined> {
    const { upstream, selection } = this.#parts;
    if (this.#progress.waiting === 0 && this.#unstored === undefined) {
      const selects = selection.selects || this.#options.occurrences || !this.#records.isEmpty;
      if (!selects) return upstream.next(limit);
      this.#select();
      if (this.#unstored === undefined) return undefined;
    }
    await this.store();
    return this.#pageOfQueue(limit);
  }

  onChange(listener: () => void): () => void {
    return allOf(this.#parts.upstream.onChange(listener), this.#toCheck.changed.add(listener));
  }

  held(): Sendable[] {
    return [];
  }

  close(): void {
    const { upstream } = this.#parts;
    // It may have put off saving its place.
    upstream.moveTo(upstream.position);
    this.#toCheck.close();
  }

  /** Commits what was selected. */
  async store(): Promise<void> {
    const { store, storeId, upstream } = this.#parts;
    const through = this.#unstored;
    if (through === undefined) return;
    const { selected, serial = 0 } = this.#selector;
    if (selected.length > 0 || !this.#records.isWritten || this.#progress.through === 0) {
      const progress = { ...this.#progress, through, storeId, waiting: selected.length, serial };
      await store.attempt((tx) => {
        this.#records.write(tx);
        for (let at = 0; at < selected.length; at += CHUNK) {
          this.#queue.set(tx, String(progress.head + at / CHUNK), selected.slice(at, at + CHUNK));
        }
        storeProgress(tx, this.#parts, progress);
      });
      this.#progress = progress;
    }
    selected.length = 0;
    this.#unstored = undefined;
    this.#delivered = upstream.position;
    upstream.moveTo(through);
  }

  #select(): void {
    const { upstream, list, selection } = this.#parts;
    const page = upstream.next(CHUNK);
    for (const { notification } of page?.items ?? []) {
      const { kind, count, site, time } = notification;
      if (kind === 'listRebuilt' && count === 0 && this.#options.voidsSilently) {
        this.#selector.voided(site, list.alarmsOf(site), time);
      }
      this.#selector.take(notification);
      if (selection.selects) this.#toCheck.addSoon(site);
    }
    const through = page?.through ?? upstream.position;
    if (page) this.#unstored = through;
    // What has waited may be cleared further on.
    if (through < upstream.position + upstream.backlog) return;
    for (const site of this.#toCheck.take(SITES_AT_ONCE)) {
      this.#unstored = through;
      if (!this.#selector.holdsBack(site)) continue;
      this.#toCheck.addIn(site, this.#selector.release(site, list.alarmsOf(site)));
    }
  }

  #pageOfQueue(limit: number): Page<Sendable> {
    const { head, offset, waiting } = this.#progress;
    if (waiting === 0) return { items: [], confirm: (): void => {} };
    const chunk = this.#queue.get(String(head)) as Selected[];
    const items = chunk
      .slice(offset, offset + limit)
      .map((each) => ({ ...each, body: JSON.stringify(each.notification) }));
    const confirm = async (): Promise<void> => {
      const done = offset + items.length === chunk.length;
      const place = done ? { head: head + 1, offset: 0 } : { offset: offset + items.length };
      const progress = { ...this.#progress, ...place, waiting: waiting - items.length };
      this.#progress = progress;
      // While the disk fails, all that is at stake is a repeat after a crash.
      await this.#parts.store
        .attemptUnflushed((tx) => {
          for (const [number] of [...this.#queue.entries()]) {
            if (Number(number) < progress.head) this.#queue.delete(tx, number);
          }
          storeProgress(tx, this.#parts, progress);
        })
        .catch(() => {});
    };
    return { items, confirm };
  }
}
