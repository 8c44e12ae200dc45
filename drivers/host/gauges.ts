// What the host source measures, and the alarm of each.
import type { AlarmType } from '../../src/model/alarm.ts';
import { formatDuration } from '../../src/model/text.ts';
import type { Limit } from '../../src/profiles/limits.ts';
import type { GaugeSpec } from '../kit/gauge.ts';
import type { RequiredProcess } from './config.ts';

export const ALARM_TYPES: readonly AlarmType[] = [
  { type: 'load-high', description: "The host's processors are overloaded", clears: true },
  { type: 'memory-low', description: 'The host is short of memory', clears: true },
  { type: 'disk-space-low', description: 'A file system is nearly full', clears: true },
  { type: 'host-unreadable', description: 'A reading of the host cannot be taken', clears: true },
  { type: 'process-missing', description: 'Too few instances of a program run', clears: true },
  { type: 'process-restarting', description: 'A program keeps restarting', clears: true },
];

export function loadGauge(limits: readonly Limit[]): GaugeSpec {
  return {
    reading: { id: 'load', name: 'Load per processor', type: 'load', unit: '', precision: 2 },
    alarm: {
      resource: 'cpu',
      type: 'load-high',
      eventType: 'processingErrorAlarm',
      probableCause: 'cpuCyclesLimitExceeded',
      repairAdvice: 'Find the busy or blocked programs with top',
    },
    limits,
  };
}

export function memoryGauge(limits: readonly Limit[]): GaugeSpec {
  return {
    reading: {
      id: 'memory',
      name: 'Available memory',
      type: 'memory',
      unit: 'percent',
      precision: 1,
    },
    alarm: {
      resource: 'memory',
      type: 'memory-low',
      eventType: 'processingErrorAlarm',
      probableCause: 'outOfMemory',
      repairAdvice: 'Find the program that has grown, and restart it',
    },
    limits,
  };
}

export function diskGauge(path: string, limits: readonly Limit[]): GaugeSpec {
  const id = path === '/' ? 'disk' : `disk${path}`;
  return {
    reading: { id, name: `Free space on ${path}`, type: 'disk', unit: 'percent', precision: 1 },
    alarm: {
      resource: id,
      type: 'disk-space-low',
      eventType: 'processingErrorAlarm',
      probableCause: 'storageCapacityProblem',
      repairAdvice: `Remove files from ${path}`,
    },
    limits,
  };
}

export function instancesGauge({ name, min, severity, samples }: RequiredProcess): GaugeSpec {
  const id = `process/${name}`;
  return {
    reading: { id, name: `Instances of ${name}`, type: 'processes', unit: '', precision: 0 },
    alarm: {
      resource: id,
      type: 'process-missing',
      eventType: 'processingErrorAlarm',
      probableCause: 'applicationSubsystemFailure',
      repairAdvice: `Read the log of ${name}, and start it`,
    },
    limits: [{ severity, low: min - 1, hysteresis: 0, samples }],
    describe: () =>
      min === 1 ? `${name} is not running` : `Fewer than ${min} of ${name} are running`,
  };
}

export function restartsGauge({ name, severity, restarts }: RequiredProcess): GaugeSpec {
  const resource = `process/${name}`;
  const id = `${resource}/restarts`;
  return {
    reading: { id, name: `Restarts of ${name}`, type: 'restarts', unit: '', precision: 0 },
    alarm: {
      resource,
      type: 'process-restarting',
      eventType: 'processingErrorAlarm',
      probableCause: 'softwareProgramAbnormallyTerminated',
      repairAdvice: `Read the log of ${name} for why it ends`,
    },
    limits: [{ severity, high: restarts.count, hysteresis: 0, samples: 1 }],
    describe: (count) => `${name} restarted ${count} times in ${formatDuration(restarts.window)}`,
  };
}
