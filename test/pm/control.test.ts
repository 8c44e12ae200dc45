import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { FileJson, JobJson, RegisterJson } from '../../src/pm/json.ts';
import { ManualClock } from '../support/clock.ts';
import { until } from '../support/process.ts';
import { contextOf } from '../support/scripted-source.ts';
import { QUARTER, said, site, T0, waiting } from './site.ts';

const at = (seconds: number) => new Date(T0 + seconds * 1000).toISOString();
type Site = Awaited<ReturnType<typeof site>>;

async function levels({ level, clock }: Site, ...values: (number | null)[]) {
  for (const value of values) {
    level(value);
    await clock.advance(1000);
  }
}

describe('threshold monitors', () => {
  const FADE = {
    name: 'fade',
    readings: 'radio/rsl',
    low: -70,
    hysteresis: 2.5,
    severity: 'major',
  };

  test('a gauge is crossed once, with its threshold information, and clears past the hysteresis', async () => {
    const running = await site({ monitors: [FADE] });
    await levels(running, -60, -71, -75, null, -68);
    await contextOf('radio').report([{ kind: 'snapshot', conditions: [] }]);
    await levels(running, -67);
    expect(said(running.changes)).toEqual([
      'raised reading-threshold 1',
      'cleared reading-threshold 5',
    ]);
    expect(running.changes[0]).toMatchObject({
      alarm: {
        severity: 'major',
        threshold: {
          observed: -71,
          threshold: -70,
          direction: 'down',
          clearsAt: -67.5,
          unit: 'dBm',
        },
      },
    });
  });

  test('its alarm stands through a restart, and follows each change of the monitor at once', async () => {
    const first = await site();
    await levels(first, -71);
    await first.api.post('/pm/monitors', FADE);
    await until(() => first.core.alarms.active.size === 1);
    await first.gateway.stop();
    const running = await site({}, { dir: first.dir });
    await levels(running, -69);
    expect([running.changes, running.core.alarms.active.size]).toEqual([[], 1]);
    for (const [verb, body, active] of [
      ['suspend', {}, 0],
      ['resume', {}, 0],
      ['change', { low: -65 }, 1],
      ['change', { low: -80 }, 0],
      ['change', { low: null, high: -70 }, 1],
      ['change', { readings: 'radio/other' }, 0],
    ] as const) {
      await running.api.post(`/pm/monitors/fade/${verb}`, body);
      await running.clock.advance(1000);
      expect(running.core.alarms.active.size, `${verb} ${JSON.stringify(body)}`).toBe(active);
    }
  });

  test("one that overrides stands in for the reading's own limits until it is removed", async () => {
    const running = await site();
    const types = async () => {
      await running.clock.advance(1000);
      return [...running.core.alarms.active.values()].map(({ type }) => type);
    };
    const threshold = { observed: -66, threshold: -65, direction: 'down' } as const;
    const own = {
      kind: 'raise',
      resource: 'rsl',
      severity: 'minor',
      text: 'Low',
      sensor: 'rsl',
    } as const;
    await levels(running, -66);
    await contextOf('radio').report([
      { ...own, type: 'signal', threshold },
      { ...own, type: 'broken' },
    ]);
    await running.api.post('/pm/monitors', { ...FADE, override: true });
    expect(await types()).toEqual(['broken']);
    await levels(running, -72);
    expect(await types()).toEqual(['broken', 'reading-threshold']);
    await running.api.post('/pm/monitors/fade/remove');
    expect(await types()).toEqual(['signal', 'broken']);
  });

  test("one on a counter takes the place of the point's threshold, even below the present count", async () => {
    const { api, pass, changes } = await site();
    await pass(20, (second) => (second < 8 ? 1 : 0));
    await api.post('/pm/monitors', { points: 'hop', counter: 'es', high: 5, severity: 'critical' });
    await pass(1782);
    expect(said(changes)).toEqual(['raised es-threshold 20', 'cleared es-threshold 1800']);
    expect(changes[0]).toMatchObject({
      alarm: { severity: 'critical', threshold: { observed: 8, threshold: 5, clearsAt: 0 } },
    });
  });

  test('what could never work is refused', async () => {
    const { api } = await site();
    for (const [monitor, reason] of [
      [{ high: 1 }, 'either readings or points'],
      [{ readings: 'a/b' }, 'needs high, low or both'],
      [{ readings: 'a/b', high: 5, low: 4, hysteresis: 1 }, 'must be below high'],
      [{ points: 'a', high: 5 }, 'counter: is required'],
      [{ points: 'a', counter: 'es', high: 0.5 }, 'must be a count'],
      [{ points: 'a', counter: 'es', high: 5, low: 1 }, 'only for readings'],
    ] as const) {
      await expect(api.post('/pm/monitors', monitor)).rejects.toThrow(reason);
    }
  });
});

