import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openDatabase } from '../../src/journal/database.ts';
import { RECORD_TABLES } from '../../src/journal/records.ts';
import { openSqlite } from '../../src/journal/sqlite.ts';
import { ManualClock } from '../support/clock.ts';
import { tempDir } from '../support/scope.ts';
import { about, DAY, limitPages, openJournal } from './fixtures.ts';

describe('group commit', () => {
  test('jobs of one turn share a flush, and a job that changes nothing costs none', async () => {
    const { journal } = await openJournal();
    const map = journal.map<number>('m');
    const before = journal.flushes;
    await Promise.all([1, 2, 3].map((n) => journal.commit((tx) => map.set(tx, `k${n}`, n))));
    await journal.commit((tx) => map.set(tx, 'k1', 1));
    expect(journal.flushes - before).toBe(1);
  });

  test.each(['before', 'after'])(
    'a job that throws %s writing changes nothing and fails alone',
    async (when) => {
      const { journal, dir } = await openJournal();
      const feed = await journal.commit((tx) => journal.openFeed(tx, 'f'));
      const map = journal.map<string>('m');
      const effects: number[] = [];
      const job = (id: number, fails = false) =>
        journal.commit((tx) => {
          map.set(tx, 'last', `job ${id}`);
          map.set(tx, `only ${id}`, 'x');
          tx.afterCommit(() => effects.push(id));
          if (!fails || when === 'after') feed.append(tx, about('raised', id));
          if (fails) throw new Error('refused');
        });
      const results = await Promise.allSettled([job(1), job(2), job(3, true)]);
      expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'fulfilled', 'rejected']);
      expect(effects).toEqual([1, 2]);
      const expected = { last: 'job 2', 'only 1': 'x', 'only 2': 'x' };
      expect(Object.fromEntries(map.entries())).toEqual(expected);
      expect([feed.last, feed.reported.size]).toEqual([2, 2]);
      journal.close();
      const again = (await openJournal({ dir })).journal;
      expect(Object.fromEntries(again.map('m').entries())).toEqual(expected);
      expect([again.feed('f')?.last, again.feed('f')?.reported.size]).toEqual([2, 2]);
    },
  );

  test('on a full disk commits wait in order, attempts fail, and work resumes', async () => {
    const { journal, clock } = await openJournal();
    const feed = await journal.commit((tx) => journal.openFeed(tx, 'f'));
    const changes: boolean[] = [];
    journal.onFailureChange(() => changes.push(!!journal.failure));
    limitPages(journal, 1);
    const waiting = [1, 2, 3].map((id) =>
      journal.commit((tx) => feed.append(tx, about('raised', id, 'x'.repeat(9000)))),
    );
    await clock.advance(5000);
    expect(journal.failure?.reason).toMatch(/is full; make room/);
    expect([feed.last, feed.reported.size]).toEqual([0, 0]);
    await expect(journal.attempt(() => {})).rejects.toMatchObject({ code: 'storage-failed' });
    limitPages(journal, 0);
    await clock.advance(1000);
    expect(await Promise.all(waiting)).toEqual([1, 2, 3]);
    expect(changes).toEqual([true, false]);
  });

  test('closing settles what waits for a full disk', async () => {
    const { journal, clock } = await openJournal();
    limitPages(journal, 1);
    const waiting = journal.commit((tx) => journal.map('m').set(tx, 'k', 'x'.repeat(50_000)));
    await clock.advance(0);
    journal.close();
    await expect(waiting).rejects.toMatchObject({ code: 'storage-failed' });
  });
});

function overwrite(bytes: Buffer, found: string, text: string): Buffer {
  bytes.write(text, bytes.indexOf(found));
  return bytes;
}

