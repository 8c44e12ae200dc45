import { describe, expect, test } from 'vitest';
import { X } from '../../support/agentx.ts';
import { int, snmpClient, str } from '../../support/snmp-agent.ts';
import { testMaster } from './agentx-master-fixtures.ts';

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
