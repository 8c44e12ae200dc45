import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { interop } from '../support/interop.ts';
import { run, until } from '../support/process.ts';
import { ROOT } from '../support/programs.ts';
import { start, tempDir } from '../support/scope.ts';

function site(text = 'site: a\nstate: s\n') {
  const dir = tempDir();
  writeFileSync(join(dir, 'trapline.yaml'), text);
  return dir;
}

test('a command waits for a gateway that is starting, however slowly', async () => {
  const cwd = site('site: a\nstate: s\nsources: [{ name: p, type: external, driver: ./slow.mjs }]');
  const driver = `await new Promise((done) => setTimeout(done, 1500));
    export const createDriver = () => ({ start() {}, async stop() {} });`;
  writeFileSync(join(cwd, 'slow.mjs'), driver);
  start('trapline', ['run'], { cwd });
  const { stdout, stderr } = await run('trapline', ['status', '--json'], { cwd });
  expect([stderr, JSON.parse(stdout).site]).toEqual(['', 'a']);
});

test('a binding that cannot load is named as the cause, by doctor too', async () => {
  const cwd = site();
  for (const name of ['dist', 'package.json']) {
    cpSync(join(ROOT, name), join(cwd, name), { recursive: true });
  }
  // As npm leaves it when it has blocked the install script.
  for (const name of ['better-sqlite3', 'better-sqlite3-13']) {
    mkdirSync(join(cwd, 'node_modules', name), { recursive: true });
    const code =
      "module.exports = function () { throw new Error('Could not locate the bindings file. Tried:\\n x') }";
    writeFileSync(join(cwd, 'node_modules', name, 'index.js'), code);
  }
  for (const command of ['run', 'doctor']) {
    const { status, stdout, stderr } = await run('node', ['dist/trapline.cjs', command], { cwd });
    const said = (stdout + stderr).replace(/\s+/g, ' ');
    expect([status, said]).toEqual([
      1,
      expect.stringMatching(/SQLite's binding .* cannot be loaded/),
    ]);
    expect(said).not.toMatch(/disk/);
  }
});

interop('under systemd', { programs: { 'systemd-notify': 'systemd', socat: 'socat' } }, () => {
  test.each([
    ['run'],
    [
      'manager',
      '--listen',
      '127.0.0.1:0',
      '--state',
      'm',
      '--community',
      'c',
      '--ack-community',
      'a',
    ],
  ])('%s says when it is ready, and feeds the watchdog', async (...args) => {
    const cwd = args[0] === 'run' ? site() : tempDir();
    const NOTIFY_SOCKET = join(cwd, 'notify');
    const systemd = start('socat', ['-d', '-d', '-u', `UNIX-RECV:${NOTIFY_SOCKET}`, '-']);
    await systemd.printed(/starting data transfer/);
    start('trapline', args, { cwd, env: { NOTIFY_SOCKET, WATCHDOG_USEC: '800000' } });
    await systemd.printed(/READY=1/);
    const state = args[0] === 'run' ? 's' : 'm';
    expect((await run('trapline', ['status', '--state', state], { cwd })).stderr).toBe('');
    await until(() => systemd.stdout.split('WATCHDOG=1').length > 2);
  });
});
