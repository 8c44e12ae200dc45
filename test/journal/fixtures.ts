import { onTestFinished } from 'vitest';
import type { JournalSettings } from '../../src/journal/config.ts';
import { SqliteJournal } from '../../src/journal/journal.ts';
import type { Alarm } from '../../src/model/alarm.ts';
import { silentLogger } from '../../src/model/logger.ts';
import type { Notification } from '../../src/model/notification.ts';
import { ManualClock } from '../support/clock.ts';
import { tempDir } from '../support/scope.ts';

export const DAY = 86_400_000;

export async function openJournal({
  dir = tempDir(),
  clock = new ManualClock(),
  settings = {} as Partial<JournalSettings>,
} = {}) {
  const all = { maxSize: 1e9, maxAge: 90 * DAY, keepConfirmed: 7 * DAY, ...settings };
  const journal = await SqliteJournal.open({ dir, clock, log: silentLogger, settings: () => all });
  onTestFinished(() => journal.close());
  return { journal, dir, clock };
}

export function about(
  kind: 'raised' | 'changed' | 'cleared',
  id: number,
  text = 'fault',
): Notification {
  const alarm: Alarm = {
    id,
    source: 's',
    resource: `r${id}`,
    type: 't',
    qualifier: '',
    severity: 'major',
    eventType: 'equipmentAlarm',
    probableCause: 'other',
    text,
    cleared: kind === 'cleared',
    raisedAt: 1,
    changedAt: 2,
    operatorState: 'none',
  };
  return { kind, time: 2, alarm };
}

/** Stops the database from growing, as a full disk does; 0 lifts that. */
export function limitPages(journal: SqliteJournal, pages: number) {
  (journal as unknown as { db: { pragma(text: string): void } }).db.pragma(
    `max_page_count = ${pages || 1e9}`,
  );
}
