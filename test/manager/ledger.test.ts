import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { TrapForms } from '../../src/delivery/trap-forms.ts';
import { seededRandom } from '../../src/demo/lossy-link.ts';
import { Store } from '../../src/journal/store.ts';
import { History } from '../../src/manager/history.ts';
import { Ledger } from '../../src/manager/ledger.ts';
import type { Content, Report } from '../../src/manager/notification.ts';
import { reportOf } from '../../src/manager/report.ts';
import { Retention } from '../../src/manager/retention.ts';
import { MIGRATIONS } from '../../src/manager/schema.ts';
import { confirmableThrough } from '../../src/manager/stream.ts';
import { silentLogger } from '../../src/model/logger.ts';
import type { Transaction } from '../../src/model/storage.ts';
import { decodeMessage, encodeMessage } from '../../src/snmp/message.ts';
import { notificationPdu, trapOf } from '../../src/snmp/notification.ts';
import { ManualClock } from '../support/clock.ts';
import { tempDir } from '../support/scope.ts';

const CONTACT = { address: '192.0.2.1', port: 161, version: '2c' } as const;

const content = (alarmId: number, kind: Content['kind'] = 'raised', text = ''): Content => ({
  kind,
  alarmId,
  resource: `port${alarmId}`,
  type: 'los',
  severity: kind === 'cleared' ? 'cleared' : 'major',
  time: '2026-03-14T09:00:00.000Z',
  text,
  eventType: 'other',
  probableCause: 'other',
});

function report(trapNum: number, more: Partial<Report> = {}): Report {
  const base = {
    site: 'a',
    epoch: 7,
    managerIndex: 1,
    ackedThrough: 0,
    root: '1.3.6.1.4.1.32473.1',
    timed: true,
  };
  return { ...base, kind: 'raised', trapNum, content: content(trapNum % 1000), ...more };
}

function open(dir = tempDir()) {
  const clock = new ManualClock();
  const store = new Store({
    dir,
    file: 'manager.db',
    migrations: MIGRATIONS,
    clock,
    log: silentLogger,
  });
  onTestFinished(() => store.close());
  const history = new History(store);
  const ledger = new Ledger(store, history, clock);
  const emitted = (after = 0) => history.read(after, 1e6).map(({ notification }) => notification);
  return {
    dir,
    clock,
    store,
    history,
    ledger,
    emitted,
    lines: () => emitted().map(({ trapNum, kind, alarmId }) => `${trapNum} ${kind} ${alarmId}`),
    stream: () => ledger.sites.get('a')!.record.streams[0],
    receive: (...reports: Report[]) =>
      ledger.change((tx) => reports.map((each) => ledger.receive(tx, each, CONTACT).outcome)),
  };
}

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

test('a stray trap of an older epoch changes nothing', async () => {
  const { receive, lines, stream } = open();
  await receive(report(1), report(1, { epoch: 8, content: content(5) }));
  expect(await receive(report(2))).toEqual(['late']);
  expect([stream().epoch, lines()]).toEqual([8, ['1 raised 1', '0 cleared 1', '1 raised 5']]);
});

test('a gap that was skipped for a stray epoch is never confirmed', async () => {
  const { receive, ledger, stream } = open();
  await receive(report(1), report(3), report(1, { epoch: 99 }));
  await ledger.change((tx) => ledger.adopt(tx, ledger.sites.get('a')!, 7, 1));
  expect([stream().applied, confirmableThrough(stream())]).toEqual([3, 1]);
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

test('a site that uses its numbers again is followed back, with an alarm until its next epoch', async () => {
  const { receive, lines } = open();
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
  await receive(report(1, { epoch: 8 }));
  expect(lines().slice(-2)).toEqual(['0 cleared 4294967293', '1 raised 1']);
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
          alarms.touchedAfter(site, applied - 3),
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
        for (const each of reports) ledger.receive(tx, each, CONTACT);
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
          age: 0,
          count: 1,
          cleared: 1e9,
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

test('a garbled row of the history is read as an event, between its neighbours', async () => {
  const { receive, store, emitted } = open();
  await receive(report(1), report(2));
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
      ledger.observe(tx, site, acked, from);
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
      ledger.reconcile(tx, site, from, walked);
      for (const { trapNum } of arrivals.slice(split)) send(trapNum, acked);
      const copy = new Map(ledger.alarms.list(site).map(({ id, text }) => [id, text]));
      expect(copy, `seed ${seed}`).toEqual(
        new Map([...states[30]!].map(([id, { text }]) => [id, text])),
      );
    }
  });
});

test('retention by age waits for the outputs, by count does not, and seq goes on', async () => {
  const { receive, store, history, ledger, clock, dir } = open();
  await receive(
    ...Array.from({ length: 300 }, (_, n) =>
      report(n + 1, { content: content(1 + (n % 2), n % 2 ? 'cleared' : 'raised') }),
    ),
  );
  const retention = new Retention(store, history, ledger.saver, {
    age: 1000,
    count: 200,
    cleared: 1000,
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

test('any notification fits 1,400 bytes, reads back, and no mutation of it makes the reader throw', () => {
  const words = (maxLength: number) => fc.string({ unit: 'grapheme', maxLength, size: 'max' });
  const roots = fc
    .array(fc.nat(2 ** 32 - 1), { maxLength: 6 })
    .map((arcs) => [1, 3, 6, 1, 4, 1, ...arcs]);
  const property = fc.property(
    roots,
    words(100),
    words(600),
    fc.option(words(600)),
    fc.nat(),
    (root, resource, text, own, noise) => {
      const forms = new TrapForms(root, 33 + 6);
      const numbering = {
        trapNum: 2 ** 32 - 1,
        managerIndex: 3,
        epoch: noise,
        ackedThrough: noise,
        site: 'hilltop',
      };
      const about = { ...content(4), resource, text, time: 0 };
      const dressed = {
        trapOid: [1, 3, 6, 1, 4, 1, 9, 0, 1],
        varbinds: [{ oid: [1, 3, 6, 1, 4, 1, 9, 1], type: 'octets' as const, value: own ?? '' }],
      };
      const form =
        own === null
          ? forms.generic('raised', numbering, about)
          : forms.own(dressed, 'raised', numbering, about);
      const pdu = notificationPdu('inform', 2 ** 31 - 1, {
        ...(form ?? forms.standIn('raised', numbering, about)),
        upTime: 2 ** 32 - 1,
      });
      const bytes = encodeMessage('2c', 'secret', pdu);
      const read = () => {
        const message = decodeMessage(bytes);
        const trap = message.version === '2c' ? trapOf(message.pdu) : undefined;
        return trap && reportOf(trap, 0);
      };
      expect(bytes.length).toBeLessThanOrEqual(1400);
      expect(read()).toMatchObject({
        ...numbering,
        root: root.join('.'),
        kind: form ? 'raised' : 'event',
      });
      if (form) expect(text.startsWith(read()!.content!.text)).toBe(true);
      const random = seededRandom(noise);
      for (let n = 0; n < 20; n++) {
        const at = Math.floor(random() * bytes.length);
        const before = bytes[at]!;
        bytes[at] = random() * 256;
        expect(read).not.toThrow();
        bytes[at] = before;
      }
    },
  );
  fc.assert(property, { seed: 2, numRuns: 300 });
});
