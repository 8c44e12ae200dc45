/** DateAndTime of RFC 2579, in UTC. It holds tenths of a second. */
export function encodeDateAndTime(ms: number): Buffer {
  const date = new Date(ms);
  const bytes = Buffer.allocUnsafe(11);
  const year = date.getUTCFullYear();
  bytes[0] = year >> 8;
  bytes[1] = year;
  bytes[2] = date.getUTCMonth() + 1;
  bytes[3] = date.getUTCDate();
  bytes[4] = date.getUTCHours();
  bytes[5] = date.getUTCMinutes();
  bytes[6] = date.getUTCSeconds();
  bytes[7] = date.getUTCMilliseconds() / 100;
  bytes[8] = 0x2b;
  bytes[9] = 0;
  bytes[10] = 0;
  return bytes;
}

/** In ms since 1970; undefined if it is no date. Without a zone it is taken as UTC. */
export function decodeDateAndTime(bytes: Uint8Array): number | undefined {
  if (bytes.length !== 8 && bytes.length !== 11) return undefined;
  const at = (index: number): number => bytes[index] ?? 0;
  if (at(2) < 1 || at(2) > 12 || at(3) < 1 || at(3) > 31) return undefined;
  const local = Date.UTC(at(0) * 256 + at(1), at(2) - 1, at(3), at(4), at(5), at(6), at(7) * 100);
  const offset = (at(9) * 60 + at(10)) * 60_000;
  return at(8) === 0x2d ? local + offset : local - offset;
}
