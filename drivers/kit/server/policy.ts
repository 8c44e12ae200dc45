/**
 * Which states of a server's parts are faults, and of what type and severity. Every server
 * protocol asks here, so a fault is the same alarm however it was read.
 */
import type { AlarmType } from '../../../src/model/alarm.ts';
import type { EventType, ProbableCause } from '../../../src/model/cause.ts';
import type { Subsystem, ThresholdName } from '../../../src/model/equipment.ts';
import type { Condition, Details } from '../../../src/model/observation.ts';
import type { Severity } from '../../../src/model/severity.ts';
import {
  crossingText,
  GENERIC_STATES,
  MISSING,
  PART_KINDS,
  REDUNDANCY_STATES,
  THRESHOLD_WORDS,
} from './kinds.ts';
import { shippedVerdicts } from './shipped.ts';

export const PART_MISSING = 'part-missing';
export const MEMORY_ECC = 'memory-ecc';

/** By kind of part or `generic`, then by state. */
export type Severities = Partial<Record<string, Partial<Record<string, Severity | 'none'>>>>;
export type EccLevels = Partial<Record<'warning' | 'major' | 'critical', number>>;

export interface Fault {
  type: string;
  qualifier: string;
  severity: Severity;
  /** The state's text. It tells one state of an alarm from another. */
  problem: string;
  /** The threshold that is crossed. */
  threshold?: ThresholdName;
}

interface TypeEntry {
  trap: number;
  description: string;
  eventType: EventType;
  probableCause: ProbableCause;
  repairAdvice?: string;
  clears?: boolean;
}

/** What a vendor's profile says of a state that the shared verdicts do not cover. */
export interface OwnVerdict {
  severity?: Severity | 'none';
  /** It happens and is then over. */
  event?: Severity;
}

type StateLists = Partial<Record<string, string[]>>;

interface Verdicts {
  number: number;
  alarms: Severities;
  events: Severities;
  lasting: StateLists;
  normal: StateLists;
  ecc: Required<EccLevels>;
  types: Record<string, TypeEntry>;
}

const verdicts = shippedVerdicts() as Verdicts;
const GENERIC_TEXTS: Partial<Record<string, string>> = Object.assign(
  {},
  ...Object.values(GENERIC_STATES),
);
const THRESHOLD_TYPES = ['temperature', 'voltage', 'current', 'fan'];

export function serverAlarmTypes(): AlarmType[] {
  return Object.entries(verdicts.types).map(([type, { description, trap, clears = true }]) => ({
    type,
    description,
    clears,
    trap: { profile: verdicts.number, number: trap },
  }));
}

/** The X.733 fields of an alarm type. */
export function detailsOf(
  type: string,
): Pick<Details, 'eventType' | 'probableCause' | 'repairAdvice'> {
  const { eventType, probableCause, repairAdvice } = verdicts.types[type] ?? {};
  return { eventType, probableCause, repairAdvice };
}

/** The alarm type for the states of a kind of part. */
export function stateAlarmType(kind: string): string {
  return PART_KINDS[kind]?.alarm ?? 'hardware';
}

/** The alarm type for its readings. */
export function thresholdAlarmType(kind: string): string {
  const type = stateAlarmType(kind);
  return THRESHOLD_TYPES.includes(type) ? type : 'threshold';
}

/** What an alarm is about. */
export interface Subject {
  resource: string;
  subsystem?: Subsystem | undefined;
  /** The id of its reading. */
  sensor?: string | undefined;
}

export function conditionOf(subject: Subject, fault: Fault, text: string): Condition {
  const { type, qualifier, severity, problem } = fault;
  return {
    resource: subject.resource,
    type,
    qualifier,
    severity,
    text,
    ...detailsOf(type),
    specificProblem: problem,
    subsystem: subject.subsystem,
    sensor: subject.sensor,
  };
}

const lookUp = (table: Severities, kind: string, state: string): Severity | 'none' | undefined =>
  table[kind]?.[state] ??
  (kind.startsWith('oem-') ? table.oem?.[state] : undefined) ??
  table.generic?.[state];

