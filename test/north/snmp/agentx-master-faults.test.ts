import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { type AgentxPdu, type Body, response } from '../../../src/snmp/agentx/pdu.ts';
import { SNMP_TRAP_OID } from '../../../src/snmp/notification.ts';
import { compareOids, formatOid, parseOid, startsWith } from '../../../src/snmp/oid.ts';
import type { Varbind } from '../../../src/snmp/varbind.ts';
import { mutation } from '../../snmp/arbitraries.ts';
import { claim, scriptedSubagent, X } from '../../support/agentx.ts';
import { ManualClock } from '../../support/clock.ts';
import { until } from '../../support/process.ts';
import { int, plain, R, snmpClient, str } from '../../support/snmp-agent.ts';
import { asked, deadManager, gauge, testMaster } from './agentx-master-fixtures.ts';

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
