import { execFileSync, spawnSync } from 'node:child_process';
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

/** Debian's name for each architecture, with those of Node.js, conda and binutils. */
export const ARCHITECTURES = {
  amd64: { node: 'x64', conda: 'linux-64', gnu: 'x86_64-linux-gnu', machine: /X86-64/ },
  arm64: { node: 'arm64', conda: 'linux-aarch64', gnu: 'aarch64-linux-gnu', machine: /AArch64/ },
} as const;
export type Architecture = keyof typeof ARCHITECTURES;

/** The long-term release that is fetched when the builder's own Node.js will not do. */
const MAJOR = 24;
const OLDEST_MAJOR = 22;
/** What every Debian and Ubuntu has. */
const OF_THE_SYSTEM = /^(ld-linux|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+)\.so)/;

/** No runtime can be had for an architecture. */
export class NoRuntime extends Error {}

const readElf = (flag: string, file: string): string =>
  execFileSync('readelf', [flag, '--wide', file], { encoding: 'utf8' });

const neededBy = (file: string): string[] =>
  Array.from(
    readElf('--dynamic', file).matchAll(/\(NEEDED\).*\[(.+)\]/g),
    ([, name]) => name ?? '',
  );

/** Whether this very Node.js is a long-term release that needs no library of its own. */
function ownWillDo(arch: Architecture): boolean {
  return (
    process.arch === ARCHITECTURES[arch].node &&
    process.release.lts !== undefined &&
    Number.parseInt(process.versions.node, 10) >= OLDEST_MAJOR &&
    neededBy(process.execPath).every((name) => OF_THE_SYSTEM.test(name))
  );
}

function fromCondaForge(arch: Architecture, prefix: string, installedAt: string): string {
  const { status, error, stderr } = spawnSync(
    'micromamba',
    [
      ...['create', '--yes', '--always-copy', '--prefix', prefix],
      ...['--platform', ARCHITECTURES[arch].conda, '--channel', 'conda-forge'],
      // OpenSSL would otherwise look for its settings in the builder's temporary folder.
      ...['--relocate-prefix', installedAt, `nodejs=${MAJOR}`],
    ],
    { encoding: 'utf8', env: { ...process.env, CONDA_OVERRIDE_GLIBC: '2.34' } },
  );
  if (status === 0) return prefix;
  const cause = error
    ? 'micromamba is not installed'
    : `conda-forge gave none (${stderr.trim().split('\n').at(-1)})`;
  throw new NoRuntime(
    `no Node.js ${MAJOR} for ${arch}: ${cause}. Unpack Node.js's own archive for linux-${ARCHITECTURES[arch].node}, and name its folder with --runtime-${arch}`,
  );
}

/** The folder that holds `bin/node`: the given one, the builder's own, or one from conda-forge. */
export function findRuntime(
  arch: Architecture,
  given: string | undefined,
  work: string,
  installedAt: string,
): string {
  if (given) return given;
  if (ownWillDo(arch)) return dirname(dirname(realpathSync(process.execPath)));
  return fromCondaForge(arch, join(work, 'conda'), installedAt);
}

function copyLicences(prefix: string, files: readonly string[], into: string): void {
  mkdirSync(into, { recursive: true });
  if (existsSync(join(prefix, 'LICENSE'))) cpSync(join(prefix, 'LICENSE'), join(into, 'nodejs'));
  const records = join(prefix, 'conda-meta');
  for (const name of existsSync(records) ? readdirSync(records) : []) {
    if (!name.endsWith('.json')) continue;
    const record = JSON.parse(readFileSync(join(records, name), 'utf8'));
    const texts = join(record.extracted_package_dir, 'info/licenses');
    if (files.some((file) => record.files.includes(file)) && existsSync(texts)) {
      cpSync(texts, join(into, record.name), { recursive: true });
    }
  }
}

/** Copies `bin/node`, the libraries that came with it and their licences, and nothing else. */
export function copyRuntime(arch: Architecture, prefix: string, into: string): void {
  const { machine, gnu } = ARCHITECTURES[arch];
  const node = join(prefix, 'bin/node');
  if (!existsSync(node) || !machine.test(readElf('--file-header', node))) {
    throw new NoRuntime(`${node} is not Node.js for ${arch}`);
  }
  const files = new Set(['bin/node']);
  for (const file of files) {
    for (const name of neededBy(join(prefix, file))) {
      if (existsSync(join(prefix, 'lib', name))) files.add(`lib/${name}`);
      else if (!OF_THE_SYSTEM.test(name)) {
        throw new NoRuntime(`${node} needs ${name}, which is not in ${prefix}/lib`);
      }
    }
  }
  rmSync(into, { recursive: true, force: true });
  for (const file of files) {
    const copy = join(into, file);
    mkdirSync(dirname(copy), { recursive: true });
    copyFileSync(join(prefix, file), copy);
    // Without binutils for that architecture the file is only larger.
    spawnSync(`${gnu}-strip`, ['--strip-unneeded', copy]);
  }
  copyLicences(prefix, [...files], join(into, 'licences'));
}
