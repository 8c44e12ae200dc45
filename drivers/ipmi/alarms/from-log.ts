/** Alarms and events about the event log itself. */
import { isFull, percentUsed, type SelInfo } from '../sel/commands.ts';
import type { Gap } from '../sel/follower.ts';
import { resourceOf } from '../sensors/judge.ts';
import type { Books } from './books.ts';

const LOG = 'Event log';

const GAPS: Readonly<Record<Gap | 'dropped', string>> = {
  cleared: 'The event log was cleared',
  overwritten: 'The event log wrapped past the last record that was read',
  dropped: 'The event log had no room for more records',
  unreadable: 'A part of the event log cannot be read',
};

export function bookGap(books: Books, gap: keyof typeof GAPS): void {
  const type = 'sel-records-missed';
  books.add({
    kind: 'event',
    resource: resourceOf(books.source, LOG),
    type,
    qualifier: gap,
    severity: 'warning',
    text: `${GAPS[gap]}; records may have been missed`,
    ...books.profile.details(type),
  });
}

/** A log that stops when it is full loses events; one that wraps loses only its history. */
export function bookFullness(books: Books, info: SelInfo, limit: number, wraps: boolean): void {
  const key = { resource: resourceOf(books.source, LOG), type: 'sel-full' };
  const held = books.find(key);
  const used = percentUsed(info);
  if (used < limit) {
    if (held) books.add({ kind: 'clear', ...key, text: `The event log is ${used}% full` });
    return;
  }
  const full = isFull(info);
  const stopped = full && !wraps;
  const specificProblem = stopped ? 'Full' : full ? 'Full, and wraps' : 'Nearly full';
  if (held?.specificProblem === specificProblem) return;
  const outlook = stopped
    ? '; new events may not be logged'
    : full
      ? '; its oldest records are overwritten'
      : '';
  books.add({
    kind: 'raise',
    ...key,
    severity: stopped ? 'major' : 'warning',
    text: `The event log is ${used}% full, with ${info.entries} records${outlook}`,
    specificProblem,
    ...books.profile.details(key.type),
  });
}
