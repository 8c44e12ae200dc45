/** Verdicts as the readings, parts and conditions that the gateway takes. */
import type { Part, Reading, Status } from '../../../src/model/equipment.ts';
import { statusOfSeverity, worseStatus } from '../../../src/model/health.ts';
import type { Condition, ThresholdInfo } from '../../../src/model/observation.ts';
import { conditionOf, type Fault } from '../../kit/server/policy.ts';
import { capitalised, inWords } from '../service/json.ts';
import { isFlagged, isInGroup, isRollUp } from './assess.ts';
import type { Verdict } from './judge.ts';
import { isSecondHand, SENSORS, type Thing } from './merge.ts';
import { ROLES, subsystemOf } from './roles.ts';

const MOST_DECIMALS = 3;
const STATUS_OF: Readonly<Record<Verdict['health'], Status>> = {
  ok: 'ok',
  degraded: 'warning',
  failed: 'critical',
  unknown: 'unknown',
  absent: 'unknown',
};

export const resourceOf = (source: string, name: string): string => `${source}/${name}`;

const rounded = (value: number): number => Number(value.toFixed(MOST_DECIMALS));

const givesNoValue = ({ role, discrete, measure }: Thing): boolean =>
  role === 'sensor' && !discrete && measure?.value === null;

function statusOf({ thing, health, fault }: Verdict): Status {
  if (thing.stale || (health === 'ok' && givesNoValue(thing))) return 'unknown';
  return fault ? statusOfSeverity(fault.severity) : STATUS_OF[health];
}

export function isShown(verdict: Verdict): boolean {
  const { thing, health, explained } = verdict;
  if (health === 'absent') return false;
  // An NVMe drive is its own controller, and would be listed as two faults.
  if (explained && thing.role === 'controller') return false;
  if (isSecondHand(thing)) return isFlagged(verdict) && !explained;
  // Lenovo has over a hundred sensors that say nothing until something is wrong.
  return (
    isFlagged(verdict) || !thing.discrete || thing.form !== SENSORS || thing.partOf === 'battery'
  );
}

/** All that is said of a fault, beyond its name. */
function particularsOf(thing: Thing): string[] {
  const state =
    thing.state && !['Enabled', 'Disabled'].includes(thing.state)
      ? [`its state is ${inWords(thing.state)}`]
      : [];
  const unnamed = isRollUp(thing) ? ['no part that Trapline reads says why'] : [];
  const conditions = (thing.conditions ?? []).map(({ text }) => text.replace(/\.$/, ''));
  return [...new Set([...conditions, ...state, ...unnamed, ...(thing.reasons ?? [])])];
}

function statesOf({ thing, health, fault }: Verdict): string[] {
  if (thing.stale || health === 'unknown' || fault?.threshold) return [];
  if (fault) return [[fault.problem, ...particularsOf(thing)].join('; ')];
  if (thing.measure?.value != null || givesNoValue(thing)) return [];
  if (health !== 'ok') return [capitalised(health)];
  return [thing.state && thing.state !== 'Enabled' ? capitalised(inWords(thing.state)) : 'OK'];
}

export function readingOf(source: string, verdict: Verdict): Reading {
  const { thing, fault } = verdict;
  const { id, name, role, measure, stale } = thing;
  const value = stale || thing.state === 'UnavailableOffline' ? null : (measure?.value ?? null);
  return {
    id,
    name,
    type: measure?.type || (ROLES[role].type ?? role),
    value,
    unit: measure?.unit ?? '',
    status: statusOf(verdict),
    severity: stale ? undefined : fault?.severity,
    note: stale ? 'its resource cannot be read' : verdict.note,
    states: statesOf(verdict),
    thresholds: measure?.thresholds ?? {},
    precision: value !== null && rounded(value) !== value ? MOST_DECIMALS : undefined,
    resource: resourceOf(source, name),
    subsystem: subsystemOf(thing),
    part: ROLES[role].class ? id : thing.owner,
  };
}

export const readingsOf = (source: string, verdicts: readonly Verdict[]): Reading[] =>
  verdicts.filter(isShown).map((verdict) => readingOf(source, verdict));

