import * as z from 'zod';
import { MOST_POLICIES } from '../alarms/config.ts';
import {
  BadValue,
  choice,
  decimal,
  distinctNames,
  duration,
  flag,
  integer,
  list,
  name,
  parseDuration,
  scalar,
  size,
  text,
  type Value,
} from '../config/values.ts';
import { instant, scheduleSchema } from '../filters/schedule.ts';
import { SEVERITIES } from '../model/severity.ts';
import { WATCHED } from './end-registers.ts';
import { COUNTERS, PERIOD_SECONDS, PERIODS } from './register.ts';

const MODES = ['unidirectional', 'bidirectional'] as const;
const globs = list(text({ max: 255 }), 100);

/** A count, or null for `off`. */
function level(max: number): Value<number | null> {
  return scalar({ type: ['integer', 'string', 'boolean'] }, (typed) => {
    if (/^(off|false|no)$/i.test(typed.trim())) return null;
    if (/^\d+$/.test(typed.trim()) && Number(typed) >= 1 && Number(typed) <= max)
      return Number(typed);
    throw new BadValue(`must be a count from 1 to ${max}, or off`);
  });
}

const MOST_BLOCKS = 2 ** 32 - 1;

const thresholds = z.strictObject({
  '15m': z
    .strictObject({
      report: choice(['standing', 'transient']).describe('An alarm, or one event in each window'),
      es: level(900),
      esReset: integer({ min: 0, max: 899 }),
      ses: level(900),
      bbe: level(MOST_BLOCKS),
      bbeReset: integer({ min: 0, max: MOST_BLOCKS }),
    })
    .partial()
    .refine((each) => (each.esReset ?? 0) < (each.es ?? Infinity), {
      path: ['esReset'],
      message: 'must be below es',
    })
    .refine((each) => (each.bbeReset ?? 0) < (each.bbe ?? Infinity), {
      path: ['bbeReset'],
      message: 'must be below bbe',
    })
    .optional(),
  '24h': z
    .strictObject({ es: level(86_400), ses: level(86_400), bbe: level(MOST_BLOCKS) })
    .partial()
    .optional(),
});

const pointKeys = {
  mode: choice(MODES).optional().describe('Bidirectional: unavailable when either end is'),
  twoWayDay: flag().optional().describe('Also keep day registers that are bidirectional'),
  thresholds: thresholds.optional(),
  schedule: scheduleSchema.optional().describe('Count only in these daily or weekly periods'),
};

/** The lengths that a job's windows may have. Each divides a day, so windows lie on the clock. */
export const GRANULARITIES = [
  '1m',
  '5m',
  '15m',
  '30m',
  '1h',
  '2h',
  '3h',
  '4h',
  '6h',
  '8h',
  '12h',
  '24h',
] as const;
export type Granularity = (typeof GRANULARITIES)[number];
export const secondsOf = (granularity: Granularity): number => parseDuration(granularity) / 1000;
export const PARAMETERS = [...COUNTERS, 'min', 'max'] as const;
/** Windows shorter than the registers' wait in memory, so a file holds few of them. */
const MOST_SHORT_WINDOWS = 15;

/** It becomes part of a file name. */
export const jobName = text({ max: 64 }).refine(
  (name) => /^[a-z\d][\w-]*$/i.test(name),
  'may hold letters, digits, "-" and "_"',
);

/** What a file of measurements holds. */
export const measurementKeys = {
  points: globs.prefault([]).describe('Names or globs'),
  readings: globs.prefault([]).describe('SOURCE/NAME, or globs'),
  granularity: choice(GRANULARITIES, { '60m': '1h', '1d': '24h' }).prefault('15m'),
  parameters: list(choice(PARAMETERS), PARAMETERS.length)
    .refine((names) => names.length > 0, 'is empty; remove it to have them all')
    .optional()
    .describe('The columns of its files; all if absent'),
};

export const jobKeys = {
  ...measurementKeys,
  every: duration({ min: '1m', max: '6d' }).optional().describe('The reporting period'),
  start: instant.optional().describe('When it begins; at once if absent'),
  stop: instant.optional().describe('When it ends; never if absent'),
  schedule: scheduleSchema.optional().describe('Report only windows that begin in these periods'),
};
type JobKeys = z.output<z.ZodObject<typeof jobKeys>>;
export type JobRequest = JobKeys & { every: number };
export type JobSettings = JobRequest & { name: string };

function completeJob<Job extends JobKeys>(job: Job, context: z.RefinementCtx): Job & JobRequest {
  const problem = (path: string[], message: string): void =>
    context.addIssue({ code: 'custom', path, message });
  const length = secondsOf(job.granularity) * 1000;
  const { every = length, start = -Infinity, stop = Infinity } = job;
  if (job.points.length + job.readings.length === 0) problem([], 'a job needs points or readings');
  if (every % length !== 0) problem(['every'], 'must be a multiple of the granularity');
  if (length < PERIOD_SECONDS['15m'] * 1000 && every > MOST_SHORT_WINDOWS * length) {
    problem(['every'], `must be at most ${MOST_SHORT_WINDOWS} times a granularity below 15m`);
  } else if (job.granularity !== '24h' && every > 12 * 3_600_000) {
    problem(
      ['every'],
      `must be at most 12h with a granularity of ${job.granularity}, since only a day of windows is kept`,
    );
  }
  if (stop <= start) problem(['stop'], 'must be later than start');
  return { ...job, every };
}

