import type { Clock, Timer } from '../model/clock.ts';
import { messageOf } from '../model/errors.ts';
import type { Transaction } from '../model/storage.ts';
import { trapNumOf } from '../snmp/delivery/trap-number.ts';
import type { Confirmation, Confirmer } from './confirmer.ts';
import type { Counters } from './counters.ts';
import type { Intake, Ledger } from './ledger.ts';
import type { Newcomers } from './newcomers.ts';
import type { Arrival } from './port.ts';
import type { Site } from './site.ts';
import type { SiteLinks } from './site-links.ts';
import type { Stream } from './stream.ts';
import type { Watch } from './watch.ts';

export interface TrapIntakeOptions {
  ledger: Ledger;
  links: SiteLinks;
  confirmer: Confirmer;
  watch: Watch;
  counters: Counters;
  clock: Clock;
  newcomers: Newcomers;
  config: { readonly maxSites: number };
  /** How many datagrams the port has read. */
  received(): number;
  /** Called before each commit, for what wants to share it. */
  beforeCommit(): void;
}

// In notifications.
const LONGEST_QUEUE = 65_536;
// Waiting for more pays only in a stream of traps, and on a disk that takes a while to flush. In ms.
const STREAM = { leastBatch: 8, longestPause: 20, leastCommit: 0.7, longestWait: 5 };
// Among many sites no single window sets the pace, so a short wait only saves flushes.
const CROWD = { leastSites: 8, wait: 5, waitPerSite: 0.15, longestWait: 15 };
// Node.js reads this many datagrams in one turn of the event loop, if the socket has them.
const FULL_TURN = 32;
const CATCHING_UP = { mostTraps: 8192, longest: 150 };

/** How far a trap is ahead of what its site had seen confirmed: at most the site's window. */
const depthOf = ({ report }: Arrival): number => report.trapNum - report.ackedThrough;

/** Stores the notifications that arrive together in one commit, and then confirms them. */
export class TrapIntake {
  readonly #options: TrapIntakeOptions;
  #queue: Arrival[] = [];
  /** The notifications in it. */
  #queued = 0;
  #waiting: Timer | undefined;
  #last = { size: 0, sites: 0, depth: 0, endedAt: -Infinity };
  /** Smoothed, in ms. */
  #commitTime = 0;

  constructor(options: TrapIntakeOptions) {
    this.#options = options;
  }

