import * as z from 'zod';
import { type LogRecordJson, logRecordSchema } from '../../alarms/json.ts';
import { LOG_KINDS } from '../../alarms/log.ts';
import { moment } from '../../alarms/routes/log.ts';
import { choice, integer, list, text } from '../../config/values.ts';
import { compileMatch } from '../../filters/match.ts';
import { matchKeys, matchOf } from '../../filters/match-schema.ts';
import { type Download, type Route, route } from '../../http/route.ts';
import type { Clock } from '../../model/clock.ts';
import { csvLine } from '../../model/csv.ts';
import { timestamp } from '../../model/text.ts';
import type { ManagerNotification } from '../notification.ts';
import { type ApiSources, realSites } from '../views.ts';
import type { HistoryQuery } from './history-search.ts';
import { LOG_FORMATS, type LogFormat, logDownload } from './log-download.ts';
import { searchKeys, wordsOf } from './queries.ts';

const KINDS = [...new Set([...LOG_KINDS, 'listRebuilt'] as const)];
/** How long one request of the console searches before it gives what it has found. */
const PATIENCE = 2000;
const LARGEST_PAGE = 10_000;
const CSV_COLUMNS = [
  ...['seq', 'time', 'site', 'kind', 'alarmId', 'source', 'resource', 'type', 'qualifier'],
  ...['severity', 'eventType', 'probableCause', 'text', 'operatorState', 'user', 'system', 'raw'],
] as (keyof HistoryRecord)[];

const recordSchema = logRecordSchema.extend({ site: z.string(), kind: z.enum(KINDS) });
/** A notification in the shape of a record of a site's log. */
export type HistoryRecord = Omit<LogRecordJson, 'kind'> & { site: string; kind: string };

const pageSchema = z.object({
  records: z.array(recordSchema),
  next: z.int().optional().describe('Give it as before to go on; absent if nothing older is left'),
});
export interface HistoryPage {
  records: HistoryRecord[];
  next?: number;
}

function filterKeys(clock: Clock) {
  return {
    ...searchKeys,
    ...matchKeys,
    site: list(text()).optional(),
    since: moment(clock).describe('A time, a date or an age'),
    until: moment(clock).describe('A time, a date or an age; exclusive'),
    kind: list(choice(KINDS)).optional(),
    alarmId: integer({ min: 0 }).optional(),
    after: integer({ min: 0 }).optional().describe('Only those with a higher seq'),
    before: integer({ min: 0 }).optional().describe('Only those with a lower seq'),
  };
}
type Filter = z.output<z.ZodObject<ReturnType<typeof filterKeys>>>;

export function logQuery(clock: Clock): z.ZodType<LogQuery> {
  return z.strictObject({
    ...filterKeys(clock),
    limit: integer({ min: 1, max: LARGEST_PAGE })
      .optional()
      .describe('The newest this many; with after, the oldest'),
    format: choice(LOG_FORMATS).prefault('json'),
  });
}
export type LogQuery = Filter & { limit?: number; format: LogFormat };

export function recordOf(notification: ManagerNotification): HistoryRecord {
  const { seq, time, site, kind, resource, type, severity, eventType, probableCause } =
    notification;
  const { source = '', qualifier = '', operator, clearedBy, operatorState, raw } = notification;
  const byOperator = kind === 'operatorState' ? operator : undefined;
  const actor = kind === 'cleared' ? clearedBy : byOperator;
  return {
    ...{ seq, time, site, kind, source, resource, type, qualifier, eventType, probableCause, raw },
    alarmId: notification.alarmId || undefined,
    severity: severity === 'cleared' || kind === 'listRebuilt' ? undefined : severity,
    text: byOperator?.text || notification.text,
    operatorState: kind === 'operatorState' ? operatorState : undefined,
    user: actor?.user,
    system: actor?.system,
  };
}

