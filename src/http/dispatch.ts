// Only Hono's router: its Fetch layer would cost a tenth of the gateway's memory.
import { TrieRouter } from 'hono/router/trie-router';
import type * as z from 'zod';
import { formatPath, validate } from '../config/issues.ts';
import type { Actor } from '../model/alarm.ts';
import { TraplineError } from '../model/errors.ts';
import { cutToBytes, printable } from '../model/text.ts';
import type { Exchange } from './exchange.ts';
import { HttpError } from './http-error.ts';
import type { Api } from './registry.ts';
import { Download, type Route } from './route.ts';

export const API_PREFIX = '/api/v1';
const LONGEST_USER = 64;
const MOST_PROBLEMS = 10;

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new TraplineError('invalid', 'the path has a broken percent escape; write "%" as %25');
  }
}

export function methodNotAllowed(exchange: Exchange, allowed: readonly string[]): HttpError {
  const message = `${exchange.path} does not take ${exchange.method}; use ${allowed.join(' or ')}`;
  const allow = allowed.flatMap((method) => (method === 'GET' ? ['GET', 'HEAD'] : method));
  return new HttpError(405, 'invalid', message, { allow: allow.join(', ') });
}

export function checked<T>(
  schema: z.ZodType<T> | undefined,
  input: unknown,
  place: string,
): T | undefined {
  if (!schema) return undefined;
  const result = validate(schema, input);
  if (!result.problems) return result.value;
  const lines = result.problems
    .slice(0, MOST_PROBLEMS)
    .map(({ path, message }) => `${formatPath(path) || place}: ${message}`);
  throw new TraplineError('invalid', lines.join('\n'));
}

export function queryOf({ query }: Exchange): Record<string, string | string[]> {
  const entries = [...new Set(query.keys())].map((key) => {
    const values = query.getAll(key);
    return [key, values.length === 1 ? values[0] : values];
  });
  return Object.fromEntries(entries);
}

function actorOf(exchange: Exchange): Actor {
  let user = exchange.header('trapline-user') ?? '';
  try {
    user = decodeURIComponent(user);
  } catch {
    // A name with a bare "%" stands as it was sent.
  }
  const address = exchange.request.socket.remoteAddress?.replace(/^::ffff:/, '');
  return {
    user: cutToBytes(printable(user.trim()), LONGEST_USER) || 'operator',
    system: exchange.access === 'owner' ? 'cli' : `http ${address}`,
  };
}

const parameterCount = (route: Route): number => route.path.split(':').length;

/** Finds the route of a request, validates its input, and sends its result. */
export class Dispatcher {
  readonly #api: Api;
  #router = new TrieRouter<Route>();
  #revision = -1;

  constructor(api: Api) {
    this.#api = api;
  }

  async serve(exchange: Exchange): Promise<void> {
    const [route, params] = this.#find(exchange);
    if (route.local && exchange.access !== 'owner') {
      const message = `${exchange.path} is served on the Unix socket alone; use the trapline command on that machine`;
      throw new TraplineError('forbidden', message);
    }
    const body = route.method === 'POST' ? await exchange.json() : {};
    const decoded = Object.entries(params).map(([name, value]) => [name, percentDecoded(value)]);
    const result = await route.handle({
      params: checked(route.params, Object.fromEntries(decoded), 'the path'),
      query: checked(route.query, queryOf(exchange), 'the query'),
      body: checked(route.body, body, 'the body'),
      actor: actorOf(exchange),
    });
    await (result instanceof Download
      ? exchange.sendDownload(result)
      : exchange.sendJson(200, result));
  }

  #find(exchange: Exchange): [Route, Record<string, string>] {
    if (this.#revision !== this.#api.revision) {
      this.#revision = this.#api.revision;
      this.#router = new TrieRouter();
      // `/alarms/purge` goes before `/alarms/:id`.
      const routes = this.#api.routes().sort((a, b) => parameterCount(a) - parameterCount(b));
      for (const route of routes) this.#router.add(route.method, API_PREFIX + route.path, route);
    }
    const match = (method: string): [Route, Record<string, string>] | undefined =>
      this.#router.match(method, exchange.path)[0][0] as
        | [Route, Record<string, string>]
        | undefined;
    const found = match(exchange.method);
    if (found) return found;
    const allowed = ['GET', 'POST'].filter(match);
    if (allowed.length > 0) throw methodNotAllowed(exchange, allowed);
    const message = `there is nothing at ${exchange.path.slice(0, 200)}; ${API_PREFIX}/openapi.json lists the routes`;
    throw new TraplineError('not-found', message);
  }
}