export const jobRequestSchema = z.strictObject(jobKeys).transform(completeJob);
export const jobSchema = z.strictObject({ name: jobName, ...jobKeys }).transform(completeJob);

export const monitorKeys = {
  name: name().optional(),
  readings: globs.optional().describe('Gauges: SOURCE/NAME, or globs'),
  points: globs.optional().describe('Counters: the names of monitored points, or globs'),
  counter: choice(WATCHED).optional().describe('For points: what is counted'),
  period: choice(PERIODS).optional().describe('For points: the window; 15m if absent'),
  high: decimal().optional().describe('Crossed at or above this value'),
  low: decimal().optional().describe('For readings: crossed at or below this value'),
  hysteresis: decimal({ min: 0 }).optional().describe('How far back the value must go to clear'),
  samples: integer({ min: 1, max: 10_000 })
    .optional()
    .describe('For readings: how many in a row raise the alarm, and clear it; 1 if absent'),
  severity: choice(SEVERITIES).prefault('minor'),
  override: flag()
    .optional()
    .describe("For readings: it replaces the limits of the reading's profile or equipment"),
};
export const monitorSchema = z.strictObject(monitorKeys).superRefine((monitor, context) => {
  const problem = (path: string[], message: string): void =>
    context.addIssue({ code: 'custom', path, message });
  const { readings = [], points = [], high, low, hysteresis = 0 } = monitor;
  if (readings.length > 0 === points.length > 0) {
    return problem([], 'a monitor needs either readings or points');
  }
  const isGauge = readings.length > 0;
  for (const key of isGauge
    ? (['counter', 'period'] as const)
    : (['low', 'samples', 'override'] as const)) {
    if (monitor[key] !== undefined)
      problem([key], `is only for ${isGauge ? 'points' : 'readings'}; remove it`);
  }
  if (isGauge) {
    if (high === undefined && low === undefined) problem([], 'a monitor needs high, low or both');
    if ((low ?? -Infinity) + hysteresis >= (high ?? Infinity)) {
      problem(['low'], 'must be below high by more than the hysteresis');
    }
    return;
  }
  if (!monitor.counter) problem(['counter'], `is required; use ${WATCHED.join(', ')}`);
  if (!Number.isInteger(high) || (high ?? 0) < 1)
    problem(['high'], 'must be a count of at least 1');
  else if (hysteresis > (high as number)) problem(['hysteresis'], 'must not be above high');
});
export type MonitorSettings = z.output<typeof monitorSchema>;

export const FILE_CONTENTS = ['log', 'inventory', 'performance'] as const;
export const fileRequestKeys = {
  content: choice(FILE_CONTENTS),
  since: instant.optional(),
  until: instant.optional(),
  job: jobName.optional().describe('For performance: take the selection of this job'),
  ...measurementKeys,
};
export const fileRequestSchema = z
  .strictObject(fileRequestKeys)
  .refine(({ since = -Infinity, until = Infinity }) => since < until, {
    path: ['until'],
    message: 'must be later than since',
  })
  .refine(
    ({ content, job, points, readings }) =>
      [job, points[0] ?? readings[0]].filter(Boolean).length <= (content === 'performance' ? 1 : 0),
    'only a performance file takes a selection: either a job, or points and readings',
  );
export type FileRequestSettings = z.output<typeof fileRequestSchema>;

export const MOST_JOBS = 100;

export const pmSection = z.strictObject({
  ...pointKeys,
  points: z
    .array(z.strictObject({ point: globs.optional(), source: globs.optional(), ...pointKeys }))
    .max(1000)
    .prefault([])
    .describe('Settings for some points; the first match applies'),
  tidemarks: globs
    .prefault([])
    .describe('Readings, as SOURCE/NAME or globs, that keep a minimum and maximum'),
  jobs: z.array(jobSchema).max(MOST_JOBS).superRefine(distinctNames).prefault([]),
  monitors: z
    .array(monitorSchema)
    .max(MOST_POLICIES)
    .superRefine(distinctNames)
    .prefault([])
    .describe('Thresholds on readings and on points'),
  maxPoints: integer({ min: 1, max: 1_000_000 }).prefault(20_000),
  maxFiles: integer({ min: 1, max: 100_000 }).prefault(2000).describe('How many files may wait'),
  maxFileSpace: size({ min: 1000 }).prefault('256MB').describe('What the waiting files may take'),
});
export type PmSettings = z.output<typeof pmSection>;
