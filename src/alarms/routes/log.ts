import { setImmediate as nextTurn } from 'node:timers/promises';
import * as z from 'zod';
import {
  BadValue,
  choice,
  flag,
  integer,
  list,
  parseDuration,
  scalar,
} from '../../config/values.ts';
import { matchKeys, matchOf } from '../../filters/match-schema.ts';
import { parseInstant } from '../../filters/schedule.ts';
import { Download, type Route, route } from '../../http/route.ts';
import type { Actor } from '../../model/alarm.ts';
import { type Clock, EARLIEST_PLAUSIBLE_TIME } from '../../model/clock.ts';
import { csvLine } from '../../model/csv.ts';
import { TraplineError } from '../../model/errors.ts';
import { timestamp } from '../../model/text.ts';
import { type LogFilter, logFilterSchema } from '../filtered-log.ts';
import { type LogRecordJson, type LogStateJson, logRecordSchema, logStateSchema } from '../json.ts';
import { type AlarmLog, LOG_KINDS, type LoggedRecord, type LogQuery } from '../log.ts';
import { LARGEST_PAGE, type RouteContext } from './context.ts';
import { chunks, jsonArray } from './stream.ts';

export const CSV_COLUMNS = [
  'seq',
  'time',
  'kind',
  'alarmId',
  'source',
  'resource',
  'type',
  'qualifier',
  'severity',
  'eventType',
  'probableCause',
  'text',
  'heldBy',
  'heldName',
  'operatorState',
  'user',
  'system',
  'raw',
] as const;

/** A time, a date (from midnight UTC), or a duration before now. */
export function moment(clock: Clock): z.ZodOptional<z.ZodType<number, unknown>> {
  return scalar({ type: 'string' }, (typed) => {
    if (/^\d{4}-/.test(typed)) return parseInstant(typed.length > 10 ? typed : `${typed}T00:00Z`);
    try {
      return clock.now() - parseDuration(typed);
    } catch {
      throw new BadValue(
        'must be a time such as 2026-03-14T09:00:00Z, a date, or an age such as 2h',
      );
    }
  }).optional();
}

function recordJson(record: LoggedRecord): LogRecordJson {
  return { ...record, time: timestamp(record.time) };
}

export function csvRecord(record: LogRecordJson): string {
  const cells = { ...record, heldBy: record.held?.by, heldName: record.held?.name };
  return `${csvLine(CSV_COLUMNS.map((column) => cells[column]))}\r\n`;
}

function* everyPage(log: AlarmLog, query: LogQuery): IterableIterator<LogRecordJson[]> {
  for (const page of log.pages(query)) yield page.map(recordJson);
}

function csv(pages: Iterable<readonly LogRecordJson[]>): AsyncIterable<string> {
  return chunks(pages, csvRecord, `${csvLine(CSV_COLUMNS)}\r\n`);
}

/** The first `limit` records after `query.after` if that is given, else the last. Oldest first. */
async function onePage(log: AlarmLog, query: LogQuery, limit: number): Promise<LogRecordJson[]> {
  const newestFirst = query.after === undefined;
  const found: LoggedRecord[] = [];
  for (const page of log.pages(query, newestFirst)) {
    if (found.push(...page.slice(0, limit - found.length)) === limit) break;
    await nextTurn();
  }
  return (newestFirst ? found.reverse() : found).map(recordJson);
}

export function logRoutes({
  core: { clock },
  list: { log },
  operations,
  controls,
  change,
}: RouteContext): Route[] {
  const state = (): LogStateJson => {
    const { filter, records, bytes, halted } = log;
    return { ...filter, match: { ...filter.match }, records, bytes, halted };
  };
  const setFilter = (actor: Actor, changes: Partial<LogFilter>): Promise<LogStateJson> =>
    change((tx) => controls.setLogFilter(tx, actor, { ...log.filter, ...changes })).then(state);
  return [
    route({
      method: 'GET',
      path: '/log/state',
      summary: "The log's size and filter, and whether it is suspended",
      result: logStateSchema,
      handle: state,
    }),
    ...[true, false].map((suspended) =>
      route({
        method: 'POST',
        path: suspended ? '/log/suspend' : '/log/resume',
        summary: suspended ? 'Write nothing but audit records' : 'Write the log again',
        result: logStateSchema,
        handle: ({ actor }) => setFilter(actor, { suspended }),
      }),
    ),
    route({
      method: 'POST',
      path: '/log/filter',
      summary: 'Write only what fits; an empty body writes everything again',
      body: logFilterSchema.omit({ suspended: true }),
      result: logStateSchema,
      handle: ({ body: { match, kinds }, actor }) => setFilter(actor, { match, kinds }),
    }),
    route({
      method: 'GET',
      path: '/log',
      summary: 'The alarm log, oldest first',
      query: z.strictObject({
        ...matchKeys,
        since: moment(clock).describe('A time, a date or an age'),
        until: moment(clock).describe('A time, a date or an age; exclusive'),
        kind: list(choice(LOG_KINDS)).optional(),
        alarmId: integer({ min: 0 }).optional(),
        held: flag().optional().describe('Only what was held back, or only the rest'),
        after: integer({ min: 0 }).optional().describe('Only records with a higher seq'),
        before: integer({ min: 0 }).optional().describe('Only records with a lower seq'),
        limit: integer({ min: 1, max: LARGEST_PAGE })
          .optional()
          .describe('The newest this many; with after, the oldest'),
        format: choice(['json', 'jsonl', 'csv']).prefault('json'),
      }),
      result: z.array(logRecordSchema),
      downloads: ['application/x-ndjson', 'text/csv'],
      async handle({ query: { format, limit, ...keys } }): Promise<LogRecordJson[] | Download> {
        const query = { ...keys, match: matchOf(keys) };
        const page = limit === undefined ? undefined : await onePage(log, query, limit);
        const pages = page ? [page] : everyPage(log, query);
        if (format === 'json') return page ?? jsonArray(pages);
        if (format === 'csv') {
          return new Download('text/csv; charset=utf-8', csv(pages), 'alarm-log.csv');
        }
        const body = chunks(pages, (record) => `${JSON.stringify(record)}\n`);
        return new Download('application/x-ndjson', body, 'alarm-log.jsonl');
      },
    }),
    route({
      method: 'POST',
      path: '/log/purge',
      summary: 'Delete the oldest records, which lets a halted log go on',
      body: z
        .strictObject({
          until: moment(clock).describe('Keep everything from the first record at or after this'),
          all: flag().optional(),
        })
        .refine(({ until, all }) => (until !== undefined) !== (all === true), 'give until or all'),
      result: z.object({ purged: z.int() }),
      handle: ({ body: { until }, actor }) =>
        change((tx) => {
          if (until !== undefined && clock.now() < EARLIEST_PLAUSIBLE_TIME) {
            const message = "the gateway's clock is not set, so no age is known; set it first";
            throw new TraplineError('conflict', message);
          }
          const purged = log.purge(tx, until ?? Infinity);
          operations.audit(tx, actor, `Purged ${purged} record(s) from the log`);
          return { purged };
        }),
    }),
  ];
}
