import { onTestFinished } from 'vitest';
import { LossyLink } from '../../src/demo/lossy-link.ts';
import type { ManagerNotification } from '../../src/manager/index.ts';
import { testGateway } from '../support/core.ts';
import { COMMUNITIES, TEST_LOSS, type testManager } from '../support/delivery.ts';
import { until } from '../support/process.ts';

export const USER = {
  name: 'noc',
  auth: 'sha256',
  authKey: 'auth-secret',
  priv: 'aes',
  privKey: 'priv-secret',
};
const QUICK = { timeout: '100ms', probe: '200ms', reorders: true };

export function gatewayFor(
  address: string,
  settings: object = {},
  dir?: string,
  more: object = {},
) {
  const snmp = { listen: '127.0.0.1:0', users: [USER] };
  const managers = [{ name: 'noc', address, ...COMMUNITIES, ...QUICK, ...settings }];
  return testGateway({ snmp, managers, ...more }, { dir });
}

type Gateway = Awaited<ReturnType<typeof gatewayFor>>;
type Manager = Awaited<ReturnType<typeof testManager>>;

export const drained = ({ core }: Gateway) =>
  until(() => [...core.consumers.values()].every(({ feed }) => feed.backlog === 0));
export const copyOf = ({ manager }: Manager) =>
  manager
    .alarmsOf('test-site')
    .map(({ resource, severity }) => `${resource} ${severity}`)
    .sort();
export const linedUp = ({ manager }: Manager) =>
  until(() => manager.status().counters.lineUps > 0 && !manager.status().sites[0]!.liningUp);
export const brief = ({ trapNum, kind, resource }: ManagerNotification) =>
  `${trapNum} ${kind} ${resource}`.trim();

export async function linkTo({ manager }: Manager, impairment: object = {}) {
  const link = await LossyLink.start({ target: manager.address, loss: TEST_LOSS, ...impairment });
  onTestFinished(() => link.close());
  return { link, address: `127.0.0.1:${link.address.port}` };
}

export const listOf = ({ core }: Gateway) =>
  [...core.alarms.active.values()]
    .map(({ resource, severity }) => `${resource} ${severity}`)
    .sort();
