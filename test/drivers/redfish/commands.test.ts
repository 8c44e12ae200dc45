import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Client } from '../../../src/cli/client.ts';
import { redfishCaptureIn } from '../../../src/demo/redfish/replay.ts';
import type { SimulatedRedfish } from '../../../src/demo/redfish/service.ts';
import type { ManagerNotification } from '../../../src/manager/index.ts';
import { freePort, run, until } from '../../support/process.ts';
import {
  attach,
  logEntry,
  SEL,
  serveRedfish,
  sourceFor,
  watch,
  watched,
} from '../../support/redfish.ts';
import { ACCOUNT } from '../../support/redfish-recordings.ts';
import { runGateway, start, tempDir } from '../../support/scope.ts';

const flagsFor = ({ url }: SimulatedRedfish) => [
  '-I',
  'redfish',
  '-H',
  new URL(url).host,
  '-U',
  ACCOUNT.user,
  '-P',
  ACCOUNT.password,
];
const direct = (bmc: SimulatedRedfish, ...words: string[]) =>
  run('trapline', [...words, ...flagsFor(bmc), '--fingerprint', bmc.certificate.fingerprint]);

function configure(config: object) {
  const file = join(tempDir(), 'trapline.yaml');
  writeFileSync(file, JSON.stringify({ site: 'hilltop-7', state: 'gateway', ...config }));
  return file;
}

describe('with no configuration', () => {
  test('sensors and fru show the server, and log out', async () => {
    const bmc = await serveRedfish();
    bmc.at('/Chassis/1/Power').PowerSupplies[1].Status.Health = bmc.at('/Systems/1').Status.Health =
      'Critical';
    const { stdout } = await direct(bmc, 'sensors');
    expect(stdout).toMatch(/Inlet Temp +temperature +ok +23 degrees C +unc 38 +ucr 43 +unr 48/);
    expect(stdout).toMatch(/1 of \d+ sensors shows a fault:\n.*PSU2: Power supply failure/);
    expect((await direct(bmc, 'fru')).stdout).toMatch(/Drive 2.*SIMD2/);
    expect([bmc.counts.logins, bmc.sessions.size]).toEqual([2, 0]);
  });

  test('sensors shows every reading, and fetches a second copy only if something is wrong', async () => {
    const asked: string[] = [];
    const bmc = await serveRedfish({
      expand: 'ignored',
      intercept: ({ url = '' }) => void asked.push(url),
    });
    const rails = Array.from({ length: 9 }, (_, id) => ({
      Name: `Rail ${id}`,
      Reading: id,
      ReadingUnits: 'A',
    }));
    const copy = { Id: 'InletTemp', Name: 'Inlet Temp', Reading: 23, ReadingUnits: 'Cel' };
    attach(bmc.options.resources, '/Chassis/1', 'Sensors', [...rails, copy]);
    const { stdout, stderr } = await direct(bmc, 'sensors');
    expect([stdout.match(/Rail/g)?.length, stdout.match(/Inlet/g)?.length, stderr]).toEqual([
      9,
      1,
      '',
    ]);
    expect(asked.filter((url) => url.endsWith('InletTemp'))).toEqual([]);
    bmc.at('/Chassis/1/Sensors/InletTemp').Status = bmc.at('/Systems/1').Status = {
      Health: 'Critical',
    };
    expect((await direct(bmc, 'sensors')).stdout).toMatch(
      /1 of \d+ sensors shows a fault:\n.*Inlet Temp/,
    );
  });

  test('an unchecked certificate gets no request, and the error has the flag to add', async () => {
    const bmc = await serveRedfish();
    const { status, stderr } = await run('trapline', ['sensors', ...flagsFor(bmc)]);
    expect([status, bmc.counts.requests]).toEqual([1, 0]);
    expect(stderr).toContain(`add --fingerprint ${bmc.certificate.fingerprint}`);
  });

  test('sel prints the log oldest first, follows it, and logs out on a signal', async () => {
    const bmc = await serveRedfish({ pageSize: 2 });
    bmc.at(SEL).Members = [
      logEntry(3, { Message: 'red \x1b[31m' }),
      logEntry(2, { Severity: 'Warning' }),
      logEntry(1),
    ];
    const sel = start('trapline', ['sel', '--follow', ...flagsFor(bmc), '--insecure']);
    await sel.printed(/red/);
    bmc.at(SEL).Members.unshift(logEntry(4));
    await sel.printed(/entry 4/);
    await sel.stop('SIGINT');
    expect(sel.stdout).toMatch(/^.*entry 1\n.*warning.*entry 2\n.*red \\x1b\[31m\n.*entry 4\n$/);
    expect(bmc.sessions.size).toBe(0);
  });

  test('identify switches a timed light off again when it is interrupted', async () => {
    const bmc = await serveRedfish();
    const identify = start('trapline', ['identify', '200', ...flagsFor(bmc), '--insecure']);
    await until(() => bmc.at('/Chassis/1').LocationIndicatorActive);
    await identify.stop('SIGINT');
    expect([bmc.at('/Chassis/1').LocationIndicatorActive, bmc.sessions.size]).toEqual([false, 0]);
  });

  test('a capture is masked, and reads as the server did', async () => {
    const { bmc, seen } = await watched({ pageSize: 3, tls: {} }, { poll: '1h' });
    bmc.at(SEL).Members = [
      logEntry(1, { Message: 'SIMD2 was reached from 192.0.2.77 and 2001:db8::7.' }),
    ];
    const { stdout } = await direct(bmc, 'capture');
    expect(stdout).not.toMatch(/SIMD2|SIM0002|192\.0\.2|db8|open-sesame/);
    expect(stdout).toContain('was reached from');
    const file = join(tempDir(), 'capture.json');
    writeFileSync(file, `\ufeff${stdout}`);
    const account = ['-U', ACCOUNT.user, '-P', ACCOUNT.password];
    const replay = start('trapline', [
      'capture',
      '--replay',
      file,
      '--listen',
      `127.0.0.1:${await freePort()}`,
      ...account,
      '--json',
    ]);
    await replay.printed(/\}/);
    const replayed = watch(bmc, JSON.parse(replay.stdout));
    await replayed.polls();
    expect([...replayed.seen.readings]).toEqual([...seen.readings]);
    expect(replayed.seen.rejected).toEqual([]);
    expect(() => redfishCaptureIn(stdout.slice(0, 900), 'cut.json')).toThrow(
      'cut.json is cut short',
    );
  });
});

