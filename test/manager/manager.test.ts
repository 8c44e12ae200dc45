import { createSocket } from 'node:dgram';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ManualClock } from '../support/clock.ts';
import { testGateway } from '../support/core.ts';
import { COMMUNITIES, clear, raise, testManager } from '../support/delivery.ts';
import { until } from '../support/process.ts';
import { copyOf, drained, gatewayFor, linedUp, linkTo, listOf, USER } from './manager-fixtures.ts';

describe.each([
  ['v1', { version: 1 }],
  ['v2c', { version: '2c' }],
  ['v3', { user: 'noc' }],
  ['v2c informs', { delivery: 'inform' }],
  ['v3 informs', { delivery: 'inform', user: 'noc' }],
])('%s', (_, settings) => {
  test('each notification is emitted once and in order across a bad link', async () => {
    const noc = await testManager({ users: [USER] });
    const { address } = await linkTo(noc, {
      loss: 0.3,
      duplication: 0.2,
      reordering: 0.3,
      seed: 5,
    });
    const gateway = await gatewayFor(address, settings);
    for (let n = 0; n < 30; n++)
      await gateway.observe(
        'radio',
        raise(`port${n % 4}`, { text: `${n}` }),
        clear(`port${n % 4}`),
      );
    await gateway.observe('radio', raise('port9'));
    await drained(gateway);
    expect(noc.emitted.map(({ trapNum }) => trapNum)).toEqual(
      Array.from({ length: 62 }, (_, n) => n + 1),
    );
    expect(noc.emitted.map(({ seq }) => seq)).toEqual(noc.emitted.map(({ trapNum }) => trapNum));
    expect(copyOf(noc)).toEqual(['port9 major']);
  });

  test('a manager that lost its state lines up', async () => {
    const first = await testManager({ users: [USER] });
    const gateway = await gatewayFor(first.address, { ...settings, heartbeat: '200ms' });
    await gateway.observe(
      'radio',
      ...Array.from({ length: 20 }, (_, n) => raise(`port${n}`)),
      clear('port3'),
    );
    await drained(gateway);
    await first.manager.stop();
    const second = await testManager({ listen: first.address, users: [USER] });
    await linedUp(second);
    expect(copyOf(second)).toEqual(listOf(gateway));
    expect(second.emitted.map(({ trapNum, kind }) => `${trapNum} ${kind}`)).toEqual(
      Array(19).fill('0 raised'),
    );
  });
});

test('sites with different roots share a port, up to the limit', async () => {
  const noc = await testManager({ maxSites: 2 });
  const other = { site: 'other', snmp: { listen: '127.0.0.1:0', root: '1.3.6.1.4.1.99999.1.5.5' } };
  await drained(await gatewayFor(noc.address));
  await drained(await gatewayFor(noc.address, {}, undefined, other));
  const third = await gatewayFor(noc.address, {}, undefined, { site: 'third' });
  await until(() => noc.manager.status().counters.deferred > 0);
  expect(noc.manager.status().sites.map(({ site }) => site)).toEqual(['test-site', 'other']);
  expect(third.core.consumers.get('manager:noc')!.feed.backlog).toBe(1);
});

test('noise and a wrong community are counted, logged once, and confirm nothing', async () => {
  const noc = await testManager();
  const gateway = await gatewayFor(noc.address, { community: 'not-this-one' });
  const socket = createSocket('udp4');
  onTestFinished(() => void socket.close());
  for (let n = 0; n < 50; n++)
    socket.send(Buffer.from([0x30, n, 2, 1, 0]), noc.manager.address.port, '127.0.0.1');
  await until(
    () =>
      noc.manager.status().counters.malformed === 50 &&
      noc.manager.status().counters.unauthorised > 2,
  );
  expect(noc.logged).toHaveLength(2);
  expect(noc.logged.join()).not.toContain('not-this-one');
  expect([noc.emitted, gateway.core.consumers.get('manager:noc')!.feed.backlog]).toEqual([[], 1]);
});

test('with default settings, 100 alarms cross a link that loses half of all packets before the first probe', async () => {
  const clock = new ManualClock();
  const noc = await testManager({}, { clock });
  const { address } = await linkTo(noc, {
    loss: 0.5,
    duplication: 0.1,
    reordering: 0.2,
    delay: 1,
    clock,
  });
  const { core, observe } = await testGateway(
    { managers: [{ name: 'noc', address, ...COMMUNITIES }] },
    { clock },
  );
  await observe('radio', ...Array.from({ length: 100 }, (_, n) => raise(`port${n}`)));
  while (core.journal.feed('manager:noc')!.backlog > 0 && clock.monotonic() < 30_000)
    await clock.advance(100);
  expect(noc.emitted).toHaveLength(101);
});
