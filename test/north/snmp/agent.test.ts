import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseConfig } from '../../../src/gateway/config.ts';
import { parseEndpoint } from '../../../src/model/endpoint.ts';
import { encodeMessage } from '../../../src/snmp/message.ts';
import { parseOid } from '../../../src/snmp/oid.ts';
import { makePdu } from '../../../src/snmp/pdu.ts';
import { unbound, type Varbind } from '../../../src/snmp/varbind.ts';
import { mutation } from '../../snmp/arbitraries.ts';
import { ManualClock } from '../../support/clock.ts';
import { testGateway } from '../../support/core.ts';
import { until } from '../../support/process.ts';
import { int, listener, plain, R, snmpClient, str, testAgent } from '../../support/snmp-agent.ts';

const SITE = `${R}.1.1.1.0`;
const LOCATION = '1.3.6.1.2.1.1.6.0';
const ACK = `${R}.1.3.1.12`;
const getSite = (community: string) =>
  encodeMessage('2c', community, makePdu('get', 1, [unbound(parseOid(SITE))]));
const ackOne = (n: number): Varbind => ({
  oid: parseOid(`${R}.1.2.1.6.1`),
  type: 'gauge32',
  value: n,
});

test('the site and its alarms are read live', async () => {
  const { client, core, raise, observe } = await testAgent();
  expect(await client.walk(`${R}.1.1`)).toEqual({
    '1.0': 'test-site',
    '2.0': core.journal.epoch,
    '3.0': 1,
    '4.0': 0,
  });
  await raise(2);
  await observe('radio', { kind: 'clear', resource: 'link/1', type: 'los' });
  expect(await client.get(`${R}.1.1.3.0`, `${R}.1.1.4.0`, `${R}.1.3.1.2.1`)).toEqual([
    4,
    1,
    'noSuchInstance',
  ]);
  expect(await client.walk(`${R}.1.3.1`)).toMatchObject({
    '2.2': 'link/2',
    '3.2': 'los',
    '4.2': 4,
    '5.2': 'Loss of signal',
  });
});

test('each version gets its own errors', async () => {
  const { client, at } = await testAgent();
  const v1 = await snmpClient(at, 'private', '1');
  expect(await client.get(`${R}.1.1.1.1`, `${R}.1.1.9.0`, '1.2.3')).toEqual([
    'noSuchInstance',
    'noSuchObject',
    'noSuchObject',
  ]);
  expect((await client.ask('getNext', ['2.1'])).varbinds.map(plain)).toEqual(['endOfMibView']);
  expect((await v1.ask('get', [SITE, '1.2.3'])).outcome).toBe('noSuchName 2');
  expect((await v1.ask('getNext', ['2.1'])).outcome).toBe('noSuchName 1');
  for (const [varbind, inV2, inV1] of [
    [str(SITE, 'x'), 'notWritable', 'noSuchName'],
    [int(LOCATION, 1), 'wrongType', 'badValue'],
    [str(LOCATION, 'x'.repeat(256)), 'wrongLength', 'badValue'],
    [int('1.3.6.1.2.1.11.30.0', 3), 'wrongValue', 'badValue'],
    [int(`${ACK}.9`, 2), 'noCreation', 'noSuchName'],
  ] as const) {
    expect([await client.set(varbind), await v1.set(varbind)]).toEqual([`${inV2} 1`, `${inV1} 1`]);
  }
});

test('GETBULK gives whole columns, and is cut to fit where a GET is tooBig', async () => {
  const { client, raise, reload } = await testAgent();
  await raise(200, 'é'.repeat(400));
  const both = await client.ask('getBulk', [`${R}.1.1.1`, `${R}.1.3.1.2`, `${R}.1.3.1.4`], 1, 200);
  expect(both.varbinds.slice(-2).map(plain)).toEqual(['link/200', 4]);
  expect(both.varbinds).toHaveLength(401);
  expect((await client.ask('getBulk', [`${R}.1.3.1.5`], 0, 2 ** 31 - 1)).size).toBeGreaterThan(
    64_000,
  );
  await reload({ snmp: { maxMessageSize: 1400 } });
  const cut = await client.ask('getBulk', [`${R}.1.3.1.2`], 0, 200);
  expect([cut.outcome, cut.size > 1350 && cut.size <= 1400]).toEqual(['ok', true]);
  expect(await client.ask('get', [`${R}.1.3.1.5.1`, `${R}.1.3.1.5.2`])).toMatchObject({
    outcome: 'tooBig 0',
    varbinds: [],
  });
});

