import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { BUNDLED } from '../bundled.mjs';
import { ARCHITECTURES, type Architecture } from './runtime.ts';

const BINDING = 'better-sqlite3-13';
/** What npm packages bring that no running program reads. */
const UNUSED_FILE = /(\.(d\.[cm]?ts|map|md|markdown|cc|cpp|c|h|hh|gypi?|ya?ml)|(?<!\.d)\.ts)$|^\./i;
const UNUSED_FOLDER = /^(@types|node-addon-api|tests?|examples?|benchmarks?|\..*)$/;

const LAUNCHER = `#!/bin/sh
here=$(dirname "$(readlink -f "$0")")/..
exec "$here/runtime/bin/node" "$here/dist/trapline.cjs" "$@"
`;

function prune(dir: string, cpu: string): void {
  for (const entry of readdirSync(dir, { withFileTypes: true })) {
    const { name } = entry;
    const path = join(dir, name);
    const foreign =
      (basename(dir) === 'prebuilds' && !name.startsWith(`linux-${cpu}`)) ||
      (/musl/.test(name) && !name.endsWith('.js'));
    const source = name === 'deps' && basename(dir) === BINDING;
    const unused = (entry.isDirectory() ? UNUSED_FOLDER : UNUSED_FILE).test(name);
    if (foreign || source || (unused && !/licen[cs]e/i.test(name))) {
      rmSync(path, { recursive: true });
    } else if (entry.isDirectory()) prune(path, cpu);
  }
}

/** Installs the packages that the bundle loads, in the versions of the lock file. */
function installPackages(arch: Architecture, into: string): void {
  const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
  const { name, version, description, license, type, exports } = manifest;
  const wanted = Object.entries({ ...manifest.dependencies, ...manifest.optionalDependencies });
  const dependencies = Object.fromEntries(
    wanted.filter(
      ([each]) => ![...BUNDLED, 'better-sqlite3'].includes(each) && !/^@types/.test(each),
    ),
  );
  const shipped = { name, version, description, license, type, exports, dependencies };
  writeFileSync(join(into, 'package.json'), `${JSON.stringify(shipped, null, 2)}\n`);
  cpSync('package-lock.json', join(into, 'package-lock.json'));
  const cpu = ARCHITECTURES[arch].node;
  const flags = [
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    '--no-bin-links',
    '--loglevel=error',
  ];
  // Settings that `npm run` hands down would make this npm work on the clone.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([key]) => !/^npm_config_(local_prefix|allow_scripts)/.test(key),
    ),
  );
  execFileSync('npm', ['install', ...flags, '--os=linux', `--cpu=${cpu}`, '--libc=glibc'], {
    cwd: into,
    env,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  rmSync(join(into, 'package-lock.json'));
  prune(join(into, 'node_modules'), cpu);
}

/** Lays the program out in a folder that already holds `runtime`. It runs from anywhere. */
export function layOutProgram(arch: Architecture, into: string): void {
  const filter = (path: string): boolean => !/^dist\/(types|bmc-.*\.bin)$/.test(path);
  for (const name of ['dist', 'profiles'])
    cpSync(name, join(into, name), { recursive: true, filter });
  installPackages(arch, into);
  mkdirSync(join(into, 'bin'));
  writeFileSync(join(into, 'bin/trapline'), LAUNCHER, { mode: 0o755 });
  if (process.arch !== ARCHITECTURES[arch].node) return;
  const node = join(into, 'runtime/bin/node');
  execFileSync(node, ['scripts/compile-bmc-bundle.mjs', join(into, 'dist')]);
  // Node.js 20 would crash on this binding, so a given runtime that is too old stops here.
  const check = `if (parseInt(process.versions.node) < 22) throw 'the runtime must be Node.js 22 or later';
    new (require('${BINDING}'))(':memory:')`;
  execFileSync(node, ['--input-type=commonjs', '-e', check], { cwd: into, stdio: 'inherit' });
}
