import { expect, test } from 'vitest';
import { interop } from '../support/interop.ts';
import { run } from '../support/process.ts';
import { serveRedfish, watched } from '../support/redfish.ts';
import {
  ACCOUNT,
  HAS_SUSHY,
  readWithSushy,
  recording,
  recordings,
} from '../support/redfish-recordings.ts';
import { tempDir } from '../support/scope.ts';

const STATUS_OF: Record<string, string> = { OK: 'ok', Warning: 'warning', Critical: 'critical' };

interop(
  'Redfish beside sushy',
  { data: true, other: { 'the Debian package python3-sushy': HAS_SUSHY } },
  () => {
    test("every recording's readings and parts equal sushy's", async () => {
      const dir = tempDir();
      const compared: Record<string, number> = {};
      const compare = async (file: string) => {
        const { bmc, driver, seen } = await watched({ resources: recording(file) }, { poll: '1h' });
        await driver.stop();
        const sushy = await readWithSushy(bmc, dir);
        const ours = [...seen.readings.values()];
        const numeric = sushy.readings.filter(([, value]) => value !== null);
        for (const [name, value] of numeric) {
          const named = ours.filter(
            (each) => each.name === name || each.name.startsWith(`${name} (`),
          );
          expect(
            named.map((each) => each.value),
            `${file}: ${name}`,
          ).toContain(value);
        }
        const parts = seen.parts.filter(
          ({ id, present }) => present && sushy.health[id] && /Drives|Memory|Processors/.test(id),
        );
        for (const { id, status } of parts)
          expect(status, `${file}: ${id}`).toBe(STATUS_OF[sushy.health[id] as string]);
        compared[file] = numeric.length + parts.length;
        expect(bmc.sessions.size).toBe(0);
      };
      const files = recordings();
      while (files.length > 0) await Promise.all(files.splice(0, 3).map(compare));
      expect(Object.keys(compared).filter((file) => compared[file] === 0)).toEqual([]);
    }, 120_000);
  },
);

interop(
  'the simulated service against redfishtool',
  { programs: { redfishtool: 'redfishtool' } },
  () => {
    test('it logs in and out, reads pages, and sets the light', async () => {
      const bmc = await serveRedfish({ pageSize: 1 });
      bmc.at('/Chassis/1').IndicatorLED = 'Off';
      const tool = async (auth: string, ...words: string[]) => {
        const flags = [
          '-r',
          new URL(bmc.url).host,
          '-S',
          'Always',
          '-A',
          auth,
          '-u',
          ACCOUNT.user,
          '-p',
          ACCOUNT.password,
        ];
        const { status, stdout, stderr } = await run('redfishtool', [...flags, ...words], {
          env: { no_proxy: '127.0.0.1' },
        });
        expect(status, stderr).toBe(0);
        return stdout;
      };
      expect(JSON.parse(await tool('Session', 'Chassis', '-1', 'Thermal')).Fans[0].Reading).toBe(
        6120,
      );
      expect([bmc.counts.logins, bmc.sessions.size]).toEqual([1, 0]);
      expect(
        JSON.parse(await tool('Basic', 'Systems', '-1', 'Processors', 'list')).Members,
      ).toHaveLength(2);
      await tool('Basic', 'Chassis', '-1', 'setIndicatorLed', 'Blinking');
      expect(bmc.at('/Chassis/1').IndicatorLED).toBe('Blinking');
    });
  },
);
