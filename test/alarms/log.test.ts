import { expect, test } from 'vitest';
import { ANN, alarmSite, clear, HOUR, raise } from '../support/alarm-site.ts';

const many = (count: number) => Array.from({ length: count }, (_, n) => raise(`r${n}`));
const statusOf = (site: { core: { api: { status(): Record<string, unknown> } } }) =>
  site.core.api.status().log as { bytes: number; records: number; halted: boolean };

test('holds changes and actions, and is searched by match, time and position', async () => {
  const site = await alarmSite();
  await site.observe(raise('a'), raise('b', { severity: 'minor' }));
  await site.at(2 * HOUR);
  await site.observe(clear('a'));
  await site.post('/alarms/2/ack');
  await site.core.journal.commit((tx) =>
    site.core.alarms.audit(tx, ANN, 'server1', 'Set a threshold'),
  );
  const found = async (query: object) => (await site.log(query)).map(({ seq }) => seq);
  expect((await site.log()).map(({ kind }) => kind)).toEqual([
    'raised',
    'raised',
    'cleared',
    'operatorState',
    'audit',
  ]);
  expect(await found({ severity: 'minor' })).toEqual([2, 4]);
  expect(await found({ source: 'server*' })).toEqual([5]);
  expect(await found({ since: '1h', alarmId: 1 })).toEqual([3]);
  expect(await found({ since: '2026-03-14', until: '2026-03-14T11:00:00Z' })).toEqual([1, 2]);
  expect(await found({ limit: 2 })).toEqual([4, 5]);
  expect(await found({ limit: 2, before: 4 })).toEqual([2, 3]);
  expect(await found({ limit: 2, after: 0 })).toEqual([1, 2]);
  await expect(site.log({ since: 'yesterday' })).rejects.toThrow('or an age such as 2h');
});

test('a search runs across pages in both directions', async () => {
  const site = await alarmSite({}, {});
  await site.observe(...many(2500));
  expect(await site.log()).toHaveLength(2500);
  const newest = await site.log({ resource: '*00', limit: 20 });
  expect(newest.map(({ seq }) => seq)).toEqual(Array.from({ length: 20 }, (_, n) => 501 + 100 * n));
});

test('exports JSON lines, and CSV in which text stays text', async () => {
  const site = await alarmSite();
  await site.observe(raise('=cmd()', { text: '@a,"b"\nc', type: '+t', qualifier: '-q' }));
  const [, row] = (await site.get<string>('/log', { format: 'csv' })).split('\r\n');
  expect(row).toBe(
    `1,2026-03-14T09:00:00.000Z,raised,1,radio1,'=cmd(),'+t,'-q,major,other,other,"'@a,""b""\\x0ac",,,,,,`,
  );
  expect(JSON.parse(await site.get<string>('/log', { format: 'jsonl' }))).toMatchObject({
    text: '@a,"b"\nc',
  });
});

test('wrap drops the oldest records, and raises no alarm unless asked to', async () => {
  const site = await alarmSite({ log: { maxSize: '20kB' } });
  await site.observe(...many(500));
  const before = statusOf(site);
  expect(before.bytes).toBeGreaterThan(19_000);
  expect(before.bytes).toBeLessThanOrEqual(20_000);
  const records = await site.log();
  expect(records).toHaveLength(before.records);
  expect(records.at(-1)?.resource).toBe('r499');
  expect(await site.alarms({ source: 'trapline' })).toEqual([]);
  await site.restart(undefined, { log: { maxSize: '20kB', capacityAlarm: 90 } });
  expect(await site.alarms({ source: 'trapline' })).toMatchObject([{ type: 'log-capacity' }]);
});

test('halt keeps the oldest, raises the capacity alarm, halts no delivery, and ends with a purge', async () => {
  const site = await alarmSite({ log: { maxSize: '20kB', whenFull: 'halt' } });
  await site.observe(...many(80));
  expect(await site.alarms({ type: 'log-capacity' })).toMatchObject([{ severity: 'warning' }]);
  await site.observe(...many(500));
  await site.restart();
  expect(await site.alarms({ type: 'log-capacity' })).toMatchObject([{ severity: 'major' }]);
  expect(statusOf(site).halted).toBe(true);
  expect(site.feed().reported.size).toBe(501);
  const kept = await site.log();
  expect(kept[0]?.resource).toBe('r0');
  expect(await site.post('/log/purge', { all: true })).toEqual({ purged: kept.length });
  await site.restart();
  expect(await site.log()).toMatchObject([
    { seq: kept.length + 1, kind: 'audit' },
    { kind: 'cleared', type: 'log-capacity' },
  ]);
});

test('a record that the disk has garbled hides no other', async () => {
  const site = await alarmSite();
  await site.observe(...many(3));
  const { journal } = site.core;
  const garble = journal.sql('UPDATE alarm_log SET record = ? WHERE seq = 2');
  await journal.commit((tx) => garble.run(tx, '{"kind\0\0'));
  expect((await site.log()).map(({ seq }) => seq)).toEqual([1, 3]);
});
