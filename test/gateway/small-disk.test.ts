import {
  appendFileSync,
  existsSync,
  readFileSync,
  rmSync,
  statfsSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { canMountTmpfs, tmpfsDisk } from '../faults/disks.ts';
import { freePort, run, until } from '../support/process.ts';
import { TRAPLINE } from '../support/programs.ts';
import { start, tempDir } from '../support/scope.ts';

/** A driver that raises and clears as many alarms as it is told to, in lines on standard input. */
const DRIVER = `
import { createInterface } from 'node:readline';
export const createDriver = (_, context) => ({
  start() {
    createInterface(process.stdin).on('line', async (line) => {
      const [name, count] = line.split(' ');
      const key = (n) => ({ resource: name + n, type: 'fault' });
      const raise = (n, severity) => ({ kind: 'raise', ...key(n), severity, eventType: 'equipmentAlarm',
        probableCause: 'other', text: name + ' ' + 'is out of order; '.repeat(10) });
      if (!count) await context.report([raise('', 'critical')]);
      for (let n = 0; n < count; n += 100) {
        const some = Array.from({ length: 100 }, (_, at) => n + at);
        await context.report(some.flatMap((at) => [raise(at, 'minor'), { kind: 'clear', ...key(at) }]));
      }
      console.error('stored ' + name);
    });
  },
  async stop() { process.stdin.destroy(); },
});`;

async function siteOn(megabytes: number) {
  const dir = tempDir();
  const state = join(dir, 'state');
  const disk = await tmpfsDisk(state, `${megabytes}m`);
  onTestFinished(() => disk.close());
  const port = await freePort();
  const file = join(dir, 'site.yaml');
  writeFileSync(join(dir, 'driver.mjs'), DRIVER);
  writeFileSync(
    file,
    `site: hill
state: state
sources: [{ name: plant, type: external, driver: ./driver.mjs }]
snmp: { listen: "127.0.0.1:${await freePort()}", community: r }
managers: [{ name: noc, address: "127.0.0.1:${port}", community: c, ackCommunity: a, reorders: true }]`,
  );
  const onDisk = (...args: string[]) => {
    const [program = '', ...rest] = disk.wrap([
      process.execPath,
      TRAPLINE,
      ...args,
      '--config',
      file,
    ]);
    return [program, rest] as const;
  };
  return {
    reach: (name: string) => disk.reach(join(state, name)),
    status: async () => JSON.parse((await run(...onDisk('status', '--json'))).stdout),
    alarms: async () => (await run(...onDisk('alarms', '--json'))).stdout,
    removeManager: () =>
      writeFileSync(file, readFileSync(file, 'utf8').replace(/^managers.*/m, '')),
    async gateway() {
      const child = start(...onDisk('run'));
      await child.printed(/is running/);
      const say = async (name: string, count = '') => {
        child.process.stdin?.write(`${name} ${count}\n`);
        await child.printed(new RegExp(`stored ${name}`));
      };
      return Object.assign(child, { say });
    },
    manager: () =>
      start('trapline', [
        ...['manager', '--json', '--listen', `127.0.0.1:${port}`, '--state', join(dir, 'noc')],
        ...['--community', 'c', '--ack-community', 'a'],
      ]),
    fill() {
      expect(() => {
        for (;;) appendFileSync(this.reach('filler'), Buffer.alloc(4096));
      }).toThrow(/ENOSPC/);
    },
  };
}

describe.skipIf(!canMountTmpfs() && !process.env.CI)('a small disk (needs user namespaces)', () => {
  test('confirmed history gives way, and the next critical is sent', async () => {
    const site = await siteOn(8);
    const manager = site.manager();
    const gateway = await site.gateway();
    for (let round = 0; round < 10; round++) {
      await gateway.say(`r${round}-`, '1000');
      await until(() => manager.stdout.includes(`r${round}-999`));
    }
    await gateway.say('mast');
    await until(() => /"critical".*\n/.test(manager.stdout));
    expect(manager.stdout.match(/"type":"fault"/g)).toHaveLength(20_001);
    expect(gateway.stderr).not.toMatch(/storage failed|dropped/);
    expect(statfsSync(site.reach('')).bavail).toBeGreaterThan(0);
  });

  test('a backlog that outgrows the disk loses its oldest, says so, and keeps the present', async () => {
    const site = await siteOn(8);
    const gateway = await site.gateway();
    await gateway.say('mast');
    await gateway.say('storm', '10000');
    expect(gateway.stderr).not.toMatch(/storage failed/);
    const manager = site.manager();
    await until(async () => (await site.status()).managers[0].backlog === 0);
    await until(() => manager.stdout.includes('storm9999'));
    expect(manager.stdout).toMatch(/notifications-dropped/);
    expect(manager.stdout).toMatch(/"resource":"mast"/);

    expect(await site.alarms()).toContain('notifications-dropped');
    site.removeManager();
    gateway.process.kill('SIGHUP');
    await until(async () => !(await site.alarms()).includes('notifications-dropped'));
  });

  test('when another program fills it, the reserve stores the next alarms and a warning', async () => {
    const site = await siteOn(8);
    const manager = site.manager();
    const gateway = await site.gateway();
    site.fill();
    await gateway.say('burst', '100');
    await until(() => manager.stdout.includes('"disk-full"'));
    expect(gateway.stderr).not.toMatch(/storage failed/);
    rmSync(site.reach('filler'));
    await until(() => manager.stdout.includes('has room again'));
    expect(existsSync(site.reach('reserve'))).toBe(true);
  });

  test('a program that fills it little by little costs no waiting notification', async () => {
    const site = await siteOn(16);
    const gateway = await site.gateway();
    await gateway.say('outage', '3000');
    for (let n = 0; statfsSync(site.reach('')).bavail > 100; n++) {
      appendFileSync(site.reach('filler'), Buffer.alloc(200_000));
      await gateway.say(`door${n}-`);
    }
    expect(gateway.stderr).not.toMatch(/dropped/);
  });

  test.each(['SIGTERM', 'SIGKILL'] as const)(
    'a start with no room at all, after %s, sends the backlog and storageFailed',
    async (signal) => {
      const site = await siteOn(8);
      const first = await site.gateway();
      await first.say('mast');
      await first.stop(signal);
      rmSync(site.reach('reserve'));
      site.fill();

      const manager = site.manager();
      const gateway = await site.gateway();
      await until(() => /"resource":"mast"/.test(manager.stdout));
      await until(() => manager.stdout.includes('storage-failed'));
      expect((await site.status()).storage.reason).toMatch(/is full/);
      if (signal === 'SIGTERM') return expect(await gateway.stop('SIGTERM')).toBe(0);
      rmSync(site.reach('filler'));
      await gateway.say('door');
      await until(() => /"resource":"door"/.test(manager.stdout));
    },
  );
});
