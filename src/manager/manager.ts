import { randomUUID } from 'node:crypto';
import type { Api } from '../http/registry.ts';
import { Store } from '../journal/store.ts';
import { type Clock, systemClock, type Timer } from '../model/clock.ts';
import { type Endpoint, formatEndpoint } from '../model/endpoint.ts';
import { type Logger, silentLogger } from '../model/logger.ts';
import { ManagerOutputs } from '../outputs/of-manager.ts';
import type { Output } from '../outputs/output.ts';
import { deriveEngineId, Usm } from '../snmp/usm/usm.ts';
import type { SiteAlarm } from './alarm-table.ts';
import { type ManagerStatus, managerApi, serveApi } from './api.ts';
import type { ManagerConfig } from './config.ts';
import { Counters } from './counters.ts';
import { startFleet } from './fleet/index.ts';
import { Reloader } from './fleet/reloader.ts';
import { EmittedHistory } from './history.ts';
import { Ledger } from './ledger.ts';
import type { ManagerNotification } from './notification.ts';
import { Port } from './port.ts';
import { startReception } from './reception.ts';
import { Retention } from './retention.ts';
import { operationRoutes } from './routes.ts';
import { CHECKS, MIGRATIONS, STORE_FILE } from './schema.ts';
import { siteKeyRoutes } from './site-key-routes.ts';
import type { ApiSources } from './views.ts';

export interface ManagerOptions {
  clock?: Clock;
  log?: Logger;
  /** Outputs beside those of the configuration. Each name keeps its cursor across restarts. */
  outputs?: Readonly<Record<string, Output>>;
  /** Gives the configuration for a reload that names none, as `trapline reload` does. */
  readConfig?(): ManagerConfig;
}

export interface RunningManager {
  /** As bound: with the port that the kernel chose. */
  readonly address: Endpoint;
  /** Of the console; undefined without an `http` section. */
  readonly url: string | undefined;
  readonly api: Api;
  status(): ManagerStatus;
  /** A site's active alarms. */
  alarmsOf(site: string): SiteAlarm[];
  /** Hears of each notification once it is stored, with no cursor. Returns how to stop listening. */
  onNotification(listener: (notification: ManagerNotification) => void): () => void;
  /** Applies another configuration. If it rejects, the old one is still in force. */
  reload(config?: ManagerConfig): Promise<void>;
  stop(): Promise<void>;
}

const PRUNE_EVERY = 5000;

async function startEngine(store: Store, config: ManagerConfig, clock: Clock): Promise<Usm> {
  const engines = store.map<{ seed: string; boots: number }>('engine');
  const { seed = randomUUID(), boots: before = 0 } = engines.get('own') ?? {};
  const boots = before + 1;
  await store.attempt((tx) => engines.set(tx, 'own', { seed, boots }));
  return new Usm({ engineId: deriveEngineId(seed), boots, clock, users: config.users });
}

/** Returns how to stop. */
function keepPruning(
  store: Store,
  retention: Retention,
  taken: () => number,
  clock: Clock,
): () => void {
  let timer: Timer | undefined;
  const later = (ms: number): Timer =>
    clock.after(ms, async () => {
      // A failing disk is reported through the store, and the next round tries again.
      const more = await store
        .attemptUnflushed((tx) => retention.prune(tx, taken()))
        .catch(() => false);
      timer &&= later(more ? 10 : PRUNE_EVERY);
    });
  timer = later(PRUNE_EVERY);
  return (): void => {
    timer?.cancel();
    timer = undefined;
  };
}

type Undo = () => unknown;

async function assemble(
  config: ManagerConfig,
  options: ManagerOptions,
  undo: Undo[],
): Promise<Omit<RunningManager, 'stop'>> {
  const { clock = systemClock, log = silentLogger } = options;
  const store = new Store({
    dir: config.state,
    file: STORE_FILE,
    migrations: MIGRATIONS,
    checks: CHECKS,
    clock,
    log,
  });
  undo.push(() => store.close());
  if (store.damage) {
    const { reason, movedTo } = store.damage;
    log.error(
      `the store was damaged (${reason}) and is now ${movedTo}; each site will be lined up`,
    );
  }
  const usm = await startEngine(store, config, clock);
  const counters = new Counters(clock, log);
  const history = new EmittedHistory(store);
  const ledger = new Ledger(store, history, clock);
  undo.push(() => ledger.saveContacts().catch(() => {}));
  const port = new Port(config, usm, ledger.keys, clock, counters);
  const address = await port.open(config.listen);
  undo.push(() => port.close());

  const alarmsOf = (name: string): SiteAlarm[] => {
    const site = ledger.sites.get(name);
    return site ? ledger.alarms.list(site) : [];
  };
  const outputs = new ManagerOutputs({
    ...{ store, history, clock, log, usm, ledger, alarmsOf },
    name: config.name,
    siteNames: () => Array.from(ledger.sites.values(), ({ name }) => name),
    lastContactOf: (name) => ledger.sites.get(name)?.lastContact,
  });
  undo.push(() => outputs.stop());
  await outputs.start(config.outputs, options.outputs);
  const taken = (): number => outputs.taken();
  undo.push(keepPruning(store, new Retention(store, history, ledger.saver, config), taken, clock));

  const reception = startReception({ config, ledger, port, usm, counters, clock, log, outputs });
  const { links, lineUps, watch } = reception;
  undo.push(reception.stop);

  const fleet = startFleet({ store, history, ledger, links, clock, log });
  undo.push(fleet.stop);
  const reloader = new Reloader(config, options.readConfig, log);
  const sources: ApiSources = {
    name: config.name,
    listen: formatEndpoint(address),
    startedAt: clock.now(),
    engineId: usm.engineId,
    outputs: () => outputs.status(),
    reloadError: () => reloader.error,
    ...{ ...fleet, clock, store, history, ledger, links, lineUps, watch, counters },
  };
  const api = managerApi(sources);
  outputs.addTo(api);
  api.addRoutes(siteKeyRoutes(sources, config));
  api.addRoutes(operationRoutes(sources, () => reloader.reload()));
  const http = await serveApi(api, sources, config, log);
  undo.push(() => http.stop());
  reloader.parts.push(
    () => http.reload(),
    () => port.reconfigure(),
    () => outputs.reload(config.outputs),
  );
  undo.push(() => reloader.stop());
  return {
    address,
    get url(): string | undefined {
      return http.url;
    },
    api,
    reload: (next) => reloader.reload(next),
    status: () => api.status() as ManagerStatus,
    alarmsOf,
    onNotification: (listener) =>
      history.committed.add((emitted) => {
        for (const { notification } of emitted) listener(notification);
      }),
  };
}

/** Starts the OSS side of acknowledged delivery. It rejects with a TraplineError that says why. */
export async function startManager(
  config: ManagerConfig,
  options: ManagerOptions = {},
): Promise<RunningManager> {
  const undo: Undo[] = [];
  let stopping: Promise<void> | undefined;
  const stop = (): Promise<void> => {
    stopping ??= (async (): Promise<void> => {
      for (const step of undo.reverse()) await step();
    })();
    return stopping;
  };
  try {
    return Object.assign(await assemble({ ...config }, options, undo), { stop });
  } catch (error) {
    await stop();
    throw error;
  }
}
