import { GATEWAY_SOURCE } from '../model/alarm.ts';
import type { Notification } from '../model/notification.ts';

export const LIST_REBUILT = -1;

/** The outbox's `alarm` column. */
export function alarmColumn(notification: Notification): number {
  if (notification.kind === 'listRebuilt') return LIST_REBUILT;
  return notification.kind === 'event' ? 0 : notification.alarm.id;
}

// A notification goes to every feed in turn, so remembering the last one encodes it once.
let last: { notification: Notification; body: string } | undefined;

export function encodeEntry(notification: Notification): string {
  if (last?.notification !== notification) {
    last = { notification, body: JSON.stringify(notification) };
  }
  return last.body;
}

/** An entry whose bytes have rotted becomes an event that says so, and blocks nothing. */
export function decodeEntry(body: string, now: () => number): Notification {
  try {
    const notification = JSON.parse(body);
    const { kind, alarm, event } = notification;
    if (kind === 'listRebuilt' || typeof (alarm ?? event).resource === 'string')
      return notification;
  } catch {
    // Reported below.
  }
  return {
    kind: 'event',
    time: now(),
    event: {
      source: GATEWAY_SOURCE,
      resource: 'journal',
      type: 'notification-damaged',
      qualifier: '',
      severity: 'major',
      eventType: 'processingErrorAlarm',
      probableCause: 'corruptData',
      text: 'The notification with this number is damaged in the journal; check the disk and line up',
    },
  };
}
