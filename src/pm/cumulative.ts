import type { Second } from './availability.ts';

/** One reading of an end's running totals. */
export interface Totals {
  /** In seconds since 1970. */
  time: number;
  blocks: number;
  errored: number;
  defect: boolean;
  /** Blocks a second in the interval before, if known. */
  rate?: number;
}

/** Seconds between readings that are further apart are missing. */
const LONGEST_INTERVAL = 900;

/** How far the block counter went, or undefined if it was reset. */
function blocksBetween(before: Totals, after: Totals, range: number): number | undefined {
  if (after.blocks >= before.blocks) return after.blocks - before.blocks;
  const wrapped = range - before.blocks + after.blocks;
  const plausible = before.rate ? 2 * before.rate * (after.time - before.time + 1) : range / 4;
  return wrapped <= plausible ? wrapped : undefined;
}

/**
 * The seconds after `before` up to `after`, whose `rate` it sets. There are none if the counters
 * were reset. Errors over several seconds are shared out evenly, as an estimate.
 */
export function secondsBetween(before: Totals, after: Totals, bits: number): Second[] {
  const range = 2 ** bits;
  const length = after.time - before.time;
  const blocks = blocksBetween(before, after, range);
  if (blocks === undefined || length > LONGEST_INTERVAL) return [];
  const fell = after.errored < before.errored;
  const errored = fell ? range - before.errored + after.errored : after.errored - before.errored;
  if (errored > blocks) return [];
  after.rate = blocks / length;
  const estimated = length > 1 && (errored > 0 || before.defect || after.defect);
  const share = (total: number, at: number): number =>
    Math.floor((total * (at + 1)) / length) - Math.floor((total * at) / length);
  return Array.from({ length }, (_, at): Second => {
    const ownErrored = share(errored, at);
    return {
      time: before.time + at + 1,
      blocks: Math.max(ownErrored, share(blocks, at)),
      errored: ownErrored,
      // A defect that began or ended somewhere in the interval is certain only at its edges.
      defect: after.defect && (before.defect || at === length - 1),
      estimated,
    };
  });
}
