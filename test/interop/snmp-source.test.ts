import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { testGateway } from '../support/core.ts';
import { interop } from '../support/interop.ts';
import { freePort, run, until } from '../support/process.ts';
import { makeDriver, startDriver, writeProfile } from '../support/radio.ts';
import { start, tempDir } from '../support/scope.ts';

const R = '1.3.6.1.4.1.32473.7';

const TYPES_MIB = `HOP-TC DEFINITIONS ::= BEGIN
IMPORTS enterprises FROM RFC1155-SMI;
hop OBJECT IDENTIFIER ::= { enterprises 32473 7 }
Level ::= INTEGER { cleared(1), minor(2), major(3) }
END
`;
const object = (name: string, syntax: string, arcs: string) =>
  `${name} OBJECT-TYPE SYNTAX ${syntax} ACCESS read-only STATUS mandatory ::= { hop ${arcs} }`;
const RADIO_MIB = `HOP-MIB DEFINITIONS ::= BEGIN
IMPORTS hop, Level FROM HOP-TC OBJECT-TYPE FROM RFC-1212 TRAP-TYPE FROM RFC-1215;
${object('rxLevel', 'INTEGER', '1')}
${object('trapNumber', 'INTEGER', '2')}
${object('trapConfirm', 'INTEGER', '3')}
${object('elementState', 'INTEGER', '4')}
${object('alarmCode', 'OCTET STRING', '5')}
${object('alarmLevel', 'Level', '6')}
${object('blocks', 'Counter', '7')}
${object('erroredBlocks', 'Counter', '8')}
hopAlarm TRAP-TYPE ENTERPRISE hop VARIABLES { trapNumber, alarmCode, alarmLevel } ::= 1
END
`;
const PROFILE = `protocol: snmp
mibs: [radio.mib, types.mib]
sequence:
  number: trapNumber
  confirm: trapConfirm.0
  activate: { object: elementState.0, value: 1 }
readings:
  level: { unit: dBm, scale: 0.1 }
messages:
  - trap: hopAlarm
    raise: &alarm { type: $alarmCode, resource: port$index, severity: $alarmLevel }
  - walk: [alarmCode, alarmLevel]
    list: whole
    raise: *alarm
  - get: rxLevel.0
    reading: { name: level, value: $value }
  - get: [blocks.0, erroredBlocks.0]
    sample: { point: hop, blocks: $blocks, errored: $erroredBlocks, bits: 32 }
`;

async function startRadio() {
  const dir = tempDir();
  const port = await freePort();
  const values = [
    '1.0 integer -615',
    '3.0 integer 0',
    '4.0 integer 2',
    '5.1 octet_str LOS',
    '5.2 octet_str AIS',
    '6.1 integer 3',
    '6.2 integer 1',
    '7.0 counter 5000',
    '8.0 counter 7',
  ];
  const lines = [
    'rocommunity read 127.0.0.1',
    'rwcommunity write 127.0.0.1',
    'createUser noc SHA-256 auth-phrase AES priv-phrase',
    'rwuser noc priv',
    ...values.map((value) => `override -rw .${R}.${value}`),
  ];
  writeFileSync(join(dir, 'snmpd.conf'), `${lines.join('\n')}\n`);
  const env = { SNMP_PERSISTENT_DIR: join(dir, 'persistent'), MIBS: '' };
  const snmpd = start(
    'snmpd',
    ['-f', '-Lo', '-C', '-I', '-smux', '-c', join(dir, 'snmpd.conf'), `udp:127.0.0.1:${port}`],
    { env },
  );
  await snmpd.printed(/NET-SNMP version/);
  writeProfile(TYPES_MIB, dir, 'types.mib');
  writeProfile(RADIO_MIB, dir, 'radio.mib');
  const tool = async (name: string, ...args: string[]) =>
    (await run(name, args, { env })).stdout.trim();
  const agent = ['-v2c', '-c', 'write', '-Oqv', `127.0.0.1:${port}`];
  return {
    snmpd,
    tool,
    source: {
      name: 'hop',
      type: 'snmp',
      host: '127.0.0.1',
      port,
      profile: writeProfile(PROFILE, dir),
    },
    get: (arcs: string) => tool('snmpget', ...agent, `${R}.${arcs}`),
    set: (arcs: string, value: number) =>
      tool('snmpset', ...agent, `${R}.${arcs}`, 'i', `${value}`),
  };
}

