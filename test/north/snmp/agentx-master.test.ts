import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Clock } from '../../../src/model/clock.ts';
import { parseEndpoint } from '../../../src/model/endpoint.ts';
import {
  type AgentxPdu,
  type Body,
  type IndexChoice,
  response,
} from '../../../src/snmp/agentx/pdu.ts';
import { SNMP_TRAP_OID } from '../../../src/snmp/notification.ts';
import {
  compareOids,
  formatOid,
  type Oid,
  parseOid,
  sameOid,
  startsWith,
} from '../../../src/snmp/oid.ts';
import type { Varbind } from '../../../src/snmp/varbind.ts';
import { mutation } from '../../snmp/arbitraries.ts';
import {
  agentxStatus,
  claim,
  outcomeOf,
  type ScriptedSubagent,
  scriptedSubagent,
  X,
} from '../../support/agentx.ts';
import { ManualClock } from '../../support/clock.ts';
import { testGateway } from '../../support/core.ts';
import { COMMUNITIES, testManager } from '../../support/delivery.ts';
import { freePort, until } from '../../support/process.ts';
import { tempDir } from '../../support/scope.ts';
import { int, plain, R, snmpClient, str, testAgent } from '../../support/snmp-agent.ts';

const MIB = '1.3.6.1.2.1.74.1';
const gauge = (oid: string, value: number): Varbind => ({
  oid: parseOid(oid),
  type: 'gauge32',
  value,
});
const deadManager = async () => [
  { name: 'noc', address: `127.0.0.1:${await freePort()}`, ...COMMUNITIES },
];

async function testMaster(config: object = {}, clock?: Clock) {
  const socket = join(tempDir(), 'master');
  const site = await testAgent({ agentx: { listen: socket }, ...config }, { clock });
  /** A subagent that serves the instances 1 to 3 of a subtree. */
  const serving = async (subtree: string, options: Parameters<typeof scriptedSubagent>[1] = {}) => {
    const values = [1, 2, 3].map((n) => int(`${subtree}.${n}`, n));
    const subagent = await scriptedSubagent(socket, { values, ...options });
    expect(await subagent.register(subtree)).toBe('ok');
    return subagent;
  };
  return { ...site, socket, serving, sessions: () => agentxStatus(site).master!.subagents };
}

const asked = (subagent: ScriptedSubagent) =>
  subagent.received.filter(({ body }) => 'ranges' in body).length;