test('a SET with one bad varbind changes nothing and names it', async () => {
  const { client, core, raise } = await testAgent();
  await raise(1);
  expect(await client.set(str(LOCATION, 'roof'), int(`${ACK}.1`, 2), int(`${ACK}.1`, 9))).toBe(
    'wrongValue 3',
  );
  expect(await client.get(LOCATION, `${ACK}.1`)).toEqual(['', 1]);
  expect(await client.set(str(LOCATION, 'roof'), int(`${ACK}.1`, 2))).toBe('ok');
  expect(core.alarms.all.get(1)).toMatchObject({
    operatorState: 'ack',
    operator: { user: 'snmp', system: 'snmp 127.0.0.1' },
  });
});

test('an acknowledgement reaches managers once, however often it is sent', async () => {
  const noc = await listener();
  const managers = [{ name: 'noc', address: noc.address, delivery: 'trap', community: 't' }];
  const { client, core, raise } = await testAgent({ managers });
  await raise(1);
  await client.set(int(`${ACK}.1`, 2));
  const { last } = core.consumers.get('manager:noc')!.feed;
  expect(await client.set(int(`${ACK}.1`, 2))).toBe('ok');
  expect(core.consumers.get('manager:noc')!.feed.last).toBe(last);
  await until(() => noc.traps(`${R}.0.7`).length === 1);
});

test('snmpSetSerialNo lets one of two managers through', async () => {
  const { client } = await testAgent();
  const SERIAL = '1.3.6.1.6.3.1.1.6.1.0';
  const lock = int(SERIAL, (await client.get(SERIAL))[0] as number);
  expect([
    await client.set(lock, str(LOCATION, 'a')),
    await client.set(lock, str(LOCATION, 'b')),
  ]).toEqual(['ok', 'inconsistentValue 1']);
  expect(await client.get(LOCATION)).toEqual(['a']);
});

test('a restart keeps the engine id and what was SET, and counts a boot', async () => {
  const first = await testAgent();
  const { engineId } = first.status();
  await first.client.set(str(LOCATION, 'roof'));
  await first.gateway.stop();
  const { client, status, reload } = await testAgent({}, { dir: first.dir });
  expect(status()).toMatchObject({ engineId, engineBoots: 2 });
  expect(await client.get(LOCATION)).toEqual(['roof']);
  await reload({ snmp: { location: 'mast' } });
  expect([await client.set(str(LOCATION, 'x')), ...(await client.get(LOCATION))]).toEqual([
    'notWritable 1',
    'mast',
  ]);
  expect((await testAgent()).status().engineId).not.toBe(engineId);
});

test('views, access and source addresses are enforced', async () => {
  const { at, client, status } = await testAgent({
    snmp: {
      views: [{ name: 'site', include: [`${R}.1.1`, '1.3.6.1.2.1.1.6'], exclude: `${R}.1.1.2` }],
      communities: [
        { community: 'narrow', view: 'site', access: 'write', from: '127.0.0.0/8' },
        { community: 'far', from: '192.0.2.0/24' },
      ],
    },
  });
  const narrow = await snmpClient(at, 'narrow');
  expect(Object.keys(await narrow.walk('1.3.6.1'))).toEqual([
    '2.1.1.6.0',
    ...[1, 3, 4].map((n) => `4.1.32473.1.1.1.${n}.0`),
  ]);
  expect(await narrow.get(`${R}.1.1.2.0`)).toEqual(['noSuchObject']);
  expect(await narrow.set(str(LOCATION, 'a'), str('1.3.6.1.2.1.1.4.0', 'b'))).toBe('noAccess 2');
  expect(await narrow.set(str(LOCATION, 'a'))).toBe('ok');
  expect(await (await snmpClient(at, 'public')).set(str(LOCATION, 'b'))).toBe('noAccess 1');
  client.socket.send(getSite('far'), at);
  await client.get(SITE);
  expect(client.arrived).toHaveLength(1);
  expect(status().counters).toMatchObject({ badCommunityNames: 1, badCommunityUses: 2 });
});

test('an ackCommunity reads the MIB and writes its row alone', async () => {
  const noc = await listener();
  const managers = [{ name: 'noc', address: noc.address, community: 't', ackCommunity: 'ack' }];
  const { at, client } = await testAgent({ managers });
  const manager = await snmpClient(at, 'ack');
  expect(await manager.get(SITE)).toEqual(['test-site']);
  expect(await manager.set(ackOne(1), str(LOCATION, 'x'))).toBe('noAccess 2');
  expect(await client.set(ackOne(1))).toBe('noAccess 1');
  expect(await manager.get(`${R}.1.2.1.5.1`)).toEqual([0]);
  expect(await manager.set(ackOne(1))).toBe('ok');
  expect(await manager.get(`${R}.1.2.1.5.1`)).toEqual([1]);
});

test('a view does not keep a manager from confirming', async () => {
  const noc = await listener();
  const { at } = await testAgent({
    managers: [{ name: 'noc', address: noc.address, community: 't', ackCommunity: 'ack' }],
    snmp: {
      views: [{ name: 'most', exclude: `${R}.1.2` }],
      communities: [{ community: 'ack', view: 'most', access: 'write' }],
    },
  });
  expect(await (await snmpClient(at, 'ack')).set(ackOne(1))).toBe('ok');
});

