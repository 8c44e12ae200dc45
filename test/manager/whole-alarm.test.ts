import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { clear, raise, testManager } from '../support/delivery.ts';
import { tempDir } from '../support/scope.ts';
import { drained, gatewayFor } from './manager-fixtures.ts';

const DETAILS = {
  qualifier: 'upper',
  specificProblem: 'Inlet too warm',
  repairAdvice: 'Check the air conditioning',
  sensor: 'inlet',
  threshold: { observed: 48.5, threshold: 42, direction: 'up', unit: 'degrees C' },
};

test('the whole alarm is in the lines and in the list', async () => {
  const noc = await testManager();
  const gateway = await gatewayFor(noc.address);
  const { core } = gateway;
  await gateway.observe('server', raise('inlet', DETAILS));
  await gateway.observe('server', raise('inlet', { ...DETAILS, severity: 'critical' }));
  const operator = { user: 'asha', system: 'cli' };
  await core.journal.commit((tx) =>
    core.alarms.setOperatorState(tx, 1, 'ack', operator, 'On my way'),
  );
  await drained(gateway);
  const whole = { ...DETAILS, operatorState: 'ack', operator: { ...operator, text: 'On my way' } };
  expect(noc.emitted.at(-1)).toMatchObject({ ...whole, source: 'server', trend: 'moreSevere' });
  expect(noc.manager.alarmsOf('test-site')).toMatchObject([
    { ...whole, source: 'test-site', siteSource: 'server' },
  ]);
  await gateway.observe('server', clear('inlet', { qualifier: 'upper' }));
  await drained(gateway);
  expect(new Set(noc.emitted.slice(1).map(({ raisedAt }) => raisedAt))).toEqual(
    new Set([noc.emitted[1]!.time]),
  );
});

test('a restored manager uses a seq again but no id, and a repeat keeps its id', async () => {
  const first = await testManager();
  const gateway = await gatewayFor(first.address);
  await drained(gateway);
  await first.manager.stop();
  const copy = tempDir();
  cpSync(first.stateDir, join(copy, 'manager'), { recursive: true });
  const second = await testManager({ listen: first.address }, { dir: first.dir });
  await gateway.observe('radio', raise('port1'));
  await drained(gateway);
  await second.manager.stop();
  const restored = await testManager({ listen: first.address }, { dir: copy });
  await gateway.observe('radio', raise('port2', { severity: 'critical' }));
  await drained(gateway);
  const [before] = second.emitted;
  const after = restored.emitted.find(({ resource }) => resource === 'port2');
  expect(restored.emitted[0]!.seq).toBe(before!.seq);
  expect(after!.id).not.toBe(before!.id);
  expect(gateway.core.journal.feed('manager:noc')!.read(2, 1)[0]!.id).toBe(before!.id);
});
