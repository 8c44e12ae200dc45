import type { Oid } from '../../../snmp/oid.ts';
import type { Pdu } from '../../../snmp/pdu.ts';
import { isException, type Varbind, varbindSize } from '../../../snmp/varbind.ts';
import { type Eventually, type Request, SnmpError } from './region.ts';
import { asSnmpError } from './set.ts';
import type { ObjectTree } from './tree.ts';
import type { View } from './view.ts';

export interface RetrievalLimits {
  view: View;
  /** Bytes that the varbinds of the Response may take. It also bounds the work. */
  room: number;
  /** SNMPv1 knows neither exceptions nor Counter64 (RFC 3584 section 4.2.2). */
  isV1: boolean;
}

/** One GET, GETNEXT or GETBULK (RFC 3416 section 4.2). It waits only where a region does. */
export class Retrieval {
  readonly #tree: ObjectTree;
  readonly #pdu: Pdu;
  readonly #request: Request;
  readonly #limits: RetrievalLimits;
  readonly #results: Varbind[] = [];
  readonly #repeaters: number;
  readonly #total: number;
  #room: number;
  /** How many of the latest results are endOfMibView. */
  #ended = 0;

  constructor(tree: ObjectTree, pdu: Pdu, request: Request, limits: RetrievalLimits) {
    const asked = pdu.varbinds.length;
    const once = pdu.type === 'getBulk' ? Math.max(0, Math.min(pdu.errorStatus, asked)) : asked;
    this.#tree = tree;
    this.#pdu = pdu;
    this.#request = request;
    this.#limits = limits;
    this.#room = limits.room;
    this.#repeaters = asked - once;
    this.#total = once + this.#repeaters * Math.max(0, pdu.errorIndex);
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
      throw asSnmpError(error, this.#position(), 'genErr');
    }
  }

  async #resume(late: Promise<Varbind>): Promise<Varbind[]> {
    try {
      if (!this.#add(await late)) return this.#results;
    } catch (error) {
      throw asSnmpError(error, this.#position(), 'genErr');
    }
    return this.run();
  }

  /** Of the request's varbind that the next result answers. */
  #position(): number {
    const at = this.#results.length;
    const once = this.#pdu.varbinds.length - this.#repeaters;
    return 1 + (at < once ? at : once + ((at - once) % this.#repeaters));
  }

  #find(): Eventually<Varbind> {
    const at = this.#results.length;
    const { type, varbinds } = this.#pdu;
    const from = (varbinds[at] ?? this.#results[at - this.#repeaters]) as Varbind;
    if (type === 'get') return this.#tree.get(from.oid, this.#request, this.#limits.view);
    if (at >= varbinds.length && from.type === 'endOfMibView') return from;
    if (at >= varbinds.length - this.#repeaters) {
      this.#request.repetitions = Math.floor((this.#total - at - 1) / this.#repeaters);
    }
    return this.#successor(from.oid, from.oid);
  }

  #successor(asked: Oid, after: Oid): Eventually<Varbind> {
    const { view, isV1 } = this.#limits;
    for (let from = after; ; ) {
      const found = this.#tree.next(from, false, this.#request, view);
      if (found instanceof Promise) {
        return found.then((late) =>
          isV1 && late?.type === 'counter64'
            ? this.#successor(asked, late.oid)
            : (late ?? end(asked)),
        );
      }
      if (!isV1 || found?.type !== 'counter64') return found ?? end(asked);
      from = found.oid;
    }
  }

  /** Says whether to go on. */
  #add(varbind: Varbind): boolean {
    const results = this.#results;
    if (this.#limits.isV1 && (isException(varbind) || varbind.type === 'counter64')) {
      throw new SnmpError('noSuchName');
    }
    this.#room -= varbindSize(varbind);
    if (this.#room < 0) {
      // An empty answer to a GETBULK would make its sender ask again for ever.
      if (this.#pdu.type === 'getBulk' && results.length > 0) return false;
      throw new SnmpError('tooBig');
    }
    results.push(varbind);
    this.#ended = varbind.type === 'endOfMibView' ? this.#ended + 1 : 0;
    if (this.#ended < this.#repeaters || this.#repeaters === 0) return true;
    const beyond = results.length - this.#pdu.varbinds.length;
    return beyond < 0 || beyond % this.#repeaters !== 0;
  }
}

function end(oid: Oid): Varbind {
  return { oid, type: 'endOfMibView', value: null };
}
