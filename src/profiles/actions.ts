/** Fills in a rule's actions from a message. Each gives the reason as text if it cannot. */
import type {
  Clear,
  Details,
  EventObservation,
  PerformanceSample,
  Raise,
} from '../model/observation.ts';
import {
  booleanOf,
  eventTypeOf,
  numberOf,
  probableCauseOf,
  severityOf,
  timeOf,
} from './convert.ts';
import { isAmong } from './limits.ts';
import type { Profile } from './profile.ts';
import type { AlarmAction, CatalogueEntry, SampleAction } from './schema.ts';
import { Flags, type Scope, scalarText } from './template.ts';

/** In characters: of a resource, type, qualifier, reading or point; and of an alarm's text. */
export const LONGEST_NAME = 512;
export const LONGEST_TEXT = 2048;

export function isName(name: string | undefined): name is string {
  return name !== undefined && name !== '' && name.length <= LONGEST_NAME;
}

export const notAName = (what: string): string => `${what} is missing, not text, or too long`;

export function addDetails(target: Details, entry: CatalogueEntry | undefined): void {
  if (entry?.eventType) target.eventType = entry.eventType;
  if (entry?.probableCause) target.probableCause = entry.probableCause;
  if (entry?.repairAdvice) target.repairAdvice = entry.repairAdvice;
  if (entry?.subsystem) target.subsystem = entry.subsystem;
}

/** What a rule gives to all its actions. */
export interface Defaults {
  /** Undefined if the rule's own cannot be filled in. */
  resource: string | undefined;
  label: string | undefined;
}

/** What an action's `state` says of its alarm. Undefined if it says nothing. */
export function verdictOf(action: AlarmAction, scope: Scope): 'raise' | 'clear' | undefined {
  const { good, fault, high, low, severity } = action;
  const state = scope.field(['state']);
  const text = scalarText(state)?.trim();
  if (text === undefined || (text === '' && !(state instanceof Flags))) return undefined;
  if (severity?.text(scope) === 'unknown') return undefined;
  if (high ?? low) {
    const value = numberOf(text);
    const upper = high ? numberOf(high.value(scope)) : Infinity;
    const lower = low ? numberOf(low.value(scope)) : -Infinity;
    if (value === undefined || upper === undefined || lower === undefined) return undefined;
    return value >= upper || value <= lower ? 'raise' : 'clear';
  }
  const values = state instanceof Flags ? state : [numberOf(text) ?? text];
  if (fault && values.some((value) => isAmong(value, fault))) return 'raise';
  if (!good) return fault ? 'clear' : 'raise';
  if (values.every((value) => isAmong(value, good))) return 'clear';
  return fault ? undefined : 'raise';
}

/** Several states may give one resource alarms of one type, so each is named after its field. */
function qualifierOf({ qualifier, state }: AlarmAction, scope: Scope): string {
  if (qualifier) return qualifier.text(scope) ?? '';
  return state?.references[0]?.path.join('.') ?? '';
}

export function observe(
  kind: 'raise' | 'clear' | 'event',
  action: AlarmAction,
  scope: Scope,
  profile: Profile,
  defaults: Defaults,
): Raise | Clear | EventObservation | string {
  const given = action.type?.text(scope);
  const code = action.code?.text(scope) ?? given;
  const entry = code === undefined ? undefined : profile.catalogue.get(code);
  const type = entry?.type ?? given ?? code;
  const resource = action.resource ? action.resource.text(scope) : defaults.resource;
  const qualifier = qualifierOf(action, scope);
  if (!isName(type)) return notAName('the type');
  if (!isName(resource)) return notAName('the resource');
  if (qualifier.length > LONGEST_NAME) return 'the qualifier is too long';

  const word = action.severity?.value(scope);
  const unstated = word === undefined || word === '';
  const severity = unstated
    ? (entry?.severity ?? 'indeterminate')
    : typeof word === 'string' && severityOf(word);
  const said = action.text?.text(scope)?.slice(0, LONGEST_TEXT);

  let observation: Raise | Clear | EventObservation;
  if (kind === 'clear' || (kind === 'raise' && severity === 'cleared')) {
    observation = { kind: 'clear', resource, type };
    if (said) observation.text = said;
  } else {
    if (!severity) return 'the severity is not known';
    const text = [defaults.label || [], said || entry?.text || type].flat().join(': ');
    const stated = severity === 'cleared' ? 'indeterminate' : severity;
    const found: Raise | EventObservation = { kind, resource, type, severity: stated, text };
    addDetails(found, entry);
    const eventType = eventTypeOf(action.eventType?.text(scope));
    const probableCause = probableCauseOf(action.probableCause?.text(scope));
    if (eventType) found.eventType = eventType;
    if (probableCause) found.probableCause = probableCause;
    if ((action.operatorClears ?? entry?.operatorClears) && found.kind === 'raise') {
      found.operatorClears = true;
    }
    observation = found;
  }
  if (qualifier !== '') observation.qualifier = qualifier;
  // A bad time stamp must not cost the alarm: it takes the time of arrival.
  const time = action.time && timeOf(action.time.value(scope));
  if (time !== undefined) observation.time = time;
  return observation;
}

export function sampleOf(
  action: SampleAction,
  scope: Scope,
  now: number,
): PerformanceSample | string {
  const point = action.point.text(scope);
  const end = action.end?.value(scope) ?? 'near';
  const time = action.time ? timeOf(action.time.value(scope)) : now;
  const blocks = numberOf(action.blocks.value(scope));
  const errored = numberOf(action.errored.value(scope));
  const defect = booleanOf(action.defect?.value(scope) ?? false);
  if (!isName(point)) return notAName('the point');
  if (end !== 'near' && end !== 'far') return 'end is neither near nor far';
  if (time === undefined) return 'the time is not RFC 3339';
  if (blocks === undefined) return 'blocks is not a number';
  if (errored === undefined) return 'errored is not a number';
  if (defect === undefined) return 'defect is neither true nor false';
  return action.bits === undefined
    ? { kind: 'second', point, end, time, blocks, errored, defect }
    : { kind: 'cumulative', point, end, time, blocks, errored, defect, bits: action.bits };
}
