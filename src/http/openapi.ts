import * as z from 'zod';
import { packageVersion } from '../model/package.ts';
import { roleNeeded } from './access/roles.ts';
import { API_PREFIX } from './dispatch.ts';
import { eventsQuery } from './events.ts';
import type { Route } from './route.ts';

type Json = Record<string, unknown>;

const errorSchema = z.object({
  error: z.object({
    code: z.string().describe('Stable, for programs: invalid, forbidden, not-found, conflict…'),
    message: z.string().describe('The cause and the remedy, for people'),
  }),
});

/** Turns schemas into JSON Schema, and gathers the named ones as components. */
class Schemas {
  readonly components: Json = {};

  of(schema: z.ZodType, io: 'input' | 'output'): Json {
    const plain = z.toJSONSchema(schema, { io, unrepresentable: 'any' });
    const text = JSON.stringify(plain).replaceAll('"#/$defs/', '"#/components/schemas/');
    const { $schema: _, $defs, ...rest } = JSON.parse(text, (key, value) => tidy(key, value, io));
    Object.assign(this.components, $defs);
    return rest;
  }

  parameters(schema: z.ZodType | undefined, place: 'path' | 'query'): Json[] {
    if (!schema) return [];
    const { properties = {}, required = [] } = this.of(schema, 'input') as {
      properties?: Record<string, Json>;
      required?: string[];
    };
    return Object.entries(properties).map(([name, { description, ...rest }]) => ({
      name,
      in: place,
      required: place === 'path' || required.includes(name),
      description,
      schema: rest,
    }));
  }
}

function tidy(key: string, value: unknown, io: 'input' | 'output'): unknown {
  // Answers gain fields in later releases, which must not break a generated client.
  if (key === 'additionalProperties' && value === false && io === 'output') return undefined;
  // Beside `format: date-time` zod gives a pattern of 300 characters.
  const node = value as Json | null;
  if (node?.format === 'date-time') return { ...node, pattern: undefined };
  if (node?.orSingle !== true) return value;
  const { orSingle: _, description, ...list } = node;
  return list.items ? { description, anyOf: [list, list.items] } : { description, ...list };
}

const json = (schema: Json): Json => ({ 'application/json': { schema } });
const REFUSAL = { $ref: '#/components/responses/Refusal' };

function operationId({ method, path }: Route): string {
  const words = path.replaceAll(':', 'by-').split(/\W+/);
  return (
    method.toLowerCase() +
    words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('')
  );
}

function describeAccess(route: Route): string {
  if (route.open) return 'Needs no token.';
  return route.local ? 'Served on the Unix socket alone.' : `Needs the role ${roleNeeded(route)}.`;
}

function operationOf(route: Route, schemas: Schemas): Json {
  const downloads = (route.downloads ?? []).map((type) => [type, {}]);
  const onlyDownloads = route.result instanceof z.ZodNever;
  const result = onlyDownloads ? {} : json(schemas.of(route.result, 'output'));
  const body = route.body && {
    required: !route.body.safeParse({}).success,
    content: json(schemas.of(route.body, 'input')),
  };
  return {
    operationId: operationId(route),
    summary: route.summary,
    description: describeAccess(route),
    security: route.open ? [] : undefined,
    tags: [route.path.split('/')[1]],
    parameters: [
      ...schemas.parameters(route.params, 'path'),
      ...schemas.parameters(route.query, 'query'),
      ...(route.method === 'POST' ? [{ $ref: '#/components/parameters/User' }] : []),
    ],
    requestBody: body,
    responses: {
      200: { description: 'Done', content: { ...Object.fromEntries(downloads), ...result } },
      default: REFUSAL,
    },
  };
}

function plainGet(id: string, summary: string, type: string, more: Json = {}): Json {
  const responses = { 200: { description: 'Done', content: { [type]: {} } }, default: REFUSAL };
  return { get: { operationId: id, summary, tags: ['server'], responses, ...more } };
}

/** The OpenAPI 3.1 document, made from the schemas that validate the requests. */
export function openApiDocument(
  routes: Route[],
  offers: { events: boolean; restconf: boolean },
): Json {
  const schemas = new Schemas();
  const paths: Record<string, Json> = {};
  for (const route of routes) {
    const path = API_PREFIX + route.path.replace(/:(\w+)/g, '{$1}');
    paths[path] = { ...paths[path], [route.method.toLowerCase()]: operationOf(route, schemas) };
  }
  if (offers.events) {
    const resume = {
      name: 'Last-Event-ID',
      in: 'header',
      description: 'Resume after this event. If that is impossible, the first event is `reset`.',
      schema: { type: 'string' },
    };
    paths[`${API_PREFIX}/events`] = plainGet(
      'getEvents',
      'Changes as server-sent events',
      'text/event-stream',
      {
        parameters: [resume, ...schemas.parameters(eventsQuery, 'query')],
      },
    );
  }
  if (offers.restconf) {
    paths['/restconf/data/ietf-alarms:alarms'] = plainGet(
      'getRestconfAlarms',
      'The tree of RFC 8632',
      'application/yang-data+json',
    );
  }
  paths[`${API_PREFIX}/openapi.json`] = plainGet('getOpenApi', 'This document', 'application/json');
  paths['/metrics'] = plainGet('getMetrics', 'Metrics for Prometheus', 'text/plain');
  paths['/healthz'] = plainGet('getHealthz', 'Liveness', 'application/json', { security: [] });
  const user = {
    name: 'Trapline-User',
    in: 'header',
    description: "The name to record with the action, percent-encoded, if the token is no user's",
    schema: { type: 'string' },
  };
  const refusal = {
    description: 'Refused or failed',
    content: json(schemas.of(errorSchema, 'output')),
  };
  return {
    openapi: '3.1.0',
    info: {
      title: 'Trapline',
      version: packageVersion(),
      license: { name: 'MIT', identifier: 'MIT' },
    },
    security: [{ bearer: [] }],
    paths,
    components: {
      securitySchemes: {
        bearer: {
          type: 'http',
          scheme: 'bearer',
          description:
            "A user's token, that of a session, `http.token`, or `http.readToken` for GET alone",
        },
      },
      parameters: { User: user },
      responses: { Refusal: refusal },
      schemas: schemas.components,
    },
  };
}
