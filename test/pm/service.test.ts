import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { FileJson, TidemarkJson } from '../../src/pm/json.ts';
import { ManualClock } from '../support/clock.ts';
import { tempDir } from '../support/scope.ts';
import { contextOf } from '../support/scripted-source.ts';
import { QUARTER, said, site, T0, waiting } from './site.ts';

describe('registers', () => {
  test('an outage is an alarm stamped with its first second, which no snapshot clears', async () => {
    const { pass, changes, core } = await site();
    await pass(30, (at) => (at >= 5 ? 900 : 0));
    await contextOf('radio').report([{ kind: 'snapshot', conditions: [] }]);
    expect([core.alarms.active.size, contextOf('radio').activeAlarms()]).toEqual([1, []]);
    await pass(10);
    expect(said(changes)).toEqual(['raised unavailable-time 5', 'cleared unavailable-time 30']);
  });

  test('the default thresholds: a standing alarm at 120 ES, and an event at 500 in a day', async () => {
    const { pass, changes } = await site();
    await pass(1801, (at) => (at < 500 || (at >= 900 && at < 905) ? 1 : 0));
    expect(said(changes)).toEqual([
      'raised es-threshold 119',
      'event es-threshold 499',
      'cleared es-threshold 1800',
    ]);
  });

  test('a quiet point costs one flush in a quarter hour', async () => {
    const { pass, core } = await site();
    await pass(1);
    const flushes = () => (core.api.status().storage as { flushes: number }).flushes;
    const before = flushes();
    for (let minute = 0; minute < 15; minute++) await pass(60);
    expect(flushes() - before).toBe(1);
  });

  test('96 quarter hours are kept; one with no sample is suspect', async () => {
    const { pass, quarters, clock, sample, core } = await site();
    for (let window = 0; window < 110; window++) {
      if (window !== 100) sample(clock.now(), window + 1);
      clock.setWall(clock.now() + QUARTER);
      await clock.advance(0);
    }
    await pass(1);
    const rows = await quarters();
    expect(rows.map(({ bbe }) => bbe)).toEqual([
      0,
      ...Array.from({ length: 96 }, (_, ago) => (ago === 9 ? 0 : 110 - ago)),
    ]);
    expect(rows[10]).toMatchObject({ seconds: 0, suspect: true });
    expect(
      core.journal
        .sql<{ n: number }>('SELECT count(*) AS n FROM pm_register WHERE period = 900')
        .get()?.n,
    ).toBeLessThan(102);
  });

  test('after a clean stop the open window is whole; after a crash it is suspect', async () => {
    const first = await site();
    await first.pass(1000, (at) => (at % 100 === 0 ? 2 : 0));
    const crashed = tempDir();
    cpSync(first.stateDir, join(crashed, 'state'), {
      recursive: true,
      filter: (path) => !path.endsWith('.sock'),
    });
    await first.gateway.stop();
    const closed = { es: 9, suspect: false, current: false };
    const clean = await site({}, { dir: first.dir, clock: new ManualClock(first.clock.now()) });
    expect(await clean.quarters()).toMatchObject([{ es: 1, seconds: 100, suspect: false }, closed]);
    await clean.gateway.stop();
    const after = await site({}, { dir: crashed, clock: new ManualClock(first.clock.now()) });
    expect(await after.quarters()).toMatchObject([{ suspect: true }, closed]);
  });

  test('bad samples are counted and shown, and change no register', async () => {
    const { pass, sample, quarters, core } = await site({ maxPoints: 1 });
    await pass(10, () => 1);
    const before = await quarters();
    sample(T0 + 9000, 1);
    sample(T0 + 10_000, 1001);
    sample(T0 + 10_000, -1);
    sample(NaN, 1);
    sample(T0 + 600_000, 1);
    sample(T0 - 3_700_000, 1);
    sample(T0, 1, { point: 'another' });
    expect(await quarters()).toEqual(before);
    expect(core.api.status().pm).toMatchObject({
      samples: {
        counted: 10,
        repeated: 1,
        impossible: 1,
        malformed: 2,
        future: 1,
        late: 1,
        overLimit: 1,
      },
    });
    expect(core.sources.get('radio')?.rejected.map(({ reason }) => reason)).toContain(
      'futureSamples',
    );
    expect([...core.alarms.active.values()].map(({ type }) => type)).toEqual(['pm-point-limit']);
  });

  test('suspend, resume, reset and a schedule leave seconds out and mark the window', async () => {
    const { pass, quarters, api, changes } = await site({
      schedule: { from: '09:00', to: '09:01', timeZone: 'UTC' },
    });
    await pass(5, () => 1);
    await api.post('/pm/suspend', { point: 'h*' });
    await pass(10, () => 999);
    await pass(10);
    expect(said(changes)).toEqual(['raised unavailable-time 5', 'cleared unavailable-time 15']);
    await api.post('/pm/resume', { point: 'hop' });
    await pass(60, () => 1);
    expect(await quarters()).toMatchObject([{ es: 40, uas: 0, suspect: true }]);
    await api.post('/pm/reset', { point: 'hop' });
    expect(await quarters()).toMatchObject([{ es: 0, suspect: true }]);
    await expect(api.post('/pm/reset', { point: 'nope' })).rejects.toThrow(
      /no point is named "nope"/,
    );
  });

  test('a step of the clock marks the window, and a year back does not silence the point', async () => {
    const { pass, quarters, clock } = await site();
    await pass(10);
    clock.setWall(clock.now() + 4000);
    await clock.advance(5000);
    expect(await quarters()).toMatchObject([{ seconds: 10, suspect: true }]);
    clock.setWall(T0 - 365 * 86_400_000);
    await pass(3, () => 1);
    expect((await quarters())[0]).toMatchObject({ es: 3, start: '2025-03-14T09:00:00.000Z' });
  });

  test('a bidirectional point with one end is counted after a short wait', async () => {
    const { pass, quarters, clock } = await site({
      points: [{ point: 'hop', mode: 'bidirectional' }],
    });
    await pass(5, () => 1);
    await clock.advance(15_000);
    expect(await quarters()).toMatchObject([{ es: 5 }]);
  });

  test('forgetting a point clears its alarm', async () => {
    const { pass, quarters, api, core } = await site();
    await pass(10, () => 999);
    await api.post('/pm/forget', { point: 'hop' });
    expect([await quarters(), core.alarms.active.size]).toEqual([[], 0]);
  });
});

