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
  type SushyView,
} from '../support/redfish-recordings.ts';
import { tempDir } from '../support/scope.ts';

const STATUS_OF: Record<string, string> = { OK: 'ok', Warning: 'warning', Critical: 'critical' };

interop(
  'Redfish beside sushy',
  { data: true, other: { 'the Debian package python3-sushy': HAS_SUSHY } },
  () => {
    test("every recording's readings and parts equal sushy's", async () => {
      const files = recordings();
      const sources = [];
      for (const file of files) {
        const source = await watched({ resources: recording(file), tls: false }, { poll: '1h' });
        await source.driver.stop();
        sources.push(source);
      }
      const views = await readWithSushy(
        sources.map(({ bmc }) => bmc),
        tempDir(),
      );
      for (const [index, { bmc, seen }] of sources.entries()) {
        const [file, sushy] = [files[index], views[index] as SushyView];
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
        expect(numeric.length + parts.length, file).toBeGreaterThan(0);
        expect(bmc.sessions.size).toBe(0);
      }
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
