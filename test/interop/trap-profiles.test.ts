import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startBmc } from '../support/bmc.ts';
import { testGateway } from '../support/core.ts';
import { R } from '../support/delivery.ts';
import { interop } from '../support/interop.ts';
import { IPMI_SIM_NEEDS, startIpmiSim } from '../support/ipmi-sim.ts';
import { run, until } from '../support/process.ts';
import { dataPath } from '../support/programs.ts';
import { tempDir } from '../support/scope.ts';
import { startReceiver } from '../support/snmptrapd-receiver.ts';

async function siteFor(source: object, address: string, profile: string, more: object = {}) {
  const gateway = await testGateway({
    sources: [
      {
        name: 'server1',
        type: 'ipmi',
        host: '127.0.0.1',
        poll: '200ms',
        selPoll: '100ms',
        ...source,
      },
    ],
    managers: [{ name: 'noc', address, community: 'c', delivery: 'trap', profile, ...more }],
  });
  await until(() =>
    [...gateway.core.sources.sensors.values()].some(
      ({ reading }) => reading.name === 'Inlet Temp' && reading.value !== null,
    ),
  );
  return gateway;
}

interop('the typed profile', { programs: { snmptrapd: 'snmptrapd' }, data: true }, () => {
  test('snmptrapd names the alarm type from the printed MIB', async () => {
    const dir = tempDir();
    writeFileSync(join(dir, 'TRAPLINE-MIB.txt'), (await run('trapline', ['mib'])).stdout);
    const receiver = await startReceiver('authCommunity log c', {
      args: ['-M', `${dataPath('mibs')}:${dir}`],
      mibs: 'TRAPLINE-MIB',
    });
    const bmc = await startBmc();
    await siteFor(
      { port: bmc.port, user: 'monitor', password: 'secret' },
      receiver.address,
      'typed',
      { delivery: 'inform' },
    );
    bmc.setReading('Inlet Temp', 42);
    const record = await until(() => receiver.records().find((each) => each.includes('Inlet')));
    expect(record).toMatch(
      /TRAPLINE-MIB::traplineTypedIpmiTemperature\t.*traplineTrapKind.0 = INTEGER: raised/,
    );
    expect(receiver.child.stdout).not.toContain('Wrong Type');
  });
});

interop(
  'the pet profile',
  { programs: { snmptrapd: 'snmptrapd', 'ipmi-pet': 'freeipmi-tools' } },
  () => {
    test('ipmi-pet decodes a SEL record as snmptrapd received it', async () => {
      const receiver = await startReceiver('authCommunity log c', { args: ['-Onx'] });
      const bmc = await startBmc();
      await siteFor(
        { port: bmc.port, user: 'monitor', password: 'secret', poll: '1h' },
        receiver.address,
        'pet',
      );
      bmc.setReading('Inlet Temp', 42);
      const record = await until(() =>
        receiver.records().find((each) => each.startsWith('.1.3.6.1.4.1.3183.1.1|')),
      );
      const [, specific, hex] =
        /\|\.(\d+)\|\.1\.3\.6\.1\.4\.1\.3183\.1\.1\.1 = Hex-STRING: ([\dA-F\s]+)/.exec(record)!;
      const bytes = hex!
        .trim()
        .split(/\s+/)
        .map((byte) => `0x${byte}`);
      const login = [
        '-D',
        'LAN_2_0',
        '-h',
        `127.0.0.1:${bmc.port}`,
        '-u',
        'monitor',
        '-p',
        'secret',
        '-l',
        'USER',
        `--sdr-cache-directory=${tempDir()}`,
      ];
      const { stdout, stderr } = await run('ipmi-pet', [
        ...login,
        '--output-event-severity',
        '-v',
        specific!,
        ...bytes,
      ]);
      expect(stdout, stderr).toMatch(
        /Inlet Temp.*Non-critical condition.*Assertion.*Upper Non-critical - going high.*42/,
      );
      expect(record).toContain(`${R}.1.5.15.0 = INTEGER: 1`);
    });
  },
);

interop(
  'the dell profile',
  { ...IPMI_SIM_NEEDS, programs: { ...IPMI_SIM_NEEDS.programs, snmptrapd: 'snmptrapd' } },
  () => {
    test("heating and cooling the R730's inlet sends temperature traps with the right previous status", async () => {
      const receiver = await startReceiver('authCommunity log c');
      const sim = await startIpmiSim('dell_r730');
      onTestFinished(() => sim.stop());
      await siteFor(
        { port: sim.port, user: 'monitor', password: 'secret', poll: '1h' },
        receiver.address,
        'dell',
      );
      const traps = () =>
        receiver.records().flatMap((record) => {
          const parts =
            /^\.1\.3\.6\.1\.4\.1\.674\.10892\.1\|\.(\d+)\|.*Inlet Temp.*5000\.10\.4\.0 = INTEGER: (\d).*5000\.10\.5\.0 = INTEGER: (\d)/s.exec(
              record,
            );
          return parts ? `${parts[1]}: ${parts[3]} to ${parts[2]}` : [];
        });
      // The raw reading is degrees plus 128. The capture's one upper threshold is non-critical, at 42.
      for (const [step, degrees] of [64, 20, 44].entries()) {
        await sim.command(`sensor_set_value 0x20 0 0x04 ${degrees + 128} 1`);
        await until(
          () => traps().length > step,
          () => receiver.child.stdout,
        );
      }
      expect(traps()).toEqual(['1053: 3 to 4', '1052: 4 to 3', '1053: 3 to 4']);
      expect(receiver.child.stdout).toContain('(in Degrees Celsius): 64');
    });
  },
);
