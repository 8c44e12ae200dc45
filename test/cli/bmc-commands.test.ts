import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { expect, test } from 'vitest';
import { startBmc } from '../support/bmc.ts';
import { testGateway } from '../support/core.ts';
import { run, until } from '../support/process.ts';
import { TRAPLINE } from '../support/programs.ts';
import { start, tempDir } from '../support/scope.ts';

async function rig() {
  const bmc = await startBmc();
  const env = { XDG_CACHE_HOME: tempDir() };
  return {
    bmc,
    env,
    trapline: (...args: string[]) => run('trapline', [...args, ...bmc.flags], { env }),
  };
}

test('sensors ends with what is wrong, caches the SDR, and keeps text harmless', async () => {
  const { bmc, env, trapline } = await rig();
  bmc.addSensor({ ...bmc.sensor('Fan1').spec, name: '=1+1\x1b[2J', number: 0x19 });
  bmc.setReading('Inlet Temp', 47);
  const [table, csv] = [await trapline('sensors'), await trapline('sensors', '-c')];
  expect(table.stdout).toMatch(
    /shows a fault:\n {2}major: Inlet Temp: 47 degrees C \(upper critical is 45\)\n$/,
  );
  expect(table.stdout).not.toContain('\x1b');
  expect(csv.stdout).toContain('Inlet Temp,47,degrees C,critical,na,2,5,40,45,55,,127.0.0.1\n');
  expect(csv.stdout).toContain("\n'=1+1");
  expect([readdirSync(join(env.XDG_CACHE_HOME, 'trapline')).length, bmc.openSessions]).toEqual([
    1, 0,
  ]);
});

test("the build's compiled code is taken, and can still load what a host name needs", async () => {
  const built = (name: string) => readFileSync(join(dirname(TRAPLINE), name));
  const cachedData = built(`bmc-${process.arch}-${process.version}.bin`);
  expect(new Script(built('bmc.cjs').toString(), { cachedData }).cachedDataRejected).toBe(false);
  const { bmc, env } = await rig();
  const { stdout } = await run('trapline', ['sensors', ...bmc.flags, '-H', 'localhost'], { env });
  expect(stdout).toContain('No fault in');
});

test('sel --follow prints each record once, through a clear, and ends on a signal', async () => {
  const { bmc, env } = await rig();
  bmc.setState('Intrusion', 0, true);
  const follower = start('trapline', ['sel', '--follow', '--json', ...bmc.flags], { env });
  await follower.printed(/intrusion/);
  bmc.sel.clear();
  bmc.setState('Intrusion', 0, false);
  await follower.printed(/deasserted/);
  expect(await follower.stop('SIGINT')).toBe(0);
  expect(
    follower.stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).asserted),
  ).toEqual([true, false]);
  expect([follower.stderr, bmc.openSessions]).toEqual([
    expect.stringContaining('may have been missed'),
    0,
  ]);
});

test('threshold and identify write to a BMC directly', async () => {
  const { bmc, trapline } = await rig();
  expect((await trapline('threshold', 'inlet temp', '--unc', '38')).stdout).toContain(
    'from 40 to 38 degrees C',
  );
  expect(await trapline('threshold', 'Inlet Temp', '--unc', '50')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('would lie above'),
  });
  expect((await trapline('identify', 'on')).status).toBe(0);
  expect([bmc.sensor('Inlet Temp').limits[3], bmc.identifying]).toEqual([38, true]);
});

test('a minor fault is minor in fru, from the BMC and through a gateway', async () => {
  const { bmc, trapline } = await rig();
  bmc.addSensor({
    ...bmc.sensor('PSU1 Status').spec,
    name: 'PSU3 Status',
    number: 0x7e,
    entity: [10, 3],
    offsets: [0, 5],
    asserted: [0, 5],
  });
  const { core, stateDir } = await testGateway({
    sources: [{ name: 'srv', type: 'ipmi', ...bmc.options }],
  });
  await until(() => core.sources.get('srv')?.parts.length && core.alarms.groupsOf('srv').length);
  for (const { stdout } of [
    await trapline('fru'),
    await run('trapline', ['fru', '--state', stateDir]),
  ]) {
    expect(stdout).toMatch(/Power Supply 3 +powerSupply +minor .*: minor \(.*power minor/s);
    expect(stdout).not.toContain('warning');
  }
});

test('sensors, fru and identify ask the running gateway', async () => {
  const { options } = await startBmc();
  const { core, stateDir } = await testGateway({
    sources: [{ name: 'srv', type: 'ipmi', ...options }],
  });
  await until(() => core.sources.get('srv')?.parts.some(({ watts }) => watts));
  const trapline = (...args: string[]) => run('trapline', [...args, '--state', stateDir]);
  const [sensors, fru, identify] = await Promise.all([
    trapline('sensors', '--json'),
    trapline('fru'),
    trapline('identify', 'srv'),
  ]);
  expect(JSON.parse(sensors.stdout)[0]).toMatchObject({
    source: 'srv',
    name: 'Inlet Temp',
    owner: 32,
    lun: 0,
    number: 1,
    value: 23,
  });
  expect(fru.stdout).toMatch(/Power Supply 1 +powerSupply +ok .* 750 W/);
  expect(identify).toMatchObject({ status: 1, stderr: expect.stringContaining('allowWrites') });
});

test('through a gateway, a fault has one word, the unknown shows, and --all adds the silent', async () => {
  const bmc = await startBmc();
  bmc.setReading('Fan4', null);
  bmc.addSensor({ ...bmc.sensor('PSU1 Status').spec, name: 'Riser', number: 0xa0, type: 0xc7 });
  const severities = { 'power-supply': { 'input-lost': 'minor' } };
  const { core, stateDir } = await testGateway({
    sources: [{ name: 'srv', type: 'ipmi', poll: '50ms', severities, ...bmc.options }],
  });
  const source = core.sources.get('srv')!;
  await until(() => source.parts.length > 0);
  expect(source.health()).toMatchObject({
    overall: 'unknown',
    subsystems: { power: 'unknown', cooling: 'ok' },
  });
  bmc.setState('PSU2 Status', 3, true);
  await until(
    () =>
      core.alarms.groupsOf('srv').length > 0 && source.sensors.get('20.0.0.32')?.reading.severity,
  );
  const shown = async (...args: string[]) =>
    (await run('trapline', [...args, '--state', stateDir])).stdout;
  const [sensors, all, status, alarms] = await Promise.all([
    shown('sensors'),
    shown('sensors', '--all'),
    shown('status'),
    shown('alarms'),
  ]);
  expect(sensors).toMatch(/PSU2 Status .* minor /);
  expect(status).toMatch(/srv +ipmi +up +minor .*srv: power minor\nsrv: 1 sensor is unknown/s);
  expect(alarms).toMatch(/minor .*PSU2 Status/);
  expect(sensors).toContain('unknown: srv/Riser: OEM state 0. Not understood');
  expect([sensors.includes('Fan4'), all.includes('Fan4')]).toEqual([false, true]);
});
