import { expect, test } from 'vitest';
import type { EquipmentWrite, Part } from '../../../src/model/equipment.ts';
import { TraplineError } from '../../../src/model/errors.ts';
import type { OrderedMap } from '../../../src/model/ordered-map.ts';
import { encodeMessage } from '../../../src/snmp/message.ts';
import { makePdu } from '../../../src/snmp/pdu.ts';
import type { Source } from '../../../src/sources/service.ts';
import { ManualClock } from '../../support/clock.ts';
import { until } from '../../support/process.ts';
import {
  driverOf,
  int,
  listener,
  R,
  reading,
  scripted,
  str,
  testAgent,
} from '../../support/snmp-agent.ts';

const PHYSICAL = '1.3.6.1.2.1.47.1.1.1.1';
const sources = [scripted('server')];
const part = (id: string, kind: Part['class'], more: Partial<Part> = {}): Part => ({
  id,
  name: id,
  class: kind,
  present: true,
  status: 'ok',
  ...more,
});
const PARTS = [
  part('box', 'chassis', { serial: 'ABC123', powerOn: true }),
  part('bmc', 'controller', { firmware: '2.40' }),
  part('board', 'board'),
  part('dimm1', 'memory', { parent: 'board', status: 'warning', correctableErrors: 7 }),
  part('cpu2', 'processor', { parent: 'board', present: false }),
];

test('site, source, parts and sensors form one tree whose indexes survive reordering', async () => {
  const first = await testAgent({ sources });
  const fill = async ({ client }: typeof first, order: <T>(list: T[]) => T[]) => {
    const { context } = driverOf('server');
    context.inventory(order(PARTS));
    context.readings(
      order([
        reading('inlet', 21, { subsystem: 'temperature' }),
        reading('dimm temp', 30, { part: 'dimm1' }),
      ]),
    );
    await until(async () => Object.keys(await client.walk(`${PHYSICAL}.7`)).length >= 9);
    return client.walk(`${PHYSICAL}.7`);
  };
  const names = await fill(first, (list) => list);
  const { client } = first;
  const [parents, classes] = [
    await client.walk(`${PHYSICAL}.4`),
    await client.walk(`${PHYSICAL}.5`),
  ];
  expect(
    Object.keys(names).map((at) => `${names[at]} (${classes[at]}) in ${names[`${parents[at]}`]}`),
  ).toEqual([
    'test-site (11) in undefined',
    'server (3) in test-site',
    'box (1) in server',
    'bmc (9) in server',
    'board (9) in server',
    'dimm1 (9) in board',
    'cpu2 (5) in board',
    'inlet (8) in server',
    'dimm temp (8) in dimm1',
  ]);
  const pairs = Object.keys(parents)
    .slice(1)
    .map((child) => `${parents[child]}.${child}`);
  expect(Object.keys(await client.walk('1.3.6.1.2.1.47.1.3.3.1.1')).sort()).toEqual(pairs.sort());
  expect(await client.get(`${PHYSICAL}.11.2`, `${R}.1.6.1.11.1`, `${R}.1.6.1.12.1`)).toEqual([
    'ABC123',
    1,
    '2.40',
  ]);
  expect(await client.walk(`${R}.1.9.1`)).toMatchObject({
    '5.1.10000004': 2,
    '16.1.10000004': 7,
    '4.1.10000005': 2,
  });
  expect(await client.get(`${R}.1.8.1.2.1.1`, `${R}.1.8.1.2.1.2`)).toEqual([1, 5]);

  await first.gateway.stop();
  const second = await testAgent({ sources: [scripted('new'), ...sources] }, { dir: first.dir });
  await until(
    async () => Object.keys(await fill(second, (list) => list.toReversed())).length === 10,
  );
  expect(await second.client.walk(`${PHYSICAL}.7`)).toEqual({ ...names, 3: 'new' });
});

test("a reading's time stamp stands still, even when the clock is stepped", async () => {
  const clock = new ManualClock();
  const { client } = await testAgent({ sources }, { clock });
  await clock.advance(1230);
  driverOf('server').context.readings([reading('inlet', 21)]);
  const stamps = async () => Object.values(await client.walk('1.3.6.1.2.1.99.1.1.1.7'));
  await until(async () => (await stamps()).length > 0);
  await clock.advance(500);
  for (const step of [0, 3_600_000, -7_200_000]) {
    clock.setWall(clock.now() + step);
    expect(await stamps()).toEqual([123]);
  }
});

test('parts that hold each other hang from their source', async () => {
  const { client } = await testAgent({ sources });
  driverOf('server').context.inventory([
    part('a', 'board', { parent: 'b' }),
    part('b', 'board', { parent: 'a' }),
  ]);
  await expect
    .poll(() => client.walk(`${R}.1.9.1.6.1`), { timeout: 30_000 })
    .toEqual({ 10000001: 2, 10000002: 2 });
});

test.each([
  // Type, scale, precision, value and status of ENTITY-SENSOR-MIB; then our own value.
  [reading('s', 12.054, { unit: 'Volts', precision: 3 }), [4, 9, 3, 12054, 1, 12054]],
  [reading('s', -71.5, { unit: 'dBm', precision: undefined }), [1, 9, 3, -71500, 1, -71500]],
  [reading('s', 23.5e9, { unit: 'Hz' }), [7, 10, 0, 23_500_000, 1, 23_500_000]],
  [reading('s', null), [8, 9, 0, 0, 2, 'noSuchInstance']],
  [
    reading('s', null, { unit: '', precision: undefined, status: 'critical' }),
    [12, 9, 0, 2, 1, 'noSuchInstance'],
  ],
])('reading %# is served in fixed point', async (given, expected) => {
  const { client, core } = await testAgent({ sources });
  driverOf('server').context.readings([given]);
  await until(() => core.sources.sensors.size === 1);
  const columns = [1, 2, 3, 4, 5].map((arc) => `1.3.6.1.2.1.99.1.1.1.${arc}.20000001`);
  expect(await client.get(...columns, `${R}.1.4.1.4.1`)).toEqual(expected);
});

