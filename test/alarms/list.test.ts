import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Notification } from '../../src/model/notification.ts';
import { ANN, alarmSite, clear, HOUR, MINUTE, raise } from '../support/alarm-site.ts';

const RAW = '01000200000000200004013001575757';
const snapshot = (conditions: unknown[], scope?: object) => ({
  kind: 'snapshot',
  conditions,
  scope,
});

describe("the equipment's life cycle", () => {
  test('an alarm keeps its id and last severity through raise, change, clear and raise', async () => {
    const site = await alarmSite();
    await site.observe(raise('a'), raise('b'));
    await site.at(MINUTE);
    await site.observe(raise('a', { severity: 'critical' }));
    expect((await site.alarms())[0]).toMatchObject({
      id: 1,
      trend: 'moreSevere',
      raisedAt: '2026-03-14T09:00:00.000Z',
      changedAt: '2026-03-14T09:01:00.000Z',
    });
    await site.observe(clear('a'));
    expect(await site.alarms()).toMatchObject([{ id: 2 }]);
    expect((await site.alarms({ all: true }))[0]).toMatchObject({
      cleared: true,
      severity: 'critical',
    });
    await site.restart();
    await site.observe(raise('a'));
    expect(site.sent()).toEqual(['raised a', 'raised b', 'changed a', 'cleared a', 'raised a']);
    const { history } = await site.show(1);
    expect(history.map((change) => change.severity)).toEqual([
      'major',
      'cleared',
      'critical',
      'major',
    ]);
    expect(site.core.alarms.counts()).toMatchObject({ major: 2, critical: 0, cleared: 0 });
  });

  test('repeats, an equal snapshot and a quiet day write nothing', async () => {
    const site = await alarmSite({ rules: [{ transient: { activeFor: '1s' } }] });
    await site.observe(raise('a'));
    await site.at(MINUTE);
    const changes = () =>
      site.core.journal.sql<{ n: number }>('SELECT total_changes() AS n').get()?.n;
    const before = changes();
    await site.observe(raise('a'), clear('b'), snapshot([raise('a')]), { kind: 'link', up: true });
    await site.at(24 * HOUR);
    expect(changes()).toBe(before);
  });

  test('each record with raw bytes yields exactly one notification', async () => {
    const site = await alarmSite();
    const raw = { raw: RAW };
    await site.observe(
      raise('a', raw),
      raise('a', raw),
      clear('a', raw),
      clear('a', raw),
      clear('z', raw),
    );
    const sent = site.notifications();
    expect(sent.map(({ kind }) => kind)).toEqual(['raised', 'event', 'cleared', 'event', 'event']);
    expect(sent.every((each) => 'raw' in each && each.raw === RAW)).toBe(true);
  });

  test("a snapshot clears within its scope, but not the link's or an operator's alarms", async () => {
    const site = await alarmSite();
    const down = { kind: 'link', up: false, reason: 'no answer' };
    await site.observe(
      raise('x/1'),
      raise('x/2'),
      raise('y'),
      raise('x/3', { operatorClears: true }),
      down,
    );
    site.sent();
    await site.observe(
      snapshot([raise('x/2'), raise('x/2', { severity: 'minor' })], { resourcePrefix: 'x/' }),
    );
    expect(site.sent()).toEqual(['cleared x/1']);
    await site.observe(snapshot([], { types: ['other'] }), snapshot([null]));
    expect(site.sent()).toEqual([]);
    await site.observe(snapshot([]), { kind: 'link', up: true });
    expect(site.sent()).toEqual(['cleared x/2', 'cleared y', 'cleared radio1']);
  });

  test('history is bounded, and compressing leaves the present state', async () => {
    const site = await alarmSite({ alarms: { history: 3 } });
    for (let n = 1; n <= 6; n++) {
      await site.observe(raise('a', { text: `${n}` }));
      await site.post('/alarms/1/comment', { text: `note ${n}` });
    }
    const alarm = await site.show(1);
    expect(alarm.history.map(({ text }) => text)).toEqual(['6', '5', '4']);
    expect(alarm.operatorHistory.map(({ text }) => text)).toEqual(['note 6', 'note 5', 'note 4']);
    expect(site.core.journal.sql('SELECT * FROM alarm_status_change').all()).toHaveLength(2);
    expect(await site.post('/alarms/compress')).toEqual({ compressed: 1 });
    expect((await site.show(1)).history).toMatchObject([{ text: '6' }]);
  });

  test('a storm in one report is stored as if each change came alone', async () => {
    const storm = Array.from({ length: 900 }, (_, at) =>
      at % 7 === 0 ? clear(`r${at % 45}`) : raise(`r${at % 45}`, { text: `${at}` }),
    );
    const config = { alarms: { history: 8, maxPerSource: 40 }, log: { maxSize: '20kB' } };
    const [together, apart] = [await alarmSite(config), await alarmSite(config)];
    await together.observe(...storm);
    await Promise.all(storm.map((each) => apart.observe(each)));
    const rows = (site: typeof apart, query: string) => site.core.journal.sql(query).all();
    for (const query of [
      "SELECT id, entry ->> 'alarm', entry ->> 'changes' FROM alarm",
      'SELECT * FROM alarm_status_change',
      'SELECT * FROM alarm_log',
    ]) {
      expect(rows(together, query).length).toBeGreaterThan(32);
      expect(rows(together, query)).toEqual(rows(apart, query));
    }
  });

  test('a job that is rolled back leaves no trace, and listeners hear of the rest once', async () => {
    const site = await alarmSite();
    const heard: (readonly Notification[])[] = [];
    site.core.alarms.onChange((changes) => heard.push(changes));
    const results = await Promise.allSettled([
      site.observe(raise('a')),
      site.core.journal.commit((tx) => {
        site.core.alarms.observe(tx, 'radio1', [clear('a'), raise('lost')]);
        throw new Error('planted');
      }),
      site.observe(raise('b')),
    ]);
    expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
    expect(await site.alarms({ all: true })).toMatchObject([
      { id: 1, cleared: false },
      { id: 2, resource: 'b' },
    ]);
    expect(heard.map((changes) => changes.length)).toEqual([2]);
    expect((await site.log()).map(({ seq }) => seq)).toEqual([1, 2]);
  });
});

