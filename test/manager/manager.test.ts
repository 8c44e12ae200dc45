import { createSocket } from 'node:dgram';
import { cpSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Client } from '../../src/cli/client.ts';
import { LossyLink } from '../../src/demo/lossy-link.ts';
import type { ManagerNotification } from '../../src/manager/index.ts';
import { makePdu, type Pdu } from '../../src/snmp/pdu.ts';
import { ManualClock } from '../support/clock.ts';
import { testGateway } from '../support/core.ts';
import {
  COMMUNITIES,
  clear,
  event,
  R,
  raise,
  scriptedManager,
  testManager,
} from '../support/delivery.ts';
import { freePort, run, until } from '../support/process.ts';
import { tempDir } from '../support/scope.ts';

const USER = {
  name: 'noc',
  auth: 'sha256',
  authKey: 'auth-secret',
  priv: 'aes',
  privKey: 'priv-secret',
};
const QUICK = { timeout: '100ms', probe: '200ms', reorders: true };

function gatewayFor(address: string, settings: object = {}, dir?: string, more: object = {}) {
  const snmp = { listen: '127.0.0.1:0', users: [USER] };
  const managers = [{ name: 'noc', address, ...COMMUNITIES, ...QUICK, ...settings }];
  return testGateway({ snmp, managers, ...more }, { dir });
}

type Gateway = Awaited<ReturnType<typeof gatewayFor>>;
type Manager = Awaited<ReturnType<typeof testManager>>;

const drained = ({ core }: Gateway) =>
  until(() => [...core.consumers.values()].every(({ feed }) => feed.backlog === 0));
const copyOf = ({ manager }: Manager) =>
  manager
    .alarmsOf('test-site')
    .map(({ resource, severity }) => `${resource} ${severity}`)
    .sort();
const linedUp = ({ manager }: Manager) =>
  until(() => manager.status().counters.lineUps > 0 && !manager.status().sites[0]!.liningUp);
const brief = ({ trapNum, kind, resource }: ManagerNotification) =>
  `${trapNum} ${kind} ${resource}`.trim();

async function linkTo({ manager }: Manager, impairment: object = {}) {
  const link = await LossyLink.start({ target: manager.address, ...impairment });
  onTestFinished(() => link.close());
  return { link, address: `127.0.0.1:${link.address.port}` };
}

describe.each([
  ['v1', { version: 1 }],
  ['v2c', { version: '2c' }],
  ['v3', { user: 'noc' }],
  ['v2c informs', { delivery: 'inform' }],
  ['v3 informs', { delivery: 'inform', user: 'noc' }],
])('%s', (_, settings) => {
  test('each notification is emitted once and in order across a bad link', async () => {
    const noc = await testManager({ users: [USER] });
    const { address } = await linkTo(noc, {
      loss: 0.3,
      duplication: 0.2,
      reordering: 0.3,
      seed: 5,
    });
    const gateway = await gatewayFor(address, settings);
    for (let n = 0; n < 30; n++)
      await gateway.observe(
        'radio',
        raise(`port${n % 4}`, { text: `${n}` }),
        clear(`port${n % 4}`),
      );
    await gateway.observe('radio', raise('port9'));
    await drained(gateway);
    expect(noc.emitted.map(({ trapNum }) => trapNum)).toEqual(
      Array.from({ length: 62 }, (_, n) => n + 1),
    );
    expect(noc.emitted.map(({ seq }) => seq)).toEqual(noc.emitted.map(({ trapNum }) => trapNum));
    expect(copyOf(noc)).toEqual(['port9 major']);
  });

  test('a manager that lost its state lines up', async () => {
    const first = await testManager({ users: [USER] });
    const gateway = await gatewayFor(first.address, { ...settings, heartbeat: '200ms' });
    await gateway.observe(
      'radio',
      ...Array.from({ length: 20 }, (_, n) => raise(`port${n}`)),
      clear('port3'),
    );
    await drained(gateway);
    await first.manager.stop();
    const second = await testManager({ listen: first.address, users: [USER] });
    await linedUp(second);
    expect(copyOf(second)).toEqual(listOf(gateway));
    expect(second.emitted.map(({ trapNum, kind }) => `${trapNum} ${kind}`)).toEqual(
      Array(19).fill('0 raised'),
    );
  });
});

