import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { LinkPacket } from '../../src/demo/lossy-link.ts';
import { parseEndpoint } from '../../src/model/endpoint.ts';
import { TrapForms } from '../../src/snmp/delivery/trap-forms.ts';
import { decodeMessage, encodeMessage } from '../../src/snmp/message.ts';
import { notificationPdu } from '../../src/snmp/notification.ts';
import { parseOid } from '../../src/snmp/oid.ts';
import { ERROR_STATUS, makePdu } from '../../src/snmp/pdu.ts';
import { UdpSocket } from '../../src/snmp/udp.ts';
import { ManualClock } from '../support/clock.ts';
import { testGateway } from '../support/core.ts';
import {
  COMMUNITIES,
  clear,
  event,
  R,
  raise,
  TEST_LOSS,
  testManager,
} from '../support/delivery.ts';
import { freePort, until } from '../support/process.ts';
import { tempDir } from '../support/scope.ts';
import { copyOf, drained, gatewayFor, linkTo, USER } from './manager-fixtures.ts';

type Manager = Awaited<ReturnType<typeof testManager>>;
const typed = ({ manager }: Manager, type: string) =>
  manager.alarmsOf('test-site').find((alarm) => alarm.type === type);
const clears = ({ emitted }: Manager) =>
  emitted.flatMap(({ kind, resource }) => (kind === 'cleared' ? resource : []));
const settled = ({ manager }: Manager) =>
  until(() => manager.status().sites.every(({ liningUp }) => !liningUp));
const listening = async () => ({
  snmp: { listen: `127.0.0.1:${await freePort()}`, users: [USER] },
});

async function managerOnLink(config: object) {
  const noc = await testManager(config);
  return TEST_LOSS > 0 ? { ...noc, address: (await linkTo(noc)).address } : noc;
}

/** A state folder that has reported one alarm, and a copy of it. */
async function imaged(noc: Manager, settings: object, more: object = {}) {
  const [dir, copy] = [tempDir(), tempDir()];
  const first = await gatewayFor(noc.address, settings, dir, more);
  await first.observe('radio', raise('shared'));
  await drained(first);
  await first.gateway.stop();
  cpSync(first.stateDir, join(copy, 'state'), { recursive: true });
  return { dir, copy };
}

describe.each([
  ['v1', {}],
  ['v2c informs', { delivery: 'inform' }],
  ['v3', { user: 'noc' }],
])('%s', (_, settings) => {
  test('two boxes with one name both stay visible, until one is renamed', async () => {
    const noc = await managerOnLink({ users: [USER] });
    const [here, there] = [await listening(), await listening()];
    const one = await gatewayFor(noc.address, settings, undefined, here);
    const two = await gatewayFor(noc.address, settings, undefined, there);
    await one.observe('radio', raise('one'));
    await two.observe('radio', raise('two', { severity: 'critical' }));
    await Promise.all([drained(one), drained(two)]);
    await settled(noc);
    expect(copyOf(noc)).toEqual(['one major', 'test-site critical', 'two critical']);
    // A link that loses packets has ports of its own.
    for (const { snmp } of TEST_LOSS > 0 ? [] : [here, there])
      expect(typed(noc, 'site-conflict')!.text).toContain(snmp.listen);
    expect(clears(noc)).toEqual([]);
    if ('user' in settings || 'delivery' in settings) return;
    await two.gateway.stop();
    await gatewayFor(noc.address, settings, two.dir, { ...there, site: 'other' });
    await until(() => !typed(noc, 'site-conflict'));
    expect(copyOf(noc)).toEqual(['one major']);
    expect(noc.manager.alarmsOf('other')).toMatchObject([{ resource: 'two' }]);
  });

  test("two copies of one card at once each show their own alarms, and neither clears the other's", async () => {
    const noc = await managerOnLink({ users: [USER] });
    const here = await listening();
    const { dir, copy } = await imaged(noc, settings, here);
    // One more start puts its SNMPv3 clock ahead of the copy's.
    await (await gatewayFor(noc.address, settings, dir, here)).gateway.stop();
    const original = await gatewayFor(noc.address, settings, dir, here);
    await original.observe('radio', raise('original'));
    await drained(original);
    const twin = await gatewayFor(noc.address, settings, copy);
    await twin.observe('radio', raise('twin', { severity: 'critical' }), clear('shared'));
    await drained(twin);
    await original.observe('radio', raise('later'));
    await drained(original);
    await settled(noc);
    expect(copyOf(noc)).toEqual([
      'later major',
      'original major',
      'shared major',
      'test-site critical',
      'twin critical',
    ]);
    expect(noc.emitted.filter(({ resource }) => resource === 'twin')).toHaveLength(1);
    expect(new Set(noc.emitted.map(({ id }) => id)).size).toBe(noc.emitted.length);
  });

  test('a site that boots from an old image is followed back, though its clock is behind too', async () => {
    const noc = await managerOnLink({ users: [USER] });
    const here = await listening();
    const { dir, copy } = await imaged(noc, settings, here);
    for (const text of ['a', 'b']) {
      const since = await gatewayFor(noc.address, settings, dir, here);
      await since.observe('radio', event(text));
      await drained(since);
      await since.gateway.stop();
    }
    rmSync(join(dir, 'state'), { recursive: true });
    const old = await gatewayFor(noc.address, settings, copy, here);
    await old.observe('radio', raise('new', { severity: 'critical', time: 1e12 }));
    await drained(old);
    expect(noc.emitted.filter(({ resource }) => resource === 'new')).toMatchObject([
      { trapNum: 3 },
    ]);
    expect(typed(noc, 'numbers-reused')).toBeDefined();
    if ('user' in settings) expect(noc.logged.join()).toContain('old image');
  });
});

