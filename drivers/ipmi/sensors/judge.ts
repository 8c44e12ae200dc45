/** What a sensor's states mean: which are faults, how bad, and which are not understood. */
import type { Reading, Status, ThresholdName } from '../../../src/model/equipment.ts';
import { statusOfSeverity } from '../../../src/model/health.ts';
import { severityRank, worstSeverity } from '../../../src/model/severity.ts';
import {
  type Fault,
  type ServerPolicy,
  stateAlarmType,
  thresholdAlarmType,
} from '../../kit/server/policy.ts';
import { entityName } from '../codes/entities.ts';
import { sensorType } from '../codes/sensor-types.ts';
import { type Kind, offsetsIn, partKindOf, READING_TYPE, stateOf } from '../codes/states.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { precisionOf } from '../sdr/convert.ts';
import type { Limits, Sample } from './sample.ts';
import { THRESHOLD_BITS } from './thresholds.ts';

const LEVELS = ['warning', 'critical', 'non-recoverable'] as const satisfies readonly Status[];

export function resourceOf(source: string, sensorName: string): string {
  return `${source}/${sensorName}`;
}

export function alarmTypeOf(kind: Kind): string {
  if (kind.readingType === READING_TYPE.redundancy) return 'redundancy';
  const typeOf = kind.readingType === READING_TYPE.threshold ? thresholdAlarmType : stateAlarmType;
  return typeOf(partKindOf(kind));
}

/** A sensor's own states are faults side by side. Generic ones exclude each other: one alarm. */
export function qualifierOf(kind: Kind, offset: number): string {
  return kind.readingType === READING_TYPE.sensorSpecific ? stateOf(kind, offset).key : '';
}

/** The bit of the furthest threshold among `bits`. */
function furthest(bits: number): number | undefined {
  return [5, 2, 4, 1, 3, 0].find((bit) => (bits >> bit) & 1);
}

export function thresholdFault(kind: Kind, bits: number, policy: ServerPolicy): Fault | undefined {
  const bit = furthest(bits);
  if (bit === undefined) return undefined;
  return (
    policy.thresholdFault(partKindOf(kind), THRESHOLD_BITS[bit] as ThresholdName) ??
    thresholdFault(kind, bits & ~(1 << bit), policy)
  );
}

/** `polled` says that a reading shows the state, so that its end will be seen. */
export function stateFault(
  kind: Kind,
  offset: number,
  policy: ServerPolicy,
  polled: boolean,
): Fault | undefined {
  const state = stateOf(kind, offset);
  const part = partKindOf(kind);
  const severity =
    policy.alarmSeverity(part, state.key, state) ??
    (polled ? policy.lastingSeverity(part, state.key) : undefined);
  if (!severity) return undefined;
  const qualifier = qualifierOf(kind, offset);
  return { type: alarmTypeOf(kind), qualifier, severity, problem: state.text };
}

/** The faults in a reading. Where generic states are as bad as each other, `held` names the one to keep. */
export function faultsOf(kind: Kind, bits: number, policy: ServerPolicy, held?: string): Fault[] {
  if (bits === 0) return [];
  if (kind.readingType === READING_TYPE.threshold) {
    const fault = thresholdFault(kind, bits, policy);
    return fault ? [fault] : [];
  }
  const faults = offsetsIn(bits).flatMap((offset) => stateFault(kind, offset, policy, true) ?? []);
  if (kind.readingType === READING_TYPE.sensorSpecific) return faults;
  const rank = ({ severity, problem }: Fault): number =>
    severityRank(severity) * 2 + Number(problem === held);
  return faults.sort((a, b) => rank(b) - rank(a)).slice(0, 1);
}

/** Why a sample that shows no fault is still no proof of health. Such a sample clears nothing. */
export function doubtOf(sensor: Sensor, sample: Sample, policy: ServerPolicy): string | undefined {
  if (sample.doubt !== undefined || sensor.readingType === READING_TYPE.threshold)
    return sample.doubt;
  const part = partKindOf(sensor);
  const unlisted = offsetsIn(sample.unlisted ?? 0).find((offset) =>
    stateFault(sensor, offset, policy, true),
  );
  if (unlisted !== undefined)
    return `It shows "${stateOf(sensor, unlisted).text}", a state that its SDR does not list`;
  const states = offsetsIn(sample.bits).map((offset) => stateOf(sensor, offset));
  const strange = states.find((state) => !policy.understands(part, state.key, state));
  if (strange) return `Not understood; severities can name it as ${part}: ${strange.key}`;
  // Even a zero means something where a maker uses codes.
  const foreign = sensor.readingType > READING_TYPE.sensorSpecific && !sensor.meaning;
  if (foreign && states.length === 0 && !policy.isOverridden(part))
    return `Not understood; severities can name its states under ${part}`;
  return undefined;
}

type Verdict = Pick<Reading, 'status' | 'severity' | 'note' | 'notUnderstood'>;

/** A BMC may show a watchdog's reset, or the like, for as long as it runs. */
function pastEventIn(sensor: Sensor, bits: number, policy: ServerPolicy): Verdict | undefined {
  const events = offsetsIn(bits)
    .map((offset) => stateOf(sensor, offset))
    .filter((state) => policy.eventSeverity(partKindOf(sensor), state.key, state));
  if (events.length === 0) return undefined;
  return events.every(({ key }) => key.startsWith('correctable-'))
    ? { status: 'ok', note: 'No alarm: the error was corrected; see the event log' }
    : {
        status: 'unknown',
        note: 'It tells of an earlier event, which may be over; see the event log',
      };
}

function verdictOf(sensor: Sensor, sample: Sample, policy: ServerPolicy): Verdict {
  const { bits, note } = sample;
  const severity = worstSeverity(faultsOf(sensor, bits, policy).map((fault) => fault.severity));
  const analog = sensor.readingType === READING_TYPE.threshold;
  const crossed = analog ? furthest(bits) : undefined;
  if (crossed !== undefined) return { status: LEVELS[crossed % 3] as Status, severity, note };
  if (severity) return { status: statusOfSeverity(severity), severity, note };
  const doubt = doubtOf(sensor, sample, policy);
  if (doubt !== undefined)
    return { status: 'unknown', note: doubt, notUnderstood: !sample.withheld };
  const past = analog ? undefined : pastEventIn(sensor, bits, policy);
  return past ?? { status: 'ok', note };
}

export function readingOf(
  source: string,
  sensor: Sensor,
  sample: Sample | null | undefined,
  limits: Limits,
  policy: ServerPolicy,
): Reading {
  const { id, name, unit, owner, lun, number, subsystem, conversion } = sensor;
  const discrete = sample && sensor.readingType !== READING_TYPE.threshold;
  const verdict: Verdict = sample ? verdictOf(sensor, sample, policy) : { status: 'unknown' };
  return {
    id,
    name,
    type: sensor.meaning?.kind?.replaceAll('-', ' ') ?? sensorType(sensor.sensorType).name,
    value: sample?.value ?? null,
    unit,
    status: verdict.status,
    severity: verdict.severity,
    note: verdict.note,
    notUnderstood: verdict.notUnderstood,
    states: discrete ? offsetsIn(sample.bits).map((offset) => stateOf(sensor, offset).text) : [],
    thresholds: limits.values,
    precision: conversion && precisionOf(conversion),
    resource: resourceOf(source, name),
    entity: entityName(sensor.entity),
    subsystem,
    owner,
    lun,
    number,
  };
}
