/** Alarms and events about the event log itself. */
import { detailsOf } from '../../kit/server/policy.ts';
import { isFull, percentUsed, type SelInfo } from '../sel/commands.ts';
import type { Gap } from '../sel/follower.ts';
import { resourceOf } from '../sensors/judge.ts';
import type { PendingChanges } from './pending-changes.ts';

const LOG = 'Event log';

const GAPS: Readonly<Record<Gap | 'dropped', string>> = {
  cleared: 'The event log was cleared',
  overwritten: 'The event log wrapped past the last record that was read',
  dropped: 'The event log had no room for more records',
  unreadable: 'A part of the event log cannot be read',
};

export function bookGap(pending: PendingChanges, gap: keyof typeof GAPS): void {
  const type = 'sel-records-missed';
  pending.add({
    kind: 'event',
    resource: resourceOf(pending.source, LOG),
    type,
    qualifier: gap,
    severity: 'warning',
    text: `${GAPS[gap]}; records may have been missed`,
    ...detailsOf(type),
  });
}

/** A log that stops when it is full loses events; one that wraps loses only its history. */
export function bookFullness(
  pending: PendingChanges,
  info: SelInfo,
  limit: number,
  wraps: boolean,
): void {
  const key = { resource: resourceOf(pending.source, LOG), type: 'sel-full' };
  const held = pending.find(key);
  const used = percentUsed(info);
  if (used < limit) {
    if (held) pending.add({ kind: 'clear', ...key, text: `The event log is ${used}% full` });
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
  pending.add({
    kind: 'raise',
    ...key,
    severity: stopped ? 'major' : 'warning',
    text: `The event log is ${used}% full, with ${info.entries} records${outlook}`,
    specificProblem,
    ...detailsOf(key.type),
  });
}
