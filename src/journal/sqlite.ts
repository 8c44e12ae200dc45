import { createRequire } from 'node:module';
import type BetterSqlite3 from 'better-sqlite3';
import { codeOf, messageOf } from '../model/errors.ts';

export type Database = BetterSqlite3.Database;
// Importing CommonJS makes Node.js parse it a second time, for its export names.
export const Sqlite: typeof BetterSqlite3 = createRequire(import.meta.url)('better-sqlite3');

export function isDamage(error: unknown): boolean {
  return /^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error) ?? '');
}

/** The disk or the file failed, as opposed to a statement being wrong. */
export function isStorageError(error: unknown): boolean {
  return (
    isDamage(error) ||
    /^SQLITE_(FULL|IOERR|READONLY|CANTOPEN|BUSY|LOCKED|NOMEM|PROTOCOL)/.test(codeOf(error) ?? '')
  );
}

/** The cause and the remedy. */
export function explainStorageError(error: unknown, dir: string): string {
  const code = codeOf(error) ?? '';
  if (/FULL|ENOSPC|EDQUOT|SHMSIZE/.test(code)) return `the disk under ${dir} is full; make room`;
  if (isDamage(error)) return `the database in ${dir} is damaged; restart, which sets it aside`;
  if (/BUSY|LOCKED/.test(code)) return `another program has locked the database in ${dir}; end it`;
  if (/READONLY|CANTOPEN|EACCES|EPERM|EROFS/.test(code)) {
    return `cannot write to ${dir}; give this user the folder, or choose another for "state"`;
  }
  if (/EEXIST|ENOTDIR/.test(code)) return `${dir} is not a folder; choose another for "state"`;
  return `cannot write to ${dir} (${messageOf(error)}); check the disk, its free space and quotas`;
}
