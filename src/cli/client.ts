import { existsSync } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { type ApiSocket, apiSocket } from '../http/socket.ts';
import { sleep, systemClock } from '../model/clock.ts';
import { codeOf, type ErrorCode, messageOf, TraplineError } from '../model/errors.ts';
import { printable } from '../model/text.ts';
import { type GlobalOptions, stateDir } from './options.ts';
import { isStarting } from './starting.ts';

export type Query = Record<string, string | number | boolean | readonly string[] | undefined>;

// Longer than any route takes to begin its answer, a backup apart.
const PATIENCE = 120_000;

function userName(): string {
  try {
    return process.env.SUDO_USER || userInfo().username;
  } catch {
    return `uid ${process.getuid?.()}`;
  }
}

function queryString(query: Query): string {
  const pairs = Object.entries(query).flatMap(([key, value]) =>
    value === undefined ? [] : [value].flat().map((each): [string, string] => [key, String(each)]),
  );
  return pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : '';
}

/** The API of the gateway or manager that runs on a state folder. Paths are below `/api/v1`. */
export class Client {
  readonly #stateDir: string;
  readonly #patience: number;
  /** On a manager, a site's routes lie below its name. */
  readonly #prefix: string;

  constructor(dir: string, patience = PATIENCE, site?: string) {
    this.#prefix = site === undefined ? '' : `/sites/${encodeURIComponent(site)}`;
    this.#stateDir = dir;
    this.#patience = patience;
  }

  static async for(options: GlobalOptions & { site?: string }, patience?: number): Promise<Client> {
    return new Client(await stateDir(options), patience, options.site);
  }

  async get<T>(path: string, query: Query = {}): Promise<T> {
    return JSON.parse(await text(await this.stream(path, query)));
  }

  async post<T>(path: string, body: object = {}): Promise<T> {
    return JSON.parse(await text(await this.#send('POST', path, JSON.stringify(body))));
  }

  /** The body of a GET as it arrives. */
  stream(path: string, query: Query = {}): Promise<IncomingMessage> {
    return this.#send('GET', path + queryString(query));
  }

  /** Waits for a gateway or manager that is starting. */
  async #connect(method: string, path: string, body?: string): Promise<IncomingMessage> {
    const until = performance.now() + this.#patience;
    for (let lastTry = false; ; ) {
      try {
        return await this.#request(method, path, body);
      } catch (error) {
        const absent = /^(ENOENT|ECONNREFUSED)$/.test(codeOf(error) ?? '');
        if (!absent || lastTry) throw this.#unreachable(error);
      }
      lastTry = performance.now() > until || !isStarting(this.#stateDir);
      if (!lastTry) await sleep(systemClock, 100);
    }
  }

  #request(method: string, path: string, body?: string): Promise<IncomingMessage> {
    let socket: ApiSocket | undefined;
    return new Promise<IncomingMessage>((resolve, reject) => {
      socket = apiSocket(this.#stateDir);
      const headers = {
        'content-type': 'application/json',
        'trapline-user': encodeURIComponent(userName()),
      };
      const options = {
        socketPath: socket.path,
        path: `/api/v1${this.#prefix}${path}`,
        agent: false,
      };
      const call = request({ ...options, method, headers, timeout: this.#patience }, (answer) => {
        call.setTimeout(0);
        resolve(answer);
      });
      call.on('timeout', () => call.destroy(new Error('it does not answer')));
      call.on('error', reject).end(body);
    }).finally(() => socket?.release());
  }

  async #send(method: string, path: string, body?: string): Promise<IncomingMessage> {
    const response = await this.#connect(method, path, body);
    const stale = response.headers['trapline-stale'];
    if (stale) process.stderr.write(`warning: ${printable(decodeURIComponent(String(stale)))}.\n`);
    if ((response.statusCode ?? 500) < 400) return response;
    const { error } = JSON.parse(await text(response)) as {
      error: { code: ErrorCode; message: string };
    };
    if (error.message.startsWith('there is nothing at')) this.#refuseWrongPlace(path);
    throw new TraplineError(error.code === 'invalid' ? 'usage' : error.code, error.message);
  }

  #refuseWrongPlace(path: string): void {
    const isManager = existsSync(join(this.#stateDir, 'manager.db'));
    const runs = `a ${isManager ? 'manager' : 'gateway'} runs on ${this.#stateDir}`;
    if (!isManager && this.#prefix)
      throw new TraplineError('usage', `${runs}, and --site is for a manager; leave it out`);
    if (!isManager) return;
    if (
      /^\/(alarms\/(\d|summary|inventory)|shelves|sensors|s\w+-states|sources\/.*-service)/.test(
        path,
      )
    )
      throw new TraplineError('usage', `${runs}; say which site with --site SITE`);
    throw new TraplineError(
      'not-found',
      `${runs}, and cannot do this; run this command at the site`,
    );
  }

  #unreachable(error: unknown): TraplineError {
    const stopped = `no gateway or manager is running on ${this.#stateDir}; start one with "trapline run"`;
    const reasons: Record<string, string> = {
      ENOENT: stopped,
      ECONNREFUSED: stopped,
      EACCES: `no permission to reach the gateway on ${this.#stateDir}; run this as the folder's owner`,
    };
    const reason = reasons[codeOf(error) ?? ''];
    return new TraplineError(
      'unavailable',
      reason ?? `cannot reach the gateway on ${this.#stateDir}: ${messageOf(error)}`,
    );
  }
}
