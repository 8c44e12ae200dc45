import type { Body, SearchRange } from '../../../../snmp/agentx/pdu.ts';
import { compareOids, type Oid } from '../../../../snmp/oid.ts';
import { type Varbind, varbindSize } from '../../../../snmp/varbind.ts';
import { type Eventually, type Request, SnmpError } from '../../tree/region.ts';
import { asSnmpError } from '../../tree/set.ts';
import type { ObjectTree } from '../../tree/tree.ts';
import type { View } from '../../tree/view.ts';

type ReadPdu = Extract<Body, { ranges: unknown }>;

/** No SNMP Response holds more, in BER. */
const ROOM = 65_507;

function within(next: Varbind | undefined, from: Oid, end: Oid): Varbind {
  if (next && (end.length === 0 || compareOids(next.oid, end) < 0)) return next;
  return { oid: from, type: 'endOfMibView', value: null };
}

/** One Get, GetNext or GetBulk (RFC 2741 section 7.2.3). It waits only for a subagent of ours. */
export class Read {
  readonly #tree: ObjectTree;
  readonly #view: View;
  readonly #pdu: ReadPdu;
  readonly #request: Request;
  readonly #once: number;
  readonly #repeaters: number;
  readonly #total: number;
  readonly #results: Varbind[] = [];
  #room = ROOM;
  /** How many of the latest results are endOfMibView. */
  #ended = 0;

  constructor(tree: ObjectTree, view: View, pdu: ReadPdu, request: Request) {
    const asked = pdu.ranges.length;
    this.#tree = tree;
    this.#view = view;
    this.#pdu = pdu;
    this.#request = request;
    this.#once = pdu.type === 'getBulk' ? Math.min(pdu.nonRepeaters, asked) : asked;
    this.#repeaters = asked - this.#once;
    this.#total = this.#once + (pdu.type === 'getBulk' ? this.#repeaters * pdu.repetitions : 0);
  }

  /** The varbinds of the Response. It throws, or rejects with, SnmpError. */
  run(): Eventually<Varbind[]> {
    try {
      while (this.#results.length < this.#total) {
        const found = this.#find();
        if (found instanceof Promise) return this.#resume(found);
        if (!this.#add(found)) break;
      }
      return this.#results;
    } catch (error) {
      throw asSnmpError(error, this.#rangeIndex() + 1, 'genErr');
    }
  }

  async #resume(late: Promise<Varbind>): Promise<Varbind[]> {
    try {
      if (!this.#add(await late)) return this.#results;
    } catch (error) {
      throw asSnmpError(error, this.#rangeIndex() + 1, 'genErr');
    }
    return this.run();
  }

  /** Of the range that the next result answers. */
  #rangeIndex(): number {
    const at = this.#results.length;
    return at < this.#once ? at : this.#once + ((at - this.#once) % this.#repeaters);
  }

  #find(): Eventually<Varbind> {
    const { type, ranges } = this.#pdu;
    const { start, include, end } = ranges[this.#rangeIndex()] as SearchRange;
    if (type === 'get') return this.#tree.get(start, this.#request, this.#view);
    const at = this.#results.length;
    const before = at < ranges.length ? undefined : this.#results[at - this.#repeaters];
    if (before?.type === 'endOfMibView') return before;
    const from = before?.oid ?? start;
    const next = this.#tree.next(from, !before && include, this.#request, this.#view);
    if (next instanceof Promise) return next.then((late) => within(late, from, end));
    return within(next, from, end);
  }

  /** Says whether to go on. */
  #add(found: Varbind): boolean {
    if (this.#total > 1) this.#room -= varbindSize(found);
    if (this.#room < 0) {
      if (this.#pdu.type === 'getBulk') return false;
      throw new SnmpError('tooBig');
    }
    const endsRow = this.#repeaters > 0 && this.#rangeIndex() === this.#pdu.ranges.length - 1;
    this.#results.push(found);
    this.#ended = found.type === 'endOfMibView' ? this.#ended + 1 : 0;
    return !endsRow || this.#ended < this.#repeaters;
  }
}
