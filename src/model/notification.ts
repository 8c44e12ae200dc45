import type { Alarm, OperatorAction, Subject } from './alarm.ts';
import type { EventObservation } from './observation.ts';

export interface AlarmNotification {
  kind: 'raised' | 'changed' | 'cleared' | 'operatorState';
  /** When it happened, in ms since 1970; a delayed notification keeps its original time. */
  time: number;
  /** The alarm after the change. */
  alarm: Alarm;
  /** The SEL record behind it, in hex. */
  raw?: string;
}

/** Only for consumers that ask for comments: SNMP has no such notification. */
export interface CommentNotification {
  kind: 'comment';
  time: number;
  alarm: Alarm;
  comment: OperatorAction;
}

export interface EventNotification {
  kind: 'event';
  time: number;
  event: Subject;
  raw?: string;
  relayed?: EventObservation['relayed'];
}

/** With a count of 0 it voids what the consumer knew; otherwise that many were dropped. */
export interface ListRebuilt {
  kind: 'listRebuilt';
  time: number;
  dropped: number;
}

/** What the journal stores, numbers and delivers. */
export type Notification =
  AlarmNotification | CommentNotification | EventNotification | ListRebuilt;

/** The `n` of the SNMP notification `R.0.n`. */
export const NOTIFICATION_NUMBERS = {
  raised: 1,
  changed: 2,
  cleared: 3,
  event: 4,
  heartbeat: 5,
  listRebuilt: 6,
  operatorState: 7,
  storageFailed: 8,
} as const;
export type TrapKind = keyof typeof NOTIFICATION_NUMBERS;
