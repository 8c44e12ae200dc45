import { expect, test } from 'vitest';
import { seededRandom } from '../../src/demo/lossy-link.ts';
import { Retention } from '../../src/manager/retention.ts';
import type { Transaction } from '../../src/model/storage.ts';
import { admit, CONTACT, content, open, report } from './ledger-fixtures.ts';

test('a commit that fails leaves no trace in memory', async () => {
  const { receive, ledger, lines } = open();
  await receive(report(1), report(3));
  const failing = ledger.change((tx) => {
    for (const each of [report(2), report(1, { site: 'b' })]) ledger.receive(tx, each, CONTACT);
    throw new Error('planted');
  });
  await expect(failing).rejects.toThrow('planted');
  expect([ledger.sites.size, await receive(report(2))]).toEqual([1, ['applied']]);
  expect(lines()).toEqual(['1 raised 1', '2 raised 2', '3 raised 3']);
});

test('restarts, failed commits and late saving change nothing that a manager shows', async () => {
  const kinds = ['raised', 'changed', 'cleared', 'operatorState', 'event', 'listRebuilt'] as const;
  for (let seed = 1; seed <= 3; seed++) {
    const random = seededRandom(seed);
    const below = (n: number) => Math.floor(random() * n);
    const eager = open();
    let lazy = open();
    const shown = ({ ledger, history }: typeof eager) => [
      history.last,
      ...['a', 'b', 'c'].map((name) => {
        const site = ledger.sites.get(name);
        if (!site) return undefined;
        const { applied, held, latestTime } = site.record.streams[0];
        const { alarms } = ledger;
        return [
          applied,
          held,
          latestTime,
          alarms.list(site, true),
          alarms.list(site),
          alarms.counts(site),
          [1, 2, 3].map((id) => alarms.row(site, id)?.position),
        ];
      }),
    ];
    for (let step = 0; step < 120; step++) {
      const site = 'abc'[below(3)]!;
      const { applied = 0, epoch = 7 } = eager.ledger.sites.get(site)?.record.streams[0] ?? {};
      const reports = [1, random() < 0.15 ? 3 : 2].map((ahead) => {
        const kind = kinds[below(random() < 0.1 ? 6 : 5)]!;
        const about = {
          ...content(
            kind === 'event' || kind === 'listRebuilt' ? 0 : 1 + below(3),
            kind,
            `${step}`,
          ),
          time: new Date(step * 1000).toISOString(),
          ...(kind === 'changed' && { severity: 'minor' as const }),
          ...(kind === 'operatorState' && { operatorState: 'ack' as const }),
          ...(kind === 'listRebuilt' && { count: 0 }),
        };
        return report(applied + ahead, {
          site,
          epoch: random() < 0.01 ? 100 + step : epoch,
          content: about,
        });
      });
      const forgets = random() < 0.03;
      const job = ({ ledger }: typeof eager, tx: Transaction) => {
        for (const each of reports) admit(ledger, tx, each);
        if (forgets) ledger.forget(tx, ledger.sites.get(site)!);
      };
      if (random() < 0.2) {
        const failing = lazy.ledger.change((tx) => {
          job(lazy, tx);
          lazy.ledger.saver.save(tx);
          if (step % 2) lazy.ledger.saver.catchUp(tx);
          throw new Error('planted');
        });
        await expect(failing).rejects.toThrow('planted');
      }
      await Promise.all([eager, lazy].map((each) => each.ledger.change((tx) => job(each, tx))));
      await eager.store.attemptUnflushed((tx) => eager.ledger.saver.catchUp(tx));
      if (random() < 0.05) {
        const retention = new Retention(lazy.store, lazy.history, lazy.ledger.saver, {
          retention: { age: 0, count: 1, cleared: 1e9 },
        });
        await lazy.store.attemptUnflushed((tx) => retention.prune(tx, Infinity));
      }
      if (random() < 0.15) {
        lazy.store.close();
        lazy = open(lazy.dir);
      }
      expect(shown(lazy), `seed ${seed}, step ${step}`).toEqual(shown(eager));
    }
  }
});

test('a garbled row of the history is read as an event, between its neighbours', async () => {
  const { receive, store, emitted, clock } = open();
  await receive(report(1), report(2));
  // The latest commits are read from memory.
  await clock.advance(2000);
  await receive(report(3));
  await store.attempt((tx) =>
    store.sql("UPDATE notifications SET body = '{x' WHERE seq = 2").run(tx),
  );
  expect(emitted().map(({ seq, site, type }) => `${seq} ${site} ${type}`)).toEqual([
    '1 a los',
    '2 a notification-damaged',
    '3 a los',
  ]);
});

test('retention by age waits for the outputs, by count does not, and seq goes on', async () => {
  const { receive, store, history, ledger, clock, dir } = open();
  await receive(
    ...Array.from({ length: 300 }, (_, n) =>
      report(n + 1, { content: content(1 + (n % 2), n % 2 ? 'cleared' : 'raised') }),
    ),
  );
  const retention = new Retention(store, history, ledger.saver, {
    retention: { age: 1000, count: 200, cleared: 1000 },
  });
  const prune = async (taken: number) => {
    await store.attempt((tx) => retention.prune(tx, taken));
    return [history.first, ledger.alarms.list(ledger.sites.get('a')!, true).length];
  };
  expect(await prune(300)).toEqual([101, 2]);
  await clock.advance(2000);
  expect(await prune(150)).toEqual([151, 1]);
  expect(await prune(300)).toEqual([300, 1]);
  store.close();
  expect(open(dir).history.last).toBe(300);
});
