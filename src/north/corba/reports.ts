// What a subscription's journal entries mean to a manager.
import { GATEWAY_SOURCE } from '../../model/alarm.ts';
import type { Notification } from '../../model/notification.ts';
import type { Report } from './events.ts';
import { NOTIFY } from './idl/alarm-irp.ts';

const TYPES = {
  raised: NOTIFY.NOTIFY_FM_NEW_ALARM,
  changed: NOTIFY.NOTIFY_FM_CHANGED_ALARM,
  operatorState: NOTIFY.NOTIFY_FM_ACK_STATE_CHANGED,
  cleared: NOTIFY.NOTIFY_FM_CLEARED_ALARM,
} as const;

// Stored in the journal.
const FAULTY = 'alarm-list-faulty';
const REBUILT = 'alarm-list-rebuilt';
const WHOLE_LIST = '';
/** The journal puts this in the place of an entry that it cannot read. */
const DAMAGED = 'notification-damaged';

/**
 * The entry which says that a source's alarms, or without one all alarms, cannot be trusted or
 * can be again. It is stored as an event that has no text.
 */
export function listAdvice(faulty: boolean, time: number, source = WHOLE_LIST): Notification {
  const event = {
    source,
    resource: source,
    type: faulty ? FAULTY : REBUILT,
    qualifier: '',
    severity: 'indeterminate',
    eventType: 'other',
    probableCause: 'other',
    text: '',
  } as const;
  return { kind: 'event', time, event };
}

export function reportOf(notification: Notification, id: number): Report {
  const { time } = notification;
  switch (notification.kind) {
    case 'listRebuilt': {
      const reason = notification.dropped === 0 ? 'Agent restarts' : 'Indeterminate';
      return { type: NOTIFY.NOTIFY_FM_ALARM_LIST_REBUILT, id, time, reason };
    }
    case 'event': {
      const { event } = notification;
      const { source } = event;
      const advice = [FAULTY, REBUILT].includes(event.type) && event.text === '';
      if (!advice && !(source === GATEWAY_SOURCE && event.type === DAMAGED))
        return { type: event.type, id, time, event };
      const type =
        event.type === FAULTY
          ? NOTIFY.NOTIFY_FM_POTENTIAL_FAULTY_ALARM_LIST
          : NOTIFY.NOTIFY_FM_ALARM_LIST_REBUILT;
      if (source === WHOLE_LIST || !advice) return { type, id, time, reason: 'Indeterminate' };
      return { type, id, time, source, reason: 'Agent-NE communication error' };
    }
    case 'comment': {
      const { alarm, comment } = notification;
      return { type: NOTIFY.NOTIFY_FM_COMMENT_ADDED, id, time, alarm, comment };
    }
    default:
      return { type: TYPES[notification.kind], id, time, alarm: notification.alarm };
  }
}
