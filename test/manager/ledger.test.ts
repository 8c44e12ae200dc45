import { expect, test } from 'vitest';
import { seededRandom } from '../../src/demo/lossy-link.ts';
import type { Content, Report } from '../../src/manager/notification.ts';
import { confirmableThrough } from '../../src/manager/stream.ts';
import { CONTACT, content, open, report } from './ledger-fixtures.ts';

test('holds what comes early across a restart, and emits in order', async () => {
  const first = open();
  expect(await first.receive(report(3), report(1), report(3), report(1))).toEqual([
    'held',
    'applied',
    'duplicate',
    'duplicate',
  ]);
  first.store.close();
  const second = open(first.dir);
  expect(await second.receive(report(3), report(2))).toEqual(['duplicate', 'applied']);
  expect(second.lines()).toEqual(['1 raised 1', '2 raised 2', '3 raised 3']);
});

test('an ackedThrough beyond what it holds applies what is held and skips the gaps', async () => {
  const { receive, lines, ledger } = open();
  await receive(report(1), report(3), report(6), report(7, { ackedThrough: 5 }));
  expect(await receive(report(2), report(2), report(3))).toEqual([
    'late',
    'duplicate',
    'duplicate',
  ]);
  expect(lines()).toEqual(['1 raised 1', '3 raised 3', '6 raised 6', '7 raised 7']);
  expect(ledger.sites.get('a')!.record).toMatchObject({ lineUpsWanted: 1, lineUpsDone: 0 });
});

test('after trapNum 2^32-1 comes 1', async () => {
  const { receive, emitted } = open();
  const last = 2 ** 32 - 1;
  await receive(...[2, last, 1, last - 1, last].map((n) => report(n, { ackedThrough: last - 2 })));
  expect(emitted().map(({ trapNum }) => trapNum)).toEqual([last - 1, last, 1, 2]);
});

test('a trap of a box that is not admitted is not stored, and changes nothing', async () => {
  const { receive, admit, lines, stream } = open();
  const other = report(1, { epoch: 8, content: content(5) });
  expect(await receive(report(1), other)).toEqual(['applied', undefined]);
  await admit(other);
  expect(await receive(report(2))).toEqual([undefined]);
  expect([stream().epoch, lines()]).toEqual([8, ['1 raised 1', '0 cleared 1', '1 raised 5']]);
});

test('a gap that was skipped for a box that comes back is still asked for, and then shown', async () => {
  const { admit, stream, lines } = open();
  await admit(report(1), report(3), report(1, { epoch: 99 }), report(4));
  expect([stream().applied, confirmableThrough(stream())]).toEqual([4, 1]);
  expect(await admit(report(2), report(2))).toEqual(['late', 'duplicate']);
  expect(lines().slice(-2)).toEqual(['4 raised 4', '2 raised 2']);
});

test('the list runs ahead of the history, also across a restart, and is never taken back', async () => {
  const first = open();
  const change = (n: number, kind: Content['kind'], alarmId: number, outdated = false) => {
    const item = { content: { ...content(alarmId, kind, `${n}`), id: `abc-1-${n}` }, outdated };
    return report(n, { run: 'abc-1', items: [{ ...item, distance: 0, timed: true }] });
  };
  const listOf = ({ ledger }: typeof first) =>
    ledger.alarms.list(ledger.sites.get('a')!).map(({ text }) => text);
  await first.receive(change(5, 'raised', 1));
  expect([listOf(first), first.lines()]).toEqual([['5'], []]);
  first.store.close();
  const second = open(first.dir);
  const history = [
    change(1, 'raised', 1),
    change(2, 'raised', 2, true),
    change(3, 'cleared', 1),
    change(4, 'cleared', 2),
  ];
  for (const each of history) {
    await second.receive(each);
    expect(listOf(second)).toEqual(['5']);
  }
  expect(second.emitted().map(({ trapNum }) => trapNum)).toEqual([1, 2, 3, 4, 5]);
});

test('storageFailed is an alarm until the next heartbeat', async () => {
  const { receive, emitted } = open();
  const beat = (kind: Report['kind']) => report(0, { kind, content: undefined });
  await receive(
    beat('heartbeat'),
    beat('storageFailed'),
    beat('storageFailed'),
    beat('heartbeat'),
    beat('heartbeat'),
  );
  expect(emitted()).toMatchObject([
    { trapNum: 0, kind: 'raised', type: 'storage-failed', severity: 'critical' },
    { trapNum: 0, kind: 'cleared', type: 'storage-failed' },
  ]);
});

