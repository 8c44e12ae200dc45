import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { compareOids, parseOid } from '../../src/snmp/oid.ts';
import { agentxStatus, X } from '../support/agentx.ts';
import { testGateway } from '../support/core.ts';
import { COMMUNITIES, raise, testManager } from '../support/delivery.ts';
import { interop } from '../support/interop.ts';
import { type Child, freePort, run, until } from '../support/process.ts';
import { dataPath, ROOT } from '../support/programs.ts';
import { runGateway, tempDir } from '../support/scope.ts';
import {
  driverOf,
  int,
  netSnmp,
  R,
  reading,
  scripted,
  snmpClient,
  str,
  testAgent,
} from '../support/snmp-agent.ts';
import { isolatedIn, snmpdMaster, snmpdSubagent } from '../support/snmpd-agentx.ts';
import { startReceiver } from '../support/snmptrapd-receiver.ts';

const NEEDS = {
  programs: { snmpd: 'snmpd', snmpwalk: 'snmp', agentxtrap: 'snmp', snmptrapd: 'snmptrapd' },
};
const USER = {
  name: 'noc',
  auth: 'sha256',
  authKey: 'auth-secret',
  priv: 'aes',
  privKey: 'priv-secret',
};
const V3 = '-v3 -u noc -l authPriv -a SHA-256 -A auth-secret -x AES -X priv-secret';
/** As docs/agentx.md has them. */
const ACCESS = [
  'rocommunity public 127.0.0.1',
  `view operator included .${R}`,
  'view operator included .1.3.6.1.2.1.16',
  `view operator excluded .${R}.1.2`,
  'rwcommunity private 127.0.0.1 -V operator',
  `rwcommunity ack-secret 127.0.0.1 .${R}.1.2.1`,
];

async function ready(child: Child) {
  onTestFinished(async () => void (await child.stop()));
  await child.printed(/NET-SNMP version \S+\n/);
  return child;
}

async function master(transport: 'unix' | 'tcp' = 'unix', conf = ACCESS) {
  const home = tempDir();
  const socket = transport === 'unix' ? join(home, 'master') : `tcp:127.0.0.1:${await freePort()}`;
  const port = await freePort();
  const start = () => ready(snmpdMaster(home, socket, port, conf));
  const client = (community: string) => snmpClient({ host: '127.0.0.1', port }, community);
  return { socket, port, address: `127.0.0.1:${port}`, start, client };
}

async function walk(command: string, address: string, subtree: string) {
  const { status, stdout, stderr } = await netSnmp(`${command} -On ${address} ${subtree}`);
  expect([status, stderr]).toEqual([0, '']);
  return stdout
    .split('\n')
    .filter((line) => line.startsWith('.') && !/No more variables|No Such/.test(line));
}
const oidsOf = (lines: string[]) => lines.map((line) => line.split(' ')[0]!);