  take(arrival: Arrival): void {
    const { clock, counters } = this.#options;
    if (this.#queued >= LONGEST_QUEUE) {
      counters.complain('deferred', () => 'traps arrive faster than they can be stored');
      return;
    }
    this.#queue.push(arrival);
    this.#queued += Math.max(1, arrival.report.items.length);
    if (this.#queue.length > 1) {
      if (this.#waiting && (this.#queued >= CATCHING_UP.mostTraps || this.#fillsWindow(arrival)))
        this.#commit();
      return;
    }
    const wait = arrival.report.kind === 'bundle' && !this.#crowded ? 0 : this.#worthWaiting();
    if (wait > 0) this.#waiting = clock.after(wait, () => this.#commitOnceRead());
    else this.#commit();
  }

  /** Commits what waits. */
  flush(): void {
    if (this.#waiting) this.#commit();
  }

  get #crowded(): boolean {
    return this.#last.sites >= CROWD.leastSites;
  }

  /** In ms. Left alone, a window splits into parts that chase each other and each cost a flush. */
  #worthWaiting(): number {
    const { size, sites, endedAt } = this.#last;
    if (this.#options.clock.monotonic() - endedAt >= STREAM.longestPause) return 0;
    if (this.#crowded) {
      return Math.min(
        CROWD.longestWait,
        Math.max(CROWD.wait, Math.round(sites * CROWD.waitPerSite)),
      );
    }
    if (size < STREAM.leastBatch || this.#commitTime < STREAM.leastCommit) return 0;
    return Math.ceil(Math.min(this.#commitTime, STREAM.longestWait));
  }

  /** Whether its site can send no more until this is confirmed. */
  #fillsWindow(arrival: Arrival): boolean {
    if (this.#crowded || depthOf(arrival) < this.#last.depth) return false;
    const applied = this.#options.ledger.sites.get(arrival.report.site)?.record.streams[0].applied;
    return arrival.report.ackedThrough === trapNumOf(applied ?? 0);
  }

  /**
   * A manager that is behind empties its socket first. One SET then confirms several traps of each
   * site, so that its work for a trap falls as the load rises.
   */
  #commitOnceRead(): void {
    if (!this.#crowded) {
      this.#commit();
      return;
    }
    const { clock, received } = this.#options;
    const waiting = this.#waiting;
    const deadline = clock.monotonic() + CATCHING_UP.longest;
    const look = (before: number): void => {
      if (this.#waiting !== waiting) return;
      const more = received() - before >= FULL_TURN && this.#queued < CATCHING_UP.mostTraps;
      if (more && clock.monotonic() < deadline) setImmediate(look, received());
      else this.#commit();
    };
    setImmediate(look, received());
  }

  /** What arrives before the job runs goes with it. */
  #commit(): void {
    const { ledger, counters, clock } = this.#options;
    const queue = this.#queue;
    const close = (): void => {
      if (this.#queue !== queue) return;
      this.#queue = [];
      this.#queued = 0;
    };
    this.#waiting?.cancel();
    this.#waiting = undefined;
    this.#options.beforeCommit();
    ledger
      .change((tx) => {
        close();
        const intakes = queue.map((each) => this.#store(tx, each));
        const storedAt = clock.monotonic();
        tx.afterCommit(() => {
          const endedAt = clock.monotonic();
          this.#confirm(queue, intakes);
          this.#commitTime += (endedAt - storedAt - this.#commitTime) / 8;
          const depth = queue.reduce((deepest, each) => Math.max(deepest, depthOf(each)), 0);
          const sites = new Set(intakes.map((each) => each?.site)).size;
          this.#last = { size: queue.length, sites, depth, endedAt };
        });
      })
      .catch((error: unknown) => {
        close();
        counters.complain(
          'deferred',
          () => `nothing is confirmed: ${messageOf(error)}`,
          queue.length,
        );
      });
  }

  #store(tx: Transaction, { report, contact }: Arrival): Intake | undefined {
    const { ledger, config } = this.#options;
    if (ledger.sites.size >= config.maxSites && !ledger.sites.get(report.site)) return undefined;
    return ledger.receive(tx, report, contact);
  }

  #confirm(arrivals: readonly Arrival[], intakes: readonly (Intake | undefined)[]): void {
    const { links, confirmer, watch, newcomers, counters, config } = this.#options;
    const owed = new Map<Stream, [Site, Confirmation & { positions: number[] }]>();
    for (const [at, arrival] of arrivals.entries()) {
      const { report, answer } = arrival;
      const intake = intakes[at];
      if (!intake) {
        const why = `there are ${config.maxSites} sites already; raise maxSites`;
        counters.complain('deferred', () => `${report.site}: not confirmed: ${why}`);
        continue;
      }
      const { site, stream } = intake;
      if (!stream) {
        newcomers.examine(site, arrival);
        continue;
      }
      const positions = this.#count(intake);
      const echo = arrival.upTime / 10;
      const heartbeat = report.items.length === 0;
      watch.heard(site, stream, arrival, intake.acked);
      links.sawEngine(stream, arrival.engine);
      if (!heartbeat && positions.length === 0) continue;
      if (answer) {
        const receipts = confirmer.responses(site, { stream, positions, activate: false, echo });
        answer(receipts);
        if (receipts || !heartbeat) continue;
      }
      // A heartbeat may show a site that has gone idle with something unconfirmed.
      if (heartbeat && report.trapNum === report.ackedThrough) continue;
      const entry = owed.get(stream) ?? [site, { stream, positions: [], activate: false }];
      owed.set(stream, entry);
      entry[1].positions.push(...positions);
      entry[1].activate ||= heartbeat;
      entry[1].echo = echo;
    }
    for (const [site, confirmation] of owed.values()) confirmer.confirm(site, confirmation);
  }

  /** Returns the positions that are in the store. */
  #count({ site, positions, outcomes }: Intake): number[] {
    const { counters } = this.#options;
    if (outcomes.length === 0) counters.values.heartbeats++;
    for (const outcome of outcomes) {
      if (outcome === 'duplicate') counters.values.duplicates++;
      else if (outcome === 'late') counters.values.late++;
      else if (outcome !== 'beyond') counters.values.stored++;
      else
        counters.complain(
          'deferred',
          () => `${site.name}: not confirmed: a trap lies too far ahead of a missing one`,
        );
    }
    return outcomes.includes('beyond')
      ? positions.filter((_, at) => outcomes[at] !== 'beyond')
      : positions;
  }
}
