import { createHash } from 'node:crypto';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { GATEWAY_SOURCE } from '../model/alarm.ts';
import type { Timer } from '../model/clock.ts';
import { Listeners } from '../model/listeners.ts';
import type { PublishedAlarm } from '../model/published.ts';
import { timestamp } from '../model/text.ts';
import { allOf } from './cursor.ts';
import { type OutputHost, ownSite } from './host.ts';
import type { AlarmList } from './output.ts';

/** The id that a manager gives the same alarm of a site. */
const ALARM_ID = 2 ** 32 - 2;
/** A disk that is nearly full fails and works by turns, and that is one fault. */
const WORKS_FOR = 3000;

/** One time that the store could not be written. */
export interface Outage {
  /** It stays the same across a restart. */
  readonly id: string;
  readonly alarm: PublishedAlarm;
  /** It began before this process did. */
  readonly inherited: boolean;
  endedAt?: string;
}

/**
 * The alarm that the host's own store has failed, as one output sees it. No store can hold it, so it
 * lives in memory. The name of an empty file, which a full disk still takes, says after a restart
 * that the receiver is owed its clear.
 */
export class StorageAlarm {
  readonly changed = new Listeners();
  /** Until the receiver has no need of it any more. */
  outage: Outage | undefined;
  readonly #host: OutputHost;
  readonly #dir: string;
  readonly #prefix: string;
  readonly #unlisten: () => void;
  #file: string | undefined;
  #ending: Timer | undefined;
  #closed = false;

  constructor(host: OutputHost, key: string) {
    const { store } = host;
    const database = store.sql<{ file: string }>('SELECT file FROM pragma_database_list').get();
    this.#host = host;
    this.#dir = dirname(database?.file as string);
    this.#prefix = `storage-failed.${createHash('sha256').update(key).digest('hex').slice(0, 12)}.`;
    this.#unlisten = store.onFailureChange(() => this.#review());
    const left = readdirSync(this.#dir).find((name) => name.startsWith(this.#prefix));
    if (left) {
      this.#begin(Number.parseInt(left.slice(this.#prefix.length), 10) || 0, true);
      this.#file = join(this.#dir, left);
    }
    this.#review();
  }

  get active(): PublishedAlarm | undefined {
    return this.outage?.endedAt === undefined ? this.outage?.alarm : undefined;
  }

  /** A host's list, with this alarm in it. */
  addedTo(list: AlarmList): AlarmList {
    return {
      ...list,
      alarmsOf: (site) =>
        this.active?.site === site ? [...list.alarmsOf(site), this.active] : list.alarmsOf(site),
      onListChange: (listener) =>
        allOf(
          list.onListChange(listener),
          this.changed.add(() => listener(ownSite(this.#host))),
        ),
    };
  }

  /** Call before the receiver may hear of it. */
  remember(): void {
    if (this.#file || !this.outage) return;
    this.#file = join(this.#dir, this.#prefix + Date.parse(this.outage.alarm.raisedAt));
    try {
      writeFileSync(this.#file, '', { mode: 0o600 });
    } catch {
      // The disk takes nothing at all. Being told matters more than being cleared after a restart.
    }
  }

  /** The receiver has the clear, or never had the raise. */
  forget(): void {
    try {
      if (this.#file) rmSync(this.#file, { force: true });
    } catch {
      // The next start repeats the clear.
    }
    this.#file = this.outage = undefined;
    this.#review();
  }

  close(): void {
    this.#closed = true;
    this.#unlisten();
    this.#ending?.cancel();
  }

  #begin(since: number, inherited: boolean): void {
    const { role, store, storeId } = this.#host;
    const site = ownSite(this.#host);
    const time = timestamp(since);
    const cause = store.failure ? `: ${store.failure.reason}` : '';
    const alarm: PublishedAlarm = {
      ...{ id: ALARM_ID, site, source: GATEWAY_SOURCE, resource: site, qualifier: '' },
      ...{ type: 'storage-failed', severity: 'critical', operatorState: 'none' },
      ...{ eventType: 'processingErrorAlarm', probableCause: 'storageCapacityProblem' },
      text: `The ${role} cannot write to its disk and reports nothing new${cause}`,
      repairAdvice: 'Make room on the disk of the state folder, or repair it',
      ...{ raisedAt: time, changedAt: time },
    };
    this.outage = { id: `${storeId}-storage-${since}`, alarm, inherited };
  }

  #review(): void {
    const { store, clock } = this.#host;
    if (this.#closed) return;
    this.#ending?.cancel();
    if (store.failure && !this.outage) this.#begin(Math.floor(store.failure.since), false);
    if (!store.failure && this.active) this.#ending = clock.after(WORKS_FOR, () => this.#end());
    this.changed.emit();
  }

  /** Only a write shows that the disk works, and a process that has just started may have made none. */
  #end(): void {
    const { store, clock } = this.#host;
    const { outage } = this;
    const time = timestamp(clock.now());
    store
      .attempt((tx) => store.map<string>('output.storage').set(tx, 'worked', time))
      .then(() => {
        if (outage) outage.endedAt = time;
      })
      // The store has noted its failure.
      .catch(() => {})
      .finally(() => this.#review());
  }
}