const isListed = (lists: StateLists, kind: string, state: string): boolean =>
  Boolean(lists[kind]?.includes(state) || lists.generic?.includes(state));

const unlessNone = (severity: Severity | 'none' | undefined): Severity | undefined =>
  severity === 'none' ? undefined : severity;

/** The shipped verdicts, with one source's `severities` and `ecc` over them. */
export class ServerPolicy {
  readonly #overrides: Severities;
  readonly #ecc: EccLevels;

  constructor(overrides: Severities = {}, ecc: EccLevels = {}) {
    this.#overrides = overrides;
    this.#ecc = ecc;
  }

  /** Undefined if the state is no fault. */
  alarmSeverity(kind: string, state: string, own?: OwnVerdict): Severity | undefined {
    if (own?.event ?? lookUp(verdicts.events, kind, state)) return undefined;
    return unlessNone(
      lookUp(this.#overrides, kind, state) ?? lookUp(verdicts.alarms, kind, state) ?? own?.severity,
    );
  }

  /** Of a state that is an event in a log, but a fault for as long as a reading shows it. */
  lastingSeverity(kind: string, state: string): Severity | undefined {
    return isListed(verdicts.lasting, kind, state) ? this.eventSeverity(kind, state) : undefined;
  }

  /** Of the event that tells of a state beginning. */
  eventSeverity(kind: string, state: string, own?: OwnVerdict): Severity | undefined {
    return unlessNone(this.#verdict(kind, state, own));
  }

  /** Whether anything says that the state is good, or how bad it is. */
  understands(kind: string, state: string, own?: OwnVerdict): boolean {
    return isListed(verdicts.normal, kind, state) || this.#verdict(kind, state, own) !== undefined;
  }

  /** Whether the source's `severities` name this kind of part. */
  isOverridden(kind: string): boolean {
    return this.#overrides[kind] !== undefined;
  }

  #verdict(kind: string, state: string, own?: OwnVerdict): Severity | 'none' | undefined {
    return (
      lookUp(this.#overrides, kind, state) ??
      lookUp(verdicts.events, kind, state) ??
      lookUp(verdicts.alarms, kind, state) ??
      own?.event ??
      own?.severity
    );
  }

  /** Of a module with `count` correctable errors; undefined while they are too few. */
  eccSeverity(count: number): Severity | undefined {
    return (['critical', 'major', 'warning'] as const).find(
      (severity) => count >= (this.#ecc[severity] ?? verdicts.ecc[severity]),
    );
  }

  /**
   * The fault of a part in a state, if it is one. A kind's own states are faults side by side,
   * told apart by the qualifier. Generic ones exclude each other, and share one alarm.
   */
  fault(kind: string, state: string): Fault | undefined {
    const severity = this.alarmSeverity(kind, state);
    if (!severity) return undefined;
    if (state === MISSING)
      return { type: PART_MISSING, qualifier: '', severity, problem: 'No longer present' };
    const own = PART_KINDS[kind]?.states?.[state];
    return {
      type: state in REDUNDANCY_STATES ? 'redundancy' : stateAlarmType(kind),
      qualifier: own === undefined ? '' : state,
      severity,
      problem: own ?? GENERIC_TEXTS[state] ?? (state === 'critical' ? 'Failed' : 'Degraded'),
    };
  }

  /** The fault of a reading that is beyond a threshold. */
  thresholdFault(kind: string, threshold: ThresholdName): Fault | undefined {
    const severity = this.alarmSeverity(kind, THRESHOLD_WORDS[threshold].slice('lower '.length));
    if (!severity) return undefined;
    const problem = crossingText(threshold);
    return { type: thresholdAlarmType(kind), qualifier: '', severity, problem, threshold };
  }

  /** The fault of a part of which no more is known than that it has failed, or is degraded. */
  healthFault(kind: string, health: 'failed' | 'degraded'): Fault | undefined {
    const level = health === 'failed' ? 'critical' : 'non-critical';
    return this.fault(kind, PART_KINDS[kind]?.[health] ?? level);
  }
}
