import { compareOids, LARGEST_ARC, type Oid, startsWith } from '../../../snmp/oid.ts';

/** The OIDs from `start` up to but without `end`. */
export interface Range<T> {
  readonly start: Oid;
  readonly end: Oid;
  readonly holder: T;
}

/** The least OID that lies after a whole subtree. */
export function afterSubtree(subtree: Oid): Oid {
  const last = subtree.findLastIndex((arc) => arc < LARGEST_ARC);
  return last < 0 ? [LARGEST_ARC] : [...subtree.slice(0, last), (subtree[last] as number) + 1];
}

/**
 * Cuts nested subtrees into ranges in order, each held by the most specific subtree over it.
 * Of equal subtrees the last holds.
 */
export function flatten<T extends { readonly subtree: Oid }>(holders: readonly T[]): Range<T>[] {
  const ranges: Range<T>[] = [];
  const open: T[] = [];
  let start: Oid = [];
  const cutAt = (end: Oid): void => {
    const holder = open.at(-1);
    if (holder && compareOids(start, end) < 0) ranges.push({ start, end, holder });
    start = end;
  };
  const closeAllBut = (oid?: Oid): void => {
    for (let top = open.at(-1); top && !(oid && startsWith(oid, top.subtree)); top = open.at(-1)) {
      cutAt(afterSubtree(top.subtree));
      open.pop();
    }
  };
  for (const holder of holders.toSorted((a, b) => compareOids(a.subtree, b.subtree))) {
    closeAllBut(holder.subtree);
    cutAt(holder.subtree);
    open.push(holder);
  }
  closeAllBut();
  return ranges;
}

/** The first range that holds `oid` or lies after it. */
export function rangeFrom<T>(ranges: readonly Range<T>[], oid: Oid): Range<T> | undefined {
  let low = 0;
  let high = ranges.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compareOids((ranges[middle] as Range<T>).end, oid) > 0) high = middle;
    else low = middle + 1;
  }
  return ranges[low];
}

export function rangeAt<T>(ranges: readonly Range<T>[], oid: Oid): Range<T> | undefined {
  const range = rangeFrom(ranges, oid);
  return range && compareOids(range.start, oid) <= 0 ? range : undefined;
}
