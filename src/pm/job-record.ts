import type { Written } from '../alarms/control/control.ts';
import { writtenDuration, writtenSchedule } from '../alarms/control/written.ts';
import { optionalTime } from '../alarms/json.ts';
import { inSchedule } from '../filters/schedule.ts';
import { type JobSettings, secondsOf } from './config.ts';

export interface JobRecord {
  settings: JobSettings;
  origin: 'configuration' | 'runtime';
  state: 'active' | 'suspended';
  /** The start of the first window that is in no file yet, in seconds since 1970. */
  from: number;
}

/** The jobStatus of ITU-T Q.827.1, 7.3.1.3. */
export const JOB_STATUSES = ['scheduled', 'active', 'off-duty', 'suspended', 'stopped'] as const;
export type JobStatus = (typeof JOB_STATUSES)[number];

/** Reporting periods lie on multiples of their length. The last ends with the window that `stop` lies in. */
export function reportEnd({ from, settings }: JobRecord): number {
  const [every, length] = [settings.every / 1000, secondsOf(settings.granularity)];
  const last = Math.ceil((settings.stop ?? Infinity) / 1000 / length) * length;
  return Math.min(from - (from % every) + every, last);
}

export const isOver = ({ from, settings }: JobRecord): boolean =>
  from * 1000 >= (settings.stop ?? Infinity);

/** The windows of the present reporting period that the job's start and schedule let in. */
export function startsOf(record: JobRecord): number[] {
  const { granularity, start: begins = -Infinity, schedule } = record.settings;
  const length = secondsOf(granularity);
  const starts: number[] = [];
  for (let start = record.from; start < reportEnd(record); start += length) {
    const onDuty = !schedule || inSchedule(schedule, start * 1000);
    if (onDuty && (start + length) * 1000 > begins) starts.push(start);
  }
  return starts;
}

export function statusOf({ state, settings }: JobRecord, now: number): JobStatus {
  if (now >= (settings.stop ?? Infinity)) return 'stopped';
  if (state === 'suspended') return 'suspended';
  if (now < (settings.start ?? -Infinity)) return 'scheduled';
  return !settings.schedule || inSchedule(settings.schedule, now) ? 'active' : 'off-duty';
}

export function writtenJob({ settings }: JobRecord): Written {
  const { points, readings, granularity, parameters, every, start, stop, schedule } = settings;
  return {
    points,
    readings,
    granularity,
    parameters,
    every: every === secondsOf(granularity) * 1000 ? undefined : writtenDuration(every),
    start: optionalTime(start),
    stop: optionalTime(stop),
    schedule: writtenSchedule(schedule),
  };
}
