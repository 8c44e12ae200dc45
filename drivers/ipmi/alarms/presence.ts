import type { Clear, Raise } from '../../../src/model/observation.ts';
import { MISSING } from '../../kit/server/kinds.ts';
import { PART_MISSING } from '../../kit/server/policy.ts';
import { sensorType } from '../codes/sensor-types.ts';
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
  const fault = pending.profile.policy.fault(sensorType(sensor.sensorType).kind, MISSING);
  if (!was || !fault || pending.find(key)) return undefined;
  const condition = pending.condition(sensor, fault, `${sensor.name}: ${fault.problem}`);
  return { kind: 'raise', ...condition, operatorClears: true };
}
