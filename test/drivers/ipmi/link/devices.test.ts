import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { linkTo, serialPortOf, startBmc } from '../../../support/bmc.ts';
import { interop } from '../../../support/interop.ts';
import { freePort } from '../../../support/process.ts';
import { tempDir } from '../../../support/scope.ts';
import { bridged, reading } from './rig.ts';

test.each([
  ['open', 'missing', /no IPMI device .*missing; .*ipmi_si ipmi_devintf/],
  ['open', 'file', /is not an IPMI device|needs the optional package/],
  ['serial-basic', 'missing', /no serial port .*missing/],
  ['serial-terminal', 'file', /cannot use .*file as a serial port/],
] as const)('%s on a path that is %s', async (name, leaf, text) => {
  const dir = tempDir();
  writeFileSync(join(dir, 'file'), '');
  const link = await linkTo({ options: { interface: name, path: join(dir, leaf) } });
  await expect(link.connect()).rejects.toMatchObject({
    code: 'ipmi.device',
    message: expect.stringMatching(text),
  });
});

test.each([
  ['open', /GROUP="ipmi"/],
  ['serial-basic', /dialout/],
] as const)('%s without permission names the group', async (name, text) => {
  const path = join(tempDir(), 'device');
  writeFileSync(path, '', { mode: 0 });
  const connect = async () => (await linkTo({ options: { interface: name, path } })).connect();
  if (process.getuid!() === 0) {
    // Root may open anything. The first try loads the modules, which nobody may be able to read.
    await connect().catch(() => {});
    process.seteuid!(65534);
    onTestFinished(() => process.seteuid!(0));
  }
  await expect(connect()).rejects.toThrow(text);
});

test('a closed port is named', async () => {
  const link = await linkTo({
    options: { host: '127.0.0.1', port: await freePort(), timeout: 20 },
  });
  await expect(link.connect()).rejects.toThrow(/no answer from the BMC \(the port is closed\)/);
});

interop('a serial line', { programs: { socat: 'socat' } }, () => {
  test.each(['bare', 'wrapped', 'embedded'] as const)(
    'in terminal mode logs in, ignores its echo and takes a %s bridged reply',
    async (bridgeReply) => {
      const bmc = await startBmc({ quirks: { bridgedSensors: true, bridgeReply } });
      const { path } = await serialPortOf(bmc, 'serial-terminal', { login: true, echo: true });
      const options = { interface: 'serial-terminal', path, user: 'monitor' } as const;
      await expect(
        (await linkTo({ options }, { password: 'guess' })).connect(),
      ).rejects.toMatchObject({ code: 'ipmi.password' });
      const link = await linkTo({ options }, { password: 'secret' });
      expect((await link.request(bridged(2))).data[0]).toBe(34);
    },
  );

  test('in the wrong mode says what to check', async () => {
    const { path } = await serialPortOf(await startBmc(), 'serial-basic');
    const link = await linkTo({ options: { interface: 'serial-terminal', path, timeout: 20 } });
    await expect(link.connect()).rejects.toThrow(/at 9600 baud; .* in terminal mode/);
  });

  test('that is unplugged is reported, and used again when it returns', async () => {
    const bmc = await startBmc();
    const { path, unplug } = await serialPortOf(bmc, 'serial-basic');
    const link = await linkTo({ options: { interface: 'serial-basic', path } });
    await link.request(reading(1));
    await unplug();
    expect(existsSync(path)).toBe(false);
    await expect(link.request(reading(1))).rejects.toMatchObject({ code: 'ipmi.device' });
    await serialPortOf(bmc, 'serial-basic', {}, path);
    expect((await link.request(reading(1))).data[0]).toBe(23);
  });
});