test('a site that uses its numbers again is followed back, with an alarm until its next epoch', async () => {
  const { receive, admit, lines } = open();
  const later = (trapNum: number, timed = true) =>
    report(trapNum, {
      ackedThrough: 1,
      timed,
      content: { ...content(10 + trapNum), time: '2026-03-15T00:00:00.000Z' },
    });
  await receive(report(1), report(2), report(3));
  expect(await receive(report(2), later(2, false))).toEqual(['duplicate', 'duplicate']);
  expect(await receive(later(3), later(2), later(2))).toEqual(['held', 'applied', 'duplicate']);
  expect(lines().slice(3)).toEqual(['0 raised 4294967293', '2 raised 12', '3 raised 13']);
  await admit(report(1, { epoch: 8 }));
  expect(lines().slice(-2)).toEqual(['0 cleared 4294967293', '1 raised 1']);
});

test('an alarm keeps its severity when cleared, and starts afresh when raised again', async () => {
  const { receive, ledger } = open();
  const at = (n: number) => new Date(n * 1000).toISOString();
  const after = async (n: number, kind: Content['kind'], more: Partial<Content> = {}) => {
    await receive(report(n, { content: { ...content(1, kind), time: at(n), ...more } }));
    const [alarm] = ledger.alarms.list(ledger.sites.get('a')!, true);
    return [alarm!.severity, alarm!.raisedAt, alarm!.changedAt, alarm!.operatorState];
  };
  expect(await after(1, 'raised')).toEqual(['major', at(1), at(1), 'none']);
  expect(await after(2, 'operatorState', { operatorState: 'ack' })).toEqual([
    'major',
    at(1),
    at(1),
    'ack',
  ]);
  expect(await after(3, 'changed', { severity: 'minor' })).toEqual(['minor', at(1), at(3), 'ack']);
  expect(await after(4, 'cleared')).toEqual(['minor', at(1), at(4), 'ack']);
  expect(await after(5, 'raised')).toEqual(['major', at(5), at(5), 'none']);
});

test('500 seeded line-ups end up right, whenever the walk and the traps happen', async () => {
  const { ledger } = open();
  await ledger.change((tx) => {
    for (let seed = 1; seed <= 500; seed++) {
      const random = seededRandom(seed);
      const upTo = (from: number, to: number) => from + Math.floor(random() * (to - from + 1));
      const states = [new Map<number, Content>()];
      const traps = Array.from({ length: 30 }, (_, n) => {
        const state = new Map(states[n]);
        const id = upTo(1, 6);
        const change = content(
          id,
          !state.has(id) ? 'raised' : random() < 0.6 ? 'cleared' : 'changed',
          `text ${n}.`,
        );
        if (change.kind === 'cleared') state.delete(id);
        else state.set(id, { ...change, kind: 'raised' });
        states.push(state);
        return change;
      });
      const name = `site${seed}`;
      const send = (trapNum: number, ackedThrough: number) =>
        ledger.receive(
          tx,
          report(trapNum, { site: name, ackedThrough, content: traps[trapNum - 1] }),
          CONTACT,
        );
      const had = upTo(1, 10);
      const acked = upTo(had, 20);
      const from = upTo(acked, 30);
      for (let n = 1; n <= had; n++) send(n, 0);
      const site = ledger.sites.get(name)!;
      ledger.observe(tx, site, site.record.streams[0], acked, from);
      let at = from;
      const walked = [1, 2, 3, 4, 5, 6].flatMap((id) => {
        at = upTo(at, Math.min(30, at + 3));
        return states[at]!.get(id) ?? [];
      });
      const arrivals = traps
        .map((_, n) => ({ trapNum: n + 1, order: n + 6 * random() }))
        .sort((a, b) => a.order - b.order);
      const split = upTo(0, 30);
      for (const { trapNum } of arrivals.slice(0, split)) send(trapNum, acked);
      ledger.reconcile(tx, site, { slot: 0, from, found: walked, caughtUp: false });
      for (const { trapNum } of arrivals.slice(split)) send(trapNum, acked);
      const copy = new Map(ledger.alarms.list(site).map(({ id, text }) => [id, text]));
      expect(copy, `seed ${seed}`).toEqual(
        new Map([...states[30]!].map(([id, { text }]) => [id, text])),
      );
    }
  });
});
