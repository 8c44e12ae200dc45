// Installs the npm packages unless those of the present lock file are already there.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);

/** @type {(path: string) => Record<string, { version?: string, optional?: boolean }>} */
const packagesIn = (path) => JSON.parse(readFileSync(new URL(path, root), 'utf8')).packages;

/** @returns {boolean} */
function installed() {
  // npm writes this file last, so an interrupted installation has none.
  if (!existsSync(new URL('node_modules/.package-lock.json', root))) return false;
  const present = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, wanted]) => path === '' || wanted.optional || present[path]?.version === wanted.version,
  );
}

if (!installed()) {
  console.error('Installing npm packages; compiling SQLite can take a few minutes.');
  const { status } = spawnSync('npm', ['ci', '--include=dev', '--no-audit', '--no-fund'], {
    cwd: root,
    stdio: ['ignore', 2, 2],
    env: { JOBS: 'max', ...process.env },
  });
  process.exit(status ?? 1);
}