interop('as a subagent of snmpd', NEEDS, () => {
  test.each(['unix', 'tcp'] as const)(
    'over %s, a walk equals that of the agent, also after snmpd restarts',
    async (transport) => {
      const snmpd = await master(transport);
      const rmon = {
        alarms: [{ index: 1, variable: `${R}.1.1.4.0`, interval: '1h', rising: 80, falling: 60 }],
      };
      const site = await testAgent({
        agentx: { connect: snmpd.socket },
        sources: [scripted('rack')],
        snmp: { rmon },
      });
      expect(agentxStatus(site).subagent).toMatchObject({
        state: 'down',
        reason: expect.stringContaining('master agentx'),
      });
      await site.raise(30, 'Signal perdu à 5 °C');
      driverOf('rack').context.readings([reading('inlet', 21), reading('outlet', null)]);
      for (let round = 0; round < 2; round++) {
        const child = await snmpd.start();
        await until(() => agentxStatus(site).subagent?.state === 'up');
        for (const subtree of [R, '1.3.6.1.2.1.47', '1.3.6.1.2.1.99', '1.3.6.1.2.1.16.3']) {
          const own = await walk('snmpbulkwalk -v2c -c public', site.address, subtree);
          expect(own.length).toBeGreaterThan(8);
          expect(await walk('snmpbulkwalk -v2c -c public', snmpd.address, subtree)).toEqual(own);
        }
        const client = await snmpd.client('public');
        expect(
          await client.get(`${R}.1.1.4.0`, `${R}.1.1.4.1`, `${R}.1.1.99.0`, '1.3.6.1.2.1.1.1.0'),
        ).toEqual([30, 'noSuchInstance', 'noSuchObject', expect.stringMatching(/^Linux/)]);
        expect(Object.values(await client.walk('1.3.6.1.2.1.1.9.1.2'))).toContain(R);
        await child.stop();
        await until(() => agentxStatus(site).subagent?.state === 'down');
      }
    },
  );

  test('a ping finds out that snmpd hangs, and it registers again', async () => {
    const snmpd = await master();
    const child = await snmpd.start();
    const site = await testGateway({
      agentx: { connect: snmpd.socket, ping: '50ms', timeout: '1s' },
    });
    await until(() => agentxStatus(site).subagent?.state === 'up');
    child.process.kill('SIGSTOP');
    await until(() => agentxStatus(site).subagent?.reason === 'it does not answer');
    child.process.kill('SIGCONT');
    await until(() => agentxStatus(site).subagent?.state === 'up');
    expect(await (await snmpd.client('public')).get(`${R}.1.1.1.0`)).toEqual(['test-site']);
  });

  test('with no snmp.listen, a stock snmptrapd confirms through snmpd, also after that restarts', async () => {
    const snmpd = await master();
    const child = await snmpd.start();
    const handler = join(ROOT, 'contrib/snmptrapd/trapline-confirm');
    const receiver = await startReceiver(
      `authCommunity log,execute trap-secret\n[snmp] noDisplayHint yes\ntraphandle default ${handler} --port ${snmpd.port} -v 2c -c ack-secret -t 0.3 -r 0`,
    );
    const managers = [
      { name: 'noc', address: receiver.address, ...COMMUNITIES, timeout: '500ms', probe: '300ms' },
    ];
    const site = await testGateway({ agentx: { connect: snmpd.socket }, managers });
    const feed = site.core.journal.feed('manager:noc')!;
    await site.observe('radio', raise('port1'), raise('port2'));
    await until(() => feed.confirmedThrough === 3);
    await child.stop();
    await site.observe('radio', raise('port3'));
    await until(() => receiver.trapNums().filter((n) => n === 4).length > 1);
    expect(feed.confirmedThrough).toBe(3);
    await snmpd.start();
    await until(() => feed.backlog === 0);
  });

  test('with no snmp.listen, trapline manager confirms where the traps come from, even without snmpd', async () => {
    const { address, emitted } = await testManager();
    const managers = [{ name: 'noc', address, ...COMMUNITIES }];
    const site = await testGateway({ agentx: { connect: (await master()).socket }, managers });
    await site.observe('radio', raise('port1'));
    await until(() => site.core.journal.feed('manager:noc')!.backlog === 0 && emitted.length === 2);
    expect(emitted[1]).toMatchObject({ kind: 'raised', resource: 'port1' });
  });

  test("snmpd's access rules guard the row, and a SET is all or nothing", async () => {
    const snmpd = await master('unix', [...ACCESS, 'rwcommunity root 127.0.0.1']);
    await snmpd.start();
    const managers = [{ name: 'noc', address: `127.0.0.1:${await freePort()}`, ...COMMUNITIES }];
    const site = await testGateway({ agentx: { connect: snmpd.socket }, managers });
    await site.observe('radio', raise('port1'));
    await until(() => agentxStatus(site).subagent?.state === 'up');
    const confirm = (value: number) =>
      ({ oid: parseOid(`${R}.1.2.1.5.1`), type: 'gauge32', value }) as const;
    const acknowledge = int(`${R}.1.3.1.12.1`, 2);
    const [root, operator, noc] = [
      await snmpd.client('root'),
      await snmpd.client('private'),
      await snmpd.client('ack-secret'),
    ];
    const state = () => root.get(`${R}.1.2.1.5.1`, `${R}.1.3.1.12.1`);
    expect(await operator.set(confirm(1))).toBe('noAccess 1');
    expect(await noc.set(acknowledge)).toBe('noAccess 1');
    expect(await root.set(acknowledge, confirm(99))).toBe('inconsistentValue 2');
    expect(await root.set(acknowledge, confirm(1), str('1.3.6.1.2.1.1.1.0', 'x'))).toBe(
      'notWritable 3',
    );
    expect(await state()).toEqual([0, 1]);
    expect(await noc.set(confirm(2))).toBe('ok');
    expect(await state()).toEqual([2, 1]);
    // In two of the gateway's registrations.
    expect(await operator.set(acknowledge, int('1.3.6.1.2.1.16.9.1.1.7.5', 2))).toBe('ok');
    expect([await state(), await root.get('1.3.6.1.2.1.16.9.1.1.7.5')]).toEqual([[2, 2], [3]]);
  });

  test("a commit that fails in snmpd takes back the gateway's share", async () => {
    // A pass script is run at the commit.
    const script = join(tempDir(), 'refuse');
    writeFileSync(script, '#!/bin/sh\necho not-writable\n', { mode: 0o755 });
    const snmpd = await master('unix', ['rwcommunity root 127.0.0.1', `pass .${X} ${script}`]);
    await snmpd.start();
    const managers = [{ name: 'noc', address: `127.0.0.1:${await freePort()}`, ...COMMUNITIES }];
    const site = await testGateway({ agentx: { connect: snmpd.socket }, managers });
    await site.observe('radio', raise('port1'));
    await until(() => agentxStatus(site).subagent?.state === 'up');
    const client = await snmpd.client('root');
    const confirm = { oid: parseOid(`${R}.1.2.1.5.1`), type: 'gauge32', value: 1 } as const;
    expect(await client.set(int(`${R}.1.3.1.12.1`, 2), confirm, int(`${X}.0`, 1))).toMatch(/ 3$/);
    expect(await client.get(`${R}.1.2.1.5.1`, `${R}.1.3.1.12.1`, `${R}.1.3.1.13.1`)).toEqual([
      0,
      1,
      expect.any(String),
    ]);
    // The start, the raise, the acknowledgement and its withdrawal.
    expect(site.core.journal.feed('manager:noc')!.last).toBe(4);
  });
});

