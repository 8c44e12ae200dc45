/** The one HTTP client. It is built on node:http, since `fetch` costs about 11 MB of memory. */
import { Agent, type IncomingHttpHeaders, type IncomingMessage, request } from 'node:http';
import type { Socket } from 'node:net';
import { type Endpoint, formatEndpoint } from '../../model/endpoint.ts';
import { codeOf, TraplineError } from '../../model/errors.ts';
import { formatDuration, printable } from '../../model/text.ts';
import { openConnection, type TlsSettings } from './connect.ts';
import { explainFailure, RequestFailure } from './failure.ts';
import { Slots } from './slots.ts';

export { type FailureKind, RequestFailure } from './failure.ts';

export interface ClientOptions extends TlsSettings {
  /** The client talks to this URL's origin and to no other. */
  url: string;
  /** In ms, for a request's connection, redirects and whole answer, but not its wait for a turn. */
  timeout?: number | undefined;
  /** Of an answer's body. */
  maxBytes?: number | undefined;
  /** Requests at once. The others wait, so the caller bounds how many it starts. */
  concurrency?: number | undefined;
  /** How long an unused connection is kept, in ms. */
  keepAlive?: number | undefined;
  /** With false, a redirect is an answer like any other. */
  redirects?: boolean | undefined;
}

export interface HttpRequest {
  method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Resolved against the client's `url`, which is also the default. */
  path?: string;
  headers?: Readonly<Record<string, string>>;
  body?: string | Uint8Array;
  signal?: AbortSignal | undefined;
  timeout?: number | undefined;
  maxBytes?: number | undefined;
  /** May be sent again if a kept connection proves dead. By default all but POST and PATCH. */
  repeatable?: boolean;
}

export interface HttpAnswer<Body = Buffer> {
  status: number;
  headers: IncomingHttpHeaders;
  body: Body;
}

const MOST_REDIRECTS = 3;

