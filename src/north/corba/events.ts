// How an alarm looks as a structured event. Events, filters, profiles and the IDL read `FIELDS`.
import type { Alarm, OperatorAction, Subject } from '../../model/alarm.ts';
import type { EventType } from '../../model/cause.ts';
import type { Severity } from '../../model/severity.ts';
import { causeNumber } from './causes.ts';
import {
  ACK_STATE,
  ALARM_TYPE,
  CommentSet,
  CorrelatedNotifications,
  NOTIFY,
  type NotificationType,
  SEVERITY,
  ThresholdInfo,
  TREND_LABELS,
  TrendIndication,
} from './idl/alarm-irp.ts';
import { CATEGORY } from './idl/itu.ts';
import { UtcT } from './idl/omg.ts';
import { boolean, long, short, string, type Type, type ValueOf } from './orb/types.ts';

export type Reason = 'Agent restarts' | 'Agent-NE communication error' | 'Indeterminate';

/** What one event says: about an alarm, or for a `reason` about the list. */
export interface Report {
  /** One of the Alarm IRP's, or an event's own type. */
  type: NotificationType | (string & {});
  /** `UNNUMBERED` for what is not in a subscription's journal. */
  id: number;
  time: number;
  alarm?: Alarm;
  /** In place of an alarm: something that has no clear. */
  event?: Subject;
  /** The alarm that explains this one, with the id of its raise if that is known. */
  root?: { alarm: Alarm; notified: number | undefined } | undefined;
  comment?: OperatorAction;
  reason?: Reason;
  /** The source whose part of the list is meant, if not all of it. */
  source?: string;
}

export const UNNUMBERED = 0;

/** What every event of this gateway shares. */
export interface Origin {
  systemDn: string;
  version: string;
  /** False leaves `remainder_of_body` empty. */
  hasRemainder?: boolean;
}

export interface Field {
  name: string;
  type: Type;
  /** Part of every notification, not of the Alarm IRP. */
  header?: boolean;
  /** Later releases keep it in `filterable_data` alone; the others are also in `remainder_of_body`. */
  filterable?: boolean;
  /** The types of notification that can have it, if not all of those about an alarm. */
  only?: readonly NotificationType[];
  /** Undefined leaves it out. */
  of(report: Report, origin: Origin): unknown;
}

const SEVERITY_NUMBERS: Record<Severity, number> = {
  indeterminate: SEVERITY.INDETERMINATE,
  critical: SEVERITY.CRITICAL,
  major: SEVERITY.MAJOR,
  minor: SEVERITY.MINOR,
  warning: SEVERITY.WARNING,
};

const ALARM_TYPES: Record<EventType, string> = {
  communicationsAlarm: ALARM_TYPE.COMMUNICATIONS_ALARM,
  processingErrorAlarm: ALARM_TYPE.PROCESSING_ERROR_ALARM,
  environmentalAlarm: ALARM_TYPE.ENVIRONMENTAL_ALARM,
  qualityOfServiceAlarm: ALARM_TYPE.QUALITY_OF_SERVICE_ALARM,
  equipmentAlarm: ALARM_TYPE.EQUIPMENT_ALARM,
  other: ALARM_TYPE.EQUIPMENT_ALARM,
  integrityViolation: ALARM_TYPE.INTEGRITY_VIOLATION,
  operationalViolation: ALARM_TYPE.OPERATIONAL_VIOLATION,
  physicalViolation: ALARM_TYPE.PHYSICAL_VIOLATION,
  securityServiceOrMechanismViolation: ALARM_TYPE.SECURITY_SERVICE_OR_MECHANISM_VIOLATION,
  timeDomainViolation: ALARM_TYPE.TIME_DOMAIN_VIOLATION,
};

export function perceivedSeverity(subject: Subject | Alarm): number {
  return (subject as Alarm).cleared ? SEVERITY.CLEARED : SEVERITY_NUMBERS[subject.severity];
}

export function eventName({ alarm, event }: Report): string {
  const subject = alarm ?? event;
  return subject ? ALARM_TYPES[subject.eventType] : '';
}

export function domainName({ event }: Report, origin: Origin): string {
  return event ? CATEGORY.EVENTS : origin.version;
}

// UtcT counts 100 ns from 15 October 1582.
const UNIX_EPOCH = 122192928000000000n;

export function utc(ms: number): ValueOf<typeof UtcT> {
  return { time: BigInt(Math.round(ms)) * 10_000n + UNIX_EPOCH, inacclo: 0, inacchi: 0, tdf: 0 };
}

