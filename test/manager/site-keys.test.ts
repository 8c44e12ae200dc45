import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { parseConfig } from '../../src/gateway/config.ts';
import { diagnoseManager } from '../../src/north/snmp/managers/diagnose.ts';
import { testGateway } from '../support/core.ts';
import { COMMUNITIES, raise, testManager } from '../support/delivery.ts';
import { run, until } from '../support/process.ts';
import { drained, gatewayFor, USER } from './manager-fixtures.ts';

type Manager = Awaited<ReturnType<typeof testManager>>;
const command = ({ stateDir }: Manager, ...args: string[]) =>
  run('trapline', ['manager', ...args, '--state', stateDir]);
const addSite = async (noc: Manager, site: string) =>
  JSON.parse((await command(noc, 'add-site', site, '--address', noc.address, '--json')).stdout);
const refused = (noc: Manager) => {
  const before = noc.manager.status().counters.unauthorised;
  return until(() => noc.manager.status().counters.unauthorised > before);
};

async function doctor(config: object) {
  const parsed = parseConfig({ site: 'test-site', state: 'state', ...config }, 'trapline.yaml');
  const [finding] = await diagnoseManager(parsed.managers[0]!, parsed);
  return `${finding!.level}: ${finding!.text}`;
}

test("a site's own keys work at once and after a restart, fit no other name, and are revoked by forget", async () => {
  const first = await testManager({ users: [USER], ackUser: 'noc' });
  const sections = await addSite(first, 'test-site');
  expect(sections.managers).toMatchObject([{ address: first.address, operate: true }]);
  const printed = await command(first, 'add-site', 'test-site', '--address', first.address);
  expect(parse(printed.stdout)).toEqual(sections);
  const gateway = await testGateway(sections);
  await drained(gateway);
  expect(await doctor(sections)).toMatch(/^ok/);

  await first.manager.stop();
  const noc = await testManager({ listen: first.address }, { dir: first.dir });
  await gateway.observe('radio', raise('own'));
  await drained(gateway);
  const thief = await testGateway({ ...sections, site: 'other' });
  await refused(noc);
  await thief.gateway.stop();
  expect(await doctor({ ...sections, site: 'other' })).toMatch(/^failed.*for this site/);
  const shared = await gatewayFor(noc.address);
  await refused(noc);
  await shared.gateway.stop();
  await drained(await gatewayFor(noc.address, {}, undefined, { site: 'neighbour' }));
  expect(noc.manager.status().sites.map(({ site }) => site)).toEqual(['test-site', 'neighbour']);
  expect(noc.logged.join()).not.toContain(sections.snmp.users[0].authKey);

  await command(noc, 'forget', 'test-site');
  await gateway.observe('radio', raise('revoked'));
  await refused(noc);
  expect(noc.manager.status().sites.map(({ site }) => site)).toEqual(['neighbour']);
});

test('a known site keeps its community until it has used its keys, and unused keys can be revoked', async () => {
  const noc = await testManager();
  const gateway = await gatewayFor(noc.address);
  await drained(gateway);
  const sections = await addSite(noc, 'test-site');
  await gateway.observe('radio', raise('before'));
  await drained(gateway);
  await gateway.reload(sections);
  await gateway.observe('radio', raise('after'));
  await drained(gateway);
  expect(noc.emitted.map(({ trapNum }) => trapNum)).toEqual([1, 2, 3]);
  expect(
    await doctor({ managers: [{ name: 'noc', address: noc.address, ...COMMUNITIES }] }),
  ).toMatch(/^failed/);
  const unused = await addSite(noc, 'unused');
  expect((await command(noc, 'forget', 'unused')).status).toBe(0);
  expect(await doctor({ ...unused, site: 'unused' })).toMatch(/^failed/);
});

test.each([
  [{}, {}, /^ok/],
  [{}, { community: 'another' }, /^failed.*does not take this community/],
  [{}, { ackCommunity: 'another' }, /^failed.*another ackCommunity/],
  [{ ackCommunity: undefined }, {}, /^failed.*--ack-community/],
  [{ ackCommunity: undefined }, { delivery: 'inform' }, /^ok/],
])('doctor, with a manager of %o and an entry of %o', async (manager, entry, finding) => {
  const { address } = await testManager(manager);
  expect(await doctor({ managers: [{ name: 'noc', address, ...COMMUNITIES, ...entry }] })).toMatch(
    finding,
  );
});
