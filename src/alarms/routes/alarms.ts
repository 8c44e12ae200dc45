import * as z from 'zod';
import { choice, duration, flag, integer, list, text } from '../../config/values.ts';
import { compileMatch } from '../../filters/match.ts';
import { matchKeys, matchOf, matchSchema } from '../../filters/match-schema.ts';
import { type Route, route } from '../../http/route.ts';
import { type Actor, type Alarm, OPERATOR_STATES } from '../../model/alarm.ts';
import type { Transaction } from '../../model/storage.ts';
import {
  type AlarmJson,
  alarmSchema,
  explanationSchema,
  inventorySchema,
  summarySchema,
} from '../json.ts';
import { LARGEST_PAGE, type RouteContext } from './context.ts';
import { jsonArray } from './stream.ts';

const PAGE = 1000;
const idParameter = z.object({ id: integer({ min: 0 }) });
const operatorStates = list(choice(OPERATOR_STATES)).optional();

const listQuery = z.strictObject({
  ...matchKeys,
  all: flag().optional().describe('Cleared alarms too'),
  held: flag().optional().describe('Only those that are held back, or only the others'),
  operatorState: operatorStates,
  after: integer({ min: 0 }).optional().describe('Only ids above this one'),
  limit: integer({ min: 1, max: LARGEST_PAGE }).optional(),
});

function* pagesOf(
  { list: { store }, views }: RouteContext,
  query: z.output<typeof listQuery>,
): IterableIterator<AlarmJson[]> {
  const alarms = query.all ? store.all : store.active;
  const fits = compileMatch(matchOf(query));
  let left = query.limit ?? Infinity;
  let page: AlarmJson[] = [];
  let id = alarms.keyAfter(query.after ?? 0);
  while (id !== undefined && left > 0) {
    const alarm = alarms.get(id) as Alarm;
    if (fits(alarm) && (query.operatorState?.includes(alarm.operatorState) ?? true)) {
      const row = views.json(alarm);
      if (query.held === undefined || query.held === (row.held !== undefined)) {
        page.push(row);
        left--;
      }
    }
    if (page.length === PAGE) {
      yield page;
      page = [];
    }
    id = alarms.keyAfter(id);
  }
  yield page;
}

export function alarmRoutes(context: RouteContext): Route[] {
  const { operations, views, change } = context;
  const action = (
    name: string,
    summary: string,
    act: (tx: Transaction, id: number, actor: Actor, words: string) => Alarm,
  ): Route =>
    route({
      method: 'POST',
      path: `/alarms/:id/${name}`,
      summary,
      params: idParameter,
      body: z.strictObject({ text: text({ min: 0 }).optional() }),
      result: alarmSchema,
      handle: async ({ params, body, actor }) =>
        views.json(await change((tx) => act(tx, params.id, actor, body.text ?? ''))),
    });
  return [
    route({
      method: 'GET',
      path: '/alarms',
      summary: 'The alarm list, by id',
      query: listQuery,
      result: z.array(alarmSchema),
      handle: ({ query }) => {
        const pages = pagesOf(context, query);
        const long = (query.limit ?? context.list.store.all.size) > LARGEST_PAGE;
        return long ? jsonArray(pages) : [...pages].flat();
      },
    }),
    route({
      method: 'GET',
      path: '/alarms/summary',
      summary: 'Counts of the matching alarms',
      query: z.strictObject({
        ...matchKeys,
        objects: flag().optional().describe('Also list each resource with its active alarms'),
      }),
      result: summarySchema,
      handle: ({ query }) => ({
        ...views.summary(matchOf(query)),
        objects: query.objects ? views.objects(matchOf(query)) : undefined,
      }),
    }),
    route({
      method: 'GET',
      path: '/alarms/inventory',
      summary: 'Every alarm type that can be raised',
      result: z.array(inventorySchema),
      handle: () => views.inventory(),
    }),
    route({
      method: 'POST',
      path: '/alarms/purge',
      summary: 'Remove alarms from the list; cleared ones unless told otherwise',
      body: z.strictObject({
        match: matchSchema.prefault({}),
        clearance: choice(['cleared', 'active', 'any']).prefault('cleared'),
        olderThan: duration({ min: '0' }).optional(),
        operatorState: operatorStates,
      }),
      result: z.object({ purged: z.int() }),
      handle: ({ body, actor }) =>
        change((tx) => {
          const listed = operations.purgeable(body).filter((entry) => !entry.notAlarmed);
          const ids = listed.map(({ alarm }) => alarm.id);
          operations.purge(tx, ids, actor);
          return { purged: ids.length };
        }),
    }),
    route({
      method: 'POST',
      path: '/alarms/compress',
      summary: 'Keep only the latest change in the history of the matching alarms',
      body: z.strictObject({ match: matchSchema.prefault({}) }),
      result: z.object({ compressed: z.int() }),
      handle: ({ body, actor }) =>
        change((tx) => ({ compressed: operations.compress(tx, body.match, actor) })),
    }),
    route({
      method: 'GET',
      path: '/alarms/:id',
      summary: 'One alarm with its history, holds, root cause and delivery',
      params: idParameter,
      result: explanationSchema,
      handle: ({ params }) => views.explain(operations.entry(params.id)),
    }),
    action('ack', 'Acknowledge an alarm', (tx, id, actor, words) =>
      operations.setOperatorState(tx, id, 'ack', actor, words),
    ),
    action('unack', 'Take an acknowledgement back', (tx, id, actor, words) =>
      operations.setOperatorState(tx, id, 'none', actor, words),
    ),
    action('close', 'Mark an alarm as dealt with', (tx, id, actor, words) =>
      operations.setOperatorState(tx, id, 'closed', actor, words),
    ),
    action('clear', 'Clear an alarm that its equipment never will', (...args) =>
      operations.clear(...args),
    ),
    action('comment', 'Add a comment to an alarm', (...args) => operations.comment(...args)),
  ];
}
