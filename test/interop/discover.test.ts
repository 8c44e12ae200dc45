import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { decodePlusHeader, PAYLOAD } from '../../drivers/ipmi/link/rmcp-packet.ts';
import type { Probe } from '../../drivers/kit/discovery.ts';
import { Client } from '../../src/cli/client.ts';
import { yamlLines } from '../../src/cli/discover/entries.ts';
import { scan } from '../../src/cli/discover/scan.ts';
import { parseTargets } from '../../src/cli/discover/targets.ts';
import type { GatewayStatus } from '../../src/http/status.ts';
import { startBmc } from '../support/bmc.ts';
import { interop } from '../support/interop.ts';
import { IPMI_SIM_NEEDS, startIpmiSim } from '../support/ipmi-sim.ts';
import { freePort, run, until } from '../support/process.ts';
import { serveRedfish } from '../support/redfish.ts';
import { ACCOUNT } from '../support/redfish-recordings.ts';
import { runGateway, start, tempDir } from '../support/scope.ts';

const LOGIN = ['-U', ACCOUNT.user, '-P', ACCOUNT.password];
const at = (port: number | string) => `127.0.0.1:${port}`;
const discover = (...words: string[]) => run('trapline', ['discover', '-N', '1', ...words]);

/** Passes datagrams to a BMC, and keeps those that go to it. */
async function tap(port: number) {
  const socket = createSocket('udp4');
  const sent: Buffer[] = [];
  let client = 0;
  socket.on('message', (packet, from) => {
    if (from.port !== port) [client] = [from.port, sent.push(packet)];
    socket.send(packet, from.port === port ? client : port, '127.0.0.1');
  });
  await once(socket.bind(await freePort(), '127.0.0.1'), 'listening');
  onTestFinished(() => void socket.close());
  const tries = () =>
    sent.filter((packet) => decodePlusHeader(packet)?.payloadType === PAYLOAD.rakp1).length;
  return { port: socket.address().port, sent, tries };
}

/** Runs what was printed, and gives the state of each source once all have read something. */
async function runEntries(printed: string, env: Record<string, string>) {
  const dir = tempDir();
  writeFileSync(join(dir, 'trapline.yaml'), `site: found\nstate: state\n${printed}`);
  await runGateway(join(dir, 'trapline.yaml'), { env });
  const sources = async () =>
    (await new Client(join(dir, 'state')).get<GatewayStatus>('/status')).sources;
  await until(async () => (await sources()).every(({ state }) => state !== 'connecting'));
  return (await sources()).map(({ type, state }) => `${type} ${state}`);
}

// These only parse: nothing is sent.
describe('targets', () => {
  const hosts = (...typed: string[]) =>
    parseTargets(typed).map(({ host, port }) => (port ? `${host} ${port}` : host));

  test('are hosts, ranges and networks, each once', () => {
    expect(hosts('127.0.0.5/30', '127.0.0.6-7', '127.0.0.255-127.0.1.0')).toEqual([
      '127.0.0.5',
      '127.0.0.6',
      '127.0.0.7',
      '127.0.0.255',
      '127.0.1.0',
    ]);
    expect(hosts('127.0.0.2/31:8443', 'LocalHost:623,::1', '[::1]:161')).toEqual([
      '127.0.0.2 8443',
      '127.0.0.3 8443',
      'localhost 623',
      '::1',
      '::1 161',
    ]);
    expect(hosts('127.0.0.0/20')).toHaveLength(4094);
  });

  test.each([
    [['127.0.0.0/8'], 'the limit is 4096'],
    [['127.0.0.0/20', '127.1.0.0/24'], 'more than 4096'],
    [['127.0.0.9-3'], 'is not understood'],
    [['127.0.0.256'], 'is not understood'],
    [['127.1'], 'is not understood'],
    [['127.0.0.1/33'], 'is not understood'],
    [['127.0.0.1:0'], 'no valid port'],
    [['224.0.0.1'], 'multicast'],
    [[','], 'no target'],
  ])('%j is refused', (typed, why) => {
    expect(() => parseTargets(typed)).toThrow(why);
  });
});

test('the password gets one try at a target, and none at an address where it has failed', async () => {
  const tries: string[] = [];
  const probe: Probe = async ({ host, port, tryLogin }) => {
    await tryLogin(async () => {
      tries.push(`${host}:${port}`);
      if (host === '127.0.0.2') throw new Error('refused');
    });
    return undefined;
  };
  const ignore = () => {};
  const written = { user: '', password: '', community: '' };
  const options = {
    account: ACCOUNT,
    written,
    timeout: 1,
    community: '',
    ca: undefined,
    rate: 200,
    signal: new AbortController().signal,
  };
  const targets = parseTargets(['127.0.0.1-2:1', '127.0.0.1-2:2', 'localhost:1']);
  await scan(targets, {
    ...options,
    probes: new Map([
      ['a', probe],
      ['b', probe],
    ]),
    onFound: ignore,
    onTried: ignore,
    warn: ignore,
  });
  expect(tries).toEqual(['127.0.0.1:1', '127.0.0.2:1', '127.0.0.1:2']);
});

