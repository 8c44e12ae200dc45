/** What a poll of the sensors does to the alarms. */

import type { Condition } from '../../../src/model/observation.ts';
import { keyOf } from '../../kit/conditions.ts';
import { type Fault, MEMORY_ECC, PART_MISSING } from '../../kit/server/policy.ts';
import { offsetsIn } from '../codes/states.ts';
import type { Catalogue, Sensor } from '../sdr/catalogue.ts';
import { quantity } from '../sel/entry.ts';
import { isChassisAlarm } from '../sensors/chassis.ts';
import { doubtOf, faultsOf, qualifierOf, resourceOf } from '../sensors/judge.ts';
import { isPresent } from '../sensors/presence.ts';
import type { Limits, Sample } from '../sensors/sample.ts';
import { THRESHOLD_BITS } from '../sensors/thresholds.ts';
import { thresholdInfo } from './event.ts';
import { type PendingChanges, UNCORRECTABLE } from './pending-changes.ts';
import { presenceChange } from './presence.ts';

export interface PollFacts {
  limits(sensor: Sensor): Limits;
  /** Whether the poll before this one also found the part gone. */
  wasGone(sensor: Sensor): boolean;
}

/** The alarm for a fault that a poll found. */
export function conditionOf(
  pending: PendingChanges,
  sensor: Sensor,
  fault: Fault,
  { value }: Sample,
  limits: Limits,
): Condition {
  const { unit } = sensor;
  const limit = fault.threshold && limits.values[fault.threshold];
  const details = [
    value === null ? [] : `reading ${quantity(value, unit)}`,
    limit === undefined ? [] : `threshold ${quantity(limit, unit)}`,
  ].flat();
  const text = `${sensor.name}: ${fault.problem}${details.length > 0 ? ` (${details.join(', ')})` : ''}`;
  const threshold =
    fault.threshold && thresholdInfo(THRESHOLD_BITS.indexOf(fault.threshold), value, limit, unit);
  return { ...pending.condition(sensor, fault, text), threshold };
}

/** Whether a reading without this fault shows that it is gone. */
function isShownByPoll({ type, qualifier, operatorClears }: Condition, sensor: Sensor): boolean {
  if (type === PART_MISSING || type === MEMORY_ECC) return false;
  if (!operatorClears || !qualifier) return true;
  if (qualifier === UNCORRECTABLE) return false;
  return offsetsIn(sensor.readingMask).some((offset) => qualifierOf(sensor, offset) === qualifier);
}

function bookFaults(
  pending: PendingChanges,
  sensor: Sensor,
  sample: Sample,
  held: readonly Condition[],
  limits: Limits,
): void {
  const standing = held.find((alarm) => !alarm.qualifier && isShownByPoll(alarm, sensor));
  const wanted = new Set<string>();
  for (const fault of faultsOf(sensor, sample.bits, pending.policy, standing?.specificProblem)) {
    const condition = conditionOf(pending, sensor, fault, sample, limits);
    wanted.add(keyOf(condition));
    const before = pending.find(condition);
    if (before?.specificProblem !== fault.problem) pending.add({ kind: 'raise', ...condition });
    else if (before.severity !== fault.severity) {
      // The text stays, so that this is a mere repeat if a severity profile made the difference.
      const { text, threshold, operatorClears } = before;
      pending.add({ kind: 'raise', ...condition, text, threshold, operatorClears });
    }
  }
  if (held.length === 0 || doubtOf(sensor, sample, pending.policy) !== undefined) return;
  for (const alarm of held) {
    if (wanted.has(keyOf(alarm)) || !isShownByPoll(alarm, sensor)) continue;
    const { resource, type, qualifier } = alarm;
    const reading =
      sample.value === null ? '' : ` (reading ${quantity(sample.value, sensor.unit)})`;
    const renamed = resource !== resourceOf(pending.source, sensor.name);
    const text = renamed
      ? `The sensor is now named ${sensor.name}`
      : `${sensor.name}: ${alarm.specificProblem}, no longer${reading}`;
    pending.add({ kind: 'clear', resource, type, qualifier, text });
  }
}

