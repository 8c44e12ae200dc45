import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Clock } from '../model/clock.ts';
import { messageOf, TraplineError } from '../model/errors.ts';
import type { Logger } from '../model/logger.ts';
import { ASSETS, sendAsset } from './assets.ts';
import type { ChangeSource } from './change-ring.ts';
import type { HttpSettings } from './config.ts';
import { API_PREFIX, Dispatcher, methodNotAllowed } from './dispatch.ts';
import type { EventStreams } from './events.ts';
import { type Access, Exchange } from './exchange.ts';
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

function authorize(exchange: Exchange): void {
  if (exchange.access === 'none') {
    const given = exchange.header('authorization') !== undefined;
    const message = `the token is ${given ? 'not accepted' : 'missing'}; send "Authorization: Bearer TOKEN" with the value of http.token or http.readToken`;
    const challenge = `Bearer realm="trapline"${given ? ', error="invalid_token"' : ''}`;
    throw new HttpError(401, 'forbidden', message, { 'www-authenticate': challenge });
  }
  const reads = exchange.method === 'GET' || exchange.method === 'OPTIONS';
  exchange.response.setHeader('trapline-access', exchange.access === 'read' ? 'read' : 'full');
  if (exchange.access === 'read' && !reads) {
    throw new TraplineError('forbidden', 'this token may only read; use the value of http.token');
  }
}

/** Everything but the Unix socket and the routes is loaded when it is first asked for. */
class Server<Change> implements HttpServer {
  readonly #options: HttpServerOptions<Change>;
  readonly #dispatcher: Dispatcher;
  #closeSocket: (() => Promise<void>) | undefined;
  #tcp: TcpListener | undefined;
  #streams: EventStreams<Change> | undefined;
  #stopped = false;

  constructor(options: HttpServerOptions<Change>) {
    this.#options = options;
    this.#dispatcher = new Dispatcher(options.api);
  }

  get url(): string | undefined {
    return this.#tcp?.url;
  }

  async start(): Promise<void> {
    this.#closeSocket = await listenOnSocket(this.#options.stateDir, (request, response) =>
      this.#answer(request, response, 'owner'),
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

  readonly #answer = (request: IncomingMessage, response: ServerResponse, access: Access): void => {
    const exchange = new Exchange(request, response, access, this.#options.clock);
    response.setHeader('cache-control', 'no-store').setHeader('x-content-type-options', 'nosniff');
    this.#serve(exchange)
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

  async #serve(exchange: Exchange): Promise<void> {
    const open = this.#openPage(exchange);
    if (!open) authorize(exchange);
    const page = open ?? this.#guardedPage(exchange);
    if (page && exchange.method !== 'GET') throw methodNotAllowed(exchange, ['GET']);
    if (page) return page();
    const { restconf } = this.#options;
    return restconf && exchange.isRestconf ? restconf(exchange) : this.#dispatcher.serve(exchange);
  }

  /** What needs no token. */
  #openPage(exchange: Exchange): (() => Promise<void>) | undefined {
    const asset = ASSETS.get(exchange.path);
    if (asset) return () => sendAsset(exchange, asset);
    return exchange.path === '/healthz'
      ? () => exchange.sendJson(200, { status: 'ok' })
      : undefined;
  }

  #guardedPage(exchange: Exchange): (() => Promise<void>) | undefined {
    const { api, changes, clock, metrics, restconf } = this.#options;
    if (exchange.path === '/metrics') {
      return async () => {
        const { sendMetrics } = await import('./metrics.ts');
        await sendMetrics(exchange, [...((await metrics?.()) ?? []), ...api.metrics()]);
      };
    }
    if (exchange.path === `${API_PREFIX}/openapi.json`) {
      return async () => {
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