test('entConfigChange tells of changes, once in 5 s, and not of a restart', async () => {
  const clock = new ManualClock();
  const noc = await listener();
  const config = {
    sources,
    managers: [{ name: 'noc', address: noc.address, delivery: 'trap', community: 't' }],
  };
  let site = await testAgent(config, { clock });
  const notificationsOf = async (change: () => unknown) => {
    const { feed } = site.core.consumers.get('manager:noc')!;
    const before = feed.last;
    await change();
    await clock.advance(6000);
    return feed.last - before;
  };
  const have =
    (ids: string, parts = PARTS) =>
    () => {
      driverOf('server').context.readings(
        [...ids].map((id) => reading(id, 1)),
        { complete: true },
      );
      driverOf('server').context.inventory(parts);
    };
  const changedAt = async () => (await site.client.get('1.3.6.1.2.1.47.1.4.1.0'))[0];
  expect(await notificationsOf(have('a'))).toBe(0);
  expect(await notificationsOf(have('abcd'))).toBe(1);
  await until(() => noc.traps('1.3.6.1.2.1.47.2.0.1').length === 1);
  expect(await changedAt()).toBe(600);
  expect(
    await notificationsOf(
      have(
        'abcd',
        PARTS.map((each) => ({ ...each, status: 'critical' })),
      ),
    ),
  ).toBe(0);
  expect(await changedAt()).toBe(600);
  expect(await notificationsOf(have('abc'))).toBe(1);
  await site.gateway.stop();
  site = await testAgent(config, { clock, dir: site.dir });
  expect(await notificationsOf(have('a'))).toBe(0);
  expect(await notificationsOf(have('abc'))).toBe(0);
  expect(await notificationsOf(have('abc', PARTS.slice(1)))).toBe(1);
  // The look falls into the moment in which a reload has taken the source out to restart it.
  const listed = site.core.sources.all as OrderedMap<Source>;
  const [server] = listed.values() as IterableIterator<Source>;
  const restarting = () => {
    have('ab')();
    listed.delete(server!.index);
  };
  expect(await notificationsOf(restarting)).toBe(0);
  listed.set(server!.index, server!);
  expect(await notificationsOf(() => site.reload({ ...config, sources: [] }))).toBe(1);
});

async function writableServer(apply: (write: EquipmentWrite) => unknown = () => {}) {
  const site = await testAgent({ sources });
  const { context, driver } = driverOf('server');
  const done: unknown[] = [];
  driver.prepareWrite = (write) => {
    if (write.kind === 'thresholds' && (write.thresholds.upperCritical ?? 0) > 100)
      throw new TraplineError('invalid', 'too high');
    return {
      description: write.kind,
      apply: async () => void done.push((await apply(write)) ?? write),
      undo: async () => void done.push(`undo ${write.kind}`),
    };
  };
  context.readings([reading('inlet', 21, { precision: 1, thresholds: { upperCritical: 47 } })]);
  await until(() => site.core.sources.sensors.size === 1);
  return { ...site, done, driver };
}

const critical = (value: number) => int(`${R}.1.4.1.12.1`, value);
const identify = (value: number) => int(`${R}.1.6.1.13.1`, value);

test('thresholds and the identify light are written by SET, after every check', async () => {
  const { client, done, driver } = await writableServer();
  expect(await client.set(identify(5), critical(1001))).toBe('inconsistentValue 2');
  expect(done).toEqual([]);
  expect(await client.set(int(`${R}.1.4.1.11.1`, 403), critical(450), identify(-1))).toBe('ok');
  expect(done).toEqual([
    {
      kind: 'thresholds',
      sensor: 'inlet',
      thresholds: { upperNonCritical: 40.3, upperCritical: 45 },
    },
    { kind: 'identify', seconds: 'on' },
  ]);
  driver.prepareWrite = undefined;
  expect(await client.set(identify(5))).toBe('notWritable 1');
});

test('a write that the equipment refuses takes the whole SET back', async () => {
  const { client, done, logged } = await writableServer(({ kind }) => {
    if (kind === 'identify') throw new Error('the BMC is busy');
    return kind;
  });
  expect(await client.set(str('1.3.6.1.2.1.1.6.0', 'roof'), critical(450), identify(5))).toBe(
    'commitFailed 3',
  );
  expect(done).toEqual(['thresholds', 'undo identify', 'undo thresholds']);
  expect(await client.get('1.3.6.1.2.1.1.6.0')).toEqual(['']);
  expect(logged.at(-1)).toMatch(/SET of .*1\.6\.1\.13\.1 .*the BMC is busy/);
});

test('slow equipment holds up no other request, and a resent SET is not written twice', async () => {
  let release = () => {};
  const slow = new Promise<void>((resolve) => {
    release = resolve;
  });
  const { client, at, done } = await writableServer(() => slow);
  const manager = await listener();
  const request = encodeMessage('2c', 'private', makePdu('set', 1, [identify(5)]));
  for (const _ of [1, 2]) {
    manager.socket.send(request, at);
    expect(await client.set(str('1.3.6.1.2.1.1.6.0', 'roof'))).toBe('ok');
  }
  release();
  await manager.next();
  expect(done).toHaveLength(1);
});
