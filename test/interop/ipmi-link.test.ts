import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import type { LinkOptions } from '../../drivers/ipmi/link/index.ts';
import { linkTo } from '../support/bmc.ts';
import { interop } from '../support/interop.ts';
import { IPMI_SIM_NEEDS, type IpmiSim, startIpmiSim } from '../support/ipmi-sim.ts';

const DEVICE_ID = { netFn: 6, command: 1 };
const bytesOf = (printed: string) => Buffer.from(printed.replace(/\s/g, ''), 'hex');

interop('the link against ipmi_sim', IPMI_SIM_NEEDS, () => {
  let sim: IpmiSim;
  let expected: Buffer[];
  beforeAll(async () => {
    sim = await startIpmiSim('quanta_d51');
    expected = [
      bytesOf(await sim.ipmitool('raw', '6', '1')),
      bytesOf(await sim.ipmitool('-t', '0x2c', 'raw', '6', '1')),
    ];
    expect(expected[0]).not.toEqual(expected[1]);
  });
  afterAll(() => sim.stop());

  // Its suites 7, 8 and 12 work with neither ipmitool nor FreeIPMI.
  // It crashes on an IPMI 1.5 session that follows one with suite 11, so those come first.
  test.each<LinkOptions>([
    {},
    { privilege: 'administrator' },
    ...([undefined, 'password', 'none'] as const).map((authType) => ({
      interface: 'lan' as const,
      authType,
    })),
    ...[0, 1, 2, 3, 6, 11].map((cipherSuite) => ({ cipherSuite })),
  ])('gets what ipmitool gets, direct and bridged, with %o', async (options) => {
    const link = await linkTo(sim, options);
    const replies = await Promise.all(
      Array.from({ length: 150 }, (_, n) =>
        link.request({ ...DEVICE_ID, owner: n % 2 ? 0x2c : 0x20 }),
      ),
    );
    for (const [n, reply] of replies.entries())
      expect(reply).toEqual({ code: 0, data: expected[n % 2] });
    expect(link.counters).toMatchObject({ malformed: 0, integrityFailures: 0 });
  });

  test('names a wrong password and an unknown user', async () => {
    await expect((await linkTo(sim, { password: 'guess' })).connect()).rejects.toMatchObject({
      code: 'ipmi.password',
    });
    await expect((await linkTo(sim, { user: 'nobody' })).connect()).rejects.toMatchObject({
      code: 'ipmi.user',
    });
  });

  test('uses a Kg key, frees its session, and outlives a restart', async () => {
    const kg = Buffer.from('0102030405060708090a0b0c0d0e0f10', 'hex');
    const keyed = await startIpmiSim('s2600wtt', { lan: `bmc_key ${kg.toString('hex')}` });
    onTestFinished(() => keyed.stop());
    const link = await linkTo(keyed, { kg });
    const other = await linkTo(keyed, { kg });
    const sessions = async () =>
      (await link.request({ netFn: 6, command: 0x3d, data: [0] })).data[2];
    await other.connect();
    expect(await sessions()).toBe(2);
    await other.close();
    expect(await sessions()).toBe(1);
    await expect((await linkTo(keyed)).connect()).rejects.toMatchObject({ code: 'ipmi.kg' });
    await keyed.restart();
    expect((await link.request(DEVICE_ID)).code).toBe(0);
    expect(link.counters.logins).toBe(2);
  });
});
