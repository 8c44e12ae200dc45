/** A record as an event, for when it changes no alarm. */

import type { EventObservation, ThresholdInfo } from '../../../src/model/observation.ts';
import type { Severity } from '../../../src/model/severity.ts';
import { MISSING } from '../../kit/server/kinds.ts';
import { detailsOf } from '../../kit/server/policy.ts';
import { sensorType } from '../codes/sensor-types.ts';
import { READING_TYPE, stateOf } from '../codes/states.ts';
import { type Entry, textOf } from '../sel/entry.ts';
import type { SystemEvent } from '../sel/record.ts';
import { alarmTypeOf, presenceOffsets, qualifierOf, resourceOf } from '../sensors/judge.ts';
import type { Profile } from './profile.ts';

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
  return !event.asserted && event.offset === presenceOffsets(event)?.present;
}

/** Undefined for a record that tells of nothing bad. */
export function severityOf({ event, sensor }: Entry, profile: Profile): Severity | undefined {
  if (!event) return undefined;
  if (isRemoval(event)) return profile.eventSeverity(event, MISSING);
  if (!event.asserted) return undefined;
  if (event.readingType === READING_TYPE.threshold) {
    const crossing = crossingOf(event);
    return crossing?.beyond ? profile.thresholdSeverity(event, crossing.bit % 3) : undefined;
  }
  const { key } = stateOf(event, event.offset);
  const kind = { ...event, label: sensor?.label };
  return key === undefined ? undefined : profile.eventSeverity(kind, key);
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

export function eventOfEntry(source: string, entry: Entry, profile: Profile): EventObservation {
  const { event, sensor, reading, threshold } = entry;
  const type = event ? alarmTypeOf(event) : 'sel-record';
  const { eventType, probableCause } = detailsOf(type);
  return {
    kind: 'event',
    resource: resourceOf(source, entry.name),
    type,
    qualifier: event && qualifierOf(event, event.offset),
    severity: severityOf(entry, profile) ?? 'indeterminate',
    text: textOf(entry),
    eventType,
    probableCause,
    specificProblem: entry.state,
    threshold: event && thresholdInfo(event.offset >> 1, reading, threshold, sensor?.unit),
    subsystem: sensor?.subsystem ?? (event && sensorType(event.sensorType).subsystem),
    sensor: sensor?.id,
  };
}
