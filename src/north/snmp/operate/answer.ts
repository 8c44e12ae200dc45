import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import * as z from 'zod';
import { checked, checkedWhole } from '../../../http/dispatch.ts';
import {
  LONGEST_ANSWER,
  REMOTE_ACTIONS,
  REMOTE_READS,
  type ReadRequest,
  type RemoteAction,
  type RemoteAnswer,
  type RemoteRead,
  type RemoteRequest,
} from '../../../http/remote.ts';
import { Download, Reply, type Route } from '../../../http/route.ts';
import { messageOf, TraplineError } from '../../../model/errors.ts';
import type { SnmpCore } from '../context.ts';
import type { ManagerEntry } from '../managers/config.ts';
import type { Principal } from '../tree/region.ts';
import { applyOnce } from './actions.ts';

const common = { site: z.string(), params: z.record(z.string(), z.string()).default({}) };
const readRequest = z.object({
  ...common,
  read: z.enum(Object.keys(REMOTE_READS) as RemoteRead[]),
  query: z.record(z.string(), z.union([z.string(), z.array(z.string())])).default({}),
});
const actionRequest = z.object({
  ...common,
  action: z.enum(Object.keys(REMOTE_ACTIONS) as RemoteAction[]),
  id: z.string().min(1).max(64),
  user: z.string().min(1),
  body: z.record(z.string(), z.unknown()).default({}),
  seen: z.object({ epoch: z.int(), raisedAt: z.number().optional() }).optional(),
  age: z.number().min(0).default(0),
});

const tooLong = (): TraplineError =>
  new TraplineError(
    'limit',
    'the answer is too long to fetch from the site; ask for less, as with a limit or a time',
  );

function parse(bytes: Buffer): RemoteRequest {
  let json: unknown;
  try {
    json = JSON.parse(bytes.toString());
  } catch {
    throw new TraplineError('invalid', 'the request is not JSON');
  }
  const schema: z.ZodType<RemoteRequest> = 'action' in Object(json) ? actionRequest : readRequest;
  return checked(schema, json, 'the request') as RemoteRequest;
}

function routeOf(core: SnmpCore, method: Route['method'], path: string): Route {
  const found = core.api.routes().find((route) => route.method === method && route.path === path);
  if (found) return found;
  throw new TraplineError('unavailable', 'the gateway is starting or stopping');
}

async function read(core: SnmpCore, request: ReadRequest): Promise<Partial<RemoteAnswer>> {
  const route = routeOf(core, 'GET', request.read);
  const given = await route.handle({
    params: checked(route.params, request.params, 'the path'),
    query: checkedWhole(route.query, request.query, 'the query'),
    body: undefined,
    actor: { user: 'manager', system: 'snmp' },
  });
  const result = given instanceof Reply ? given.result : given;
  return { result: result instanceof Download ? await gathered(result) : result };
}

/** A route streams what has no limit, so reading stops at that of an answer. */
async function gathered({ contentType, body }: Download): Promise<unknown> {
  if (contentType !== 'application/json') throw tooLong();
  const pieces: Buffer[] = [];
  let length = 0;
  for await (const piece of typeof body === 'string' || body instanceof Uint8Array
    ? [body]
    : body) {
    pieces.push(Buffer.from(piece));
    length += Buffer.byteLength(piece);
    if (length > LONGEST_ANSWER.plain) throw tooLong();
  }
  return JSON.parse(Buffer.concat(pieces).toString());
}

async function serve(
  core: SnmpCore,
  entry: ManagerEntry,
  principal: Principal,
  request: RemoteRequest,
): Promise<Partial<RemoteAnswer>> {
  const { site } = core.config;
  if (request.site !== site)
    throw new TraplineError('unavailable', `this is ${site}, not the site that was asked for`);
  // A view that hides objects from the manager must not be got round by this way.
  if (!entry.operate && ('action' in request || principal.restricted)) {
    const message = `${site} does not let this manager ${'action' in request ? 'act' : 'read this'}; add "operate: true" to its managers entry "${entry.name}"`;
    throw new TraplineError('forbidden', message);
  }
  if (!('action' in request)) return read(core, request);
  const route = routeOf(core, 'POST', REMOTE_ACTIONS[request.action]);
  const actor = { user: request.user, system: `manager ${entry.name}` };
  return { result: await applyOnce(core, route, request, actor) };
}

/** Runs a manager's request. It never rejects: a refusal is an answer too. */
export async function answer(
  core: SnmpCore,
  entry: ManagerEntry,
  principal: Principal,
  request: Buffer,
): Promise<Buffer> {
  const pack = (rest: Partial<RemoteAnswer>): Promise<Buffer> => {
    const json = JSON.stringify({ site: core.config.site, operate: entry.operate, ...rest });
    if (Buffer.byteLength(json) > LONGEST_ANSWER.plain) throw tooLong();
    return promisify(gzip)(json);
  };
  try {
    const packed = await pack(await serve(core, entry, principal, parse(request)));
    if (packed.length > LONGEST_ANSWER.packed) throw tooLong();
    return packed;
  } catch (error) {
    if (error instanceof TraplineError)
      return pack({ error: { code: error.code, message: error.message } });
    core.log.error(
      `a request of manager ${entry.name} failed: ${(error as Error).stack ?? messageOf(error)}`,
    );
    const message = "an internal error; the gateway's log has its cause";
    return pack({ error: { code: 'http.internal', message } });
  }
}