describe("the operator's life cycle", () => {
  test('an acknowledgement reaches every manager, and a new raise resets it', async () => {
    const site = await alarmSite({}, { noc: {}, backup: {} });
    await site.observe(raise('a'));
    const acked = await site.post('/alarms/1/ack', { text: 'on my way' });
    expect(acked).toMatchObject({
      operatorState: 'ack',
      operator: { user: 'ann', text: 'on my way' },
    });
    await site.post('/alarms/1/ack');
    await site.observe(raise('a', { severity: 'minor' }), clear('a'));
    expect((await site.show(1)).operatorState).toBe('ack');
    await site.post('/alarms/1/close');
    await site.observe(raise('a'));
    expect((await site.show(1)).operatorState).toBe('none');
    for (const manager of ['noc', 'backup']) {
      expect(
        site
          .notifications(manager)
          .map(({ kind }) => kind)
          .join(' '),
      ).toBe('raised operatorState changed cleared operatorState raised');
    }
  });

  test('a repeat can leave the clearing to an operator, and is no news', async () => {
    const site = await alarmSite();
    await site.observe(raise('fan'), raise('fan', { operatorClears: true }));
    await site.restart();
    await site.post('/alarms/1/clear');
    expect(site.sent()).toEqual(['raised fan', 'cleared fan']);
  });

  test('only an alarm that its equipment never clears can be cleared', async () => {
    const site = await alarmSite();
    await site.observe(raise('a'), raise('dimm', { operatorClears: true }));
    await expect(site.post('/alarms/1/clear')).rejects.toThrow('clears when radio1 reports');
    await expect(site.post('/alarms/9/ack')).rejects.toThrow('there is no alarm 9');
    expect(await site.post('/alarms/2/clear', { text: 'replaced' })).toMatchObject({
      cleared: true,
    });
    expect(site.sent()).toEqual(['raised a', 'raised dimm', 'cleared dimm']);
    expect((await site.log()).at(-1)).toMatchObject({
      kind: 'cleared',
      user: 'ann',
      text: 'replaced',
    });
  });

  test('comments go only to consumers that ask for them', async () => {
    const site = await alarmSite();
    const { journal, alarms } = site.core;
    await site.observe(raise('a'));
    const feed = await journal.commit((tx) =>
      alarms.subscribe(tx, { feed: 'c', name: 'c', comments: true }),
    );
    await journal.commit((tx) => alarms.comment(tx, 1, ANN, 'seen'));
    const kinds = feed.read(1, 9).map(({ notification }) => notification.kind);
    expect(kinds).toEqual(['listRebuilt', 'raised', 'comment']);
    expect(site.sent()).toEqual(['raised a']);
  });
});

