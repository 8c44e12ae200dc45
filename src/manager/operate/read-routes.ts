import * as z from 'zod';
import type { AlarmReference, ExplanationJson, LogRecordJson } from '../../alarms/json.ts';
import { CSV_COLUMNS, csvRecord } from '../../alarms/routes/log.ts';
import { text } from '../../config/values.ts';
import { checked } from '../../http/dispatch.ts';
import {
  REMOTE_READS,
  type ReadRequest,
  type RemoteAnswer,
  type RemoteRead,
} from '../../http/remote.ts';
import { Download, Reply, type Route, route } from '../../http/route.ts';
import { sleep } from '../../model/clock.ts';
import { TraplineError } from '../../model/errors.ts';
import { timestamp } from '../../model/text.ts';
import type { SiteAlarm } from '../alarm-table.ts';
import { historyLog, type LogQuery, logQuery } from '../fleet/history-routes.ts';
import { logDownload } from '../fleet/log-download.ts';
import { type Site, streamFor } from '../site.ts';
import { type ApiSources, isManagers, siteNamed } from '../views.ts';
import { NoAnswer, NoExchange } from './exchange.ts';
import { type Reading, takesNoRequests } from './remote-sites.ts';

/** How long a site may take before an earlier answer, or the manager's own copy, stands in. */
const PATIENCE = 5000;
const LOG_PAGE = 1000;
const ACTIONS = { none: 'unack', ack: 'ack', closed: 'close' } as const;

type StandIn = () => Promise<unknown> | unknown;

function resultOf({ error, result }: RemoteAnswer): unknown {
  if (error) throw new TraplineError(error.code, error.message);
  return result;
}

function referenceOf({
  id,
  siteSource,
  resource,
  type,
  severity,
  cleared,
  text,
}: SiteAlarm): AlarmReference {
  return { id, source: siteSource, resource, type, severity, cleared, text };
}

/** What the manager can say of an alarm without its site. */
export async function explainCopy(
  sources: ApiSources,
  site: Site,
  copy: SiteAlarm,
): Promise<ExplanationJson> {
  const { alarms } = sources.ledger;
  const { epoch } = streamFor(site, copy.id);
  const { notifications } = await sources.search.find({
    sites: [site.name],
    hints: [`"alarmId":${copy.id}`],
    accepts: (each) =>
      each.alarmId === copy.id && (each.epoch === epoch || isManagers(site, copy.id)),
    newestFirst: true,
    limit: 32,
    patience: 500,
  });
  const root = copy.rootCause === undefined ? undefined : alarms.get(site, copy.rootCause);
  return {
    ...copy,
    source: copy.siteSource,
    createdAt: copy.raisedAt,
    history: notifications
      .filter(({ kind }) => kind !== 'operatorState')
      .map(({ time, severity, text }) => ({ time, severity, text })),
    operatorHistory: notifications
      .filter(({ kind }) => kind === 'operatorState')
      .map(({ time, operator, operatorState: state = 'none' }) => ({
        ...{ time, state, action: ACTIONS[state], user: 'an operator', system: 'site', text: '' },
        ...operator,
      })),
    holds: [],
    root: root && referenceOf(root),
    impacted: alarms
      .list(site)
      .filter(({ rootCause }) => rootCause === copy.id)
      .slice(0, 1000)
      .map(referenceOf),
    related: [],
    managers: [],
  };
}

/** The site's answer; or why there is none. */
async function tryReading(
  { remote, clock }: ApiSources,
  site: Site,
  request: ReadRequest,
  hurried: boolean,
): Promise<Reading | TraplineError> {
  const away = (why: string): TraplineError =>
    new TraplineError('unavailable', `${site.name} ${why}`);
  if (isManagers(site))
    return new TraplineError('conflict', `${site.name} is the manager itself, not a site`);
  if (site.record.unreachable)
    return away(`has been out of contact since ${timestamp(site.lastContact)}`);
  const reading = remote.read(site, request).catch((error: unknown) => {
    if (error instanceof NoExchange) return takesNoRequests(site);
    if (error instanceof NoAnswer) return away(`does not answer: ${error.message}`);
    throw error;
  });
  if (!hurried) return reading;
  const done = new AbortController();
  const late = sleep(clock, PATIENCE, done.signal).then(() => away('is slow to answer'));
  return Promise.race([reading, late]).finally(() => done.abort());
}

/**
 * Asks the site. If that fails it gives the manager's own `standIn`, or else the site's last answer,
 * with headers that say why and from when.
 */
