import * as z from 'zod';
import { Api } from '../http/registry.ts';
import { packageVersion } from '../model/package.ts';
import { timestamp } from '../model/text.ts';
import { outputStatus } from '../outputs/status.ts';
import { COUNTERS, type Counter } from './counters.ts';
import { managerRoutes } from './routes.ts';
import { type ApiSources, allSites, counts, fleetCounts, siteJson } from './views.ts';

export type { SiteJson } from './views.ts';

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
  outputs: z.array(outputStatus),
  counters: z.record(z.enum(Object.keys(COUNTERS) as Counter[]), z.int()),
};
export type ManagerStatus = z.output<z.ZodObject<typeof STATUS>>;

function addStatus(api: Api, sources: ApiSources): void {
  const { store, history, counters } = sources;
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
    counters: () => ({ ...counters.values }),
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
      collect: () => [[{}, sources.counters.values[counter]]],
    })),
  );
}

export function managerApi(sources: ApiSources): Api {
  const api = new Api();
  api.addRoutes(managerRoutes(sources));
  addStatus(api, sources);
  addMetrics(api, sources);
  return api;
}
