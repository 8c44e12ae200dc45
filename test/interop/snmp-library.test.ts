import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { probeSnmp } from '../../drivers/snmp/probe.ts';
import { formatOid } from '../../src/snmp/oid.ts';
import { FAMILIES, interpreter } from '../drivers/snmp/recordings.ts';
import { testGateway } from '../support/core.ts';
import { interop } from '../support/interop.ts';
import { freePort, run, until } from '../support/process.ts';
import { dataPath } from '../support/programs.ts';
import { tempDir } from '../support/scope.ts';
import { startSnmpsim } from '../support/snmpsim.ts';

/** LibreNMS's classes, and the units that each may have here. */
const UNITS: Record<string, string[]> = {
  voltage: ['Volts'],
  current: ['Amps'],
  temperature: ['degrees C'],
  power: ['Watts', 'dBm'],
  ...Object.fromEntries(['rssi', 'dbm', 'signal', 'rsrp'].map((kind) => [kind, ['dBm', 'dB']])),
};

/** The devices with a real fault, and words of each of their alarms. */
const FAULTY = {
  'apc-battery-low': ['battery: The battery is low', 'battery: The battery needs replacing'],
  'eaton-sc200': ['contact: Cabdoor-Middle Bay: The input is active'],
  'ericsson-minilink-tn': [
    'communication: Modem 1/3: The channel between the protected modems has failed (ICC)',
  ],
  'siae-alfoplus80hdx': [
    'configuration: TRX: The frequency is not valid',
    "configuration: TRX: The radio's configuration does not match",
    "los: Link 1: The link's telemetry has failed",
    'los: TRX: Loss of signal on a port',
    'los: TRX: The demodulator has lost lock',
    'radio: TRX: The oscillator has failed',
    'rx-level: TRX: The received power is low',
    ...[
      'Air Interface',
      'BaseBand',
      'Configuration Mismatch',
      'Ethernet Data Plane',
      'External',
      'Microwave',
      'Microwave HW',
    ].map((part) => `summary: ${part} Alarm Synthesis`),
    'transmitter: TRX: The transmitted power is low',
  ],
  'tripplite-ups': ['battery: The battery is bad and needs replacing'],
};

/** LibreNMS's readings that are not shown, or not with its value, by device. */
const DIFFERENT = {
  // The plant says that its currents are in tenths.
  'eltek-smartpack-s': ['LoadCurrent 56'],
  // It is a charge, and is shown in Ah.
  'eltek-webpower': ['Battery remaining capacity (Ah) 1360'],
  // 255 dBm stands for a transmitter that is off.
  'ericsson-minilink-tn': ['Output power: 1/2.1/1 255'],
  // These are in tenths: the plant gives 179 W at 53.5 V.
  'huawei-smu11b': ['DC Output Current 34', 'DC Total Current 34', 'Rectifier Current 31'],
};

interface Expected {
  readings: { class: string; name: string; value: number }[];
}

const PEERS = { programs: { snmpsimd: 'snmpsim', snmptrap: 'snmp' }, data: true };