test('a reading keeps its minimum and maximum, and a new window or a reset starts at the present value', async () => {
  const { level, clock, api } = await site({ tidemarks: 'radio/rsl' });
  const marks = async () =>
    (await api.get<TidemarkJson[]>('/pm/readings', { period: '15m' })).map(
      ({ min, max, suspect }) => [min, max, suspect],
    );
  for (const value of [-50, -70, -60]) level(value);
  await clock.advance(QUARTER);
  level(-55);
  expect(await marks()).toEqual([
    [-60, -55, false],
    [-70, -50, true],
  ]);
  await api.post('/pm/readings/reset', { reading: 'radio/*' });
  expect((await marks())[0]).toEqual([-55, -55, true]);
});

describe('files', () => {
  const job = { name: 'links', points: '*', readings: 'radio/*', every: '30m' };

  test('a job writes its period once the samples have passed it; confirming deletes the file', async () => {
    const running = await site({ jobs: [job] });
    const { pass, level, api, csv, changes, stateDir } = running;
    level(-48);
    await pass(1800, (at) => (at === 950 ? 7 : 0));
    expect(await api.get('/files')).toEqual([]);
    await pass(1);
    const [{ name }] = (await waiting(running, 1)) as [FileJson];
    expect(name).toBe('links-20260314T090000Z.csv.gz');
    expect(changes).toMatchObject([
      { kind: 'event', event: { type: 'file-ready', text: expect.stringContaining(name) } },
    ]);
    expect(await csv(name)).toEqual([
      'source,point,end,reading,period,start,suspect,seconds,es,ses,bbe,uas,esa,esb,fc,min,max,unit',
      'radio,hop,near,,15m,2026-03-14T09:00:00.000Z,false,900,0,0,0,0,0,0,0,,,',
      'radio,hop,near,,15m,2026-03-14T09:15:00.000Z,false,900,1,0,7,0,0,1,0,,,',
      'radio,,,rsl,15m,2026-03-14T09:00:00.000Z,true,,,,,,,,,-48,-48,dBm',
      'radio,,,rsl,15m,2026-03-14T09:15:00.000Z,false,,,,,,,,,-48,-48,dBm',
    ]);
    await expect(api.stream(`/files/${encodeURIComponent('../journal.db')}`)).rejects.toMatchObject(
      { code: 'not-found' },
    );
    await api.post(`/files/${name}/confirm`);
    expect(readdirSync(join(stateDir, 'files'))).toEqual(['partial']);
  });

  test('a job added at run time survives a restart, and can be suspended, resumed and stopped', async () => {
    const first = await site();
    await first.api.post('/pm/jobs', { name: 'mine', points: 'hop' });
    await expect(first.api.post('/pm/jobs', { name: '../x', points: 'hop' })).rejects.toThrow(
      /letters, digits/,
    );
    await first.api.post('/pm/jobs/mine/suspend');
    await first.gateway.stop();
    const running = await site({}, { dir: first.dir });
    await running.pass(901);
    await running.api.post('/pm/jobs/mine/resume');
    await running.pass(900);
    expect(await waiting(running, 1)).toMatchObject([{ name: 'mine-20260314T091500Z.csv.gz' }]);
    await running.api.post('/pm/jobs/mine/stop');
    expect(await running.api.get('/pm/jobs')).toEqual([]);
  });

  test('the log and the inventory come the same way; at the limit the oldest goes, with an alarm', async () => {
    const { api, csv, core, clock } = await site({ maxFiles: 2 });
    contextOf('radio').inventory([
      { id: 'odu', class: 'module', name: '=ODU', present: true, status: 'ok' },
    ]);
    await contextOf('radio').report([
      { kind: 'raise', resource: 'hop', type: 'los', severity: 'major', text: 'Loss of signal' },
    ]);
    const request = async (content: string) => {
      await clock.advance(1);
      return (await api.post<FileJson>('/files', { content })).name;
    };
    const [log, inventory] = [await request('log'), await request('inventory')];
    expect((await csv(log))[1]).toContain('Loss of signal');
    expect((await csv(inventory))[1]).toBe("radio,external,odu,,module,'=ODU,true,ok,,,,,,,,,,");
    const third = await request('log');
    expect((await api.get<FileJson[]>('/files')).map(({ name }) => name)).toEqual([
      inventory,
      third,
    ]);
    expect(core.alarms.activeOf('trapline').map(({ type }) => type)).toEqual(['pm-files-dropped']);
  });
});
