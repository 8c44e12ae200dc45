import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Client } from '../../src/cli/client.ts';
import { LossyLink } from '../../src/demo/lossy-link.ts';
import type { ManagerNotification } from '../../src/manager/index.ts';
import { startBmc } from '../support/bmc.ts';
import { freePort, until } from '../support/process.ts';
import { runGateway, start, tempDir } from '../support/scope.ts';

const RECORDS = 300;

test('through loss, duplication, reordering and kill -9 of both ends, the manager holds every SEL record once and in order', async () => {
  const dir = tempDir();
  const bmc = await startBmc();
  const port = await freePort();
  const link = await LossyLink.start({
    target: { host: '127.0.0.1', port },
    loss: 0.3,
    duplication: 0.15,
    reordering: 0.25,
    seed: 11,
  });
  onTestFinished(() => link.close());
  const file = join(dir, 'trapline.yaml');
  writeFileSync(
    file,
    `site: hilltop-7
state: gateway
sources:
  - { name: server1, type: ipmi, host: 127.0.0.1, port: ${bmc.port}, user: monitor, password: secret, selPoll: 100ms, selStart: beginning }
snmp: { listen: "127.0.0.1:${await freePort()}" }
managers:
  - { name: noc, address: "127.0.0.1:${link.address.port}", community: c, ackCommunity: a, reorders: true }`,
  );
  const runManager = () =>
    start('trapline', [
      'manager',
      '--json',
      '--listen',
      `127.0.0.1:${port}`,
      '--state',
      join(dir, 'manager'),
      '--community',
      'c',
      '--ack-community',
      'a',
    ]);
  const managers = [runManager()];
  let gateway = await runGateway(file);
  const printed = () =>
    managers
      .flatMap(({ stdout }) => stdout.split('\n').slice(0, -1))
      .map((line) => JSON.parse(line) as ManagerNotification);
  const printedRecords = () => new Set(printed().flatMap(({ raw }) => raw ?? [])).size;
  await until(() => printed().length > 0);

  for (let round = 0; round < 4; round++) {
    const before = bmc.sel.records.length;
    while (bmc.sel.records.length < (RECORDS * (round + 1)) / 4) {
      bmc.logEvent('DIMM A1', 0);
      bmc.setReading('Inlet Temp', bmc.sel.records.length % 3 ? 47 : 22);
    }
    await until(() => printedRecords() > before);
    if (round % 2 === 0) {
      await gateway.stop('SIGKILL');
      gateway = await runGateway(file);
    } else {
      await managers.at(-1)!.stop('SIGKILL');
      managers.push(runManager());
    }
  }
  await until(() => printedRecords() === bmc.sel.records.length);
  await managers.at(-1)!.printed(/ is running/);

  const stored = await new Client(join(dir, 'manager')).get<ManagerNotification[]>(
    '/notifications',
  );
  expect(stored.flatMap(({ raw }) => raw ?? [])).toEqual(
    bmc.sel.records.map((record) => record.toString('hex')),
  );
  expect(stored.map(({ trapNum }) => trapNum)).toEqual(stored.map((_, at) => at + 1));
  for (const line of printed()) expect(line).toEqual(stored[line.seq - 1] ?? line);
  expect(link.counters.up.dropped).toBeGreaterThan(5);
}, 120_000);
