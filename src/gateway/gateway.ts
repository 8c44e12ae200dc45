import type { KnownSource } from '../alarms/context.ts';
import { openAlarms } from '../alarms/index.ts';
import type { Part } from '../core.ts';
import { Api } from '../http/registry.ts';
import type { HttpServer } from '../http/server.ts';
import { SqliteJournal } from '../journal/journal.ts';
import { type Clock, every, systemClock } from '../model/clock.ts';
import { messageOf, TraplineError } from '../model/errors.ts';
import { type Logger, silentLogger } from '../model/logger.ts';
import type { WatchedPath } from '../model/watched-path.ts';
import { startHttp } from '../north/http/index.ts';
import { PerformanceMonitoring } from '../pm/index.ts';
import { SourceRegistry } from '../sources/registry.ts';
import { sourceRoutes } from '../sources/routes.ts';
import type { GatewayConfig } from './config.ts';
import type { GatewayCore } from './context.ts';
import { DEFINITIONS, pathsOf } from './drivers.ts';
import { reportJournalLosses } from './journal-alarms.ts';
import { recordManagerHistory } from './manager-history.ts';
import { Northbounds } from './northbounds.ts';
import { GatewayOutputs } from './outputs.ts';
import { operationRoutes } from './routes.ts';
import { addGatewayStatus } from './status.ts';
import { StrayPets } from './stray-pets.ts';

export interface GatewayOptions {
  /** The default logs nothing. */
  log?: Logger;
  clock?: Clock;
  /** Gives the configuration for a reload that names none, as `trapline reload` does. */
  readConfig?(): GatewayConfig;
}

/** A running gateway. */
export interface Gateway {
  /** Applies another configuration. If it rejects, the old one is still in force. */
  reload(config?: GatewayConfig): Promise<void>;
  /** Closes every connection and the journal. */
  stop(): Promise<void>;
}

/** The one place where the parts are wired together. */
export class RunningGateway implements Gateway {
  /** Settles when every part runs. On a full disk that is later than `start`. */
  started: Promise<void> = Promise.resolve();
  #config: GatewayConfig;
  #core: GatewayCore | undefined;
  readonly #clock: Clock;
  readonly #log: Logger;
  readonly #options: GatewayOptions;
  readonly #stopping = new AbortController();
  /** In the order of starting. */
  readonly #stops: (() => unknown)[] = [];
  /** In the order of reloading: first those that can fail, by finding a port in use. */
  readonly #parts: Pick<Part, 'reload'>[] = [];
  #journal: SqliteJournal | undefined;
  #sources: SourceRegistry | undefined;
  #http: HttpServer | undefined;
  #reloading: Promise<unknown> = Promise.resolve();
  #reloadError: string | null = null;
  #stopped: Promise<void> | undefined;

  constructor(config: GatewayConfig, options: GatewayOptions) {
    this.#config = config;
    this.#options = options;
    this.#clock = options.clock ?? systemClock;
    this.#log = options.log ?? silentLogger;
  }

