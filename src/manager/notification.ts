import type { TrapKind } from '../model/notification.ts';
import type { PublishedNotification } from '../model/published.ts';

/** What the manager emits: one line of `trapline manager --json`. */
export type ManagerNotification = PublishedNotification;

/** What a trap says, apart from its numbers. */
export type Content = Omit<
  ManagerNotification,
  'seq' | 'site' | 'epoch' | 'managerIndex' | 'trapNum' | 'address'
>;

/** One numbered notification. */
export interface Item {
  content: Content;
  /** How far its position lies beyond that of the report's `trapNum`. */
  distance: number;
  /** The site has a later notification about its alarm. */
  outdated: boolean;
  /** The content's time is the site's own, and the same in every copy. */
  timed: boolean;
}

/** One of Trapline's datagrams as it arrived. */
export interface Report {
  site: string;
  epoch: number;
  managerIndex: number;
  ackedThrough: number;
  /** Which start of the gateway sent it. One of the first release does not say. */
  run?: string | undefined;
  /** The site's `snmp.root`. */
  root: string;
  kind: TrapKind | 'bundle';
  /** Of its first notification; of a heartbeat or `storageFailed`, the row's lastTrapNum. */
  trapNum: number;
  /** A single notification does not say. */
  lastTrapNum?: number | undefined;
  /** None in a heartbeat or `storageFailed`. */
  items: readonly Item[];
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
  'site-conflict': {
    alarmId: 2 ** 32 - 4,
    flag: 'conflict',
    severity: 'critical',
    eventType: 'processingErrorAlarm',
    probableCause: 'configurationOrCustomizationError',
  },
  'site-unconfirmed': {
    alarmId: 2 ** 32 - 5,
    flag: 'unconfirmed',
    severity: 'critical',
    eventType: 'communicationsAlarm',
    probableCause: 'communicationsSubsystemFailure',
  },
} as const;
export type OwnAlarm = keyof typeof OWN_ALARMS;
export const LAST_GATEWAY_ALARM_ID = 2 ** 32 - 256;

/** The site that the manager's alarms about itself are listed under. No gateway may use this name. */
export const OWN_SITE = '@manager';
