import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished, vi } from 'vitest';
import { SqliteJournal } from '../../src/journal/journal.ts';
import type { Database } from '../../src/journal/sqlite.ts';
import { Store } from '../../src/journal/store.ts';
import type { Observation } from '../../src/model/observation.ts';
import type { PublishedNotification } from '../../src/model/published.ts';
import type { OutputStatus, Refusal, RemovedOutput } from '../../src/outputs/status.ts';
import { drained, gatewayFor } from '../manager/manager-fixtures.ts';
import { testGateway } from '../support/core.ts';
import { testManager } from '../support/delivery.ts';
import { until } from '../support/process.ts';
import { tempDir } from '../support/scope.ts';

export interface Request {
  url: string;
  headers: IncomingHttpHeaders;
  body: string;
  at: number;
}

/** An HTTP server. `answer` gives a status, or answers itself and gives nothing. */
export async function httpReceiver() {
  const receiver = {
    url: '',
    /** Every request, and those that were answered with success. */
    requests: [] as Request[],
    taken: [] as Request[],
    answer: (_request: Request, _response: ServerResponse): number | undefined => 200,
    notifications: (): PublishedNotification[] =>
      receiver.taken.flatMap(({ body }) => JSON.parse(body).notifications),
    /** `raised port1`, without the start of the list and without repeats. */
    changes: (): string[] =>
      [...new Map(receiver.notifications().map((each) => [each.id, each])).values()]
        .filter(({ kind }) => kind !== 'listRebuilt')
        .map(({ kind, resource }) => `${kind} ${resource}`),
    /** As Alertmanager: `port1 fires` or `port1 ends`. */
    alerts: (): string[] =>
      receiver.taken
        .flatMap(({ body }) => JSON.parse(body))
        .map(
          ({ labels, endsAt }) =>
            `${labels.resource} ${Date.parse(endsAt) > Date.now() ? 'fires' : 'ends'}`,
        ),
    got: (change: string) =>
      until(
        () => receiver.changes().includes(change),
        () => `${change} in ${receiver.changes()}`,
        20_000,
      ),
  };
  const server = createServer(async (incoming, response) => {
    const chunks = await incoming.toArray().catch(() => undefined);
    if (!chunks) return;
    const body = Buffer.concat(chunks).toString();
    const request = { url: incoming.url!, headers: incoming.headers, body, at: performance.now() };
    receiver.requests.push(request);
    const status = receiver.answer(request, response);
    if (status === undefined) return;
    if (status < 300) receiver.taken.push(request);
    response.writeHead(status).end();
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  receiver.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return receiver;
}

export const ROLES = ['gateway', 'manager'] as const;

/** A site whose outputs run in its own gateway, or in a manager that it reports to. */
export async function siteWith(role: (typeof ROLES)[number], outputs: object[], more: object = {}) {
  const dir = tempDir();
  // A manager does not hand out its store.
  const stores = vi.spyOn(Store.prototype, 'onFailureChange');
  onTestFinished(() => stores.mockRestore());
  let noc = role === 'manager' ? await testManager({ outputs }, { dir }) : undefined;
  let gateway = noc
    ? await gatewayFor(noc.address, {}, undefined, more)
    : await testGateway({ outputs, ...more }, { dir });
  const api = () => noc?.manager.api ?? gateway.core.api;
  const whole = () =>
    api().status() as { outputs: OutputStatus[]; removedOutputs: RemovedOutput[] };
  const call = <Result>(path: string, params: object, body: object = {}) => {
    const route = api()
      .routes()
      .find((each) => each.path === path)!;
    const actor = { user: 'ada', system: 'cli' };
    return route.handle({
      params,
      query: {},
      body: route.body?.parse(body),
      actor,
    }) as Promise<Result>;
  };
  const site = {
    dir,
    whole,
    call,
    refused: (name: string) => call<Refusal[]>('/outputs/:name/refused', { name }),
    gateway: () => gateway,
    logged: () => (noc ?? gateway).logged,
    status: (at = 0) => whole().outputs[at]!,
    /** Resolves once whoever runs the outputs has stored them. */
    async observe(...observations: Observation[]) {
      await gateway.observe('radio', ...observations);
      await drained(gateway);
    },
    async acknowledge(resource: string, state: 'ack' | 'none' = 'ack') {
      const { alarms, journal } = gateway.core;
      const { id } = [...alarms.active.values()].find((each) => each.resource === resource)!;
      const actor = { user: 'ada', system: 'cli' };
      await journal.commit((tx) => alarms.setOperatorState(tx, id, state, actor));
      await drained(gateway);
    },
    store: () =>
      stores.mock.contexts.findLast(
        (each) => each instanceof SqliteJournal === (role === 'gateway'),
      ) as Store,
    /** Makes every write of whoever runs the outputs fail, or work again. */
    async breakDisk(broken: boolean) {
      const store = site.store();
      (store as unknown as { db: Database }).db.pragma(`query_only = ${broken}`);
      await store.attempt((tx) => store.map('test').set(tx, 'key', {})).catch(() => {});
    },
    settled: () => until(() => whole().outputs.every(({ backlog }) => backlog === 0)),
    ownAlarms: () =>
      (noc?.manager.alarmsOf('@manager') ?? gateway.core.alarms.activeOf('trapline')).map(
        ({ type, resource }) => `${type} ${resource}`,
      ),
    /** Stops whoever runs the outputs, and starts it again with these. */
    async restart(next: object[] = outputs) {
      if (noc) {
        await noc.manager.stop();
        noc = await testManager({ outputs: next, listen: noc.address }, { dir });
      } else {
        await gateway.gateway.stop();
        gateway = await testGateway({ outputs: next, ...more }, { dir });
      }
    },
  };
  await drained(gateway);
  return site;
}

export const sample = (more: Partial<PublishedNotification> = {}): PublishedNotification => ({
  ...{ id: 'id-7', seq: 7, site: 'hilltop', epoch: 1, managerIndex: 0, trapNum: 7 },
  ...{
    kind: 'raised',
    alarmId: 3,
    source: 'server1',
    resource: 'server1/PS1',
    type: 'power-supply',
  },
  ...{ severity: 'critical', time: '2026-03-14T22:00:00.000Z', text: 'AC lost' },
  ...{ eventType: 'equipmentAlarm', probableCause: 'powerProblem' },
  ...more,
});

export const HOSTILE =
  'a "b" \\ ] <!channel> & {{site}} =?utf-8?q?x?= é😀\r\nBcc: x@example.net\u009b\n.';
