import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, until } from '../support/process.ts';
import { ROOT } from '../support/programs.ts';
import { runGateway, tempDir } from '../support/scope.ts';

const DRIVER = `export const createDriver = (_, context) => ({
  start: () => context.report([{ kind: 'raise', resource: 'mast', type: 'los', severity: 'critical', text: 'Down' }]),
  async stop() {},
});`;

test('a shelf for 2 h ends when a box that was off for 5 h and woke in 1970 learns the time', async () => {
  const dir = tempDir();
  const [file, offset] = [join(dir, 'site.yaml'), join(dir, 'offset')];
  const trapline = async (...args: string[]) =>
    (await run('trapline', [...args, '--config', file])).stdout;
  const NODE_OPTIONS = `--import ${join(ROOT, 'test/faults/stepped-clock.mjs')}`;
  const boot = () => runGateway(file, { env: { NODE_OPTIONS, CLOCK_OFFSET_FILE: offset } });
  const held = async () => JSON.parse(await trapline('alarms', '--all', '--json'))[0]?.held;
  writeFileSync(join(dir, 'driver.mjs'), DRIVER);
  writeFileSync(
    file,
    'site: a\nstate: s\nsources: [{ name: p, type: external, driver: ./driver.mjs }]',
  );
  writeFileSync(offset, '0');
  const before = await boot();
  await trapline('shelves', 'add', 'work', '--source', 'p', '--for', '2h');
  await before.stop('SIGKILL');

  writeFileSync(offset, String(-Date.now()));
  await boot();
  expect(await until(held)).toBeTruthy();
  writeFileSync(offset, String(5 * 3_600_000));
  await until(async () => !(await held()));
  expect(JSON.parse(await trapline('shelves', '--json'))).toEqual([]);
});
