import type { Content } from './notification.ts';

/** What the manager knows of one numbering: a site's epoch and manager index. It is stored as JSON. */
export interface Stream {
  readonly epoch: number;
  readonly managerIndex: number;
  /** Every position up to this one was applied or skipped. */
  applied: number;
  /** The highest `ackedThrough` that the site has shown. */
  acked: number;
  /** The highest position that is known to exist. */
  last: number;
  /** How many traps are stored and wait for an earlier one. */
  held: number;
  /** Skipped ranges, oldest first. */
  gaps: [from: number, to: number][];
  /** The position of the latest `listRebuilt` that voided the list. */
  voidedAt: number;
  /** The latest `time` of any trap that was applied. */
  latestTime: string;
}

// Beyond this the two oldest become one, so a late copy from between them is stored as well.
const MOST_GAPS = 64;

export function newStream(epoch: number, managerIndex: number): Stream {
  return {
    epoch,
    managerIndex,
    applied: 0,
    acked: 0,
    last: 0,
    held: 0,
    gaps: [],
    voidedAt: 0,
    latestTime: '',
  };
}

/** The trap at `position` is applied. */
export function advance(stream: Stream, position: number, { kind, time }: Content): void {
  stream.applied = position;
  // `listRebuilt` states no time.
  if (kind !== 'listRebuilt' && time > stream.latestTime) stream.latestTime = time;
}

/** Skips what is missing up to `position`. */
export function skipThrough(stream: Stream, position: number): void {
  if (position <= stream.applied) return;
  const { gaps } = stream;
  const newest = gaps.at(-1);
  if (newest?.[1] === stream.applied) newest[1] = position;
  else gaps.push([stream.applied + 1, position]);
  stream.applied = position;
  const [oldest, second] = gaps;
  if (gaps.length > MOST_GAPS && oldest && second) gaps.splice(0, 2, [oldest[0], second[1]]);
}

export function wasSkipped({ gaps }: Stream, position: number): boolean {
  return gaps.some(([from, to]) => from <= position && position <= to);
}

/** The highest `ackedThrough` that confirms nothing which the site still owes. */
export function confirmableThrough({ applied, acked, gaps }: Stream): number {
  const owed = gaps.find(([, to]) => to > acked);
  return owed ? Math.max(acked, owed[0] - 1) : applied;
}
