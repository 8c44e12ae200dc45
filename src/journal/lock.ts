import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, TraplineError } from '../model/errors.ts';
import { type Database, explainStorageError, openSqlite } from './sqlite.ts';

/**
 * Makes the state folder and takes it for this process, returning how to let go. The lock is
 * SQLite's on an empty file: the kernel drops it when the process dies, so none is ever stale.
 */
export function lockStateDir(dir: string): () => void {
  let lock: Database | undefined;
  try {
    mkdirSync(dir, { recursive: true, mode: 0o700 });
    lock = openSqlite(join(dir, 'lock'), { timeout: 250 });
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return (): void => void lock?.close();
  } catch (error) {
    lock?.close();
    if (error instanceof TraplineError) throw error;
    if (codeOf(error) !== 'SQLITE_BUSY') {
      throw new TraplineError('storage-failed', explainStorageError(error, dir), { cause: error });
    }
    throw new TraplineError(
      'conflict',
      `the state folder ${dir} is in use by another running gateway or manager; stop that one, or give each its own folder`,
    );
  }
}
