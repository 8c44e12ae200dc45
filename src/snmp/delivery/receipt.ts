/**
 * What `trapline manager` adds to a confirmation, in one OCTET STRING. It is also how a site learns
 * what its manager understands: a confirmation without one comes from any other manager.
 *
 * A byte of features; managerRun, echo and through in four bytes each; the run, after a byte of
 * length; then a distance and a length for each range, in base 128.
 */

export interface Receipt {
  /** A sum of FEATURES. */
  features: number;
  /** Drawn at each start of the manager. What it `holds` is good only while this stays the same. */
  managerRun: number;
  /** The run of the gateway that it is meant for. */
  run: string;
  /** The sysUpTime of the datagram that it answers at once, which gives the round trip. */
  echo: number | undefined;
  /** As ackedThrough. */
  through: number;
  /** What is stored beyond `through`, as rising distances from it. */
  holds: readonly number[];
}

export const FEATURES = { bundles: 1 } as const;

/** With its ranges of up to this many bytes, a SET fits the 484 that every agent takes. */
const RANGE_BYTES = 180;
const MOST_HOLDS = 65_536;
const NO_ECHO = 0xffff_ffff;
const HEAD = 14;

function pushNumber(bytes: number[], value: number): void {
  let left = value;
  for (; left >= 128; left = Math.floor(left / 128)) bytes.push(128 | (left % 128));
  bytes.push(left);
}

/** As many as `holds` takes, and at least one. */
export function encodeReceipts(receipt: Receipt): Buffer[] {
  const { features, managerRun, echo, through, holds } = receipt;
  const run = Buffer.from(receipt.run);
  const encoded: Buffer[] = [];
  let at = 0;
  do {
    const ranges: number[] = [];
    const limit = Math.min(holds.length, at + MOST_HOLDS);
    for (let end = 0; at < limit && ranges.length < RANGE_BYTES; ) {
      const first = holds[at] as number;
      let length = 1;
      while (++at < limit && holds[at] === first + length) length++;
      pushNumber(ranges, first - end);
      pushNumber(ranges, length);
      end = first + length;
    }
    const head = Buffer.allocUnsafe(HEAD);
    head[0] = features;
    head.writeUInt32BE(managerRun, 1);
    head.writeUInt32BE(encoded.length === 0 ? (echo ?? NO_ECHO) : NO_ECHO, 5);
    head.writeUInt32BE(through, 9);
    head[13] = run.length;
    encoded.push(Buffer.concat([head, run, Buffer.from(ranges)]));
  } while (at < holds.length);
  return encoded;
}

/** Undefined unless it is sound. */
export function decodeReceipt(bytes: Buffer): Receipt | undefined {
  const start = HEAD + (bytes[13] ?? 0);
  if (bytes.length < start) return undefined;
  let at = start;
  const next = (): number => {
    let value = 0;
    for (let scale = 1; at < bytes.length && scale < 2 ** 35; scale *= 128) {
      const byte = bytes[at++] as number;
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    return Infinity;
  };
  const holds: number[] = [];
  for (let end = 0; at < bytes.length; ) {
    const first = end + next();
    end = first + next();
    if (end > 2 ** 32 || holds.length + end - first > MOST_HOLDS) return undefined;
    for (let distance = first; distance < end; distance++) holds.push(distance);
  }
  const echo = bytes.readUInt32BE(5);
  return {
    features: bytes[0] as number,
    managerRun: bytes.readUInt32BE(1),
    run: bytes.toString('utf8', HEAD, start),
    echo: echo === NO_ECHO ? undefined : echo,
    through: bytes.readUInt32BE(9),
    holds,
  };
}

/** For sending again, when it no longer tells the round trip. */
export function withoutEcho(receipt: Buffer): Buffer {
  const copy = Buffer.from(receipt);
  copy.writeUInt32BE(NO_ECHO, 5);
  return copy;
}
