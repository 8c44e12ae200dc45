import * as z from 'zod';
import {
  choice,
  distinctNames,
  duration,
  integer,
  list,
  name,
  path,
  text,
} from '../../src/config/values.ts';
import { SEVERITIES } from '../../src/model/severity.ts';
import { numericLimit } from '../../src/profiles/limits.ts';

const limits = list(numericLimit, 16);

/** Lets a list's entry be just the value of its main key. */
function orJust<Schema extends z.ZodType>(
  key: string,
  schema: Schema,
): z.ZodType<z.output<Schema>> {
  return z.preprocess((input) => (typeof input === 'string' ? { [key]: input } : input), schema);
}

const disk = z.strictObject({
  path: path().describe('Any path on the file system'),
  limits: limits
    .prefault([
      { severity: 'warning', low: 10, hysteresis: 2 },
      { severity: 'major', low: 3, hysteresis: 1 },
    ])
    .describe('On the percentage that is free'),
});

const requiredProcess = z.strictObject({
  name: text({ max: 255 }).describe("The program's file name"),
  min: integer({ min: 1, max: 10_000 }).prefault(1).describe('The fewest instances that must run'),
  samples: integer({ min: 1, max: 10_000 })
    .prefault(1)
    .describe('Consecutive polls that raise the alarm, and that clear it'),
  severity: choice(SEVERITIES).prefault('major'),
  restarts: z
    .strictObject({
      count: integer({ min: 1, max: 1000 }).prefault(3),
      window: duration().prefault('10m'),
    })
    .prefault({})
    .describe('So many restarts within this time are an alarm'),
});
export type RequiredProcess = z.output<typeof requiredProcess>;

export const hostSource = z.strictObject({
  name: name(),
  type: z.literal('host'),
  poll: duration({ min: '100ms' }).prefault('10s'),
  load: limits
    .prefault([{ severity: 'warning', high: 2, hysteresis: 0.5, samples: 3 }])
    .describe('On the five-minute load average for each processor'),
  memory: limits
    .prefault([
      { severity: 'warning', low: 10, hysteresis: 2, samples: 3 },
      { severity: 'major', low: 3, hysteresis: 1, samples: 3 },
    ])
    .describe('On the percentage of memory that is available'),
  disks: list(orJust('path', disk), 64).prefault(['/']),
  processes: list(orJust('name', requiredProcess), 256).superRefine(distinctNames).prefault([]),
  proc: path().prefault('/proc').describe("Where the host's proc file system is mounted"),
});
export type HostSettings = z.output<typeof hostSource>;