const listOf = ({ core }: Gateway) =>
  [...core.alarms.active.values()]
    .map(({ resource, severity }) => `${resource} ${severity}`)
    .sort();

describe('line-up', () => {
  test('ends up right while alarms keep changing on a lossy link', async () => {
    const first = await testManager();
    const { link, address } = await linkTo(first, { seed: 9 });
    const gateway = await gatewayFor(address, { version: 1 });
    await gateway.observe('radio', ...Array.from({ length: 24 }, (_, n) => raise(`port${n}`)));
    await drained(gateway);
    await first.manager.stop();
    link.impair({ loss: 0.05, reordering: 0.2, reorderDelay: 10, delay: 3 });
    const second = await testManager({ listen: first.address });
    for (let n = 0; second.manager.status().counters.lineUps === 0; n++) {
      const resource = `port${(n * 7) % 12}`;
      await gateway.observe(
        'radio',
        n % 5 < 2 ? clear(resource) : raise(resource, { severity: n % 2 ? 'minor' : 'critical' }),
      );
      await drained(gateway);
    }
    await drained(gateway);
    expect(copyOf(second)).toEqual(listOf(gateway));
  });

  test("a site's new epoch clears what has gone", async () => {
    const noc = await testManager();
    const before = await gatewayFor(noc.address);
    await before.observe('radio', raise('gone'));
    await drained(before);
    await before.gateway.stop();
    const after = await gatewayFor(noc.address);
    await after.observe('radio', raise('new'));
    await drained(after);
    await linedUp(noc);
    expect(noc.emitted.map(brief)).toEqual([
      '1 listRebuilt',
      '2 raised gone',
      '0 cleared gone',
      '1 listRebuilt',
      '2 raised new',
    ]);
  });

  test("a site's new manager index is followed", async () => {
    const noc = await testManager();
    const gateway = await gatewayFor(noc.address);
    await gateway.observe('radio', raise('stays'), raise('goes'));
    await drained(gateway);
    const snmp = { listen: '127.0.0.1:0', users: [USER] };
    await gateway.reload({ snmp });
    await gateway.observe('radio', clear('goes'));
    await gateway.reload({
      snmp,
      managers: [{ name: 'renamed', address: noc.address, ...COMMUNITIES }],
    });
    await linedUp(noc);
    expect([copyOf(noc), noc.manager.status().sites[0]!.managerIndex]).toEqual([
      ['stays major'],
      2,
    ]);
  });

  test('a state folder that was copied back by hand is followed', async () => {
    const noc = await testManager();
    const dir = tempDir();
    const first = await gatewayFor(noc.address, {}, dir);
    await first.observe('radio', raise('old'));
    await drained(first);
    await first.gateway.stop();
    cpSync(first.stateDir, join(dir, 'copy'), { recursive: true });
    const second = await gatewayFor(noc.address, {}, dir);
    await second.observe('radio', clear('old'), event('a'), event('b'));
    await drained(second);
    await second.gateway.stop();
    rmSync(first.stateDir, { recursive: true });
    cpSync(join(dir, 'copy'), first.stateDir, { recursive: true });
    const third = await gatewayFor(noc.address, {}, dir);
    await third.observe('radio', raise('new'));
    await drained(third);
    await linedUp(noc);
    expect(copyOf(noc)).toEqual(['new major', 'old major', 'test-site critical']);
  });

  test('a replayed trap from a skipped gap is stored and not applied', async () => {
    const first = await testManager();
    const gateway = await gatewayFor(first.address, { heartbeat: '100ms' });
    await gateway.observe('radio', raise('port1'), clear('port1'));
    await drained(gateway);
    await first.manager.stop();
    const second = await testManager({ listen: first.address });
    await linedUp(second);
    (
      gateway.core.consumers.get('manager:noc') as unknown as { replayFrom(n: number): void }
    ).replayFrom(2);
    await until(() => second.manager.status().counters.late === 2);
    expect(second.emitted).toEqual([]);
    expect(await new Client(second.stateDir).get('/sites/test-site/unapplied')).toMatchObject([
      { trapNum: 2, kind: 'raised', late: true },
      { trapNum: 3, kind: 'cleared', late: true },
    ]);
  });
});

