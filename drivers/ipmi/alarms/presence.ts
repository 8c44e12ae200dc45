import type { Clear, Raise } from '../../../src/model/observation.ts';
import { MISSING } from '../../kit/server/kinds.ts';
import { PART_MISSING } from '../../kit/server/policy.ts';
import { partKindOf } from '../codes/states.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { resourceOf } from '../sensors/judge.ts';
import type { PendingChanges } from './pending-changes.ts';

/**
 * Notes whether a part is there, and gives the alarm change that follows. Only a change from
 * present to absent raises: so an empty slot never does, and an operator's clear is final.
 */
export function presenceChange(
  pending: PendingChanges,
  sensor: Sensor,
  present: boolean,
  was = pending.wasPresent(sensor),
): Raise | Clear | undefined {
  pending.notePresence(sensor, present);
  const key = { resource: resourceOf(pending.source, sensor.name), type: PART_MISSING };
  if (present)
    return pending.find(key) && { kind: 'clear', ...key, text: `${sensor.name}: Present again` };
  const fault = pending.policy.fault(partKindOf(sensor), MISSING);
  if (!was || !fault || pending.find(key)) return undefined;
  const condition = pending.condition(sensor, fault, `${sensor.name}: ${fault.problem}`);
  return { kind: 'raise', ...condition, operatorClears: true };
}

/** Misses the parts whose sensors have fallen silent, unless they already have an alarm. */
export function bookSilentParts(pending: PendingChanges, sensors: readonly Sensor[]): void {
  for (const sensor of sensors) {
    if (pending.active.some((alarm) => alarm.sensor === sensor.id)) continue;
    const change = presenceChange(pending, sensor, false);
    if (change)
      pending.add({ ...change, text: `${change.text} (its sensor has stopped answering)` });
  }
}
