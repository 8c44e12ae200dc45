// Every HTTP route of a gateway and a manager, at a usual size and at ten times that in every respect.
import { request } from 'node:http';
import { join } from 'node:path';
import { parseConfig } from '../../src/gateway/config.ts';
import { startGateway } from '../../src/gateway/gateway.ts';
import type { Api } from '../../src/http/registry.ts';
import { parseManagerConfig, startManager } from '../../src/manager/index.ts';
import type { DriverContext } from '../../src/model/driver.ts';
import { until } from '../../test/support/process.ts';
import { ROOT } from '../../test/support/programs.ts';
import { Fleet } from '../fleet-sites.ts';
import { median, type Row, type Suite } from '../harness.ts';
import { GATEWAY_STEPS, MANAGER_STEPS, type Step } from '../route-steps.ts';
import { COMMUNITIES } from '../site.ts';

const USUAL = { sources: 10, sensors: 100, alarms: 100, policies: 20, users: 20, sites: 200 };
const SHOWN = 3;

interface Server {
  state: string;
  api: Api;
  stop(): Promise<unknown>;
}

const times = <T>(count: number, make: (n: number) => T): T[] =>
  Array.from({ length: count }, (_, n) => make(n));

function send(state: string, method: string, path: string, body?: object): Promise<void> {
  const options = {
    socketPath: join(state, 'trapline.sock'),
    method,
    path: path.startsWith('//') ? path.slice(1) : `/api/v1${path}`,
  };
  return new Promise((resolve, reject) => {
    const call = request(options, (response) => {
      if ((response.statusCode ?? 0) < 300) return void response.on('end', resolve).resume();
      void response.toArray().then((text) => reject(new Error(`${method} ${path}: ${text}`)));
    });
    call.on('error', reject).end(body && JSON.stringify(body));
  });
}

async function fillSource(name: string): Promise<void> {
  const shared = globalThis as { puppets?: Record<string, DriverContext> };
  const driver = await until(() => shared.puppets?.[name]);
  delete shared.puppets?.[name];
  const reading = {
    type: 'temperature',
    value: 21,
    unit: 'degrees C',
    status: 'ok',
    states: [],
  } as const;
  driver.readings(
    times(USUAL.sensors, (n) => ({
      ...reading,
      id: `t${n}`,
      name: `t${n}`,
      thresholds: { upperCritical: 50 },
    })),
  );
  const first = Math.floor(Date.now() / 1000) - 1000;
  const second = {
    kind: 'second',
    point: `${name}/hop`,
    end: 'near',
    blocks: 1000,
    errored: 0,
    defect: false,
  } as const;
  driver.samples(times(1000, (n) => ({ ...second, time: (first + n) * 1000 })));
  const alarm = { kind: 'raise', type: 'los', severity: 'major', text: 'Loss of signal' } as const;
  await driver.report(
    times(USUAL.alarms, (n) => ({ ...alarm, resource: `${name}/port-${n}`, operatorClears: true })),
  );
}

async function addUsers({ state }: Server, scale: number): Promise<void> {
  const add = (n: number): Promise<void> =>
    send(state, 'POST', '/users', { name: `u${n}`, role: 'viewer' });
  for (let n = 0; n < USUAL.users * scale; n += 20)
    await Promise.all(times(20, (each) => add(n + each)));
}

async function gatewayOf(dir: string, scale: number, manager: string): Promise<Server> {
  const driver = join(ROOT, 'test/north/http/puppet.mjs');
  const sources = times(USUAL.sources * scale, (n) => ({
    name: `s${n}`,
    type: 'external',
    driver,
  }));
  const matches = times(USUAL.policies * scale, (n) => ({
    name: `p${n}`,
    match: { resource: `s${n % sources.length}/port-${50 + Math.floor(n / sources.length)}` },
  }));
  const config = parseConfig({
    site: 'real',
    state: join(dir, `gateway-${scale}`),
    sources,
    shelves: matches,
    rules: matches.map((each) => ({
      ...each,
      toggle: { count: 9, startWindow: '1m', settleWindow: '1m' },
    })),
    managers: [{ name: 'noc', address: manager, ...COMMUNITIES, reorders: true, operate: true }],
    outputs: [{ name: 'archive', type: 'file', path: join(dir, `gateway-${scale}.json`) }],
    correlation: {
      hold: '10ms',
      topology: [
        { name: 'mains', match: { resource: 's0/port-0' } },
        ...sources.map(({ name }) => ({ name, match: { source: name }, dependsOn: 'mains' })),
      ],
    },
    pm: { tidemarks: '*/t1' },
  });
  const gateway = await startGateway(config, { readConfig: () => config });
  await Promise.all(sources.map(({ name }) => fillSource(name)));
  await until(() => [...gateway.core.consumers.values()].every(({ feed }) => feed.backlog === 0));
  return { state: config.state, api: gateway.core.api, stop: () => gateway.stop() };
}

