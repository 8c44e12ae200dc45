import type { EventType, ProbableCause } from './cause.ts';
import type { Subsystem } from './equipment.ts';
import type { Severity } from './severity.ts';
import type { Varbind } from './trap.ts';

/** With the source's name, the key of an alarm. */
export interface ConditionKey {
  resource: string;
  type: string;
  qualifier?: string;
}

export interface ThresholdInfo {
  observed: number;
  threshold: number;
  direction: 'up' | 'down';
  unit?: string;
  /** The value at which the alarm clears again, if that is not the threshold itself. */
  clearsAt?: number;
}

/** X.733's backed-up status and back-up object. */
export interface BackUp {
  /** Whether something else has taken over, so that service goes on. */
  backedUp: boolean;
  /** The resource that stands in. */
  object?: string;
}

/** Physical fault, logical fault, or a trend that predicts one. */
export type Layer = 'provider' | 'user' | 'predictive';

/** X.733 fields and hints that a driver may add to a condition or event. */
export interface Details {
  eventType?: EventType;
  probableCause?: ProbableCause;
  specificProblem?: string;
  repairAdvice?: string;
  threshold?: ThresholdInfo;
  backUp?: BackUp;
  subsystem?: Subsystem;
  layer?: Layer;
  /** Id of the reading behind it. */
  sensor?: string;
}

/** A fault that is present. */
export interface Condition extends ConditionKey, Details {
  severity: Severity;
  text: string;
  /** The equipment will never report this gone, so an operator may clear it. */
  operatorClears?: boolean;
}

interface Occurrence {
  /** When it happened, in ms since 1970, if not now. */
  time?: number;
  /**
   * The log record behind it, in hex. An observation with `raw` yields exactly one notification:
   * the alarm change if it causes one, otherwise an event.
   */
  raw?: string;
}

/** Raises the alarm, or changes it. A repeat changes nothing. */
export interface Raise extends Condition, Occurrence {
  kind: 'raise';
}

export interface Clear extends ConditionKey, Occurrence {
  kind: 'clear';
  text?: string;
}

/** Something that happened and has no state and no clear. */
export interface EventObservation extends ConditionKey, Details, Occurrence {
  kind: 'event';
  severity: Severity;
  text: string;
  /** Another program's notification, which SNMP managers get under its own OID and varbinds. */
  relayed?: { trapOid: string; varbinds: readonly Varbind[] };
}

/**
 * Every condition that is present within `scope` (the whole source if absent): the rest are
 * cleared. It never clears what `Link` or a limit raised, nor an alarm that operators clear.
 */
export interface Snapshot {
  kind: 'snapshot';
  conditions: readonly Condition[];
  scope?: { resourcePrefix?: string; types?: readonly string[] };
}

/** A lost link is one alarm. It turns the source's readings unknown and clears nothing. */
export interface Link {
  kind: 'link';
  up: boolean;
  /** The cause and the remedy. */
  reason?: string;
}

export type Observation = Raise | Clear | EventObservation | Snapshot | Link;

/** The alarm type of a lost link; its resource is the source's name. */
export const LINK_ALARM_TYPE = 'source-unreachable';

interface SampleOf {
  point: string;
  end: 'near' | 'far';
  /** In ms since 1970. */
  time: number;
  blocks: number;
  errored: number;
  defect: boolean;
}

/** A monitored point's blocks in one second, or its cumulative counters of `bits` bits. */
export type PerformanceSample =
  (SampleOf & { kind: 'second' }) | (SampleOf & { kind: 'cumulative'; bits: number });

/** Raised under a source's name from its samples and readings, not by its driver: no snapshot clears them. */
export const PERFORMANCE_ALARM_TYPES: readonly string[] = [
  'unavailable-time',
  'es-threshold',
  'ses-threshold',
  'bbe-threshold',
  'reading-threshold',
];