test('one-way and two-way day registers count at once, and outlast a restart', async () => {
  const clock = new ManualClock(Date.UTC(2026, 2, 14, 23, 59));
  const first = await site({ twoWayDay: true }, { clock });
  const from = clock.now();
  await clock.advance(80_000);
  for (let second = 0; second < 80; second++) {
    first.sample(from + second * 1000, second === 20 ? 1 : 0);
    first.sample(from + second * 1000, second >= 10 && second < 30 ? 900 : 0, { end: 'far' });
  }
  await first.gateway.stop();
  const { api } = await site({ twoWayDay: true }, { clock, dir: first.dir });
  const days = await api.get<RegisterJson[]>('/pm', { end: 'near' });
  expect(days.filter(({ period, current }) => period !== '15m' && !current)).toMatchObject([
    { period: '24h', es: 1, uas: 0 },
    { period: '24h-two-way', es: 0, uas: 20 },
  ]);
  expect(first.changes).toMatchObject([{ alarm: { qualifier: 'far' } }, { kind: 'cleared' }]);
});

describe('jobs', () => {
  test('a granularity of 30 minutes adds quarter hours up, with the chosen parameters', async () => {
    const job = {
      name: 'j',
      points: '*',
      readings: '*',
      granularity: '30m',
      parameters: ['es', 'min'],
    };
    const running = await site({ jobs: [job] });
    running.level(-48);
    await running.pass(1000, (second) => Number(second % 900 === 1));
    running.level(-52);
    await running.pass(801);
    const [{ name }] = (await waiting(running, 1)) as [FileJson];
    expect(await running.csv(name)).toEqual([
      'source,point,end,reading,period,start,suspect,seconds,es,min,unit',
      `radio,hop,near,,30m,${at(0)},false,1800,2,,`,
      `radio,,,rsl,30m,${at(0)},true,,,-52,dBm`,
    ]);
  });

  test('windows of a minute lie between its start and stop, and within its schedule', async () => {
    const running = await site();
    const { api, pass, level } = running;
    const status = async () => (await api.get<JobJson[]>('/pm/jobs'))[0]?.status;
    const schedule = [
      { from: '09:00', to: '09:02', timeZone: 'UTC' },
      { from: '09:03', to: '10:00', timeZone: 'UTC' },
    ];
    level(-48);
    const selection = { points: '*', readings: '*', parameters: ['bbe', 'max'], granularity: '1m' };
    await api.post('/pm/jobs', {
      name: 'j',
      ...selection,
      every: '5m',
      start: at(60),
      stop: at(240),
      schedule,
    });
    const statuses = [];
    for (let minute = 0; minute < 4; minute++) {
      statuses.push(await status());
      await pass(30, (second) => (second === 0 ? minute + 1 : 0));
      level(-47 + minute);
      await pass(30);
    }
    expect([...statuses, await status()]).toEqual([
      'scheduled',
      'active',
      'off-duty',
      'active',
      'stopped',
    ]);
    const [{ name }] = (await waiting(running, 1)) as [FileJson];
    expect((await running.csv(name)).slice(1)).toEqual([
      `radio,hop,near,,1m,${at(60)},false,60,2,,`,
      `radio,hop,near,,1m,${at(180)},false,60,4,,`,
      `radio,,,rsl,1m,${at(60)},false,,,-46,dBm`,
      `radio,,,rsl,1m,${at(180)},false,,,-44,dBm`,
    ]);
    await pass(600);
    await waiting(running, 1);
  });
});

describe('files on request', () => {
  test('performance data comes within its time bounds, under a transfer id', async () => {
    const { api, csv, pass, changes } = await site();
    await pass((3 * QUARTER) / 1000 + 1, (second) => Number(second === 901));
    const bounds = { since: at(900), until: at(1800), parameters: 'es' };
    const file = await api.post<FileJson>('/files', { content: 'performance', ...bounds });
    expect((await csv(file.name)).slice(1)).toEqual([
      `radio,hop,near,,15m,${at(900)},false,900,1,`,
    ]);
    expect(changes).toMatchObject([
      { event: { type: 'file-ready', qualifier: `${file.transferId}` } },
    ]);
    await expect(api.post('/files', { content: 'performance', job: 'none' })).rejects.toThrow(
      'no job "none"',
    );
    await expect(api.post('/files', { content: 'log', since: '1h', until: '2h' })).rejects.toThrow(
      'must be later than since',
    );
    await expect(api.post('/files', { content: 'log', points: '*' })).rejects.toThrow(
      'only a performance file',
    );
  });

  test('a failure is announced, once for a job however often it tries', async () => {
    const running = await site({ jobs: [{ name: 'j', points: '*', granularity: '1m' }] });
    const { api, stateDir, changes, pass } = running;
    const failures = () => said(changes).filter((line) => line.includes('file-failed'));
    writeFileSync(join(stateDir, 'files'), '');
    await expect(api.post('/files', { content: 'log' })).rejects.toThrow('cannot write');
    await pass(61);
    await until(async () => (await pass(5).then(failures)).length === 2);
    await pass(10);
    rmSync(join(stateDir, 'files'));
    await until(async () => (await pass(5).then(() => api.get<FileJson[]>('/files'))).length > 0);
    expect(failures()).toHaveLength(2);
  });
});
