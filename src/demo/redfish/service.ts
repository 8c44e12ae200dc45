import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { createServer as createTlsServer, type ServerOptions } from 'node:https';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { basicAuthorization } from '../../http/client/index.ts';
import { sleep, systemClock } from '../../model/clock.ts';
import { formatEndpoint } from '../../model/endpoint.ts';
import { type Certificate, selfSigned } from './certificate.ts';
import {
  type Body,
  errorBody,
  expand,
  find,
  page,
  type Resources,
  ROOT,
  withoutSlash,
} from './resources.ts';

export interface ServiceOptions {
  resources: Resources;
  user: string;
  password: string;
  host?: string;
  port?: number;
  /** False for plain HTTP. */
  tls?: ServerOptions | false;
  /** Before each answer, in ms. */
  delay?: number;
  /** What becomes of `$expand`. By default it works if the service's root says so. */
  expand?: 'ignored' | 'refused';
  pageSize?: number;
  /** The size of the table of sessions; with 0 there is only Basic authentication. */
  mostSessions?: number;
  /** Sees each request first, and returns true if it has dealt with it. */
  intercept?(request: IncomingMessage, response: ServerResponse): unknown;
}

type Answer = [status: number, body?: Body, headers?: Record<string, string>];

const UNAUTHORIZED: Answer = [401, errorBody('NoValidSession', 'There is no valid session.')];
const NOT_ALLOWED: Answer = [405, errorBody('OperationNotAllowed', 'The method is not allowed.')];
const WRITABLE = ['IndicatorLED', 'LocationIndicatorActive'];

/** A Redfish service over a set of resources, which its owner may change while it runs. */
export class SimulatedRedfish {
  readonly options: ServiceOptions;
  readonly certificate: Certificate = selfSigned();
  /** Each open session's URI, by token. */
  readonly sessions = new Map<string, string>();
  readonly streams = new Set<ServerResponse>();
  readonly counts = { requests: 0, logins: 0, badPasswords: 0, connections: 0, mostAtOnce: 0 };
  readonly #server: Server;
  #atOnce = 0;

  private constructor(options: ServiceOptions) {
    this.options = options;
    const { cert, key } = this.certificate;
    this.#server =
      options.tls === false ? createServer() : createTlsServer({ cert, key, ...options.tls });
    this.#server.keepAliveTimeout = 60_000;
    this.#server.on('connection', () => this.counts.connections++);
    this.#server.on('request', (request, response) => {
      this.#serve(request, response).catch(() => response.destroy());
    });
  }

  static async start(options: ServiceOptions): Promise<SimulatedRedfish> {
    const service = new SimulatedRedfish(options);
    await once(service.#server.listen(options.port ?? 0, options.host ?? '127.0.0.1'), 'listening');
    return service;
  }

  get url(): string {
    const { address, port } = this.#server.address() as AddressInfo;
    return `${this.options.tls === false ? 'http' : 'https'}://${formatEndpoint({ host: address, port })}`;
  }

  /** The resource at a path below the root. */
  at(path: string): Body {
    const body = find(this.options.resources, ROOT + path);
    if (!body) throw new Error(`the service has no ${path}`);
    return body;
  }

  /** Sends an event on each open stream. */
  announce(event: Body): void {
    for (const stream of this.streams)
      stream.write(`data: ${JSON.stringify({ Events: [event] })}\n\n`);
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    this.#server.closeAllConnections();
    await closed;
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { counts, options } = this;
    counts.requests++;
    if (options.intercept?.(request, response)) return;
    counts.mostAtOnce = Math.max(counts.mostAtOnce, ++this.#atOnce);
    try {
      const sent = await text(request);
      if (options.delay) await sleep(systemClock, options.delay);
      const answer = this.#answer(request, sent === '' ? {} : JSON.parse(sent));
      if (answer === 'stream') {
        response.writeHead(200, { 'Content-Type': 'text/event-stream' }).flushHeaders();
        this.streams.add(response.once('close', () => this.streams.delete(response)));
        return;
      }
      const [status, body, headers] = answer;
      response.writeHead(status, { 'Content-Type': 'application/json', ...headers });
      response.end(body && JSON.stringify(body));
    } finally {
      this.#atOnce--;
    }
  }

  #answer({ method, url = '', headers }: IncomingMessage, sent: Body): Answer | 'stream' {
    const { resources, user, password } = this.options;
    const { pathname, searchParams } = new URL(url, 'http://bmc');
    const uri = withoutSlash(find(resources, pathname) ? pathname : decodeURIComponent(pathname));
    const sessions =
      resources[ROOT]?.Links?.Sessions?.['@odata.id'] ?? `${ROOT}/SessionService/Sessions`;
    if (method === 'POST')
      return uri === withoutSlash(sessions) ? this.#login(uri, sent) : NOT_ALLOWED;
    if (uri === '/redfish') return [200, { v1: `${ROOT}/` }];
    const basic = headers.authorization === basicAuthorization(user, password);
    if (headers.authorization && !basic) this.counts.badPasswords++;
    if (uri !== ROOT && !basic && !this.sessions.has(String(headers['x-auth-token'])))
      return UNAUTHORIZED;
    const [token] = [...this.sessions].find(([, session]) => session === uri) ?? [];
    if (method === 'DELETE') return token && this.sessions.delete(token) ? [204] : NOT_ALLOWED;
    if (token) return [200, { '@odata.id': uri, UserName: user }];
    if (uri === resources[`${ROOT}/EventService`]?.ServerSentEventUri) return 'stream';
    const body = find(resources, uri);
    if (!body) return [404, errorBody('ResourceMissingAtURI', `There is no resource at ${uri}.`)];
    if (method === 'GET') return this.#read(uri, body, searchParams);
    const writable = Object.keys(sent).every((key) => WRITABLE.includes(key) && key in body);
    if (method !== 'PATCH' || !writable) return NOT_ALLOWED;
    return [200, Object.assign(body, sent)];
  }

  #read(uri: string, body: Body, query: URLSearchParams): Answer {
    const { resources, pageSize = Infinity, expand: mode } = this.options;
    const shown = page(body, uri, Number(query.get('$skip')), pageSize);
    if (!query.has('$expand') || mode === 'ignored') return [200, shown];
    if (mode === 'refused' || !resources[ROOT]?.ProtocolFeaturesSupported?.ExpandQuery) {
      return [400, errorBody('QueryNotSupported', 'Querying is not supported.')];
    }
    return [200, expand(resources, shown) as Body];
  }

  #login(uri: string, sent: Body): Answer {
    const { user, password, mostSessions = 8 } = this.options;
    if (mostSessions === 0) return NOT_ALLOWED;
    if (sent.UserName !== user || sent.Password !== password) {
      this.counts.badPasswords++;
      return UNAUTHORIZED;
    }
    if (this.sessions.size >= mostSessions) {
      return [503, errorBody('SessionLimitExceeded', 'There are too many sessions.')];
    }
    const [token, id] = [randomBytes(16).toString('hex'), String(++this.counts.logins)];
    const session = `${uri}/${id}`;
    this.sessions.set(token, session);
    const body = { '@odata.id': session, Id: id, Name: 'Session', UserName: user };
    return [201, body, { 'X-Auth-Token': token, Location: session }];
  }
}
