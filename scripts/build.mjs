// Bundles the product into dist/. With --types it also writes the declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildConsole } from './build-console.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: {
    trapline: 'src/cli/main.ts',
    index: 'src/index.ts',
    manager: 'src/manager/index.ts',
    driver: 'src/driver.ts',
  },
  outdir: 'dist',
  bundle: true,
  // What is imported dynamically becomes a chunk, so a command loads only what it uses.
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: Object.keys({ ...dependencies, ...optionalDependencies }),
  logLevel: 'warning',
});
chmodSync('dist/trapline.js', 0o755);
await buildConsole();

if (process.argv.includes('--types')) {
  execFileSync('node_modules/.bin/tsc', ['-p', 'tsconfig.types.json'], { stdio: ['ignore', 2, 2] });
}
