/** What one SEL record does to the alarms. */
import type { ThresholdName } from '../../../src/model/equipment.ts';
import type { Clear, EventObservation, Raise } from '../../../src/model/observation.ts';
import { severityRank } from '../../../src/model/severity.ts';
import { crossingText, PART_KINDS } from '../../kit/server/kinds.ts';
import { conditionOf, detailsOf, type Fault, MEMORY_ECC } from '../../kit/server/policy.ts';
import { partKindOf, READING_TYPE, stateOf } from '../codes/states.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { type Entry, textOf } from '../sel/entry.ts';
import { type SystemEvent, USE, useOfData2 } from '../sel/record.ts';
import type { Samples } from '../sensors/circumstances.ts';
import {
  alarmTypeOf,
  qualifierOf,
  resourceOf,
  stateFault,
  thresholdFault,
} from '../sensors/judge.ts';
import { presenceStatesOf } from '../sensors/presence.ts';
import { leftBehind, maskOf, THRESHOLD_BITS } from '../sensors/thresholds.ts';
import { type MemoryError, memoryErrorOf, moduleOf } from './ecc.ts';
import { crossingOf, eventOfEntry, isRemoval, thresholdInfo } from './event.ts';
import { type PendingChanges, UNCORRECTABLE } from './pending-changes.ts';
import { presenceChange } from './presence.ts';

/** Errors of further modules are still events, but are not counted. */
const MOST_MODULES = 512;
/**
 * The one crossing that is an alarm with no SDR to check it against, as an event's offset and as a
 * reading's bit. A lower one may be no more than the server being switched off.
 */
const [OVER_THE_TOP, UPPER_NON_RECOVERABLE] = [11, 0x20];

export interface RecordFacts {
  /** By our clock. */
  time?: number | undefined;
  /** Older than first contact. */
  historic?: boolean;
  sensors: Samples;
}

type Change = Raise | Clear | undefined;

interface Subject {
  pending: PendingChanges;
  entry: Entry;
  event: SystemEvent;
  sensor: Sensor;
  facts: RecordFacts;
}

const isSerious = ({ severity }: Fault): boolean => severityRank(severity) >= severityRank('major');

/** Whether polls show the state that the record is about. */
function isWatched({ event, sensor, facts }: Subject): boolean {
  const visible =
    event.readingType === READING_TYPE.threshold || ((sensor.readingMask >> event.offset) & 1) > 0;
  return sensor.polled && visible && facts.sensors.latest(sensor) !== null;
}

/**
 * An alarm needs a way to end. If no poll can see this one go, an operator may clear it; and a
 * mild one that the BMC will never deassert is left as an event.
 */
function raiseOf(subject: Subject, fault: Fault): Raise | undefined {
  const { pending, entry, event, sensor } = subject;
  const watched = isWatched(subject);
  const deasserts = (sensor.deassertionMask >> event.offset) & 1;
  const condition = pending.condition(sensor, fault, textOf(entry));
  if (!watched && !deasserts && !isSerious(fault) && !pending.find(condition)) return undefined;
  return { kind: 'raise', ...condition, operatorClears: !watched };
}

function thresholdChange(subject: Subject): Change {
  const { pending, entry, event, sensor, facts } = subject;
  const crossing = crossingOf(event);
  if (!crossing) return undefined;
  const { bit, beyond } = crossing;
  // A server that is switched off logs its fans and rails as they fall.
  if (beyond && bit < 3 && facts.sensors.latest(sensor)?.doubt !== undefined) return undefined;
  const key = { resource: resourceOf(pending.source, sensor.name), type: alarmTypeOf(sensor) };
  const held = pending.find(key);
  const nearest = bit < 3 ? 0 : 3;
  // Whether the alarm already stands at this threshold, or at one further out.
  const covered = [0, 1, 2].some(
    (level) =>
      nearest + level >= bit &&
      held?.specificProblem === crossingText(THRESHOLD_BITS[nearest + level] as ThresholdName),
  );
  if (beyond === covered) return undefined;
  const limits = facts.sensors.limits(sensor);
  const inner = (maskOf(limits.raw) || sensor.readingMask) & ((1 << bit) - (1 << nearest));
  // A reading can fall past several thresholds at once, and not each of them need be logged.
  const passed =
    useOfData2(event) === USE.standard ? leftBehind(sensor, event.data2, limits.raw) : 0;
  const fault = thresholdFault(sensor, (inner & ~passed) | (beyond ? 1 << bit : 0), pending.policy);
  if (!fault?.threshold) return beyond ? undefined : { kind: 'clear', ...key, text: textOf(entry) };
  const raise = fault.problem === held?.specificProblem ? undefined : raiseOf(subject, fault);
  if (!raise) return undefined;
  const itself = fault.threshold === THRESHOLD_BITS[bit];
  const limit = (itself ? entry.threshold : undefined) ?? limits.values[fault.threshold];
  return {
    ...raise,
    text: itself ? raise.text : `${raise.text}; still ${fault.problem.toLowerCase()}`,
    threshold: thresholdInfo(bit, entry.reading, limit, sensor.unit),
  };
}

/** Whether a state that is no fault also says that the one before it is over. */
function isGood(event: SystemEvent, { policy }: PendingChanges): boolean {
  const state = stateOf(event, event.offset);
  const vague = event.meaning?.coded
    ? !state.codes
    : ['monitor', 'informational'].includes(state.key);
  return !vague && policy.understands(partKindOf(event), state.key, state);
}

/**
 * A BIOS logs its worst news under sensors that no SDR lists. No poll will see such a fault end,
 * so it stays until the log takes it back or an operator clears it.
 */
