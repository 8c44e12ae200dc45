import type { EventType, ProbableCause } from './cause.ts';
import type { Details } from './observation.ts';
import type { Severity } from './severity.ts';

export const OPERATOR_STATES = ['none', 'ack', 'closed'] as const;
export type OperatorState = (typeof OPERATOR_STATES)[number];

/** X.733's trend indication: how the severity compares with the one before. */
export const TRENDS = ['lessSevere', 'noChange', 'moreSevere'] as const;
export type Trend = (typeof TRENDS)[number];

/** The source of the alarms that the gateway raises about itself. */
export const GATEWAY_SOURCE = 'trapline';

/** Who asked for an action. */
export interface Actor {
  user: string;
  /** Where from: `cli`, `http 192.0.2.7`, `snmp 192.0.2.7`, a CORBA manager's system id. */
  system: string;
}

export interface OperatorAction extends Actor {
  time: number;
  text: string;
}

/** What alarms and events have in common: all that a match can test. */
export interface Subject extends Readonly<Details> {
  readonly source: string;
  readonly resource: string;
  readonly type: string;
  readonly qualifier: string;
  /** Of a cleared alarm, the last that it had. */
  readonly severity: Severity;
  readonly eventType: EventType;
  readonly probableCause: ProbableCause;
  readonly text: string;
}

/** One state of an alarm. It is never modified: a change makes a new object. Times are in ms. */
export interface Alarm extends Subject {
  /** From 1. It belongs to the key until purged, and is not reused within an epoch. */
  readonly id: number;
  readonly cleared: boolean;
  readonly raisedAt: number;
  readonly changedAt: number;
  readonly operatorState: OperatorState;
  /** The action that set `operatorState`. */
  readonly operator?: OperatorAction;
  /** Set if an operator cleared it. */
  readonly clearedBy?: Actor;
  readonly operatorClears?: boolean;
  readonly trend?: Trend;
  /** The severity before the latest raise, change or clear; absent if it was not active. */
  readonly previousSeverity?: Severity;
  /** Id of the alarm that explains this one. */
  readonly rootCause?: number;
}

/** An entry of the inventory: a type that a source can raise. */
export interface AlarmType {
  type: string;
  description: string;
  /** False if only an operator clears it. */
  clears: boolean;
  severities?: readonly Severity[];
  /** `p` and `n` of its notification `R.2.p.0.n` in the `typed` trap profile. */
  trap?: { profile: number; number: number };
}
