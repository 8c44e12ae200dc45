import { copyFileSync, writeFileSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import snmp from 'net-snmp';
import { expect, onTestFinished, test } from 'vitest';
import { systemClock } from '../../src/model/clock.ts';
import type { ReceivedTrap } from '../../src/model/trap.ts';
import { decodeMessage } from '../../src/snmp/message.ts';
import { notificationPdu } from '../../src/snmp/notification.ts';
import type { Envelope } from '../../src/snmp/usm/envelope.ts';
import { AUTH_PROTOCOLS, PRIV_PROTOCOLS } from '../../src/snmp/usm/user.ts';
import { deriveEngineId, Usm } from '../../src/snmp/usm/usm.ts';
import { ManualClock } from '../support/clock.ts';
import { interop } from '../support/interop.ts';
import { CAPTURES, IPMI_SIM_NEEDS, startIpmiSim } from '../support/ipmi-sim.ts';
import { freePort, run, until } from '../support/process.ts';
import { dataPath, ROOT } from '../support/programs.ts';
import { start, tempDir } from '../support/scope.ts';
import {
  driverOf,
  int,
  listener,
  netSnmp,
  netSnmpEnv,
  R,
  reading,
  scripted,
  str,
  testAgent,
} from '../support/snmp-agent.ts';

const TOOLS = { programs: { snmpget: 'snmp' } };
const SITE = `${R}.1.1.1.0`;
const LOCATION = '1.3.6.1.2.1.1.6.0';
const KEYS = { authKey: 'auth-secret', privKey: 'priv-secret' };
const USERS = AUTH_PROTOCOLS.flatMap((auth) =>
  PRIV_PROTOCOLS.map((priv) => ({ name: `${auth}-${priv}`, auth, priv, ...KEYS })),
);
const NOC = { name: 'noc', auth: 'sha256', priv: 'aes', ...KEYS } as const;
const AS_NOC = '-v3 -u noc -l authPriv -a SHA-256 -A auth-secret -x AES -X priv-secret';

/** As Net-SNMP spells a protocol. */
const spelt = (protocol: string) =>
  protocol
    .toUpperCase()
    .replace('SHA1', 'SHA')
    .replace(/(?<=SHA|AES)(?=\d)/, '-')
    .replace('ISCO', '');

/** Writes TRAPLINE-MIB into a new folder. */
async function printedMib(...args: string[]) {
  const dir = tempDir();
  const { stdout, stderr } = await run('trapline', ['mib', ...args], { cwd: dir });
  expect(stderr).toBe('');
  writeFileSync(join(dir, 'TRAPLINE-MIB'), stdout);
  return dir;
}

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

interop(
  'the printed modules',
  { programs: { ...TOOLS.programs, smilint: 'smitools' }, data: true },
  () => {
    test('smilint finds nothing, under any root', async () => {
      for (const root of [R, '1.3.6.1.4.1.99999', '1.3.6.1.3.7.7']) {
        const file = join(tempDir(), 'site.yaml');
        writeFileSync(file, `{ site: s, state: s, snmp: { root: ${root} } }`);
        const dir = await printedMib('--config', file);
        const lint = await run(
          'smilint',
          ['-l', '5', '-i', 'date-in-future', join(dir, 'TRAPLINE-MIB')],
          {
            env: { SMIPATH: dataPath('mibs') },
          },
        );
        expect(lint.stdout + lint.stderr).toBe('');
        const env = netSnmpEnv(dir, {
          MIBDIRS: `${dir}:${dataPath('mibs')}`,
          MIBS: 'TRAPLINE-MIB',
        });
        expect(
          (await run('snmptranslate', ['-On', 'TRAPLINE-MIB::traplineRaised'], { env })).stdout,
        ).toBe(`.${root}.0.1\n`);
      }
    });

    test('the SMIv1 module is sound, and has the same names', async () => {
      const dir = await printedMib('--v1');
      for (const name of ['RFC1155-SMI', 'RFC-1212', 'RFC-1215']) {
        copyFileSync(join(ROOT, `node_modules/net-snmp/lib/mibs/${name}.mib`), join(dir, name));
      }
      const lint = await run('smilint', ['-l', '3', join(dir, 'TRAPLINE-MIB')], {
        env: { SMIPATH: `${dir}:${dataPath('mibs')}` },
      });
      expect(lint.stderr.split('\n').filter((line) => line.includes('TRAPLINE-MIB'))).toEqual([]);
      const env = netSnmpEnv(dir, { MIBS: 'TRAPLINE-MIB' });
      const names = await run('snmptranslate', [`${R}.0.1`, `${R}.1.3.1.4`], { env });
      expect(names.stdout).toMatch(/::traplineRaised\s+TRAPLINE-MIB::traplineAlarmSeverity/);
    });

    test('a walk in each version names every value, with no wrong type and none out of order', async () => {
      const clock = new ManualClock();
      const noc = await listener();
      const rmon = {
        events: [{ index: 1 }],
        alarms: [{ index: 1, variable: `${R}.1.1.4.0`, rising: 1, falling: 0, risingEvent: 1 }],
      };
      const managers = [{ name: 'noc', address: noc.address, delivery: 'trap', community: 't' }];
      const { address, raise } = await testAgent(
        { sources: [scripted('server')], managers, snmp: { users: [NOC], rmon } },
        { clock },
      );
      const { context } = driverOf('server');
      context.readings([
        reading('inlet', 21, { thresholds: { lowerCritical: -7, upperCritical: 47 } }),
      ]);
      context.inventory([
        {
          id: 'psu',
          name: 'PSU',
          class: 'powerSupply',
          present: true,
          status: 'ok',
          watts: 750,
          manufacturedAt: 1e12,
          powerOn: true,
          correctableErrors: 0,
        },
      ]);
      await raise(2, 'Too hot: 48 °C');
      await clock.advance(30_000);
      const MIBS =
        'TRAPLINE-MIB:SNMPv2-MIB:ENTITY-MIB:ENTITY-SENSOR-MIB:RMON-MIB:SNMP-FRAMEWORK-MIB:SNMP-USER-BASED-SM-MIB';
      const env = { MIBS, MIBDIRS: `${await printedMib()}:${dataPath('mibs')}` };
      const walks = [];
      for (const line of [
        'snmpwalk -v1 -c public',
        'snmpbulkwalk -v2c -c public',
        `snmpbulkwalk ${AS_NOC}`,
      ]) {
        const { stdout, stderr } = await netSnmp(`${line} ${address} 1.3`, env);
        expect(stderr).toBe('');
        expect(stdout).not.toMatch(/Wrong Type|TRAPLINE-MIB::\w+(Entry|Objects)\./);
        expect(stdout).toMatch(/traplineAlarmText.2 = STRING: Too hot: 48 °C/);
        walks.push([...new Set(stdout.match(/^\S+::\S+/gm))]);
      }
      expect(walks[0]).toEqual(walks[1]);
      expect(walks[2]).toEqual(walks[1]);
      expect(walks[0]).toEqual(
        expect.arrayContaining([
          'RMON-MIB::logTime.1.1',
          'ENTITY-SENSOR-MIB::entPhySensorValue.20000001',
          'TRAPLINE-MIB::traplineHealthStatus.1.cooling',
        ]),
      );
    });
  },
);

interop('ENTITY-SENSOR-MIB and ipmitool', IPMI_SIM_NEEDS, () => {
  test.each(CAPTURES)(
    'values, scales and precisions reproduce the readings of %s',
    async (capture) => {
      const sim = await startIpmiSim(capture);
      onTestFinished(() => sim.stop());
      const { client, core } = await testAgent({
        sources: [{ name: 'server', type: 'ipmi', ...sim.options }],
      });
      const expected = (await sim.ipmitool('sensor'))
        .split('\n')
        .map((line) => line.split('|').map((cell) => cell.trim()))
        .filter(([, value]) => /^-?\d+\.\d+$/.test(value ?? ''))
        .map(([name, value]) => `${name} ${value}`);
      await until(
        () =>
          [...core.sources.sensors.values()].filter(({ reading }) => reading.value !== null)
            .length >= expected.length,
      );
      const [names, table] = [
        await client.walk('1.3.6.1.2.1.47.1.1.1.1.7'),
        await client.walk('1.3.6.1.2.1.99.1.1.1'),
      ];
      // Sensors that share a name have their entity added to it.
      const nameOf = (at: string) => String(names[at]).replace(/ \(.*\)$/, '');
      const served = Object.keys(names).flatMap((at) => {
        const [type, scale, precision, value, status] = [1, 2, 3, 4, 5].map(
          (arc) => table[`${arc}.${at}`] as number,
        );
        return status === 1 && type !== 12
          ? `${nameOf(at)} ${(value! * 10 ** (3 * (scale! - 9) - precision!)).toFixed(3)}`
          : [];
      });
      expect(expected.length).toBeGreaterThan(10);
      expect(served).toEqual(expect.arrayContaining(expected));
    },
  );
});

interop('a SET and a real BMC stack', IPMI_SIM_NEEDS, () => {
  test('ipmitool reads the thresholds that were SET, where the source allows it', async () => {
    const sim = await startIpmiSim('dell_r730');
    onTestFinished(() => sim.stop());
    const source = { name: 'server', type: 'ipmi', ...sim.options };
    const { client, core, reload } = await testAgent({ sources: [source] });
    const inlet = () =>
      until(() =>
        [...core.sources.sensors.values()].find(
          ({ reading }) => reading.name === 'Inlet Temp' && reading.thresholds.upperNonCritical,
        ),
      );
    const { index } = await inlet();
    const warnAt = (value: number) => client.set(int(`${R}.1.4.1.11.${index}`, value));
    expect(await warnAt(40)).toBe('notWritable 1');
    await reload({ sources: [{ ...source, allowWrites: true }] });
    await inlet();
    expect([await warnAt(1), await warnAt(40)]).toEqual(['inconsistentValue 1', 'ok']);
    expect(await client.get(`${R}.1.4.1.11.${index}`)).toEqual([40]);
    expect(await sim.ipmitool('sensor', 'get', 'Inlet Temp')).toMatch(
      /Upper Non-Critical +: 40.000/,
    );
    await until(async () => Object.values(await client.walk(`${R}.1.9.1.3`)).includes(4));
  });
});

interop(
  'the SMIv1 module and snmptrapd',
  { programs: { snmptrapd: 'snmptrapd', snmptranslate: 'snmp' }, data: true },
  () => {
    test('it names a trap and its varbinds', async () => {
      const dir = await printedMib('--v1');
      const address = `127.0.0.1:${await freePort()}`;
      const env = netSnmpEnv(tempDir(), {
        MIBS: 'TRAPLINE-MIB',
        MIBDIRS: `${dir}:${dataPath('mibs')}`,
      });
      const trapd = start(
        'snmptrapd',
        ['-f', '-Lo', '-n', '-C', '--authCommunity=log t', `udp:${address}`],
        { env },
      );
      await trapd.printed(/NET-SNMP version/);
      expect(
        await run('snmptranslate', ['-On', 'TRAPLINE-MIB::traplineAlarmText.7'], { env }),
      ).toMatchObject({ stdout: `.${R}.1.3.1.5.7\n`, stderr: '' });
      const { raise } = await testAgent({
        managers: [{ name: 'noc', address, delivery: 'trap', community: 't' }],
      });
      await raise(1);
      await trapd.printed(
        /::traplineRaised[\s\S]*traplineTrapSeverity.0 = INTEGER: major\(4\)[\s\S]*traplineTrapRaw/,
      );
      expect(trapd.stdout).not.toContain('Wrong Type');
    });
  },
);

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