test('a restart from another port is no conflict and no old image', async () => {
  const noc = await testManager();
  const { dir } = await imaged(noc, {});
  const again = await gatewayFor(noc.address, {}, dir);
  await again.observe('radio', raise('more'));
  await drained(again);
  expect(noc.emitted.map(({ trapNum }) => trapNum)).toEqual([1, 2, 3]);
});

test('late datagrams of a run that the manager never heard are no conflict and no old image', async () => {
  const noc = await testManager();
  const late: Buffer[] = [];
  const onPacket = ({ fate, data }: LinkPacket) => fate === 'dropped' && late.push(data);
  const { link, address } = await linkTo(noc, { loss: 0, onPacket });
  const [dir, here] = [tempDir(), await listening()];
  for (const run of ['heard', 'unheard', 'present']) {
    link.impair({ cut: run === 'unheard' ? ['up'] : [] });
    const gateway = await gatewayFor(address, {}, dir, here);
    await gateway.observe('radio', event(run));
    await (run === 'unheard' ? until(() => late.length > 2) : drained(gateway));
    if (run !== 'present') await gateway.gateway.stop();
  }
  // They come from an address where the present run answers.
  const relay = await UdpSocket.bind({ host: '127.0.0.1', port: 0 }, 'test', (bytes, { port }) =>
    relay.send(
      bytes,
      port === noc.manager.address.port ? parseEndpoint(here.snmp.listen)! : noc.manager.address,
    ),
  );
  for (const bytes of late) relay.send(bytes, noc.manager.address);
  await until(() => noc.manager.status().counters.strays > 0);
  await relay.close();
  expect(noc.emitted.map(({ trapNum }) => trapNum)).toEqual([1, 2, 3, 4]);
});

test('two runs that are first heard together, the later one first, are no old image', async () => {
  const noc = await testManager();
  const runs: Buffer[][] = [];
  const onPacket = ({ fate, data }: LinkPacket) => fate === 'dropped' && runs[0]!.push(data);
  const { link, address } = await linkTo(noc, { loss: 0, onPacket });
  const [dir, here] = [tempDir(), await listening()];
  const relay = await UdpSocket.bind({ host: '127.0.0.1', port: 0 }, 'test', (bytes, { port }) =>
    relay.send(
      bytes,
      port === noc.manager.address.port ? parseEndpoint(here.snmp.listen)! : noc.manager.address,
    ),
  );
  let gateway = await gatewayFor(`127.0.0.1:${relay.local.port}`, {}, dir, here);
  await drained(gateway);
  link.impair({ cut: ['up'] });
  for (const text of ['earlier', 'later']) {
    await gateway.gateway.stop();
    runs.unshift([]);
    gateway = await gatewayFor(address, {}, dir, here);
    await gateway.observe('radio', event(text));
    await until(() => runs[0]!.some((bytes) => bytes.includes(text)));
  }
  const datagrams = runs.flat();
  await until(() => {
    for (const bytes of datagrams) relay.send(bytes, noc.manager.address);
    return noc.manager.status().counters.strays > 0 || typed(noc, 'numbers-reused');
  });
  await relay.close();
  expect(noc.emitted.map(({ trapNum }) => trapNum)).toEqual([1, 2, 3]);
});