const user = {
  name: 'noc',
  auth: 'sha256',
  authKey: 'auth-phrase',
  priv: 'aes',
  privKey: 'priv-phrase',
};

interop(
  'an SNMP source against Net-SNMP',
  { programs: { snmpd: 'snmpd', snmptrap: 'snmp' } },
  () => {
    test.each([
      ['1', { community: 'read', writeCommunity: 'write' }],
      ['2c', { community: 'read', writeCommunity: 'write' }],
      ['3', { user }],
    ])(
      'version %s: polls, confirms traps, ignores repeats and repairs a gap',
      async (version, login) => {
        const radio = await startRadio();
        const listen = `127.0.0.1:${await freePort()}`;
        const { core } = await testGateway({
          sources: [{ ...radio.source, version, ...login, poll: '1h' }],
          snmp: { receive: { listen, community: 'traps' } },
        });
        const active = () =>
          core.alarms
            .activeOf('hop')
            .map(({ resource, type, severity }) => `${resource} ${type} ${severity}`)
            .sort();
        const becomes = (...wanted: string[]) =>
          until(
            () => String(active()) === String(wanted),
            () => `${wanted}, not ${active()}`,
            20_000,
          );
        const counters = () => core.sources.get('hop')!.counters;
        const trap = async (number: number, row: number, code: string, level: number) => {
          await radio.set('3.0', 0);
          const header =
            version === '1'
              ? ['-v1', listen, R, '127.0.0.1', '6', '1', '']
              : ['-v2c', listen, '', `${R}.0.1`];
          const varbinds = `${R}.2.0 i ${number} ${R}.5.${row} s ${code} ${R}.6.${row} i ${level}`;
          await radio.tool('snmptrap', '-c', 'traps', ...header, ...varbinds.split(' '));
          await until(async () => (await radio.get('3.0')) === `${number}`);
        };

        await becomes('port1 LOS major');
        await until(() => [...core.sources.sensors.values()][0]?.reading.value === -61.5);
        await radio.set('6.2', 2);
        await trap(1, 2, 'AIS', 2);
        expect(active()).toEqual(['port1 LOS major', 'port2 AIS minor']);
        await radio.set('6.2', 1);
        await trap(2, 2, 'AIS', 1);
        await trap(1, 2, 'AIS', 2);
        expect(counters().repeats).toBe(1);
        await becomes('port1 LOS major');

        // Trap 3, the clear of LOS, is lost.
        await radio.set('4.0', 2);
        await radio.set('6.1', 1);
        await radio.set('6.2', 3);
        await trap(4, 2, 'AIS', 3);
        await becomes('port2 AIS major');
        await until(async () => (await radio.get('4.0')) === '1');
        expect(core.sources.get('hop')!.rejected).toEqual([]);
      },
    );

    test("Net-SNMP's floats are numbers", async () => {
      const radio = await startRadio();
      const profile = writeProfile(`protocol: snmp
messages:
  - get: [1.3.6.1.4.1.2021.10.1.3.3, 1.3.6.1.4.1.2021.10.1.6.3]
    reading: [{ name: text, value: $1 }, { name: float, value: $2 }]
`);
      const source = await startDriver({ ...radio.source, profile, community: 'read' });
      await until(() => source.seen.readings.size === 2);
      expect(source.value('float')).toBeCloseTo(source.value('text')!, 1);
    });

    test('polled counters become samples, and a silent agent is a lost link', async () => {
      const radio = await startRadio();
      const settings = {
        ...radio.source,
        community: 'write',
        poll: '50ms',
        timeout: '300ms',
        tries: 1,
      };
      const source = await startDriver(settings);
      expect(await until(() => source.seen.samples[0])).toMatchObject({
        kind: 'cumulative',
        point: 'hop',
        blocks: 5000,
        errored: 7,
        bits: 32,
      });
      await source.becomes('port1|LOS|');
      const findings = await (await makeDriver({ ...settings, timeout: '5s' })).diagnose!();
      expect(findings.map(({ text }) => text)).toEqual([
        expect.stringContaining('answers'),
        `${R}.5 has 2 row(s)`,
      ]);
      await radio.snmpd.stop();
      await source.link(false);
      expect(source.active()).toEqual(['port1|LOS|']);
    });
  },
);
