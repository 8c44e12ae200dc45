import * as z from 'zod';
import { Api } from '../http/registry.ts';
import { type HttpServer, startHttpServer } from '../http/server.ts';
import type { Logger } from '../model/logger.ts';
import { packageVersion } from '../model/package.ts';
import { timestamp } from '../model/text.ts';
import { outputStatus } from '../outputs/status.ts';
import type { ManagerConfig } from './config.ts';
import { COUNTERS, type Counter } from './counters.ts';
import { historyRoutes } from './fleet/history-routes.ts';
import { siteMetrics } from './fleet/metrics.ts';
import { fleetRoutes } from './fleet/routes.ts';
import type { Emitted } from './history.ts';
import { actionRoutes } from './operate/action-routes.ts';
import { readRoutes } from './operate/read-routes.ts';
import { managerRoutes } from './routes.ts';
import { type ApiSources, allSites, counts, siteJson } from './views.ts';

export type { SiteJson } from './views.ts';

const STATUS = {
  role: z.literal('manager'),
  name: z.string().nullable(),
  version: z.string(),
  startedAt: z.iso.datetime(),
  listen: z.string(),
  engineId: z.string(),
  sites: z.array(siteJson),
  siteCounts: z.object({ up: z.int(), unreachable: z.int() }),
  alarms: counts,
  pendingActions: z.int(),
  reloadError: z.string().nullable().describe('Why the last reload was refused'),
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
    siteCounts: () => sources.totals.sites(),
    alarms: () => sources.totals.alarms(),
    pendingActions: () => sources.queue.size,
    reloadError: sources.reloadError,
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
  gauge('alarms', 'Active alarms of all sites', 'severity', () => sources.totals.alarms());
  gauge('output_backlog', 'Notifications that an output has yet to take', 'output', () =>
    Object.fromEntries(sources.outputs().map(({ name, backlog }) => [name, backlog])),
  );
  gauge('sites', 'Known sites', 'state', () => sources.totals.sites());
  api.addMetrics(siteMetrics(sources));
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
  const routes = [managerRoutes, fleetRoutes, historyRoutes, readRoutes, actionRoutes];
  api.addRoutes(routes.flatMap((declare) => declare(sources)));
  addStatus(api, sources);
  addMetrics(api, sources);
  return api;
}

export function serveApi(
  api: Api,
  sources: ApiSources,
  config: ManagerConfig,
  log: Logger,
): Promise<HttpServer> {
  const { store, history, ledger, queue, actions, alarmIndex, clock } = sources;
  return startHttpServer<Emitted>({
    ...{ api, clock, log, stateDir: config.state },
    settings(): ManagerConfig['http'] {
      // So that the first operator to look does not wait for it.
      if (config.http) alarmIndex.start();
      return config.http;
    },
    users: { storage: store, audit: (tx, actor, text) => actions.audit(tx, actor, text) },
    changes: {
      subscribe: (listener) => history.committed.add(listener),
      // The list may change ahead of the history.
      watch(listener): () => void {
        const stops = [history.committed, ledger.alarms.changed, queue.changed].map((each) =>
          each.add(listener),
        );
        return (): void => stops.forEach((stop) => void stop());
      },
      describe: ({ notification }) => ({ event: notification.kind, data: notification }),
    },
  });
}
