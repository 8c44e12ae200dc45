import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Body, SearchRange } from '../../../src/snmp/agentx/pdu.ts';
import { formatOid, parseOid } from '../../../src/snmp/oid.ts';
import type { Varbind } from '../../../src/snmp/varbind.ts';
import {
  agentxStatus,
  type Peer,
  scriptedMaster,
  scriptedSubagent,
  X,
} from '../../support/agentx.ts';
import { testGateway } from '../../support/core.ts';
import { COMMUNITIES, raise } from '../../support/delivery.ts';
import { freePort, until } from '../../support/process.ts';
import { tempDir } from '../../support/scope.ts';
import { int, plain, R, testAgent } from '../../support/snmp-agent.ts';

const ACKED = `${R}.1.2.1.5.1`;
const OPERATOR_STATE = `${R}.1.3.1.12.1`;
const confirm = (value: number): Varbind => ({ oid: parseOid(ACKED), type: 'gauge32', value });
const range = (start: string, end = '', include = false): SearchRange => ({
  start: parseOid(start),
  include,
  end: end ? parseOid(end) : [],
});
const read = async (peer: Peer, body: Body) => (await peer.request(body)).varbinds.map(plain);
const get = (peer: Peer, ...oids: string[]) =>
  read(peer, { type: 'get', ranges: oids.map((oid) => range(oid)) });

async function testSubagent(options: Parameters<typeof scriptedMaster>[0] = {}, agentx = {}) {
  const master = await scriptedMaster(options);
  const managers = [{ name: 'noc', address: `127.0.0.1:${await freePort()}`, ...COMMUNITIES }];
  const site = await testGateway({ agentx: { connect: master.path, ...agentx }, managers });
  await site.observe('radio', raise('port1'), raise('port2'));
  return { ...site, master, managers, peer: await master.session() };
}

test.each([true, false])(
  'Get, GetNext and GetBulk keep to their ranges (big-endian: %s)',
  async (bigEndian) => {
    const { peer } = await testSubagent({ bigEndian });
    const [resources, types] = [`${R}.1.3.1.2`, `${R}.1.3.1.3`];
    expect(await get(peer, `${resources}.2`, `${resources}.3`, '1.3.6.1.2.1.1.1.0')).toEqual([
      'port2',
      'noSuchInstance',
      'noSuchObject',
    ]);
    const ranges = [
      range(`${resources}.1`, '', true),
      range(`${resources}.1`),
      range(`${resources}.1`, `${resources}.2`),
      range('2.0'),
    ];
    expect(await read(peer, { type: 'getNext', ranges })).toEqual([
      'port1',
      'port2',
      'endOfMibView',
      'endOfMibView',
    ]);
    const bulk = [
      range(R),
      range(`${resources}.1`, types, true),
      range(`${types}.1`, `${R}.1.3.1.4`),
    ];
    expect(
      await read(peer, { type: 'getBulk', nonRepeaters: 1, repetitions: 60_000, ranges: bulk }),
    ).toEqual([
      'test-site',
      'port1',
      'los',
      'port2',
      'endOfMibView',
      'endOfMibView',
      'endOfMibView',
    ]);
    expect(await peer.ask({ type: 'get', ranges }, {}, 'vrf')).toBe('unsupportedContext');
    expect(await peer.ask({ type: 'get', ranges }, { sessionId: 99 })).toBe('notOpen');
  },
);

test.each([
  ['testSet commitSet cleanupSet', [2, 2]],
  ['testSet commitSet commitSet cleanupSet', [2, 2]],
  ['testSet cleanupSet', [0, 1]],
  ['testSet commitSet undoSet', [0, 1]],
  ['testSet commitSet undoSet cleanupSet', [0, 1]],
  ['testSet commitSet', [0, 2]],
])('after %s, the confirmation and the operator state read %j', async (phases, values) => {
  const { peer } = await testSubagent();
  for (const type of phases.split(' ')) {
    const body = (
      type === 'testSet' ? { type, varbinds: [confirm(2), int(OPERATOR_STATE, 2)] } : { type }
    ) as Body;
    if (type === 'cleanupSet') peer.socket.write(peer.encode(body, { transactionId: 7 }));
    else expect(await peer.ask(body, { transactionId: 7 })).toBe('ok');
  }
  expect(await get(peer, ACKED, OPERATOR_STATE)).toEqual(values);
});