describe('purging', () => {
  test('selects by clearance, age, severity and operator state, and reuses no id', async () => {
    const site = await alarmSite();
    await site.observe(raise('old'), clear('old'), raise('active'));
    await site.at(HOUR);
    await site.observe(
      raise('minor', { severity: 'minor' }),
      clear('minor'),
      raise('closed'),
      clear('closed'),
    );
    await site.post('/alarms/4/close');
    site.sent();
    for (const filter of [
      { olderThan: '30m' },
      { match: { severity: 'minor' } },
      { operatorState: 'closed' },
    ]) {
      expect(await site.post('/alarms/purge', filter)).toEqual({ purged: 1 });
    }
    expect(await site.post('/alarms/purge')).toEqual({ purged: 0 });
    expect(await site.post('/alarms/purge', { clearance: 'any' })).toEqual({ purged: 1 });
    expect(site.notifications()).toMatchObject([
      { kind: 'cleared', alarm: { text: 'Purged: Loss of signal' } },
    ]);
    await site.restart();
    await site.observe(raise('old'));
    expect(await site.alarms({ all: true })).toMatchObject([{ id: 5 }]);
  });

  test('old cleared alarms go by themselves, but not by a step of the clock or in 1970', async () => {
    const site = await alarmSite({ alarms: { keepCleared: '2h' } });
    const today = site.clock.now();
    await site.observe(raise('a'), clear('a'), raise('b'));
    site.clock.setWall(today + 400 * 24 * HOUR);
    await site.at(HOUR);
    expect(site.core.alarms.all.size).toBe(2);
    await site.restart(() => site.clock.setWall(0));
    await site.at(5 * HOUR);
    expect(await site.post('/alarms/purge', { olderThan: '1s' })).toEqual({ purged: 0 });
    expect(site.core.alarms.all.size).toBe(2);
    site.clock.setWall(today);
    await site.at(6 * HOUR);
    expect(await site.alarms({ all: true })).toMatchObject([{ resource: 'b' }]);
  });
});