interop('as the master of snmpd', NEEDS, () => {
  test('its host tables appear in order, under our views and users, and vanish when it is killed', async () => {
    const home = tempDir();
    const socket = join(home, 'master');
    const views = [{ name: 'storage', include: '1.3.6.1.2.1.25.2' }];
    const snmp = { users: [USER], views, communities: [{ community: 'narrow', view: 'storage' }] };
    const site = await testAgent({ agentx: { listen: socket }, snmp });
    const before = oidsOf(await walk('snmpbulkwalk -v2c -c public', site.address, '.1'));
    const child = await ready(snmpdSubagent(home, socket, []));
    // Net-SNMP's walks fail on an OID that does not increase.
    const all = oidsOf(await walk('snmpbulkwalk -v2c -c public -Cr40', site.address, '.1'));
    expect(all).toEqual(all.toSorted((a, b) => compareOids(parseOid(a), parseOid(b))));
    expect(all).toEqual(
      expect.arrayContaining([...before, '.1.3.6.1.2.1.2.2.1.2.1', '.1.3.6.1.2.1.25.2.2.0']),
    );
    expect(await site.client.get('1.3.6.1.2.1.2.2.1.2.1', '1.3.6.1.2.1.1.5.0')).toEqual([
      'lo',
      'test-site',
    ]);

    const storage = oidsOf(await walk('snmpwalk -v1 -c public', site.address, '1.3.6.1.2.1.25.2'));
    expect(storage.length).toBeGreaterThan(20);
    expect(all.filter((oid) => oid.startsWith('.1.3.6.1.2.1.25.2.'))).toEqual(storage);
    expect(oidsOf(await walk(`snmpbulkwalk ${V3}`, site.address, '1.3.6.1.2.1.25.2'))).toEqual(
      storage,
    );
    expect(oidsOf(await walk('snmpbulkwalk -v2c -c narrow', site.address, '.1'))).toEqual(storage);
    expect(agentxStatus(site).master?.subagents).toMatchObject([{ timeouts: 0, badAnswers: 0 }]);

    await child.stop();
    await until(() => agentxStatus(site).master?.subagents.length === 0);
    expect(oidsOf(await walk('snmpbulkwalk -v2c -c public', site.address, '.1'))).toEqual(before);
  });

  test('a SET across two of them is all or nothing, and the one with the lower priority number serves', async () => {
    const home = tempDir();
    const socket = `tcp:127.0.0.1:${await freePort()}`;
    const { client } = await testAgent({ agentx: { listen: socket } });
    const script = (name: string) => {
      const text = `#!/bin/sh\n[ $1 = -g ] && printf '%s\\nstring\\n${name}\\n' $2 || echo wrong-value\n`;
      writeFileSync(join(home, name), text, { mode: 0o755 });
      return join(home, name);
    };
    const subagent = (name: string, arc: number, priority: number) => {
      const conf = [
        `override -rw .${X}.${arc}.0 integer ${arc}`,
        `pass -p ${priority} .${X}.3 ${script(name)}`,
      ];
      return ready(snmpdSubagent(join(home, `${arc}`), socket, conf, 'override,pass'));
    };
    const [first] = await Promise.all([subagent('first', 1, 10), subagent('second', 2, 20)]);
    const values = () => client.get(`${X}.1.0`, `${X}.2.0`, `${X}.3.0`);
    expect(await client.set(int(`${X}.1.0`, 10), int(`${X}.2.0`, 20))).toBe('ok');
    expect(await values()).toEqual([10, 20, 'first']);
    expect(await client.set(int(`${X}.1.0`, 11), str(`${X}.2.0`, 'x'))).toBe('wrongType 2');
    expect(await client.set(int(`${X}.2.0`, 21), str(`${X}.3.0`, 'x'))).toBe('commitFailed 2');
    expect(await values()).toEqual([10, 20, 'first']);
    await first!.stop();
    await until(async () => (await values()).join() === 'noSuchObject,20,second');
  });

  test.each(['1', '2c'])(
    'a notification from agentxtrap outlasts a dead manager and a kill of the gateway, in v%s',
    async (version) => {
      const dir = tempDir();
      const address = `127.0.0.1:${await freePort()}`;
      const managers = [
        { name: 'noc', address, version, ...COMMUNITIES, timeout: '200ms', probe: '200ms' },
      ];
      const file = join(dir, 'trapline.yaml');
      writeFileSync(
        file,
        JSON.stringify({ site: 'hilltop', state: 'state', agentx: { listen: 'master' }, managers }),
      );
      const gateway = await runGateway(file);
      const varbinds = [
        [`${X}.1.0`, 's', 'door open'],
        [`${X}.2.0`, 'i', '-5'],
        [`${X}.3.0`, 'a', '192.0.2.9'],
        [`${X}.4.0`, 'o', `${X}.77`],
      ];
      const args = ['-x', join(dir, 'master'), '--', `${X}.0.7`, ...varbinds.flat()];
      expect(
        await run('agentxtrap', args, { env: isolatedIn(join(dir, 'net-snmp')) }),
      ).toMatchObject({ status: 0 });
      await gateway.stop('SIGKILL');
      await runGateway(file);
      const { emitted } = await testManager({ listen: address });
      expect(
        await until(() => emitted.find(({ type }) => type === 'agentx-notification')),
      ).toMatchObject({
        kind: 'event',
        trapNum: 2,
        original: {
          trapOid: `${X}.0.7`,
          varbinds: [
            { oid: `${X}.1.0`, type: 'octets', value: Buffer.from('door open').toString('hex') },
            { oid: `${X}.2.0`, type: 'integer', value: -5 },
            { oid: `${X}.3.0`, type: 'ipAddress', value: '192.0.2.9' },
            { oid: `${X}.4.0`, type: 'oid', value: `${X}.77` },
          ],
        },
      });
    },
  );
});

