// Bundles the product into dist/. With --types it also writes the declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildConsole } from './build-console.mjs';
import { BUNDLED } from './bundled.mjs';
import { preparedServerProfiles } from './prepare-server-profiles.mjs';

/** @type {(inputs: string[]) => string} */
function licencesOf(inputs) {
  const folders = inputs.flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  return [...new Set(folders)]
    .map((folder) => {
      const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
      const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
      return `## ${name} ${version}\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : license}\n`;
    })
    .sort()
    .join('\n');
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const packages = Object.keys({ ...dependencies, ...optionalDependencies });

/** @type {import('esbuild').BuildOptions} */
const common = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  // The MQTT client is given our own socket, so it never loads `ws` or `socks`.
  external: [...packages.filter((name) => !BUNDLED.includes(name)), 'ws', 'socks'],
  // That package is a copy of Node.js's streams, for browsers.
  alias: { 'readable-stream': 'node:stream' },
  // V8 keeps the source in memory, at two bytes a character if a comment has one outside Latin-1.
  minifyWhitespace: true,
  lineLimit: 200,
  legalComments: 'none',
  logLevel: 'warning',
};

rmSync('dist', { recursive: true, force: true });
const { metafile } = await build({
  ...common,
  entryPoints: {
    trapline: 'src/cli/main.ts',
    index: 'src/index.ts',
    manager: 'src/manager/index.ts',
    driver: 'src/driver.ts',
  },
  outdir: 'dist',
  // What is imported dynamically becomes a chunk, so a command loads only what it uses.
  splitting: true,
  format: 'esm',
  // For the CommonJS packages among those bundled.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  metafile: true,
  plugins: [preparedServerProfiles],
});

/** @type {import('esbuild').Plugin} */
const bmcCommandsOnly = {
  name: 'bmc-commands-only',
  setup({ onResolve }) {
    const others =
      /^\.\/commands\/|\/config\/state\.ts$|^\.\/api-command\.ts$|\/(drivers\/redfish|capture)\//;
    onResolve({ filter: others }, ({ path }) =>
      /\/(sensors|sel|fru)\.ts$/.test(path) ? undefined : { path, external: true },
    );
  },
};
// See src/cli/launcher.cjs.
await build({
  ...common,
  entryPoints: ['src/cli/main.ts'],
  outfile: 'dist/bmc.cjs',
  format: 'cjs',
  define: { 'import.meta.url': 'bundleUrl' },
  banner: {
    js: "(function (require, __filename) { 'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename).href;",
  },
  footer: { js: '})' },
  // A bare script cannot import.
  supported: { 'dynamic-import': false },
  plugins: [bmcCommandsOnly, preparedServerProfiles],
});
execFileSync(process.execPath, ['scripts/compile-bmc-bundle.mjs', 'dist']);
copyFileSync('src/cli/launcher.cjs', 'dist/trapline.cjs');
chmodSync('dist/trapline.cjs', 0o755);
await buildConsole();
const consoleLibraries = ['node_modules/preact', 'node_modules/uplot'];
writeFileSync(
  'dist/LICENSES.md',
  licencesOf([...Object.keys(metafile.inputs), ...consoleLibraries]),
);

if (process.argv.includes('--types')) {
  execFileSync('node_modules/.bin/tsc', ['-p', 'tsconfig.types.json'], { stdio: ['ignore', 2, 2] });
}
