import type { IncomingMessage, ServerResponse } from 'node:http';
import { type Clock, every } from '../model/clock.ts';
import { messageOf, TraplineError } from '../model/errors.ts';
import type { Logger } from '../model/logger.ts';
import { Gate } from './access/gate.ts';
import type { Caller } from './access/roles.ts';
import { sessionRoutes, userRoutes } from './access/routes.ts';
import { type UserStorage, Users } from './access/users.ts';
import { ASSETS, sendAsset } from './assets.ts';
import type { ChangeSource } from './change-ring.ts';
import type { HttpSettings } from './config.ts';
import {
  API_PREFIX,
  Dispatcher,
  methodNotAllowed,
  queryOf,
  refuseUnknownKeys,
} from './dispatch.ts';
import type { EventStreams } from './events.ts';
import { Exchange } from './exchange.ts';
import { HttpError } from './http-error.ts';
import { sendError } from './refusal.ts';
import type { Api, MetricFamily } from './registry.ts';
import type { TcpListener } from './tcp.ts';
import { listenOnSocket } from './unix.ts';

export interface HttpServerOptions<Change> {
  api: Api;
  stateDir: string;
  clock: Clock;
  log: Logger;
  /** The `http` section in force, read at the start and at each reload. */
  settings(): HttpSettings | undefined;
  /** Without it there are no named users. */
  users?: UserStorage;
  /** Without it there is no `/api/v1/events`. */
  changes?: ChangeSource<Change>;
  /** Beside those of the Api. */
  metrics?(): Promise<MetricFamily[]>;
  /** Answers whatever lies below `/restconf`. */
  restconf?(exchange: Exchange): Promise<void>;
}

export interface HttpServer {
  /** Of the console, with the port that was bound; undefined without `http.listen`. */
  readonly url: string | undefined;
  reload(): Promise<void>;
  stop(): Promise<void>;
}

const RECHECK_EVERY = 60_000;
const OWNER: Caller = { via: 'socket', role: 'administrator' };

/** Everything but the Unix socket, the routes and the users is loaded when it is first asked for. */
class Server<Change> implements HttpServer {
  readonly #options: HttpServerOptions<Change>;
  readonly #dispatcher: Dispatcher;
  readonly #users: Users | undefined;
  readonly #gate: Gate;
  /** The event streams of named users, which must not outlive their access. */
  readonly #followers = new Map<ServerResponse, string>();
  #closeSocket: (() => Promise<void>) | undefined;
  #tcp: TcpListener | undefined;
  #streams: EventStreams<Change> | undefined;
  #stopped = false;

