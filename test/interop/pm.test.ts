import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type { RegisterJson } from '../../src/pm/json.ts';
import { interop } from '../support/interop.ts';
import { Mosquitto } from '../support/mosquitto.ts';
import { freePort, run, until } from '../support/process.ts';
import { runGateway, start, tempDir } from '../support/scope.ts';

interop(
  'performance monitoring',
  { programs: { mosquitto: 'mosquitto', snmpwalk: 'snmp' } },
  () => {
    test('samples through mosquitto give the registers, the same by SNMP, a trap, and survive kill -9', async () => {
      const dir = tempDir();
      const broker = await Mosquitto.start(dir);
      onTestFinished(() => broker.stop());
      const [agent, oss] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
      const manager = start('trapline', [
        'manager',
        '--json',
        '--listen',
        oss,
        '--state',
        join(dir, 'oss'),
        '--community',
        't',
        '--ack-community',
        'a',
      ]);
      const file = join(dir, 'site.yaml');
      writeFileSync(
        file,
        `site: s\nstate: state\nsources: [{ name: radio, type: mqtt, url: "${broker.url}", topic: "site/#", profile: json }]
snmp: { listen: "${agent}", community: r }\nmanagers: [{ name: noc, address: "${oss}", community: t, ackCommunity: a }]\n`,
      );
      const gateway = await runGateway(file);
      const cli = async (...args: string[]) =>
        JSON.parse((await run('trapline', [...args, '--json', '--config', file])).stdout);
      await until(async () => (await cli('status')).sources[0].state === 'up');

      // A whole window and 30 s of the next, with an outage from 5 s before the boundary to 10 s after.
      const first = (Math.floor(Date.now() / 900_000) - 2) * 900_000;
      const errored = (at: number) => (at >= 895 && at < 910 ? 300 : at === 10 ? 299 : 0);
      const samples = Array.from({ length: 930 }, (_, at) => ({
        point: 'hop',
        time: new Date(first + at * 1000),
        blocks: 1000,
        errored: errored(at),
        defect: false,
      }));
      await broker.publish('site/pm', samples);
      const quarters = (): Promise<RegisterJson[]> => cli('pm', '--period', '15m');
      await manager.printed(/"kind":"cleared"/);
      const closed = {
        point: 'hop',
        end: 'near',
        period: '15m',
        start: new Date(first).toISOString(),
        es: 1,
        ses: 0,
        bbe: 299,
        uas: 5,
        suspect: false,
      };
      expect(await quarters()).toMatchObject([{ es: 0, uas: 10, suspect: false }, closed]);
      const traps = manager.stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line))
        .filter(({ resource }) => resource === 'hop');
      expect(traps.map(({ kind, time }) => [kind, (Date.parse(time) - first) / 1000])).toEqual([
        ['raised', 895],
        ['cleared', 910],
      ]);

      const walk = async (table: number) =>
        (
          await run('snmpwalk', [
            '-m',
            '',
            '-v2c',
            '-c',
            'r',
            '-Onq',
            agent,
            `1.3.6.1.4.1.32473.1.1.${table}`,
          ])
        ).stdout;
      expect(await walk(21)).toContain('.21.1.9.1.1.1 10\n');
      const history = await walk(22);
      for (const [column, value] of [
        [5, 2],
        [6, 1],
        [7, 0],
        [8, 299],
        [9, 5],
      ])
        expect(history).toContain(`.22.1.${column}.1.1.1.1 ${value}\n`);

      await gateway.stop('SIGKILL');
      await runGateway(file);
      expect(await quarters()).toMatchObject([{ suspect: true }, closed]);
    });
  },
);
