import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { SqliteJournal } from '../../src/journal/journal.ts';
import type { Reading } from '../../src/model/equipment.ts';
import { MOST_READINGS } from '../../src/sources/live-source.ts';
import { limitPages } from '../journal/fixtures.ts';
import { ManualClock } from '../support/clock.ts';
import { testGateway } from '../support/core.ts';
import { raise } from '../support/delivery.ts';
import { until } from '../support/process.ts';
import { ROOT } from '../support/programs.ts';
import { tempDir } from '../support/scope.ts';
import { contextOf, played, playedGateway } from '../support/scripted-source.ts';

const reading = (id: string, value = 20): Reading => ({
  id,
  name: id,
  type: 'temperature',
  value,
  unit: 'degrees C',
  status: 'ok',
  states: [],
  thresholds: {},
});

test('a lost link turns readings unknown, and clears nothing', async () => {
  const { api, core } = await playedGateway({ sources: [played('a')] });
  contextOf('a').readings([reading('inlet')]);
  await contextOf('a').report([raise('psu'), { kind: 'link', up: false, reason: 'no answer' }]);
  expect(await api.get('/sensors')).toMatchObject([
    { source: 'a', id: 'inlet', value: null, status: 'unknown' },
  ]);
  expect(await api.get('/status')).toMatchObject({
    sources: [{ state: 'down', reason: 'no answer', alarms: 2 }],
  });
  expect(core.alarms.active.size).toBe(2);
});

test('indexes and positions belong to names, across restarts and reordering', async () => {
  const first = await playedGateway({ sources: [played('a'), played('b')] });
  contextOf('b').readings([reading('x'), reading('y')]);
  await contextOf('b').report([], { cursor: { id: 7 } });
  await first.gateway.stop();
  const { core } = await playedGateway({ sources: [played('c'), played('b')] }, { dir: first.dir });
  contextOf('b').readings([reading('y')]);
  expect([...core.sources.all.values()].map(({ name, index }) => [name, index])).toEqual([
    ['b', 2],
    ['c', 3],
  ]);
  expect([core.sources.sensors.get(2)?.reading.id, contextOf('b').position('cursor')]).toEqual([
    'y',
    { id: 7 },
  ]);
});

test('a trend keeps the last values, one for each ten seconds', async () => {
  const clock = new ManualClock();
  const { core } = await playedGateway({ sources: [played('a')] }, { clock });
  for (let n = 0; n < 400; n++) {
    contextOf('a').readings([reading('x', n / 10)]);
    await clock.advance(5000);
  }
  const trend = core.sources.sensors.get(1)!.trend();
  expect([trend.length, trend[0]?.[1], trend.at(-1)]).toEqual([
    180,
    4.1,
    [clock.now() - 5000, 39.9],
  ]);
});

test('a source that invents readings meets the limit, with one alarm', async () => {
  const { core } = await playedGateway({ sources: [played('a')] });
  contextOf('a').readings(Array.from({ length: MOST_READINGS + 5 }, (_, n) => reading(`r${n}`)));
  await contextOf('a').report([]);
  expect([core.sources.sensors.size, core.sources.get('a')?.counters.readingsDropped]).toEqual([
    MOST_READINGS,
    5,
  ]);
  expect(core.alarms.activeOf('trapline').map(({ type }) => type)).toEqual(['reading-limit']);
});

test('on a full disk a report waits, status says why, and the gateway still stops', async () => {
  const { core, api, gateway } = await playedGateway({ sources: [played('a')] });
  limitPages(core.journal as SqliteJournal, 1);
  const report = contextOf('a').report([], { cursor: 'x'.repeat(100_000) });
  await until(() => core.journal.failure);
  expect(await api.get('/status')).toMatchObject({
    storage: { state: 'failed', reason: expect.stringMatching(/is full/) },
  });
  await gateway.stop();
  await expect(report).rejects.toThrow(/has been stopped/);
});

describe('a driver from elsewhere', () => {
  const example = join(ROOT, 'contrib/driver/door.mjs');

  test.each(['./door.mjs', 'trapline-door'])('loads as %s and raises its alarm', async (driver) => {
    const dir = tempDir();
    const folder = join(dir, 'node_modules/trapline-door');
    mkdirSync(folder, { recursive: true });
    writeFileSync(
      join(folder, 'package.json'),
      JSON.stringify({ exports: { '.': { import: './door.mjs' } } }),
    );
    for (const place of [dir, folder]) copyFileSync(example, join(place, 'door.mjs'));
    const file = join(dir, 'value');
    writeFileSync(file, '1\n');
    const { core } = await testGateway(
      { sources: [{ name: 'door', type: 'external', driver, file }] },
      { dir },
    );
    expect(await until(() => core.alarms.activeOf('door')[0])).toMatchObject({
      type: 'door-open',
      severity: 'minor',
    });
    writeFileSync(file, '0\n');
    await until(() => core.alarms.active.size === 0);
  });

  test('that is missing or refuses its settings is a configuration error', async () => {
    const source = (driver: string) =>
      testGateway({ sources: [{ name: 'door', type: 'external', driver }] });
    await expect(source('./absent.mjs')).rejects.toMatchObject({
      code: 'config',
      message: expect.stringMatching(/cannot be loaded.*sources\[0\].driver/),
    });
    await expect(source(example)).rejects.toMatchObject({
      code: 'config',
      message: 'door: add sources[0].file',
    });
  });
});
