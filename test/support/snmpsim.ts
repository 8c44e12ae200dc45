import { chmodSync, copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { Child, freePort } from './process.ts';

/** Serves recordings, each under its name as the community. `dir` is an empty folder. */
export async function startSnmpsim(dir: string, recordings: Record<string, string>) {
  const [data, cache] = [join(dir, 'data'), join(dir, 'cache')];
  for (const folder of [data, cache]) mkdirSync(folder);
  for (const [name, path] of Object.entries(recordings))
    copyFileSync(path, join(data, `${name}.snmprec`));
  // It refuses to run as root.
  const asRoot = process.getuid?.() === 0;
  if (asRoot) for (const folder of [dir, data, cache]) chmodSync(folder, 0o777);
  const port = await freePort();
  const child = new Child('snmpsimd', [
    ...['--v2c-arch', `--data-dir=${data}`, `--cache-dir=${cache}`, '--logging-method=null'],
    `--agent-udpv4-endpoint=127.0.0.1:${port}`,
    ...(asRoot ? ['--process-user=nobody', '--process-group=nogroup'] : []),
  ]);
  return { port, stop: () => child.stop() };
}
