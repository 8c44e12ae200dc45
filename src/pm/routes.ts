import * as z from 'zod';
import { jsonArray } from '../alarms/routes/stream.ts';
import { choice, flag, text } from '../config/values.ts';
import { type Download, type Route, route } from '../http/route.ts';
import { TraplineError } from '../model/errors.ts';
import type { PmContext } from './context.ts';
import {
  outageSchema,
  outagesJson,
  pointJson,
  pointSchema,
  registerSchema,
  registersJson,
  tidemarkSchema,
  tidemarksJson,
} from './json.ts';
import type { PointAction } from './measured.ts';
import type { MonitoredPoint } from './monitored-point.ts';
import type { Points } from './points.ts';
import { ENDS, REGISTER_SETS } from './register.ts';
import { globTest, readingTest } from './rules.ts';
import type { Tidemarks } from './tidemarks.ts';

const glob = text({ max: 255 }).describe('A name or a glob');
const whose = z.strictObject({ point: glob.optional(), source: glob.optional() });
const when = {
  period: choice(REGISTER_SETS).optional(),
  current: flag().optional().describe('Open windows only'),
};
const changed = z.object({ changed: z.int() });

/** Makes the rows of one item at a time, since a day of 10,000 points is a million rows. */
function rowsOf<Item>(items: readonly Item[], rows: (item: Item) => unknown[]): Download {
  function* pages(): Iterable<unknown[]> {
    for (const item of items) yield rows(item);
  }
  return jsonArray(pages());
}

export function registerRoutes(core: PmContext, points: Points, tidemarks: Tidemarks): Route[] {
  const chosen = ({ point, source }: z.output<typeof whose>): MonitoredPoint[] => {
    const fits = globTest(
      point === undefined ? undefined : [point],
      source === undefined ? undefined : [source],
    );
    return [...points.byIndex.values()].filter((each) => fits(each.name, each.source));
  };
  const action = (verb: PointAction, summary: string): Route =>
    route({
      method: 'POST',
      path: `/pm/${verb}`,
      summary,
      body: z.strictObject({ point: glob, source: glob.optional() }),
      result: changed,
      handle: ({ body, actor }) =>
        core.journal.attempt((tx) => {
          const found = chosen(body).map(({ index }) => index);
          if (found.length === 0)
            throw new TraplineError('not-found', `no point is named "${body.point}"`);
          points.act(tx, actor, verb, found, body.point);
          return { changed: found.length };
        }),
    });
  return [
    route({
      method: 'GET',
      path: '/pm',
      summary: 'Current and past registers, newest first',
      query: whose.extend({ ...when, end: choice(ENDS).optional() }),
      result: z.array(registerSchema),
      handle: ({ query }) => rowsOf(chosen(query), (point) => registersJson(point, query)),
    }),
    route({
      method: 'GET',
      path: '/pm/points',
      summary: 'The monitored points',
      query: whose,
      result: z.array(pointSchema),
      handle: ({ query }) => chosen(query).map(pointJson),
    }),
    route({
      method: 'GET',
      path: '/pm/outages',
      summary: 'The last 200 periods of unavailable time of each end',
      query: whose,
      result: z.array(outageSchema),
      handle: ({ query }) => rowsOf(chosen(query), outagesJson),
    }),
    route({
      method: 'GET',
      path: '/pm/readings',
      summary: 'The minimum and maximum of readings in each window, newest first',
      query: z.strictObject({
        reading: glob.optional().describe('SOURCE/NAME or a glob'),
        ...when,
      }),
      result: z.array(tidemarkSchema),
      handle: ({ query }) => {
        const fits = globTest([query.reading ?? '*']);
        const readings = [...tidemarks.byIndex.values()].filter(({ source, name }) =>
          fits(`${source}/${name}`),
        );
        return rowsOf(readings, (reading) => tidemarksJson(reading, query));
      },
    }),
    route({
      method: 'POST',
      path: '/pm/readings/reset',
      summary: 'Set the minimum and maximum to the present value',
      body: z.strictObject({ reading: glob }),
      result: changed,
      handle: ({ body, actor }) =>
        core.journal.attempt((tx) => {
          const fits = readingTest([body.reading]);
          const found = [...tidemarks.byIndex.values()].filter((each) => fits(each.source, each));
          if (found.length === 0) {
            throw new TraplineError('not-found', `no watched reading is named "${body.reading}"`);
          }
          tidemarks.reset(
            tx,
            actor,
            found.map(({ index }) => index),
            body.reading,
          );
          return { changed: found.length };
        }),
    }),
    action('suspend', 'Stop counting; outages are still reported'),
    action('resume', 'Count again'),
    action('reset', 'Zero the open windows'),
    action('forget', 'Stop monitoring, and clear the alarms'),
  ];
}