const DN_SEPARATORS = /[,=+<>#;\\"]/g;

/** A value within a DN, in which a backslash escapes the separators. */
export function dnValue(text: string): string {
  return text.search(DN_SEPARATORS) < 0 ? text : text.replace(DN_SEPARATORS, '\\$&');
}

export function objectDn({ systemDn }: Origin, source?: string, resource?: string): string {
  if (source === undefined) return systemDn;
  const equipment = `${systemDn},Equipment=${dnValue(source)}`;
  return resource === undefined ? equipment : `${equipment},Resource=${dnValue(resource)}`;
}

function specificProblem({ specificProblem, type, qualifier }: Subject): string {
  return specificProblem ?? (qualifier ? `${type} ${qualifier}` : type);
}

function comments(comment: OperatorAction): ValueOf<typeof CommentSet> {
  const { time, text, user, system } = comment;
  return [{ comment_time: utc(time), comment_text: text, user_id: user, system_id: system }];
}

function objectClass({ alarm, event, source }: Report, { systemDn }: Origin): string {
  if (alarm || event) return 'Resource';
  return source === undefined
    ? (/(\w+)\s*=(?:\\.|[^,\\])*$/.exec(systemDn)?.[1] ?? '')
    : 'Equipment';
}

/** X.733: going up, `high` is crossed and `low` clears; going down, the other way round. */
function thresholdInfo({
  threshold: info,
  sensor,
  type,
}: Subject): ValueOf<typeof ThresholdInfo> | undefined {
  if (!info) return undefined;
  const { observed, threshold, clearsAt } = info;
  const thresholdLevel =
    info.direction === 'up'
      ? ({ indication: 'UP', low: clearsAt, high: threshold } as const)
      : ({ indication: 'DOWN', low: threshold, high: clearsAt ?? threshold } as const);
  return { attributeID: sensor ?? type, observedValue: observed, thresholdLevel, armTime: '' };
}

/** A field of alarms and events alike. */
function ofSubject(of: (subject: Subject, origin: Origin) => unknown): Field['of'] {
  return ({ alarm, event }, origin) => {
    const subject = alarm ?? event;
    return subject && of(subject, origin);
  };
}

export const LIST_TYPES: readonly NotificationType[] = [
  NOTIFY.NOTIFY_FM_ALARM_LIST_REBUILT,
  NOTIFY.NOTIFY_FM_POTENTIAL_FAULTY_ALARM_LIST,
];

/** By key in `filterable_data`. */
export const FIELDS: Readonly<Record<string, Field>> = {
  a: { name: 'notification_id', header: true, type: long, of: ({ id }) => id },
  b: {
    name: 'event_time',
    header: true,
    filterable: true,
    type: UtcT,
    of: ({ time }) => utc(time),
  },
  c: {
    name: 'system_dn',
    header: true,
    filterable: true,
    type: string,
    of: (_, { systemDn }) => systemDn,
  },
  d: {
    name: 'managed_object_class',
    header: true,
    filterable: true,
    type: string,
    of: objectClass,
  },
  e: {
    name: 'managed_object_instance',
    header: true,
    filterable: true,
    type: string,
    of: ({ alarm, event, source }, origin) =>
      objectDn(origin, (alarm ?? event)?.source ?? source, (alarm ?? event)?.resource),
  },
  f: { name: 'alarm_id', type: string, of: ({ alarm }) => alarm && String(alarm.id) },
  g: {
    name: 'probable_cause',
    type: short,
    filterable: true,
    of: ofSubject(causeNumber),
  },
  h: {
    name: 'perceived_severity',
    type: short,
    filterable: true,
    of: ofSubject(perceivedSeverity),
  },
  i: { name: 'specific_problem', type: string, of: ofSubject(specificProblem) },
  j: {
    name: 'additional_text',
    type: string,
    of: ({ alarm, event, comment }) => (comment ?? alarm ?? event)?.text,
  },
  k: {
    name: 'ack_time',
    type: UtcT,
    of: ({ alarm }) => alarm?.operator && utc(alarm.operator.time),
  },
  l: { name: 'ack_user_id', type: string, of: ({ alarm }) => alarm?.operator?.user },
  m: { name: 'ack_system_id', type: string, of: ({ alarm }) => alarm?.operator?.system },
  n: {
    name: 'ack_state',
    type: short,
    of: ({ alarm }) =>
      alarm && (alarm.operatorState === 'none' ? ACK_STATE.UNACKNOWLEDGED : ACK_STATE.ACKNOWLEDGED),
  },
  o: {
    name: 'comments',
    type: CommentSet,
    only: [NOTIFY.NOTIFY_FM_COMMENT_ADDED],
    of: ({ comment }) => comment && comments(comment),
  },
  p: { name: 'backed_up_status', type: boolean, of: ofSubject(({ backUp }) => backUp?.backedUp) },
  q: {
    name: 'back_up_object',
    type: string,
    of: ofSubject(
      ({ source, backUp }, origin) => backUp?.object && objectDn(origin, source, backUp.object),
    ),
  },
  r: { name: 'threshold_info', type: ThresholdInfo, of: ofSubject(thresholdInfo) },
  s: {
    name: 'trend_indication',
    type: TrendIndication,
    of: ({ alarm }) => alarm?.trend && TREND_LABELS[alarm.trend],
  },
  v: {
    name: 'proposed_repair_actions',
    type: string,
    of: ofSubject(({ repairAdvice }) => repairAdvice),
  },
  w: {
    name: 'correlated_notifications',
    type: CorrelatedNotifications,
    of: ({ root }, origin) =>
      root && [
        {
          source: objectDn(origin, root.alarm.source, root.alarm.resource),
          notif_id_set: root.notified === undefined ? [] : [root.notified],
        },
      ],
  },
  x: { name: 'reason', type: string, only: LIST_TYPES, of: ({ reason }) => reason },
  y: { name: 'clear_user_id', type: string, of: ({ alarm }) => alarm?.clearedBy?.user },
  z: { name: 'clear_system_id', type: string, of: ({ alarm }) => alarm?.clearedBy?.system },
};

/** An alarm as an entry of the list. */
export function listEntry(alarm: Alarm, root?: Alarm): Report {
  const type = alarm.cleared ? NOTIFY.NOTIFY_FM_CLEARED_ALARM : NOTIFY.NOTIFY_FM_NEW_ALARM;
  return {
    type,
    id: UNNUMBERED,
    time: alarm.changedAt,
    alarm,
    root: root && { alarm: root, notified: undefined },
  };
}