function searchOf(
  { ledger, labels }: ApiSources,
  filter: Filter,
): Omit<HistoryQuery, 'newestFirst' | 'limit'> {
  const { site, label, since, until, kind, alarmId, after, before } = filter;
  const fits = compileMatch(matchOf(filter));
  const names = site ?? (label && Array.from(realSites(ledger), ({ name }) => name));
  return {
    after,
    before,
    sites: names?.filter(labels.filter(label)),
    since: since === undefined ? undefined : timestamp(since),
    until: until === undefined ? undefined : timestamp(until),
    words: wordsOf(filter.search),
    hints: [
      ...(alarmId === undefined ? [] : [`"alarmId":${alarmId}`]),
      ...(kind?.length === 1 ? [`"kind":"${kind[0]}"`] : []),
    ],
    accepts: (each) =>
      (alarmId === undefined || each.alarmId === alarmId) &&
      ((kind as string[] | undefined)?.includes(each.kind) ?? true) &&
      fits({ source: '', qualifier: '', ...each } as Parameters<typeof fits>[0]),
  };
}

async function* pagesOf(sources: ApiSources, query: LogQuery): AsyncIterable<HistoryRecord[]> {
  const { limit } = query;
  const search = searchOf(sources, query);
  if (limit !== undefined) {
    const newestFirst = query.after === undefined;
    const { notifications } = await sources.search.find({ ...search, newestFirst, limit });
    yield (newestFirst ? notifications.reverse() : notifications).map(recordOf);
    return;
  }
  const before = query.before ?? sources.history.last + 1;
  for (let after: number | undefined = query.after ?? 0; after !== undefined; ) {
    const page = { ...search, after, before, newestFirst: false, limit: 256, patience: PATIENCE };
    const { notifications, next } = await sources.search.find(page);
    yield notifications.map(recordOf);
    after = next;
  }
}

/** The history as a site's `/log` would give it. */
export function historyLog(sources: ApiSources, query: LogQuery): Download {
  return logDownload(pagesOf(sources, query), query.format, {
    name: 'history',
    columns: CSV_COLUMNS,
    csv: (record) => `${csvLine(CSV_COLUMNS.map((key) => record[key] as string))}\r\n`,
  });
}

export function historyRoutes(sources: ApiSources): Route[] {
  const { history, search, clock } = sources;
  return [
    route({
      method: 'GET',
      path: '/notifications',
      summary: 'What the manager has emitted, from the store, after a given seq',
      query: z.strictObject({
        ...filterKeys(clock),
        limit: integer({ min: 1, max: LARGEST_PAGE }).prefault(1000),
      }),
      result: z.array(z.looseObject({ seq: z.int(), site: z.string(), trapNum: z.int() })),
      async handle({ query: { limit, ...filter } }) {
        const plain = Object.entries(filter).every(
          ([key, value]) => key === 'after' || value === undefined,
        );
        const found = plain
          ? history.read(filter.after ?? 0, limit).map(({ notification }) => notification)
          : (await search.find({ ...searchOf(sources, filter), newestFirst: false, limit }))
              .notifications;
        return found.map((notification) => ({ ...notification }));
      },
    }),
    route({
      method: 'GET',
      path: '/log',
      summary: "The history of all sites, oldest first, in the shape of a site's log",
      query: logQuery(clock),
      result: z.array(recordSchema),
      downloads: ['application/x-ndjson', 'text/csv'],
      handle: ({ query }) => historyLog(sources, query),
    }),
    route({
      method: 'GET',
      path: '/fleet/history',
      summary:
        'One page of the history, newest first. A long search gives what it has found so far',
      query: z.strictObject({
        ...filterKeys(clock),
        limit: integer({ min: 1, max: 500 }).prefault(50),
      }),
      result: pageSchema as z.ZodType<HistoryPage>,
      async handle({ query: { limit, ...filter } }) {
        const query = {
          ...searchOf(sources, filter),
          newestFirst: true,
          limit,
          patience: PATIENCE,
        };
        const { notifications, next } = await sources.pace.run(() => search.find(query));
        return { records: notifications.map(recordOf), next };
      },
    }),
  ];
}
