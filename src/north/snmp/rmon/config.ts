import * as z from 'zod';
import { choice, duration, integer, text } from '../../../config/values.ts';
import { oid } from '../../../snmp/config.ts';

/** Of each table, with the rows that managers create. */
export const MOST_ROWS = 1024;

const index = integer({ min: 1, max: 65_535 });
const threshold = integer({ min: -0x8000_0000, max: 0x7fff_ffff });
const owner = text({ min: 0, max: 127 }).prefault('monitor');

const alarm = z
  .strictObject({
    index: index.describe('alarmIndex'),
    variable: oid().describe('The instance to sample: any integer that the agent serves'),
    interval: duration({ min: '1s' })
      .refine((ms) => ms % 1000 === 0, 'must be whole seconds')
      .prefault('30s'),
    sample: choice(['absolute', 'delta']).prefault('absolute'),
    startup: choice(['rising', 'falling', 'both'])
      .prefault('rising')
      .describe('Which event the first sample may fire'),
    rising: threshold,
    falling: threshold,
    risingEvent: index.optional().describe('The index of the event to fire'),
    fallingEvent: index.optional().describe('The index of the event to fire'),
    owner,
  })
  .refine(({ rising, falling }) => falling <= rising, {
    path: ['falling'],
    message: 'must not be above rising',
  });

const event = z.strictObject({
  index: index.describe('eventIndex'),
  type: choice(['none', 'log', 'trap', 'log-and-trap']).prefault('log-and-trap'),
  description: text({ min: 0, max: 127 }).prefault(''),
  owner,
});

export const rmonSection = z
  .strictObject({
    alarms: z.array(alarm).max(MOST_ROWS).prefault([]),
    events: z.array(event).max(MOST_ROWS).prefault([]),
  })
  .superRefine((section, context) => {
    const problem = (path: (string | number)[], message: string): void =>
      context.addIssue({ code: 'custom', path, message });
    for (const key of ['alarms', 'events'] as const) {
      const indexes = section[key].map((row) => row.index);
      indexes.forEach((each, at) => {
        if (indexes.indexOf(each) < at)
          problem([key, at, 'index'], `${each} is used twice; change it`);
      });
    }
    section.alarms.forEach((row, at) => {
      for (const key of ['risingEvent', 'fallingEvent'] as const) {
        if (row[key] === undefined || section.events.some((each) => each.index === row[key]))
          continue;
        problem(['alarms', at, key], `there is no event ${row[key]}; add it to snmp.rmon.events`);
      }
    });
  });
export type RmonConfig = z.output<typeof rmonSection>;