export async function readSite(
  sources: ApiSources,
  site: Site,
  request: ReadRequest,
  standIn?: StandIn,
  patient = false,
): Promise<Reply<unknown>> {
  const last = standIn ? undefined : sources.remote.lastReading(site, request);
  const hurried = !patient && (standIn ?? last) !== undefined;
  const reading = await tryReading(sources, site, request, hurried);
  if (!(reading instanceof TraplineError)) return new Reply(resultOf(reading.answer), 200);
  if (!standIn && !last) throw reading;
  const what = last ? `its answer of ${timestamp(last.at)}` : 'what it has reported to the manager';
  return new Reply(last ? resultOf(last.answer) : await standIn?.(), 200, {
    'trapline-stale': encodeURIComponent(`${reading.message}. This is ${what}`),
    // What a site that is in contact has reported is all there is, but it is not old.
    ...((last || reading.code === 'unavailable') && {
      'trapline-as-of': timestamp(last?.at ?? site.lastContact),
    }),
  });
}

/** A site's log, fetched page by page. The manager's history of the site stands in for it. */
async function siteLog(
  sources: ApiSources,
  site: Site,
  given: ReadRequest['query'],
): Promise<Reply<unknown> | Download> {
  const { held, ...ownKeys } = given;
  const { format: _, ...rest } = ownKeys;
  const own = checked(
    logQuery(sources.clock),
    { ...ownKeys, site: site.name },
    'the query',
  ) as LogQuery;
  const standIn = (): Download => historyLog(sources, own);
  // Only the manager searches by words.
  if (own.search !== undefined && held === undefined) return standIn();
  const whole = own.limit === undefined;
  const page = (after: number): ReadRequest => ({
    read: '/log',
    params: {},
    query: {
      ...rest,
      ...(held && { held }),
      ...(whole && { after: String(after), limit: String(LOG_PAGE) }),
    },
  });
  const first = await readSite(
    sources,
    site,
    page(own.after ?? 0),
    held ? undefined : standIn,
    whole,
  );
  if (first.result instanceof Download) return first;
  async function* pages(): AsyncIterable<LogRecordJson[]> {
    for (let [records, after] = [first.result, own.after ?? 0]; ; ) {
      if (!Array.isArray(records))
        throw new TraplineError('site.answer', `${site.name} gives no list`);
      yield records;
      const last = Number(records.at(-1)?.seq);
      if (!whole || records.length < LOG_PAGE || !(last > after)) return;
      after = last;
      records = (await readSite(sources, site, page(after), undefined, true)).result;
    }
  }
  const shape = { name: 'alarm-log', columns: CSV_COLUMNS, csv: csvRecord };
  return new Reply(logDownload(pages(), own.format, shape), 200, first.headers);
}

function explain(sources: ApiSources, site: Site, id: string): Promise<unknown> {
  const copy = Number(id) < 2 ** 32 ? sources.ledger.alarms.get(site, Number(id)) : undefined;
  const standIn = copy && ((): Promise<unknown> => explainCopy(sources, site, copy));
  const request = { read: '/alarms/:id', params: { id }, query: {} } as const;
  if (!isManagers(site, Number(id))) return readSite(sources, site, request, standIn);
  if (standIn) return standIn();
  throw new TraplineError('not-found', `there is no alarm ${id} at ${site.name}`);
}

/** A site's own routes, below `/sites/SITE`. Its `/alarms` there is the manager's copy. */
export function readRoutes(sources: ApiSources): Route[] {
  const describe = (read: RemoteRead): Pick<Route, 'method' | 'path' | 'summary' | 'result'> => ({
    method: 'GET',
    path: `/sites/:site${read}`,
    summary: `${REMOTE_READS[read]}, as GET ${read} gives it there`,
    result: z.unknown(),
  });
  const params = z.object({ site: text() });
  const reads = (Object.keys(REMOTE_READS) as RemoteRead[]).filter(
    (read) => !/^\/alarms(\/:id)?$/.test(read),
  );
  return [
    route({
      ...describe('/alarms/:id'),
      params: params.extend({ id: z.string().regex(/^\d{1,10}$/, 'must be the id of an alarm') }),
      handle: ({ params }) => explain(sources, siteNamed(sources, params.site), params.id),
    }),
    ...reads.map((read) =>
      route({
        ...describe(read),
        params,
        // The site knows its own parameters, and refuses the others.
        query: z.looseObject({}) as z.ZodType<ReadRequest['query']>,
        handle({ params, query }) {
          const site = siteNamed(sources, params.site);
          if (read === '/log') return siteLog(sources, site, query);
          return readSite(sources, site, { read, params: {}, query });
        },
      }),
    ),
  ];
}
