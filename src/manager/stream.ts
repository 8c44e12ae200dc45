import { parseId } from '../model/notification-id.ts';
import type { Content, Item } from './notification.ts';

/** Where a site's traps come from, which is where requests to it go. */
export interface Contact {
  address: string;
  port: number;
  version: '1' | '2c' | '3';
  /** The SNMPv3 user that it sends as. */
  user?: string;
  /** The address of ours that it sends to, where we have several. */
  local?: string;
}

/** The way to one row of a gateway's table of managers. */
export interface Route {
  readonly managerIndex: number;
  /** The gateway's `snmp.root`. */
  root: string;
  contact: Contact;
}

/** What the manager knows of one numbering: one box's `managers` entry. It is stored as JSON. */
export interface Stream extends Route {
  readonly epoch: number;
  /** Of its box. */
  readonly slot: number;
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
  /** The version of the latest `listRebuilt` that voided the list. */
  voidedAt: number;
  /** The latest `time` of any trap that was applied. */
  latestTime: string;
  /** The order of the last id that was applied. */
  order: number;
  /** Which runs of the gateway made what was applied, each from its position on. */
  makers: readonly (readonly [run: string, from: number])[];
  /** What was applied when the present run began. A site that has less has gone back. */
  inherited: number;
  /** The `latestTime` of the box's first path when this one was added. */
  joinedAt: string;
}

// Beyond this the two oldest become one, so a late copy from between them is stored as well.
const MOST_GAPS = 64;

const MOST_MAKERS = 16;

export function newStream(
  epoch: number,
  slot: number,
  { managerIndex, root, contact }: Route,
): Stream {
  return {
    epoch,
    managerIndex,
    slot,
    root,
    contact,
    applied: 0,
    acked: 0,
    last: 0,
    held: 0,
    gaps: [],
    voidedAt: 0,
    latestTime: '',
    order: 0,
    makers: [],
    inherited: 0,
    joinedAt: '',
  };
}

/** The trap at `position` is applied. */
export function advance(stream: Stream, position: number, { kind, time, id }: Content): void {
  stream.applied = position;
  // `listRebuilt` states no time.
  if (kind !== 'listRebuilt' && time > stream.latestTime) stream.latestTime = time;
  const made = parseId(id);
  if (!made) return;
  stream.order = made.order;
  if (made.run !== stream.makers.at(-1)?.[0])
    stream.makers = [...stream.makers.slice(1 - MOST_MAKERS), [made.run, position]];
}

/** Whether what comes at a position that was applied is another notification than the one before. */
export function reusesNumber(stream: Stream, position: number, { content, timed }: Item): boolean {
  if (wasSkipped(stream, position)) return false;
  const run = parseId(content.id)?.run;
  const maker = stream.makers.findLast(([, from]) => from <= position);
  if (run !== undefined && maker) return run !== maker[0];
  // A copy states the same time as the first, so one that is later than all that were applied is none.
  return timed && content.kind !== 'listRebuilt' && content.time > stream.latestTime;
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

/** Whether a run counts no more starts than another whose notifications these streams have brought. */
export function hasGoneBack(streams: readonly Stream[], run: string | undefined): boolean {
  const start = parseId(`${run}-0`)?.order ?? 1;
  return streams.some(({ order, makers }) => order >= start && makers.at(-1)?.[0] !== run);
}
