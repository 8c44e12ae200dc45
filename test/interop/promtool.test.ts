import { expect, test } from 'vitest';
import { drained, gatewayFor } from '../manager/manager-fixtures.ts';
import { managerWithApi } from '../manager/operate/rig.ts';
import { puppet, puppetSource, raise, reading, site } from '../north/http/site.ts';
import { interop } from '../support/interop.ts';
import { freePort, run } from '../support/process.ts';

const UNITS = [
  'degrees C',
  'degrees F',
  'Volts',
  'mV',
  'Amps',
  'Watts',
  'Joules',
  'Hz',
  'percent',
  'bytes',
  'seconds',
  'RPM',
  'dBm',
  'dB',
  'CFM',
  '',
];

interop('metrics against promtool', { programs: { promtool: 'prometheus' } }, () => {
  test('it finds nothing wrong with any kind of metric', async () => {
    const manager = {
      name: 'noc',
      address: `127.0.0.1:${await freePort()}`,
      delivery: 'inform',
      version: '2c',
      community: 'c',
    };
    const { call, observe } = await site({ sources: [puppetSource('bmc')], managers: [manager] });
    const bmc = await puppet('bmc');
    const more = { thresholds: { lowerNonCritical: -1 }, states: ['Présent\n"x"'] };
    bmc.readings(UNITS.map((unit) => reading(`a\\ ${unit}`, 1.5, unit, more)));
    bmc.samples([
      {
        kind: 'second',
        point: 'hop',
        end: 'near',
        time: Date.now() - 1000,
        blocks: 10,
        errored: 1,
        defect: false,
      },
    ]);
    bmc.count('polls');
    await observe('bmc', raise('fan'));
    const input = await (await call('/metrics')).text();
    expect(input).toMatch(
      /^trapline_manager_backlog_notifications\{manager="noc",delivery="inform"\} [1-9]/m,
    );
    expect(await run('promtool', ['check', 'metrics'], { input })).toEqual({
      status: 0,
      stdout: '',
      stderr: '',
    });
  });

  test("accepts a manager's metrics, whatever its sites and labels are called", async () => {
    const noc = await managerWithApi();
    const name = 'hill "7" \\ ö';
    const gateway = await gatewayFor(noc.address, {}, undefined, { site: name });
    await gateway.observe('radio', raise('tx'));
    await drained(gateway);
    await noc.json(`/sites/${encodeURIComponent(name)}/labels`, { site: '"}', constructor: 'x' });
    const input = await (await noc.call('/../../metrics')).text();
    expect(input).toContain('trapline_manager_site_up{site="hill \\"7\\" \\\\ ö"} 1');
    const verdict = await run('promtool', ['check', 'metrics'], { input });
    expect(verdict).toEqual({ status: 0, stdout: '', stderr: '' });
  });
});
