// Bundles the web console into dist/console/, each file plain and compressed.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const OUT = 'dist/console';

/**
 * Both licences ask that their notice goes wherever the code does.
 * @returns {string}
 */
function notices() {
  const texts = ['preact', 'uplot'].map(
    (name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`,
  );
  return `/*!\n${texts.join('\n\n')}\n*/`;
}

/** @returns {Promise<void>} */
export async function buildConsole() {
  await build({
    entryPoints: [
      { in: 'src/console/main.tsx', out: 'console' },
      { in: 'src/console/styles/console.css', out: 'console' },
      { in: 'src/console/index.html', out: 'index' },
      { in: 'src/console/icon.svg', out: 'icon' },
    ],
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: OUT,
    tsconfig: 'src/console/tsconfig.json',
    bundle: true,
    minify: true,
    format: 'esm',
    target: ['chrome105', 'firefox110', 'safari16'],
    footer: { js: notices() },
    logLevel: 'warning',
  });
  for (const file of readdirSync(OUT).filter((name) => !name.endsWith('.gz'))) {
    writeFileSync(`${OUT}/${file}.gz`, gzipSync(readFileSync(`${OUT}/${file}`), { level: 9 }));
  }
}
