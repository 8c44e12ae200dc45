import { BackOff } from '../model/back-off.ts';
import type { Clock } from '../model/clock.ts';
import { messageOf } from '../model/errors.ts';
import type { Logger } from '../model/logger.ts';
import type { Transaction } from '../model/storage.ts';
import { type BoxWalk, walkBox } from './box-walk.ts';
import type { Confirmer } from './confirmer.ts';
import type { Counters } from './counters.ts';
import type { Ledger } from './ledger.ts';
import type { Site } from './site.ts';
import type { SiteLinks } from './site-links.ts';

export interface LineUpOptions {
  ledger: Ledger;
  links: SiteLinks;
  confirmer: Confirmer;
  counters: Counters;
  clock: Clock;
  log: Logger;
  /** `lineUps` is how many walk at once. */
  config: { readonly lineUps: number };
}

/** The finished walks of a site's boxes. */
interface Snapshot {
  walks: BoxWalk[];
  /** Why a box could not be read. */
  failure: unknown;
  /** How much was applied when that last moved, and when. */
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

const appliedOf = ({ record }: Site): number =>
  record.streams.reduce((sum, { applied }) => sum + applied, 0);
const caughtUp = ({ paths }: BoxWalk): boolean =>
  paths.every(({ stream, to }) => stream.applied >= to);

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
      if (this.#stopped || this.#walking >= this.#options.config.lineUps) return;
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

  /** One box that does not answer leaves the other's alarms no less to be read. */
  async #walk(site: Site): Promise<Snapshot | undefined> {
    const results = await Promise.allSettled(
      site.record.boxes.map(({ slot }) => walkBox(this.#options, site, slot)),
    );
    const walks = results.flatMap((each) => (each.status === 'fulfilled' && each.value) || []);
    const failure = results.find((each) => each.status === 'rejected')?.reason;
    if (walks.length === 0 && failure) throw failure;
    if (!failure && walks.length < results.length) return undefined;
    return { walks, failure, applied: appliedOf(site), movedAt: this.#options.clock.monotonic() };
  }

  #finishIfDue(site: Site, progress: Progress, snapshot: Snapshot, now: number): void {
    const { ledger, counters, log } = this.#options;
    const { walks, failure } = snapshot;
    const applied = appliedOf(site);
    if (applied !== snapshot.applied) Object.assign(snapshot, { applied, movedAt: now });
    const waits = !walks.every(caughtUp) && now - snapshot.movedAt < STALLED_AFTER;
    if (waits && this.#snapshots <= MOST_SNAPSHOTS) return;
    this.#keep(progress, undefined);
    void this.#attempt(site, progress, async () => {
      const changed = await ledger.change((tx) => this.#reconcile(tx, site, snapshot));
      if (failure) throw failure;
      if (changed === undefined) return;
      progress.backOff.reset();
      // A site that keeps giving cause is not walked without a break.
      progress.notBefore = now + FIRST_PAUSE;
      counters.values.lineUps++;
      const active = walks.reduce((sum, { found }) => sum + found.length, 0);
      log.info(`${site.name}: lined up: ${active} active alarm(s), ${changed} corrected`);
    });
  }

  /** How many alarms it corrected; undefined if the walk is of no more use. */
  #reconcile(tx: Transaction, site: Site, { walks, failure }: Snapshot): number | undefined {
    const { ledger } = this.#options;
    if (!ledger.sites.has(site) || !walks.every((walk) => walk.holds())) return undefined;
    const serves = Math.min(...walks.map((walk) => walk.serves));
    // If more was skipped since, the walk may be older than what the skipped traps said.
    const skipped = walks.some(({ paths }) =>
      paths.some(({ stream, last }) => stream.gaps.some(([, to]) => to > last)),
    );
    if (skipped && site.record.lineUpsWanted > serves) return undefined;
    if (!failure) ledger.sites.edit(tx, site).lineUpsDone = serves;
    return walks.reduce(
      (sum, walk) => sum + ledger.reconcile(tx, site, { ...walk, caughtUp: caughtUp(walk) }),
      0,
    );
  }
}
