import { expect, onTestFinished, test } from 'vitest';
import { interop } from '../support/interop.ts';
import { CAPTURES, IPMI_SIM_NEEDS, startIpmiSim } from '../support/ipmi-sim.ts';
import { until } from '../support/process.ts';
import { int, R, testAgent } from '../support/snmp-agent.ts';

interop('ENTITY-SENSOR-MIB and ipmitool', IPMI_SIM_NEEDS, () => {
  test.each(CAPTURES)(
    'values, scales and precisions reproduce the readings of %s',
    async (capture) => {
      const sim = await startIpmiSim(capture);
      onTestFinished(() => sim.stop());
      const { client, core } = await testAgent({
        sources: [{ name: 'server', type: 'ipmi', ...sim.options }],
      });
      const expected = (await sim.ipmitool('sensor'))
        .split('\n')
        .map((line) => line.split('|').map((cell) => cell.trim()))
        .filter(([, value]) => /^-?\d+\.\d+$/.test(value ?? ''))
        .map(([name, value]) => `${name} ${value}`);
      await until(
        () =>
          [...core.sources.sensors.values()].filter(({ reading }) => reading.value !== null)
            .length >= expected.length,
      );
      const [names, table] = [
        await client.walk('1.3.6.1.2.1.47.1.1.1.1.7'),
        await client.walk('1.3.6.1.2.1.99.1.1.1'),
      ];
      // Sensors that share a name have their entity added to it.
      const nameOf = (at: string) => String(names[at]).replace(/ \(.*\)$/, '');
      const served = Object.keys(names).flatMap((at) => {
        const [type, scale, precision, value, status] = [1, 2, 3, 4, 5].map(
          (arc) => table[`${arc}.${at}`] as number,
        );
        return status === 1 && type !== 12
          ? `${nameOf(at)} ${(value! * 10 ** (3 * (scale! - 9) - precision!)).toFixed(3)}`
          : [];
      });
      expect(expected.length).toBeGreaterThan(10);
      expect(served).toEqual(expect.arrayContaining(expected));
    },
  );
});

interop('a SET and a real BMC stack', IPMI_SIM_NEEDS, () => {
  test('ipmitool reads the thresholds that were SET, where the source allows it', async () => {
    const sim = await startIpmiSim('dell_r730');
    onTestFinished(() => sim.stop());
    const source = { name: 'server', type: 'ipmi', ...sim.options };
    const { client, core, reload } = await testAgent({ sources: [source] });
    const inlet = () =>
      until(() =>
        [...core.sources.sensors.values()].find(
          ({ reading }) => reading.name === 'Inlet Temp' && reading.thresholds.upperNonCritical,
        ),
      );
    const { index } = await inlet();
    const warnAt = (value: number) => client.set(int(`${R}.1.4.1.11.${index}`, value));
    expect(await warnAt(40)).toBe('notWritable 1');
    await reload({ sources: [{ ...source, allowWrites: true }] });
    await inlet();
    expect([await warnAt(1), await warnAt(40)]).toEqual(['inconsistentValue 1', 'ok']);
    expect(await client.get(`${R}.1.4.1.11.${index}`)).toEqual([40]);
    expect(await sim.ipmitool('sensor', 'get', 'Inlet Temp')).toMatch(
      /Upper Non-Critical +: 40.000/,
    );
    await until(async () => Object.values(await client.walk(`${R}.1.9.1.3`)).includes(4));
  });
});