async function managerOf(dir: string, scale: number): Promise<Server & { address: string }> {
  const outputs = [{ name: 'archive', type: 'file', path: join(dir, `manager-${scale}.json`) }];
  const config = parseManagerConfig({
    listen: '127.0.0.1:0',
    state: join(dir, `manager-${scale}`),
    ...COMMUNITIES,
    outputs,
  });
  const manager = await startManager(config, { readConfig: () => config });
  const fleet = await Fleet.open(USUAL.sites * scale, manager.address.port);
  for (let first = 0; first < fleet.sites.length; first += 20) {
    for (const site of fleet.sites.slice(first, first + 20)) site.give(10, performance.now());
    await until(() => fleet.backlog === 0);
  }
  const stop = (): Promise<unknown> => Promise.all([manager.stop(), fleet.close()]);
  return {
    state: config.state,
    api: manager.api,
    address: `127.0.0.1:${manager.address.port}`,
    stop,
  };
}

/** Milliseconds of CPU for each step, the client's included, in each round but a first. */
async function measure(
  { state }: Server,
  steps: readonly Step[],
  rounds: number,
): Promise<number[][]> {
  const figures = steps.map((): number[] => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [at, { route, values = {}, body, query = '' }] of steps.entries()) {
      const [method, pattern] = route.split(' ') as [string, string];
      const path = pattern.replace(/:(\w+)/g, (_, key: string) => String(values[key]));
      const before = process.cpuUsage();
      await send(state, method, path + query, body?.({ round, state }));
      const { user, system } = process.cpuUsage(before);
      if (round > 0) figures[at]?.push((user + system) / 1000);
    }
  }
  return figures;
}

/** The steps that are given, after every GET that needs no parameter. */
function stepsOf({ api }: Server, given: readonly Step[]): { steps: Step[]; left: string[] } {
  const all = api.routes().map(({ method, path }) => `${method} ${path}`);
  const plain = all.filter((route) => /^GET [^:]*$/.test(route)).map((route) => ({ route }));
  const steps = [...plain, ...given];
  return { steps, left: all.filter((route) => !steps.some((step) => step.route === route)) };
}

async function compare(
  name: string,
  [usual, large]: Server[],
  given: readonly Step[],
  rounds: number,
): Promise<Row[]> {
  const { steps, left } = stepsOf(usual as Server, given);
  const [peer, ours] = [
    await measure(usual as Server, steps, rounds),
    await measure(large as Server, steps, rounds),
  ];
  const rows = steps.map(
    ({ route, query = '' }, at): Row => ({
      work: `${name}: ${route}${query}, at ten times the size`,
      unit: 'ms of CPU',
      ours: ours[at] as number[],
      peerName: 'at the usual size',
      peer: peer[at] as number[],
      // Sorting and the processor's caches add a little to ten.
      target: { atMost: 15 },
    }),
  );
  const growth = (row: Row): number => median(row.ours) / median(row.peer);
  rows.sort((a, b) => growth(b) - growth(a));
  if (process.env.BENCH_ALL) console.error(`${name}: not measured: ${left.join(', ')}`);
  const note = `among the ${SHOWN} that grow most, of ${steps.length} requests; ${left.length} routes are not measured`;
  return process.env.BENCH_ALL ? rows : rows.slice(0, SHOWN).map((row) => ({ ...row, note }));
}

export const run: Suite = async ({ rounds, dir }) => {
  const [gateways, managers]: [Server[], Server[]] = [[], []];
  try {
    for (const scale of [1, 10]) {
      const manager = await managerOf(dir, scale);
      managers.push(manager);
      gateways.push(await gatewayOf(dir, scale, manager.address));
      for (const server of [manager, gateways.at(-1) as Server]) await addUsers(server, scale);
    }
    return [
      ...(await compare('Gateway', gateways, GATEWAY_STEPS, rounds)),
      ...(await compare('Manager', managers, MANAGER_STEPS, rounds)),
    ];
  } finally {
    for (const server of [...gateways, ...managers]) await server.stop();
  }
};