test('a dead site whose address passes to another is unreachable, and keeps its own alarms', async () => {
  const noc = await managerOnLink({ heartbeat: '50ms' });
  const address = await listening();
  const dead = await gatewayFor(noc.address, { heartbeat: 'off' }, undefined, address);
  await dead.observe('radio', raise('dead', { severity: 'critical' }));
  await drained(dead);
  await dead.gateway.stop();
  const heir = await gatewayFor(noc.address, {}, undefined, { ...address, site: 'heir' });
  await heir.observe('radio', raise('heir'));
  await until(() => typed(noc, 'site-unreachable'));
  expect(copyOf(noc)).toEqual(['dead critical', 'test-site critical']);
});

test('a stray trap with another epoch voids nothing, and is not confirmed', async () => {
  const noc = await testManager();
  const gateway = await gatewayFor(noc.address);
  await gateway.observe('radio', raise('stays'));
  await drained(gateway);
  const asked: string[] = [];
  const socket = await UdpSocket.bind({ host: '127.0.0.1', port: 0 }, 'test', (bytes) => {
    const message = decodeMessage(bytes);
    if (message.version !== '2c' || message.pdu.type === 'trapV1') return;
    asked.push(message.pdu.type);
    const refusal = makePdu('response', message.pdu.requestId, [], ERROR_STATUS.genErr);
    socket.send(encodeMessage('2c', message.community, refusal), noc.manager.address);
  });
  const numbering = { trapNum: 1, managerIndex: 1, epoch: 5, ackedThrough: 0, site: 'test-site' };
  const form = new TrapForms(parseOid(R), 64).listRebuilt(numbering, 0);
  socket.send(
    encodeMessage('2c', COMMUNITIES.community, notificationPdu('trap', 1, { ...form, upTime: 1 })),
    noc.manager.address,
  );
  await until(() => noc.manager.status().counters.strays === 1);
  await socket.close();
  expect([copyOf(noc), noc.emitted.length, asked.includes('set')]).toEqual([
    ['stays major'],
    2,
    false,
  ]);
});

describe('two paths to one manager', () => {
  async function twoPaths(lteSettings: object = {}) {
    const noc = await testManager();
    const [fibre, lte] = [await linkTo(noc), await linkTo(noc)];
    const quick = { ...COMMUNITIES, timeout: '100ms', probe: '100ms' };
    const managers = [
      { name: 'fibre', address: fibre.address, ...quick },
      { name: 'lte', address: lte.address, ...quick, ...lteSettings },
    ];
    const accounts = () =>
      noc.emitted
        .filter(({ source }) => source === 'radio')
        .map(({ kind, text }) => `${kind} ${text}`);
    return { noc, fibre: fibre.link, lte: lte.link, managers, accounts };
  }

  test('each change is emitted once, by whichever is first, and the line-ups end', async () => {
    const { noc, fibre, lte, managers, accounts } = await twoPaths();
    const gateway = await testGateway({ managers });
    const expected: string[] = [];
    for (const [round, cut] of [lte, fibre, undefined, lte].entries()) {
      cut?.impair({ cut: ['up', 'down'] });
      const text = `${round}`;
      await gateway.observe(
        'radio',
        raise('port', { text }),
        event(text),
        event(text),
        clear('port', { text }),
      );
      expected.push(...['raised', 'event', 'event', 'cleared'].map((kind) => `${kind} ${text}`));
      await until(() => accounts().length >= expected.length);
      cut?.impair({ cut: [] });
      await drained(gateway);
    }
    await settled(noc);
    expect(accounts()).toEqual(expected);
    expect(noc.manager.status().counters.lineUps).toBeLessThan(4);
  });

  test('a path that is added later, with a filter, repeats nothing and clears nothing', async () => {
    const { noc, managers, accounts } = await twoPaths({ filter: { severity: 'critical' } });
    const gateway = await testGateway({ managers: managers.slice(0, 1) });
    await gateway.observe('radio', raise('a'), raise('b', { severity: 'critical' }));
    await drained(gateway);
    await gateway.reload({ managers });
    await drained(gateway);
    await settled(noc);
    expect([accounts().length, copyOf(noc)]).toEqual([2, ['a major', 'b critical']]);
  });
});

test('a site that is heard but takes no confirmations is an alarm until it does', async () => {
  const clock = new ManualClock();
  const noc = await testManager({}, { clock });
  const { link, address } = await linkTo(noc, { cut: ['down'] });
  await testGateway({ managers: [{ name: 'noc', address, ...COMMUNITIES }] }, { clock });
  const passing = (check: () => unknown) => until(() => clock.advance(1000).then(check));
  await passing(() => typed(noc, 'site-unconfirmed'));
  link.impair({ cut: [] });
  await passing(() => !typed(noc, 'site-unconfirmed'));
  expect(noc.emitted.map(({ kind, type }) => `${kind} ${type}`).slice(1)).toEqual([
    'raised site-unconfirmed',
    'cleared site-unconfirmed',
  ]);
});
