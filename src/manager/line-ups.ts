import { BackOff } from '../model/back-off.ts';
import type { Clock } from '../model/clock.ts';
import { messageOf } from '../model/errors.ts';
import type { Logger } from '../model/logger.ts';
import type { Confirmer } from './confirmer.ts';
import type { Counters } from './counters.ts';
import type { Ledger } from './ledger.ts';
import type { Content } from './notification.ts';
import type { Site } from './site.ts';
import type { SiteLinks } from './site-links.ts';
import { readAlarms, readRow } from './site-reader.ts';
import type { Stream } from './stream.ts';

export interface LineUpOptions {
  ledger: Ledger;
  links: SiteLinks;
  confirmer: Confirmer;
  counters: Counters;
  clock: Clock;
  log: Logger;
  /** How many walk at once. */
  limit: number;
}

/** A finished walk. */
interface Snapshot {
  stream: Stream;
  /** The value of `lineUpsWanted` that it satisfies. */
  serves: number;
  /** lastTrapNum before and after the walk. */
  from: number;
  to: number;
  alarms: Content[];
  /** What was applied when it last moved, and when. */
  applied: number;
  movedAt: number;
}

interface Progress {
  /** Busy while it walks or commits. */
  busy: boolean;
  snapshot?: Snapshot | undefined;
  readonly backOff: BackOff;
  notBefore: number;
}

// A walk waits this long for the traps that it is ahead of, so that no change is emitted twice.
const STALLED_AFTER = 3000;
const MOST_SNAPSHOTS = 1024;
const FIRST_PAUSE = 1000;
const LONGEST_PAUSE = 300_000;

/** Carries out the line-ups that the ledger owes, a bounded number at a time. */
export class LineUps {
  readonly #options: LineUpOptions;
  readonly #progress = new WeakMap<Site, Progress>();
  readonly #waiting = new Set<Site>();
  #walking = 0;
  #snapshots = 0;
  #stopped = false;

  constructor(options: LineUpOptions) {
    this.#options = options;
  }

  /** Takes a site's line-up a step further, if one is owed. Call it often. */
  tend(site: Site, now: number): void {
    const { lineUpsWanted, lineUpsDone, unreachable } = site.record;
    if (lineUpsWanted === lineUpsDone) return;
    const progress = this.#progressOf(site);
    if (progress.busy) return;
    if (progress.snapshot) this.#finishIfDue(site, progress, progress.snapshot, now);
    else if (now >= progress.notBefore && !unreachable && this.#options.links.canAsk(site)) {
      this.#waiting.add(site);
      this.#startNext();
    }
  }

  /** The site is back, or an operator asks: do not sit out the pause after a failure. */
  hurry(site: Site): void {
    const progress = this.#progress.get(site);
    if (progress) progress.notBefore = 0;
  }

  forget(site: Site): void {
    this.#waiting.delete(site);
    const progress = this.#progress.get(site);
    if (progress) this.#keep(progress, undefined);
  }

  stop(): void {
    this.#stopped = true;
  }

  #progressOf(site: Site): Progress {
    const progress = this.#progress.get(site) ?? {
      busy: false,
      backOff: new BackOff(FIRST_PAUSE, LONGEST_PAUSE),
      notBefore: 0,
    };
    this.#progress.set(site, progress);
    return progress;
  }

  #keep(progress: Progress, snapshot: Snapshot | undefined): void {
    this.#snapshots += Number(snapshot !== undefined) - Number(progress.snapshot !== undefined);
    progress.snapshot = snapshot;
  }

  #startNext(): void {
    for (const site of this.#waiting) {
      if (this.#stopped || this.#walking >= this.#options.limit) return;
      this.#waiting.delete(site);
      this.#walking++;
      const progress = this.#progressOf(site);
      void this.#attempt(site, progress, async () =>
        this.#keep(progress, await this.#walk(site)),
      ).then(() => {
        this.#walking--;
        if (!this.#options.ledger.sites.has(site)) this.forget(site);
        else if (progress.snapshot) this.tend(site, this.#options.clock.monotonic());
        this.#startNext();
      });
    }
  }

  async #attempt(site: Site, progress: Progress, step: () => Promise<void>): Promise<void> {
    const { clock, counters } = this.#options;
    progress.busy = true;
    try {
      await step();
    } catch (error) {
      progress.notBefore = clock.monotonic() + progress.backOff.next();
      if (!this.#stopped) {
        counters.complain(
          'failedRequests',
          () => `${site.name}: line-up failed: ${messageOf(error)}`,
        );
      }
    }
    progress.busy = false;
  }

  async #walk(site: Site): Promise<Snapshot | undefined> {
    const { ledger, links, confirmer, clock } = this.#options;
    const [stream] = site.record.streams;
    const { applied } = stream;
    const current = (): boolean => ledger.sites.has(site) && site.record.streams[0] === stream;
    const before = await readRow(links, site, stream);
    const serves = await ledger.change((tx) => {
      if (!current()) return 0;
      if (before.epoch !== stream.epoch) ledger.adopt(tx, site, before.epoch, stream.managerIndex);
      else if (before.last < applied) ledger.rewind(tx, site, before.acked);
      else ledger.observe(tx, site, before.acked, before.last);
      return site.record.lineUpsWanted;
    });
    if (!current()) return undefined;
    const alarms = await readAlarms(links, site, stream, clock.now());
    const after = await readRow(links, site, stream);
    if (!current() || after.epoch !== stream.epoch) return undefined;
    confirmer.activate(site);
    const movedAt = clock.monotonic();
    return {
      stream,
      serves,
      from: before.last,
      to: after.last,
      alarms,
      applied: stream.applied,
      movedAt,
    };
  }

  #finishIfDue(site: Site, progress: Progress, snapshot: Snapshot, now: number): void {
    const { ledger, counters, log } = this.#options;
    const { stream, from, alarms, serves } = snapshot;
    if (stream.applied !== snapshot.applied)
      Object.assign(snapshot, { applied: stream.applied, movedAt: now });
    const waits = stream.applied < snapshot.to && now - snapshot.movedAt < STALLED_AFTER;
    if (waits && this.#snapshots <= MOST_SNAPSHOTS) return;
    this.#keep(progress, undefined);
    void this.#attempt(site, progress, async () => {
      const changed = await ledger.change((tx) => {
        // If more was skipped since, the walk may be older than what the skipped traps said.
        const stale = site.record.streams[0] !== stream || stream.gaps.some(([, to]) => to > from);
        if (stale && site.record.lineUpsWanted > serves) return undefined;
        if (!ledger.sites.has(site)) return undefined;
        ledger.sites.edit(tx, site).lineUpsDone = serves;
        return ledger.reconcile(tx, site, from, alarms);
      });
      if (changed === undefined) return;
      progress.backOff.reset();
      // A site that keeps giving cause is not walked without a break.
      progress.notBefore = now + FIRST_PAUSE;
      counters.values.lineUps++;
      log.info(`${site.name}: lined up: ${alarms.length} active alarm(s), ${changed} corrected`);
    });
  }
}
