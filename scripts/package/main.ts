// Makes a Debian package and a tarball for each architecture, in release/.
// Usage: npm run package [-- --arch amd64|arm64] [--runtime-amd64 DIR] [--runtime-arm64 DIR]
import { execFileSync, spawnSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { gzipSync } from 'node:zlib';
import { packageVersion } from '../../src/model/package.ts';
import { manualPages } from './manual-pages.ts';
import { layOutProgram } from './program.ts';
import {
  ARCHITECTURES,
  type Architecture,
  copyRuntime,
  findRuntime,
  NoRuntime,
} from './runtime.ts';

const HOME = '/usr/lib/trapline';
const COMPLETIONS = {
  bash: 'bash-completion/completions/trapline',
  zsh: 'zsh/vendor-completions/_trapline',
  fish: 'fish/vendor_completions.d/trapline.fish',
};
const version = packageVersion();
const maintainer = /^Maintainer: (.*)/m.exec(readFileSync('contrib/debian/control', 'utf8'))?.[1];
const builtAt = new Date(Number(process.env.SOURCE_DATE_EPOCH) * 1000 || Date.now());

const output = (program: string, ...args: string[]): string =>
  execFileSync(program, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

function write(file: string, content: string | Buffer): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, file.endsWith('.gz') ? gzipSync(content, { level: 9 }) : content);
}

/** The manual, manual pages and completions, laid out as under /usr/share. */
async function layOutShare(share: string): Promise<void> {
  for (const name of ['README.md', 'CHANGELOG.md', 'docs', 'contrib']) {
    const filter = (path: string): boolean => path !== 'contrib/debian';
    cpSync(name, join(share, 'doc/trapline', name), { recursive: true, filter });
  }
  const others = `The runtime's licences are in runtime/licences beside the program, and those of its npm
packages in dist/LICENSES.md and node_modules.\n`;
  write(join(share, 'doc/trapline/copyright'), `${readFileSync('LICENSE', 'utf8')}\n${others}`);
  for (const [name, page] of await manualPages(version, builtAt.toISOString().slice(0, 10))) {
    write(join(share, 'man/man1', `${name}.gz`), page);
  }
  for (const [shell, path] of Object.entries(COMPLETIONS)) {
    write(join(share, path), output(process.execPath, 'dist/trapline.cjs', 'completion', shell));
  }
}

/** Whatever the builder's umask, and whatever modes the npm packages came with. */
function setModes(root: string, program: string): void {
  output('chmod', '-R', 'a=rX,a-s,u+w', root);
  output('find', root, '-type', 'f', '-exec', 'chmod', '644', '{}', '+');
  output('chmod', '755', join(program, 'bin/trapline'), join(program, 'runtime/bin/node'));
}

function makeTarball(arch: Architecture, tree: string): string {
  const file = `release/trapline-${version}-linux-${arch}.tar.gz`;
  setModes(tree, tree);
  const owners = ['--owner=0', '--group=0', '--numeric-owner', '--sort=name'];
  output('tar', '-czf', file, ...owners, '-C', dirname(tree), `trapline-${version}`);
  return file;
}

function makeDebianPackage(arch: Architecture, tree: string, root: string): string {
  const file = `release/trapline_${version}_${arch}.deb`;
  for (const dir of ['usr/lib', 'usr/bin', 'DEBIAN'])
    mkdirSync(join(root, dir), { recursive: true });
  renameSync(join(tree, 'share'), join(root, 'usr/share'));
  renameSync(tree, join(root, HOME));
  symlinkSync('../lib/trapline/bin/trapline', join(root, 'usr/bin/trapline'));
  cpSync('contrib/systemd', join(root, 'usr/lib/systemd/system'), { recursive: true });
  cpSync('contrib/debian/lintian-overrides', join(root, 'usr/share/lintian/overrides/trapline'));
  const date = builtAt.toUTCString().replace('GMT', '+0000');
  write(
    join(root, 'usr/share/doc/trapline/changelog.gz'),
    `trapline (${version}) stable; urgency=medium\n\n  * See CHANGELOG.md.\n\n -- ${maintainer}  ${date}\n`,
  );
  const size = Number.parseInt(output('du', '-sk', '--apparent-size', root), 10);
  write(
    join(root, 'DEBIAN/control'),
    `${readFileSync('contrib/debian/control', 'utf8')}Version: ${version}\nArchitecture: ${arch}\nInstalled-Size: ${size}\n`,
  );
  const sums = 'cd "$0" && find usr -type f -print0 | sort -z | xargs -0 md5sum > DEBIAN/md5sums';
  output('sh', '-c', sums, root);
  setModes(root, join(root, HOME));
  for (const script of ['postinst', 'prerm', 'postrm']) {
    cpSync(`contrib/debian/${script}`, join(root, 'DEBIAN', script));
    output('chmod', '755', join(root, 'DEBIAN', script));
  }
  output('dpkg-deb', '--root-owner-group', '-Zxz', '--build', root, file);
  return file;
}

async function pack(arch: Architecture, given: string | undefined): Promise<string[]> {
  const work = mkdtempSync(join(tmpdir(), 'trapline-package-'));
  try {
    const tree = join(work, `trapline-${version}`);
    const prefix = findRuntime(arch, given && resolve(given), work, `${HOME}/runtime`);
    copyRuntime(arch, prefix, join(tree, 'runtime'));
    layOutProgram(arch, tree);
    await layOutShare(join(tree, 'share'));
    mkdirSync('release', { recursive: true });
    return [makeTarball(arch, tree), makeDebianPackage(arch, tree, join(work, 'root'))];
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

function refuse(message: string): never {
  console.error(`package: ${message}`);
  process.exit(1);
}

const { values } = parseArgs({
  options: {
    arch: { type: 'string', multiple: true },
    'runtime-amd64': { type: 'string' },
    'runtime-arm64': { type: 'string' },
  },
});
for (const [program, debian] of Object.entries({ readelf: 'binutils', 'dpkg-deb': 'dpkg' })) {
  if (spawnSync(program, ['--version']).error) refuse(`${program} is missing; install ${debian}`);
}
const known = Object.keys(ARCHITECTURES) as Architecture[];
for (const name of values.arch ?? known) {
  const arch = known.find((each) => each === name) ?? refuse(`--arch is ${known.join(' or ')}`);
  const given = values[`runtime-${arch}`];
  try {
    for (const file of await pack(arch, given)) {
      console.log(`${file}  ${(statSync(file).size / 1e6).toFixed(1)} MB`);
    }
  } catch (error) {
    if (!(error instanceof NoRuntime)) throw error;
    // The other architecture is a failure only if it was asked for.
    if (values.arch || given || ARCHITECTURES[arch].node === process.arch) refuse(error.message);
    console.error(`package: NOT MADE for ${arch}: ${error.message}`);
  }
}
