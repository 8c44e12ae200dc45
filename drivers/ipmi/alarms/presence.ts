import type { Clear, Raise } from '../../../src/model/observation.ts';
import { MISSING } from '../codes/states.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { resourceOf } from '../sensors/judge.ts';
import { type Books, PART_MISSING } from './books.ts';

/**
 * Notes whether a part is there, and gives the alarm change that follows. Only a change from
 * present to absent raises: so an empty slot never does, and an operator's clear is final.
 */
export function presenceChange(
  books: Books,
  sensor: Sensor,
  present: boolean,
  was = books.wasPresent(sensor),
): Raise | Clear | undefined {
  books.notePresence(sensor, present);
  const key = { resource: resourceOf(books.source, sensor.name), type: PART_MISSING };
  if (present)
    return books.find(key) && { kind: 'clear', ...key, text: `${sensor.name}: Present again` };
  const severity = books.profile.alarmSeverity(sensor, MISSING);
  if (!was || !severity || books.find(key)) return undefined;
  const fault = { type: PART_MISSING, qualifier: '', severity, problem: 'No longer present' };
  const condition = books.condition(sensor, fault, `${sensor.name}: ${fault.problem}`);
  return { kind: 'raise', ...condition, operatorClears: true };
}
