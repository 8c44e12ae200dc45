/** A record as an event, for when it changes no alarm. */

import type { EventObservation, ThresholdInfo } from '../../../src/model/observation.ts';
import type { Severity } from '../../../src/model/severity.ts';
import { MISSING, PART_KINDS, THRESHOLD_LEVELS } from '../../kit/server/kinds.ts';
import type { ServerPolicy } from '../../kit/server/policy.ts';
import { detailsOf } from '../../kit/server/policy.ts';
import { partKindOf, READING_TYPE, stateOf } from '../codes/states.ts';
import { type Entry, textOf } from '../sel/entry.ts';
import type { SystemEvent } from '../sel/record.ts';
import { alarmTypeOf, qualifierOf, resourceOf } from '../sensors/judge.ts';
import { presenceStatesOf } from '../sensors/presence.ts';

/** Which threshold an event is about, and whether the reading is now beyond it. */
export function crossingOf(event: SystemEvent): { bit: number; beyond: boolean } | undefined {
  const bit = event.offset >> 1;
  if (event.readingType !== READING_TYPE.threshold || bit > 5) return undefined;
  const outward = (event.offset & 1) === (bit < 3 ? 0 : 1);
  // The end of "going back inside" says only that the reading is near the threshold again.
  return outward || event.asserted ? { bit, beyond: outward && event.asserted } : undefined;
}

/** Only a part that was there can end its presence, while "absent" is also said of empty slots. */
export function isRemoval(event: SystemEvent): boolean {
  const states = presenceStatesOf(event);
  return !event.asserted && states?.single === true && 1 << event.offset === states.present;
}

/** Undefined for a record that tells of nothing bad. */
export function severityOf({ event }: Entry, policy: ServerPolicy): Severity | undefined {
  if (!event) return undefined;
  const part = partKindOf(event);
  if (isRemoval(event)) return policy.eventSeverity(part, MISSING);
  if (!event.asserted) return undefined;
  if (event.readingType === READING_TYPE.threshold) {
    const crossing = crossingOf(event);
    const level = crossing?.beyond && THRESHOLD_LEVELS[crossing.bit % 3];
    return level ? policy.alarmSeverity(part, level) : undefined;
  }
  const state = stateOf(event, event.offset);
  return policy.eventSeverity(part, state.key, state);
}

export function thresholdInfo(
  bit: number,
  observed: number | null | undefined,
  threshold: number | undefined,
  unit: string | undefined,
): ThresholdInfo | undefined {
  if (typeof observed !== 'number' || threshold === undefined) return undefined;
  return { observed, threshold, direction: bit < 3 ? 'down' : 'up', unit };
}

export function eventOfEntry(source: string, entry: Entry, policy: ServerPolicy): EventObservation {
  const { event, sensor, reading, threshold } = entry;
  const type = event ? alarmTypeOf(event) : 'sel-record';
  const { eventType, probableCause } = detailsOf(type);
  return {
    kind: 'event',
    resource: resourceOf(source, entry.name),
    type,
    qualifier: event && qualifierOf(event, event.offset),
    severity: severityOf(entry, policy) ?? 'indeterminate',
    text: textOf(entry),
    eventType,
    probableCause,
    specificProblem: entry.state,
    threshold: event && thresholdInfo(event.offset >> 1, reading, threshold, sensor?.unit),
    subsystem: sensor?.subsystem ?? (event && PART_KINDS[partKindOf(event)]?.subsystem),
    sensor: sensor?.id,
  };
}
