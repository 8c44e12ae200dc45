// Run once for each new schema, after a build: npx tsx test/journal/samples/make.ts v2
// A released sample is never made again.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Client } from '../../../src/cli/client.ts';
import { openSqlite } from '../../../src/journal/sqlite.ts';
import { Consumer } from '../../faults/consumer.ts';
import { Dice } from '../../faults/dice.ts';
import { DatagramLink } from '../../faults/links.ts';
import { Mosquitto } from '../../support/mosquitto.ts';
import { Child, freePort, run, until } from '../../support/process.ts';
import { ROOT } from '../../support/programs.ts';
import { configOf, type Expected, rmonOf, SECRETS, startBmc, viewsOf } from './site.ts';

const [name] = process.argv.slice(2);
if (!name) throw new Error('name the sample, such as v2');
const target = join(ROOT, 'test/journal/samples', name);
mkdirSync(target);
const dir = mkdtempSync(join(tmpdir(), 'trapline-'));
const [state, managerState] = [join(dir, 'state'), join(dir, 'manager')];
const startedAt = Date.now();

async function must(program: string, words: string) {
  const { status, stderr } = await run(program, words.split(' '), {
    env: { SUDO_USER: 'operator' },
  });
  if (status !== 0) throw new Error(`${words}: ${stderr}`);
}
const trapline = (words: string) => must('trapline', `${words} --state ${state}`);

const broker = await Mosquitto.start(dir);
const bmc = await startBmc(startedAt);
const [agent, listen] = [await freePort(), await freePort()];
const link = await DatagramLink.start(listen, new Dice(1, 'link'));
const config = configOf({ broker: broker.port, bmc: bmc.options.port, agent, manager: link.port });
writeFileSync(join(dir, 'site.yaml'), JSON.stringify(config));
writeFileSync(
  join(dir, 'oss.yaml'),
  JSON.stringify({ listen: `127.0.0.1:${listen}`, state: 'manager', ...SECRETS }),
);
const manager = new Child('trapline', ['manager', '--config', join(dir, 'oss.yaml')]);
await manager.printed(/listening/);
const gateway = new Child('trapline', ['run', '--config', join(dir, 'site.yaml')]);
await gateway.printed(/ is running/);

interface Status {
  epoch: number;
  sources: { state: string }[];
  managers: { name: string; backlog: number; lastTrapNum: number; sent: number }[];
}
const client = new Client(state);
const status = () => client.get<Status>('/status');
const confirmed = () =>
  until(async () => (await status()).managers.every(({ backlog }) => backlog === 0));
await until(async () => (await status()).sources.every((source) => source.state === 'up'));
await manager.printed(/PSU1/);
const consumer = await Consumer.create(dir);
await consumer.start();
await consumer.subscribe(state);

async function say(resource: string, severity: string, text: string) {
  await broker.publish('site/plant', { resource, type: 'mains', severity, text });
  await until(async () => JSON.stringify(await client.get('/log')).includes(text));
}

await trapline('rules add transient --type los --active-for 30s --name slow-los');
await trapline('shelves add rigging --subtree mast --reason antenna');
await say('rectifier', 'minor', 'Mains low');
await say('rectifier', 'critical', 'Mains failed — on battery');
await say('generator', 'major', 'No fuel');
await say('generator', 'cleared', 'Refuelled');
await say('mast/light', 'warning', 'Lamp out');
const alarms = await client.get<{ id: number; resource: string }[]>('/alarms');
const id = alarms.find(({ resource }) => resource === 'rectifier')?.id;
await trapline(`alarms ack ${id} -m coming`);

for (const words of [
  'manager add-site valley --address 192.0.2.1:162',
  'manager label hilltop region=north',
  'users add robot --role operator --no-password',
]) {
  await must('trapline', `${words} --state ${managerState}`);
}

const seconds = Array.from({ length: 1000 }, (_, n) => ({
  ...{ point: 'hop-1', time: new Date(startedAt + (n - 1000) * 1000).toISOString() },
  ...{ blocks: 8000, errored: n % 100 === 0 ? 3 : 0, defect: false },
}));
while (seconds.length > 0) await broker.publish('site/pm', seconds.splice(0, 100));
await until(async () => (await client.get<unknown[]>('/pm')).length > 2);

const [A, E] = ['1.3.6.1.2.1.16.3.1.1', '1.3.6.1.2.1.16.9.1.1'];
const row = `${A}.2.2 i 10 ${A}.3.2 o 1.3.6.1.4.1.32473.1.1.1.4.0 ${A}.7.2 i 80 ${A}.8.2 i 60 ${A}.9.2 i 2 ${A}.10.2 i 2`;
await must(
  'snmpset',
  `-v2c -c write 127.0.0.1:${agent} ${E}.3.2 i 4 ${E}.7.2 i 1 ${row} ${A}.12.2 i 1`,
);

// Opening the sample must not push to a port that is no longer the consumer's.
await confirmed();
await trapline(`forwarding suspend ${(await status()).managers[1]?.name}`);
await confirmed();

// One trap is lost, so the manager holds the next one back. The last is lost too.
link.weather = { cut: 'up' };
await say('battery', 'major', 'Battery low');
await until(() => link.counts.lost > 0);
link.weather = {};
await say('door', 'warning', 'Door open');
const held = () => new Client(managerState).get('/sites/hilltop/unapplied');
await until(async () => JSON.stringify(await held()).includes('Door open'));
link.weather = { cut: 'up' };
await say('battery', 'critical', 'Battery empty');

const { epoch, managers } = await status();
const expected: Expected = {
  madeAt: startedAt,
  epoch,
  clientId: (await broker.printed(/ as (trapline\w+)/))?.[1] as string,
  lastTrapNum: managers[0]?.lastTrapNum as number,
  rmon: await rmonOf(agent),
  gateway: await viewsOf(state, [
    ...['/alarms?all=true', `/alarms/${id}`, '/log', '/shelves', '/rules'],
    ...['/pm', '/subscriptions', '/forwarding'],
  ]),
  manager: await viewsOf(managerState, [
    '/alarms?all=true',
    '/notifications',
    '/fleet/labels',
    '/users',
    '/sites/hilltop/unapplied',
  ]),
};
await Promise.all([manager.stop(), gateway.stop('SIGTERM')]);
for (const [folder, file] of [
  [state, 'journal.db'],
  [managerState, 'manager.db'],
] as const) {
  openSqlite(join(folder, file)).exec('PRAGMA wal_checkpoint(TRUNCATE)').close();
  writeFileSync(join(target, `${file}.gz`), gzipSync(readFileSync(join(folder, file))));
}
writeFileSync(join(target, 'expected.json'), JSON.stringify(expected));
await Promise.all([broker.stop(), consumer.stop()]);
rmSync(dir, { recursive: true });
process.exit();
