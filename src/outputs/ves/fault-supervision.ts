/** The notifications of 3GPP TS 28.532's fault supervision, as faultMnS.yaml of Release 16 has them. */
import type { PublishedNotification } from '../../model/published.ts';
import type { Occurrence } from '../output.ts';

const SECURITY = /Violation$/;

const shouted = (word: string): string => word.replace(/[A-Z]/g, '_$&').toUpperCase();
/** TS 32.300, section 7.1.1: these characters have a meaning in a distinguished name. */
const inName = (value: string): string => value.replace(/[,=+<>#;\\"]/g, '\\$&');

/** The notification, and the name of its schema. */
export function notificationOf(
  notification: PublishedNotification,
  occurrence: Occurrence,
  sender: string,
  details: Record<string, string>,
): { schema: string; data: object } {
  const { kind, site, source, resource, type, text, severity, eventType, trend } = notification;
  const isSecurity = SECURITY.test(eventType);
  const describe = (
    schema: string,
    notificationType: string,
    own: object,
  ): { schema: string; data: object } => ({
    schema,
    data: {
      href: `/ManagedElement=${encodeURIComponent(site)}/Resource=${encodeURIComponent(resource)}`,
      notificationId: occurrence.serial,
      notificationType,
      eventTime: notification.time,
      systemDN: `ManagedElement=${inName(sender)}`,
      alarmId: occurrence.id,
      // 3GPP has no "other".
      alarmType: shouted(eventType === 'other' ? 'processingErrorAlarm' : eventType),
      probableCause: notification.probableCause,
      perceivedSeverity: severity.toUpperCase(),
      additionalInformation: details,
      ...own,
    },
  });
  if (kind === 'cleared') return describe('NotifyClearedAlarm', 'notifyClearedAlarm', {});
  if (kind === 'operatorState') {
    const ackState = notification.operatorState === 'none' ? 'UNACKNOWLEDGED' : 'ACKNOWLEDGED';
    const ackUserId = notification.operator?.user ?? '';
    return describe('NotifyAckStateChanged', 'notifyAckStateChanged', { ackState, ackUserId });
  }
  const words = {
    specificProblem: notification.specificProblem ?? type,
    additionalText: text,
    proposedRepairActions: notification.repairAdvice,
  };
  if (occurrence.sequence > 1) {
    const trendIndication = trend && shouted(trend);
    return describe('NotifyChangedAlarm', 'notifyChangedAlarm', { ...words, trendIndication });
  }
  if (!isSecurity) return describe('NotifyNewAlarm', 'notifyNewAlarm', words);
  const parties = {
    serviceUser: '',
    serviceProvider: resource,
    securityAlarmDetector: source ?? site,
  };
  return describe('NotifyNewSecAlarm', 'notifyNewAlarm', { ...words, ...parties });
}
