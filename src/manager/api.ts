import * as z from 'zod';
import { alarmSchema } from '../alarms/json.ts';
import { compileMatch } from '../alarms/match.ts';
import { matchKeys, matchOf } from '../alarms/match-schema.ts';
import { Api } from '../api/registry.ts';
import { type Route, route } from '../api/route.ts';
import { flag, integer, list, text } from '../config/values.ts';
import { trapNumOf } from '../delivery/trap-number.ts';
import type { Store } from '../journal/store.ts';
import { formatEndpoint } from '../model/endpoint.ts';
import { TraplineError } from '../model/errors.ts';
import { packageVersion } from '../model/package.ts';
import { SEVERITIES } from '../model/severity.ts';
import { timestamp } from '../model/text.ts';
import { noAlarms, type SeverityCounts, type SiteAlarm } from './alarm-table.ts';
import type { History } from './history.ts';
import type { Ledger } from './ledger.ts';
import type { LineUps } from './line-ups.ts';
import type { OutputStatus } from './outputs/runner.ts';
import type { Site } from './site.ts';
import type { SiteLinks } from './site-links.ts';
import { COUNTERS, type Counter, type Tally } from './tally.ts';
import type { Watch } from './watch.ts';

export interface ApiSources {
  name: string | undefined;
  listen: string;
  startedAt: number;
  engineId: Buffer;
  store: Store;
  history: History;
  ledger: Ledger;
  links: SiteLinks;
  lineUps: LineUps;
  watch: Watch;
  tally: Tally;
  outputs(): OutputStatus[];
}

const severity = z.enum(SEVERITIES);
const counts = z.record(severity, z.int());

const alarmJson = alarmSchema.extend({ site: z.string() });

const siteJson = z.object({
  site: z.string(),
  address: z.string(),
  state: z.enum(['up', 'unreachable']),
  worstSeverity: severity.nullable(),
  activeAlarms: z.int(),
  alarms: counts,
  lastContact: z.iso.datetime(),
  epoch: z.int(),
  managerIndex: z.int(),
  appliedThrough: z.int(),
  lastTrapNum: z.int(),
  backlog: z.int().describe('Traps that are known to exist and are not applied yet'),
  liningUp: z.boolean(),
  storageFailed: z.boolean(),
  heartbeat: z.number().describe('The expected interval, in ms'),
  roundTrip: z.number().nullable().describe('In ms'),
  problem: z.string().nullable().describe('Why the last request to it failed'),
});
export type SiteJson = z.output<typeof siteJson>;

const STATUS = {
  role: z.literal('manager'),
  name: z.string().nullable(),
  version: z.string(),
  startedAt: z.iso.datetime(),
  listen: z.string(),
  engineId: z.string(),
  sites: z.array(siteJson),
  alarms: counts,
  seq: z.int(),
  storage: z.object({
    state: z.enum(['ok', 'failed']),
    reason: z.string().nullable(),
    flushes: z.int(),
  }),
  outputs: z.array(
    z.object({
      name: z.string(),
      type: z.string(),
      cursor: z.int(),
      backlog: z.int(),
      missed: z.int(),
      error: z.string().nullable(),
    }),
  ),
  counters: z.record(z.enum(Object.keys(COUNTERS) as Counter[]), z.int()),
};
export type ManagerStatus = z.output<z.ZodObject<typeof STATUS>>;

function describeSite({ ledger, links, watch }: ApiSources, site: Site): SiteJson {
  const { contact, streams, unreachable, storageFailed, lineUpsWanted, lineUpsDone } = site.record;
  const [{ epoch, managerIndex, applied, last }] = streams;
  const alarms = ledger.alarms.counts(site);
  const roundTrip = links.roundTripOf(site);
  return {
    site: site.name,
    address: formatEndpoint({ host: contact.address, port: contact.port }),
    state: unreachable ? 'unreachable' : 'up',
    worstSeverity: SEVERITIES.find((each) => alarms[each] > 0) ?? null,
    activeAlarms: SEVERITIES.reduce((sum, each) => sum + alarms[each], 0),
    alarms,
    lastContact: timestamp(site.lastContact),
    epoch,
    managerIndex,
    appliedThrough: trapNumOf(applied),
    lastTrapNum: trapNumOf(Math.max(last, applied)),
    backlog: Math.max(0, last - applied),
    liningUp: lineUpsWanted > lineUpsDone,
    storageFailed,
    heartbeat: Math.round(watch.heartbeatOf(site)),
    roundTrip: roundTrip === undefined ? null : Math.round(roundTrip * 10) / 10,
    problem: links.problemOf(site) ?? null,
  };
}

function allSites(sources: ApiSources): SiteJson[] {
  return Array.from(sources.ledger.sites.values(), (site) => describeSite(sources, site));
}

function fleetCounts({ ledger }: ApiSources): SeverityCounts {
  const total = noAlarms();
  for (const site of ledger.sites.values()) {
    const own = ledger.alarms.counts(site);
    for (const each of SEVERITIES) total[each] += own[each];
  }
  return total;
}