export function basicAuthorization(user: string, password: string): string {
  return `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
}

/** Any status is an answer. What gives no answer rejects with a `RequestFailure`. */
export class HttpClient {
  readonly #options: ClientOptions;
  readonly #url: URL;
  readonly #endpoint: Endpoint;
  readonly #server: string;
  readonly #agent: Agent;
  readonly #slots: Slots;
  readonly #running = new Set<AbortController>();
  #closed = false;

  constructor(options: ClientOptions) {
    this.#options = options;
    this.#url = new URL(options.url);
    const tls = this.#url.protocol === 'https:' ? options : undefined;
    const defaultPort = tls ? 443 : 80;
    const host = this.#url.hostname.replace(/^\[|\]$/g, '');
    this.#endpoint = { host, port: Number(this.#url.port || defaultPort) };
    this.#server = formatEndpoint(this.#endpoint);
    const concurrency = options.concurrency ?? 4;
    this.#slots = new Slots(concurrency);
    const timeout = options.keepAlive ?? 60_000;
    this.#agent = Object.assign(
      new Agent({ keepAlive: true, maxFreeSockets: concurrency, timeout }),
      {
        createConnection: (
          { connectSignal }: { connectSignal: AbortSignal },
          done: (error: unknown, socket?: Socket) => void,
        ): void => {
          openConnection(this.#endpoint, tls, connectSignal).then((ok) => done(null, ok), done);
        },
      },
    );
  }

  request(wanted: HttpRequest = {}): Promise<HttpAnswer> {
    return this.#exchange(wanted, async (response, finish) => {
      const body = await this.#read(response, wanted.maxBytes ?? this.#options.maxBytes ?? 1 << 20);
      finish();
      return body;
    });
  }

  /**
   * For an answer that does not end, such as server-sent events. The time limit and the turn end
   * with its headers; read the body to its end, or abort `signal`.
   */
  stream(
    wanted: HttpRequest & { signal: AbortSignal },
  ): Promise<HttpAnswer<AsyncIterable<Buffer>>> {
    return this.#exchange(wanted, async (response, finish) => {
      // A server that lost power sends nothing, not even the end.
      response.socket.setKeepAlive(true, 60_000);
      return response.on('error', () => {}).once('close', finish);
    });
  }

  /** Aborts what is under way, and closes the connections. */
  close(): void {
    this.#closed = true;
    for (const running of this.#running) running.abort(this.#aborted());
    this.#agent.destroy();
  }

  #aborted(): RequestFailure {
    return new RequestFailure('aborted', `the request to ${this.#server} was cancelled`);
  }

  async #exchange<Body>(
    wanted: HttpRequest,
    take: (response: IncomingMessage, finish: () => void) => Promise<Body>,
  ): Promise<HttpAnswer<Body>> {
    if (this.#closed || wanted.signal?.aborted) throw this.#aborted();
    const control = new AbortController();
    const { signal } = control;
    const cancel = (): void => control.abort(this.#aborted());
    const finish = (): void => {
      this.#running.delete(control);
      wanted.signal?.removeEventListener('abort', cancel);
    };
    this.#running.add(control);
    wanted.signal?.addEventListener('abort', cancel);
    const progress = { connected: false };
    let timer: NodeJS.Timeout | undefined;
    try {
      await this.#slots.take(signal);
      const limit = wanted.timeout ?? this.#options.timeout ?? 30_000;
      timer = setTimeout(() => control.abort(this.#late(limit, progress.connected)), limit);
      const response = await this.#follow(wanted, signal, progress);
      const body = await take(response, finish);
      return { status: response.statusCode ?? 0, headers: response.headers, body };
    } catch (error) {
      finish();
      if (signal.aborted) throw signal.reason;
      control.abort();
      const bad = error instanceof TraplineError;
      throw bad ? error : explainFailure(error, this.#server, progress.connected);
    } finally {
      if (timer) this.#slots.release();
      clearTimeout(timer);
    }
  }

  #late(limit: number, connected: boolean): RequestFailure {
    const time = formatDuration(limit);
    const [kind, why] = connected
      ? (['timeout', `did not answer within ${time}; check its load, or raise timeout`] as const)
      : (['unreachable', `accepted no connection within ${time}; check the route to it`] as const);
    return new RequestFailure(kind, `${this.#server} ${why}`);
  }

  #resolve(link: string, base: URL): URL {
    const url = URL.canParse(link, base.href) ? new URL(link, base) : undefined;
    if (url?.origin === this.#url.origin) return url;
    const other = url
      ? printable(`${url.protocol}//${url.host}`.slice(0, 100))
      : 'no valid address';
    const message = `${this.#server} points to ${other}, which is not followed; if that is the right server, put it in url`;
    throw new RequestFailure('redirect', message);
  }

  async #follow(
    wanted: HttpRequest,
    signal: AbortSignal,
    progress: { connected: boolean },
  ): Promise<IncomingMessage> {
    // After the other redirects a client would turn a POST into a GET, and lose its body.
    const followed = (wanted.method ?? 'GET') === 'GET' ? [301, 302, 303, 307, 308] : [307, 308];
    let url = this.#resolve(wanted.path ?? '', this.#url);
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      const response = await this.#send(url, wanted, signal, progress);
      const { location } = response.headers;
      if (this.#options.redirects === false) return response;
      if (!location || !followed.includes(response.statusCode ?? 0)) return response;
      url = this.#resolve(location, url);
      await this.#read(response, 1 << 16);
    }
    const message = `${this.#server} redirects more than ${MOST_REDIRECTS} times; check the url`;
    throw new RequestFailure('redirect', message);
  }

  #send(
    url: URL,
    wanted: HttpRequest,
    signal: AbortSignal,
    progress: { connected: boolean },
  ): Promise<IncomingMessage> {
    const { method = 'GET', body, repeatable = method !== 'POST' && method !== 'PATCH' } = wanted;
    const length = body === undefined ? {} : { 'Content-Length': Buffer.byteLength(body) };
    const options = {
      ...this.#endpoint,
      agent: this.#agent,
      method,
      path: url.pathname + url.search,
      headers: { Host: url.host, 'User-Agent': 'Trapline', ...wanted.headers, ...length },
      connectSignal: signal,
    };
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      progress.connected = false;
      let answered = false;
      const sent = request(options, (response) => {
        answered = true;
        resolve(response);
      });
      const stop = (): void => void sent.destroy(signal.reason);
      signal.addEventListener('abort', stop);
      sent.once('socket', () => {
        progress.connected = true;
      });
      sent.on('error', (error) => {
        // The server may have closed a kept connection just as this request set out on it.
        const stale = sent.reusedSocket && /^(ECONNRESET|EPIPE)$/.test(codeOf(error) ?? '');
        if (stale && repeatable && !answered) resolve(this.#send(url, wanted, signal, progress));
        else reject(error);
      });
      sent.once('close', () => {
        signal.removeEventListener('abort', stop);
        // An answer of 101 closes the request with neither a response nor an error.
        reject(new Error('closed'));
      });
      sent.end(body);
    });
  }

  async #read(response: IncomingMessage, limit: number): Promise<Buffer> {
    const tooLarge = (): RequestFailure =>
      new RequestFailure('too-large', `${this.#server} answered with more than ${limit} bytes`);
    if (Number(response.headers['content-length']) > limit) throw tooLarge();
    const chunks: Buffer[] = [];
    let length = 0;
    for await (const chunk of response as AsyncIterable<Buffer>) {
      length += chunk.length;
      if (length > limit) throw tooLarge();
      chunks.push(chunk);
    }
    const body = chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks, length);
    // Some firmware compresses though nobody asked it to.
    if (length === 0 || response.headers['content-encoding'] !== 'gzip') return body;
    const { gunzipSync } = await import('node:zlib');
    try {
      return gunzipSync(body, { maxOutputLength: limit });
    } catch (error) {
      if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge();
      throw new RequestFailure('malformed', `${this.#server} answered with broken gzip data`);
    }
  }
}
