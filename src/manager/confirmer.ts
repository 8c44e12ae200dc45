import { trapNumOf } from '../snmp/delivery/trap-number.ts';
import { type Column, columnOid, ROW_STATE } from '../snmp/delivery/wire.ts';
import type { Oid } from '../snmp/oid.ts';
import { errorName, makePdu } from '../snmp/pdu.ts';
import type { Varbind } from '../snmp/varbind.ts';
import type { Counters } from './counters.ts';
import type { Ledger } from './ledger.ts';
import type { Contact, Site } from './site.ts';
import type { SiteLinks } from './site-links.ts';
import { confirmableThrough, type Stream } from './stream.ts';

/** What one SET tells a site. Everything in it is in the store. */
export interface Confirmation {
  stream: Stream;
  positions: readonly number[];
  /** Also set the row active. */
  activate: boolean;
  /** Where the notification came from, if it may not be the site's present address. */
  contact?: Contact;
}

const TRIES = 8;
// With this many requests unanswered, a SET is sent once: a site resends what it misses.
const CROWDED = 2048;
const ROOM = 1100;

/** Confirms stored traps, and sends each SET again until it is answered or overtaken. */
export class Confirmer {
  readonly #ledger: Ledger;
  readonly #links: SiteLinks;
  readonly #counters: Counters;
  readonly #latest = new WeakMap<Stream, object>();

  constructor(ledger: Ledger, links: SiteLinks, counters: Counters) {
    this.#ledger = ledger;
    this.#links = links;
    this.#counters = counters;
  }

  /** Confirms all that is in order with one varbind, and each other position with its own. */
  confirm(site: Site, confirmation: Confirmation): void {
    const through = confirmableThrough(confirmation.stream);
    const singles = [...new Set(confirmation.positions.filter((position) => position > through))];
    const root = this.#links.rootOf(site);
    const each = Math.max(1, Math.floor(ROOM / (2 * root.length + 20)));
    do
      void this.#send(site, root, through, { ...confirmation, positions: singles.splice(0, each) });
    while (singles.length > 0);
  }

  /** Sets the row of the present numbering active. */
  activate(site: Site): void {
    this.confirm(site, { stream: site.record.streams[0], positions: [], activate: true });
  }

  async #send(site: Site, root: Oid, through: number, confirmation: Confirmation): Promise<void> {
    const { stream, positions, activate, contact } = confirmation;
    const set = (column: Column, value: number): Varbind => ({
      oid: columnOid(root, column, stream.managerIndex),
      type: column === 'state' ? 'integer' : 'gauge32',
      value,
    });
    const varbinds = [set('ackEpoch', stream.epoch)];
    if (through > 0) varbinds.push(set('ackedThrough', trapNumOf(through)));
    for (const position of positions) varbinds.push(set('ackOne', trapNumOf(position)));
    if (activate) varbinds.push(set('state', ROW_STATE.active));
    this.#latest.set(stream, varbinds);
    const wanted = (): boolean =>
      this.#latest.get(stream) === varbinds || (positions.at(-1) ?? 0) > confirmableThrough(stream);
    const tries = this.#links.outstanding < CROWDED ? TRIES : 1;
    const answer = await this.#links.ask(site, makePdu('set', 0, varbinds), {
      tries,
      wanted,
      contact,
    });
    if (!this.#ledger.sites.has(site)) return;
    const present = stream === site.record.streams[0];
    if (answer?.errorStatus === 0) {
      // Only a running gateway takes its own epoch, so this numbering is no stray after all.
      if (!present)
        this.#change((tx) => this.#ledger.adopt(tx, site, stream.epoch, stream.managerIndex));
      return;
    }
    if (!present || (!answer && (!wanted() || positions.length + through === 0))) return;
    const why = answer
      ? `it answers ${errorName(answer.errorStatus)}`
      : this.#links.problemOf(site);
    this.#counters.complain(
      'failedRequests',
      () => `${site.name}: cannot confirm its traps: ${why}`,
    );
    const { lineUpsWanted, lineUpsDone } = site.record;
    const refused =
      answer &&
      ['badValue', 'inconsistentValue', 'wrongValue'].includes(errorName(answer.errorStatus));
    if (refused && lineUpsWanted === lineUpsDone)
      this.#change((tx) => this.#ledger.wantLineUp(tx, site));
  }

  #change(job: Parameters<Ledger['change']>[0]): void {
    // While the disk fails this is dropped, and the site's next trap leads here again.
    this.#ledger.change(job).catch(() => {});
  }
}