function routes(sources: ApiSources): Route[] {
  const { ledger, history, links, lineUps } = sources;
  const siteNamed = (name: string): Site => {
    const site = ledger.sites.get(name);
    if (site) return site;
    throw new TraplineError(
      'not-found',
      `no site ${JSON.stringify(name)} is known; see "trapline status"`,
    );
  };
  const params = z.object({ site: text() });
  const filter = z.object({
    all: flag().prefault(false),
    site: list(text()).optional(),
    ...matchKeys,
  });
  const alarmsOf = (sites: Site[], query: z.output<typeof filter>): SiteAlarm[] =>
    sites
      .flatMap((site) => ledger.alarms.list(site, query.all))
      .filter(compileMatch(matchOf(query)));
  const limit = integer({ min: 1, max: 10_000 }).prefault(1000);
  return [
    route({
      method: 'GET',
      path: '/alarms',
      summary: 'The alarms of every site',
      query: filter,
      result: z.array(alarmJson),
      handle: ({ query }) =>
        alarmsOf(query.site?.map(siteNamed) ?? [...ledger.sites.values()], query),
    }),
    route({
      method: 'GET',
      path: '/sites',
      summary: 'Every site that has been heard from',
      result: z.array(siteJson),
      handle: () => allSites(sources),
    }),
    route({
      method: 'GET',
      path: '/sites/:site',
      summary: 'One site',
      params,
      result: siteJson,
      handle: ({ params }) => describeSite(sources, siteNamed(params.site)),
    }),
    route({
      method: 'GET',
      path: '/sites/:site/alarms',
      summary: 'The alarms of one site',
      params,
      query: filter,
      result: z.array(alarmJson),
      handle: ({ params, query }) => alarmsOf([siteNamed(params.site)], query),
    }),
    route({
      method: 'GET',
      path: '/sites/:site/unapplied',
      summary: 'Traps that wait for an earlier one, or came after their place was skipped',
      params,
      query: z.object({ offset: integer({ min: 0 }).prefault(0), limit }),
      result: z.array(z.looseObject({ trapNum: z.int(), late: z.boolean() })),
      handle: ({ params, query }) =>
        ledger.unapplied
          .list(siteNamed(params.site), query.offset, query.limit)
          .map(({ position, content, ...rest }) => ({
            ...rest,
            trapNum: trapNumOf(position),
            ...content,
          })),
    }),
    route({
      method: 'POST',
      path: '/sites/:site/line-up',
      summary: "Read a site's alarms again and correct the copy",
      params,
      result: siteJson,
      async handle({ params }) {
        const site = siteNamed(params.site);
        if (!links.canAsk(site)) {
          throw new TraplineError(
            'conflict',
            'a line-up needs --ack-community or an SNMPv3 user; give the manager one',
          );
        }
        await ledger.change((tx) => ledger.wantLineUp(tx, site));
        lineUps.hurry(site);
        return describeSite(sources, site);
      },
    }),
    route({
      method: 'POST',
      path: '/sites/:site/forget',
      summary: 'Clear the alarms of a site that is out of service, and stop watching it',
      params,
      result: z.object({ site: z.string() }),
      async handle({ params }) {
        const site = await ledger.change((tx) => {
          const named = siteNamed(params.site);
          ledger.forget(tx, named);
          return named;
        });
        lineUps.forget(site);
        return { site: site.name };
      },
    }),
    route({
      method: 'GET',
      path: '/notifications',
      summary: 'What the manager has emitted, from the store, after a given seq',
      query: z.object({ after: integer({ min: 0 }).prefault(0), limit }),
      result: z.array(z.looseObject({ seq: z.int(), site: z.string(), trapNum: z.int() })),
      handle: ({ query }) =>
        history.read(query.after, query.limit).map(({ notification }) => ({ ...notification })),
    }),
  ];
}

function addStatus(api: Api, sources: ApiSources): void {
  const { store, history, tally } = sources;
  const version = packageVersion();
  const readers: { [Key in keyof ManagerStatus]: () => ManagerStatus[Key] } = {
    role: () => 'manager',
    name: () => sources.name ?? null,
    version: () => version,
    startedAt: () => timestamp(sources.startedAt),
    listen: () => sources.listen,
    engineId: () => sources.engineId.toString('hex'),
    sites: () => allSites(sources),
    alarms: () => fleetCounts(sources),
    seq: () => history.last,
    storage: () => ({
      state: store.failure ? 'failed' : 'ok',
      reason: store.failure?.reason ?? null,
      flushes: store.flushes,
    }),
    outputs: sources.outputs,
    counters: () => ({ ...tally.counters }),
  };
  for (const key of Object.keys(STATUS) as (keyof ManagerStatus)[]) {
    api.addStatus<unknown>(key, STATUS[key], readers[key]);
  }
}

function addMetrics(api: Api, sources: ApiSources): void {
  const gauge = (
    name: string,
    help: string,
    label: string,
    read: () => Record<string, number>,
  ): void =>
    void api.addMetrics([
      {
        name: `trapline_manager_${name}`,
        help,
        type: 'gauge',
        labelNames: [label],
        collect: () => Object.entries(read()).map(([key, value]) => [{ [label]: key }, value]),
      },
    ]);
  gauge('alarms', 'Active alarms of all sites', 'severity', () => fleetCounts(sources));
  gauge('output_backlog', 'Notifications that an output has yet to take', 'output', () =>
    Object.fromEntries(sources.outputs().map(({ name, backlog }) => [name, backlog])),
  );
  gauge('sites', 'Known sites', 'state', () => {
    const { sites } = sources.ledger;
    const unreachable = [...sites.values()].filter(({ record }) => record.unreachable).length;
    return { up: sites.size - unreachable, unreachable };
  });
  api.addMetrics(
    (Object.keys(COUNTERS) as Counter[]).map((counter) => ({
      name: `trapline_manager_${counter.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)}_total`,
      help: COUNTERS[counter],
      type: 'counter',
      labelNames: [],
      collect: () => [[{}, sources.tally.counters[counter]]],
    })),
  );
}

export function managerApi(sources: ApiSources): Api {
  const api = new Api();
  api.addRoutes(routes(sources));
  addStatus(api, sources);
  addMetrics(api, sources);
  return api;
}
