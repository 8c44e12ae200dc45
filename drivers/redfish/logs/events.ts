/** Log entries as events. An entry is no alarm: healthy servers hold old Critical ones. */
import type { Condition, EventObservation } from '../../../src/model/observation.ts';
import { PART_KINDS } from '../../kit/server/kinds.ts';
import { detailsOf, stateAlarmType } from '../../kit/server/policy.ts';
import type { Thing } from '../health/merge.ts';
import { kindOf } from '../health/roles.ts';
import { resourceOf } from '../health/views.ts';
import type { LogService } from '../tree/links.ts';
import type { Entry } from './entry.ts';

/** A clock within this of ours is right: the Date header has whole seconds, and answers are slow. */
const NOTABLE_OFFSET = 60_000;
const NEARLY_FULL = 80;

export type WordedEntry = Entry & { message: string };

/** By this machine's clock, or undefined if the BMC's cannot have been right then. */
export function correctedTime(
  { time, repeats }: Entry,
  clockOffset: number,
  now: number,
): number | undefined {
  if (time === undefined || repeats > 1) return undefined;
  const corrected =
    Math.abs(clockOffset) < NOTABLE_OFFSET ? time : time - Math.round(clockOffset / 1000) * 1000;
  return corrected > now + NOTABLE_OFFSET || corrected < 0 ? undefined : corrected;
}

export const textOfEntry = ({ message, repeats }: WordedEntry): string =>
  repeats > 1 ? `${message} (${repeats} times)` : message;

/** An IPMI record that ends a state tells of nothing bad, whatever its severity says. */
export const severityOfEntry = ({ severity, code }: Entry): Entry['severity'] =>
  code === 'Deassert' ? undefined : severity;

/** `about` is the thing that the entry names, if it is known. */
export function eventOf(
  source: string,
  log: LogService,
  entry: WordedEntry,
  about: Thing | undefined,
  time: number | undefined,
): EventObservation {
  const part =
    about?.role === 'system' ||
    about?.role === 'chassis' ||
    (about?.role === 'manager' && !entry.severity)
      ? undefined
      : about;
  const kind = entry.kind ?? (part && kindOf(part));
  const severity = severityOfEntry(entry);
  const type = kind ? stateAlarmType(kind) : 'sel-record';
  const { eventType, probableCause } = detailsOf(type);
  return {
    kind: 'event',
    resource: resourceOf(source, part?.name ?? log.name),
    type,
    severity: severity ?? 'indeterminate',
    text: textOfEntry(entry),
    eventType,
    probableCause,
    specificProblem: entry.messageId,
    repairAdvice: severity && entry.advice,
    subsystem: kind ? PART_KINDS[kind]?.subsystem : undefined,
    time,
  };
}

export const missedEvent = (source: string, log: LogService): EventObservation => ({
  kind: 'event',
  resource: resourceOf(source, log.name),
  type: 'sel-records-missed',
  severity: 'warning',
  text: `The log ${log.name} was cleared, replaced, or wrapped past the last entry read; entries may have been missed`,
  ...detailsOf('sel-records-missed'),
});

/** The alarm of a log that will stop, or has. A log that wraps never has one. */
export function fullness(
  source: string,
  { name, capacity }: LogService,
  count: number,
): Condition | undefined {
  const used = capacity ? Math.floor((100 * count) / capacity) : 0;
  if (used < NEARLY_FULL) return undefined;
  const full = used >= 100;
  return {
    resource: resourceOf(source, name),
    type: 'sel-full',
    severity: full ? 'major' : 'warning',
    text: full
      ? `The log ${name} is full; new events may not be logged`
      : `The log ${name} is over ${NEARLY_FULL}% full`,
    specificProblem: full ? 'Full' : 'Nearly full',
    ...detailsOf('sel-full'),
    repairAdvice: "Clear the log in the BMC's own pages",
  };
}
