import type { AlarmType } from '../model/alarm.ts';
import type { Observation, Raise } from '../model/observation.ts';
import { SEVERITIES } from '../model/severity.ts';
import type { ThresholdReport, Watched } from './end-registers.ts';
import type { Direction } from './point.ts';
import type { End } from './register.ts';

const UNAVAILABLE = 'unavailable-time';
export const READING_THRESHOLD = 'reading-threshold';
const POINT_LIMIT = 'pm-point-limit';
const FILES_DROPPED = 'pm-files-dropped';

const COUNTED: Record<Watched, string> = {
  es: 'errored seconds',
  ses: 'severely errored seconds',
  bbe: 'background block errors',
};

export const PM_ALARM_TYPES: readonly AlarmType[] = [
  {
    type: UNAVAILABLE,
    description: 'Ten severely errored seconds in a row',
    clears: true,
    severities: ['major'],
  },
  ...Object.entries(COUNTED).map(
    ([counter, what]): AlarmType => ({
      type: `${counter}-threshold`,
      description: `Too many ${what} in a window`,
      clears: true,
      severities: ['minor'],
    }),
  ),
  {
    type: READING_THRESHOLD,
    description: "A reading has crossed a threshold monitor's level",
    clears: true,
    severities: SEVERITIES,
  },
  {
    type: POINT_LIMIT,
    description: 'There are more monitored points than pm.maxPoints',
    clears: true,
    severities: ['major'],
  },
  {
    type: FILES_DROPPED,
    description: 'Files were deleted before a manager fetched them',
    clears: false,
    severities: ['minor'],
  },
];

export function availabilityReport(
  point: string,
  direction: Direction,
  unavailable: boolean,
  time: number,
): Observation {
  const subject = direction === 'both' ? point : `${point} (${direction} end)`;
  const key = { resource: point, type: UNAVAILABLE, qualifier: direction, time: time * 1000 };
  if (!unavailable) return { kind: 'clear', ...key, text: `${subject} is available again` };
  return {
    kind: 'raise',
    ...key,
    severity: 'major',
    eventType: 'communicationsAlarm',
    probableCause: 'unavailable',
    layer: 'provider',
    text: `${subject} is unavailable: ten severely errored seconds in a row`,
  };
}

export function thresholdReport(point: string, end: End, report: ThresholdReport): Observation {
  const { kind, period, counter, count, level, reset, severity = 'minor' } = report;
  const key = {
    resource: point,
    type: `${counter}-threshold`,
    qualifier: `${end} ${period}`,
    time: report.time * 1000,
  };
  const subject = `${point} (${end} end)`;
  if (kind === 'clear')
    return { kind, ...key, text: `${subject} is back within its limit of ${COUNTED[counter]}` };
  return {
    kind,
    ...key,
    severity,
    eventType: 'qualityOfServiceAlarm',
    probableCause: 'thresholdCrossed',
    threshold: { observed: count, threshold: level, direction: 'up', clearsAt: reset },
    text: `${subject} has had ${count} ${COUNTED[counter]} in this ${period === '15m' ? 'quarter hour' : 'day'}; the threshold is ${level}`,
  };
}

const CAPACITY = {
  resource: 'pm',
  eventType: 'processingErrorAlarm',
  probableCause: 'storageCapacityProblem',
} as const;

export function pointLimitReport(limit: number, reached: boolean): Observation {
  if (!reached) return { kind: 'clear', resource: CAPACITY.resource, type: POINT_LIMIT };
  return {
    kind: 'raise',
    ...CAPACITY,
    type: POINT_LIMIT,
    severity: 'major',
    text: `There are ${limit} monitored points, which is the limit; samples of further ones are ignored`,
    repairAdvice: 'Raise pm.maxPoints, or remove old points with "trapline pm forget".',
  };
}

export const FILES_DROPPED_REPORT: Raise = {
  kind: 'raise',
  ...CAPACITY,
  type: FILES_DROPPED,
  severity: 'minor',
  operatorClears: true,
  text: 'The oldest measurement files were deleted before a manager confirmed them',
  repairAdvice: 'Fetch and confirm the files, or raise pm.maxFiles and pm.maxFileSpace.',
};

export function fileReadyReport(name: string, bytes: number, transferId: number): Observation {
  return {
    kind: 'event',
    resource: `files/${name}`,
    type: 'file-ready',
    qualifier: String(transferId),
    severity: 'indeterminate',
    eventType: 'other',
    probableCause: 'other',
    text: `${name} (${bytes} bytes) is ready at /api/v1/files/${name}`,
  };
}

/** A job's file has no transfer id until it is ready. */
export function fileFailedReport(stem: string, reason: string, transferId?: number): Observation {
  return {
    kind: 'event',
    resource: `files/${stem}`,
    type: 'file-failed',
    qualifier: transferId?.toString(),
    severity: 'minor',
    eventType: 'processingErrorAlarm',
    probableCause: 'fileError',
    text: `The file of ${stem} could not be prepared: ${reason}`,
  };
}
