import type { OperatorState } from '../model/alarm.ts';
import type { EventType, ProbableCause } from '../model/cause.ts';
import type { TrapKind } from '../model/notification.ts';
import type { Severity } from '../model/severity.ts';
import type { Varbind } from '../model/trap.ts';

/** What a trap says, apart from its numbers. */
export interface Content {
  kind: TrapKind;
  /** 0 for an event and for `listRebuilt`. */
  alarmId: number;
  resource: string;
  type: string;
  severity: Severity | 'cleared';
  /** RFC 3339 in UTC. */
  time: string;
  text: string;
  eventType: EventType;
  probableCause: ProbableCause;
  /** The SEL record behind it, in hex. */
  raw?: string;
  /** Of `listRebuilt`: how many notifications were dropped. */
  count?: number;
  operatorState?: OperatorState;
  /** The form that it came in, if that was a trap profile's or another program's. */
  original?: { trapOid: string; varbinds: readonly Varbind[] };
}

/** What the manager emits: one line of `trapline manager --json`. */
export interface ManagerNotification extends Content {
  /** From 1 without gaps, over all sites. */
  seq: number;
  site: string;
  epoch: number;
  managerIndex: number;
  /** 0 for the manager's own alarms and for what a line-up changes. */
  trapNum: number;
}

/** One of Trapline's notifications as it arrived. */
export interface Report {
  site: string;
  epoch: number;
  managerIndex: number;
  ackedThrough: number;
  /** The site's `snmp.root`. */
  root: string;
  kind: TrapKind;
  /** Its own number; of a heartbeat or `storageFailed`, the row's lastTrapNum. */
  trapNum: number;
  /** Absent from those two. */
  content: Content | undefined;
  /** The content's time is the site's own, and the same in every copy. */
  timed: boolean;
}

/** The ids of the manager's own alarms about a site lie where no gateway's counter gets to. */
export const OWN_ALARMS = {
  'site-unreachable': {
    alarmId: 2 ** 32 - 1,
    flag: 'unreachable',
    severity: 'critical',
    eventType: 'communicationsAlarm',
    probableCause: 'communicationsSubsystemFailure',
  },
  'storage-failed': {
    alarmId: 2 ** 32 - 2,
    flag: 'storageFailed',
    severity: 'critical',
    eventType: 'processingErrorAlarm',
    probableCause: 'storageCapacityProblem',
  },
  'numbers-reused': {
    alarmId: 2 ** 32 - 3,
    flag: 'numbersReused',
    severity: 'critical',
    eventType: 'processingErrorAlarm',
    probableCause: 'corruptData',
  },
} as const;
export type OwnAlarm = keyof typeof OWN_ALARMS;
export const LAST_GATEWAY_ALARM_ID = 2 ** 32 - 256;
