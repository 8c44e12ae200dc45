import snmp from 'net-snmp';
import { expect, onTestFinished, test } from 'vitest';
import { CIPHER_SUITES } from '../../drivers/ipmi/link/index.ts';
import type { Quirks, SimulatedBmc } from '../../src/demo/bmc/index.ts';
import { linkTo, serialPortOf, startBmc } from '../support/bmc.ts';
import { interop } from '../support/interop.ts';
import { freePort, run, until } from '../support/process.ts';
import { tempDir } from '../support/scope.ts';

async function ipmitool(...args: string[]) {
  const { status, stdout, stderr } = await run('ipmitool', args);
  expect(status, stderr).toBe(0);
  return stdout;
}

const over = (bmc: SimulatedBmc, suite = '17') => ['-I', 'lanplus', '-C', suite, ...bmc.flags];
const quirks: Quirks = { bridgedSensors: true, lun1Sensors: true, wattsOnDiscrete: true };

async function expectHotServer(bmc: SimulatedBmc, flags: string[]) {
  bmc.setReading('Inlet Temp', 47);
  bmc.setState('PSU2 Status', 3, true);
  const sensors = await ipmitool(...flags, 'sdr', 'elist');
  expect(sensors).toMatch(/Inlet Temp +\| 01h \| ucr \| 55.1 \| 47 degrees C/);
  expect(sensors).toMatch(/Fan2 .* ok .* 5640 RPM/);
  expect(sensors).toMatch(/3\.3V .* ok .* 3\.30 Volts/);
  expect(sensors).toMatch(/PSU2 Status .*Presence detected, Power Supply AC lost/);
  expect(sensors).toMatch(/Riser Temp .* 31 degrees C/);
  expect(sensors).toMatch(/PCH Temp .* 58 degrees C/);
  expect(sensors).toMatch(/Power Meter .* Device Enabled/);
}

interop(
  'ipmitool reads the simulated BMC',
  { programs: { ipmitool: 'ipmitool', socat: 'socat' } },
  () => {
    test.each([
      ['lanplus', '-C', '3'],
      ['lanplus', '-C', '17'],
      ['lan', '-A', 'MD5'],
      ['lan', '-A', 'PASSWORD'],
    ])('over %s %s %s', async (...flags) => {
      const bmc = await startBmc({ quirks });
      await expectHotServer(bmc, ['-I', ...flags, ...bmc.flags]);
      expect(bmc.statistics).toMatchObject({ logins: 1, logouts: 1 });
    });

    test.each(['serial-terminal', 'serial-basic'] as const)(
      'over %s, and so does our link',
      async (mode) => {
        const bmc = await startBmc({ quirks });
        const { path } = await serialPortOf(bmc, mode);
        // In basic mode ipmitool overlooks a reply that it reads together with the acknowledgement.
        if (mode === 'serial-basic') bmc.quirks.bridgeReply = 'embedded';
        await expectHotServer(bmc, ['-I', mode, '-D', `${path}:115200`]);
        bmc.quirks.bridgeReply = 'bare';
        const link = await linkTo({ options: { interface: mode, path, baud: 115200 } });
        const inlet = { netFn: 4, command: 0x2d, data: [1] };
        const replies = await Promise.all(
          [inlet, { ...inlet, lun: 1 }, { ...inlet, owner: 0x2c, channel: 6 }].map((each) =>
            link.request(each),
          ),
        );
        expect(replies.map(({ data }) => data[0])).toEqual([47, 31, 58]);
      },
    );

    test('with a bridged reply inside the acknowledgement', async () => {
      const bmc = await startBmc({ quirks: { ...quirks, bridgeReply: 'embedded' } });
      await expectHotServer(bmc, over(bmc));
    });

    test('with a Kg key, and the suite that it picks from the list', async () => {
      const bmc = await startBmc({ kg: Buffer.from('a key') });
      expect(await ipmitool('-I', 'lanplus', '-k', 'a key', ...bmc.flags, 'mc', 'info')).toMatch(
        /Firmware Revision +: 2\.14/,
      );
      expect(bmc.statistics.suites).toEqual([17]);
    });

    test('its log, inventory, thresholds and identify light', async () => {
      const bmc = await startBmc();
      await ipmitool(...over(bmc), 'sensor', 'thresh', 'Inlet Temp', 'unc', '20');
      bmc.logEvent('DIMM A2', 0);
      bmc.setReading('Inlet Temp', 18);
      expect((await ipmitool(...over(bmc), 'sel', 'elist')).trim().split('\n')).toEqual([
        expect.stringMatching(
          /Inlet Temp \| Upper Non-critical going high \| Asserted \| Reading 23 > Threshold 20/,
        ),
        expect.stringMatching(/DIMM A2 \| Correctable ECC \| Asserted/),
        expect.stringMatching(/Upper Non-critical going high \| Deasserted \| Reading 18/),
      ]);
      await ipmitool(...over(bmc), 'sel', 'clear');
      expect(bmc.sel.records).toEqual([]);
      const fru = await ipmitool(...over(bmc), 'fru', 'print', '-v');
      expect(fru).toMatch(/Board Serial +: MB000001/);
      expect(fru).toMatch(/Capacity +: 750 W/);
      expect(fru).not.toMatch(/INVALID/);
      await ipmitool(...over(bmc), 'chassis', 'identify', '30');
      expect(bmc.identifying).toBe(true);
    });
  },
);

interop('FreeIPMI reads the simulated BMC', { programs: { 'ipmi-raw': 'freeipmi-tools' } }, () => {
  test.each(CIPHER_SUITES)('with cipher suite %i', async (suite) => {
    const bmc = await startBmc({ suites: [suite] });
    const login = [
      '-D',
      'LAN_2_0',
      '-I',
      String(suite),
      '-h',
      `127.0.0.1:${bmc.port}`,
      '-u',
      'monitor',
      '-p',
      'secret',
    ];
    const { stdout, stderr } = await run('ipmi-raw', [...login, '0', '4', '2d', '1']);
    expect(stdout, stderr).toMatch(/2D 00 17 C0 C0/);
  });

  test('and decodes its traps', async () => {
    const port = await freePort();
    const traps: { specific: number; varbinds: { value: Buffer }[] }[] = [];
    const receiver = snmp.createReceiver(
      { port, address: '127.0.0.1', disableAuthorization: true },
      (_: unknown, trap: { pdu: (typeof traps)[0] }) => traps.push(trap.pdu),
    );
    onTestFinished(() => receiver.close());
    const bmc = await startBmc({ pet: { host: '127.0.0.1', port, community: 'public' } });
    bmc.setReading('Fan3', 900);
    const { specific, varbinds } = await until(() => traps[0]);
    const bytes = [...varbinds[0]!.value].map((byte) => `0x${byte.toString(16)}`);
    const login = [
      '-D',
      'LAN_2_0',
      '-h',
      `127.0.0.1:${bmc.port}`,
      '-u',
      'monitor',
      '-p',
      'secret',
      `--sdr-cache-directory=${tempDir()}`,
    ];
    const { stdout, stderr } = await run('ipmi-pet', [...login, '-v', String(specific), ...bytes]);
    expect(stdout, stderr).toMatch(/Fan3 .*Assertion.*Lower Non-critical - going low.*900/);
  });
});
