import { describe, expect, test } from 'vitest';
import { makePdu, type Pdu } from '../../../../src/snmp/pdu.ts';
import { testGateway } from '../../../support/core.ts';
import { COMMUNITIES, clear, event, R, raise, scriptedManager } from '../../../support/delivery.ts';
import { until } from '../../../support/process.ts';
import { tempDir } from '../../../support/scope.ts';
import { site } from './gateway-fixtures.ts';

const [STATE, LAST, THROUGH, ONE, BACKLOG, REPLAY, EPOCH] = [3, 4, 5, 6, 7, 8, 9];

describe('acknowledged delivery', () => {
  test('starts with listRebuilt, and sends the documented fields from the agent port', async () => {
    const { noc, say, core, snmp } = await site();
    await say(
      raise('port1', {
        raw: 'ab'.repeat(16),
        eventType: 'communicationsAlarm',
        probableCause: 'lossOfSignal',
      }),
    );
    const { run } = core.journal.feed('manager:noc')!;
    const [first, second] = [await noc.trap(1), await noc.trap(2)];
    expect([first.oid, Object.fromEntries(first.fields)]).toEqual([
      `${R}.0.6`,
      { 1: 1, 2: 1, 3: core.journal.epoch, 4: 0, 5: 'test-site', 16: 0, 20: `${run}-1`, 21: run },
    ]);
    expect(second.pdu).toMatchObject({
      type: 'trapV1',
      enterprise: R.split('.').map(Number),
      generic: 6,
      specific: 1,
    });
    expect([...second.fields.keys()]).toEqual([
      1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 20, 21, 22,
    ]);
    expect(Object.fromEntries(second.fields)).toMatchObject({
      6: 1,
      7: 'port1',
      8: 'los',
      9: 4,
      10: 2,
      11: 8,
      13: 'port1 is lost',
    });
    expect(second.varbinds[13]!.value).toEqual(Buffer.alloc(16, 0xab));
    expect(`127.0.0.1:${second.port}`).toBe(snmp.listen);
  });

  test('confirms one, several or all; repeats succeed, and a bad PDU changes nothing', async () => {
    const { noc, say, core, clock } = await site();
    await say(...['a', 'b', 'c', 'd', 'e'].map((text) => event(text)));
    expect(await noc.news()).toEqual([1, 2, 3, 4, 5, 6]);
    expect(
      await noc.set([
        [ONE, 2],
        [ONE, 7],
      ]),
    ).toBe('inconsistentValue 2');
    expect(
      await noc.set([
        [THROUGH, 6],
        [EPOCH, (core.journal.epoch + 1) % 2 ** 32],
      ]),
    ).toBe('inconsistentValue 2');
    expect(await noc.set([[ONE, 0]])).toBe('wrongValue 1');
    expect(await noc.set([[LAST, 1]])).toBe('notWritable 1');
    expect(await noc.get(BACKLOG)).toBe(6);
    for (const _ of [1, 2])
      expect(
        await noc.set([
          [EPOCH, core.journal.epoch],
          [THROUGH, 2],
          [ONE, 4],
          [ONE, 6],
        ]),
      ).toBe('ok');
    expect(await noc.set([[THROUGH, 1]])).toBe('ok');
    expect([await noc.get(THROUGH), await noc.get(BACKLOG), await noc.get(LAST)]).toEqual([
      2, 2, 6,
    ]);
    await clock.advance(1250);
    expect(new Set(await noc.news())).toEqual(new Set([3, 5]));
  });

  test("a row is written only with its own manager's community, from a listed address", async () => {
    const { noc, reload, snmp, entry } = await site();
    const other = {
      ...entry,
      name: 'other',
      ackCommunity: 'other-secret',
      ackFrom: '192.0.2.0/24',
    };
    await reload({ snmp, managers: [entry, other] });
    expect(await noc.set([[ONE, 1]], { community: 'read-secret' })).toBe('noAccess 1');
    expect(await noc.set([[ONE, 1]], { index: 2 })).toBe('noAccess 1');
    noc.send(
      makePdu('set', 999, [
        { oid: `${R}.1.2.1.6.2`.split('.').map(Number), type: 'gauge32', value: 1 },
      ]),
      'other-secret',
    );
    expect([await noc.get(BACKLOG), await noc.get(BACKLOG, 2)]).toEqual([1, 1]);
  });

  test('a silent manager goes idle and is an alarm for the others only; heartbeats go on', async () => {
    const { noc, say, clock, core, reload, snmp, entry } = await site({ tries: 2, probe: '30s' });
    const second = await scriptedManager();
    await reload({
      snmp,
      managers: [
        entry,
        { name: 'second', address: second.address, community: 'c', delivery: 'trap' },
      ],
    });
    await say(event('x'));
    await clock.advance(4000);
    expect([await noc.get(STATE), core.alarms.active.size]).toEqual([2, 0]);
    await clock.advance(5000);
    expect((await noc.news()).sort()).toEqual([1, 1, 2, 2]);
    expect([await noc.get(STATE), await noc.get(LAST)]).toEqual([2, 2]);
    expect(Object.fromEntries((await second.trap(3)).fields)).toMatchObject({
      7: 'manager/noc',
      8: 'manager-unreachable',
      9: 4,
    });
    await clock.advance(25_000);
    await noc.get(STATE);
    const beat = noc.received.find(({ oid }) => oid === `${R}.0.5`)!;
    expect(Object.fromEntries(beat.fields)).toEqual({
      21: core.journal.feed('manager:noc')!.run,
      2: 1,
      3: core.journal.epoch,
      4: 0,
      5: 'test-site',
      17: 2,
    });
    expect(await noc.news()).toEqual([1]);
    expect(await noc.set([[STATE, 1]])).toBe('ok');
    expect(await noc.news()).toEqual([1, 2]);
    await noc.set([[THROUGH, 2]]);
    expect((await second.trap(4)).oid).toBe(`${R}.0.3`);
    expect(await noc.get(LAST)).toBe(2);
  });

  test('a replay is paced, goes once, and confirms nothing', async () => {
    const { noc, say, clock } = await site({ rate: 10 });
    await say(event('a'), event('b'), event('c'));
    await noc.set([[THROUGH, 4]]);
    await noc.news();
    expect(await noc.set([[REPLAY, 5]])).toBe('inconsistentValue 1');
    await noc.set([[REPLAY, 2]]);
    expect(await noc.news()).toEqual([2]);
    await clock.advance(60_000);
    expect([await noc.news(), await noc.get(THROUGH)]).toEqual([[3, 4], 4]);
  });

  test('a manager that is removed and added again keeps its index and numbering', async () => {
    const { noc, say, reload, snmp, entry, core } = await site();
    await noc.set([[THROUGH, 1]]);
    await reload({ snmp, managers: [] });
    expect(core.consumers.size).toBe(0);
    await say(raise('port1'));
    await reload({
      snmp,
      managers: [{ ...entry, name: 'new', address: (await scriptedManager()).address }, entry],
    });
    expect(Object.fromEntries((await noc.trap(2)).fields)).toMatchObject({ 2: 1, 7: 'port1' });
  });

  test('a reload that changes nothing resends nothing', async () => {
    const { noc, reload, snmp, entry } = await site();
    await noc.set([[STATE, 2]]);
    await noc.news();
    await reload({ snmp, managers: [entry] });
    expect([await noc.news(), await noc.get(STATE)]).toEqual([[], 2]);
  });

  test('unconfirmed traps are sent again after a restart, and confirmed ones are not', async () => {
    const dir = tempDir();
    const before = await site({}, dir);
    await before.say(event('a'), event('b'));
    await before.noc.set([[ONE, 2]]);
    await before.gateway.stop();
    expect(await (await site({}, dir)).noc.news()).toEqual([1, 3]);
  });

  test('without an snmp section, confirmations come back to the port that traps leave from', async () => {
    const noc = await scriptedManager();
    await testGateway({
      managers: [
        { name: 'noc', address: noc.address.replace('127.0.0.1', 'localhost'), ...COMMUNITIES },
      ],
    });
    await noc.trap(1);
    expect([await noc.set([[ONE, 1]]), await noc.get(BACKLOG)]).toEqual(['ok', 0]);
  });
});

