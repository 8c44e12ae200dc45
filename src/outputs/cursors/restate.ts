import { randomUUID } from 'node:crypto';
import { pickDetails } from '../../model/alarm-details.ts';
import type { PublishedAlarm, PublishedNotification } from '../../model/published.ts';

/** A notification that no history holds, so that it has an id and no numbers. */
export function restate(
  alarm: PublishedAlarm,
  kind: 'raised' | 'cleared',
  time: string,
): PublishedNotification {
  const { id, site, resource, type, text, eventType, probableCause } = alarm;
  return {
    ...{ id: randomUUID(), seq: 0, site, epoch: 0, managerIndex: 0, trapNum: 0, kind },
    ...{ alarmId: id, resource, type, severity: kind === 'cleared' ? kind : alarm.severity },
    ...{ time, text, eventType, probableCause, operatorState: alarm.operatorState },
    ...pickDetails(alarm),
  };
}

/** The alarm or event that a notification shows. */
export function alarmIn(notification: PublishedNotification): PublishedAlarm {
  const { alarmId, site, resource, type, text, eventType, probableCause, time } = notification;
  const { severity } = notification;
  return {
    ...{ id: alarmId, site, resource, type, text, eventType, probableCause },
    ...pickDetails(notification),
    severity: severity === 'cleared' ? 'indeterminate' : severity,
    raisedAt: notification.raisedAt ?? time,
    changedAt: time,
    operatorState: notification.operatorState ?? 'none',
  };
}
