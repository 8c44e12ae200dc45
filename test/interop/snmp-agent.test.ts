import { writeFileSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import snmp from 'net-snmp';
import { expect, test } from 'vitest';
import { systemClock } from '../../src/model/clock.ts';
import type { ReceivedTrap } from '../../src/model/trap.ts';
import { decodeMessage } from '../../src/snmp/message.ts';
import { notificationPdu } from '../../src/snmp/notification.ts';
import type { Envelope } from '../../src/snmp/usm/envelope.ts';
import { AUTH_PROTOCOLS, PRIV_PROTOCOLS } from '../../src/snmp/usm/user.ts';
import { deriveEngineId, Usm } from '../../src/snmp/usm/usm.ts';
import { ManualClock } from '../support/clock.ts';
import { interop } from '../support/interop.ts';
import { freePort, until } from '../support/process.ts';
import { start, tempDir } from '../support/scope.ts';
import {
  driverOf,
  listener,
  netSnmp,
  netSnmpEnv,
  R,
  reading,
  scripted,
  str,
  testAgent,
} from '../support/snmp-agent.ts';
import { AS_NOC, KEYS, NOC, TOOLS } from './snmp-agent-fixtures.ts';

const SITE = `${R}.1.1.1.0`;
const LOCATION = '1.3.6.1.2.1.1.6.0';
const USERS = AUTH_PROTOCOLS.flatMap((auth) =>
  PRIV_PROTOCOLS.map((priv) => ({ name: `${auth}-${priv}`, auth, priv, ...KEYS })),
);
/** As Net-SNMP spells a protocol. */
const spelt = (protocol: string) =>
  protocol
    .toUpperCase()
    .replace('SHA1', 'SHA')
    .replace(/(?<=SHA|AES)(?=\d)/, '-')
    .replace('ISCO', '');

interop("the agent and Net-SNMP's tools", TOOLS, () => {
  test('every pair of authentication and privacy sets and gets', async () => {
    const { address } = await testAgent({
      snmp: { users: USERS.map((user) => ({ ...user, access: 'write' })) },
    });
    for (const { name, auth, priv } of USERS) {
      const as = `-v3 -u ${name} -l authPriv -a ${spelt(auth)} -A auth-secret -x ${spelt(priv)} -X priv-secret -Oqv ${address}`;
      expect((await netSnmp(`snmpset ${as} ${LOCATION} s ${name}`)).stderr).toBe('');
      expect((await netSnmp(`snmpget ${as} ${LOCATION}`)).stdout).toBe(`"${name}"\n`);
    }
  });

  test('each failure of SNMPv3 gets its Report or error, and reveals nothing', async () => {
    const users = [
      NOC,
      { name: 'signs', auth: 'sha256', authKey: 'auth-secret' },
      { ...NOC, name: 'far', from: '192.0.2.1' },
    ];
    const { address, status, logged } = await testAgent({ snmp: { users } });
    for (const [flags, complaint] of [
      ['-A wrong-secret', /Authentication failure/],
      ['-X wrong-secret', /Decryption error/],
      ['-u nobody', /Unknown user name/],
      ['-u signs', /Unsupported security level/],
      ['-l authNoPriv', /authorizationError/],
      ['-l noAuthNoPriv', /authorizationError/],
      ['-u far', /authorizationError/],
      ['-n other', /Bad context/],
    ] as const) {
      expect(await netSnmp(`snmpget ${AS_NOC} ${flags} ${address} ${SITE}`)).toMatchObject({
        stdout: '',
        stderr: expect.stringMatching(complaint),
      });
    }
    expect((await netSnmp(`snmpset ${AS_NOC} ${address} ${LOCATION} s x`)).stderr).toMatch(
      /noAccess/,
    );
    expect(logged.join()).not.toContain('secret');
    // Its first message is refused; it then takes the clock from the signed Report.
    const late = await netSnmp(
      `snmpget ${AS_NOC} -r 1 -e ${status().engineId} -Z 1,9999 ${address} ${SITE}`,
    );
    expect(status().counters.notInTimeWindow).toBeGreaterThan(0);
    expect(late.stdout + late.stderr).toMatch(/test-site|time window/);
  });

  test('a SET names its bad varbind', async () => {
    const { address } = await testAgent();
    const { stderr } = await netSnmp(
      `snmpset -v2c -c private -On ${address} ${LOCATION} s roof ${SITE} s x`,
    );
    expect(stderr).toMatch(new RegExp(`notWritable[\\s\\S]*Failed object: .${SITE}`));
  });

  test('traps and informs of every version reach a driver', async () => {
    const receive = { listen: '127.0.0.1:0', community: 'radio', users: [NOC] };
    const { status } = await testAgent({ sources: [scripted('radio')], snmp: { receive } });
    const got: ReceivedTrap[] = [];
    driverOf('radio').context.onTrap(async (trap) => void got.push(trap));
    const to = status().receive.listen[0];
    const rest = `${to} 5 1.3.9.0.7 1.3.9.1 s hi`;
    for (const line of [
      `snmptrap -v1 -c radio ${to} 1.3.9 192.0.2.7 6 7 5 1.3.9.1 s hi`,
      `snmptrap -v2c -c radio ${rest}`,
      `snmpinform -v2c -c radio ${rest}`,
      `snmptrap ${AS_NOC} -e 0x8000000001020304 ${rest}`,
      `snmpinform ${AS_NOC} ${rest}`,
    ]) {
      expect(await netSnmp(line)).toMatchObject({ status: 0, stderr: '' });
    }
    const varbinds = [{ oid: '1.3.9.1', type: 'octets', value: '6869' }];
    expect(got).toMatchObject(
      ['1', '2c', '2c', '3', '3'].map((version) => ({ version, trapOid: '1.3.9.0.7', varbinds })),
    );
    expect(got[0]!.agentAddress).toBe('192.0.2.7');
  });

  test("RMON's example holds for a row made by snmpset, which survives a restart", async () => {
    const clock = new ManualClock();
    const config = { sources: [scripted('server')] };
    const first = await testAgent(config, { clock });
    const set = async (line: string) =>
      expect((await netSnmp(`snmpset -v1 -c private ${first.address} ${line}`)).stderr).toBe('');
    const [alarm, event] = ['1.3.6.1.2.1.16.3.1.1', '1.3.6.1.2.1.16.9.1.1'];
    driverOf('server').context.readings([reading('inlet', 70)]);
    await set(`${event}.7.1 i 2 ${alarm}.12.1 i 2`);
    await set(
      `${event}.3.1 i 2 ${alarm}.2.1 i 1 ${alarm}.3.1 o ${R}.1.4.1.4.1 ${alarm}.7.1 i 80 ${alarm}.8.1 i 60 ${alarm}.9.1 i 1 ${alarm}.10.1 i 1`,
    );
    await set(`${event}.7.1 i 1 ${alarm}.12.1 i 1`);
    await first.gateway.stop();

    const { address } = await testAgent(config, { clock, dir: first.dir });
    for (const sample of [70, 80, 90, 70, 85, 60, 55, 80]) {
      driverOf('server').context.readings([reading('inlet', sample)]);
      await clock.advance(1000);
    }
    const { stdout } = await netSnmp(`snmpwalk -v1 -c public -Oqvt ${address} 1.3.6.1.2.1.16.9.2`);
    expect(stdout).toMatch(/\n200\n600\n800\n.*rising.*\n.*falling.*\n.*rising.*\n$/);
  });
});

const hasIpv6 = Object.values(networkInterfaces()).some((list) =>
  list?.some(({ address }) => address === '::1'),
);

interop('the agent on IPv6', { ...TOOLS, other: { 'the address ::1': hasIpv6 } }, () => {
  test('it answers on both families, and reaches a manager of the other', async () => {
    const noc = await listener('::1');
    const managers = [{ name: 'noc', address: noc.address, delivery: 'trap', community: 't' }];
    const { reload, status } = await testAgent({ managers });
    await until(() => noc.traps(`${R}.0.6`).length === 1);
    await reload({
      managers,
      snmp: { listen: ['127.0.0.1:0', '[::1]:0'], users: [{ ...NOC, from: '::1' }] },
    });
    expect(
      (await netSnmp(`snmpget ${AS_NOC} -Oqv udp6:${status().listen[1]} ${SITE}`)).stdout,
    ).toBe('"test-site"\n');
  });
});

interop('USM and snmptrapd', { programs: { snmptrapd: 'snmptrapd' } }, () => {
  test('it reads a trap and confirms an inform under every pair of protocols', async () => {
    const dir = tempDir();
    const usm = new Usm({ engineId: deriveEngineId('site'), boots: 1, clock: systemClock });
    const lines = USERS.flatMap(({ name, auth, priv }) => {
      const user = `${name} ${spelt(auth)} auth-secret ${spelt(priv)} priv-secret`;
      return [
        `createUser -e 0x${usm.engineId.toString('hex')} ${user}`,
        `createUser ${user}`,
        `authUser log ${name} priv`,
      ];
    });
    writeFileSync(join(dir, 'trapd.conf'), `${lines.join('\n')}\n`);
    const to = { host: '127.0.0.1', port: await freePort() };
    const trapd = start(
      'snmptrapd',
      ['-f', '-Lo', '-n', '-C', '-c', join(dir, 'trapd.conf'), `udp:127.0.0.1:${to.port}`],
      { env: netSnmpEnv(dir) },
    );
    await trapd.printed(/NET-SNMP version/);
    const site = await listener();
    for (const user of USERS) {
      const pdu = (type: 'trap' | 'inform') =>
        notificationPdu(type, 1, {
          trapOid: [1, 3, 9, 0, 1],
          upTime: 0,
          varbinds: [str('1.3.9.1', `${type} ${user.name}`)],
        });
      site.socket.send(usm.encodeTrap(user, pdu('trap')), to);
      const peer = usm.peer(user);
      const kinds = [];
      for (const _ of [1, 2])
        kinds.push(
          usm.receive(
            decodeMessage(await site.exchange(peer.encode(pdu('inform')), to)) as Envelope,
          ).kind,
        );
      expect(kinds).toEqual(['report', 'response']);
      await trapd.printed(new RegExp(`"trap ${user.name}"[\\s\\S]*"inform ${user.name}"`));
    }
  });
});

test("the net-snmp package's client reads a table in every version", async () => {
  const cisco = { ...NOC, name: 'cisco', auth: 'sha1', priv: 'aes256-cisco' };
  const { at, raise } = await testAgent({ snmp: { users: [NOC, cisco] } });
  await raise(60);
  const options = { port: at.port, timeout: 20_000 };
  const user = { level: snmp.SecurityLevel.authPriv, ...KEYS };
  for (const session of [
    snmp.createSession(at.host, 'public', { ...options, version: snmp.Version1 }),
    snmp.createSession(at.host, 'public', { ...options, version: snmp.Version2c }),
    snmp.createV3Session(
      at.host,
      {
        ...user,
        name: 'noc',
        authProtocol: snmp.AuthProtocols.sha256,
        privProtocol: snmp.PrivProtocols.aes,
      },
      options,
    ),
    snmp.createV3Session(
      at.host,
      {
        ...user,
        name: 'cisco',
        authProtocol: snmp.AuthProtocols.sha,
        privProtocol: snmp.PrivProtocols.aes256r,
      },
      options,
    ),
  ]) {
    const rows = await new Promise<object>((resolve, reject) =>
      session.tableColumns(`${R}.1.3`, [2, 4], 25, (error, table) =>
        error ? reject(error) : resolve(table!),
      ),
    ).finally(() => session.close());
    expect(Object.values(rows).map((row) => `${row[2]} ${row[4]}`)).toEqual(
      Array.from({ length: 60 }, (_, n) => `link/${n + 1} 4`),
    );
  }
});
