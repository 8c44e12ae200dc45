import type { Oid } from '../../../snmp/oid.ts';
import { flatten, type Range, rangeAt } from './ranges.ts';

/** A set of subtrees in which the most specific decides (RFC 3415 section 2.4, without masks). */
export class View {
  static readonly everything = new View([[0], [1], [2]]);
  static readonly nothing = new View([]);

  readonly ranges: readonly Range<unknown>[];

  constructor(include: readonly Oid[], exclude: readonly Oid[] = []) {
    this.ranges = flatten([
      ...include.map((subtree) => ({ subtree, included: true })),
      ...exclude.map((subtree) => ({ subtree, included: false })),
    ]).filter(({ holder }) => holder.included);
  }

  has(oid: Oid): boolean {
    return rangeAt(this.ranges, oid) !== undefined;
  }
}
