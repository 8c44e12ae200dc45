import { parseId } from '../model/notification-id.ts';
import type { SqlStorage, StoredMap, Transaction } from '../model/storage.ts';
import type { AlarmTable } from './alarm-table.ts';
import type { EmittedHistory } from './history.ts';
import { type Box, boxOf, type Site } from './site.ts';
import type { SiteTable } from './site-table.ts';
import { advance } from './stream.ts';
import { noteEvent } from './twins.ts';

/** A site's traps that only the history holds. */
interface Lag {
  /** The `seq` of the first. */
  readonly since: number;
  count: number;
}

// These bound the memory, and the time that saving one site takes.
const MOST_UNSAVED = 32_768;
const MOST_OF_ONE_SITE = 8192;
// Traps wait while a step runs, so it takes a few milliseconds.
const STEP = { sites: 48, traps: 384 };

/**
 * Writes sites' records and alarms to the store. They lie all over the file, so writing them with
 * each trap would cost two pages for each. A trap that merely comes next is therefore only appended
 * to the history: its site is saved later, with many of them, and a start redoes what was not.
 */
export class Saver {
  readonly #history: EmittedHistory;
  readonly #sites: SiteTable;
  readonly #alarms: AlarmTable;
  readonly #marks: StoredMap<number>;
  /** About oldest first. */
  readonly #lags = new Map<Site, Lag>();
  #unsaved = 0;
  /** What `catchUp` is working towards. */
  #goal: number | undefined;

  constructor(store: SqlStorage, history: EmittedHistory, sites: SiteTable, alarms: AlarmTable) {
    this.#history = history;
    this.#sites = sites;
    this.#alarms = alarms;
    this.#marks = store.map('saved');
    this.#redo();
  }

  /** The history up to this `seq` is not needed at a start. */
  get savedThrough(): number {
    return this.#marks.get('through') ?? 0;
  }

  /** Call before applying a trap of a site with one stream. Unless it merely comes next, the site must be edited as well. */
  defer(tx: Transaction, site: Site): void {
    const lag = this.#count(site, this.#history.last + 1);
    const { applied, latestTime, order, makers } = site.record.streams[0];
    const { events } = site.record.boxes[0] as Box;
    tx.onRollback(() => {
      Object.assign(site.record.streams[0], { applied, latestTime, order, makers });
      (site.record.boxes[0] as Box).events = events;
      this.#unsaved--;
      if (--lag.count === 0) this.#lags.delete(site);
    });
    if (lag.count >= MOST_OF_ONE_SITE) this.#sites.edit(tx, site);
  }

  /** Ends every job. */
  save(tx: Transaction): void {
    for (const site of this.#sites.edited) this.#save(tx, site);
    if (this.#unsaved <= MOST_UNSAVED) return;
    for (const site of this.#lags.keys()) {
      this.#save(tx, site);
      if (this.#unsaved <= MOST_UNSAVED) return;
    }
  }

  /** A step towards saving all that lagged at the first step. True if more are due. */
  catchUp(tx: Transaction): boolean {
    const goal = this.#goal ?? this.#history.last;
    const unsaved = this.#unsaved;
    let saved = 0;
    this.#goal = goal;
    tx.onRollback(() => {
      this.#goal = undefined;
    });
    for (const [site, { since }] of this.#lags) {
      if (since > goal) continue;
      if (saved++ === STEP.sites || unsaved - this.#unsaved >= STEP.traps) return true;
      this.#save(tx, site);
    }
    this.#goal = undefined;
    if (goal > this.savedThrough) this.#marks.set(tx, 'through', goal);
    return false;
  }

  #count(site: Site, seq: number): Lag {
    let lag = this.#lags.get(site);
    if (!lag) {
      lag = { since: seq, count: 0 };
      this.#lags.set(site, lag);
    }
    lag.count++;
    this.#unsaved++;
    return lag;
  }

  #save(tx: Transaction, site: Site): void {
    const lag = this.#lags.get(site);
    if (lag) {
      this.#lags.delete(site);
      this.#unsaved -= lag.count;
      tx.onRollback(() => {
        this.#lags.set(site, lag);
        this.#unsaved += lag.count;
      });
    }
    this.#alarms.save(tx, site);
    this.#sites.save(tx, site, this.#history.last);
  }

  #redo(): void {
    const byId = new Map(Array.from(this.#sites.values(), (site) => [site.id, site]));
    for (const { seq, site: id, at, body } of this.#history.rowsAfter(this.savedThrough)) {
      const site = byId.get(id);
      if (!site || seq <= site.record.savedThrough) continue;
      const [stream] = site.record.streams;
      const notification = JSON.parse(body);
      this.#count(site, seq);
      advance(stream, stream.applied + 1, notification);
      const order = parseId(notification.id)?.order;
      if (order && notification.alarmId === 0) noteEvent(boxOf(site, stream), order, [stream]);
      this.#alarms.apply(undefined, site, {
        version: order ?? stream.applied,
        notification,
        body,
        at,
      });
    }
  }
}
