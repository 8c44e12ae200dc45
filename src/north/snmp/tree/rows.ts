import { compareOids, type Oid } from '../../../snmp/oid.ts';

/** The live rows of a table. An index is the part of an OID after the column, and may be any OID. */
export interface Rows<Row> {
  get(index: Oid): Row | undefined;
  /** The first row whose index sorts after `index`, in O(log n). */
  after(index: Oid): { index: Oid; row: Row } | undefined;
}

/** What a table needs of an OrderedMap. */
export interface Keyed<Row> {
  get(key: number): Row | undefined;
  keyAfter(key: number): number | undefined;
}

/** Rows indexed by one number. */
export function rowsOf<Row>(map: Keyed<Row>): Rows<Row> {
  return {
    get: (index: Oid): Row | undefined =>
      index.length === 1 ? map.get(index[0] as number) : undefined,
    after(index: Oid): { index: Oid; row: Row } | undefined {
      const last = index[0] ?? -1;
      // Most tables have few gaps, and a look-up is cheaper than a search.
      const neighbour = map.get(last + 1);
      if (neighbour !== undefined) return { index: [last + 1], row: neighbour };
      const key = map.keyAfter(last);
      return key === undefined ? undefined : { index: [key], row: map.get(key) as Row };
    },
  };
}

/** Rows indexed by a number of `outer`, and then by the index of the rows that it has. */
export function nestedRows<Outer, Row>(
  outer: Keyed<Outer>,
  inner: (outer: Outer) => Rows<Row>,
): Rows<Row> {
  return {
    get(index: Oid): Row | undefined {
      const parent = outer.get(index[0] ?? -1);
      return parent === undefined ? undefined : inner(parent).get(index.slice(1));
    },
    after(index: Oid): { index: Oid; row: Row } | undefined {
      let rest = index.slice(1);
      let key: number | undefined = index[0] ?? -1;
      for (; key !== undefined; key = outer.keyAfter(key), rest = []) {
        const parent = outer.get(key);
        const found = parent === undefined ? undefined : inner(parent).after(rest);
        if (found) return { index: [key, ...found.index], row: found.row };
      }
      return undefined;
    },
  };
}

/** A list as rows numbered from `first`. */
export function listRows<Row>(list: readonly Row[], first = 1): Rows<Row> {
  return rowsOf({
    get: (key: number): Row | undefined => list[key - first],
    keyAfter(key: number): number | undefined {
      const next = Math.max(key + 1, first);
      return next - first < list.length ? next : undefined;
    },
  });
}

/** Rows with any index, from a list that `sorted` keeps in the order of the indexes. */
export function sortedRows<Row extends { readonly index: Oid }>(
  sorted: () => readonly Row[],
): Rows<Row> {
  const firstAfter = (rows: readonly Row[], index: Oid): number => {
    let [low, high] = [0, rows.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (compareOids((rows[middle] as Row).index, index) > 0) high = middle;
      else low = middle + 1;
    }
    return low;
  };
  return {
    get(index: Oid): Row | undefined {
      const rows = sorted();
      const row = rows[firstAfter(rows, index) - 1];
      return row && compareOids(row.index, index) === 0 ? row : undefined;
    },
    after(index: Oid): { index: Oid; row: Row } | undefined {
      const rows = sorted();
      const row = rows[firstAfter(rows, index)];
      return row && { index: row.index, row };
    },
  };
}

/** A map that is replaced as a whole, as one that stays. */
export function latest<Row>(map: () => Keyed<Row>): Keyed<Row> {
  return { get: (key) => map().get(key), keyAfter: (key) => map().keyAfter(key) };
}
