import { expect, test } from 'vitest';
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
});
