import { copyFileSync, existsSync, mkdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { hostSource } from '../../../drivers/host/config.ts';
import { createDriver } from '../../../drivers/host/index.ts';
import { ManualClock } from '../../support/clock.ts';
import { recordingContext } from '../../support/driver-context.ts';
import { run, until } from '../../support/process.ts';
import { start, tempDir } from '../../support/scope.ts';

function watch(keys: object) {
  const clock = new ManualClock();
  const { context, seen } = recordingContext('box', clock);
  const settings = hostSource.parse({ name: 'box', type: 'host', poll: '1m', ...keys });
  const snapshots = () => seen.observations.filter(({ kind }) => kind === 'snapshot').length;
  let driver: ReturnType<typeof createDriver> | undefined;
  const stop = async () => {
    await driver?.stop();
    driver = undefined;
  };
  onTestFinished(stop);
  /** Polls once, and gives the active alarms. */
  const poll = async () => {
    const before = snapshots();
    // Only the poll's timer may fire: the read's own would if the clock ran on.
    if (driver) await clock.advance(60_000);
    else {
      driver = createDriver(settings, context);
      driver.start();
    }
    await until(() => snapshots() > before);
    return [...seen.active.values()].map(
      ({ severity, resource, type }) => `${severity} ${resource} ${type}`,
    );
  };
  return { seen, poll, stop };
}

/** A proc file system of two processors. */
function fakeProc() {
  const proc = tempDir();
  const host = {
    proc,
    load: (five: number) => writeFileSync(join(proc, 'loadavg'), `9.00 ${five} 9.00 1/99 7\n`),
    memory: (percent: number) =>
      writeFileSync(
        join(proc, 'meminfo'),
        `MemTotal: 1000 kB\nMemFree: 1 kB\nMemAvailable: ${percent * 10} kB\n`,
      ),
    spawn(pid: number, name: string, state = 'S') {
      mkdirSync(join(proc, `${pid}`));
      writeFileSync(
        join(proc, `${pid}/stat`),
        `${pid} (${name}) ${state} ${'0 '.repeat(18)}${pid} 0\n`,
      );
    },
    end: (pid: number) => rmSync(join(proc, `${pid}`), { recursive: true }),
  };
  writeFileSync(join(proc, 'stat'), 'cpu  1\ncpu0 1\ncpu1 1\n');
  host.load(0);
  host.memory(50);
  return host;
}

test('limits take consecutive samples and hysteresis, through a restart, and keep their text', async () => {
  const host = fakeProc();
  const { poll, stop, seen } = watch({ proc: host.proc, disks: [] });
  host.load(4.2);
  host.memory(2);
  expect([await poll(), await poll()]).toEqual([[], []]);
  const both = ['warning cpu load-high', 'major memory memory-low'];
  expect(await poll()).toEqual(both);
  await stop();
  host.load(3.4);
  host.memory(3.5);
  for (let n = 0; n < 3; n++) expect(await poll()).toEqual(both);
  expect(seen.active.get('cpu|load-high|')?.text).toBe('Load per processor is 2.1, at or above 2');
  host.load(1);
  await poll();
  await poll();
  expect(await poll()).toEqual(['major memory memory-low']);
});

test('a reading that cannot be taken is an alarm, and clears none', async () => {
  const host = fakeProc();
  const { poll, seen } = watch({
    proc: host.proc,
    disks: [],
    memory: { severity: 'major', low: 60 },
  });
  await poll();
  rmSync(join(host.proc, 'meminfo'));
  expect(await poll()).toEqual(['minor memory host-unreadable', 'major memory memory-low']);
  expect(seen.readings.get('memory')).toMatchObject({ value: null, status: 'unknown' });
});

test('too few instances are an alarm; a zombie is none, and changing workers are no restart', async () => {
  const host = fakeProc();
  const name = 'a) (b';
  const { poll, seen } = watch({ proc: host.proc, disks: [], processes: [{ name, min: 2 }] });
  host.spawn(10, name);
  host.spawn(11, name, 'Z');
  expect(await poll()).toEqual([`major process/${name} process-missing`]);
  host.spawn(12, name);
  expect(await poll()).toEqual([]);
  for (const pid of [13, 14, 15]) {
    host.end(pid === 13 ? 10 : pid - 2);
    host.spawn(pid, name);
    expect(await poll()).toEqual([]);
  }
  expect(seen.readings.get(`process/${name}/restarts`)?.value).toBe(0);
});

test('3 restarts in 10 minutes are an alarm until they age', async () => {
  const host = fakeProc();
  const { poll } = watch({ proc: host.proc, disks: [], processes: 'osmo-bts' });
  host.spawn(1, 'osmo-bts');
  const alarms = [await poll()];
  for (let minute = 1; minute <= 11; minute++) {
    if (minute <= 3) {
      host.end(minute);
      host.spawn(minute + 1, 'osmo-bts');
    }
    alarms.push(await poll());
  }
  expect(alarms.map((each) => each.length).join('')).toBe('000111111110');
  expect(alarms[3]).toEqual(['major process/osmo-bts process-restarting']);
});

test.runIf(existsSync('/proc/self'))(
  'on this machine it finds a real process, and agrees with df',
  async () => {
    const dir = tempDir();
    const name = `trapline-test-long-name-${process.pid}`;
    copyFileSync(realpathSync('/bin/sh'), join(dir, name));
    const child = start(join(dir, name), ['-c', 'echo up; read line']);
    await child.printed(/up/);
    const { poll, seen } = watch({
      load: [],
      memory: [],
      disks: { path: dir, limits: [] },
      processes: name,
    });
    expect(await poll()).toEqual([]);
    const used = Number(/(\d+)%/.exec((await run('df', ['-P', dir])).stdout)?.[1]);
    expect(Math.abs(100 - used - Number(seen.readings.get(`disk${dir}`)?.value))).toBeLessThan(2);
    expect(seen.readings.get('memory')?.value).toBeGreaterThan(0);
    await child.stop();
    expect(await poll()).toEqual([`major process/${name} process-missing`]);
  },
);