describe('limits and bad input', () => {
  test('at its limit a source loses cleared alarms first, raises one alarm, and loses no clear', async () => {
    const site = await alarmSite({ alarms: { maxPerSource: 3 } });
    await site.observe(raise('a'), raise('b'), raise('c'), clear('a'), raise('d'));
    expect((await site.alarms({ all: true })).map(({ resource }) => resource)).toEqual([
      'b',
      'c',
      'd',
    ]);
    site.sent();
    await site.observe(raise('e'), raise('f'), raise('g', { raw: RAW }), clear('b'), raise('h'));
    expect(site.sent()).toEqual(['raised radio1', 'event g', 'cleared b', 'raised h']);
    await site.observe({ kind: 'link', up: false });
    expect(await site.alarms({ resource: 'radio1' })).toMatchObject([
      { source: 'trapline', type: 'alarm-limit', operatorClears: true },
      { source: 'radio1', type: 'source-unreachable' },
    ]);
  });

  test('long and look-alike keys stay apart, and their clears find them', async () => {
    const site = await alarmSite();
    const long = 'é'.repeat(5000);
    await site.observe(
      raise(`${long}1`, { text: long }),
      raise(`${long}2`),
      raise('a', { type: 'bc' }),
      raise('ab', { type: 'c' }),
      raise('a', { type: 'b', qualifier: 'c' }),
    );
    await site.restart();
    await site.observe(clear(`${long}2`));
    const alarms = await site.alarms();
    expect(alarms.map(({ id }) => id)).toEqual([1, 3, 4, 5]);
    expect(Buffer.byteLength(alarms[0]?.resource ?? '')).toBeLessThanOrEqual(255);
    expect(alarms[0]?.text).toBe('é'.repeat(512));
  });

  test('no observation, however malformed, spoils its commit', async () => {
    const site = await alarmSite();
    const junk = fc.anything({ withBigInt: true, withDate: true, maxDepth: 1 });
    const field = (good: unknown) => fc.oneof(fc.constant(good), junk);
    const kind = fc.constantFrom('raise', 'clear', 'event', 'snapshot', 'link', 'other');
    const keys =
      'qualifier severity text time raw threshold relayed conditions scope up reason layer eventType';
    const fields = Object.fromEntries(keys.split(' ').map((key) => [key, junk]));
    const observation = fc.record(
      { kind, resource: field('r'), type: field('t'), ...fields },
      { requiredKeys: ['kind', 'resource', 'type'] },
    );
    const noObject = Object.create(null);
    const inputs = fc.sample(fc.oneof(observation, observation, junk), { seed: 5, numRuns: 4000 });
    await site.observe(...inputs, { ...clear('r', { raw: RAW }), text: noObject }, raise('last'));
    await site.restart();
    expect(await site.alarms({ resource: 'last' })).toHaveLength(1);
    expect((await site.log()).length).toBeGreaterThan(100);
  });

  test('a fault with a readable key is kept, and a dropped one is reported once', async () => {
    const site = await alarmSite();
    await site.observe(
      { kind: 'raise', resource: 'a', type: 't', severity: 'dire', time: Infinity },
      7,
      null,
    );
    expect(await site.alarms()).toMatchObject([
      { severity: 'indeterminate', raisedAt: '2026-03-14T09:00:00.000Z' },
    ]);
    expect(
      site.logged.filter((line) => line.includes('radio1: dropped an observation')),
    ).toHaveLength(1);
  });
});

describe('questions', () => {
  test('the list is given in pages, or whole however long', async () => {
    const site = await alarmSite({}, {});
    await site.observe(...Array.from({ length: 10_050 }, (_, n) => raise(`cell/${n}`)));
    expect((await site.alarms({ after: 7, limit: 2 })).map(({ id }) => id)).toEqual([8, 9]);
    expect(await site.alarms()).toHaveLength(10_050);
    await expect(site.alarms({ limit: 10_001 })).rejects.toThrow('at most 10000');
  });

  test('the summary counts what matches, on request and on a schedule that survives a restart', async () => {
    const summaries = [{ name: 'hourly', every: '1h', match: { subtree: 'radio' } }];
    const site = await alarmSite({ alarms: { summaries } });
    await site.observe(
      raise('radio/1', { probableCause: 'lossOfSignal' }),
      raise('radio/2', { severity: 'minor' }),
      raise('radios'),
    );
    expect(await site.get('/alarms/summary', { cause: 'lossOfSignal' })).toMatchObject({
      active: 1,
      severities: { major: 1, minor: 0 },
    });
    site.sent();
    await site.at(40 * MINUTE);
    await site.restart();
    await site.at(HOUR - 1);
    expect(site.sent()).toEqual([]);
    await site.at(HOUR);
    expect(site.notifications()).toMatchObject([
      {
        event: {
          resource: 'hourly',
          text: '2 active: 0 critical, 1 major, 1 minor, 0 warning, 0 indeterminate',
        },
      },
    ]);
  });

  test('the inventory has what sources declare, and what they have raised', async () => {
    const site = await alarmSite({
      sources: [{ name: 'box', type: 'host', load: [], memory: [], disks: [] }],
    });
    await site.observe(raise('dimm', { type: 'ecc', operatorClears: true }));
    const inventory = await site.get('/alarms/inventory');
    expect(inventory).toContainEqual(
      expect.objectContaining({ type: 'disk-space-low', clears: true, sources: ['box'] }),
    );
    expect(inventory).toContainEqual(expect.objectContaining({ type: 'ecc', clears: false }));
  });
});
