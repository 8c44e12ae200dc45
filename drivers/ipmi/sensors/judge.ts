/** What a sensor's states mean: which are faults, how bad, and whether its part is there. */

import type { Reading, Status, ThresholdName } from '../../../src/model/equipment.ts';
import { statusOfSeverity } from '../../../src/model/health.ts';
import { severityRank, worstSeverity } from '../../../src/model/severity.ts';
import { type Fault, stateAlarmType, thresholdAlarmType } from '../../kit/server/policy.ts';
import type { Profile } from '../alarms/profile.ts';
import { entityName } from '../codes/entities.ts';
import { SENSOR_TYPE, sensorType } from '../codes/sensor-types.ts';
import { type Kind, offsetsIn, READING_TYPE, stateOf } from '../codes/states.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { precisionOf } from '../sdr/convert.ts';
import type { Limits, Sample } from './reader.ts';
import { THRESHOLD_BITS } from './thresholds.ts';

const LEVELS = ['warning', 'critical', 'non-recoverable'] as const satisfies readonly Status[];

export function resourceOf(source: string, sensorName: string): string {
  return `${source}/${sensorName}`;
}

export function alarmTypeOf(kind: Kind): string {
  const part = sensorType(kind.sensorType).kind;
  if (kind.readingType === READING_TYPE.redundancy) return 'redundancy';
  return kind.readingType === READING_TYPE.threshold
    ? thresholdAlarmType(part)
    : stateAlarmType(part);
}

/** A sensor's own states are faults side by side. Generic ones exclude each other: one alarm. */
export function qualifierOf(kind: Kind, offset: number): string {
  if (kind.readingType !== READING_TYPE.sensorSpecific) return '';
  return stateOf(kind, offset).key ?? '';
}

/** The bit of the furthest threshold among `bits`. */
function furthest(bits: number): number | undefined {
  return [5, 2, 4, 1, 3, 0].find((bit) => (bits >> bit) & 1);
}

export function thresholdFault(kind: Kind, bits: number, profile: Profile): Fault | undefined {
  const bit = furthest(bits);
  if (bit === undefined) return undefined;
  const part = sensorType(kind.sensorType).kind;
  return (
    profile.policy.thresholdFault(part, THRESHOLD_BITS[bit] as ThresholdName) ??
    thresholdFault(kind, bits & ~(1 << bit), profile)
  );
}

export function stateFault(kind: Kind, offset: number, profile: Profile): Fault | undefined {
  const { key, text } = stateOf(kind, offset);
  const severity = key === undefined ? undefined : profile.alarmSeverity(kind, key);
  if (!severity) return undefined;
  return { type: alarmTypeOf(kind), qualifier: qualifierOf(kind, offset), severity, problem: text };
}

/** Where several generic states are as bad as each other, `held` names the one to keep. */
export function faultsOf(kind: Kind, bits: number, profile: Profile, held?: string): Fault[] {
  if (bits === 0) return [];
  if (kind.readingType === READING_TYPE.threshold) {
    const fault = thresholdFault(kind, bits, profile);
    return fault ? [fault] : [];
  }
  const faults = offsetsIn(bits).flatMap((offset) => stateFault(kind, offset, profile) ?? []);
  if (kind.readingType === READING_TYPE.sensorSpecific) return faults;
  const rank = ({ severity, problem }: Fault): number =>
    severityRank(severity) * 2 + Number(problem === held);
  return faults.sort((a, b) => rank(b) - rank(a)).slice(0, 1);
}

/** The offsets by which a kind of sensor says that its part is there, and that it is not. */
export function presenceOffsets(kind: Kind): { present: number; absent?: number } | undefined {
  if (kind.readingType === READING_TYPE.presence) return { present: 1, absent: 0 };
  if (kind.readingType !== READING_TYPE.sensorSpecific) return undefined;
  if (kind.sensorType === SENSOR_TYPE.entityPresence) return { present: 0, absent: 1 };
  const { presence } = sensorType(kind.sensorType);
  return presence === undefined ? undefined : { present: presence };
}

/** Undefined if the sensor does not tell. */
export function isPresent(sensor: Sensor, bits: number): boolean | undefined {
  const offsets = presenceOffsets(sensor);
  if (!offsets) return undefined;
  const present = 1 << offsets.present;
  const absent = offsets.absent === undefined ? 0 : 1 << offsets.absent;
  if (bits & absent) return false;
  // A part that is disabled, or has a fault, may lose its presence bit and yet be there.
  if (sensor.readingMask & present) return bits & present ? true : bits === 0 ? false : undefined;
  return sensor.readingMask & absent ? true : undefined;
}

function statusOf(sensor: Sensor, bits: number, profile: Profile): Status {
  if (sensor.readingType === READING_TYPE.threshold) {
    const bit = furthest(bits);
    return bit === undefined ? 'ok' : (LEVELS[bit % 3] as Status);
  }
  const worst = worstSeverity(faultsOf(sensor, bits, profile).map(({ severity }) => severity));
  return worst ? statusOfSeverity(worst) : 'ok';
}

export function readingOf(
  source: string,
  sensor: Sensor,
  sample: Sample | null | undefined,
  limits: Limits,
  profile: Profile,
): Reading {
  const { id, name, unit, owner, lun, number, subsystem, conversion } = sensor;
  const discrete = sample && sensor.readingType !== READING_TYPE.threshold;
  return {
    id,
    name,
    type: sensorType(sensor.sensorType).name,
    value: sample?.value ?? null,
    unit,
    status: sample ? statusOf(sensor, sample.bits, profile) : 'unknown',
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
