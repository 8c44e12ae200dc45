import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { puppet, puppetSource, reading } from '../../north/http/site.ts';
import { testGateway } from '../../support/core.ts';
import { clear, event, raise } from '../../support/delivery.ts';
import { READ_TOKEN } from '../../support/http.ts';
import { freePort, run, until } from '../../support/process.ts';
import { drained, gatewayFor, linkTo, USER } from '../manager-fixtures.ts';
import { managerWithApi } from './rig.ts';

const SITE = '/sites/test-site';
const OPERATE = { operate: true, heartbeat: '100ms' };
/** A manager that takes a silent site to be out of contact within a few seconds. */
const WATCHFUL = { heartbeat: '100ms', missed: 1 };

type Gateway = Awaited<ReturnType<typeof gatewayFor>>;
const actionsAt = ({ core }: Gateway, id: number) =>
  core.alarms.history(id)!.operator.map(({ action, user, text }) => `${action} ${user} ${text}`);

test.each([
  ['1', {}],
  ['3', { user: 'noc' }],
])(
  'each action reaches the site over a lossy link in SNMPv%s, under its user’s name',
  async (version, more) => {
    const noc = await managerWithApi({ users: [USER] });
    const { address } = await linkTo(noc, { loss: 0.05, duplication: 0.3 });
    const gateway = await gatewayFor(address, { ...OPERATE, version, ...more }, undefined, {
      sources: [puppetSource('radio')],
    });
    await gateway.observe('radio', raise('tx'), raise('door', { operatorClears: true }));
    await drained(gateway);
    const act = async (path: string, body = {}) => {
      const { action } = await noc.json(SITE + path, body);
      await until(() => noc.manager.status().pendingActions === 0);
      return action;
    };
    const long = '雪'.repeat(330);
    await act('/alarms/1/ack', { text: 'on my way' });
    await act('/alarms/1/comment', { text: long });
    await act('/alarms/2/clear');
    expect(actionsAt(gateway, 1)).toEqual([`comment ann ${long}`, 'ack ann on my way']);
    await until(() => noc.manager.alarmsOf('test-site').length === 1);
    await drained(gateway);
    expect(noc.manager.alarmsOf('test-site')).toMatchObject([
      { operatorState: 'ack', operator: { user: 'ann', system: 'manager noc', text: 'on my way' } },
    ]);
    await act('/alarms/1/shelve', { for: '1h', reason: 'rigging' });
    await act('/sources/radio/out-of-service');
    expect(gateway.core.alarms.shelves()).toMatchObject([{ user: 'ann' }, { user: 'ann' }]);
    await act('/sources/radio/in-service');
    await act('/alarms/1/unshelve');
    expect(gateway.core.alarms.shelves()).toEqual([]);
    expect(await noc.json('/actions?state=applied')).toHaveLength(7);
  },
);

test('the commands work with --site as at the site, also through the smallest datagrams', async () => {
  const noc = await managerWithApi();
  const gateway = await gatewayFor(noc.address, OPERATE, undefined, {
    sources: [puppetSource('radio')],
    snmp: { listen: '127.0.0.1:0', maxMessageSize: 484 },
  });
  const names = Array.from({ length: 100 }, () => randomBytes(16).toString('hex'));
  (await puppet('radio')).readings(names.map((name) => reading(name, 21, 'degrees C')));
  await gateway.observe('radio', raise('tx'));
  await drained(gateway);
  const at = (...args: string[]) => noc.trapline(...args, '--site', 'test-site');
  const note = 'n'.repeat(900);
  expect((await at('alarms', 'ack', '1', '-m', note)).stdout).toBe(
    'Alarm 1 (tx los): acknowledged.\n',
  );
  expect((await at('shelves', 'add', 'mast', '--resource', 'tx')).stdout).toContain(
    'It holds 1 alarm',
  );
  const [show, sensors, sources, shelves, log, held, missing] = await Promise.all([
    at('alarms', 'show', '1'),
    at('sensors', '--json'),
    at('sources'),
    at('shelves'),
    at('log', '--csv'),
    at('alarms', '--held'),
    at('alarms', 'show', '9'),
  ]);
  expect(show.stdout).toContain(`(manager noc): ${note}`);
  expect(
    JSON.parse(sensors.stdout)
      .map(({ name }: { name: string }) => name)
      .sort(),
  ).toEqual(names.sort());
  expect(sources.stdout).toMatch(/radio +external +in-service/);
  expect(shelves.stdout).toContain('mast');
  expect(log.stdout).toContain('Added shelf mast');
  expect(held.stdout).toMatch(/test-site +1 +major .*radio +tx .*held: shelf/);
  expect([missing.status, missing.stderr]).toEqual([1, expect.stringContaining('no alarm 9')]);
  // These two are streamed at the site.
  for (const path of ['/pm', '/pm/outages']) expect(await noc.json(SITE + path)).toEqual([]);
});

test('while two gateways claim one name, an action goes to the one that has the alarm', async () => {
  const noc = await managerWithApi();
  const twins = [await gatewayFor(noc.address, OPERATE)];
  await twins[0]!.observe('radio', raise('first'));
  await drained(twins[0]!);
  twins.push(await gatewayFor(noc.address, OPERATE));
  await twins[1]!.observe('radio', raise('second'));
  const { id } = await until(() =>
    noc.manager.alarmsOf('test-site').find(({ resource }) => resource === 'second'),
  );
  expect(await noc.json(`${SITE}/alarms/${id}/ack`, {})).toMatchObject({ id, resource: 'second' });
  expect(await noc.json(`${SITE}/alarms/${id}`)).toMatchObject({ id, operatorState: 'ack' });
  expect(twins.map((twin) => actionsAt(twin, 1))).toEqual([[], ['ack ann ']]);
  expect((await noc.call(`${SITE}/shelves`, { match: {} })).status).toBe(409);
});

