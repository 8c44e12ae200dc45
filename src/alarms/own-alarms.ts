import type { AlarmType } from '../model/alarm.ts';
import { type Clear, LINK_ALARM_TYPE, type Raise } from '../model/observation.ts';
import type { LogSettings } from './config.ts';

export const LIMIT_ALARM_TYPE = 'alarm-limit';
export const LOG_ALARM_KEY = { resource: 'log', type: 'log-capacity' } as const;
const HALT_CAPACITY_ALARM = 80;

/** Every source can raise this one. */
export const LINK_TYPE: AlarmType = {
  type: LINK_ALARM_TYPE,
  description: 'The gateway has lost contact with a source',
  clears: true,
  severities: ['major'],
};

/** The types that the alarm list itself raises under the gateway's name. */
export const OWN_TYPES: readonly AlarmType[] = [
  {
    type: LIMIT_ALARM_TYPE,
    description: 'A source has more faults than its share of the list holds',
    clears: false,
    severities: ['major'],
  },
  {
    type: LOG_ALARM_KEY.type,
    description: 'The alarm log is nearly full, or has halted',
    clears: true,
    severities: ['warning', 'major'],
  },
];

export function linkAlarm(source: string, reason: unknown): Raise {
  return {
    kind: 'raise',
    resource: source,
    type: LINK_ALARM_TYPE,
    severity: 'major',
    eventType: 'communicationsAlarm',
    probableCause: 'communicationsSubsystemFailure',
    text: typeof reason === 'string' && reason !== '' ? reason : `${source} does not answer`,
    repairAdvice: 'Check the power, cabling and settings of the equipment; run "trapline doctor"',
  };
}

export function limitAlarm(source: string, limit: number): Raise {
  return {
    kind: 'raise',
    resource: source,
    type: LIMIT_ALARM_TYPE,
    severity: 'major',
    eventType: 'processingErrorAlarm',
    probableCause: 'storageCapacityProblem',
    text: `${source} has reached the limit of ${limit} active alarms; new ones are not listed`,
    repairAdvice:
      'Check that its profile puts no changing value in a key, or raise alarms.maxPerSource; then clear this alarm',
    operatorClears: true,
  };
}

/** 0 while the log has room, 1 from the level of the capacity alarm, 2 once it has halted. */
export function logLevel(settings: LogSettings, bytes: number, halted: boolean): 0 | 1 | 2 {
  if (halted) return 2;
  const percent =
    settings.capacityAlarm ?? (settings.whenFull === 'halt' ? HALT_CAPACITY_ALARM : Infinity);
  return bytes * 100 >= settings.maxSize * percent ? 1 : 0;
}

export function logAlarm(level: 0 | 1 | 2): Raise | Clear {
  if (level === 0) return { kind: 'clear', ...LOG_ALARM_KEY, text: 'The alarm log has room again' };
  return {
    kind: 'raise',
    ...LOG_ALARM_KEY,
    severity: level === 2 ? 'major' : 'warning',
    eventType: 'processingErrorAlarm',
    probableCause: 'storageCapacityProblem',
    text:
      level === 2
        ? 'The alarm log is full and has halted; alarms are still delivered'
        : 'The alarm log is filling up',
    repairAdvice: 'Export it with "trapline log --csv", then run "trapline log purge"',
  };
}
