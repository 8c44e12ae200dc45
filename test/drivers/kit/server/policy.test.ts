import { expect, test } from 'vitest';
import { faultsOf } from '../../../../drivers/ipmi/sensors/judge.ts';
import { ServerPolicy } from '../../../../drivers/kit/server/policy.ts';

const policy = new ServerPolicy();

test.each([
  ['a failed supply', policy.healthFault('power-supply', 'failed'), 8, 0x6f, 1],
  ['a supply without input', policy.fault('power-supply', 'input-lost'), 8, 0x6f, 3],
  ['a wearing drive', policy.healthFault('drive-slot', 'degraded'), 13, 0x6f, 2],
  ['lost redundancy', policy.fault('fan', 'redundancy-lost'), 4, 0x0b, 1],
  ['a slow fan', policy.thresholdFault('fan', 'lowerCritical'), 4, 1, 1],
  ['an open chassis', policy.fault('physical-security', 'chassis'), 5, 0x6f, 0],
])('%s is one fault, by name and by IPMI code', (_, named, sensorType, readingType, offset) => {
  expect([named]).toEqual(faultsOf({ sensorType, readingType }, 1 << offset, policy));
});

test('a bare verdict takes the severity of the state that it stands for', () => {
  const strict = new ServerPolicy({ 'power-supply': { failure: 'critical' } });
  expect(strict.healthFault('power-supply', 'failed')?.severity).toBe('critical');
  expect(policy.healthFault('fan', 'failed')).toMatchObject({ type: 'fan', severity: 'major' });
  expect(policy.healthFault('memory', 'degraded')?.severity).toBe('warning');
  expect(policy.fault('fan', 'missing')).toMatchObject({ type: 'part-missing' });
});