describe('watching sites', () => {
  test('missed heartbeats and an unanswered poll raise site-unreachable; contact clears it', async () => {
    const clock = new ManualClock();
    const noc = await testManager({}, { clock });
    const { link, address } = await linkTo(noc);
    await testGateway(
      { managers: [{ name: 'noc', address, ...COMMUNITIES, heartbeat: '10s' }] },
      { clock },
    );
    await until(() => noc.emitted.length === 1);
    await clock.advance(11_000);
    expect(noc.manager.status().sites[0]!.heartbeat).toBe(10_000);
    link.impair({ cut: ['up'] });
    await clock.advance(30_000);
    expect(noc.emitted).toHaveLength(1);
    await clock.advance(10_000);
    expect(noc.emitted[1]).toMatchObject({
      trapNum: 0,
      kind: 'raised',
      type: 'site-unreachable',
      resource: 'test-site',
    });
    link.impair({ cut: [] });
    await clock.advance(10_000);
    await until(() => noc.emitted.length === 3);
    expect(noc.emitted[2]).toMatchObject({ trapNum: 0, kind: 'cleared', type: 'site-unreachable' });
  });

  test('a site without heartbeats is polled, and is no alarm while it answers', async () => {
    const noc = await testManager({ heartbeat: '20ms' });
    const { link, address } = await linkTo(noc);
    await gatewayFor(address, { heartbeat: 'off' });
    await until(() => link.counters.down.packets > 6);
    expect(noc.emitted.map(brief)).toEqual(['1 listRebuilt']);
  });

  test('a manager that comes back wakes a site that has gone idle', async () => {
    const first = await testManager();
    const gateway = await gatewayFor(first.address, { probe: 'off', heartbeat: 'off', tries: 1 });
    await drained(gateway);
    await first.manager.stop();
    await gateway.observe('radio', raise('port1'));
    await until(() => gateway.core.consumers.get('manager:noc')!.state().state === 'idle');
    const second = await testManager({ listen: first.address }, { dir: first.dir });
    await drained(gateway);
    expect(second.emitted).toMatchObject([{ seq: 2, trapNum: 2, resource: 'port1' }]);
  });

  test('a changed source port is followed', async () => {
    const noc = await testManager();
    const { link, address } = await linkTo(noc);
    const gateway = await gatewayFor(address);
    await drained(gateway);
    link.rebind();
    await gateway.observe('radio', raise('port1'));
    await drained(gateway);
    expect(copyOf(noc)).toEqual(['port1 major']);
  });
});

