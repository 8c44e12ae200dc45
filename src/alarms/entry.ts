import type { Alarm } from '../model/alarm.ts';
import type { ConditionKey, Layer } from '../model/observation.ts';
import type { Severity } from '../model/severity.ts';

export type StatusChangeKind = 'raised' | 'changed' | 'cleared';

/** What one rule remembers of one alarm. Times are on the steady scale. */
export interface RuleState {
  /** Stands for the rule's match and values, so that it survives reordering. */
  readonly key: string;
  readonly name: string;
  /** The raises that still count. */
  readonly raises?: readonly number[];
  readonly held?: 'threshold' | 'transient';
  /** The worst severity that a threshold or transient rule has been holding back. */
  readonly worst?: Severity;
  /** While toggling, or while a change waits, the state that consumers were left with. */
  readonly frozen?: Alarm;
  /** `frozen` is a transient rule's: a change waits to see whether it lasts. */
  readonly delayed?: true;
  readonly until?: number;
}

export const HANDLING_STATES = [
  'recovery',
  'hold',
  'smoothing',
  'reconfiguration',
  'closed',
] as const;
export type HandlingState = (typeof HANDLING_STATES)[number];

/** An alarm's way through the state machine of correlation. Times are on the steady scale. */
export interface Handling {
  readonly state: HandlingState;
  readonly layer: Layer;
  /** The physical resource. */
  readonly place: string;
  /** When the state times out. */
  readonly until?: number;
  /** The alarm is not reported before this. */
  readonly heldUntil?: number;
  /** In Hold, the id of the alarm that it waits for. */
  readonly leader?: number;
}

/** An alarm with all that is stored beside it. It is never modified. */
export interface Entry {
  readonly alarm: Alarm;
  /** Wall time of the key's first raise. */
  readonly createdAt: number;
  /** Steady time of the latest raise, change or clear. */
  readonly changedSteady: number;
  /** How many raises, changes and clears it has had. */
  readonly changes: number;
  /** The equipment's severity, if a severity profile replaced it. */
  readonly givenSeverity?: Severity;
  /** While a severity profile with `after` fits: when it became active, and next gets worse. */
  readonly activeSince?: number;
  readonly worseAt?: number;
  /** Kept out of the list, but remembered in case the severity profile goes. */
  readonly notAlarmed?: boolean;
  readonly rule?: RuleState;
  readonly shelf?: string;
  readonly handling?: Handling;
  /** Its root cause has cleared; until this steady time it is given the chance to follow. */
  readonly rootUntil?: number;
  /** The burst that it was raised in, named by the steady time of its start. */
  readonly burst?: number;
  /** It cleared without having been reported. */
  readonly unreported?: boolean;
}

export const HOLD_KINDS = [
  'shelf',
  'threshold',
  'transient',
  'toggle',
  'correlation',
  'not-alarmed',
] as const;

/** Why consumers are not told of an alarm's present state. */
export interface Hold {
  readonly by: (typeof HOLD_KINDS)[number];
  /** Of the shelf, rule or physical resource. */
  readonly name: string;
}

/**
 * A copy with changes. V8 gives a literal that starts with a spread and then adds keys a hidden
 * class of its own, which makes every later read slow; copying into an empty object does not.
 */
export function amended<T extends object>(base: T, changes: Partial<T>): T {
  return Object.assign({}, base, changes);
}

/** The length prefixes keep keys apart whatever characters they hold. */
export function keyOf({ resource, type, qualifier = '' }: ConditionKey): string {
  return `${resource.length},${type.length},${resource}${type}${qualifier}`;
}

/** The active state that gets past severity profiles, shelves and rules, if any. */
export function admitted(entry: Entry | undefined): Alarm | undefined {
  if (!entry || entry.notAlarmed || entry.shelf !== undefined || entry.rule?.held) return undefined;
  return entry.rule?.frozen ?? (entry.alarm.cleared ? undefined : entry.alarm);
}

/** The active state that consumers should have, if any. */
export function shown(entry: Entry | undefined): Alarm | undefined {
  return entry?.handling?.heldUntil === undefined ? admitted(entry) : undefined;
}

/** The alarm as consumers were last told of it, a cleared one too. */
export function asReported(entry: Entry | undefined): Alarm | undefined {
  return shown(entry) ?? (entry?.alarm.cleared && !entry.unreported ? entry.alarm : undefined);
}

export function holdOf(entry: Entry | undefined): Hold | undefined {
  if (!entry) return undefined;
  const { rule, shelf, handling } = entry;
  if (entry.notAlarmed) return { by: 'not-alarmed', name: 'severities' };
  if (shelf !== undefined) return { by: 'shelf', name: shelf };
  if (rule?.held) return { by: rule.held, name: rule.name };
  if (rule?.frozen) return { by: rule.delayed ? 'transient' : 'toggle', name: rule.name };
  return handling?.heldUntil === undefined
    ? undefined
    : { by: 'correlation', name: handling.place };
}

/** The steady time at which something next falls due; Infinity if nothing does. */
export function dueAt({ rule, handling, rootUntil, worseAt }: Entry): number {
  return Math.min(
    worseAt ?? Infinity,
    rule?.until ?? Infinity,
    handling?.until ?? Infinity,
    handling?.heldUntil ?? Infinity,
    rootUntil ?? Infinity,
  );
}
