import { text } from 'node:stream/consumers';
import * as z from 'zod';
import { forwardingKeys } from '../../src/alarms/config.ts';
import type { AlarmJson, ExplanationJson, LogRecordJson } from '../../src/alarms/json.ts';
import { validate } from '../../src/config/issues.ts';
import { Download } from '../../src/http/route.ts';
import type { Feed } from '../../src/model/feed.ts';
import type { Notification } from '../../src/model/notification.ts';
import type { Clear, Raise } from '../../src/model/observation.ts';
import { ManualClock } from './clock.ts';
import { testGateway } from './core.ts';

export const SECOND = 1000;
export const MINUTE = 60_000;
export const HOUR = 3_600_000;
export const ANN = { user: 'ann', system: 'cli' };

export const raise = (resource: string, more: Partial<Raise> = {}): Raise => ({
  kind: 'raise',
  resource,
  type: 'los',
  severity: 'major',
  text: 'Loss of signal',
  ...more,
});
export const clear = (resource: string, more: Partial<Clear> = {}): Clear => ({
  kind: 'clear',
  resource,
  type: 'los',
  ...more,
});

function parsed<T>(schema: z.ZodType<T> | undefined, input: unknown): T | undefined {
  const result = schema && validate(schema, input);
  if (!result?.problems) return result?.value;
  throw new Error(result.problems.map((p) => `${p.path.join('.')}: ${p.message}`).join('\n'));
}

function brief(notification: Notification): string {
  if (notification.kind === 'listRebuilt') return 'listRebuilt';
  const subject = notification.kind === 'event' ? notification.event : notification.alarm;
  return `${notification.kind} ${subject.resource}`;
}

/** A gateway on a manual clock whose managers are bare feeds, by name with their forwarding keys. */
export async function alarmSite(
  config: object = {},
  managers: Record<string, object> = { noc: {} },
  clock = new ManualClock(),
) {
  const began = clock.monotonic();
  let settings = config;
  const subscribe = () =>
    running.core.journal.commit((tx) => {
      for (const [name, keys] of Object.entries(managers)) {
        const forwarding = z.strictObject(forwardingKeys).parse(keys);
        running.core.alarms.subscribe(tx, { feed: `test:${name}`, name, forwarding });
      }
    });
  let running = await testGateway(config, { clock });
  await subscribe();
  const read = new Map<string, number>();
  const feed = (name = 'noc') => running.core.journal.feed(`test:${name}`) as Feed;

  /** Calls a route as the API would, and checks the answer against the route's own schema. */
  async function call<T>(method: string, path: string, input: object = {}): Promise<T> {
    for (const route of running.core.api.routes()) {
      const found = path.match(`^${route.path.replace(/:(\w+)/g, '(?<$1>[^/]+)')}$`);
      if (route.method !== method || !found) continue;
      const groups = Object.entries(found.groups ?? {});
      const params = Object.fromEntries(groups.map(([k, v]) => [k, decodeURIComponent(v)]));
      const answer = await route.handle({
        params: parsed(route.params, params),
        query: parsed(route.query, input),
        body: parsed(route.body, input),
        actor: ANN,
      });
      if (!(answer instanceof Download)) return route.result.parse(answer) as T;
      const body = await text(answer.body as AsyncIterable<string>);
      const json = answer.contentType === 'application/json';
      return (json ? route.result.parse(JSON.parse(body)) : body) as T;
    }
    throw new Error(`no route for ${method} ${path}`);
  }

  const site = {
    clock,
    feed,
    get core() {
      return running.core;
    },
    get logged() {
      return running.logged;
    },
    get dir() {
      return running.dir;
    },
    observe: (...observations: unknown[]) => running.observe('radio1', ...(observations as [])),
    get: <T = Record<string, unknown>[]>(path: string, query?: object) =>
      call<T>('GET', path, query),
    post: <T = Record<string, unknown>>(path: string, body?: object) => call<T>('POST', path, body),
    alarms: (query?: object) => call<AlarmJson[]>('GET', '/alarms', query),
    show: (id: number) => call<ExplanationJson>('GET', `/alarms/${id}`),
    log: (query?: object) => call<LogRecordJson[]>('GET', '/log', query),
    /** Moves to this many milliseconds after the site began. */
    at: (ms: number) => clock.advance(began + ms - clock.monotonic()),
    /** What a manager's feed has gained since the last call, without its opening `listRebuilt`. */
    notifications(name = 'noc'): Notification[] {
      const entries = feed(name).read((read.get(name) ?? 1) + 1, 100_000);
      read.set(name, feed(name).last);
      return entries.map((entry) => entry.notification);
    },
    sent: (name = 'noc') => site.notifications(name).map(brief),
    stop: () => running.gateway.stop(),
    async reload(next: object) {
      settings = next;
      await running.reload(next);
    },
    async restart(whileStopped: () => unknown = () => {}, next = settings) {
      await running.gateway.stop();
      await whileStopped();
      settings = next;
      running = await testGateway(next, { clock, dir: running.dir });
      await subscribe();
      await clock.advance(0);
    },
  };
  return site;
}
export type AlarmSite = Awaited<ReturnType<typeof alarmSite>>;
