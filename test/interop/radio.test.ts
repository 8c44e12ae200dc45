import { spawnSync } from 'node:child_process';
import { closeSync, constants, existsSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { interop } from '../support/interop.ts';
import { until } from '../support/process.ts';
import { TRAPLINE } from '../support/programs.ts';
import { makeDriver, startDriver } from '../support/radio.ts';
import { start, tempDir } from '../support/scope.ts';

interop('a serial device on a pseudo-terminal', { programs: { socat: 'socat' } }, () => {
  test('is locked, and reopened after unplugging', async () => {
    const dir = tempDir();
    const [ours, theirs] = [join(dir, 'ours'), join(dir, 'theirs')];
    const plug = async () => {
      const socat = start('socat', [
        '-d',
        '-d',
        `pty,raw,echo=0,link=${ours}`,
        `pty,raw,echo=0,link=${theirs}`,
      ]);
      await socat.printed(/starting data transfer/);
      return socat;
    };
    const say = (text: string) => {
      const fd = openSync(theirs, constants.O_WRONLY | constants.O_NOCTTY);
      for (const byte of Buffer.from(text)) writeSync(fd, Buffer.of(byte));
      closeSync(fd);
    };
    const settings = {
      type: 'serial',
      path: ours,
      baud: 9600,
      profile: 'gsm-console',
      silence: 'off',
    };
    const source = await startDriver(settings);
    await source.link(false);
    expect(source.reason()).toContain('does not exist');

    const socat = await plug();
    await source.link(true);
    say('ALARM 501 PSU ON\rALARM 601 CAB ON\n');
    await source.becomes('PSU|mains|', 'CAB|door|');
    expect(await (await makeDriver(settings)).diagnose!()).toMatchObject([
      { level: 'warning', text: expect.stringContaining('is in use') },
    ]);

    await socat.stop('SIGTERM');
    await source.link(false);
    expect(source.reason()).toContain('has gone');
    expect(source.active()).toHaveLength(2);

    await plug();
    await source.link(true);
    const radio = start('socat', ['-u', `${theirs},raw,echo=0`, 'STDOUT']);
    await radio.printed(/LIST ALARMS\r\n/);
    say('BEGIN ALARM LIST\r\nALARM 601 CAB ON\r\nEND ALARM LIST\r\n');
    await source.becomes('CAB|door|');
  });
});

const BSC_CONFIG = '/etc/osmocom/osmo-bsc.cfg';

interop(
  'osmo-bsc',
  {
    programs: {
      'osmo-bsc': 'osmo-bsc',
      'osmo-bts-omldummy': 'osmo-bts',
      nsenter: 'util-linux',
      ip: 'iproute2',
    },
    other: {
      'network namespaces': spawnSync('unshare', ['-rn', 'true']).status === 0,
      [BSC_CONFIG]: existsSync(BSC_CONFIG),
    },
  },
  () => {
    test('a killed base station raises the Abis alarm at the manager, and its return clears it', async () => {
      // osmo-bsc binds all addresses, so everything runs in a namespace of its own.
      const env = { PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
      const holder = start(
        'unshare',
        ['-rn', 'sh', '-c', 'ip link set lo up && echo ready && exec cat'],
        { env },
      );
      await holder.printed(/ready/);
      const dir = tempDir();
      const inside = (...command: string[]) =>
        start(
          'nsenter',
          ['-t', `${holder.process.pid}`, '-U', '-n', '--preserve-credentials', ...command],
          { cwd: dir },
        );
      writeFileSync(
        join(dir, 'trapline.yaml'),
        `site: s
state: state
sources:
  - { name: bsc, type: osmocom, host: 127.0.0.1, port: 4249, poll: 5s }
snmp: { listen: "127.0.0.1:1161", community: read }
managers:
  - { name: noc, address: "127.0.0.1:1162", delivery: acknowledged, community: trap, ackCommunity: ack }
`,
      );
      await inside('osmo-bsc', '-c', BSC_CONFIG).printed(/CTRL at/);
      const flags =
        '--json --listen 127.0.0.1:1162 --state noc --community trap --ack-community ack';
      const manager = inside(process.execPath, TRAPLINE, 'manager', ...flags.split(' '));
      inside(process.execPath, TRAPLINE, 'run');
      const abis = (...kinds: string[]) =>
        until(
          () => {
            const lines = manager.stdout
              .split('\n')
              .slice(0, -1)
              .map((line) => JSON.parse(line));
            const found = lines.filter(
              ({ type, resource }) => type === 'abis-link' && resource === 'bts.0',
            );
            return String(found.map(({ kind }) => kind)) === String(kinds);
          },
          () => `${kinds} in ${manager.stdout}${manager.stderr}`,
        );
      const station = () => inside('osmo-bts-omldummy', '127.0.0.1', '6969', '1');

      await abis('raised');
      const first = station();
      await abis('raised', 'cleared');
      await first.stop();
      await abis('raised', 'cleared', 'raised');
      station();
      await abis('raised', 'cleared', 'raised', 'cleared');
    });
  },
);