interop('AGENTX-MIB and the status', { ...NEEDS, data: true }, () => {
  test('show snmpd, which comes back after an operator closes its session', async () => {
    const dir = tempDir();
    const address = `127.0.0.1:${await freePort()}`;
    const config = {
      site: 'hilltop',
      state: 'state',
      snmp: { listen: address, writeCommunity: 'private' },
    };
    const file = join(dir, 'trapline.yaml');
    writeFileSync(
      file,
      JSON.stringify({ ...config, agentx: { listen: 'master', connect: 'absent' } }),
    );
    await runGateway(file);
    const conf = [`override .${X}.1.0 integer 1`, 'agentXPingInterval 1'];
    await ready(snmpdSubagent(join(dir, 'net-snmp'), join(dir, 'master'), conf, 'override'));
    const flags = `-v2c -c private -M ${dataPath('mibs')} -m AGENTX-MIB -Os ${address}`;
    const { stdout } = await netSnmp(`snmpwalk ${flags} agentxMIB`);
    expect(stdout).not.toContain('Wrong Type');
    expect(new Set(stdout.match(/^agentx\w+/gm)).size).toBe(21);
    expect(stdout).toContain('agentxSessionDescr.1.1 = STRING: Net-SNMP AgentX sub-agent');
    expect(stdout).toContain('agentxSessionTimeout.1.1 = INTEGER: 20 seconds');
    expect(stdout).toMatch(/agentxRegStart\.1\.1\.\d+ = OID: enterprises\.32473\.9\.1\.0\n/);

    const status = async (...more: string[]) =>
      (await run('trapline', ['status', '--config', file, ...more])).stdout;
    const text = await status();
    expect(text).toMatch(/AgentX subagent of \S+absent: down for .*\n.*there is no such socket/);
    expect(text).toMatch(
      /AgentX master on \S+master\nSESSION.*\n +1 +Net-SNMP AgentX sub-agent +local/,
    );
    expect((await netSnmp(`snmpset ${flags} agentxSessionAdminStatus.1.1 = down`)).status).toBe(0);
    await until(
      async () => JSON.parse(await status('--json')).agentx.master.subagents[0].session === 2,
    );
  });
});