interop('the library against recordings of real devices', PEERS, () => {
  test('each is recognised, read as LibreNMS reads it, and understood in its traps', async () => {
    const file = (device: string, name: string) => dataPath('snmp', device, name);
    const devices = readdirSync(dataPath('snmp')).filter((each) =>
      existsSync(file(each, 'device.snmprec')),
    );
    const paths = Object.fromEntries(devices.map((each) => [each, file(each, 'device.snmprec')]));
    const { port, stop } = await startSnmpsim(tempDir(), paths);
    onTestFinished(async () => void (await stop()));
    const host = '127.0.0.1';
    const probe = (community: string) =>
      probeSnmp({ host, port, community, timeout: 1000, tries: 3 });
    await until(() => probe('apc-smartups-750'), 'snmpsim', 60_000);

    const listen = `${host}:${await freePort()}`;
    const sender = (device: string) => `127.0.1.${devices.indexOf(device) + 1}`;
    const common = { type: 'snmp', host, port, version: '2c', poll: '1h', timeout: '30s' };
    const { core } = await testGateway({
      sources: devices.map((name) => ({
        ...common,
        name,
        community: name,
        trapsFrom: sender(name),
      })),
      snmp: { receive: { listen, community: 'traps' } },
    });
    const parts = (device: string) => core.sources.get(device)!.parts.length > 0;
    await until(
      () => devices.every(parts),
      () => `${devices.filter((each) => !parts(each))}`,
      120_000,
    );
    await core.journal.commit(() => {});

    const recognised = Object.entries(FAMILIES).flatMap(([profile, { recordings = [] }]) =>
      recordings.map((device) => [device, profile]),
    );
    const stored = (device: string) =>
      core.journal.map<{ profile: string }>(`position:${device}`).get('recognised');
    expect(Object.fromEntries(devices.map((each) => [each, stored(each)?.profile]))).toEqual(
      Object.fromEntries(recognised),
    );

    const alarms = (device: string) => core.alarms.activeOf(device);
    const raised = devices
      .filter((each) => alarms(each).length > 0)
      .map((each) => [
        each,
        alarms(each)
          .map(({ type, text }) => `${type}: ${text}`)
          .sort(),
      ]);
    expect.soft(Object.fromEntries(raised)).toEqual(FAULTY);
    expect
      .soft(
        devices.flatMap((each) =>
          core.sources.get(each)!.rejected.map(({ input }) => `${each}: ${input}`),
        ),
      )
      .toEqual([]);

    let compared = 0;
    const different: Record<string, string[]> = {};
    for (const device of devices.filter((each) => existsSync(file(each, 'expected.json')))) {
      const { readings }: Expected = JSON.parse(
        readFileSync(file(device, 'expected.json'), 'utf8'),
      );
      const ours = [...core.sources.get(device)!.sensors.values()].map(({ reading }) => reading);
      for (const { class: kind, name, value } of readings.filter((each) => each.class in UNITS)) {
        compared++;
        const same = ours.some(
          (each) =>
            UNITS[kind]!.includes(each.unit) && Math.abs((each.value ?? NaN) - value) < 0.006,
        );
        if (!same) different[device] = [...(different[device] ?? []), `${name} ${value}`];
      }
    }
    expect.soft(different).toEqual(DIFFERENT);
    expect(Object.values(different).flat().length / compared).toBeLessThan(0.1);

    const sendTraps = async (profile: string, device: string, alarm: string, lines: string[]) => {
      const read = await interpreter(profile);
      const before = alarms(device).length;
      for (const version of ['1', '2c']) {
        for (const [ends, line] of lines.entries()) {
          const { trapOid, varbinds } = read(line);
          const enterprise = formatOid(trapOid!.slice(0, trapOid!.at(-2) === 0 ? -2 : -1));
          const header =
            version === '1'
              ? [enterprise, host, '6', `${trapOid!.at(-1)}`, '']
              : ['', formatOid(trapOid!)];
          const values = varbinds.flatMap(({ oid, type, value }) => [
            formatOid(oid),
            { integer: 'i', oid: 'o' }[type as string] ?? 's',
            Array.isArray(value) ? formatOid(value) : String(value),
          ]);
          const from = [
            `--clientaddr=${sender(device)}`,
            '-m',
            '',
            `-v${version}`,
            '-c',
            'traps',
            '--',
            listen,
          ];
          const sent = await run('snmptrap', [...from, ...header, ...values]);
          expect(sent.status, sent.stderr).toBe(0);
          await until(
            () => alarms(device).length === before + 1 - ends,
            `${device}, v${version}: ${line}`,
            20_000,
          );
          if (!ends) expect(alarms(device).map(({ type }) => type)).toContain(alarm.split(' ')[0]);
        }
      }
    };
    for (const [profile, { recordings: [device] = [], faults = [] }] of Object.entries(FAMILIES)) {
      const fault = faults.find(({ trap }) => trap);
      if (device && fault)
        await sendTraps(profile, device, fault.alarm, [fault.trap!, fault.clear!]);
    }
  }, 300_000);
});