  constructor(options: HttpServerOptions<Change>) {
    this.#options = options;
    const { api, clock, log } = options;
    const users = options.users && new Users(options.users, clock);
    this.#dispatcher = new Dispatcher(api);
    this.#users = users;
    this.#gate = new Gate(users, clock, log);
    if (!users) return;
    api.addRoutes([...sessionRoutes(users, this.#gate, log), ...userRoutes(users, clock)]);
    users.changed.add(() => this.#dropLapsedFollowers());
  }

  get url(): string | undefined {
    return this.#tcp?.url;
  }

  async start(): Promise<void> {
    this.#closeSocket = await listenOnSocket(this.#options.stateDir, (request, response) =>
      this.#answer(request, response, undefined),
    );
    await this.reload();
  }

  async reload(): Promise<void> {
    const settings = this.#options.settings();
    if (settings && !this.#tcp) {
      const { TcpListener } = await import('./tcp.ts');
      this.#tcp = new TcpListener(this.#answer, this.#options.log);
    }
    await this.#tcp?.configure(settings);
  }

  async stop(): Promise<void> {
    if (this.#stopped) return;
    this.#stopped = true;
    this.#streams?.stop();
    await Promise.all([this.#closeSocket?.(), this.#tcp?.stop()]);
  }

  /** `tcp` is undefined on the Unix socket. */
  readonly #answer = (
    request: IncomingMessage,
    response: ServerResponse,
    tcp: HttpSettings | undefined,
  ): void => {
    const exchange = new Exchange(request, response, this.#options.clock);
    response.setHeader('cache-control', 'no-store').setHeader('x-content-type-options', 'nosniff');
    this.#serve(exchange, tcp)
      .catch((error: unknown) => sendError(exchange, this.#expected(exchange, error)))
      // Part of the answer is out already: only a broken connection shows that it is not whole.
      .catch(() => response.destroy());
  };

  #expected({ method, path }: Exchange, error: unknown): TraplineError {
    if (error instanceof TraplineError) return error;
    const detail = (error instanceof Error && error.stack) || messageOf(error);
    this.#options.log.error(`http: ${method} ${path} failed: ${detail}`);
    return new HttpError(
      500,
      'http.internal',
      'an internal error; the log of the process has its cause',
    );
  }

  async #serve(exchange: Exchange, tcp: HttpSettings | undefined): Promise<void> {
    let page = this.#openPage(exchange);
    let caller: Caller | undefined;
    if (!page && !this.#dispatcher.isOpen(exchange)) {
      caller = this.#identify(exchange, tcp);
      page = this.#guardedPage(exchange, caller);
    }
    if (page && exchange.method !== 'GET') throw methodNotAllowed(exchange, ['GET']);
    if (page) return page();
    const { restconf } = this.#options;
    if (!restconf || !exchange.isRestconf) return this.#dispatcher.serve(exchange, caller);
    if (caller?.role === 'viewer' && !['GET', 'OPTIONS'].includes(exchange.method))
      throw new TraplineError('forbidden', 'this token may only read; use the value of http.token');
    return restconf(exchange);
  }

  #identify(exchange: Exchange, tcp: HttpSettings | undefined): Caller {
    const { response, address } = exchange;
    const caller = tcp
      ? this.#gate.identify(exchange.header('authorization'), address, tcp)
      : OWNER;
    response.setHeader('trapline-access', caller.role === 'viewer' ? 'read' : 'full');
    response.setHeader('trapline-role', caller.role);
    if (caller.user) response.setHeader('trapline-user', encodeURIComponent(caller.user));
    return caller;
  }

  #dropLapsedFollowers(): void {
    for (const [response, digest] of this.#followers)
      if (!this.#users?.callerOf(digest)) response.destroy();
  }

  /** What needs no token. */
  #openPage(exchange: Exchange): (() => Promise<void>) | undefined {
    const asset = ASSETS.get(exchange.path);
    if (asset) return () => sendAsset(exchange, asset);
    return exchange.path === '/healthz'
      ? () => exchange.sendJson(200, { status: 'ok' })
      : undefined;
  }

  #guardedPage(exchange: Exchange, { digest }: Caller): (() => Promise<void>) | undefined {
    const { api, changes, clock, metrics, restconf } = this.#options;
    if (exchange.path === '/metrics') {
      return async () => {
        refuseUnknownKeys(undefined, queryOf(exchange), 'the query');
        const { sendMetrics } = await import('./metrics.ts');
        await sendMetrics(exchange, [...((await metrics?.()) ?? []), ...api.metrics()]);
      };
    }
    if (exchange.path === `${API_PREFIX}/openapi.json`) {
      return async () => {
        refuseUnknownKeys(undefined, queryOf(exchange), 'the query');
        const { openApiDocument } = await import('./openapi.ts');
        const offers = { events: changes !== undefined, restconf: restconf !== undefined };
        await exchange.sendJson(200, openApiDocument(api.routes(), offers));
      };
    }
    if (exchange.path === `${API_PREFIX}/events` && changes) {
      return async () => {
        const { EventStreams } = await import('./events.ts');
        if (this.#stopped) throw new TraplineError('unavailable', 'shutting down; try again later');
        this.#streams ??= new EventStreams(changes, clock);
        this.#streams.serve(exchange);
        if (digest === undefined) return;
        // A token that expires tells nobody.
        const check = every(clock, RECHECK_EVERY, () => this.#dropLapsedFollowers());
        this.#followers.set(exchange.response, digest);
        exchange.request.socket.once('close', () => {
          check.cancel();
          this.#followers.delete(exchange.response);
        });
      };
    }
    return undefined;
  }
}

/** Serves an Api on the state folder's Unix socket and, if configured, on TCP. */
export async function startHttpServer<Change>(
  options: HttpServerOptions<Change>,
): Promise<HttpServer> {
  const server = new Server(options);
  try {
    await server.start();
  } catch (error) {
    await server.stop();
    throw error;
  }
  return server;
}