describe('the other modes', () => {
  test('"trap" sends each once, at its rate', async () => {
    const { noc, say, clock } = await site({ delivery: 'trap', rate: 100, version: '2c' });
    await say(...Array.from({ length: 49 }, (_, n) => event(`${n}`)));
    await clock.advance(200);
    const early = await noc.news();
    expect(early.length).toBeLessThan(25);
    await clock.advance(100_000);
    expect([...early, ...(await noc.news())]).toEqual(Array.from({ length: 50 }, (_, n) => n + 1));
    expect(await noc.get(BACKLOG)).toBe(0);
  });

  test('only a sound Response confirms an inform', async () => {
    const { noc, say, clock } = await site({ delivery: 'inform' });
    await say(raise('port1'), clear('port1'));
    const { requestId } = (await noc.trap(2)).pdu as Pdu;
    noc.send(makePdu('response', requestId, []), 'wrong');
    noc.send(makePdu('response', requestId ^ 0x1000, []), 'trap-secret');
    noc.send(makePdu('response', requestId, [], 5), 'trap-secret');
    expect([await noc.news(), await noc.get(BACKLOG)]).toEqual([[1, 2], 3]);
    noc.send(makePdu('response', requestId, []), 'trap-secret');
    const third = (await noc.trap(3)).pdu as Pdu;
    noc.send(makePdu('response', third.requestId, [], 1), 'trap-secret');
    expect([await noc.news(), await noc.get(BACKLOG)]).toEqual([[3], 2]);
    await clock.advance(1300);
    expect((await noc.trap(3)).fields.get(8)).toBe('notification-unsendable');
  });
});

