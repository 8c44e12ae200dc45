import type * as z from 'zod';
import type { Actor } from '../model/alarm.ts';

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

export interface RouteRequest<Params, Query, Body> {
  params: Params;
  query: Query;
  body: Body;
  /** Who asks: the `Trapline-User` header, and `cli` or `http ADDRESS`. */
  actor: Actor;
}

/** One operation of the API. Its schemas validate requests and generate the OpenAPI document. */
export interface Route<Params = unknown, Query = unknown, Body = unknown, Result = unknown> {
  /** Only GET is open to the read-only token. */
  method: 'GET' | 'POST';
  /** Below `/api/v1`, with `:name` for a parameter: `/alarms/:id/ack`. */
  path: string;
  summary: string;
  /** Served on the Unix socket alone, because it names files or changes the process. */
  local?: boolean;
  /** Parameters and query values arrive as text; a repeated query key as an array. */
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
  ): NoInfer<Result> | Download | Promise<NoInfer<Result> | Download>;
}

/** Infers a route's types from its schemas. */
export function route<Params, Query, Body, Result>(
  declaration: Route<Params, Query, Body, Result>,
): Route {
  return declaration as Route;
}
