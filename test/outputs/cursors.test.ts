import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { RECORD_TABLES } from '../../src/journal/records.ts';
import { Store } from '../../src/journal/store.ts';
import { systemClock } from '../../src/model/clock.ts';
import { silentLogger } from '../../src/model/logger.ts';
import type { Emitted, PublishedAlarm, PublishedNotification } from '../../src/model/published.ts';
import { timestamp } from '../../src/model/text.ts';
import { ChangesCursor } from '../../src/outputs/cursors/changes.ts';
import { HistoryCursor } from '../../src/outputs/cursors/history.ts';
import { ListCursor } from '../../src/outputs/cursors/list.ts';
import { alarmIn } from '../../src/outputs/cursors/restate.ts';
import type { CursorParts, OutputCursor } from '../../src/outputs/cursors/state.ts';
import { Selection } from '../../src/outputs/selection.ts';
import { tempDir } from '../support/scope.ts';
import { sample } from './fixtures.ts';

const step = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({
      id: fc.integer({ min: 1, max: 3 }),
      to: fc.constantFrom('minor', 'major', 'critical', 'cleared'),
    }),
  },
  {
    weight: 5,
    arbitrary: fc.constantFrom(
      'history',
      'history',
      'deliver',
      'deliver',
      'answer lost',
      'down',
      'restart',
    ),
  },
);
type Step = typeof step extends fc.Arbitrary<infer Each> ? Each : never;

/**
 * Plays a manager whose list runs ahead of its history, against a receiver that fails. At the end
 * everything arrives. Gives the list then, and every state that was ever in it.
 */
async function play<Item>(
  store: Store,
  key: string,
  steps: readonly Step[],
  open: (parts: CursorParts) => OutputCursor<Item>,
  receive: (item: Item, list: ReadonlyMap<number, PublishedAlarm>) => void,
) {
  let time = Date.UTC(2026, 2, 14);
  const clock = { ...systemClock, now: () => time, monotonic: () => time };
  const list = new Map<number, PublishedAlarm>();
  const emitted: Emitted[] = [];
  const history = {
    first: 1,
    last: 0,
    committed: { add: () => () => {} },
    read: (seq: number, limit: number) => emitted.slice(seq, Math.min(history.last, seq + limit)),
  };
  let changed = (_site: string) => {};
  const start = () => {
    const upstream = new HistoryCursor({
      name: key,
      store,
      history,
      clock,
      log: silentLogger,
      fromNow: false,
    });
    const selection = new Selection({ filter: [{ severity: ['major', 'critical'] }] }, clock);
    const onListChange = (listener: typeof changed) => {
      changed = listener;
      return () => {};
    };
    const view = {
      siteNames: () => ['hilltop'],
      alarmsOf: () => [...list.values()],
      lastContactOf: () => time,
      onListChange,
    };
    return open({ key, store, storeId: '', clock, upstream, selection, list: view });
  };
  let cursor = start();
  const offer = async (how: string) => {
    time += 1000;
    const page = await cursor.next(2);
    if (how !== 'down') for (const item of page?.items ?? []) receive(item, list);
    if (how === 'deliver') await page?.confirm();
    return page;
  };
  for (const each of steps) {
    if (each === 'history') history.last = Math.min(emitted.length, history.last + 1);
    else if (each === 'restart') {
      cursor.close();
      cursor = start();
    } else if (typeof each === 'string') await offer(each);
    else if ((list.get(each.id)?.severity ?? 'cleared') !== each.to) {
      const old = list.get(each.id);
      const kind = each.to === 'cleared' ? 'cleared' : old ? 'changed' : 'raised';
      const [seq, now] = [emitted.length + 1, timestamp(++time)];
      const notification = sample({
        id: `n${seq}`,
        seq,
        kind,
        alarmId: each.id,
        severity: each.to,
        time: now,
        raisedAt: old?.raisedAt ?? now,
      });
      emitted.push({ notification, body: JSON.stringify(notification) });
      if (kind === 'cleared') list.delete(each.id);
      else list.set(each.id, alarmIn(notification));
      changed('hilltop');
    }
  }
  history.last = emitted.length;
  while (await offer('deliver'));
  cursor.close();
  expect(cursor.backlog).toBe(0);
  return list;
}

function forAllPlays(check: (store: Store, key: string, steps: Step[]) => Promise<void>) {
  const store = new Store({
    dir: tempDir(),
    file: 'db',
    migrations: [RECORD_TABLES],
    clock: systemClock,
    log: silentLogger,
  });
  onTestFinished(() => store.close());
  let run = 0;
  const property = fc.asyncProperty(fc.array(step, { minLength: 20, maxLength: 50 }), (steps) =>
    check(store, `run${run++}`, steps),
  );
  return fc.assert(property, { seed: 21, numRuns: 80 });
}

/** A receiver has each alarm that fits as it is, and beyond that only active ones that once did. */
function expectAgreement(
  held: ReadonlyMap<number, string>,
  list: ReadonlyMap<number, PublishedAlarm>,
) {
  const wanted = [...list.values()].filter(
    ({ id, severity }) => severity !== 'minor' || held.has(id),
  );
  expect(held).toEqual(new Map(wanted.map(({ id, severity }) => [id, severity])));
}

test('whoever follows the list is only ever told the present, and ends with nothing stale', () =>
  forAllPlays(async (store, key, steps) => {
    // As Alertmanager has them: an alert for each severity.
    const alerts = new Set<string>();
    const open = (parts: CursorParts) => new ListCursor(parts, undefined);
    const list = await play(store, key, steps, open, ({ state, alarm, offered }, now) => {
      if (state === 'active') expect(now.get(alarm.id)?.severity).toBe(alarm.severity);
      else expect(now.get(alarm.id)?.severity ?? 'minor').toBe('minor');
      for (const { id, severity } of offered) alerts.delete(`${id} ${severity}`);
      if (state === 'active') alerts.add(`${alarm.id} ${alarm.severity}`);
    });
    const held = new Map([...alerts].map((alert) => [Number(alert[0]), alert.slice(2)]));
    expect(held.size).toBe(alerts.size);
    expectAgreement(held, list);
  }));

test('whoever follows the changes gets a raise before anything else, and a clear for each', () =>
  forAllPlays(async (store, key, steps) => {
    const seen = new Map<string | undefined, PublishedNotification>();
    const held = new Map<number, string>();
    const open = (parts: CursorParts) =>
      new ChangesCursor(parts, { occurrences: false, beginWithList: false, voidsSilently: false });
    const list = await play(store, key, steps, open, ({ notification }) => {
      const { id, kind, alarmId, severity } = notification;
      if (seen.has(id)) return void expect(notification).toEqual(seen.get(id));
      seen.set(id, notification);
      expect(held.has(alarmId)).toBe(kind !== 'raised');
      if (kind === 'cleared') held.delete(alarmId);
      else held.set(alarmId, severity);
    });
    expectAgreement(held, list);
  }));