test('a phase out of turn changes nothing, and an undo that cannot be done says so', async () => {
  const { peer } = await testSubagent();
  expect(await peer.ask({ type: 'commitSet' })).toBe('processingError');
  expect(await peer.ask({ type: 'testSet', varbinds: [confirm(1), int(OPERATOR_STATE, 9)] })).toBe(
    'wrongValue 2',
  );
  expect(await peer.ask({ type: 'commitSet' })).toBe('commitFailed');
  peer.socket.write(peer.encode({ type: 'cleanupSet' }));
  expect(await get(peer, ACKED)).toEqual([0]);
  const newEventRow = int('1.3.6.1.2.1.16.9.1.1.7.5', 2);
  expect(await peer.ask({ type: 'testSet', varbinds: [newEventRow] })).toBe('ok');
  expect(await peer.ask({ type: 'commitSet' })).toBe('ok');
  expect(await peer.ask({ type: 'undoSet' })).toBe('undoFailed');
});

test.each<[string, (peer: Peer) => Buffer, string | undefined]>([
  ['a Close', (peer) => peer.encode({ type: 'close', reason: 'byManager' }), undefined],
  ['a malformed PDU', (peer) => peer.encode({ type: 'ping' }).fill(7, 0, 1), 'parseError'],
  ['an oversized PDU', (peer) => peer.encode({ type: 'ping' }).fill(0x7c, 16), 'parseError'],
])(
  'after %s it registers again, and an unfinished SET has confirmed nothing',
  async (_, bytesOf, reason) => {
    const { peer, master } = await testSubagent();
    await peer.ask({ type: 'testSet', varbinds: [confirm(2)] });
    await peer.ask({ type: 'commitSet' });
    peer.socket.write(bytesOf(peer));
    if (reason) expect(await peer.closeReason()).toBe(reason);
    const next = await master.session(2);
    next.socket.write(next.encode({ type: 'cleanupSet' }));
    expect(await get(next, ACKED)).toEqual([0]);
  },
);

test('a refused subtree shows in the status, and is asked for again', async () => {
  let isTaken = true;
  const refuse = (body: Body) =>
    isTaken && body.type === 'register' && formatOid(body.subtree) === R
      ? ('duplicateRegistration' as const)
      : undefined;
  const site = await testSubagent({ refuse }, { ping: '20ms' });
  expect(agentxStatus(site).subagent).toMatchObject({
    state: 'down',
    reason: expect.stringContaining(`refused ${R} (duplicateRegistration)`),
  });
  isTaken = false;
  await until(() => agentxStatus(site).subagent?.state === 'up');
  expect(agentxStatus(site).subagent).toMatchObject({
    reason: null,
    registered: expect.arrayContaining([R]),
  });
});

test('a reload keeps the session unless the priority or the root changes, and can end it', async () => {
  const { master, peer, reload, managers } = await testSubagent();
  await reload({ agentx: { connect: master.path }, managers: [] });
  expect(await get(peer, `${R}.1.1.1.0`)).toEqual(['test-site']);
  await reload({ agentx: { connect: master.path, priority: 5 }, managers, snmp: { root: X } });
  expect(await peer.closeReason()).toBe('shutdown');
  const next = await master.session(2);
  expect(next.received[1]!.body).toMatchObject({
    type: 'register',
    subtree: parseOid(X),
    priority: 5,
  });
  expect(await get(next, `${X}.1.1.1.0`)).toEqual(['test-site']);
  await reload({});
  expect(await next.closeReason()).toBe('shutdown');
});

test('in both roles, it passes on what its own subagents serve below its root', async () => {
  const [upper, lower] = [join(tempDir(), 'upper'), join(tempDir(), 'lower')];
  const { client } = await testAgent({ agentx: { listen: upper }, snmp: { root: X } });
  const middle = await testGateway({ agentx: { connect: upper, listen: lower } });
  await until(() => agentxStatus(middle).subagent?.state === 'up');
  const subagent = await scriptedSubagent(lower, {
    values: [int(`${R}.9.1`, 1), int(`${R}.9.2`, 2)],
  });
  await subagent.register(`${R}.9`);
  expect(await client.walk(R)).toMatchObject({ '1.1.1.0': 'test-site', '9.1': 1, '9.2': 2 });
  expect(await client.set(int(`${R}.9.1`, 5))).toBe('ok');
  await until(async () => (await subagent.phases()) === 'test commit cleanup');
});
