import { messageOf } from '../model/errors.ts';
import type { Transaction } from '../model/storage.ts';
import type { Confirmation, Confirmer } from './confirmer.ts';
import type { Ledger, Receipt } from './ledger.ts';
import type { Arrival } from './port.ts';
import type { Site } from './site.ts';
import type { SiteLinks } from './site-links.ts';
import type { Stream } from './stream.ts';
import type { Tally } from './tally.ts';
import type { Watch } from './watch.ts';

export interface IntakeOptions {
  ledger: Ledger;
  links: SiteLinks;
  confirmer: Confirmer;
  watch: Watch;
  tally: Tally;
  maxSites: number;
  /** Called before each commit, for what wants to share it. */
  beforeCommit(): void;
}

const LONGEST_QUEUE = 20_000;

/** Stores the notifications of one turn of the event loop in one commit, and then confirms them. */
export class Intake {
  readonly #options: IntakeOptions;
  #queue: Arrival[] = [];

  constructor(options: IntakeOptions) {
    this.#options = options;
  }

  take(arrival: Arrival): void {
    const { ledger, tally } = this.#options;
    if (this.#queue.length >= LONGEST_QUEUE) {
      tally.complain('deferred', () => 'traps arrive faster than they can be stored');
      return;
    }
    const queue = this.#queue;
    queue.push(arrival);
    if (queue.length > 1) return;
    this.#options.beforeCommit();
    const close = (): void => {
      if (this.#queue === queue) this.#queue = [];
    };
    ledger
      .change((tx) => {
        close();
        const receipts = queue.map((each) => this.#store(tx, each));
        tx.afterCommit(() => this.#confirm(queue, receipts));
      })
      .catch((error: unknown) => {
        close();
        tally.complain('deferred', () => `nothing is confirmed: ${messageOf(error)}`, queue.length);
      });
  }

  #store(tx: Transaction, { report, contact }: Arrival): Receipt | undefined {
    const { ledger, maxSites } = this.#options;
    if (ledger.sites.size >= maxSites && !ledger.sites.get(report.site)) return undefined;
    return ledger.receive(tx, report, contact);
  }

  #confirm(arrivals: readonly Arrival[], receipts: readonly (Receipt | undefined)[]): void {
    const { links, confirmer, watch } = this.#options;
    const owed = new Map<Stream, [Site, Confirmation & { positions: number[] }]>();
    arrivals.forEach((arrival, at) => {
      const receipt = receipts[at];
      if (!this.#count(arrival, receipt) || !receipt) return;
      const { site, stream, position, outcome } = receipt;
      const present = stream === site.record.streams[0];
      if (present) watch.heard(site, arrival);
      if (present && arrival.engineId) links.sawEngine(site, arrival.contact, arrival.engineId);
      arrival.answer?.();
      const heartbeat = outcome === 'heartbeat';
      // A heartbeat shows a site with something unconfirmed, or a numbering that may be in use.
      const { trapNum, ackedThrough } = arrival.report;
      if (present && (heartbeat ? trapNum === ackedThrough : arrival.answer)) return;
      let entry = owed.get(stream);
      if (!entry) {
        entry = [site, { stream, positions: [], activate: false }];
        owed.set(stream, entry);
      }
      const [, confirmation] = entry;
      if (!present) confirmation.contact = arrival.contact;
      if (heartbeat) confirmation.activate = true;
      else confirmation.positions.push(position);
    });
    for (const [site, confirmation] of owed.values()) confirmer.confirm(site, confirmation);
  }

  /** False if it was not stored. */
  #count({ report }: Arrival, receipt: Receipt | undefined): boolean {
    const { tally, maxSites } = this.#options;
    const outcome = receipt?.outcome;
    if (outcome === 'applied' || outcome === 'held') tally.counters.stored++;
    else if (outcome === 'duplicate') tally.counters.duplicates++;
    else if (outcome === 'late') tally.counters.late++;
    else if (outcome === 'heartbeat') tally.counters.heartbeats++;
    else {
      const why = outcome
        ? 'a trap lies too far ahead of a missing one'
        : `there are ${maxSites} sites already; raise maxSites`;
      tally.complain('deferred', () => `${report.site}: not confirmed: ${why}`);
      return false;
    }
    return true;
  }
}
