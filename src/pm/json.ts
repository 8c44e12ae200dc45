import * as z from 'zod';
import { timestamp } from '../model/text.ts';
import type { FileRecord } from './files.ts';
import { type JobRecord, reportEnd } from './jobs.ts';
import { ENDS, type End, PERIODS, type Period, WINDOWS_KEPT } from './register.ts';
import type { Point, WatchedReading } from './service.ts';

const time = z.iso.datetime();
const at = (seconds: number): string => timestamp(seconds * 1000);
const end = z.enum(ENDS);
const period = z.enum(PERIODS);

export const registerSchema = z.object({
  point: z.string(),
  end,
  period,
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
  period?: Period | undefined;
  current?: boolean | undefined;
}

/** The chosen periods' windows, newest first, as `[period, ago]`. */
function windows({ period, current }: Selection): [Period, number][] {
  return PERIODS.filter((each) => each === (period ?? each)).flatMap((each) =>
    Array.from({ length: current ? 1 : WINDOWS_KEPT[each] + 1 }, (_, ago): [Period, number] => [
      each,
      ago,
    ]),
  );
}

export function registersJson(point: Point, selection: Selection): RegisterJson[] {
  const ends = point.ends.filter((each) => each === (selection.end ?? each));
  return ends.flatMap((end) =>
    windows(selection).flatMap(([period, ago]) => {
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
  return windows(selection).flatMap(([period, ago]) => {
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
  granularity: period,
  every: z.int().describe('In seconds'),
  origin: z.enum(['configuration', 'runtime']),
  state: z.enum(['active', 'suspended']),
  next: time.describe('The end of the present reporting period'),
});
export type JobJson = z.output<typeof jobJsonSchema>;

export function jobJson(record: JobRecord): JobJson {
  const { settings, origin, state } = record;
  return { ...settings, every: settings.every / 1000, origin, state, next: at(reportEnd(record)) };
}

export const fileSchema = z.object({ name: z.string(), bytes: z.int(), createdAt: time });
export type FileJson = z.output<typeof fileSchema>;

export function fileJson({ name, bytes, createdAt }: FileRecord): FileJson {
  return { name, bytes, createdAt: timestamp(createdAt) };
}
