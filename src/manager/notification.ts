import type { TrapKind } from '../model/notification.ts';
import type { PublishedNotification } from '../model/published.ts';

/** What the manager emits: one line of `trapline manager --json`. */
export type ManagerNotification = PublishedNotification;

/** What a trap says, apart from its numbers. */
export type Content = Omit<
  ManagerNotification,
  'seq' | 'site' | 'epoch' | 'managerIndex' | 'trapNum' | 'address'
>;

/** One of Trapline's notifications as it arrived. */
export interface Report {
  site: string;
  epoch: number;
  managerIndex: number;
  ackedThrough: number;
  /** Which start of the gateway sent it. One of the first release does not say. */
  run?: string | undefined;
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

/** The site that the manager's alarms about itself are listed under. No gateway can have this name. */
export const OWN_SITE = '@manager';
