import { expect, test } from 'vitest';
import { clear, raise, testManager } from '../support/delivery.ts';
import { freePort, run } from '../support/process.ts';
import { tempDir } from '../support/scope.ts';
import { brief, drained, gatewayFor } from './manager-fixtures.ts';

test('the command line shows and steers a running manager', async () => {
  const noc = await testManager();
  const gateway = await gatewayFor(noc.address);
  await gateway.observe('radio', raise('port1'), raise('port2'), clear('port2'));
  await gateway.core.journal.commit((tx) =>
    gateway.core.alarms.setOperatorState(tx, 1, 'ack', { user: 'ann', system: 'cli' }),
  );
  await drained(gateway);
  const trapline = (...args: string[]) => run('trapline', [...args, '--state', noc.stateDir]);
  const [all, table, status, lineUp, unknown, closed, ack] = await Promise.all([
    trapline('alarms', '--all', '--json'),
    trapline('alarms'),
    trapline('status'),
    trapline('manager', 'line-up', 'test-site'),
    trapline('manager', 'line-up', 'nowhere'),
    trapline('alarms', '--operator-state', 'closed'),
    trapline('alarms', 'ack', '1'),
  ]);
  expect(closed.stdout).toBe('No active alarms.\n');
  expect([ack.status, ack.stderr]).toEqual([2, expect.stringContaining('--site SITE')]);
  expect(JSON.parse(all.stdout)).toMatchObject([
    {
      id: 1,
      site: 'test-site',
      resource: 'port1',
      severity: 'major',
      cleared: false,
      operatorState: 'ack',
    },
    { id: 2, resource: 'port2', severity: 'major', cleared: true },
  ]);
  expect(table.stdout).toMatch(/test-site.*port1/);
  expect(status.stdout).toMatch(/test-site +127\.0\.0\.1:\d+ +up +major +1 +5/);
  expect(lineUp.stdout).toBe('test-site is lined up: 1 active alarm(s)\n');
  expect([unknown.status, unknown.stderr]).toEqual([
    1,
    expect.stringContaining('no site "nowhere"'),
  ]);
  expect(noc.emitted).toHaveLength(5);
  await gateway.gateway.stop();
  await trapline('manager', 'forget', 'test-site');
  expect([noc.emitted.slice(5).map(brief), noc.manager.status().sites]).toEqual([
    ['0 cleared port1', '0 event test-site'],
    [],
  ]);
});

test('wrong flags and a port in use each get a clear line', async () => {
  const noc = await testManager();
  const flags = ['manager', '--state', tempDir(), '--listen'];
  const [missing, taken, locked] = await Promise.all([
    run('trapline', [...flags, `127.0.0.1:${await freePort()}`]),
    run('trapline', [...flags, noc.address, '--community', 'c']),
    run('trapline', [
      'manager',
      '--state',
      noc.stateDir,
      '--listen',
      '127.0.0.1:0',
      '--community',
      'c',
    ]),
  ]);
  expect([missing.status, missing.stderr]).toEqual([
    2,
    expect.stringContaining('--community is required'),
  ]);
  expect([taken.status, taken.stderr]).toEqual([
    1,
    expect.stringMatching(/^[^\n]*already in use[^\n]*\n$/),
  ]);
  expect([locked.status, locked.stderr]).toEqual([1, expect.stringContaining('in use by another')]);
});
