import * as z from 'zod';
import {
  BadValue,
  choice,
  distinctNames,
  duration,
  integer,
  list,
  scalar,
  size,
  text,
  type Value,
} from '../config/values.ts';
import { scheduleSchema } from '../filters/schedule.ts';
import { PERIOD_SECONDS, PERIODS } from './register.ts';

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
  thresholds: thresholds.optional(),
  schedule: scheduleSchema.optional().describe('Count only in these daily or weekly periods'),
};

export const jobSchema = z
  .strictObject({
    // It becomes part of a file name.
    name: text({ max: 64 }).refine(
      (name) => /^[a-z\d][\w-]*$/i.test(name),
      'may hold letters, digits, "-" and "_"',
    ),
    points: globs.prefault([]).describe('Names or globs'),
    readings: globs.prefault([]).describe('SOURCE/NAME, or globs'),
    granularity: choice(PERIODS).prefault('15m'),
    every: duration({ min: '15m', max: '6d' }).optional().describe('The reporting period'),
  })
  .transform((job) => ({ ...job, every: job.every ?? PERIOD_SECONDS[job.granularity] * 1000 }))
  .refine((job) => job.points.length + job.readings.length > 0, 'a job needs points or readings')
  .refine((job) => job.every % (PERIOD_SECONDS[job.granularity] * 1000) === 0, {
    path: ['every'],
    message: 'must be a multiple of the granularity',
  })
  .refine((job) => job.granularity === '24h' || job.every <= 12 * 3_600_000, {
    path: ['every'],
    message: 'must be at most 12h with a granularity of 15m, since only a day of windows is kept',
  });
export type JobSettings = z.output<typeof jobSchema>;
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
  maxPoints: integer({ min: 1, max: 1_000_000 }).prefault(20_000),
  maxFiles: integer({ min: 1, max: 100_000 }).prefault(2000).describe('How many files may wait'),
  maxFileSpace: size({ min: 1000 }).prefault('256MB').describe('What the waiting files may take'),
});
export type PmSettings = z.output<typeof pmSection>;
