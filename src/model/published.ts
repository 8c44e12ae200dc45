// What leaves Trapline for other programs, in the same shape from a gateway and from a manager.
import type { OperatorState } from './alarm.ts';
import type { AlarmDetails } from './alarm-details.ts';
import type { EventType, ProbableCause } from './cause.ts';
import type { TrapKind } from './notification.ts';
import type { Severity } from './severity.ts';
import type { Varbind } from './trap.ts';

/** What a notification and an alarm both say. A gateway of the first release sends no details. */
export interface PublishedSubject extends AlarmDetails {
  site: string;
  resource: string;
  type: string;
  text: string;
  eventType: EventType;
  probableCause: ProbableCause;
}

/** One line of `trapline manager --json`, and what every output is given. Times are RFC 3339. */
export interface PublishedNotification extends PublishedSubject {
  /** It never means two notifications, and a repeat keeps it. */
  id?: string;
  /** From 1 without gaps: over all sites at a manager, and for each output at a gateway. */
  seq: number;
  epoch: number;
  managerIndex: number;
  /** 0 for the manager's own alarms and for what a line-up changes. */
  trapNum: number;
  kind: TrapKind;
  /** 0 for an event and for `listRebuilt`. */
  alarmId: number;
  severity: Severity | 'cleared';
  time: string;
  /** At a manager: the IP address that the site sends from. */
  address?: string;
  /** The SEL record behind it, in hex. */
  raw?: string;
  /** Of `listRebuilt`: how many notifications were dropped. */
  count?: number;
  operatorState?: OperatorState;
  /** The form that it came in, if that was a trap profile's or another program's. */
  original?: { trapOid: string; varbinds: readonly Varbind[] };
}

/** A notification with its JSON, which is what most outputs want. */
export interface Emitted {
  readonly notification: PublishedNotification;
  readonly body: string;
}

/** An active alarm of a site. */
export interface PublishedAlarm extends PublishedSubject {
  id: number;
  /** At a manager `source` is the site, and this is the site's source. */
  siteSource?: string;
  severity: Severity;
  raisedAt: string;
  changedAt: string;
  operatorState: OperatorState;
}
