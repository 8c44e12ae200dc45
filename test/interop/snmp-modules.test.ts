import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ManualClock } from '../support/clock.ts';
import { interop } from '../support/interop.ts';
import { freePort, run } from '../support/process.ts';
import { dataPath, ROOT } from '../support/programs.ts';
import { start, tempDir } from '../support/scope.ts';
import {
  driverOf,
  listener,
  netSnmp,
  netSnmpEnv,
  R,
  reading,
  scripted,
  testAgent,
} from '../support/snmp-agent.ts';
import { AS_NOC, NOC, TOOLS } from './snmp-agent-fixtures.ts';

/** Writes TRAPLINE-MIB into a new folder. */
async function printedMib(...args: string[]) {
  const dir = tempDir();
  const { stdout, stderr } = await run('trapline', ['mib', ...args], { cwd: dir });
  expect(stderr).toBe('');
  writeFileSync(join(dir, 'TRAPLINE-MIB'), stdout);
  return dir;
}

interop(
  'the printed modules',
  { programs: { ...TOOLS.programs, smilint: 'smitools' }, data: true },
  () => {
    test('smilint finds nothing, under any root', async () => {
      for (const root of [R, '1.3.6.1.4.1.99999', '1.3.6.1.3.7.7']) {
        const file = join(tempDir(), 'site.yaml');
        writeFileSync(file, `{ site: s, state: s, snmp: { root: ${root} } }`);
        const dir = await printedMib('--config', file);
        const lint = await run(
          'smilint',
          ['-l', '5', '-i', 'date-in-future', join(dir, 'TRAPLINE-MIB')],
          {
            env: { SMIPATH: dataPath('mibs') },
          },
        );
        expect(lint.stdout + lint.stderr).toBe('');
        const env = netSnmpEnv(dir, {
          MIBDIRS: `${dir}:${dataPath('mibs')}`,
          MIBS: 'TRAPLINE-MIB',
        });
        expect(
          (await run('snmptranslate', ['-On', 'TRAPLINE-MIB::traplineRaised'], { env })).stdout,
        ).toBe(`.${root}.0.1\n`);
      }
    });

    test('the SMIv1 module is sound, and has the same names', async () => {
      const dir = await printedMib('--v1');
      for (const name of ['RFC1155-SMI', 'RFC-1212', 'RFC-1215']) {
        copyFileSync(join(ROOT, `node_modules/net-snmp/lib/mibs/${name}.mib`), join(dir, name));
      }
      const lint = await run('smilint', ['-l', '3', join(dir, 'TRAPLINE-MIB')], {
        env: { SMIPATH: `${dir}:${dataPath('mibs')}` },
      });
      expect(lint.stderr.split('\n').filter((line) => line.includes('TRAPLINE-MIB'))).toEqual([]);
      const env = netSnmpEnv(dir, { MIBS: 'TRAPLINE-MIB' });
      const names = await run('snmptranslate', [`${R}.0.1`, `${R}.1.3.1.4`], { env });
      expect(names.stdout).toMatch(/::traplineRaised\s+TRAPLINE-MIB::traplineAlarmSeverity/);
    });

    test('a walk in each version names every value, with no wrong type and none out of order', async () => {
      const clock = new ManualClock();
      const noc = await listener();
      const rmon = {
        events: [{ index: 1 }],
        alarms: [{ index: 1, variable: `${R}.1.1.4.0`, rising: 1, falling: 0, risingEvent: 1 }],
      };
      const managers = [{ name: 'noc', address: noc.address, delivery: 'trap', community: 't' }];
      const { address, raise } = await testAgent(
        { sources: [scripted('server')], managers, snmp: { users: [NOC], rmon } },
        { clock },
      );
      const { context } = driverOf('server');
      context.readings([
        reading('inlet', 21, { thresholds: { lowerCritical: -7, upperCritical: 47 } }),
      ]);
      context.inventory([
        {
          id: 'psu',
          name: 'PSU',
          class: 'powerSupply',
          present: true,
          status: 'ok',
          watts: 750,
          manufacturedAt: 1e12,
          powerOn: true,
          correctableErrors: 0,
        },
      ]);
      await raise(2, 'Too hot: 48 °C');
      await clock.advance(30_000);
      const MIBS =
        'TRAPLINE-MIB:SNMPv2-MIB:ENTITY-MIB:ENTITY-SENSOR-MIB:RMON-MIB:SNMP-FRAMEWORK-MIB:SNMP-USER-BASED-SM-MIB';
      const env = { MIBS, MIBDIRS: `${await printedMib()}:${dataPath('mibs')}` };
      const walks = [];
      for (const line of [
        'snmpwalk -v1 -c public',
        'snmpbulkwalk -v2c -c public',
        `snmpbulkwalk ${AS_NOC}`,
      ]) {
        const { stdout, stderr } = await netSnmp(`${line} ${address} 1.3`, env);
        expect(stderr).toBe('');
        expect(stdout).not.toMatch(/Wrong Type|TRAPLINE-MIB::\w+(Entry|Objects)\./);
        expect(stdout).toMatch(/traplineAlarmText.2 = STRING: Too hot: 48 °C/);
        walks.push([...new Set(stdout.match(/^\S+::\S+/gm))]);
      }
      expect(walks[0]).toEqual(walks[1]);
      expect(walks[2]).toEqual(walks[1]);
      expect(walks[0]).toEqual(
        expect.arrayContaining([
          'RMON-MIB::logTime.1.1',
          'ENTITY-SENSOR-MIB::entPhySensorValue.20000001',
          'TRAPLINE-MIB::traplineHealthStatus.1.cooling',
        ]),
      );
    });
  },
);

interop(
  'the SMIv1 module and snmptrapd',
  { programs: { snmptrapd: 'snmptrapd', snmptranslate: 'snmp' }, data: true },
  () => {
    test('it names a trap and its varbinds', async () => {
      const dir = await printedMib('--v1');
      const address = `127.0.0.1:${await freePort()}`;
      const env = netSnmpEnv(tempDir(), {
        MIBS: 'TRAPLINE-MIB',
        MIBDIRS: `${dir}:${dataPath('mibs')}`,
      });
      const trapd = start(
        'snmptrapd',
        ['-f', '-Lo', '-n', '-C', '--authCommunity=log t', `udp:${address}`],
        { env },
      );
      await trapd.printed(/NET-SNMP version/);
      expect(
        await run('snmptranslate', ['-On', 'TRAPLINE-MIB::traplineAlarmText.7'], { env }),
      ).toMatchObject({ stdout: `.${R}.1.3.1.5.7\n`, stderr: '' });
      const { raise } = await testAgent({
        managers: [{ name: 'noc', address, delivery: 'trap', community: 't' }],
      });
      await raise(1);
      await trapd.printed(
        /::traplineRaised[\s\S]*traplineTrapSeverity.0 = INTEGER: major\(4\)[\s\S]*traplineTrapRaw/,
      );
      expect(trapd.stdout).not.toContain('Wrong Type');
    });
  },
);
