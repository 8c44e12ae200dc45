import { readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { DRIVERS } from '../../drivers/index.ts';
import { parseConfig } from '../../src/gateway/config.ts';
import { interop } from '../support/interop.ts';
import { freePort, run } from '../support/process.ts';
import { ROOT } from '../support/programs.ts';
import { runGateway, start, tempDir } from '../support/scope.ts';

function site(yaml = '', state = 'state') {
  const dir = tempDir();
  const file = join(dir, 'site.yaml');
  const write = (more: string) => writeFileSync(file, `site: hilltop\nstate: ${state}\n${more}`);
  write(yaml);
  return {
    dir,
    file,
    write,
    cli: (...args: string[]) => run('trapline', [...args, '--config', file]),
  };
}

describe('setting up', () => {
  test('init writes a private file that is valid as it is, and with every example switched on', async () => {
    const cwd = tempDir();
    expect((await run('trapline', ['init'], { cwd })).status).toBe(0);
    expect(await run('trapline', ['check'], { cwd })).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/is valid: 1 source,/),
    });
    expect(await run('trapline', ['init'], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/exists already/),
    });
    const file = join(cwd, 'trapline.yaml');
    expect(statSync(file).mode & 0o777).toBe(0o600);
    const everything = readFileSync(file, 'utf8')
      .replace(/^( *)# (?=[ -]|[a-z]+:)/gm, '$1')
      .replaceAll('${BMC_PASSWORD}', 'x');
    const config = parseConfig(everything);
    expect([
      new Set(config.sources.map(({ type }) => type)).size,
      config.managers.length,
      config.rules.length,
      !!config.corba,
    ]).toEqual([DRIVERS.length, 2, 1, true]);
  });

  test.each(['check', 'run'])('%s gives file, line and remedy, and status 2', async (command) => {
    const { cli, file } = site(
      'sources:\n  - name: s\n    type: ipmi\n    host: 127.0.0.1\n    pasword: hunter2\n',
    );
    const { status, stderr } = await cli(command);
    expect([status, stderr]).toEqual([
      2,
      `trapline: ${file}:7: sources[0]: unknown key "pasword"; the nearest known key is "password"\n`,
    ]);
  });

  test('wrong usage is status 2, and repeats no value', async () => {
    const { status, stderr } = await run('trapline', ['run', '--password=hunter2']);
    expect([status, stderr.includes('hunter2')]).toEqual([2, false]);
  });

  test.each(['gateway', 'manager', 'profile'])(
    'the JSON Schema of a %s forbids unknown keys',
    async (of) => {
      const { stdout } = await run('trapline', ['schema', of]);
      expect(JSON.parse(stdout)).toMatchObject({ type: 'object', additionalProperties: false });
      expect(stdout).not.toContain('orSingle');
      if (of === 'gateway') expect(JSON.parse(stdout).required).toEqual(['site', 'state']);
    },
  );

  test('bash completes commands, subcommands and flags', async () => {
    const script = (await run('trapline', ['completion', 'bash'])).stdout;
    const complete = (...words: string[]) =>
      `COMP_WORDS=(trapline ${words.join(' ')}); COMP_CWORD=${words.length}; _trapline; echo "\${COMPREPLY[*]}"\n`;
    const input =
      script +
      complete('doc') +
      complete('--json', 'alarms', 'un') +
      complete('pm', 'jobs', 'add', '--gr');
    expect((await run('bash', [], { input })).stdout).toBe('doctor\nunack\n--granularity\n');
  });
});

describe('running', () => {
  test('one gateway owns a state folder, however long its path; it reloads, and stops cleanly', async () => {
    const { cli, file, write } = site('', 'long-'.repeat(30));
    expect(await cli('status')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/no gateway or manager is running/),
    });
    const gateway = await runGateway(file);
    expect(await cli('run')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^trapline: the state folder .* is in use[^\n]*\n$/),
    });
    write('sourcse: []\n');
    expect(await cli('reload')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/site.yaml:3: unknown key "sourcse"/),
    });
    write('sources: [{ name: box, type: host }]\n');
    gateway.process.kill('SIGHUP');
    await gateway.printed(/reloaded the configuration/);
    expect((await cli('status')).stdout).toMatch(/^box +host /m);
    expect(await gateway.stop('SIGTERM')).toBe(0);
  });

  test('test-alarm and doctor tell a live manager from a dead one; a restored backup takes a new epoch', async () => {
    const [live, dead] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
    const entry = (name: string, address: string) =>
      `  - { name: ${name}, address: "${address}", community: t, ackCommunity: ${name} }\n`;
    const { cli, dir, file } = site(`managers:\n${entry('noc', live)}${entry('spare', dead)}`);
    const manager = start('trapline', [
      'manager',
      '--json',
      '--listen',
      live,
      '--state',
      join(dir, 'oss'),
      '--community',
      't',
      '--ack-community',
      'noc',
    ]);
    await manager.printed(/is running/);
    const gateway = await runGateway(file);

    const tested = await cli('test-alarm', '--json', '--timeout', '3s');
    expect([tested.status, JSON.parse(tested.stdout)]).toMatchObject([
      1,
      {
        managers: [
          { name: 'noc', result: 'confirmed' },
          { name: 'spare', result: 'unconfirmed' },
        ],
      },
    ]);
    const doctor = await cli('doctor');
    expect([
      doctor.status,
      /^noc +ok/m.test(doctor.stdout),
      /^spare +failed/m.test(doctor.stdout),
    ]).toEqual([1, true, true]);

    const { epoch } = JSON.parse((await cli('status', '--json')).stdout);
    expect((await cli('backup', join(dir, 'copy'))).status).toBe(0);
    await gateway.stop('SIGTERM');
    rmSync(join(dir, 'state'), { recursive: true });
    renameSync(join(dir, 'copy'), join(dir, 'state'));
    const [, next] = await (await runGateway(file)).printed(/takes the new epoch (\d+)/);
    expect(Number(next)).not.toBe(epoch);
    await manager.printed(new RegExp(`"epoch":${next},[^\\n]*"trapNum":1,[^\\n]*"listRebuilt"`));
    expect((await cli('alarms', '--all')).stdout).toContain('test-alarm');
  });
});

describe('the demo', () => {
  test('ends with equal counts and status 0', async () => {
    const { status, stdout, stderr } = await run('trapline', [
      'demo',
      '--duration',
      '7s',
      '--json',
    ]);
    const totals = JSON.parse(stdout);
    expect([status, totals.delivered, totals.raised > 5, totals.dropped > 0]).toEqual([
      0,
      totals.raised,
      true,
      true,
    ]);
    expect(stderr).toMatch(/raised warning server1\/Inlet Temp/);
  });

  test('fails if nothing gets through', async () => {
    const { status, stdout } = await run('trapline', [
      'demo',
      '--duration',
      '100ms',
      '--loss',
      '100',
      '--wait',
      '100ms',
    ]);
    expect([status, /Raised [1-9]\d*, delivered 0/.test(stdout)]).toEqual([1, true]);
  });
});

interop('each systemd unit', { programs: { 'systemd-analyze': 'systemd' } }, () => {
  test('is accepted without a word', async () => {
    const { status, stdout, stderr } = await run('systemd-analyze', [
      'verify',
      '--man=no',
      join(ROOT, 'contrib/systemd/trapline-manager.service'),
      join(ROOT, 'contrib/systemd/trapline.service'),
    ]);
    expect([
      status,
      (stdout + stderr).split('\n').filter((line) => line.includes('trapline')),
    ]).toEqual([0, []]);
  });
});
