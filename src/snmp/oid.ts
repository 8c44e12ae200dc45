export type Oid = readonly number[];

/** RFC 2578 section 3.5. */
export const MOST_ARCS = 128;
export const LARGEST_ARC = 0xffff_ffff;

/** Whether BER can carry it: the first two arcs share one number (X.690 section 8.19.4). */
export function isEncodableOid(oid: Oid): boolean {
  const [first = 3, second = Infinity] = oid;
  if (first > 2 || second > (first < 2 ? 39 : LARGEST_ARC - 80)) return false;
  return oid.length <= MOST_ARCS && oid.every((arc) => arc >>> 0 === arc);
}

/** Reads dotted numbers, with or without a leading dot. */
export function tryParseOid(text: string): Oid | undefined {
  if (text.length > MOST_ARCS * 11 || !/^\.?\d+(\.\d+)+$/.test(text)) return undefined;
  const oid = text.replace(/^\./, '').split('.').map(Number);
  return isEncodableOid(oid) ? oid : undefined;
}

export function parseOid(text: string): Oid {
  const oid = tryParseOid(text);
  if (!oid) throw new RangeError(`${JSON.stringify(text.slice(0, 80))} is not an OID`);
  return oid;
}

export function formatOid(oid: Oid): string {
  return oid.join('.');
}

/** Lexicographic order: negative if `a` comes first. */
export function compareOids(a: Oid, b: Oid): number {
  const shared = Math.min(a.length, b.length);
  for (let at = 0; at < shared; at++) {
    if (a[at] !== b[at]) return (a[at] as number) < (b[at] as number) ? -1 : 1;
  }
  return a.length - b.length;
}

/** Whether `oid` is `prefix` or lies below it. */
export function startsWith(oid: Oid, prefix: Oid): boolean {
  if (oid.length < prefix.length) return false;
  // Neighbours differ at the end.
  for (let at = prefix.length - 1; at >= 0; at--) if (oid[at] !== prefix[at]) return false;
  return true;
}

export function sameOid(a: Oid, b: Oid): boolean {
  return a.length === b.length && startsWith(a, b);
}
