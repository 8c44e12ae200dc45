import * as z from 'zod';
import { optionalTime } from '../alarms/json.ts';
import { describeSchedule } from '../filters/schedule.ts';
import { SEVERITIES } from '../model/severity.ts';
import { timestamp } from '../model/text.ts';
import { GRANULARITIES, PARAMETERS } from './config.ts';
import { WATCHED } from './end-registers.ts';
import { JOB_STATUSES, type JobRecord, reportEnd, statusOf } from './job-record.ts';
import type { Point, WatchedReading } from './measured.ts';
import {
  ENDS,
  type End,
  PERIODS,
  periodOf,
  REGISTER_SETS,
  type RegisterSet,
  WINDOWS_KEPT,
} from './register.ts';
import type { FileRecord } from './service.ts';

const time = z.iso.datetime();
const at = (seconds: number): string => timestamp(seconds * 1000);
const end = z.enum(ENDS);
const period = z.enum(PERIODS);

export const registerSchema = z.object({
  point: z.string(),
  end,
  period: z.enum(REGISTER_SETS),
  start: time,
  es: z.int(),
  ses: z.int(),
  bbe: z.int(),
  uas: z.int(),
  suspect: z.boolean(),
  source: z.string(),
  current: z.boolean().describe('The window is still open'),
  seconds: z.int().describe('How many seconds were counted'),
  esa: z.int(),
  esb: z.int(),
  fc: z.int(),
});
export type RegisterJson = z.output<typeof registerSchema>;

export interface Selection {
  end?: End | undefined;
  period?: RegisterSet | undefined;
  current?: boolean | undefined;
}

/** The chosen periods' windows, newest first, as `[period, ago]`. */
function windows<Set extends RegisterSet>(
  sets: readonly Set[],
  { period, current }: Selection,
): [Set, number][] {
  return sets
    .filter((each) => each === (period ?? each))
    .flatMap((each) =>
      Array.from(
        { length: current ? 1 : WINDOWS_KEPT[periodOf(each)] + 1 },
        (_, ago): [Set, number] => [each, ago],
      ),
    );
}

export function registersJson(point: Point, selection: Selection): RegisterJson[] {
  const ends = point.ends.filter((each) => each === (selection.end ?? each));
  return ends.flatMap((end) =>
    windows(point.sets, selection).flatMap(([period, ago]) => {
      const register = point.register(end, period, ago);
      if (!register) return [];
      const { es, ses, bbe, uas, suspect, seconds, esa, esb, fc } = register;
      const head = { point: point.name, end, period, start: at(register.start) };
      return {
        ...head,
        es,
        ses,
        bbe,
        uas,
        suspect,
        source: point.source,
        current: ago === 0,
        seconds,
        esa,
        esb,
        fc,
      };
    }),
  );
}

const availability = z
  .enum(['available', 'unavailable'])
  .nullable()
  .describe('Null for an end with no samples');
export const pointSchema = z.object({
  point: z.string(),
  source: z.string(),
  index: z.int(),
  mode: z.enum(['unidirectional', 'bidirectional']),
  suspended: z.boolean(),
  near: availability,
  far: availability,
  lastSample: time,
  severeRuns: z
    .array(z.object({ end, start: time, length: z.int() }))
    .describe('Runs of 2 to 9 SES'),
});
export type PointJson = z.output<typeof pointSchema>;

export function pointJson(point: Point): PointJson {
  const { name, source, index, mode, suspended, ends } = point;
  const state = (end: End): PointJson['near'] => {
    if (!ends.includes(end)) return null;
    return point.isUnavailable(end) ? 'unavailable' : 'available';
  };
  const severeRuns = ends.flatMap((end) =>
    point.severeRuns(end).map(({ start, length }) => ({ end, start: at(start), length })),
  );
  const lastSample = at(point.lastSample);
  return {
    point: name,
    source,
    index,
    mode,
    suspended,
    near: state('near'),
    far: state('far'),
    lastSample,
    severeRuns,
  };
}

export const outageSchema = z.object({
  point: z.string(),
  source: z.string(),
  end,
  start: time,
  stop: time.nullable(),
});
export type OutageJson = z.output<typeof outageSchema>;

export function outagesJson(point: Point): OutageJson[] {
  const { name, source } = point;
  return point.ends.flatMap((end) =>
    point.outages(end).map(({ start, stop }) => ({
      point: name,
      source,
      end,
      start: at(start),
      stop: stop === undefined ? null : at(stop),
    })),
  );
}

export const tidemarkSchema = z.object({
  source: z.string(),
  reading: z.string(),
  unit: z.string(),
  period,
  start: time,
  min: z.number().nullable(),
  max: z.number().nullable(),
  suspect: z.boolean(),
  current: z.boolean(),
});
export type TidemarkJson = z.output<typeof tidemarkSchema>;

export function tidemarksJson(reading: WatchedReading, selection: Selection): TidemarkJson[] {
  const { source, name, unit } = reading;
  return windows(PERIODS, selection).flatMap(([period, ago]) => {
    const tidemark = reading.tidemark(period, ago);
    return tidemark
      ? {
          source,
          reading: name,
          unit,
          period,
          ...tidemark,
          start: at(tidemark.start),
          current: ago === 0,
        }
      : [];
  });
}

export const jobJsonSchema = z.object({
  name: z.string(),
  points: z.array(z.string()),
  readings: z.array(z.string()),
  granularity: z.enum(GRANULARITIES),
  parameters: z.array(z.enum(PARAMETERS)).optional(),
  start: time.optional(),
  stop: time.optional(),
  schedule: z.string().optional(),
  status: z.enum(JOB_STATUSES),
  every: z.int().describe('In seconds'),
  origin: z.enum(['configuration', 'runtime']),
  state: z.enum(['active', 'suspended']),
  next: time.describe('The end of the present reporting period'),
});
export type JobJson = z.output<typeof jobJsonSchema>;

export function jobJson(record: JobRecord, now: number): JobJson {
  const { settings, origin, state } = record;
  return {
    ...settings,
    every: settings.every / 1000,
    start: optionalTime(settings.start),
    stop: optionalTime(settings.stop),
    schedule: settings.schedule && describeSchedule(settings.schedule),
    origin,
    state,
    status: statusOf(record, now),
    next: at(reportEnd(record)),
  };
}

export const monitorJsonSchema = z.object({
  name: z.string(),
  origin: z.enum(['configuration', 'operator']),
  suspended: z.boolean(),
  readings: z.array(z.string()).optional(),
  points: z.array(z.string()).optional(),
  counter: z.enum(WATCHED).optional(),
  period: period.optional(),
  high: z.number().optional(),
  low: z.number().optional(),
  hysteresis: z.number().optional(),
  samples: z.int().optional(),
  severity: z.enum(SEVERITIES),
  override: z.boolean().optional(),
});
export type MonitorJson = z.output<typeof monitorJsonSchema>;

export const fileSchema = z.object({
  name: z.string(),
  bytes: z.int(),
  createdAt: time,
  transferId: z.int(),
});
export type FileJson = z.output<typeof fileSchema>;

export function fileJson({ name, bytes, createdAt, transferId = 0 }: FileRecord): FileJson {
  return { name, bytes, createdAt: timestamp(createdAt), transferId };
}