describe('the state folder', () => {
  test('is private, has one owner at a time, and keeps its epoch', async () => {
    const dir = join(tempDir(), 'state');
    const { journal } = await openJournal({ dir });
    const { epoch } = journal;
    expect(statSync(dir).mode & 0o777).toBe(0o700);
    expect(statSync(join(dir, 'journal.db')).mode & 0o777).toBe(0o600);
    await expect(openJournal({ dir })).rejects.toThrow(/in use by another/);
    journal.close();
    expect((await openJournal({ dir })).journal.epoch).toBe(epoch);
  });

  test('from a newer version is refused and left as it is', async () => {
    const { journal, dir } = await openJournal();
    journal.close();
    const file = join(dir, 'journal.db');
    openSqlite(file).exec('PRAGMA user_version = 99').close();
    const before = readFileSync(file);
    await expect(openJournal({ dir })).rejects.toThrow(/newer version of Trapline \(schema 99/);
    expect(readFileSync(file).equals(before)).toBe(true);
  });

  test.each([
    ['its header is overwritten', (bytes: Buffer) => bytes.fill(0x55, 0, 200)],
    ['pages in the middle are zeroed', (bytes: Buffer) => bytes.fill(0, 65_536, 98_304)],
    ['it is empty', (bytes: Buffer) => bytes.subarray(0, 0)],
    ['a column is misspelt', (bytes: Buffer) => overwrite(bytes, 'body TEXT', 'bodx')],
    ['an alarm is garbled', (bytes: Buffer) => overwrite(bytes, '{"mark"', '\0')],
    ['it is cut short', (bytes: Buffer) => bytes.subarray(0, 40_000)],
  ])('a database is set aside when %s', async (_, damage) => {
    const { journal, dir } = await openJournal();
    await journal.commit((tx) => {
      journal.sql('INSERT INTO alarm VALUES (1, ?)').run(tx, '{"mark":1}');
      for (let id = 1; id <= 500; id++) journal.openFeed(tx, 'f').append(tx, about('raised', id));
    });
    const { epoch } = journal;
    journal.close();
    const damaged = damage(readFileSync(join(dir, 'journal.db')));
    writeFileSync(join(dir, 'journal.db'), damaged);
    const next = (await openJournal({ dir })).journal;
    expect(next.epoch).not.toBe(epoch);
    expect(next.feeds()).toEqual([]);
    expect(readFileSync(next.damage!.movedTo).equals(damaged)).toBe(true);
  });

  test('a log whose database is gone is set aside', async () => {
    const { dir } = await openJournal();
    const log = readFileSync(join(dir, 'journal.db-wal'));
    const orphan = tempDir();
    writeFileSync(join(orphan, 'journal.db-wal'), log);
    const { damage } = (await openJournal({ dir: orphan })).journal;
    expect(readFileSync(`${damage?.movedTo}-wal`).equals(log)).toBe(true);
  });

  test('a backup keeps its records, and takes a new epoch once', async () => {
    const { journal } = await openJournal();
    await journal.commit((tx) => {
      journal.map('m').set(tx, 'k', 'kept');
      journal.openFeed(tx, 'f').append(tx, about('raised', 1));
    });
    const dir = join(tempDir(), 'copy');
    await journal.backUp(dir);
    expect(readdirSync(dir)).toEqual(['journal.db']);
    await expect(journal.backUp(dir)).rejects.toThrow(/exists already/);
    const restored = (await openJournal({ dir })).journal;
    const { epoch } = restored;
    expect(epoch).not.toBe(journal.epoch);
    expect([restored.origin, restored.map('m').get('k'), restored.feeds()]).toEqual([
      'restored',
      'kept',
      [],
    ]);
    const feed = await restored.commit((tx) => restored.openFeed(tx, 'f'));
    expect([feed.last, feed.reported.size]).toEqual([0, 0]);
    restored.close();
    expect((await openJournal({ dir })).journal.epoch).toBe(epoch);
  });

  test('migrations run in order, and one that fails leaves the older version whole', () => {
    const file = join(tempDir(), 'test.db');
    const first = `${RECORD_TABLES} CREATE TABLE t (a); INSERT INTO t VALUES (1);`;
    openDatabase(file, [first], 0).db.close();
    expect(() => openDatabase(file, [first, 'UPDATE t SET a = 9; NONSENSE'], 0)).toThrow();
    const { db } = openDatabase(
      file,
      [first, 'UPDATE t SET a = a + 1', 'UPDATE t SET a = a * 10'],
      0,
    );
    expect([
      db.prepare('SELECT a FROM t').pluck().get(),
      db.pragma('user_version', { simple: true }),
    ]).toEqual([20, 3]);
    db.close();
    expect(existsSync(file)).toBe(true);
  });
});

describe('steady time', () => {
  const HOUR = DAY / 24;
  const after = async (stopped: (wall: number) => number) => {
    const { journal, dir, clock } = await openJournal();
    await clock.advance(60_000);
    clock.setWall(clock.now() + 400 * DAY);
    await clock.advance(10_000);
    expect(journal.steady()).toBe(70_000);
    journal.close();
    return (
      await openJournal({ dir, clock: new ManualClock(stopped(clock.now())) })
    ).journal.steady();
  };

  test('ignores a step, and counts the time spent stopped', async () => {
    expect(await after((wall) => wall + 5000)).toBe(75_000);
  });

  test('goes on from where it was after a boot in 1970', async () => {
    expect(await after(() => 0)).toBe(70_000);
  });

  test.each([
    ['in 1970', () => 0, 1],
    ['in 1970 twice', () => 0, 2],
    ['at the time last saved', (wall: number) => wall - 600_000, 1],
  ])('counts a power cut once the time is set, after a boot %s', async (_, boot, boots) => {
    let { journal, dir, clock } = await openJournal();
    const [steady, wall] = [journal.steady(), clock.now()];
    for (let n = 0; n < boots; n++) {
      journal.close();
      ({ journal, clock } = await openJournal({ dir, clock: new ManualClock(boot(wall)) }));
      await clock.advance(60_000);
    }
    clock.setWall(wall + 5 * HOUR);
    await clock.advance(5000);
    expect(journal.steady() - steady).toBe(5 * HOUR + 5000);
    // Only that one step tells of the stop.
    clock.setWall(wall + 9 * HOUR);
    await clock.advance(5000);
    expect(journal.steady() - steady).toBe(5 * HOUR + 10_000);
  });

  test('counts at most a week for a boot in the far future', async () => {
    expect(await after(() => Date.UTC(2099, 0))).toBe(70_000 + 7 * DAY);
  });
});
