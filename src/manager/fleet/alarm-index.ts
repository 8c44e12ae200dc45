import { type Clock, every, type Timer } from '../../model/clock.ts';
import type { SiteAlarm } from '../alarm-table.ts';
import type { Ledger } from '../ledger.ts';
import type { Site } from '../site.ts';
import { AlarmDigest, type IndexedAlarm, kindOf } from './alarm-digest.ts';
import { Slices } from './slices.ts';

export interface SiteAlarms {
  readonly byId: Map<number, IndexedAlarm>;
  readonly digest: AlarmDigest;
}

/** While nobody looks, keeping up may take this many milliseconds of each period. */
const IDLE = { budget: 50, period: 500 };
/** Beyond this many more changed alarms than a site has, reading all of its alarms is quicker. */
const MOST_CHANGED = 4096;

function indexed(site: Site, alarm: SiteAlarm): IndexedAlarm {
  const { id, severity, siteSource: source, resource, type, qualifier, text, operator } = alarm;
  return {
    site,
    id,
    severity,
    changedAt: Date.parse(alarm.changedAt),
    kind: kindOf(severity, alarm.operatorState !== 'none'),
    rootCause: alarm.rootCause,
    source,
    words: [source, resource, type, qualifier, text, operator?.user].join('\n').toLowerCase(),
  };
}

/** Every site's active alarms in memory. A trap only marks its alarm, which is read when wanted. */
export class AlarmIndex {
  readonly #ledger: Ledger;
  readonly #clock: Clock;
  readonly #sites = new Map<Site, SiteAlarms>();
  /** Null stands for all of a site's. */
  readonly #changed = new Map<Site, Set<number> | null>();
  #catchingUp: Promise<void> = Promise.resolve();
  #following: { timer: Timer; unlisten(): void } | undefined;

  constructor(ledger: Ledger, clock: Clock) {
    this.#ledger = ledger;
    this.#clock = clock;
  }

  /** Until this is called the index costs nothing. */
  start(): void {
    if (this.#following) return;
    const { sites, alarms } = this.#ledger;
    for (const site of sites.values()) this.#changed.set(site, null);
    let idle = true;
    const timer = every(this.#clock, IDLE.period, () => {
      if (!idle || this.#changed.size === 0) return;
      idle = false;
      // A store that cannot be read fails the next query too, which reports it.
      void this.#catchUp(IDLE.budget)
        .catch(() => {})
        .then(() => {
          idle = true;
        });
    });
    this.#following = { timer, unlisten: alarms.changed.add((site, id) => this.#mark(site, id)) };
  }

  /** Holds at least all that was committed before the call. */
  async current(): Promise<ReadonlyMap<Site, SiteAlarms>> {
    this.start();
    await this.#catchUp(Infinity);
    return this.#sites;
  }

  async stop(): Promise<void> {
    this.#following?.timer.cancel();
    this.#following?.unlisten();
    this.#changed.clear();
    await this.#catchingUp;
  }

  #mark(site: Site, id: number | undefined): void {
    const ids = this.#changed.get(site);
    if (ids === null) return;
    if (id === undefined) this.#changed.set(site, null);
    else if (!ids) this.#changed.set(site, new Set([id]));
    else if (
      ids.add(id).size > MOST_CHANGED &&
      ids.size > MOST_CHANGED + (this.#sites.get(site)?.byId.size ?? 0)
    )
      this.#changed.set(site, null);
  }

  /** One at a time, so that a query waits for the site that an earlier one is in the middle of. */
  #catchUp(budget: number): Promise<void> {
    const work = this.#catchingUp.then(async () => {
      const slices = new Slices();
      for (const site of [...this.#changed.keys()]) {
        const ids = this.#changed.get(site);
        if (ids === undefined || slices.elapsed > budget) return;
        this.#changed.delete(site);
        await this.#read(site, ids, slices);
      }
    });
    this.#catchingUp = work.catch(() => {});
    return work;
  }

  async #read(site: Site, ids: Set<number> | null, slices: Slices): Promise<void> {
    const { sites, alarms } = this.#ledger;
    if (!sites.has(site)) return void this.#sites.delete(site);
    const rows = (ids && this.#sites.get(site)?.byId) || new Map<number, IndexedAlarm>();
    if (!ids) for (const alarm of alarms.list(site)) rows.set(alarm.id, indexed(site, alarm));
    for (const id of ids ?? []) {
      const alarm = alarms.get(site, id);
      if (alarm && !alarm.cleared) rows.set(id, indexed(site, alarm));
      else rows.delete(id);
      if (slices.isUp) await slices.next();
    }
    const digest = new AlarmDigest();
    for (const row of rows.values()) digest.add(row);
    if (rows.size > 0) this.#sites.set(site, { byId: rows, digest });
    else this.#sites.delete(site);
    // The status wants these, and would otherwise count every site's in one go.
    if (rows.size <= MOST_CHANGED) alarms.counts(site);
    if (slices.isUp) await slices.next();
  }
}