test('without snmp.listen, the port that traps leave from answers their manager only', async () => {
  const noc = await listener();
  const managers = [{ name: 'noc', address: noc.address, community: 't', ackCommunity: 'ack' }];
  await testGateway({ managers, snmp: { community: 'public' } });
  await noc.next();
  const { from } = noc.arrived[0]!;
  const manager = await snmpClient(from, 'ack');
  manager.socket.send(getSite('public'), from);
  expect(await manager.set(ackOne(1))).toBe('ok');
  expect(manager.arrived).toHaveLength(1);
});

test('coldStart leaves from the agent, and authenticationFailure is limited', async () => {
  const clock = new ManualClock();
  const noc = await listener();
  const managers = [{ name: 'noc', address: noc.address, delivery: 'trap', community: 't' }];
  const { client, at, raise } = await testAgent({ managers }, { clock });
  const guess = async () => {
    for (let n = 0; n < 20; n++) client.socket.send(getSite(`guess${n}`), at);
    await client.get(SITE);
    await clock.advance(10_000);
  };
  await until(() => noc.traps('1.3.6.1.6.3.1.1.5.1').length === 1);
  expect(noc.arrived[0]!.from).toEqual(at);
  await guess();
  await client.set(int('1.3.6.1.2.1.11.30.0', 1));
  await guess();
  await guess();
  await raise(1);
  await until(() => noc.traps(`${R}.0.1`).length === 1);
  expect(noc.traps('1.3.6.1.6.3.1.1.5.5')).toHaveLength(2);
});

test('mutated requests and wrong communities are counted, and fill neither log nor journal', async () => {
  const { client, at, status, logged, core } = await testAgent();
  const noise = await listener();
  const bulk = encodeMessage('2c', 'public', makePdu('getBulk', 1, [unbound(parseOid(R))], 0, 20));
  const set = encodeMessage('1', 'public', makePdu('set', 1, [str(LOCATION, 'x')]));
  const written = () => core.journal.sql<{ n: number }>('SELECT total_changes() AS n').get()!.n;
  const [lines, before] = [logged.length, written()];
  for (const [n, mutate] of fc.sample(mutation, { seed: 1, numRuns: 3000 }).entries()) {
    noise.socket.send(mutate(n % 2 ? bulk : set), at);
    if (n % 50 === 49) expect(await client.get(SITE)).toEqual(['test-site']);
  }
  const { counters } = status();
  expect(counters.packets).toBe(3060);
  expect(
    Math.min(counters.malformed!, counters.badCommunityNames!, noise.arrived.length),
  ).toBeGreaterThan(50);
  expect(logged.slice(lines)).toEqual([
    'snmp: refused a message from 127.0.0.1: its community is unknown, or not allowed from there',
  ]);
  expect(written()).toBe(before);
});

test('a reload moves the root and keeps the socket; a port in use changes nothing', async () => {
  const { client, reload, status, address } = await testAgent();
  await reload({ snmp: { root: '1.3.6.1.4.1.99.7' } });
  expect(await client.get('1.3.6.1.4.1.99.7.1.1.1.0', SITE)).toEqual(['test-site', 'noSuchObject']);
  expect(status().listen).toEqual([address]);
  const taken = await listener();
  await expect(reload({ snmp: { listen: taken.address } })).rejects.toThrow(
    /already in use.*snmp\.listen/,
  );
  const again = await snmpClient(parseEndpoint(status().listen[0]!)!, 'public');
  expect(await again.get('1.3.6.1.4.1.99.7.1.1.1.0')).toEqual(['test-site']);
});

test.each([
  [
    { users: [{ name: 'a', auth: 'sha', authKey: 'short' }] },
    /authKey: is too short; use at least 8/,
  ],
  [{ users: [{ name: 'a', priv: 'aes', privKey: 'long-enough' }] }, /priv: needs authentication/],
  [{ users: [{ name: 'a', level: 'authPriv' }] }, /level: is more than/],
  [{ listen: '127.0.0.1:161' }, /nobody may ask/],
  [{ receive: { listen: '127.0.0.1:162' } }, /no default community/],
  [{ root: 'enterprises.1' }, /is not an OID/],
  [{ communities: [{ community: 'a', from: '10.0.0.0/33' }] }, /not an address or network/],
  [
    { views: [{ name: 'system' }], communities: [{ community: 'a', view: 'sytem' }] },
    /did you mean "system"/,
  ],
  [
    { rmon: { alarms: [{ index: 1, variable: '1.3.6', rising: 1, falling: 2 }] } },
    /must not be above rising/,
  ],
])('%j is a configuration error', (snmp, message) => {
  expect(() => parseConfig({ site: 's', state: 's', snmp })).toThrow(message);
});
