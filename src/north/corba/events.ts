// How an alarm looks as a structured event. Events, filters, profiles and the IDL read `FIELDS`.
import type { Alarm, OperatorAction } from '../../model/alarm.ts';
import type { EventType } from '../../model/cause.ts';
import type { Severity } from '../../model/severity.ts';
import { causeNumber } from './causes.ts';
import {
  ACK_STATE,
  ALARM_TYPE,
  CommentSet,
  NOTIFY,
  type NotificationType,
  SEVERITY,
} from './idl/alarm-irp.ts';
import { UtcT } from './idl/omg.ts';
import { long, short, string, type Type, type ValueOf } from './orb/types.ts';

export type Reason = 'Agent restarts' | 'Agent-NE communication error' | 'Indeterminate';

/** What one event says: about an alarm, or for a `reason` about the list. */
export interface Report {
  type: NotificationType;
  /** `UNNUMBERED` for what is not in a subscription's journal. */
  id: number;
  time: number;
  alarm?: Alarm;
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
}

export interface Field {
  name: string;
  type: Type;
  /** Part of every notification, not of the Alarm IRP. */
  header?: boolean;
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

export function perceivedSeverity(alarm: Alarm): number {
  return alarm.cleared ? SEVERITY.CLEARED : SEVERITY_NUMBERS[alarm.severity];
}

export function eventName({ alarm }: Report): string {
  return alarm ? ALARM_TYPES[alarm.eventType] : '';
}

// UtcT counts 100 ns from 15 October 1582.
const UNIX_EPOCH = 122192928000000000n;

function utc(ms: number): ValueOf<typeof UtcT> {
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

function specificProblem({ specificProblem, type, qualifier }: Alarm): string {
  return specificProblem ?? (qualifier ? `${type} ${qualifier}` : type);
}

function comments(comment: OperatorAction): ValueOf<typeof CommentSet> {
  const { time, text, user, system } = comment;
  return [{ comment_time: utc(time), comment_text: text, user_id: user, system_id: system }];
}

export const LIST_TYPES: readonly NotificationType[] = [
  NOTIFY.NOTIFY_FM_ALARM_LIST_REBUILT,
  NOTIFY.NOTIFY_FM_POTENTIAL_FAULTY_ALARM_LIST,
];

/** By key in `filterable_data`. */
export const FIELDS: Readonly<Record<string, Field>> = {
  a: { name: 'notification_id', header: true, type: long, of: ({ id }) => id },
  b: { name: 'event_time', header: true, type: UtcT, of: ({ time }) => utc(time) },
  c: { name: 'system_dn', header: true, type: string, of: (_, { systemDn }) => systemDn },
  e: {
    name: 'managed_object_instance',
    header: true,
    type: string,
    of: ({ alarm, source }, origin) => objectDn(origin, alarm?.source ?? source, alarm?.resource),
  },
  f: { name: 'alarm_id', type: string, of: ({ alarm }) => alarm && String(alarm.id) },
  g: {
    name: 'probable_cause',
    type: short,
    of: ({ alarm }) => alarm && causeNumber(alarm),
  },
  h: {
    name: 'perceived_severity',
    type: short,
    of: ({ alarm }) => alarm && perceivedSeverity(alarm),
  },
  i: { name: 'specific_problem', type: string, of: ({ alarm }) => alarm && specificProblem(alarm) },
  j: {
    name: 'additional_text',
    type: string,
    of: ({ alarm, comment }) => (comment ?? alarm)?.text,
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
  v: { name: 'proposed_repair_actions', type: string, of: ({ alarm }) => alarm?.repairAdvice },
  x: { name: 'reason', type: string, only: LIST_TYPES, of: ({ reason }) => reason },
  y: { name: 'clear_user_id', type: string, of: ({ alarm }) => alarm?.clearedBy?.user },
  z: { name: 'clear_system_id', type: string, of: ({ alarm }) => alarm?.clearedBy?.system },
};

/** An alarm as an entry of the list. */
export function listEntry(alarm: Alarm): Report {
  const type = alarm.cleared ? NOTIFY.NOTIFY_FM_CLEARED_ALARM : NOTIFY.NOTIFY_FM_NEW_ALARM;
  return { type, id: UNNUMBERED, time: alarm.changedAt, alarm };
}
