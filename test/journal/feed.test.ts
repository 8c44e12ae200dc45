import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Confirmations } from '../../src/journal/confirmations.ts';
import type { Feed } from '../../src/model/feed.ts';
import type { Notification } from '../../src/model/notification.ts';
import { about, DAY, openJournal } from './fixtures.ts';

const summary = (notification: Notification) =>
  'alarm' in notification
    ? `${notification.kind} ${notification.alarm.id}`
    : `${notification.kind} ${'dropped' in notification ? notification.dropped : ''}`;
const unconfirmed = (feed: Feed) =>
  feed.read(feed.confirmedThrough + 1, 1e6).map((entry) => entry.notification);

test('confirmations equal a plain set', () => {
  const step = fc.tuple(fc.nat(9), fc.nat(40));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 80, size: 'max' }), (steps) => {
      const real = new Confirmations(0, []);
      const model = new Set<number>();
      for (const [choice, position] of steps) {
        const before = model.size;
        for (let each = choice ? position : 1; each <= position; each++)
          if (each > 0) model.add(each);
        expect(choice ? real.add(position) : real.addThrough(position)).toBe(model.size > before);
      }
      expect(real.count).toBe(model.size);
      expect(model.has(real.through + 1)).toBe(false);
      for (let each = 1; each <= 41; each++) expect(real.has(each)).toBe(model.has(each));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('feeds number apart, and keep entries, confirmations and reported alarms across a restart', async () => {
  const { journal, dir } = await openJournal();
  await journal.commit((tx) => {
    const [a, b] = [journal.openFeed(tx, 'a'), journal.openFeed(tx, 'b')];
    for (const each of [
      about('raised', 7),
      about('raised', 8),
      about('cleared', 7),
      about('changed', 8, 'worse'),
    ])
      a.append(tx, each);
    b.append(tx, about('raised', 9));
  });
  await journal.feed('a')!.confirm(1, [3, 99]);
  journal.close();
  const again = (await openJournal({ dir })).journal;
  const a = again.feed('a')!;
  expect([a.last, a.confirmedThrough, a.backlog, a.isConfirmed(3)]).toEqual([4, 1, 2, true]);
  expect([a.unconfirmedPosition(7), a.unconfirmedPosition(8)]).toEqual([undefined, 4]);
  expect([...a.reported.values()].map(({ id, text }) => [id, text])).toEqual([[8, 'worse']]);
  expect(
    a.read(2, 2).map(({ position, notification }) => [position, summary(notification)]),
  ).toEqual([
    [2, 'raised 8'],
    [3, 'cleared 7'],
  ]);
  expect(unconfirmed(again.feed('b')!).map(summary)).toEqual(['raised 9']);
});

describe('retention', () => {
  test('deletes old confirmed entries in silence, and the numbering goes on', async () => {
    const { journal, clock, dir } = await openJournal();
    const feed = await journal.commit((tx) => journal.openFeed(tx, 'f'));
    await journal.commit((tx) => [1, 2].map((id) => feed.append(tx, about('raised', id))));
    await feed.confirm(2);
    journal.retain();
    await clock.advance(6 * DAY);
    expect(feed.first).toBe(1);
    const { flushes } = journal;
    await clock.advance(2 * DAY);
    expect([feed.first, feed.last, journal.bytes, journal.flushes - flushes]).toEqual([3, 2, 0, 1]);
    journal.close();
    const again = (await openJournal({ dir })).journal;
    expect(await again.commit((tx) => again.feed('f')!.append(tx, about('cleared', 1)))).toBe(3);
  });

  test('follows dropped entries with their count and the state of each alarm', async () => {
    const { journal, clock } = await openJournal({ settings: { maxAge: DAY } });
    const dropped: number[] = [];
    journal.onDropped((_, { count }) => dropped.push(count));
    const feed = await journal.commit((tx) => journal.openFeed(tx, 'f'));
    await journal.commit((tx) => {
      for (const each of [
        about('raised', 1),
        about('raised', 2),
        about('cleared', 1),
        about('raised', 3),
        about('changed', 3),
      ])
        feed.append(tx, each);
    });
    await feed.confirm(2);
    journal.retain();
    await clock.advance(1.1 * DAY);
    expect([feed.confirmedThrough, dropped]).toEqual([5, [3]]);
    expect(unconfirmed(feed).map(summary)).toEqual(['listRebuilt 3', 'cleared 1', 'raised 3']);
  });

  test("drops every manager's confirmed entries before an unconfirmed one", async () => {
    const { journal, clock } = await openJournal({ settings: { maxSize: 50_000 } });
    const [quick, slow] = await journal.commit((tx) => [
      journal.openFeed(tx, 'quick'),
      journal.openFeed(tx, 'slow'),
    ]);
    for (let id = 1; id <= 150; id++) {
      await journal.commit((tx) =>
        [quick, slow].map((feed) => feed!.append(tx, about('raised', id))),
      );
      await quick!.confirm(id);
    }
    await clock.advance(0);
    expect([slow!.first, slow!.backlog]).toEqual([1, 150]);
    expect(journal.bytes).toBeLessThanOrEqual(50_000);
  });

  test('a manager with no line-up ends with the right list, whatever is dropped', async () => {
    const step = fc.record({ id: fc.integer({ min: 1, max: 60 }), reads: fc.nat(40) });
    let drops = 0;
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 150, maxLength: 200 }), async (steps) => {
        const { journal, clock } = await openJournal({ settings: { maxSize: 10_000 } });
        journal.onDropped(() => drops++);
        const feed = await journal.commit((tx) => journal.openFeed(tx, 'f'));
        await journal.commit((tx) => feed.append(tx, { kind: 'listRebuilt', time: 0, dropped: 0 }));
        const truth = new Set<number>();
        const view = new Set<number>([999]);
        const receive = (limit: number) => {
          for (const { position, notification } of feed.read(feed.confirmedThrough + 1, limit)) {
            if (notification.kind === 'listRebuilt' && notification.dropped === 0) view.clear();
            if (notification.kind === 'raised') view.add(notification.alarm.id);
            if (notification.kind === 'cleared') view.delete(notification.alarm.id);
            feed.confirm(position);
          }
        };
        for (const { id, reads } of steps) {
          const kind = truth.delete(id) ? 'cleared' : 'raised';
          if (kind === 'raised') truth.add(id);
          await journal.commit((tx) => feed.append(tx, about(kind, id)));
          if (reads === 20) receive(10);
        }
        await clock.advance(0);
        expect(journal.bytes).toBeLessThan(40_000);
        receive(1e6);
        expect(view).toEqual(truth);
        journal.close();
      }),
      { seed: 2, numRuns: 6 },
    );
    expect(drops).toBeGreaterThan(20);
  });
});