/**
 * A sensor without a sample neither raises nor clears. Returns the sensors whose parts seem to
 * have gone: a BMC that is starting can say so wrongly, so it takes a second poll to raise.
 */
export function bookPoll(
  pending: PendingChanges,
  samples: Iterable<[Sensor, Sample]>,
  facts: PollFacts,
): Sensor[] {
  const bySensor = new Map<string | undefined, Condition[]>();
  for (const alarm of pending.active) {
    bySensor.set(alarm.sensor, [...(bySensor.get(alarm.sensor) ?? []), alarm]);
  }
  const doubtful: Sensor[] = [];
  for (const [sensor, sample] of samples) {
    const held = bySensor.get(sensor.id);
    if (held || sample.bits !== 0)
      bookFaults(pending, sensor, sample, held ?? [], facts.limits(sensor));
    const present = sample.doubt === undefined ? isPresent(sensor, sample) : undefined;
    if (present === undefined) continue;
    if (!present && pending.wasPresent(sensor) && !facts.wasGone(sensor)) {
      doubtful.push(sensor);
      continue;
    }
    const change = presenceChange(pending, sensor, present);
    if (change) pending.add(change);
  }
  return doubtful;
}

/** Raises the chassis's flags that are set, and clears the rest. */
export function bookChassis(pending: PendingChanges, flagged: readonly Condition[]): void {
  for (const condition of flagged) {
    if (pending.find(condition)?.severity !== condition.severity)
      pending.add({ kind: 'raise', ...condition });
  }
  for (const alarm of pending.active) {
    if (!isChassisAlarm(pending.source, alarm)) continue;
    const { resource, type, qualifier, text } = alarm;
    if (!flagged.some((each) => each.qualifier === qualifier))
      pending.add({ kind: 'clear', resource, type, qualifier, text: `${text}, no longer` });
  }
}

/** Clears what nothing else ever would: the alarms of sensors that the BMC no longer has. */
export function bookRetirements(pending: PendingChanges, catalogue: Catalogue): void {
  pending.keepPresenceOf(catalogue.sensors);
  for (const { resource, type, qualifier, sensor, operatorClears } of pending.active) {
    if (sensor === undefined || operatorClears || catalogue.get(sensor)) continue;
    pending.add({
      kind: 'clear',
      resource,
      type,
      qualifier,
      text: 'The BMC no longer has this sensor',
    });
  }
}

/** Lets an operator clear the alarms of sensors that have fallen silent, as when a failed fan is pulled. */
export function bookSilences(pending: PendingChanges, silent: readonly Sensor[]): void {
  for (const { sensor: id, operatorClears, specificProblem, text, threshold } of pending.active) {
    const sensor = operatorClears ? undefined : silent.find((each) => each.id === id);
    if (!sensor) continue;
    const fault = offsetsIn(0x7fff)
      .flatMap((offset) => faultsOf(sensor, 1 << offset, pending.policy))
      .find(({ problem }) => problem === specificProblem);
    // With the same severity and text it is a repeat, which notifies nobody.
    const condition = fault && { ...pending.condition(sensor, fault, text), threshold };
    if (condition && pending.find(condition))
      pending.add({ kind: 'raise', ...condition, operatorClears: true });
  }
}

/** An operator's clear of a module's alarm restarts its count. */
export function bookClearedCounts(pending: PendingChanges): void {
  for (const [module, errors] of pending.modules) {
    const key = { resource: resourceOf(pending.source, module), type: MEMORY_ECC };
    if (!pending.policy.eccSeverity(errors.correctable) || pending.find(key)) continue;
    pending.noteErrors(
      module,
      errors.uncorrectable > 0 ? { ...errors, correctable: 0 } : undefined,
    );
  }
}
