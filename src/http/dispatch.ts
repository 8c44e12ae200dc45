// Only Hono's router: its Fetch layer would cost a tenth of the gateway's memory.
import { TrieRouter } from 'hono/router/trie-router';
import * as z from 'zod';
import { formatPath, validate } from '../config/issues.ts';
import type { Actor } from '../model/alarm.ts';
import { TraplineError } from '../model/errors.ts';
import { cutToBytes, printable } from '../model/text.ts';
import { type Caller, mayActAs, roleNeeded } from './access/roles.ts';
import type { Exchange } from './exchange.ts';
import { HttpError } from './http-error.ts';
import type { Api } from './registry.ts';
import { Download, Reply, type Route } from './route.ts';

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

/** Refuses the keys that a schema would drop in silence. */
export function refuseUnknownKeys(
  schema: z.ZodType | undefined,
  input: unknown,
  place: string,
): void {
  const drops = !schema || (schema instanceof z.ZodObject && !schema.def.catchall);
  if (!drops || typeof input !== 'object' || input === null) return;
  const known = schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
  const unknown = Object.keys(input).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  const remedy = known.length > 0 ? `it takes ${known.join(', ')}` : 'it takes nothing';
  const key = printable(unknown.slice(0, 64));
  throw new TraplineError('invalid', `${key}: is unknown in ${place} of this route; ${remedy}`);
}

/** A query or a body as its schema gives it. */
export function checkedWhole<T>(
  schema: z.ZodType<T> | undefined,
  input: unknown,
  place: string,
): T | undefined {
  refuseUnknownKeys(schema, input, place);
  return checked(schema, input, place);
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
  const values = new Map<string, string[]>();
  for (const [key, value] of query) {
    if (values.get(key)?.push(value) === undefined) values.set(key, [value]);
  }
  return Object.fromEntries(
    Array.from(values, ([key, all]) => [key, all.length === 1 ? (all[0] as string) : all]),
  );
}

function actorOf(exchange: Exchange, caller: Caller | undefined): Actor {
  const system = caller?.via === 'socket' ? 'cli' : `http ${exchange.address}`;
  if (caller?.user !== undefined) return { user: caller.user, system };
  let user = exchange.header('trapline-user') ?? '';
  try {
    user = decodeURIComponent(user);
  } catch {
    // A name with a bare "%" stands as it was sent.
  }
  return { user: cutToBytes(printable(user.trim()), LONGEST_USER) || 'operator', system };
}

function authorize(exchange: Exchange, route: Route, caller: Caller): void {
  const needed = roleNeeded(route);
  if (!mayActAs(caller.role, needed)) {
    const message =
      caller.user === undefined
        ? 'this token may only read; use the value of http.token'
        : `this needs the role ${needed}, and ${caller.user} has ${caller.role}; ask an administrator`;
    throw new TraplineError('forbidden', message);
  }
  if (route.local && caller.via !== 'socket') {
    const message = `${exchange.path} is served on the Unix socket alone; use the trapline command on that machine`;
    throw new TraplineError('forbidden', message);
  }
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

  /** Whether the request is for a route that needs no token. */
  isOpen(exchange: Exchange): boolean {
    return this.#match(exchange.method, exchange.path)?.[0].open === true;
  }

  /** Without a caller it serves open routes alone. */
  async serve(exchange: Exchange, caller: Caller | undefined): Promise<void> {
    const [route, params] = this.#find(exchange);
    if (!route.open) authorize(exchange, route, caller as Caller);
    const body = route.method === 'POST' ? await exchange.json() : {};
    const decoded = Object.entries(params).map(([name, value]) => [name, percentDecoded(value)]);
    const answer = await route.handle({
      params: checked(route.params, Object.fromEntries(decoded), 'the path'),
      query: checkedWhole(route.query, queryOf(exchange), 'the query'),
      body: checkedWhole(route.body, body, 'the body'),
      sentBody: body,
      actor: actorOf(exchange, caller),
      caller,
      address: exchange.address,
    });
    const { result, status, headers } = answer instanceof Reply ? answer : new Reply(answer, 200);
    for (const [name, value] of Object.entries(headers)) exchange.response.setHeader(name, value);
    await (result instanceof Download
      ? exchange.sendDownload(result)
      : exchange.sendJson(status, result));
  }

  #match(method: string, path: string): [Route, Record<string, string>] | undefined {
    if (this.#revision !== this.#api.revision) {
      this.#revision = this.#api.revision;
      this.#router = new TrieRouter();
      // `/alarms/purge` goes before `/alarms/:id`.
      const routes = this.#api.routes().sort((a, b) => parameterCount(a) - parameterCount(b));
      for (const route of routes) this.#router.add(route.method, API_PREFIX + route.path, route);
    }
    return this.#router.match(method, path)[0][0] as [Route, Record<string, string>] | undefined;
  }

  #find(exchange: Exchange): [Route, Record<string, string>] {
    const match = (method: string): [Route, Record<string, string>] | undefined =>
      this.#match(method, exchange.path);
    const found = match(exchange.method);
    if (found) return found;
    const allowed = ['GET', 'POST'].filter(match);
    if (allowed.length > 0) throw methodNotAllowed(exchange, allowed);
    const message = `there is nothing at ${exchange.path.slice(0, 200)}; ${API_PREFIX}/openapi.json lists the routes`;
    throw new TraplineError('not-found', message);
  }
}
