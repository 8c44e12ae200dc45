import { expect, test } from 'vitest';
import { fromIpmitool } from '../../src/cli/bmc-habits.ts';
import { startBmc } from '../support/bmc.ts';
import { interop } from '../support/interop.ts';
import { run } from '../support/process.ts';
import { start, tempDir } from '../support/scope.ts';

const trapline = (args: string[], env = {}) =>
  run('trapline', args, { env: { ...process.env, XDG_CACHE_HOME: tempDir(), ...env } });

test.each([
  ['-I lanplus -H bmc -U sel -a sdr elist', 'sensors -I lanplus -H bmc -U sel'],
  ['-c -H bmc sensor list', 'sensors -c -H bmc'],
  ['-H bmc sdr type Fan', 'sensors -H bmc --type Fan'],
  ['sensor get Fan1 -H bmc', 'sensors Fan1 -H bmc'],
  ['-H bmc -P -a sel elist last 5', 'sel -H bmc -P -a --last 5'],
  ['sel -H bmc list', 'sel -H bmc'],
  ['--json -Hbmc fru print', 'fru --json -Hbmc'],
  ['-H bmc chassis identify force', 'identify -H bmc force'],
  ['sensors -a --source sdr', 'sensors -a --source sdr'],
  ['--config sel alarms list', '--config sel alarms list'],
  ['help sel', 'help sel'],
  ['-H bmc sel list 5', 'sel -H bmc --first 5'],
  ['-H bmc fru print 0', 'fru -H bmc'],
  ['-H bmc mc info', 'mc -H bmc info'],
])('%s is %s', (typed, ours) => {
  expect(fromIpmitool(typed.split(' ')).join(' ')).toBe(ours);
});

test("ipmitool's command lines read a BMC, and one that would write is refused", async () => {
  const bmc = await startBmc({ quirks: { bridgedSensors: true } });
  bmc.setState('PSU2 Status', 3, true);
  const fans = await trapline([...bmc.flags, '--json', 'sdr', 'type', 'Fan']);
  expect(JSON.parse(fans.stdout)).toHaveLength(4);
  expect((await trapline([...bmc.flags, 'sel', 'elist'])).stdout).toMatch(/major +PSU2 Status/);
  expect((await trapline([...bmc.flags, 'sel', 'clear'])).status).toBe(2);
  expect(bmc.sel.records).toHaveLength(1);
});

test('-t and -b send every request to the controller behind the BMC', async () => {
  const bmc = await startBmc({ quirks: { bridgedSensors: true } });
  const { owner, channel } = bmc.sensor('PCH Temp');
  const sdr = bmc.machine.sdr.find((record) => record.includes('PCH Temp'))!;
  bmc.intercept(({ owner: asked, netFn, command, data }) => {
    if (asked !== owner || netFn !== 4) return undefined;
    if (command === 0x20) return [0, 1, 1];
    return command === 0x21
      ? [0, 0xff, 0xff, ...sdr.subarray(data[4], data[4]! + data[5]!)]
      : undefined;
  });
  const identity = [...bmc.machine.answers].find(([key]) =>
    key.startsWith(`${channel}/${owner}/`),
  )!;
  bmc.machine.answers.set(identity[0], identity[1].with(2, 0x81));
  const target = ['-t', `0x${owner.toString(16)}`, '-b', String(channel)];
  const { stdout } = await trapline([...bmc.flags, ...target, '--json', 'sdr']);
  expect(JSON.parse(stdout)).toMatchObject([{ name: 'PCH Temp', value: 58 }]);
});

test('a missing password spends no login, and an empty one that is given is tried', async () => {
  const bmc = await startBmc({ password: '' });
  const flags = bmc.flags.slice(0, -2);
  const before = { ...bmc.statistics };
  const { status, stderr } = await trapline(['sensors', ...flags]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("-P '' if it is empty")]);
  expect(bmc.statistics).toEqual(before);
  expect((await trapline(['sensors', ...flags, '-P', ''])).status).toBe(0);
});

test('tables fit 80 columns, and a fault has the word of its alarm', async () => {
  const bmc = await startBmc();
  bmc.setReading('Inlet Temp', 46);
  for (const offset of [1, 2, 3]) bmc.setState('PSU2 Status', offset, true);
  for (const command of ['sensors', 'sel', 'fru']) {
    const { stdout } = await trapline([command, ...bmc.flags], { COLUMNS: '80' });
    expect(stdout.split('\n').filter((line) => line.length > 80)).toEqual([]);
    expect(stdout).toMatch(/ major /);
    expect(stdout).not.toMatch(/ {2}critical/);
  }
});

interop('on a terminal', { programs: { socat: 'socat' } }, () => {
  test('a missing password is asked for, and not shown', async () => {
    const bmc = await startBmc();
    const line = [process.execPath, 'dist/trapline.cjs', 'sel', ...bmc.flags.slice(0, -2)].join(
      ' ',
    );
    const env = { ...process.env, XDG_CACHE_HOME: tempDir() };
    const terminal = start('socat', ['STDIO', `EXEC:${line},pty,stderr,setsid,ctty`], { env });
    await terminal.printed(/Password for monitor at 127.0.0.1: /);
    terminal.process.stdin!.write('secrex\x7ft\r');
    await terminal.printed(/The log has 0 records/);
    expect(terminal.stdout).not.toContain('secre');
  });
});
