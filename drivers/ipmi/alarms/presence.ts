import type { Clear, Raise } from '../../../src/model/observation.ts';
import { MISSING } from '../codes/states.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { resourceOf } from '../sensors/judge.ts';
import { PART_MISSING, type PendingChanges } from './pending-changes.ts';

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
  const severity = pending.profile.alarmSeverity(sensor, MISSING);
  if (!was || !severity || pending.find(key)) return undefined;
  const fault = { type: PART_MISSING, qualifier: '', severity, problem: 'No longer present' };
  const condition = pending.condition(sensor, fault, `${sensor.name}: ${fault.problem}`);
  return { kind: 'raise', ...condition, operatorClears: true };
}
