import * as z from 'zod';
import type { Part } from '../../core.ts';
import type { MetricFamily } from '../../http/registry.ts';
import { formatEndpoint } from '../../model/endpoint.ts';
import { listenError } from '../../model/errors.ts';
import { Agent } from './agent.ts';
import { alarmServant } from './alarm-servant.ts';
import type { CorbaCore } from './context.ts';
import { serveEntryPoint, type WellKnown } from './entry-point.ts';
import { Heartbeats, heartbeatServant } from './heartbeat.ts';
import { AlarmIRP } from './idl/alarm-irp.ts';
import { EPIRP } from './idl/entry-point-irp.ts';
import { AlarmSummary, AlarmSynchronization, CATEGORY, Heartbeat } from './idl/itu.ts';
import { NotificationIRP } from './idl/notification-irp.ts';
import { Iterators } from './iterators.ts';
import { summaryServant, synchronizationServant } from './itu-servants.ts';
import { watchList } from './list-watch.ts';
import { notificationServant } from './notification-servant.ts';
import type { Servant } from './orb/adapter.ts';
import type { Interface, Operations } from './orb/module.ts';
import { IiopServer } from './orb/server.ts';
import { alarmVersions, notificationVersions } from './parameters.ts';
import { Registration, writeIorFiles } from './publication.ts';
import { subscriptionRoutes } from './routes.ts';
import { Subscriptions } from './subscriptions.ts';

const statusSchema = z.object({
  listen: z.string(),
  advertised: z.string(),
  connections: z.number(),
  iterators: z.number(),
  refused: z.number(),
  malformed: z.number(),
  naming: z
    .object({ context: z.string(), registered: z.boolean(), reason: z.string().optional() })
    .optional(),
});

class CorbaNorthbound implements Part {
  readonly #agent: Agent;
  readonly #server: IiopServer;
  readonly #iterators: Iterators;
  readonly #subscriptions: Subscriptions;
  readonly #heartbeats: Heartbeats;
  readonly #objects: readonly WellKnown[];
  #registration: Registration | undefined;
  #undo: (() => void)[] = [];
  /** The settings in force, as text, so that a reload can tell what changed. */
  readonly #applied = { listen: '', naming: '' };

  constructor(core: CorbaCore) {
    const agent = new Agent(core);
    const { adapter, log } = agent;
    this.#agent = agent;
    this.#iterators = new Iterators(agent);
    this.#heartbeats = new Heartbeats(agent);
    this.#subscriptions = new Subscriptions(agent, this.#heartbeats);
    this.#server = new IiopServer({
      adapter,
      log,
      clock: core.clock,
      allows: (address) => agent.allowed.has(address),
      allowSetting: 'corba.allow',
    });
    const serve = <Ops extends Operations>(
      key: string,
      type: Interface<Ops>,
      servant: Servant<Ops>,
      versions: WellKnown['versions'],
    ): WellKnown => {
      adapter.activate(key, type, servant);
      return { key, type, versions };
    };
    this.#objects = [
      serve('AlarmIRP', AlarmIRP, alarmServant(agent, this.#iterators), () => alarmVersions(agent)),
      serve(
        'NotificationIRP',
        NotificationIRP,
        notificationServant(agent, this.#subscriptions),
        () => notificationVersions(agent.settings),
      ),
      serve(
        'AlarmSynchronization',
        AlarmSynchronization,
        synchronizationServant(agent, this.#iterators),
        () => ['Q.821.1'],
      ),
      serve('AlarmSummary', AlarmSummary, summaryServant(agent), () => ['Trapline summary V1']),
      serve('Heartbeat', Heartbeat, heartbeatServant(this.#heartbeats), () => [CATEGORY.HEARTBEAT]),
    ];
    serveEntryPoint(agent, this.#objects);
  }

  async start(): Promise<void> {
    const agent = this.#agent;
    const { api } = agent.core;
    await this.#subscriptions.resume();
    await this.reload();
    this.#undo = [
      watchList(agent, this.#subscriptions),
      api.addRoutes(subscriptionRoutes(agent, this.#subscriptions, this.#heartbeats)),
      api.addMetrics(this.#metrics()),
      api.addStatus('corba', statusSchema, () => ({
        listen: formatEndpoint(agent.bound),
        advertised: formatEndpoint(agent.advertised()),
        connections: this.#server.connections,
        iterators: this.#iterators.size,
        ...this.#server.counts,
        naming: this.#registration?.status,
      })),
    ];
  }

  async reload(): Promise<void> {
    const allowedBefore = this.#agent.settings.allow.join();
    this.#agent.takeConfig();
    if (this.#agent.settings.allow.join() !== allowedBefore) {
      this.#server.recheckPeers();
      for (const { pusher } of this.#subscriptions.all()) pusher.reconnect();
      this.#heartbeats.reconnect();
    }
    this.#heartbeats.configure();
    await this.#listen();
    await this.#publish();
  }

  async stop(): Promise<void> {
    for (const undo of this.#undo) undo();
    this.#server.close();
    this.#iterators.close();
    await Promise.all([this.#subscriptions.stop(), this.#registration?.stop()]);
  }

  async #listen(): Promise<void> {
    const agent = this.#agent;
    const address = formatEndpoint(agent.settings.listen);
    if (address === this.#applied.listen) return;
    this.#applied.listen = '';
    agent.bound = await this.#server.listen(agent.settings.listen).catch((error: unknown) => {
      throw listenError(error, address, 'corba.listen');
    });
    this.#applied.listen = address;
    agent.log.info(`serving corbaloc::${formatEndpoint(agent.advertised())}/${AlarmIRP.name}`);
  }

  async #publish(): Promise<void> {
    const agent = this.#agent;
    const { naming } = agent.settings;
    const references = Object.fromEntries(
      [...this.#objects, { key: EPIRP.name, type: EPIRP }].map(({ key, type }) => [
        key,
        agent.referenceTo(type, key),
      ]),
    );
    await writeIorFiles(agent, references);
    const context = naming?.context ?? ['trapline', agent.core.config.site];
    const wanted = JSON.stringify([naming?.service, context, references]);
    if (wanted === this.#applied.naming) return;
    this.#applied.naming = wanted;
    await this.#registration?.stop();
    this.#registration = naming && new Registration(agent, naming.service, context, references);
  }

  #metrics(): MetricFamily[] {
    return [
      {
        name: 'trapline_corba_connections',
        help: 'Open IIOP connections from managers',
        type: 'gauge',
        labelNames: [],
        collect: () => [[{}, this.#server.connections]],
      },
      {
        name: 'trapline_corba_rejected_total',
        help: 'IIOP connections that were refused, or closed for a malformed message',
        type: 'counter',
        labelNames: ['reason'],
        collect: () => Object.entries(this.#server.counts).map(([reason, n]) => [{ reason }, n]),
      },
    ];
  }
}

/** Serves the IRPs of 3GPP and the services of Q.821.1. */
export async function startCorba(core: CorbaCore): Promise<Part> {
  const northbound = new CorbaNorthbound(core);
  try {
    await northbound.start();
  } catch (error) {
    await northbound.stop();
    throw error;
  }
  return northbound;
}