test("a device's own words stay comments and plain names", () => {
  const found = (name: string) => ({
    type: 'snmp',
    target: { host: '127.0.0.1', port: undefined },
    name,
    description: 'x\n- { type: host }\u2028\x1b[2J',
    settings: { host: 'null' },
  });
  const { sources } = parse(
    yamlLines(['UPS "A"/${HOME}', 'twin', 'twin', '1e3'].map(found)).join('\n'),
  );
  expect(sources).toEqual(
    ['ups-a-home', 'snmp-127-0-0-1', 'snmp-127-0-0-1-2', '1e3'].map((name) => ({
      name,
      type: 'snmp',
      host: 'null',
    })),
  );
});

describe('BMCs', () => {
  test('are printed as entries that run as they are, and an unchecked certificate gets no password', async () => {
    const port = await freePort();
    const [ipmi, old] = [
      await startBmc({ ...ACCOUNT, port, quirks: { onlySuite17: true } }),
      await startBmc({ ...ACCOUNT, quirks: { ipmi15Only: true } }),
    ];
    const credentials: unknown[] = [];
    const redfish = await serveRedfish({
      port,
      intercept: ({ method, headers }) =>
        void ((method !== 'GET' || headers.authorization) && credentials.push(method)),
    });
    const { stdout, stderr } = await discover(
      at(ipmi.port),
      at(old.port),
      at(await freePort()),
      ...LOGIN,
    );
    expect(credentials).toEqual([]);
    expect(stdout + stderr).not.toContain(ACCOUNT.password);
    expect(stdout).toContain(redfish.certificate.fingerprint);
    expect(stdout.match(/The login works|keep one/g)).toEqual([
      'The login works',
      'keep one',
      'keep one',
      'The login works',
    ]);
    expect(stderr).toContain('Tried 3 of 3 addresses and found 3');
    expect(await runEntries(stdout, { BMC_PASSWORD: ACCOUNT.password })).toEqual([
      'ipmi up',
      'redfish up',
      'ipmi up',
    ]);
  });

  test('a wrong IPMI password is tried once, and is never on the wire', async () => {
    const { port, sent, tries } = await tap((await startBmc({ password: 'another' })).port);
    const { stdout } = await discover(at(port), at(port), ...LOGIN);
    expect(stdout).toContain('The login failed');
    expect(tries()).toBe(1);
    expect(Buffer.concat(sent).includes(ACCOUNT.password)).toBe(false);
  });

  test('Redfish gets one login with --ca, and none over plain HTTP', async () => {
    const [secure, plain] = [await serveRedfish(), await serveRedfish({ tls: false })];
    const ca = join(tempDir(), 'ca.pem');
    writeFileSync(ca, secure.certificate.cert);
    const { stdout } = await discover(
      ...[secure, plain].map(({ url }) => new URL(url).host),
      ...LOGIN,
      '--ca',
      ca,
      '--json',
    );
    const account = {
      type: 'redfish',
      user: ACCOUNT.user,
      password: expect.stringMatching(/^\$\{\w+\}$/),
      name: expect.any(String),
    };
    expect(JSON.parse(stdout)).toEqual([
      { ...account, url: secure.url, ca },
      { ...account, url: plain.url },
    ]);
    expect([secure.counts.logins, secure.sessions.size, plain.counts.logins]).toEqual([1, 0, 0]);
  });
});

interop(
  'discover against ipmi_sim and snmpd',
  { ...IPMI_SIM_NEEDS, programs: { ...IPMI_SIM_NEEDS.programs, snmpd: 'snmpd' } },
  () => {
    test('it finds both, and the entries run', async () => {
      const sim = await startIpmiSim('dell_r730');
      onTestFinished(() => void sim.stop());
      const [dir, port] = [tempDir(), await freePort()];
      writeFileSync(
        join(dir, 'snmpd.conf'),
        'rocommunity hill-secret 127.0.0.1\nsysName Shelter UPS\n',
      );
      const snmpd = start(
        'snmpd',
        ['-f', '-Lo', '-C', '-c', join(dir, 'snmpd.conf'), `udp:${at(port)}`],
        { env: { SNMP_PERSISTENT_DIR: dir, MIBS: '' } },
      );
      await snmpd.printed(/NET-SNMP version/);
      const { user = '', password = '' } = sim.options;
      const env = { IPMI_PASSWORD: password, SNMP_COMMUNITY: 'hill-secret' };
      const { stdout } = await run(
        'trapline',
        ['discover', at(sim.options.port as number), at(port), '-U', user, '-E', '-N', '1'],
        { env },
      );
      expect(stdout).toMatch(/The login works[\s\S]*name: shelter-ups/);
      expect(stdout).not.toContain('hill-secret');
      expect(await runEntries(stdout, env)).toEqual(['ipmi up', 'snmp up']);
    });
  },
);
