import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statfsSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { codeOf, messageOf, TraplineError } from '../model/errors.ts';
import type { Logger } from '../model/logger.ts';
import { flushPath } from './flush.ts';
import { type Database, openSqlite } from './sqlite.ts';

const partialOf = (file: string): string => `${file}.partial`;

function beginCopy(file: string): void {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  closeSync(openSync(partialOf(file), 'wx', 0o600));
}

function finishCopy(file: string): void {
  const copy = openSqlite(partialOf(file));
  try {
    // The gateway goes on numbering traps, so a copy must never go on in the same epoch.
    copy.exec(`
      PRAGMA journal_mode = DELETE;
      UPDATE records SET value = json_set(value, '$.backup', json('true')) WHERE kind = 'identity';
    `);
  } finally {
    copy.close();
  }
  flushPath(partialOf(file));
  renameSync(partialOf(file), file);
  flushPath(dirname(file));
}

/** Copies a live database into a folder that can then serve as a state folder. Returns the file. */
export async function backUp(db: Database, dir: string): Promise<string> {
  const file = join(dir, basename(db.name));
  if (existsSync(file)) {
    throw new TraplineError('conflict', `${file} exists already; name a new folder`);
  }
  let mine = false;
  try {
    beginCopy(file);
    mine = true;
    await db.backup(partialOf(file));
    finishCopy(file);
    return file;
  } catch (error) {
    if (mine) rmSync(partialOf(file), { force: true });
    const reason = codeOf(error) ?? messageOf(error);
    throw new TraplineError(
      'conflict',
      `cannot write ${partialOf(file)} (${reason}); name a new folder that the gateway may write to, on a disk with room`,
    );
  }
}

/**
 * Copies a database that is about to be migrated, since an older Trapline cannot open it afterwards.
 * Where there is no room the upgrade goes ahead: a site that does not start is the greater harm.
 */
export function keepBeforeUpgrade(db: Database, file: string, version: number, log: Logger): void {
  const copy = join(dirname(file), `before-upgrade-${version}`, basename(file));
  const count = (what: string): number => db.pragma(what, { simple: true }) as number;
  try {
    rmSync(partialOf(copy), { force: true });
    const { bavail, bsize } = statfsSync(dirname(file));
    const size = (count('page_count') - count('freelist_count')) * count('page_size');
    if (bavail * bsize < 2 * size) throw new Error('the disk has too little room');
    beginCopy(copy);
    db.prepare('VACUUM INTO ?').run(partialOf(copy));
    finishCopy(copy);
    log.info(`upgrading ${file}; to go back, use the copy in ${dirname(copy)}`);
  } catch (error) {
    rmSync(partialOf(copy), { force: true });
    log.warn(`upgrading ${file} without a copy of the old version: ${messageOf(error)}`);
  }
}
