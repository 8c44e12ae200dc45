import * as z from 'zod';
import type { AlarmReference, ExplanationJson } from '../../alarms/json.ts';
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
import { historyLog, logQuery } from '../fleet/history-routes.ts';
import type { Site } from '../site.ts';
import { type ApiSources, isManagers, siteNamed } from '../views.ts';
import { NoAnswer, NoExchange } from './exchange.ts';
import { type Reading, takesNoRequests } from './remote-sites.ts';

/** How long a site may take before an earlier answer, or the manager's own copy, stands in. */
const PATIENCE = 5000;
const ACTIONS = { none: 'unack', ack: 'ack', closed: 'close' } as const;

type StandIn = () => Promise<unknown> | unknown;

function resultOf({ error, download, result }: RemoteAnswer, site: Site): unknown {
  if (error)
    throw new TraplineError(
      error.code,
      error.message.replace(/"trapline (\w[^"]*)"/, `"trapline $1 --site ${site.name}"`),
    );
  return download ? new Download(download.contentType, download.text, download.fileName) : result;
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
  const { epoch } = site.record.streams[0];
  const { notifications } = await sources.search.find({
    sites: [site.name],
    hints: [`"alarmId":${copy.id}`],
    accepts: (each) => each.alarmId === copy.id && each.epoch === epoch,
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
): Promise<Reply<unknown>> {
  const last = standIn ? undefined : sources.remote.lastReading(site, request);
  // A whole log takes long on any link, and the manager's history is no substitute for it.
  const hurried = (standIn ?? last) !== undefined && request.query.format === undefined;
  const reading = await tryReading(sources, site, request, hurried);
  if (!(reading instanceof TraplineError)) return new Reply(resultOf(reading.answer, site), 200);
  if (!standIn && !last) throw reading;
  const what = last ? `its answer of ${timestamp(last.at)}` : 'what it has reported to the manager';
  return new Reply(last ? resultOf(last.answer, site) : await standIn?.(), 200, {
    'trapline-stale': encodeURIComponent(`${reading.message}. This is ${what}`),
    // What a site that is in contact has reported is all there is, but it is not old.
    ...((last || reading.code === 'unavailable') && {
      'trapline-as-of': timestamp(last?.at ?? site.lastContact),
    }),
  });
}

function standInFor(
  sources: ApiSources,
  site: Site,
  { read, params, query }: ReadRequest,
): StandIn | undefined {
  if (read === '/log' && query.held === undefined) {
    const own = checked(logQuery(sources.clock), { ...query, site: site.name }, 'the query');
    return own && ((): Download => historyLog(sources, own));
  }
  const copy = read === '/alarms/:id' && sources.ledger.alarms.get(site, Number(params.id) >>> 0);
  return copy ? (): Promise<unknown> => explainCopy(sources, site, copy) : undefined;
}

/** A site's own routes, below `/sites/SITE`. Its `/alarms` there is the manager's copy. */
export function readRoutes(sources: ApiSources): Route[] {
  const reads = (Object.keys(REMOTE_READS) as RemoteRead[]).filter((read) => read !== '/alarms');
  const id = z.string().regex(/^\d{1,10}$/, 'must be the id of an alarm');
  return reads.map((read) =>
    route({
      method: 'GET',
      path: `/sites/:site${read}`,
      summary: `${REMOTE_READS[read]}, as GET ${read} gives it there`,
      params: z.object({ site: text(), ...(read === '/alarms/:id' && { id }) }) as z.ZodType<
        Record<string, string>
      >,
      // The site knows its own parameters, and refuses the others.
      query: read === '/alarms/:id' ? z.strictObject({}) : z.looseObject({}),
      result: z.unknown(),
      async handle({ params: { site: name, ...params }, query }) {
        const site = siteNamed(sources, name as string);
        const request = { read, params, query: query as ReadRequest['query'] };
        const standIn = standInFor(sources, site, request);
        if (!isManagers(site, Number(params.id))) return readSite(sources, site, request, standIn);
        if (standIn) return standIn();
        throw new TraplineError('not-found', `there is nothing of that kind at ${site.name}`);
      },
    }),
  );
}
