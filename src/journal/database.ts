import { closeSync, existsSync, openSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf, TraplineError } from '../model/errors.ts';
import { type Logger, silentLogger } from '../model/logger.ts';
import { keepBeforeUpgrade } from './backup.ts';
import { spendReserve } from './disk-room.ts';
import { flushPath } from './flush.ts';
import { RECORD_CHECK } from './records.ts';
import { type Database, explainStorageError, isDamage, mayBeFull, openSqlite } from './sqlite.ts';

/** Entry n takes the schema from version n to n + 1. Released entries never change. */
export type Migrations = readonly (string | ((db: Database) => void))[];

/** Queries on the newest schema that find a row without which the process cannot start. */
export type Checks = readonly string[];

export interface Damage {
  /** Where the damaged file now lies. */
  movedTo: string;
  reason: string;
}

/** Keeps the log's index in memory instead of in a file, at the price of shutting other readers out. */
const ALONE = 'locking_mode = EXCLUSIVE';

function versionOf(db: Database): number {
  return db.pragma('user_version', { simple: true }) as number;
}

const sizeOf = (file: string): number | undefined =>
  statSync(file, { throwIfNoEntry: false })?.size;

function columnsOf(db: Database): string[] {
  const query = `SELECT t.name || '.' || c.name FROM sqlite_schema t, pragma_table_info(t.name) c
    WHERE t.type = 'table'`;
  return db.prepare<[], string>(query).pluck().all();
}

/** SQLite checks neither the text of its schema nor that of a row. */
function findBadContent(db: Database, migrations: Migrations, checks: Checks): string | undefined {
  const columns = columnsOf(db);
  const version = versionOf(db);
  if (version <= 0) return columns.length > 0 ? 'it has no schema version' : undefined;
  const model = openSqlite(':memory:');
  migrate(model, migrations.slice(0, version));
  const missing = columnsOf(model).find((column) => !columns.includes(column));
  model.close();
  if (missing) return `${missing} is missing`;
  const queries = [RECORD_CHECK, ...(version === migrations.length ? checks : [])];
  return queries.some((query) => db.prepare(query).get()) ? 'a record cannot be read' : undefined;
}

/** Reads only, so that a file that is refused or set aside stays as it was. */
function findDamage(
  file: string,
  migrations: Migrations,
  checks: Checks,
  alone: boolean,
): string | undefined {
  const known = migrations.length;
  // SQLite would take these two for a new database, and delete the log.
  const size = sizeOf(file);
  if (size === 0) return 'it is empty';
  if (size === undefined) return sizeOf(`${file}-wal`) ? 'only its log is left' : undefined;
  const db = openSqlite(file, { readonly: !alone });
  try {
    if (alone) db.pragma(ALONE);
    db.pragma('cache_size = -512');
    const version = versionOf(db);
    if (version > known) {
      throw new TraplineError(
        'conflict',
        `${file} was written by a newer version of Trapline (schema ${version}; this one knows ${known}); upgrade, or use another state folder`,
      );
    }
    const verdict = db.pragma('quick_check(1)', { simple: true }) as string;
    if (verdict !== 'ok') return verdict.replace(/^\*.*\n/, '').replaceAll('\n', '; ');
    return findBadContent(db, migrations, checks);
  } catch (error) {
    if (isDamage(error) || /unsupported file format/.test(messageOf(error)))
      return messageOf(error);
    throw error;
  } finally {
    db.close();
  }
}

function setAside(file: string, now: number): string {
  const stamp = new Date(now).toISOString().replace(/[-:]|\.\d+/g, '');
  let target = `${file}.damaged-${stamp}`;
  for (let n = 2; existsSync(target) || existsSync(`${target}-wal`); n++)
    target = `${file}.damaged-${stamp}-${n}`;
  for (const suffix of ['', '-wal', '-shm']) {
    if (existsSync(file + suffix)) renameSync(file + suffix, target + suffix);
  }
  return target;
}

function migrate(db: Database, migrations: Migrations): void {
  for (let version = versionOf(db); version < migrations.length; version++) {
    const step = migrations[version] as Migrations[number];
    db.transaction(() => {
      if (typeof step === 'string') db.exec(step);
      else step(db);
      db.pragma(`user_version = ${version + 1}`);
    })();
  }
}

function open(file: string, migrations: Migrations, alone: boolean, log: Logger): Database {
  // Closing any descriptor of a file drops SQLite's locks on it, so this comes first.
  closeSync(openSync(file, 'a', 0o600));
  const db = openSqlite(file, { timeout: 0 });
  try {
    if (alone) db.pragma(ALONE);
    db.pragma('journal_mode = WAL');
    db.pragma('synchronous = FULL');
    db.pragma('cache_size = -2048');
    db.pragma(`journal_size_limit = ${8 * 2 ** 20}`);
    const version = versionOf(db);
    if (version > 0 && version < migrations.length) keepBeforeUpgrade(db, file, version, log);
    migrate(db, migrations);
    // A killed process may have written a commit and not flushed it. It is visible now, so it
    // must reach the disk before anything is sent on the strength of it.
    if (existsSync(`${file}-wal`)) flushPath(`${file}-wal`);
    flushPath(dirname(file));
    return db;
  } catch (error) {
    db.close();
    if (sizeOf(file) === 0) rmSync(file);
    throw error;
  }
}

/** Opens a database at the newest schema. A damaged one is set aside, and a new one made. */
export function openDatabase(
  file: string,
  migrations: Migrations,
  now: number,
  checks: Checks = [],
  log: Logger = silentLogger,
): { db: Database; damage: Damage | undefined } {
  let damage: Damage | undefined;
  for (let alone = false; ; ) {
    try {
      const reason = findDamage(file, migrations, checks, alone);
      if (reason !== undefined) damage = { reason, movedTo: setAside(file, now) };
      return { db: open(file, migrations, alone, log), damage };
    } catch (error) {
      if (error instanceof TraplineError) throw error;
      if (alone || !mayBeFull(error)) {
        const reason = explainStorageError(error, dirname(file));
        throw new TraplineError('storage-failed', reason, { cause: error });
      }
      alone = !spendReserve(dirname(file));
    }
  }
}