  get core(): GatewayCore {
    if (!this.#core) throw new TraplineError('unavailable', 'the gateway is starting or stopping');
    return this.#core;
  }

  /** Where the console is, if `http` is configured. */
  get consoleUrl(): string | undefined {
    return this.#http?.url;
  }

  async start(): Promise<void> {
    const [clock, log, config] = [this.#clock, this.#log, this.#config];
    const settings = (): GatewayConfig['journal'] => this.#config.journal;
    const journal = await SqliteJournal.open({ dir: config.state, clock, log, settings });
    this.#journal = journal;
    const foundation = { clock, log, journal, api: new Api(), consumers: new Map() };

    const knownSources = (): Iterable<KnownSource> => this.#sources?.all.values() ?? [];
    const watchedPaths = (): WatchedPath[] => pathsOf(this.#config.sources);
    const alarmContext = this.#withConfig({ ...foundation, knownSources, watchedPaths });
    const alarms = this.#keep(await openAlarms(alarmContext));
    const sources = new SourceRegistry(DEFINITIONS, {
      clock,
      log,
      journal,
      alarms,
      stateDir: config.state,
    });
    this.#sources = sources;
    const plan = await sources.plan(config.sources);
    const services = { ...foundation, alarms, sources };
    const pm = this.#keep(new PerformanceMonitoring(this.#withConfig(services)));
    const core = this.#withConfig({ ...services, pm });
    this.#core = core;
    const strayPets = new StrayPets(core);
    sources.strayTraps = strayPets.take;
    await strayPets.reload();

    addGatewayStatus(core, journal, () => this.#reloadError);
    const outputs = this.#keep(new GatewayOutputs(core, journal));
    core.api.addRoutes(sourceRoutes(sources));
    core.api.addRoutes(
      operationRoutes(core, journal, outputs, () => this.reload(), this.#stopping.signal),
    );

    // The API opens last, so that an answer means that the gateway is ready; but if the disk
    // holds the start up, a technician must be able to see that.
    let http: Promise<HttpServer> | undefined;
    const openApi = (): Promise<HttpServer> => {
      http ??= startHttp(core).then((part) => this.#keep(part));
      return http;
    };
    const diskFails = new Promise<void>((resolve) => journal.onFailureChange(resolve));
    const northbounds = this.#keep(new Northbounds(core));

    const startParts = async (): Promise<void> => {
      // Managers must get the backlog, and hear of a full disk, even if this cannot be stored yet.
      const adopted = sources.adopt(plan);
      await Promise.race([adopted, diskFails]);
      await Promise.all([adopted, northbounds.reload(), outputs.reload()]);
      await reportJournalLosses(core, journal, outputs);
      await alarms.start();
      await pm.start();
      this.#stops.push(recordManagerHistory(core).cancel);
      this.#http = await openApi();
      this.#parts.push(this.#http, strayPets, northbounds, alarms, pm, outputs);

      journal.retain();
      // A deadline that passed during the stop is due now.
      journal.stopMeasured.add(() => void alarms.reload().catch(() => {}));
      this.#stops.push(() => sources.stop());
      sources.start();
    };
    this.started = startParts();
    await Promise.race([this.started, diskFails.then(openApi)]);
  }

  reload(config?: GatewayConfig): Promise<void> {
    const result = this.#reloading.then(() => this.#reload(config));
    this.#reloading = result.then(
      () => {
        this.#reloadError = null;
        this.#log.info('reloaded the configuration');
      },
      (error: unknown) => {
        this.#reloadError = messageOf(error);
        for (const line of this.#reloadError.split('\n')) {
          this.#log.error(`reload refused, the old configuration stays: ${line}`);
        }
      },
    );
    return result;
  }

  stop(): Promise<void> {
    this.#stopped ??= this.#stop();
    return this.#stopped;
  }

  /** Adds a `config` that follows reloads. */
  #withConfig<T extends object>(parts: T): T & { readonly config: GatewayConfig } {
    const current = (): GatewayConfig => this.#config;
    return {
      ...parts,
      get config(): GatewayConfig {
        return current();
      },
    };
  }

  #keep<T extends Part>(part: T): T {
    this.#stops.push(() => part.stop());
    return part;
  }

  async #reload(given: GatewayConfig | undefined): Promise<void> {
    const { core } = this;
    const sources = this.#sources as SourceRegistry;
    if (this.#stopped || this.#parts.length === 0) {
      throw new TraplineError('unavailable', 'the gateway is starting or stopping');
    }
    if (core.journal.failure)
      throw new TraplineError('storage-failed', core.journal.failure.reason);
    const old = core.config;
    const config = given ?? this.#options.readConfig?.();
    if (!config) throw new TraplineError('conflict', 'this gateway has no configuration file');
    for (const key of ['site', 'state'] as const) {
      if (config[key] !== old[key]) {
        throw new TraplineError(
          'config',
          `"${key}" cannot change while the gateway runs; restart it`,
        );
      }
    }
    const plan = await sources.plan(config.sources);
    const touched: Pick<Part, 'reload'>[] = [];
    try {
      this.#config = config;
      for (const part of this.#parts) {
        touched.push(part);
        await part.reload();
      }
    } catch (error) {
      this.#config = old;
      for (const part of touched.reverse()) await part.reload();
      throw error;
    }
    await sources.adopt(plan);
    sources.start();
    this.#journal?.retain();
  }

  async #stop(): Promise<void> {
    const [log, clock] = [this.#log, this.#clock];
    this.#stopping.abort();
    // Nothing may wait for a disk that is not coming back.
    const impatience = every(clock, 100, () => this.#journal?.abandon());
    await Promise.allSettled([this.started, this.#reloading]);
    for (const stop of this.#stops.reverse()) {
      try {
        await stop();
      } catch (error) {
        log.warn(`while stopping: ${messageOf(error)}`);
      }
    }
    impatience.cancel();
    this.#journal?.close();
  }
}

/** Opens the state folder, binds every configured port and starts the sources. */
export async function startGateway(
  config: GatewayConfig,
  options: GatewayOptions = {},
): Promise<RunningGateway> {
  const gateway = new RunningGateway(config, options);
  try {
    await gateway.start();
  } catch (error) {
    await gateway.stop();
    throw error;
  }
  return gateway;
}
