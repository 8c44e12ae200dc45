import { randomInt } from 'node:crypto';
import { Listeners } from '../model/listeners.ts';
import { encodeReceipts, FEATURES, withoutEcho } from '../snmp/delivery/receipt.ts';
import { trapNumOf } from '../snmp/delivery/trap-number.ts';
import { type Column, columnOid, fieldOid, ROW_STATE } from '../snmp/delivery/wire.ts';
import { errorName, makePdu, type Pdu } from '../snmp/pdu.ts';
import type { Varbind } from '../snmp/varbind.ts';
import type { Counters } from './counters.ts';
import type { Ledger } from './ledger.ts';
import { boxOf, type Site } from './site.ts';
import type { SiteLinks } from './site-links.ts';
import { confirmableThrough, type Stream } from './stream.ts';

/** What a site is told. Everything in it is in the store. */
export interface Confirmation {
  stream: Stream;
  positions: readonly number[];
  /** Also set the row active. */
  activate: boolean;
  /** The sysUpTime of the last datagram that it answers. */
  echo?: number | undefined;
}

const TRIES = 8;
// With this many requests unanswered, a SET is sent once: a site resends what it misses.
const CROWDED = 2048;
const ROOM = 1100;
const REFUSALS = ['badValue', 'inconsistentValue', 'wrongValue'];

/** Confirms stored traps, and sends each SET again until it is answered or overtaken. */
export class Confirmer {
  /** Hears that a site has taken a SET. */
  readonly taken = new Listeners<[Site, Stream]>();
  readonly #ledger: Ledger;
  readonly #links: SiteLinks;
  readonly #counters: Counters;
  readonly #latest = new WeakMap<Stream, object>();
  /** What the last receipt held. The next says it again, in case that one is lost. */
  readonly #unanswered = new WeakMap<Stream, number[]>();
  readonly #run = randomInt(2 ** 32);

  constructor(ledger: Ledger, links: SiteLinks, counters: Counters) {
    this.#ledger = ledger;
    this.#links = links;
    this.#counters = counters;
  }

  /** Confirms all that is in order with one varbind, and the rest with a receipt or one by one. */
  confirm(site: Site, confirmation: Confirmation): void {
    const { stream, activate } = confirmation;
    const root = this.#links.rootOf(site, stream);
    const oidOf = (column: Column): Varbind['oid'] => columnOid(root, column, stream.managerIndex);
    const unsigned = (column: Column, value: number): Varbind => ({
      oid: oidOf(column),
      type: 'gauge32',
      value,
    });
    const through = confirmableThrough(stream);
    const singles = beyond(through, [
      ...(this.#unanswered.get(stream) ?? []),
      ...confirmation.positions,
    ]);
    const head = [unsigned('ackEpoch', stream.epoch)];
    if (through > 0) head.push(unsigned('ackedThrough', trapNumOf(through)));
    const tail: Varbind[] = activate
      ? [{ oid: oidOf('state'), type: 'integer', value: ROW_STATE.active }]
      : [];
    const request = (middle: Varbind[]): Pdu => makePdu('set', 0, [...head, ...middle, ...tail]);
    const last = singles.at(-1) ?? 0;
    const receipts = this.#receipts(site, confirmation, through, singles);
    if (receipts) {
      if (receipts.length === 1 && singles.length > 0) this.#unanswered.set(stream, singles);
      else this.#unanswered.delete(stream);
      const carrying = (value: Buffer): Pdu =>
        request([{ oid: oidOf('receipt'), type: 'octets', value }]);
      for (const receipt of receipts)
        void this.#send(site, stream, last, carrying(receipt), () =>
          carrying(withoutEcho(receipt)),
        );
      return;
    }
    const each = Math.max(1, Math.floor(ROOM / (2 * root.length + 20)));
    do {
      const some = singles.splice(0, each);
      void this.#send(
        site,
        stream,
        some.at(-1) ?? 0,
        request(some.map((at) => unsigned('ackOne', trapNumOf(at)))),
      );
    } while (singles.length > 0);
  }

  /** The receipts that answer an inform. Undefined for a site that takes none. */
  responses(site: Site, confirmation: Confirmation): Varbind[] | undefined {
    const through = confirmableThrough(confirmation.stream);
    const oid = fieldOid(this.#links.rootOf(site, confirmation.stream), 'receipt');
    const singles = beyond(through, confirmation.positions);
    const receipts = this.#receipts(site, confirmation, through, singles);
    return receipts?.map((value) => ({ oid, type: 'octets', value }));
  }

  /** Sets a stream's row active. */
  activate(site: Site, stream: Stream): void {
    this.confirm(site, { stream, positions: [], activate: true });
  }

  #receipts(
    site: Site,
    { stream, echo }: Confirmation,
    through: number,
    singles: number[],
  ): Buffer[] | undefined {
    const { run } = boxOf(site, stream);
    if (run === undefined) return undefined;
    const holds = singles.map((position) => position - through);
    return encodeReceipts({
      features: FEATURES.bundles,
      managerRun: this.#run,
      run,
      echo,
      through: trapNumOf(through),
      holds,
    });
  }

  /** `last` is the highest position in it that lies beyond a missing one. */
  async #send(
    site: Site,
    stream: Stream,
    last: number,
    pdu: Pdu,
    repeat?: () => Pdu,
  ): Promise<void> {
    const ledger = this.#ledger;
    const { run } = boxOf(site, stream);
    this.#latest.set(stream, pdu);
    const current = (): boolean =>
      ledger.sites.has(site) &&
      site.record.streams.includes(stream) &&
      boxOf(site, stream).run === run;
    const wanted = (): boolean =>
      current() && (this.#latest.get(stream) === pdu || last > confirmableThrough(stream));
    const tries = this.#links.outstanding < CROWDED ? TRIES : 1;
    const answer = await this.#links.ask(site, pdu, { tries, wanted, via: stream, repeat });
    if (!current()) return;
    if (answer?.errorStatus === 0) {
      if (this.#latest.get(stream) === pdu) this.#unanswered.delete(stream);
      this.taken.emit(site, stream);
      return;
    }
    if (!answer && (!wanted() || last + stream.applied === 0)) return;
    const refusal = answer && errorName(answer.errorStatus);
    const why = refusal ? `it answers ${refusal}` : this.#links.problemOf(site, stream);
    this.#counters.complain(
      'failedRequests',
      () => `${site.name}: cannot confirm its traps: ${why}`,
    );
    const { lineUpsWanted, lineUpsDone } = site.record;
    // While the disk fails this is dropped, and the site's next trap leads here again.
    if (refusal && REFUSALS.includes(refusal) && lineUpsWanted === lineUpsDone)
      ledger.change((tx) => ledger.wantLineUp(tx, site)).catch(() => {});
  }
}

function beyond(through: number, positions: readonly number[]): number[] {
  const later = positions.filter((position) => position > through);
  return later.length < 2 ? later : [...new Set(later)].sort((a, b) => a - b);
}
