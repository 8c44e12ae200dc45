import { closeSync, existsSync, mkdirSync, openSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, messageOf, TraplineError } from '../model/errors.ts';
import { flushPath } from './database.ts';
import { JOURNAL_FILE } from './schema/index.ts';
import { type Database, Sqlite } from './sqlite.ts';

/** Copies a live journal into a folder that can then serve as a state folder. Returns the file. */
export async function backUp(db: Database, dir: string): Promise<string> {
  const file = join(dir, JOURNAL_FILE);
  const partial = `${file}.partial`;
  if (existsSync(file)) {
    throw new TraplineError('conflict', `${file} exists already; name a new folder`);
  }
  let mine = false;
  try {
    mkdirSync(dir, { recursive: true, mode: 0o700 });
    closeSync(openSync(partial, 'wx', 0o600));
    mine = true;
    await db.backup(partial);
    const copy = new Sqlite(partial);
    try {
      // The gateway goes on numbering traps, so a copy must never go on in the same epoch.
      copy.exec(`
        PRAGMA journal_mode = DELETE;
        UPDATE records SET value = json_set(value, '$.backup', json('true')) WHERE kind = 'identity';
      `);
    } finally {
      copy.close();
    }
    renameSync(partial, file);
    flushPath(dir);
    return file;
  } catch (error) {
    if (mine) rmSync(partial, { force: true });
    const reason = codeOf(error) ?? messageOf(error);
    throw new TraplineError(
      'conflict',
      `cannot write ${partial} (${reason}); name a new folder that the gateway may write to, on a disk with room`,
    );
  }
}