test('what retention drops is counted, and a manager with no line-up ends up right', async () => {
  const { noc, say, reload, snmp, entry, clock, core } = await site({ tries: 1, probe: 'off' });
  await reload({ snmp, managers: [entry], journal: { maxAge: '10s' } });
  await say(raise('goes'), raise('stays'));
  await noc.set([[THROUGH, 3]]);
  await say(clear('goes'), event('lost'), raise('comes'));
  await until(async () => {
    await clock.advance(5000);
    return (await noc.get(THROUGH)) === 6;
  });
  await reload({ snmp, managers: [entry] });
  await noc.news();
  await noc.set([[STATE, 1]]);
  expect(Object.fromEntries((await noc.trap(7)).fields)).toMatchObject({ 4: 6, 16: 3 });
  const states = [await noc.trap(8), await noc.trap(9)].map(
    ({ fields }) => `${fields.get(7)} ${fields.get(9)}`,
  );
  expect(states).toEqual(['goes 1', 'comes 4']);
  expect(core.alarms.activeOf('trapline').length).toBe(2);
});

test('while the journal cannot commit, storageFailed takes the place of the heartbeat', async () => {
  const { noc, say, core, clock } = await site();
  const pages = (count: number) => core.journal.sql(`PRAGMA max_page_count = ${count}`).get();
  pages(1);
  const waiting = say(...Array.from({ length: 100 }, (_, n) => event(`${n}`.repeat(400))));
  await until(() => core.journal.failure);
  await clock.advance(1000);
  await noc.get(LAST);
  const unnumbered = () =>
    noc.received
      .filter(({ trapNum }) => !trapNum)
      .map(({ oid, fields }) => `${oid} ${fields.get(17)}`);
  expect(unnumbered()).toEqual([`${R}.0.8 1`, `${R}.0.8 1`]);
  pages(1e6);
  await clock.advance(600);
  await waiting;
  await until(() => unnumbered().at(-1)?.startsWith(`${R}.0.5 `));
});
