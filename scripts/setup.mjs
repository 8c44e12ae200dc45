// Installs the npm packages unless those of the present lock file are already there.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);
/** See src/journal/sqlite.ts. */
const prebuilt = Number.parseInt(process.versions.node, 10) >= 22;
const binding = prebuilt ? 'better-sqlite3-13' : 'better-sqlite3';

/** @type {(path: string) => Record<string, { version?: string, optional?: boolean }>} */
const packagesIn = (path) => JSON.parse(readFileSync(new URL(path, root), 'utf8')).packages;

/** @returns {boolean} */
function installed() {
  // npm writes this file last, so an interrupted installation has none.
  if (!existsSync(new URL('node_modules/.package-lock.json', root))) return false;
  const present = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, wanted]) =>
      path === '' ||
      (wanted.optional && path !== `node_modules/${binding}`) ||
      present[path]?.version === wanted.version,
  );
}

/** @returns {boolean} */
function bindingLoads() {
  const script = `new (require('${binding}'))(':memory:')`;
  return spawnSync(process.execPath, ['-e', script], { cwd: root }).status === 0;
}

/** @type {(...args: string[]) => void} */
function npm(...args) {
  // `npm run` hands its own settings down, and they would be taken as given on this command line.
  const inherited = Object.entries(process.env).filter(([name]) => !/allow_scripts/i.test(name));
  const env = { JOBS: 'max', ...Object.fromEntries(inherited) };
  const { status } = spawnSync('npm', args, { cwd: root, stdio: ['ignore', 2, 2], env });
  if (status !== 0) process.exit(status ?? 1);
}

// Every other package brings its compiled parts with it, so no install script needs to run.
if (!installed()) npm('ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund');
if (!prebuilt && !bindingLoads()) {
  console.error('Compiling SQLite for Node.js 20, which can take a few minutes.');
  npm('rebuild', binding, '--ignore-scripts=false');
}
if (!bindingLoads()) {
  const remedy = prebuilt
    ? 'it comes compiled for x64 and arm64 with glibc 2.34 or musl'
    : 'install python3, make and g++, or use Node.js 22 or later';
  console.error(`SQLite's binding (${binding}) cannot be loaded; ${remedy}.`);
  process.exit(1);
}
