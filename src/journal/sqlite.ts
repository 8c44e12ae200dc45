import { createRequire } from 'node:module';
import type BetterSqlite3 from 'better-sqlite3';
import { codeOf, messageOf, TraplineError } from '../model/errors.ts';

export type Database = BetterSqlite3.Database;

/** Version 13 comes compiled, but crashes Node.js 20. Version 12 is compiled as it is installed. */
const PREBUILT = Number.parseInt(process.versions.node, 10) >= 22;
const BINDING = PREBUILT ? 'better-sqlite3-13' : 'better-sqlite3';

let loaded: typeof BetterSqlite3 | undefined;

/** The binding, or an error that names it as the cause. */
export function loadSqlite(): typeof BetterSqlite3 {
  if (loaded) return loaded;
  try {
    // Importing CommonJS makes Node.js parse it a second time, for its export names.
    const binding: typeof BetterSqlite3 = createRequire(import.meta.url)(BINDING);
    // Its native part loads with the first database.
    new binding(':memory:').close();
    loaded = binding;
    return binding;
  } catch (error) {
    const cause = messageOf(error)
      .split('\n')[0]
      ?.replace(/\.? Tried:$/, '');
    const remedy = PREBUILT
      ? 'install Trapline again with this Node.js, or use its Debian package'
      : `use Node.js 22 or later, or install a C++ compiler and run "npm rebuild ${BINDING}" in Trapline's folder`;
    throw new TraplineError(
      'unavailable',
      `SQLite's binding (${BINDING}) cannot be loaded by Node.js ${process.versions.node} on ${process.arch}: ${cause}; ${remedy}`,
      { cause: error },
    );
  }
}

export function openSqlite(file: string, options?: BetterSqlite3.Options): Database {
  return new (loadSqlite())(file, options);
}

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

/** A quota or a limit on a file's size shows only as a write that fails. */
export function mayBeFull(error: unknown): boolean {
  return /FULL|ENOSPC|EDQUOT|IOERR_(SHM|WRITE)/.test(codeOf(error) ?? '');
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