describe('outputs', () => {
  test('each has its own cursor, and one that fails holds nothing else up', async () => {
    const dir = tempDir();
    const nms = await scriptedManager();
    const outputs = [
      { name: 'lines', type: 'file', path: 'later/lines.json' },
      { name: 'text', type: 'file', path: 'lines.txt', format: 'text' },
      { name: 'nms', type: 'snmp', address: nms.address, community: 'nms', timeout: '50ms' },
    ];
    const first = await testManager({ outputs }, { dir });
    const gateway = await gatewayFor(first.address);
    await gateway.observe('radio', raise('port1', { text: 'a\u009b\nb' }), clear('port1'));
    await drained(gateway);
    await until(
      () =>
        first.manager.status().outputs[1]!.backlog === 0 &&
        first.manager.status().outputs[0]!.error,
    );
    await nms.trap(1);
    expect(nms.received.some(({ trapNum }) => trapNum === 3)).toBe(false);
    await first.manager.stop();

    mkdirSync(join(dir, 'later'));
    const { manager } = await testManager({ outputs, listen: first.address }, { dir });
    const answered: unknown[] = [];
    nms.received.length = 0;
    await until(() => {
      for (const { pdu, fields, oid } of nms.received.splice(0)) {
        answered.push([fields.get(19), oid]);
        nms.send(makePdu('response', (pdu as Pdu).requestId, []), 'nms');
      }
      return manager.status().outputs.every(({ backlog }) => backlog === 0);
    });
    expect([...new Set(answered.map(String))]).toEqual([`1,${R}.0.6`, `2,${R}.0.1`, `3,${R}.0.3`]);
    const lines = readFileSync(join(dir, 'later/lines.json'), 'utf8');
    expect(
      lines
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toEqual(first.emitted);
    const text = readFileSync(join(dir, 'lines.txt'), 'utf8');
    expect(text.trimEnd().split('\n')).toHaveLength(3);
    expect(text).toContain('test-site #2 raised major port1 los: a');
    expect(lines + text).not.toContain('\u009b');
  });

  test('an inform that the NMS finds too big goes as an event that names it', async () => {
    const nms = await scriptedManager();
    const noc = await testManager({
      outputs: [{ name: 'nms', type: 'SNMP', address: nms.address, community: 'nms' }],
    });
    const gateway = await gatewayFor(noc.address);
    await gateway.observe(
      'radio',
      raise('port1', { text: 'x'.repeat(800) }),
      clear('port1', { text: 'back' }),
    );
    const taken = new Map<unknown, unknown>();
    await until(() => {
      for (const { pdu, fields, bytes } of nms.received.splice(0)) {
        if (bytes <= 800) taken.set(fields.get(19), fields.get(8));
        nms.send(makePdu('response', (pdu as Pdu).requestId, [], bytes > 800 ? 1 : 0), 'nms');
      }
      return noc.manager.status().outputs[0]!.cursor === 3;
    });
    expect([taken.get(2), taken.get(3)]).toEqual(['notification-unsendable', 'los']);
  });

  test("forwarding keeps a trap profile's form", async () => {
    const nms = await scriptedManager();
    const noc = await testManager({
      outputs: [{ name: 'nms', type: 'snmp', version: 1, address: nms.address, community: 'nms' }],
    });
    const gateway = await gatewayFor(noc.address, { profile: 'dell' });
    await gateway.observe('server1', raise('server1/Fan1', { type: 'fan' }));
    const { pdu, fields } = await nms.trap(2);
    expect([pdu, fields.get(7)]).toMatchObject([
      { type: 'trapV1', specific: 1104 },
      'server1/Fan1',
    ]);
    expect(copyOf(noc)).toEqual(['server1/Fan1 major']);
  });
});

test('sites with different roots share a port, up to the limit', async () => {
  const noc = await testManager({ maxSites: 2 });
  const other = { site: 'other', snmp: { listen: '127.0.0.1:0', root: '1.3.6.1.4.1.99999.1.5.5' } };
  await drained(await gatewayFor(noc.address));
  await drained(await gatewayFor(noc.address, {}, undefined, other));
  const third = await gatewayFor(noc.address, {}, undefined, { site: 'third' });
  await until(() => noc.manager.status().counters.deferred > 0);
  expect(noc.manager.status().sites.map(({ site }) => site)).toEqual(['test-site', 'other']);
  expect(third.core.consumers.get('manager:noc')!.feed.backlog).toBe(1);
});

test('noise and a wrong community are counted, logged once, and confirm nothing', async () => {
  const noc = await testManager();
  const gateway = await gatewayFor(noc.address, { community: 'not-this-one' });
  const socket = createSocket('udp4');
  onTestFinished(() => void socket.close());
  for (let n = 0; n < 50; n++)
    socket.send(Buffer.from([0x30, n, 2, 1, 0]), noc.manager.address.port, '127.0.0.1');
  await until(
    () =>
      noc.manager.status().counters.malformed === 50 &&
      noc.manager.status().counters.unauthorised > 2,
  );
  expect(noc.logged).toHaveLength(2);
  expect(noc.logged.join()).not.toContain('not-this-one');
  expect([noc.emitted, gateway.core.consumers.get('manager:noc')!.feed.backlog]).toEqual([[], 1]);
});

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
  expect([ack.status, ack.stderr]).toEqual([1, expect.stringContaining('at the site')]);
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

test('with default settings, 100 alarms cross a link that loses half of all packets before the first probe', async () => {
  const clock = new ManualClock();
  const noc = await testManager({}, { clock });
  const { address } = await linkTo(noc, {
    loss: 0.5,
    duplication: 0.1,
    reordering: 0.2,
    delay: 1,
    clock,
  });
  const { core, observe } = await testGateway(
    { managers: [{ name: 'noc', address, ...COMMUNITIES }] },
    { clock },
  );
  await observe('radio', ...Array.from({ length: 100 }, (_, n) => raise(`port${n}`)));
  while (core.journal.feed('manager:noc')!.backlog > 0 && clock.monotonic() < 30_000)
    await clock.advance(100);
  expect(noc.emitted).toHaveLength(101);
});
