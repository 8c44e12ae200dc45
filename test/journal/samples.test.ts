// State that an earlier version wrote must open whole, and carry on where it stopped.
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { MIGRATIONS } from '../../src/journal/schema/index.ts';
import { parseManagerConfig } from '../../src/manager/config.ts';
import { startManager } from '../../src/manager/manager.ts';
import type { ManagerNotification } from '../../src/manager/notification.ts';
import { MIGRATIONS as MANAGER_MIGRATIONS } from '../../src/manager/schema.ts';
import { systemClock } from '../../src/model/clock.ts';
import { ManualClock } from '../support/clock.ts';
import { testGateway } from '../support/core.ts';
import { freePort, until } from '../support/process.ts';
import { ROOT } from '../support/programs.ts';
import { tempDir } from '../support/scope.ts';
import {
  configOf,
  type Expected,
  logRecord,
  rmonOf,
  SECRETS,
  startBmc,
  viewsOf,
} from './samples/site.ts';

const SAMPLES = join(ROOT, 'test/journal/samples');
const names = readdirSync(SAMPLES).filter((name) => /^v\d+$/.test(name));
const bytesOf = (name: string, file: string) =>
  gunzipSync(readFileSync(join(SAMPLES, name, `${file}.gz`)));

function unpack(name: string, file: string, dir: string): string {
  mkdirSync(dir, { mode: 0o700 });
  writeFileSync(join(dir, file), bytesOf(name, file));
  return dir;
}

/** Takes an MQTT 5 CONNECT, with the session present, and then says nothing. */
async function silentBroker() {
  const broker = { port: 0, heard: '' };
  const server = createServer((socket) => {
    socket.on('error', () => {});
    socket.once('data', () => socket.write(Buffer.from([0x20, 3, 1, 0, 0])));
    socket.on('data', (bytes) => {
      broker.heard += bytes;
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  broker.port = (server.address() as AddressInfo).port;
  return broker;
}

test.each([
  ['journal.db', MIGRATIONS],
  ['manager.db', MANAGER_MIGRATIONS],
])('each schema version of %s has a sample', (file, migrations) => {
  const USER_VERSION = 60;
  const versions = new Set(names.map((name) => bytesOf(name, file).readUInt32BE(USER_VERSION)));
  expect(versions).toEqual(new Set(migrations.map((_, at) => at + 1)));
});

test.each(names)('the sample %s opens whole and carries on', async (name) => {
  const expected: Expected = JSON.parse(readFileSync(join(SAMPLES, name, 'expected.json'), 'utf8'));
  const dir = tempDir();
  const later = expected.madeAt + 60_000;

  const managerClock = new ManualClock(later);
  const managerState = unpack(name, 'manager.db', join(dir, 'manager'));
  const managerConfig = parseManagerConfig({
    listen: '127.0.0.1:0',
    state: managerState,
    ...SECRETS,
  });
  const manager = await startManager(managerConfig, { clock: managerClock });
  onTestFinished(() => manager.stop());
  expect(await viewsOf(managerState, Object.keys(expected.manager))).toMatchObject(
    expected.manager,
  );
  const emitted: ManagerNotification[] = [];
  manager.onNotification((notification) => emitted.push(notification));

  const [broker, bmc, agent] = await Promise.all([
    silentBroker(),
    startBmc(expected.madeAt),
    freePort(),
  ]);
  onTestFinished(() => bmc.close());
  const state = unpack(name, 'journal.db', join(dir, 'state'));
  const offset = later - Date.now();
  const { core } = await testGateway(
    configOf({ broker: broker.port, bmc: bmc.options.port, agent, manager: manager.address.port }),
    { dir, clock: { ...systemClock, now: () => Date.now() + offset } },
  );
  expect(core.journal.epoch).toBe(expected.epoch);
  expect(await viewsOf(state, Object.keys(expected.gateway))).toMatchObject(expected.gateway);
  expect(await rmonOf(agent)).toEqual(expected.rmon);
  await until(() => broker.heard.includes(expected.clientId), 'the same MQTT session');

  // The two lost traps, the one held between them, and of the event log only the new record.
  logRecord(bmc, 0xee);
  await until(async () => {
    // The site has a new port, so the manager first waits for an answer from the old one.
    await managerClock.advance(100);
    return emitted.some(({ raw }) => raw?.endsWith('eeee'));
  });
  const last = expected.lastTrapNum;
  expect(emitted).toMatchObject([
    { trapNum: last - 2, text: 'Battery low' },
    { trapNum: last - 1, text: 'Door open' },
    { trapNum: last, text: 'Battery empty' },
    { trapNum: last + 1, kind: 'event' },
  ]);
});