test('a site with keys of its own is operated with them', async () => {
  const noc = await managerWithApi();
  const sections = await noc.json(`${SITE}/keys`, { address: noc.address });
  const gateway = await testGateway({
    ...sections,
    snmp: { ...sections.snmp, listen: '127.0.0.1:0' },
  });
  await gateway.observe('radio', raise('tx'));
  await drained(gateway);
  await noc.json(`${SITE}/alarms/1/close`, { text: 'done' });
  expect(actionsAt(gateway, 1)).toEqual(['close ann done']);
});

test('a log of several pages comes whole, and as the site writes it', async () => {
  const noc = await managerWithApi();
  const gateway = await gatewayFor(noc.address, { filter: [{ resource: 'tx' }] });
  await gateway.observe(
    'radio',
    raise('tx'),
    ...Array.from({ length: 2100 }, (_, n) => event(`=line\n"${n}"`)),
  );
  await drained(gateway);
  const [there, here] = await Promise.all([
    run('trapline', ['log', '--csv', '--state', gateway.stateDir]),
    noc.trapline('log', '--csv', '--site', 'test-site'),
  ]);
  expect(there.stdout).toContain('2099');
  expect(here.stdout).toBe(there.stdout);
});

test('without operate a site is read and not changed, and a viewer changes nothing', async () => {
  const noc = await managerWithApi();
  const gateway = await gatewayFor(noc.address);
  await gateway.observe('radio', raise('tx'));
  await drained(gateway);
  const refused = await noc.call(`${SITE}/alarms/1/ack`, {});
  expect([refused.status, await refused.text()]).toEqual([
    403,
    expect.stringContaining('operate: true'),
  ]);
  expect(await noc.json(`${SITE}/status`)).toMatchObject({ role: 'gateway', site: 'test-site' });
  expect(await noc.json(SITE)).toMatchObject({ access: 'read', pendingActions: 0 });
  expect(actionsAt(gateway, 1)).toEqual([]);
  for (const { method, path } of noc.manager.api.routes()) {
    const [real, changes] = [path.replace(/:\w+/g, '1'), method === 'POST'];
    if (changes && !path.startsWith('/session'))
      expect((await noc.call(real, {}, READ_TOKEN)).status, path).toBe(403);
    if (!changes) {
      const response = await noc.call(
        `${path.replace(':site', 'test-site').replace(/:\w+/g, '1')}?sight=1`,
      );
      expect(response.status, path).toBe(400);
    }
  }
  expect(await noc.json('/actions')).toMatchObject([{ user: 'ann', state: 'refused' }]);
});

test('actions wait out an outage and a restart of the manager, unless their alarm has come back', async () => {
  const config = { ...WATCHFUL, listen: `127.0.0.1:${await freePort()}` };
  const first = await managerWithApi(config);
  const { link, address } = await linkTo(first);
  const gateway = await gatewayFor(address, OPERATE);
  await gateway.observe('radio', raise('stays'), raise('flaps'), raise('goes'));
  await drained(gateway);
  await first.json(`${SITE}/sensors`);
  link.impair({ cut: ['up', 'down'] });
  await until(() => first.manager.status().siteCounts.unreachable === 1);

  const stale = await first.call(`${SITE}/sensors`);
  expect(decodeURIComponent(stale.headers.get('trapline-stale')!)).toContain('out of contact');
  expect((await first.call(`${SITE}/shelves`)).status).toBe(503);
  expect(await first.json(`${SITE}/alarms/1`)).toMatchObject({
    source: 'radio',
    history: [{ severity: 'major' }],
  });
  const alarms = [1, 2, 3, 4, 2 ** 32 - 1].map((id) => ({ site: 'test-site', id }));
  const outcomes = await first.json('/actions', { action: 'ack', alarms, text: 'seen' });
  expect(outcomes.map(({ state }: { state: string }) => state).join()).toBe(
    'pending,pending,pending,refused,applied',
  );
  expect((await first.call(`${SITE}/alarms/1/shelve`, { for: '1ms' })).status).toBe(202);
  const { action } = await first.json(`${SITE}/alarms/1/close`, {});
  await first.json(`/actions/${action.id}/cancel`, {});
  expect((await first.json('/fleet/alarms?search=stays')).alarms).toMatchObject([
    { stale: true, pending: [{ action: 'ack' }, { action: 'shelve' }] },
  ]);
  await first.manager.stop();
  await gateway.observe('radio', clear('flaps'), clear('goes'));
  await gateway.observe('radio', raise('flaps'));

  const second = await managerWithApi(config, { dir: first.dir });
  expect(second.manager.status().pendingActions).toBe(4);
  link.impair({ cut: [] });
  await until(() => second.manager.status().pendingActions === 0);
  expect([1, 2, 3].map((id) => actionsAt(gateway, id))).toEqual([
    ['ack ann seen'],
    [],
    ['ack ann seen'],
  ]);
  expect(await second.json('/actions?state=outdated')).toMatchObject([
    { action: 'shelve', reason: expect.stringContaining('time was over') },
    { alarmId: 2, reason: expect.stringContaining('cleared and come back') },
  ]);
});