test('registering, unregistering and closing leave the regions that a plain model gives', async () => {
  const { socket, client } = await testMaster();
  const base = parseOid(X);
  const arcs = [1, 2, 3];
  const leaves = arcs.flatMap((a) => arcs.flatMap((b) => arcs.map((c) => [...base, a, b, c])));
  // Each has its own gaps, through which what it shadows must not show.
  const has = (who: number, leaf: Oid) => (leaves.indexOf(leaf as number[]) + who) % 5 !== 0;
  const subagents: ScriptedSubagent[] = [];
  for (const who of [0, 1, 2]) {
    const values = leaves.filter((leaf) => has(who, leaf)).map((leaf) => int(formatOid(leaf), who));
    subagents.push(await scriptedSubagent(socket, { values, bigEndian: who !== 1 }));
  }
  const step = fc.record({
    action: fc.constantFrom(
      'register',
      'register',
      'register',
      'register',
      'unregister',
      'again',
      'close',
    ),
    who: fc.nat(2),
    path: fc.array(fc.constantFrom(...arcs), { maxLength: 3 }),
    priority: fc.constantFrom(1, 127, 255),
    range: fc.nat(5),
  });
  const seen = new Set<string>();
  const property = fc.asyncProperty(
    fc.array(step, { minLength: 4, maxLength: 14 }),
    async (steps) => {
      let model: { who: number; region: ReturnType<typeof claim>; subtrees: Oid[] }[] = [];
      const close = async (who: number) => {
        await subagents[who]!.ask({ type: 'close', reason: 'shutdown' });
        await subagents[who]!.open();
        model = model.filter((each) => each.who !== who);
      };
      for (const who of [0, 1, 2]) await close(who);
      for (const { action, who, path, priority, range } of steps) {
        const subtree = [...base, ...path];
        const rangeArc = range < path.length ? base.length + range + 1 : 0;
        const fresh = claim(formatOid(subtree), {
          priority,
          rangeArc,
          upperBound: rangeArc && 3,
          instance: path.length === 3,
        });
        if (action === 'close') await close(who);
        else if (action === 'register') {
          const subtrees = rangeArc
            ? arcs
                .filter((arc) => arc >= path[range]!)
                .map((arc) => subtree.with(rangeArc - 1, arc))
            : [subtree];
          const isTaken = model.some(
            (each) =>
              each.region.priority === priority &&
              each.subtrees.some((a) => subtrees.some((b) => sameOid(a, b))),
          );
          const outcome = await subagents[who]!.ask({ type: 'register', ...fresh });
          expect(outcome).toBe(isTaken ? 'duplicateRegistration' : 'ok');
          if (!isTaken) model.push({ who, region: fresh, subtrees });
          seen.add(`${action} ${outcome}`);
        } else {
          const region = (action === 'again' && model[range % model.length]?.region) || fresh;
          const held = model.find(
            (each) => each.who === who && JSON.stringify(each.region) === JSON.stringify(region),
          );
          const outcome = await subagents[who]!.ask({ type: 'unregister', ...region });
          expect(outcome).toBe(held ? 'ok' : 'unknownRegistration');
          model = model.filter((each) => each !== held);
          seen.add(`unregister ${outcome}`);
        }
      }
      const values = leaves.map((leaf) => {
        const [best] = model
          .filter(({ subtrees }) => subtrees.some((each) => startsWith(leaf, each)))
          .sort(
            ({ region: a }, { region: b }) =>
              b.subtree.length - a.subtree.length || a.priority - b.priority,
          );
        if (!best) return 'noSuchObject';
        return has(best.who, leaf) ? best.who : 'noSuchInstance';
      });
      expect(await client.get(...leaves.map(formatOid))).toEqual(values);
      const walked = leaves.flatMap((leaf, at) =>
        typeof values[at] === 'number' ? [[formatOid(leaf.slice(-3)), values[at]]] : [],
      );
      expect(Object.entries(await client.walk(X))).toEqual(walked);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
  expect(seen.size).toBe(4);
});

test.each([true, false])(
  'a session is spoken to in the byte order of its Open (big-endian: %s)',
  async (bigEndian) => {
    const { serving, client } = await testMaster();
    const subagent = await serving(X, { bigEndian });
    subagent.values.push({ oid: parseOid(`${X}.4`), type: 'counter64', value: 2n ** 40n + 1n });
    expect(await client.walk(X)).toEqual({ 1: 1, 2: 2, 3: 3, 4: 2n ** 40n + 1n });
    expect(await client.set(int(`${X}.1`, 5))).toBe('ok');
    expect(new Set(subagent.received.map(({ header }) => header.bigEndian))).toEqual(
      new Set([bigEndian]),
    );
  },
);

test('a GETBULK costs a subagent few PDUs, and one that knows no GetBulk is asked once', async () => {
  const { serving, client } = await testMaster();
  const [able, unable] = [await serving(`${X}.1`), await serving(`${X}.2`)];
  able.values = Array.from({ length: 100 }, (_, n) => int(`${X}.1.${n}`, n));
  unable.failing = { getBulk: 'processingError' };
  for (const _ of [1, 2]) expect(Object.keys(await client.walk(X))).toHaveLength(103);
  expect(asked(able)).toBeLessThan(10);
  expect(unable.received.filter(({ body }) => body.type === 'getBulk')).toHaveLength(1);
  const { varbinds } = await client.ask('getBulk', [`${X}.1.0`, `${X}.1.98`, `${X}.1.50`], 1, 3);
  expect(varbinds.map(plain)).toEqual([1, 99, 51, 1, 52, 2, 53]);
});

test('a subagent that ignores GetBulk serves the retry by GetNext', async () => {
  const { serving, client, at } = await testMaster({}, new ManualClock());
  const deaf = await serving(X);
  deaf.answer = (pdu) => (pdu.body.type === 'getBulk' ? undefined : deaf.serve(pdu));
  void client.walk(X);
  await until(() => deaf.received.some(({ body }) => body.type === 'getBulk'));
  expect(await (await snmpClient(at, 'public')).walk(X)).toEqual({ 1: 1, 2: 2, 3: 3 });
});

test("RMON samples a subagent's object", async () => {
  const clock = new ManualClock();
  const alarms = [{ index: 1, variable: `${X}.3`, interval: '1s', rising: 80, falling: 60 }];
  const { serving, client } = await testMaster({ snmp: { rmon: { alarms } } }, clock);
  await serving(X);
  await clock.advance(1000);
  await until(async () => (await client.get('1.3.6.1.2.1.16.3.1.1.5.1'))[0] === 3);
});

test('sessions, subtrees and idle connections are limited, and closing frees the room', async () => {
  const clock = new ManualClock();
  const { socket, client } = await testMaster({}, clock);
  const greedy = await scriptedSubagent(socket, { values: [int(`${X}.1.32768.0`, 1)] });
  const modest = await scriptedSubagent(socket);
  expect(await greedy.register(`${X}.1.1`, { rangeArc: 10, upperBound: 32_768 })).toBe('ok');
  expect(await client.get(`${X}.1.32768.0`)).toEqual([1]);
  expect(await modest.register(`${X}.2`)).toBe('requestDenied');
  const open: Body = { type: 'open', timeout: 0, id: [], description: '' };
  const outcomes = await Promise.all(Array.from({ length: 127 }, () => modest.ask(open)));
  expect(outcomes.slice(-2)).toEqual(['ok', 'openFailed']);
  await greedy.ask({ type: 'close', reason: 'shutdown' });
  expect([await modest.register(`${X}.2`), await modest.ask(open)]).toEqual(['ok', 'ok']);
  await clock.advance(60_000);
  await until(() => greedy.isClosed);
  expect(await modest.ask({ type: 'ping' })).toBe('ok');
});

test('a PDU without a session, or in a context, is refused', async () => {
  const { socket, serving } = await testMaster();
  const [first, second] = [await serving(X), await scriptedSubagent(socket)];
  expect(await second.ask({ type: 'close', reason: 'other' }, { sessionId: first.sessionId })).toBe(
    'notOpen',
  );
  expect(await first.ask({ type: 'register', ...claim(`${X}.1`) }, {}, 'vrf')).toBe(
    'unsupportedContext',
  );
  expect(await first.register(`${X}.5`, { rangeArc: 9, upperBound: 4 })).toBe('requestDenied');
  expect(await first.register(`${X}.5`, { rangeArc: 9, upperBound: 0xffff_ffff })).toBe(
    'requestDenied',
  );
  expect(await first.ask({ type: 'ping' })).toBe('ok');
});

test('AGENTX-MIB and sysORTable follow sessions, registrations and capabilities', async () => {
  const site = await testAgent({ agentx: { listen: 'tcp:127.0.0.1:0', timeout: '7s' } });
  const { client } = site;
  const subagent = await scriptedSubagent(
    parseEndpoint(agentxStatus(site).master!.listen.slice(4))!,
    { timeout: 9 },
  );
  await subagent.register(`${X}.2.7`, {
    rangeArc: 9,
    upperBound: 4,
    priority: 10,
    timeout: 3,
    instance: true,
  });
  await subagent.ask({ type: 'addAgentCaps', id: parseOid(X), description: 'Pumps' });
  expect(await client.walk(MIB)).toMatchObject({
    '1.1.0': 7,
    '2.2.1.3.1': '1.3.6.1.2.1.100.1.5',
    '3.2.1.3.1.1': 'scripted',
    '3.2.1.7.1.1': 9,
    ...Object.fromEntries(
      ['', `${X}.2.7`, 9, 4, 10, 3, 1].map((value, n) => [`4.2.1.${n + 2}.1.1.1`, value]),
    ),
  });
  const port = subagent.socket.localPort!;
  const [address] = (await client.ask('get', [`${MIB}.2.2.1.4.1`])).varbinds;
  expect(address!.value).toEqual(Buffer.from([127, 0, 0, 1, port >> 8, port & 0xff]));
  const modules = async () => Object.values(await client.walk('1.3.6.1.2.1.1.9.1.3'));
  expect((await modules()).slice(-2)).toEqual(['AGENTX-MIB', 'Pumps']);
  expect(await subagent.ask({ type: 'removeAgentCaps', id: parseOid(X) })).toBe('ok');
  expect(await subagent.ask({ type: 'removeAgentCaps', id: parseOid(X) })).toBe('unknownAgentCaps');
  await subagent.ask({ type: 'addAgentCaps', id: parseOid(X), description: 'Valves' });
  expect((await modules()).slice(-2)).toEqual(['AGENTX-MIB', 'Valves']);
  expect(await client.set(int(`${MIB}.3.2.1.4.1.1`, 2))).toBe('ok');
  expect(await subagent.closeReason()).toBe('byManager');
  expect(Object.keys(await client.walk(MIB))).toEqual([
    '1.1.0',
    '1.2.0',
    '2.1.0',
    '3.1.0',
    '4.1.0',
  ]);
  expect((await modules()).at(-1)).toBe('AGENTX-MIB');
});

test('two subagents share a table through allocated indexes', async () => {
  const { socket, client } = await testMaster();
  const [a, b] = [await scriptedSubagent(socket), await scriptedSubagent(socket)];
  const index = (value: number) => int(`${X}.1.1`, value);
  const allocate = async (
    subagent: ScriptedSubagent,
    choice: IndexChoice,
    ...varbinds: Varbind[]
  ) => {
    const answer = await subagent.request({ type: 'indexAllocate', choice, varbinds });
    return answer.error ? outcomeOf(answer) : answer.varbinds.map(plain).join();
  };
  const free = (subagent: ScriptedSubagent, ...values: number[]) =>
    subagent.ask({ type: 'indexDeallocate', varbinds: values.map(index) });
  expect(await allocate(a, 'any', index(0), index(0))).toBe('1,2');
  expect(await allocate(b, 'given', index(7), index(2))).toBe('indexAlreadyAllocated 2');
  expect(await allocate(b, 'given', str(`${X}.1.1`, 'x'))).toBe('indexWrongType 1');
  expect(await allocate(b, 'new', index(0))).toBe('3');
  expect(await allocate(b, 'given', str(`${X}.2.1`, 'eth0'))).toBe('eth0');
  expect(await allocate(b, 'any', str(`${X}.2.1`, ''))).toBe('indexNoneAvailable 1');
  expect(await free(a, 2, 3)).toBe('indexNotAllocated 2');
  expect(await free(a, 2)).toBe('ok');
  expect([await allocate(b, 'new', index(0)), await allocate(b, 'any', index(0))]).toEqual([
    '4',
    '2',
  ]);
  for (const [subagent, row] of [
    [a, 1],
    [b, 3],
  ] as const) {
    subagent.values = [1, 2].map((column) => int(`${X}.1.${column}.${row}`, 10 * column + row));
    await subagent.register(`${X}.1.1.${row}`, { rangeArc: 10, upperBound: 2 });
  }
  expect(Object.values(await client.walk(X))).toEqual([11, 13, 21, 23]);
  await a.ask({ type: 'close', reason: 'shutdown' });
  expect(await allocate(b, 'given', index(1))).toBe('1');
});

describe('a SET across two subagents and the gateway', () => {
  test.each<[object, object, string, string, string]>([
    [{}, {}, 'ok', 'test commit cleanup', 'test commit cleanup'],
    [{}, { testSet: 'wrongValue' }, 'wrongValue 3', 'test cleanup', 'test cleanup'],
    [{}, { testSet: 'processingError' }, 'genErr 3', 'test cleanup', 'test cleanup'],
    [{ commitSet: 'commitFailed' }, {}, 'commitFailed 2', 'test commit undo', 'test cleanup'],
    [{}, { commitSet: 'commitFailed' }, 'commitFailed 3', 'test commit undo', 'test commit undo'],
    [
      { undoSet: 'undoFailed' },
      { commitSet: 'commitFailed' },
      'undoFailed 0',
      'test commit undo',
      'test commit undo',
    ],
  ])('failing in %j and %j ends as %s', async (first, second, outcome, ...phases) => {
    const { serving, client } = await testMaster();
    const [a, b] = [await serving(`${X}.1`), await serving(`${X}.2`)];
    await a.register(`${X}.3`);
    [a.failing, b.failing] = [first, second];
    const varbinds = [
      str('1.3.6.1.2.1.1.6.0', 'roof'),
      int(`${X}.1.1`, 5),
      int(`${X}.2.1`, 6),
      int(`${X}.3.1`, 7),
    ];
    expect(await client.set(...varbinds)).toBe(outcome);
    expect([await a.phases(), await b.phases()]).toEqual(phases);
    expect(await client.get('1.3.6.1.2.1.1.6.0')).toEqual([outcome === 'ok' ? 'roof' : '']);
    const pdus = [...a.received, ...b.received].filter(({ body }) => body.type.endsWith('Set'));
    expect(pdus[0]!.body).toEqual({ type: 'testSet', varbinds: [varbinds[1], varbinds[3]] });
    expect(new Set(pdus.map(({ header }) => header.transactionId)).size).toBe(1);
  });

  test('is undone when one dies at the commit', async () => {
    const { serving, client } = await testMaster();
    const [a, b] = [await serving(`${X}.1`), await serving(`${X}.2`)];
    b.answer = (pdu) => (pdu.body.type === 'commitSet' ? void b.socket.destroy() : b.serve(pdu));
    expect(await client.set(int(`${X}.1.1`, 5), int(`${X}.2.1`, 6))).toBe('undoFailed 0');
    expect(await a.phases()).toBe('test commit undo');
  });

  test('waits for the one before it, and needs write access', async () => {
    const { serving, at } = await testMaster();
    const subagent = await serving(X);
    const [one, two, reader] = [
      await snmpClient(at, 'private'),
      await snmpClient(at, 'private'),
      await snmpClient(at, 'public'),
    ];
    expect(await reader.set(int(`${X}.1`, 0))).toBe('noAccess 1');
    expect(await Promise.all([one.set(int(`${X}.1`, 1)), two.set(int(`${X}.1`, 2))])).toEqual([
      'ok',
      'ok',
    ]);
    expect(await subagent.phases()).toBe('test commit cleanup test commit cleanup');
  });
});

describe('a subagent that hangs', () => {
  test.each([
    [0, 0, 5000],
    [2, 0, 2000],
    [2, 9, 9000],
    [2, 255, 5000],
  ])(
    'with a session timeout of %i s and a region timeout of %i s fails a request after %i ms',
    async (timeout, region, ms) => {
      const clock = new ManualClock();
      const { socket, client, sessions } = await testMaster({}, clock);
      const subagent = await scriptedSubagent(socket, { timeout });
      await subagent.register(X, { timeout: region });
      subagent.answer = () => undefined;
      const answer = client.ask('get', [`${R}.1.1.1.0`, `${X}.1`]);
      await until(() => asked(subagent) === 1);
      await clock.advance(ms - 1);
      expect(sessions()[0]!.timeouts).toBe(0);
      await clock.advance(1);
      expect((await answer).outcome).toBe('genErr 2');
    },
  );

  test('delays neither others nor confirmations, and is closed at the third time-out', async () => {
    const clock = new ManualClock();
    const { serving, client, at } = await testMaster({ managers: await deadManager() }, clock);
    const [hung] = [await serving(`${X}.1`), await serving(`${X}.2`)];
    hung.answer = () => undefined;
    const noc = await snmpClient(at, 'ack-secret');
    for (const count of [1, 2, 3]) {
      const answer = client.ask('getNext', [X]);
      await until(() => asked(hung) === count);
      expect(await noc.get(`${X}.2.1`)).toEqual([1]);
      expect(await noc.set(gauge(`${R}.1.2.1.5.1`, 1))).toBe('ok');
      await clock.advance(5000);
      expect((await answer).outcome).toBe('genErr 1');
      // A late answer is passed over.
      if (count < 3)
        hung.reply(hung.received.at(-1)!, response('noError', 0, hung.values.slice(0, 1)));
    }
    expect(await hung.closeReason()).toBe('timeouts');
    expect(await client.walk(X)).toEqual({ '2.1': 1, '2.2': 2, '2.3': 3 });
  });
});

describe('a subagent that answers', () => {
  const startOf = ({ body }: AgentxPdu) =>
    'ranges' in body ? formatOid(body.ranges[0]!.start) : '';
  test.each<[string, (start: string) => Varbind[], string[]]>([
    ['before its range', () => [int('1.3.6.1.2.1.1.1.0', 9)], []],
    ['with the OID of its neighbour', () => [int(`${X}.2.1`, 9)], []],
    ['far beyond its range', () => [int('2.9', 9)], []],
    ['always the same', () => [int(`${X}.1.1`, 9)], ['1.1']],
    ['in a circle', (start) => [int(`${X}.1.${start.endsWith('.1.5') ? 4 : 5}`, 9)], ['1.5']],
    ['noSuchObject', (start) => [{ oid: parseOid(start), type: 'noSuchObject', value: null }], []],
    [
      'a value that SNMP cannot carry',
      () => [{ oid: parseOid(`${X}.1.1`), type: 'oid', value: [7] }],
      [],
    ],
  ])('%s costs a walk that region alone', async (_, answer, kept) => {
    const { serving, client } = await testMaster();
    const [wild] = [await serving(`${X}.1`), await serving(`${X}.2`)];
    wild.answer = (pdu) => response('noError', 0, answer(startOf(pdu)));
    expect(await client.walk(X)).toEqual({
      ...Object.fromEntries(kept.map((key) => [key, 9])),
      '2.1': 1,
      '2.2': 2,
      '2.3': 3,
    });
  });

  test('anything at all gives a GETBULK that rises and ends, or genErr', async () => {
    const { serving, client, sessions } = await testMaster();
    const [wild] = [await serving(`${X}.1`), await serving(`${X}.2`)];
    const varbind = fc
      .tuple(
        fc.constantFrom(0, 1, 1, 1, 1, 2),
        fc.nat(6),
        fc.constantFrom('integer', 'integer', 'integer', 'noSuchInstance', 'endOfMibView'),
      )
      .map(
        ([a, b, type]) =>
          ({
            oid: parseOid(`${X}.${a}.${b}`),
            type,
            value: type === 'integer' ? 9 : null,
          }) as Varbind,
      );
    const answers = fc.array(fc.oneof(fc.tuple(varbind), fc.array(varbind, { maxLength: 4 })), {
      minLength: 1,
    });
    const outcomes = new Set<string>();
    const property = fc.asyncProperty(answers, async (script) => {
      let turn = 0;
      wild.answer = () => response('noError', 0, script[turn++ % script.length]);
      const { outcome, varbinds } = await client.ask('getBulk', [X], 0, 12);
      outcomes.add(outcome);
      if (outcome !== 'ok') return;
      expect(
        varbinds.slice(1).every(({ oid }, at) => compareOids(oid, varbinds[at]!.oid) > 0),
      ).toBe(true);
      expect(varbinds.filter(({ oid }) => startsWith(oid, parseOid(`${X}.2`))).map(plain)).toEqual([
        1, 2, 3,
      ]);
    });
    await fc.assert(property, { seed: 3, numRuns: 300 });
    expect(outcomes).toEqual(new Set(['ok', 'genErr 1']));
    expect(sessions()[0]!.badAnswers).toBeGreaterThan(0);
  });

  test.each(['1', '2c'] as const)(
    'without end what v%s must skip, or a GET with another OID, gives genErr',
    async (version) => {
      const { serving, at } = await testMaster();
      const wild = await serving(X);
      const client = await snmpClient(at, 'public', version);
      const skipped =
        version === '1'
          ? { type: 'counter64', value: 1n }
          : { type: 'noSuchInstance', value: null };
      let arc = 1;
      wild.answer = () =>
        response('noError', 0, [{ oid: [...parseOid(X), ++arc], ...skipped } as Varbind]);
      expect((await client.ask('get', [`${X}.1`])).outcome).toBe('genErr 1');
      expect((await client.ask('getNext', [X])).outcome).toBe('genErr 1');
    },
  );
});

test('no subagent can shadow the objects that confirm traps, even where a reload moves them', async () => {
  const managers = await deadManager();
  const { socket, at, core, reload } = await testMaster({ managers });
  const values = [R, X].flatMap((root) => [
    gauge(`${root}.1.2.1.5.1`, 99),
    gauge(`${root}.1.1.2.0`, 99),
  ]);
  const subagent = await scriptedSubagent(socket, { values });
  const register = (subtree: string, more = {}) =>
    subagent.register(subtree, { priority: 1, ...more });
  for (const below of ['1', '1.1.2.0', '1.2', '1.2.1', '1.2.1.5.1', '1.7.1.2']) {
    expect(await register(`${R}.${below}`)).toBe('requestDenied');
  }
  expect(await register('1.3.6.1.4.1.32473.0.1.2.1.5.1', { rangeArc: 8, upperBound: 3 })).toBe(
    'requestDenied',
  );
  expect(await register('1.3.6.1.2.1.1.3.0')).toBe('requestDenied');
  for (const subtree of ['1.3', R, `${X}.1.2.1.5.1`]) expect(await register(subtree)).toBe('ok');
  const noc = await snmpClient(at, 'ack-secret');
  const confirms = async (root: string) => {
    expect(await noc.set(gauge(`${root}.1.2.1.5.1`, 1))).toBe('ok');
    expect(await noc.get(`${root}.1.2.1.5.1`, `${root}.1.1.2.0`)).toEqual([1, core.journal.epoch]);
  };
  await confirms(R);
  await reload({ agentx: { listen: socket }, managers, snmp: { root: X } });
  await confirms(X);
  expect(await subagent.phases()).toBe('');
});

describe('a notification', () => {
  const notify = (trapOid: string, ...varbinds: Varbind[]): Body => ({
    type: 'notify',
    varbinds: [{ oid: SNMP_TRAP_OID, type: 'oid', value: parseOid(trapOid) }, ...varbinds],
  });

  test("cannot pass for one of the gateway's own, nor change its numbers", async () => {
    const { address, emitted } = await testManager();
    const { socket } = await testMaster({ managers: [{ name: 'noc', address, ...COMMUNITIES }] });
    const subagent = await scriptedSubagent(socket);
    const fields = (root: string) => [
      ...[1, 2, 3, 4].map((f) => gauge(`${root}.1.5.${f}.0`, 77)),
      str(`${root}.1.5.5.0`, 'other'),
    ];
    for (const body of [
      notify(`${R}.0.3`, ...fields(R)),
      notify(`${X}.0.1`, ...fields(R)),
      notify(`${X}.0.3`, ...fields(X)),
    ]) {
      expect(await subagent.ask(body)).toBe('ok');
    }
    await until(() => emitted.length === 4);
    expect(emitted.slice(1)).toMatchObject(
      [2, 3, 4].map((trapNum) => ({
        trapNum,
        site: 'test-site',
        kind: 'event',
        resource: 'agentx/scripted',
      })),
    );
  });

  test('is answered once it is stored, and refused if it has no name', async () => {
    const { socket, core } = await testMaster({ managers: await deadManager() });
    const subagent = await scriptedSubagent(socket);
    const feed = core.journal.feed('manager:noc')!;
    const answers = Array.from({ length: 1000 }, async (_, n) => {
      const outcome = await subagent.ask(notify(`${X}.0.1`, int(`${X}.1.0`, n)));
      return outcome === 'ok' && feed.last >= n + 2;
    });
    expect(new Set(await Promise.all(answers))).toEqual(new Set([true]));
    expect(await subagent.ask({ type: 'notify', varbinds: [int(`${X}.1.0`, 1)] })).toBe(
      'processingError 1',
    );
    expect(await subagent.ask(notify(`${X}.0.1`, str(`${X}.1.0`, 'x'.repeat(70_000))))).toBe(
      'processingError',
    );
    expect(feed.last).toBe(1001);
  });
});

describe('bad input closes that connection alone', () => {
  test.each<[string, (ping: Buffer) => Buffer, string]>([
    [
      'another protocol',
      () => Buffer.from('GET / HTTP/1.1\r\nHost: localhost\r\n\r\n'),
      'parseError',
    ],
    ['an unknown type', (ping) => ping.fill(99, 1, 2), 'parseError'],
    [
      'an oversized PDU',
      (ping) => Buffer.concat([ping.fill(0x20, 17, 18), Buffer.alloc(0x20_0000)]),
      'parseError',
    ],
    ["a master's PDU", (ping) => ping.fill(9, 1, 2), 'protocolError'],
  ])('%s', async (_, spoil, reason) => {
    const { serving, client, logged } = await testMaster();
    const [bad] = [await serving(`${X}.1`), await serving(`${X}.2`)];
    bad.socket.write(spoil(bad.encode({ type: 'ping' })));
    expect(await bad.closeReason()).toBe(reason);
    await until(() => bad.isClosed);
    expect(await client.walk(X)).toEqual({ '2.1': 1, '2.2': 2, '2.3': 3 });
    expect(logged.join()).toContain('lost subagent 1 ("scripted"): it sent a ');
  });

  test('mutated PDUs', async () => {
    const { socket, serving, client, logged, sessions } = await testMaster();
    await serving(`${X}.2`);
    const varbinds: Varbind[] = [
      { oid: SNMP_TRAP_OID, type: 'oid', value: parseOid(X) },
      str(X, 'text'),
    ];
    const body = fc.constantFrom<Body>(
      { type: 'open', timeout: 1, id: [1, 3], description: 'mutant' },
      { type: 'register', ...claim(`${X}.1.1`, { rangeArc: 10, upperBound: 3 }) },
      { type: 'indexAllocate', choice: 'given', varbinds },
      { type: 'addAgentCaps', id: [1, 3], description: 'mutant' },
      { type: 'notify', varbinds },
    );
    const property = fc.asyncProperty(
      body,
      mutation,
      fc.boolean(),
      async (pdu, mutate, bigEndian) => {
        const mutant = await scriptedSubagent(socket, { bigEndian });
        mutant.socket.end(mutate(mutant.encode(pdu)));
        await new Promise((resolve) => mutant.socket.on('close', resolve));
      },
    );
    await fc.assert(property, { seed: 4, numRuns: 400 });
    await until(() => sessions().length === 1);
    expect(await client.walk(X)).toEqual({ '2.1': 1, '2.2': 2, '2.3': 3 });
    expect(logged.length).toBeLessThan(10);
  });
});

test('a reload starts, changes, moves and stops the master, and one that fails changes nothing', async () => {
  const dir = tempDir();
  const [first, second, file] = ['run/first', 'second', 'file'].map((name) => join(dir, name)) as [
    string,
    string,
    string,
  ];
  const site = await testAgent();
  const modeOf = (path: string) => (statSync(path).mode & 0o777).toString(8);
  await site.reload({ agentx: { listen: first } });
  const subagent = await scriptedSubagent(first, { values: [int(`${X}.1`, 1)] });
  await subagent.register(X);
  expect(modeOf(first)).toBe('600');
  await site.reload({ agentx: { listen: first, mode: 660, timeout: '9s' } });
  expect(modeOf(first)).toBe('660');
  writeFileSync(file, 'kept');
  await expect(site.reload({ agentx: { listen: file } })).rejects.toThrow(
    'exists and is no socket',
  );
  await expect(testGateway({ agentx: { listen: first } })).rejects.toThrow('already in use');
  expect(readFileSync(file, 'utf8')).toBe('kept');
  expect(await site.client.get(`${X}.1`, `${MIB}.1.1.0`)).toEqual([1, 9]);
  await site.reload({ agentx: { listen: second } });
  expect([await subagent.closeReason(), existsSync(first)]).toEqual(['shutdown', false]);
  const later = await scriptedSubagent(second);
  await site.reload({});
  expect([await later.closeReason(), existsSync(second), agentxStatus(site)]).toEqual([
    'shutdown',
    false,
    undefined,
  ]);
  expect(await site.client.walk(MIB)).toEqual({});
});

test.each([
  [{}, 'needs "connect"'],
  [{ listen: 'udp:127.0.0.1:705' }, 'path of a socket'],
  [{ listen: `/${'x'.repeat(120)}` }, 'at most 107 bytes'],
  [{ listen: 'a', connect: 'unix:a' }, 'its own subagent'],
  [{ listen: 'a', mode: 'rw' }, 'three octal digits'],
])('the section %j is refused', async (agentx, reason) => {
  await expect(testGateway({ agentx })).rejects.toThrow(reason);
});
