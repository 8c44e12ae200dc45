import * as z from 'zod';
import { list, text } from '../config/values.ts';
import { type Route, route } from './route.ts';

/** One Prometheus metric, read when it is scraped. */
export interface MetricFamily {
  name: string;
  help: string;
  type: 'gauge' | 'counter';
  labelNames: readonly string[];
  collect(): Iterable<[labels: Record<string, string>, value: number]>;
}

interface StatusField {
  schema: z.ZodType;
  read(): unknown;
}

/** What the parts of a running gateway or manager offer over HTTP. Each `add…` returns its undo. */
export class Api {
  readonly #routes = new Set<Route>();
  readonly #status = new Map<string, StatusField>();
  readonly #metrics = new Set<MetricFamily>();
  #revision = 0;

  /** Changes whenever a route, status field or metric comes or goes. */
  get revision(): number {
    return this.#revision;
  }

  addRoutes(routes: readonly Route[]): () => void {
    return this.#addAll(this.#routes, routes);
  }

  addMetrics(families: readonly MetricFamily[]): () => void {
    return this.#addAll(this.#metrics, families);
  }

  /** Adds a field to the answer of `/status`. */
  addStatus<T>(key: string, schema: z.ZodType<T>, read: () => NoInfer<T>): () => void {
    this.#status.set(key, { schema, read });
    this.#revision++;
    return (): void => {
      this.#status.delete(key);
      this.#revision++;
    };
  }

  status(without: readonly string[] = []): Record<string, unknown> {
    const fields = [...this.#status].filter(([key]) => !without.includes(key));
    return Object.fromEntries(fields.map(([key, field]) => [key, field.read()]));
  }

  metrics(): MetricFamily[] {
    return [...this.#metrics];
  }

  routes(): Route[] {
    const shape = Object.fromEntries([...this.#status].map(([key, field]) => [key, field.schema]));
    const status = route({
      method: 'GET',
      path: '/status',
      summary: 'The state of every part',
      query: z.strictObject({
        without: list(text({ max: 64 }), 64)
          .optional()
          .describe('Fields to leave out, such as sites'),
      }),
      result: z.object(shape),
      handle: ({ query }) => this.status(query.without),
    });
    return [status, ...this.#routes];
  }

  #addAll<T>(set: Set<T>, items: readonly T[]): () => void {
    for (const item of items) set.add(item);
    this.#revision++;
    return (): void => {
      for (const item of items) set.delete(item);
      this.#revision++;
    };
  }
}
