// Free of vitest, so that benchmarks and fault runs use it too.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, renameSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { Child } from './process.ts';
import { ROOT } from './programs.ts';

export const RELEASED_COMMIT = 'e96ebf5';

const hasHistory =
  spawnSync('git', ['cat-file', '-e', `${RELEASED_COMMIT}^{commit}`], { cwd: ROOT }).status === 0;

/** For `interop`, which skips the suite, saying so, in a shallow clone or an unpacked archive. */
export const NEEDS_RELEASED = {
  other: { [`the commit ${RELEASED_COMMIT} in the git history`]: hasHistory },
};

/** The folder of the released commit, built once and then kept among the temporary files. */
export function releasedRoot(): string {
  const { uid } = userInfo();
  const { ino } = statSync(join(ROOT, 'node_modules'));
  const folder = join(tmpdir(), `trapline-${RELEASED_COMMIT}-${uid}-${ino}-${process.version}`);
  if (existsSync(folder) && statSync(folder).uid !== uid)
    throw new Error(`${folder} is another user's; remove it`);
  if (existsSync(join(folder, 'node_modules/zod')) && existsSync(join(folder, 'dist')))
    return folder;
  if (!hasHistory) throw new Error(`the git history lacks the commit ${RELEASED_COMMIT}`);
  if (!existsSync(join(folder, 'node_modules/zod')))
    rmSync(folder, { recursive: true, force: true });
  const draft = mkdtempSync(`${folder}-`);
  try {
    const archive = join(draft, 'source.tar');
    execFileSync('git', ['archive', '--output', archive, RELEASED_COMMIT], { cwd: ROOT });
    execFileSync('tar', ['-xf', archive], { cwd: draft });
    symlinkSync(join(ROOT, 'node_modules'), join(draft, 'node_modules'));
    if (Number.parseInt(process.versions.node, 10) >= 22) {
      // The binding that it names is compiled only for Node.js 20.
      const swap = "s/('better-sqlite3')/('better-sqlite3-13')/";
      execFileSync('sed', ['-i', swap, 'src/journal/sqlite.ts'], { cwd: draft });
    }
    execFileSync(process.execPath, ['scripts/build.mjs'], { cwd: draft });
    renameSync(draft, folder);
  } catch (error) {
    // Another test file may have built it meanwhile.
    if (!existsSync(join(folder, 'dist'))) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

/** The released executable, to be run with Node.js. */
export const releasedTrapline = (): string => join(releasedRoot(), 'dist/trapline.cjs');

/** Starts a command of the released executable. The caller stops it. */
export function startReleased(
  args: readonly string[],
  options: ConstructorParameters<typeof Child>[2] = {},
): Child {
  return new Child(process.execPath, [releasedTrapline(), ...args], options);
}
