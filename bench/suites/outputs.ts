/** A backlog to a webhook beside a bare client, and trap delivery with and without a dead output. */
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '../../src/cli/client.ts';
import { parseConfig } from '../../src/gateway/config.ts';
import { type RunningGateway, startGateway } from '../../src/gateway/gateway.ts';
import type { ManagerStatus } from '../../src/manager/index.ts';
import type { Observation } from '../../src/model/observation.ts';
import { Child, freePort, run as runProgram, until } from '../../test/support/process.ts';
import { alternate, type Row, type Suite } from '../harness.ts';

const BACKLOG = 40_000;
const RESOURCES = 1000;
const COMMUNITIES = { community: 'trap', ackCommunity: 'ack' };

/** It parses each body, as any receiver must, and prints its rate once it has the last. */
const RECEIVER = `
const [port, count, file] = process.argv.slice(1);
const bodies = [];
let seen = 0, start, before;
require('node:http').createServer((request, response) => {
  const chunks = [];
  request.on('data', (chunk) => chunks.push(chunk)).on('end', () => {
    const body = Buffer.concat(chunks).toString();
    bodies.push(body);
    seen += JSON.parse(body).notifications.length;
    start ??= performance.now();
    before ??= seen;
    response.end();
    if (seen < count) return;
    const rate = ((seen - before) / (performance.now() - start)) * 1000;
    require('node:fs').writeFileSync(file, bodies.join('\\n'));
    console.log('rate ' + rate + ';');
  });
}).listen(port, '127.0.0.1', () => console.log('ready'));`;

/** It has every body in memory, and keeps their order as we do: one request at a time. */
const BARE_CLIENT = `
const [port, file] = process.argv.slice(1);
const http = require('node:http');
const bodies = require('node:fs').readFileSync(file, 'utf8').split('\\n');
const options = { port, host: '127.0.0.1', method: 'POST', headers: { 'Content-Type': 'application/json' } };
const post = (at) => at < bodies.length &&
  http.request(options, (response) => response.resume().on('end', () => post(at + 1))).end(bodies[at]);
post(0);`;

/** Raises and clears, a thousand of each in turn. */
async function observeAll({ core }: RunningGateway): Promise<void> {
  for (let round = 0; round < BACKLOG / RESOURCES; round++) {
    const batch = Array.from({ length: RESOURCES }, (_, at): Observation => {
      const text = 'Loss of signal on the receive side of the link';
      const key = { resource: `radio/port-${at}`, type: 'los', text };
      return round % 2 ? { kind: 'clear', ...key } : { kind: 'raise', severity: 'major', ...key };
    });
    await core.journal.commit((tx) => core.alarms.observe(tx, 'radio', batch));
  }
}

function gatewayIn(dir: string, more: object): Promise<RunningGateway> {
  const config = JSON.stringify({ site: 'bench', state: 'state', ...more });
  mkdirSync(dir, { recursive: true });
  writeFileSync(join(dir, 'trapline.yaml'), config);
  return startGateway(parseConfig(config, join(dir, 'trapline.yaml')));
}

async function managerIn(dir: string, listen: string, outputs: object[]): Promise<Child> {
  const file = join(dir, 'manager.yaml');
  mkdirSync(dir, { recursive: true });
  writeFileSync(file, JSON.stringify({ listen, state: 'manager', ...COMMUNITIES, outputs }));
  const manager = new Child('trapline', ['manager', '--quiet', '--config', file]);
  await manager.printed(/ is running/);
  return manager;
}

const hookAt = (port: number): object[] => [
  { name: 'hook', type: 'webhook', url: `http://127.0.0.1:${port}`, alarmAfter: 'off' },
];

/** Notifications a second, from the first observation until the manager has stored the last. */
async function deliver(dir: string, atSite: object[], atManager: object[]): Promise<number> {
  rmSync(dir, { recursive: true, force: true });
  const address = `127.0.0.1:${await freePort()}`;
  const manager = await managerIn(dir, address, atManager);
  const managers = [{ name: 'noc', address, ...COMMUNITIES }];
  const gateway = await gatewayIn(dir, { managers, outputs: atSite });
  try {
    const feed = gateway.core.journal.feed('manager:noc');
    await until(() => feed?.backlog === 0);
    const start = performance.now();
    await observeAll(gateway);
    const end = await new Promise<number>((resolve) => {
      const look = (): unknown =>
        feed?.backlog ? setTimeout(look, 5) : resolve(performance.now());
      look();
    });
    const client = new Client(join(dir, 'manager'));
    await until(async () => (await client.get<ManagerStatus>('/status')).seq > BACKLOG);
    return (BACKLOG / (end - start)) * 1000;
  } finally {
    await gateway.stop();
    await manager.stop('SIGTERM');
  }
}

async function received(dir: string, port: number, send: () => Promise<unknown>): Promise<number> {
  const args = ['-e', RECEIVER, String(port), String(BACKLOG + 1), join(dir, 'bodies')];
  const receiver = new Child(process.execPath, args);
  try {
    await receiver.printed(/ready/);
    const [[, rate]] = await Promise.all([receiver.printed(/rate (.*);/), send()]);
    return Number(rate);
  } finally {
    await receiver.stop();
  }
}

export const run: Suite = async ({ rounds, dir }) => {
  const port = await freePort();
  const outputs = hookAt(port);
  const full = join(dir, 'full');
  await deliver(full, outputs, outputs);
  const unit = 'notifications/s';
  const rows: Row[] = [];
  const commands = { gateway: ['run', 'trapline.yaml'], manager: ['manager', 'manager.yaml'] };
  // The site's own manager is gone now, and must not take its time.
  writeFileSync(
    join(full, 'trapline.yaml'),
    JSON.stringify({ site: 'bench', state: 'state', outputs }),
  );
  for (const [role, [command = '', file = '']] of Object.entries(commands)) {
    const ours = async (): Promise<number> => {
      const copy = join(dir, 'copy');
      rmSync(copy, { recursive: true, force: true });
      cpSync(full, copy, { recursive: true });
      const quiet = role === 'manager' ? ['--quiet'] : [];
      let sender: Child | undefined;
      return received(dir, port, async () => {
        sender = new Child('trapline', [command, ...quiet, '--config', join(copy, file)]);
      }).finally(() => sender?.stop());
    };
    const bare = ['-e', BARE_CLIENT, String(port), join(dir, 'bodies')];
    const peer = (): Promise<number> =>
      received(dir, port, () => runProgram(process.execPath, bare));
    rows.push({
      work: `A ${role}'s backlog of 40,000 to a webhook`,
      unit,
      peerName: 'a bare Node.js client posting the same batches',
      target: { atLeast: 0.5 },
      ...(await alternate(rounds, ours, peer)),
    });
  }
  const live = join(dir, 'live');
  rows.push({
    work: 'Raise and deliver 40,000 traps, with a dead webhook at the site and at the manager',
    unit,
    peerName: 'the same without outputs',
    target: { atLeast: 0.9 },
    ...(await alternate(
      rounds,
      () => deliver(live, outputs, outputs),
      () => deliver(live, [], []),
    )),
  });
  return rows;
};
