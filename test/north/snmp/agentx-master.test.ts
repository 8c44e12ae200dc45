import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseEndpoint } from '../../../src/model/endpoint.ts';
import type { Body, IndexChoice } from '../../../src/snmp/agentx/pdu.ts';
import { formatOid, type Oid, parseOid, sameOid, startsWith } from '../../../src/snmp/oid.ts';
import type { Varbind } from '../../../src/snmp/varbind.ts';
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
import { until } from '../../support/process.ts';
import { tempDir } from '../../support/scope.ts';
import { int, plain, snmpClient, str, testAgent } from '../../support/snmp-agent.ts';
import { asked, testMaster } from './agentx-master-fixtures.ts';

const MIB = '1.3.6.1.2.1.74.1';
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
