import type { Clock } from '../model/clock.ts';
import type { Confirmer } from './confirmer.ts';
import type { Ledger, Walk } from './ledger.ts';
import type { Content } from './notification.ts';
import { boxOf, type Site, sameIdentity, streamsOf } from './site.ts';
import type { SiteLinks } from './site-links.ts';
import { type Row, readAlarms, readIdentity, readRow, Unreadable } from './site-reader.ts';
import type { Stream } from './stream.ts';

export interface BoxWalk extends Omit<Walk, 'caughtUp'> {
  /** The value of `lineUpsWanted` that it satisfies. */
  serves: number;
  /** With each path's lastTrapNum before and after the walk. */
  paths: { stream: Stream; last: number; to: number }[];
  /** False once the box has been replaced or has gone back. */
  holds(): boolean;
}

interface Walkers {
  ledger: Ledger;
  links: SiteLinks;
  confirmer: Confirmer;
  clock: Clock;
}

const TRIES = 10;

/**
 * Reads the alarms that a box has reported on any of its paths, by whichever path answers. Before
 * and after, it checks that the box itself is answering. Undefined if it must be done again.
 */
export async function walkBox(
  { ledger, links, confirmer, clock }: Walkers,
  site: Site,
  slot: number,
): Promise<BoxWalk | undefined> {
  const streams = streamsOf(site, { slot });
  const [first] = streams;
  if (!first) return undefined;
  const identity = { ...boxOf(site, first) };
  const via = streams.length === 1 ? first : await firstToAnswer(links, site, streams);
  const read = async (stream: Stream): Promise<Row> => {
    const row = await readRow(links, site, stream, via, TRIES);
    if (row.name !== site.name || !sameIdentity(row, identity))
      throw new Unreadable('another box answers at its address', true);
    return row;
  };
  const readAll = async (
    which: Stream[],
  ): Promise<{ stream: Stream; applied: number; row: Row }[]> => {
    const rows = [];
    for (const stream of which)
      rows.push({ stream, applied: stream.applied, row: await read(stream) });
    return rows;
  };
  const { seq } = ledger;
  const before = await readAll(streams);
  const present = before.flatMap(({ row, ...rest }) =>
    row.numbers ? { ...rest, ...row.numbers } : [],
  );
  if (present.length === 0)
    throw new Unreadable(`it has no manager ${first.managerIndex} any more`, true);
  const isKnown = (stream: Stream): boolean =>
    ledger.sites.has(site) &&
    site.record.streams.includes(stream) &&
    sameIdentity(boxOf(site, stream), identity);
  const serves = await ledger.change((tx) => {
    for (const { stream, row } of before)
      if (isKnown(stream) && !row.numbers) ledger.boxes.leave(tx, site, stream);
    for (const { stream, applied, acked, last } of present) {
      if (!isKnown(stream)) continue;
      if (last < applied) ledger.boxes.rewind(tx, site, stream, acked);
      else ledger.observe(tx, site, stream, acked, last);
    }
    return site.record.lineUpsWanted;
  });
  const holds = (): boolean =>
    present.every(({ stream }) => isKnown(stream)) &&
    streamsOf(site, { slot }).length === present.length;
  if (!holds()) return undefined;
  const found = new Map<number, Content>();
  for (const { stream } of present) {
    for (const alarm of await readAlarms(links, site, stream, via, clock.now()))
      found.set(alarm.alarmId, alarm);
  }
  const after = await readAll(present.map(({ stream }) => stream));
  if (!holds()) return undefined;
  for (const { stream } of present) confirmer.activate(site, stream);
  const paths = present.map(({ stream, last }, at) => ({
    stream,
    last,
    to: after[at]?.row.numbers?.last ?? last,
  }));
  const from = present[0]?.order ?? (present.length > 1 ? seq : (present[0]?.last ?? 0));
  return { slot, from, found: [...found.values()], serves, paths, holds };
}

async function firstToAnswer(links: SiteLinks, site: Site, streams: Stream[]): Promise<Stream> {
  const answers = streams.map(async (stream) => {
    const answer = await readIdentity(links, site, stream, TRIES);
    if (answer?.name !== site.name || !sameIdentity(answer, boxOf(site, stream)))
      throw new Error('not that box');
    return stream;
  });
  return Promise.any(answers).catch(() => {
    throw new Unreadable('it answers on none of its paths', false);
  });
}