function unlistedChange(pending: PendingChanges, entry: Entry, event: SystemEvent): Change {
  const analog = event.readingType === READING_TYPE.threshold;
  if (analog && event.offset !== OVER_THE_TOP) return undefined;
  const resource = resourceOf(pending.source, moduleOf(entry) ?? entry.name);
  const key = { resource, type: alarmTypeOf(event), qualifier: qualifierOf(event, event.offset) };
  const held = pending.find(key);
  const fault = analog
    ? thresholdFault(event, UPPER_NON_RECOVERABLE, pending.policy)
    : stateFault(event, event.offset, pending.policy, false);
  const same = held?.specificProblem === (fault?.problem ?? entry.state);
  const over = event.asserted ? !fault && isGood(event, pending) : same;
  if (over) return held && { kind: 'clear', ...key, text: textOf(entry) };
  if (!event.asserted || !fault || same || (!held && !isSerious(fault))) return undefined;
  const subject = { resource, subsystem: PART_KINDS[partKindOf(event)]?.subsystem };
  return { kind: 'raise', ...conditionOf(subject, fault, textOf(entry)), operatorClears: true };
}

function stateChange(subject: Subject): Change {
  const { pending, entry, event, sensor } = subject;
  const { offset, asserted } = event;
  const fault = stateFault(event, offset, pending.policy, isWatched(subject));
  const presence = presenceStatesOf(event);
  const absent = ((presence?.absent ?? 0) >> offset) & 1;
  if (absent || (presence?.single && 1 << offset === presence.present)) {
    const present = !absent && asserted;
    if (absent && !asserted) return undefined;
    const was = pending.wasPresent(sensor) || (isRemoval(event) && !isWatched(subject));
    const change = presenceChange(pending, sensor, present, was);
    return change && { ...change, text: `${change.text}; ${textOf({ ...entry, name: 'logged' })}` };
  }
  const { text } = stateOf(event, offset);
  const resource = resourceOf(pending.source, sensor.name);
  const key = { resource, type: alarmTypeOf(event), qualifier: qualifierOf(event, offset) };
  const held = pending.find(key);
  const clear: Clear | undefined = held && { kind: 'clear', ...key, text: textOf(entry) };
  if (!asserted) return held?.specificProblem === text ? clear : undefined;
  // Generic states exclude each other, so a good one ends the bad one before it.
  if (!fault) return isGood(event, pending) ? clear : undefined;
  if (event.meaning?.needsPower && subject.facts.sensors.latest(sensor)?.doubt) return undefined;
  return held?.specificProblem === text ? undefined : raiseOf(subject, fault);
}

function memoryChange(pending: PendingChanges, entry: Entry, error: MemoryError): Change {
  const { module, sensor, correctable } = error;
  const { policy, modules } = pending;
  if (!modules.has(module) && modules.size >= MOST_MODULES) return undefined;
  const resource = resourceOf(pending.source, module);
  const counting = pending.find({ resource, type: MEMORY_ECC });
  const before = modules.get(module) ?? { correctable: 0, uncorrectable: 0, sensor };
  // A count that has an alarm's worth and no alarm was cleared by an operator.
  const base = policy.eccSeverity(before.correctable) && !counting ? 0 : before.correctable;
  const count = base + Number(correctable);
  const uncorrectable = before.uncorrectable + Number(!correctable);
  pending.noteErrors(module, { ...before, correctable: count, uncorrectable });
  const common = {
    kind: 'raise',
    resource,
    subsystem: 'memory',
    sensor,
    operatorClears: true,
  } as const;
  if (correctable) {
    const severity = policy.eccSeverity(count);
    if (!severity || severity === policy.eccSeverity(base)) return undefined;
    const text = `${module}: ${count} correctable ECC memory errors`;
    const specificProblem = entry.state;
    return {
      ...common,
      type: MEMORY_ECC,
      severity,
      text,
      specificProblem,
      ...detailsOf(MEMORY_ECC),
    };
  }
  const fault = entry.event && stateFault(entry.event, entry.event.offset, policy, false);
  const key = { resource, type: 'memory', qualifier: UNCORRECTABLE };
  if (!fault || pending.find(key)) return undefined;
  const { severity, problem: specificProblem } = fault;
  return {
    ...common,
    ...key,
    severity,
    text: textOf(entry),
    specificProblem,
    ...detailsOf(key.type),
  };
}

function changeOf(pending: PendingChanges, entry: Entry, facts: RecordFacts): Change {
  const { event, sensor } = entry;
  if (!event || facts.historic) return undefined;
  const error = memoryErrorOf(entry);
  if (error) return memoryChange(pending, entry, error);
  if (!sensor) return unlistedChange(pending, entry, event);
  // An event of another kind than its sensor's has states that no poll of that sensor would clear.
  if (sensor.readingType !== event.readingType || sensor.meaning !== event.meaning) {
    const own = event.readingType === READING_TYPE.sensorSpecific;
    return own ? unlistedChange(pending, entry, event) : undefined;
  }
  const subject = { pending, entry, event, sensor, facts };
  return event.readingType === READING_TYPE.threshold
    ? thresholdChange(subject)
    : stateChange(subject);
}

/** Adds exactly one observation: the alarm change if there is one, otherwise an event. */
export function bookRecord(pending: PendingChanges, entry: Entry, facts: RecordFacts): void {
  const observation: Raise | Clear | EventObservation =
    changeOf(pending, entry, facts) ?? eventOfEntry(pending.source, entry, pending.policy);
  pending.add({ ...observation, time: facts.time, raw: entry.record.toString('hex') });
}