describe('in a gateway', () => {
  test('doctor names what cannot be read, and a refused password', async () => {
    const bmc = await serveRedfish({
      intercept: ({ url }, response) => url?.endsWith('/Power') && response.writeHead(500).end(),
    });
    const other = await serveRedfish({ password: 'another' });
    const file = configure({
      sources: [sourceFor(bmc, { poll: '1m' }), sourceFor(other, { name: 'other' })],
    });
    const { stdout } = await run('trapline', ['doctor', '--config', file]);
    expect(stdout).toMatch(/logged in at .* with a session/);
    expect(stdout).toContain('/Chassis/1/Power: answered 500');
    expect(stdout).toContain('refused the login of "monitor"');
    expect([bmc.sessions.size, other.counts.badPasswords]).toEqual([0, 1]);
  });

  test('with entries added while it is killed, the manager gets each once, and no session is left', async () => {
    const bmc = await serveRedfish({ pageSize: 7, mostSessions: 2 });
    const [state, port] = [tempDir(), await freePort()];
    const manager = start('trapline', [
      'manager',
      '--listen',
      `127.0.0.1:${port}`,
      '--state',
      state,
      '--community',
      'c',
      '--ack-community',
      'a',
    ]);
    await manager.printed(/ is running/);
    const file = configure({
      sources: [sourceFor(bmc, { poll: '50ms', selStart: 'beginning' })],
      snmp: { listen: `127.0.0.1:${await freePort()}` },
      managers: [{ name: 'noc', address: `127.0.0.1:${port}`, community: 'c', ackCommunity: 'a' }],
    });
    const received = async (pattern: RegExp) =>
      (await new Client(state).get<ManagerNotification[]>('/notifications')).flatMap(({ text }) =>
        pattern.test(text) ? text : [],
      );
    const written: string[] = [];
    const write = (count: number) => {
      for (let added = 0; added < count; added++)
        bmc.at(SEL).Members.unshift(logEntry(written.push(`entry ${written.length + 1}`)));
      bmc.at(SEL).Members.splice(40);
    };
    bmc.at('/Chassis/1/Thermal').Fans[0].Status.Health = 'Critical';
    for (let round = 0; round < 3; round++) {
      write(15);
      const gateway = await runGateway(file);
      await until(async () => (await received(/^entry/)).length >= written.length);
      write(5);
      const { requests } = bmc.counts;
      await until(() => bmc.counts.requests > requests + round * 4);
      await gateway.stop('SIGKILL');
    }
    write(15);
    const gateway = await runGateway(file);
    await until(async () => (await received(/^entry/)).length >= written.length);
    expect(await received(/^entry/)).toEqual(written);
    expect(await received(/^Fan 1/)).toHaveLength(1);
    await gateway.stop('SIGTERM');
    expect(bmc.sessions.size).toBe(0);
  });
});
