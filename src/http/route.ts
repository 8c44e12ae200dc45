import type * as z from 'zod';
import type { Actor } from '../model/alarm.ts';
import type { Caller, Role } from './access/roles.ts';

/** An answer that is not JSON, or is too long to build in memory. */
export class Download {
  readonly contentType: string;
  readonly body: string | Uint8Array | Iterable<string> | AsyncIterable<string | Uint8Array>;
  readonly fileName: string | undefined;

  constructor(contentType: string, body: Download['body'], fileName?: string) {
    this.contentType = contentType;
    this.body = body;
    this.fileName = fileName;
  }
}

/** A result with a status or headers of its own. */
export class Reply<Result> {
  readonly result: Result | Download;
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;

  constructor(result: Result | Download, status: number, headers: Reply<Result>['headers'] = {}) {
    this.result = result;
    this.status = status;
    this.headers = headers;
  }
}

type Answer<Result> = Result | Download | Reply<Result>;

export interface RouteRequest<Params, Query, Body> {
  params: Params;
  query: Query;
  body: Body;
  /** The body before its schema, for a route that passes it on. */
  sentBody?: unknown;
  /** Who asks: a user's name or else the `Trapline-User` header, and `cli` or `http ADDRESS`. */
  actor: Actor;
  /** Undefined on an open route. */
  caller?: Caller;
  /** The caller's, or `local`. */
  address?: string;
}

/** One operation of the API. Its schemas validate requests and generate the OpenAPI document. */
export interface Route<Params = unknown, Query = unknown, Body = unknown, Result = unknown> {
  method: 'GET' | 'POST';
  /** Below `/api/v1`, with `:name` for a parameter: `/alarms/:id/ack`. */
  path: string;
  summary: string;
  /** Served on the Unix socket alone, because it names files or changes the process. */
  local?: boolean;
  /** The least role that may use it, if not the one that `roleNeeded` gives. */
  role?: Role;
  /** It needs no token. */
  open?: boolean;
  /** Parameters and query values arrive as text, a repeated key as an array. Unknown keys are refused. */
  params?: z.ZodType<Params>;
  query?: z.ZodType<Query>;
  /** An empty body arrives as `{}`. */
  body?: z.ZodType<Body>;
  result: z.ZodType<Result>;
  /** The content types of the downloads that it can answer with. */
  downloads?: readonly string[];
  /** Refuses by throwing a TraplineError. */
  handle(
    request: RouteRequest<Params, Query, Body>,
  ): Answer<NoInfer<Result>> | Promise<Answer<NoInfer<Result>>>;
}

/** Infers a route's types from its schemas. */
export function route<Params, Query, Body, Result>(
  declaration: Route<Params, Query, Body, Result>,
): Route {
  return declaration as Route;
}
