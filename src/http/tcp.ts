import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { Server as SecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { formatEndpoint } from '../model/endpoint.ts';
import { listenError, messageOf } from '../model/errors.ts';
import type { Logger } from '../model/logger.ts';
import { closerOf } from './closing.ts';
import type { HttpSettings } from './config.ts';

const MOST_CONNECTIONS = 256;
const TIMEOUTS = {
  headersTimeout: 15_000,
  requestTimeout: 30_000,
  keepAliveTimeout: 10_000,
  connectionsCheckingInterval: 5000,
};

type Answer = (request: IncomingMessage, response: ServerResponse, settings: HttpSettings) => void;

const placeOf = ({ listen, tls }: HttpSettings): string =>
  `${tls ? 'https' : 'http'}://${formatEndpoint(listen)}/`;

interface Open {
  server: Server | SecureServer;
  settings: HttpSettings;
  url: string;
  close(grace?: number): Promise<void>;
}

/** The TCP side of the server, which follows the `http` section. */
export class TcpListener {
  readonly #answer: Answer;
  readonly #log: Logger;
  #open: Open | undefined;

  constructor(answer: Answer, log: Logger) {
    this.#answer = answer;
    this.#log = log;
  }

  get url(): string | undefined {
    return this.#open?.url;
  }

  async stop(): Promise<void> {
    await this.#open?.close();
    this.#open = undefined;
  }

  /** Keeps the socket and its connections where it can. Undefined closes it. */
  async configure(settings: HttpSettings | undefined): Promise<void> {
    const open = this.#open;
    const credentials = settings?.tls && (await import('./tls.ts')).readCredentials(settings.tls);
    if (open && settings && placeOf(open.settings) === placeOf(settings)) {
      if (credentials) (open.server as SecureServer).setSecureContext(credentials);
      const { token, readToken } = open.settings;
      open.settings = settings;
      // An event stream must not outlive the token that opened it.
      if (token !== settings.token || (readToken && readToken !== settings.readToken)) {
        open.server.closeAllConnections();
      }
      return;
    }
    this.#open = undefined;
    await open?.close(0);
    if (!settings) return;

    const server = credentials
      ? (await import('node:https')).createServer({ ...TIMEOUTS, ...credentials })
      : createServer(TIMEOUTS);
    const next: Open = { server, settings, url: '', close: closerOf(server) };
    server.maxConnections = MOST_CONNECTIONS;
    server.on('request', (request: IncomingMessage, response: ServerResponse) =>
      this.#answer(request, response, next.settings),
    );
    try {
      await once(server.listen(settings.listen), 'listening');
    } catch (error) {
      throw listenError(error, formatEndpoint(settings.listen), 'http.listen');
    }
    server.on('error', (error: Error) => this.#log.warn(`http: ${messageOf(error)}`));
    const { port } = server.address() as AddressInfo;
    next.url = placeOf({ ...settings, listen: { ...settings.listen, port } });
    this.#open = next;
    this.#log.info(`http: the console and the API are at ${next.url}`);
  }
}