export function partsOf(verdicts: readonly Verdict[]): Part[] {
  const listed = verdicts.filter(({ thing }) => ROLES[thing.role].class);
  const things = new Map(listed.map(({ thing }) => [thing.id, thing]));
  const outermost = listed.filter(
    ({ thing }) => thing.role === 'chassis' && !things.has(thing.container ?? ''),
  );
  const main = (outermost.find(({ thing }) => thing.systems?.length) ?? outermost[0])?.thing.id;
  const parentOf = ({ id, role, owner, container }: Thing): string | undefined => {
    if (id !== owner) return things.has(owner) ? owner : main;
    // Only a chassis that is in no other may hold one, so that links cannot make a circle.
    if (role === 'chassis')
      return outermost.some(({ thing }) => thing.id === container)
        ? container
        : outermost.some(({ thing }) => thing.id === id)
          ? undefined
          : main;
    return main;
  };
  const sensed = new Map<string, Status>();
  for (const verdict of verdicts.filter(
    (each) => isFlagged(each) && !ROLES[each.thing.role].class,
  )) {
    sensed.set(
      verdict.thing.owner,
      worseStatus(sensed.get(verdict.thing.owner) ?? 'unknown', statusOf(verdict)),
    );
  }
  const depth = ({ thing }: Verdict): number =>
    thing.id === thing.owner ? Number(parentOf(thing) !== undefined) : 2;
  return listed
    .sort((a, b) => depth(a) - depth(b))
    .map((verdict): Part => {
      const { thing, health } = verdict;
      const status = worseStatus(statusOf(verdict), sensed.get(thing.id) ?? 'unknown');
      return {
        id: thing.id,
        parent: parentOf(thing),
        class: thing.container ? 'module' : (ROLES[thing.role].class ?? 'module'),
        name: thing.name,
        present: health !== 'absent',
        status,
        ...(status === 'warning' && verdict.fault?.severity === 'minor' && { severity: 'minor' }),
        ...(health !== 'absent' && thing.details),
      };
    });
}

function thresholdOf({ measure }: Thing, { threshold: name }: Fault): ThresholdInfo | undefined {
  const threshold = name && measure?.thresholds[name];
  if (threshold === undefined || typeof measure?.value !== 'number') return undefined;
  const direction = name?.startsWith('upper') ? 'up' : 'down';
  return { observed: rounded(measure.value), threshold, direction, unit: measure.unit };
}

/** The redundancy groups that count on a supply or fan. */
const groupsOf = (thing: Thing, all: readonly Verdict[]): Verdict[] =>
  all.filter(
    (each) =>
      each.thing.role === 'redundancy' && each.health !== 'absent' && isInGroup(each.thing, thing),
  );

/** Whether its one group says that the others carry its load. */
function backUpOf(groups: readonly Verdict[]): Condition['backUp'] {
  return groups.length === 1 && groups[0]?.health === 'ok' ? { backedUp: true } : undefined;
}

export function alarmOf(
  source: string,
  { thing }: Verdict,
  fault: Fault,
  all: readonly Verdict[],
): Condition {
  const { name, measure } = thing;
  const threshold = thresholdOf(thing, fault);
  const quantity = (value: number): string => `${rounded(value)} ${measure?.unit}`.trim();
  const figures = [
    typeof measure?.value === 'number' ? `reading ${quantity(measure.value)}` : [],
    threshold ? `threshold ${quantity(threshold.threshold)}` : [],
  ].flat();
  const problem = figures.length > 0 ? `${fault.problem} (${figures.join(', ')})` : fault.problem;
  const subject = {
    resource: resourceOf(source, name),
    subsystem: subsystemOf(thing),
    sensor: thing.id,
  };
  const groups = groupsOf(thing, all);
  const lost = groups.flatMap(
    (each) => (each.explained && each.fault?.problem.toLowerCase()) || [],
  );
  const condition = conditionOf(
    subject,
    fault,
    [`${name}: ${problem}`, ...particularsOf(thing), ...new Set(lost)].join('; '),
  );
  if (thing.role === 'leak') {
    const repairAdvice = 'Inspect the coolant loop at once; if it is dry, replace the detector';
    return {
      ...condition,
      eventType: 'environmentalAlarm',
      probableCause: 'leakDetected',
      repairAdvice,
    };
  }
  if (isRollUp(thing))
    return {
      ...condition,
      repairAdvice: "Look for the cause in the BMC's own pages and its event log",
    };
  return { ...condition, threshold, backUp: backUpOf(groups) };
}
