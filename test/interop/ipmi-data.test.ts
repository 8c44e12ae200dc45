import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { SENSOR_TYPES } from '../../drivers/ipmi/codes/sensor-types.ts';
import { plainEntry } from '../../drivers/ipmi/sel/entry.ts';
import { GENERIC_STATES } from '../../drivers/kit/server/kinds.ts';
import type { LogRecord } from '../../drivers/kit/server/session.ts';
import { THRESHOLD_NAMES } from '../../src/model/equipment.ts';
import { decodePet, encodePet } from '../../src/model/pet.ts';
import type { SensorJson } from '../../src/sources/json.ts';
import { linkTo } from '../support/bmc.ts';
import { testGateway } from '../support/core.ts';
import { interop } from '../support/interop.ts';
import { runIpmiDriver, selRecord } from '../support/ipmi-driver.ts';
import { CAPTURES, IPMI_SIM_NEEDS, type IpmiSim, startIpmiSim } from '../support/ipmi-sim.ts';
import { run, until } from '../support/process.ts';
import { dataPath } from '../support/programs.ts';

const needs = {
  ...IPMI_SIM_NEEDS,
  programs: { ...IPMI_SIM_NEEDS.programs, 'ipmi-sensors': 'freeipmi-tools' },
};

const rows = (text: string) =>
  text
    .split('\n')
    .filter((line) => line.includes('|'))
    .map((line) => line.split('|').map((cell) => cell.trim()));

const FILLER = new Set(['is', 'to', 'the', 'a', 'of', 'by', 'in', 'was', 'with', 'from']);
const words = (text: string) =>
  new Set(
    (text.toLowerCase().match(/[a-z0-9]+/g) ?? [])
      .filter((word) => !FILLER.has(word))
      .map((word) => word.slice(0, 6)),
  );

/** The share of the shorter text's words that the other has too. */
function likeness(a: string, b: string) {
  const [mine, theirs] = [words(a), words(b)];
  return [...mine].filter((word) => theirs.has(word)).length / Math.min(mine.size, theirs.size);
}

interop('IPMI data against ipmitool and FreeIPMI', needs, () => {
  let cache: string;
  beforeAll(() => {
    cache = mkdtempSync(join(tmpdir(), 'trapline-'));
    return () => rmSync(cache, { recursive: true, force: true });
  });

  async function ours<T>(sim: IpmiSim, command: string): Promise<T> {
    const { stdout, stderr, status } = await run('trapline', [command, ...sim.flags, '--json'], {
      env: { XDG_CACHE_HOME: cache },
    });
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  async function freeipmi(sim: IpmiSim, program: string, ...args: string[]) {
    const login = [
      '-h',
      `127.0.0.1:${sim.port}`,
      '-u',
      'monitor',
      '-p',
      'secret',
      '-D',
      'LAN_2_0',
      '-l',
      'admin',
    ];
    const options = [
      '-W',
      'opensesspriv',
      `--sdr-cache-directory=${cache}`,
      '--quiet-cache',
      '--sdr-cache-recreate',
    ];
    return (
      await run(program, [...login, ...options.slice(args[0] === '-W' ? 2 : 0), ...args], {
        env: { TZ: 'UTC' },
      })
    ).stdout;
  }

  async function simOf(capture: string) {
    const sim = await startIpmiSim(capture);
    onTestFinished(() => sim.stop());
    return sim;
  }

  describe.each(CAPTURES)('%s', (capture) => {
    let sim: IpmiSim;
    let sensors: SensorJson[];
    beforeAll(async () => {
      sim = await startIpmiSim(capture);
      sensors = await ours(sim, 'sensors');
    });
    afterAll(() => sim.stop());

    /** Pairs a peer's rows with our sensors: both are in the order of the SDRs. */
    function paired(lines: string[][], nameAt: number) {
      let next = 0;
      return lines.map((row) => {
        const name = row[nameAt]!;
        next =
          1 +
          sensors.findIndex(
            (sensor, at) =>
              at >= next &&
              (sensor.name === name || sensor.name.startsWith(`${name} `)) &&
              !isLaterShare(at),
          );
        expect(next, name).toBeGreaterThan(0);
        return [sensors[next - 1]!, row] as const;
      });
    }
    const isLaterShare = (at: number) =>
      /^[AB] \d+$/.test(sensors[at]!.name) && !sensors[at]!.name.endsWith(' 1');

    test('every reading, threshold and status is that of ipmitool sensor', async () => {
      const STATUS = {
        ok: 'ok',
        nc: 'warning',
        cr: 'critical',
        nr: 'non-recoverable',
        na: 'unknown',
      };
      const pairs = paired(rows(await sim.ipmitool('sensor')), 0);
      const shown = (value: number | null | undefined) =>
        typeof value === 'number' ? value : 'na';
      const close = (text: string) => (text === 'na' ? 'na' : expect.closeTo(Number(text), 2.9));
      for (const [sensor, [, value, unit, status, ...limits]] of pairs) {
        if (unit === 'discrete') {
          expect([sensor.value, sensor.status === 'unknown'], sensor.name).toEqual([
            null,
            status === 'na',
          ]);
          continue;
        }
        expect(
          [
            shown(sensor.value),
            sensor.unit,
            sensor.status,
            ...THRESHOLD_NAMES.map((name) => shown(sensor.thresholds[name])),
          ],
          sensor.name,
        ).toEqual([close(value!), unit, STATUS[status as 'ok'], ...limits.map(close)]);
      }
      const numeric = pairs.filter(([, [, value, unit]]) => unit !== 'discrete' && value !== 'na');
      expect(sensors.filter(({ value }) => value !== null)).toHaveLength(numeric.length);
      expect(numeric.length).toBeGreaterThan(15);
    });

    test('readings and states are those of ipmi-sensors', async () => {
      const lines = rows(await freeipmi(sim, 'ipmi-sensors', '--no-header-output'));
      expect(lines.length).toBeGreaterThan(80);
      for (const [sensor, [, , , value, , event]] of paired(lines, 1)) {
        if (value !== 'N/A') expect(sensor.value, sensor.name).toBeCloseTo(Number(value), 1.9);
        if (value !== 'N/A' || /OEM/.test(event!)) continue;
        const states = (event!.match(/'.*?'(?= |$)/g) ?? []).filter(
          (state) => !/^'(OK|Unrecognized.*)'$/.test(state),
        );
        expect(sensor.states, sensor.name).toHaveLength(states.length);
        for (const [at, state] of states.entries())
          expect(likeness(sensor.states[at]!, state), state).toBeGreaterThanOrEqual(0.5);
      }
    });

    test('the log reads as in ipmitool and ipmi-sel', async () => {
      await sim.ipmitool('event', '1');
      const records = await ours<LogRecord[]>(sim, 'sel');
      const tool = rows(await sim.ipmitool('sel', 'elist'));
      const free = rows(await freeipmi(sim, 'ipmi-sel', '--no-header-output'));
      expect([tool.length, free.length]).toEqual([records.length, records.length]);
      for (const [at, { id, event, asserted, sensor }] of records.entries()) {
        const [toolId, , , toolSensor, toolEvent, direction] = tool[at]!;
        expect([id, asserted]).toEqual([Number.parseInt(toolId!, 16), direction === 'Asserted']);
        if (!/ sensor \w\wh$/.test(sensor))
          expect(toolSensor).toContain(sensor.replace(/ \(.*/, '').replace(/^([AB]) 1$/, '$1'));
        if (event.startsWith('OEM')) continue;
        for (const theirs of [toolEvent!, free[at]![5]!])
          expect(likeness(event, theirs), `${event} / ${theirs}`).toBeGreaterThanOrEqual(0.5);
      }
    });

    test('FRU fields are those of ipmitool and ipmi-fru', async () => {
      type Device = Record<string, Record<string, unknown> | undefined>;
      const [{ devices }] = await ours<[{ devices: Device[] }]>(sim, 'fru');
      const all = (area: string, field: string) =>
        devices.flatMap((device) => [device[area]?.[field] ?? []].flat());
      const said = (text: string, label: string) =>
        [...text.matchAll(new RegExp(`^ *${label} *: (.*\\S)`, 'gm'))].map((match) => match[1]);
      // ipmi-fru skips an area with a bad checksum; told not to, it stops at the R730's blank devices.
      const lenient = capture === 's2600wtt' ? ['-W', 'opensesspriv,skipchecks'] : [];
      const [tool, free] = await Promise.all([
        sim.ipmitool('fru'),
        freeipmi(sim, 'ipmi-fru', ...lenient),
      ]);
      const fields = [
        ['chassis', 'type', 'Chassis Type', 'Chassis Type'],
        ['chassis', 'serial', 'Chassis Serial', 'Chassis Serial Number'],
        ['board', 'manufacturer', 'Board Mfg', 'Board Manufacturer'],
        ['board', 'name', 'Board Product', 'Board Product Name'],
        ['board', 'serial', 'Board Serial', 'Board Serial Number'],
        ['board', 'partNumber', 'Board Part Number', 'Board Part Number'],
        ['product', 'manufacturer', 'Product Manufacturer', 'Product Manufacturer Name'],
        ['product', 'name', 'Product Name', 'Product Name'],
        ['product', 'partNumber', 'Product Part Number', 'Product Part/Model Number'],
        ['product', 'version', 'Product Version', 'Product Version'],
        ['product', 'serial', 'Product Serial', 'Product Serial Number'],
        ['product', 'assetTag', 'Product Asset Tag', 'Product Asset Tag'],
      ] as const;
      for (const [area, field, toolLabel, freeLabel] of fields) {
        expect(all(area, field), toolLabel).toEqual(said(tool, toolLabel));
        expect(all(area, field), freeLabel).toEqual(said(free, `FRU ${freeLabel}`));
      }
      expect(all('board', 'serial').length).toBeGreaterThan(0);
      const made = said(tool, 'Board Mfg Date').map((date) => new Date(date!).toISOString());
      expect(all('board', 'manufacturedAt')).toEqual(made);
      expect(all('supply', 'watts').map((watts) => `${watts} Watts`)).toEqual(
        // The R730's supplies have such a checksum, and "750W" in their name.
        capture === 'dell_r730'
          ? ['750 Watts', '750 Watts']
          : said(free, 'FRU Power Supply Overall Capacity'),
      );
    });
  });

  test('every event of the standard means what it does to ipmi-sel, and has no nearer text of ours', async () => {
    const sim = await simOf('s2600wtt');
    const link = await linkTo(sim, { privilege: 'operator' });
    const tables = [
      ...Object.entries(SENSOR_TYPES).map(
        ([type, { states = {} }]) => [Number(type), 0x6f, states] as const,
      ),
      ...Object.entries(GENERIC_STATES).map(
        ([type, states]) => [0x18, Number(type), states] as const,
      ),
    ];
    const events = tables.flatMap(([type, kind, states]) =>
      Object.keys(states).flatMap((key, offset) =>
        key.startsWith('reserved')
          ? []
          : { record: selRecord(type, 0xee, kind, [offset]), siblings: Object.values(states) },
      ),
    );
    for (const { record } of events)
      await link.request({ netFn: 0x0a, command: 0x44, data: record });
    const theirs = rows(await freeipmi(sim, 'ipmi-sel', '--no-header-output')).map(
      (row) => row[5]!,
    );
    expect(theirs).toHaveLength(events.length);
    const unlike = events.flatMap(({ record, siblings }, at) => {
      const { state } = plainEntry(record);
      const ownLikeness = likeness(state, theirs[at]!);
      const nearer = siblings.some((other) => likeness(other, theirs[at]!) > ownLikeness);
      return ownLikeness >= 0.5 && !nearer ? [] : `${state} / ${theirs[at]}`;
    });
    // FreeIPMI does not know the chip set's thermal trip, a late addition to the standard.
    expect(unlike.filter((pair) => pair !== 'Thermal trip / Event Offset = 01h')).toEqual([]);
    expect(events.length).toBeGreaterThan(240);
  });

  test('event data means what it does to ipmi-sel', async () => {
    const sim = await simOf('s2600wtt');
    const link = await linkTo(sim, { privilege: 'operator' });
    const range = (count: number) => Array.from({ length: count }, (_, at) => at);
    const records = [
      ...range(14).map((code) => selRecord(0x0f, 0xee, 0x6f, [0xc0, code])),
      ...range(26).flatMap((code) =>
        code === 0x15 ? [] : [selRecord(0x0f, 0xee, 0x6f, [0xc2, code])],
      ),
      ...range(5).map((code) => selRecord(0x08, 0xee, 0x6f, [0x36, 0xff, code])),
      ...range(12).map((code) => selRecord(0x1d, 0xee, 0x6f, [0xc7, code])),
      ...range(12).map((code) => selRecord(0x21, 0xee, 0x6f, [0xc0, code])),
      ...range(24).map((code) => selRecord(0x2b, 0xee, 0x6f, [0xc1, code])),

      ...range(5).map((code) => selRecord(0x23, 0xee, 0x6f, [0xc1, 0xf1 + code])),
    ];
    for (const data of records) await link.request({ netFn: 0x0a, command: 0x44, data });
    const theirs = rows(await freeipmi(sim, 'ipmi-sel', '--no-header-output')).map((row) =>
      row[5]!.replace(/^.*? ; /, ''),
    );
    const pairs = records.map(
      (record, at) => [plainEntry(record).details.join(), theirs[at]!] as const,
    );
    expect(pairs.filter(([mine, other]) => !(likeness(mine, other) >= 0.5))).toEqual([]);
  });

  test("real servers' traps, and ours, decode as in ipmi-pet", async () => {
    // ipmi-pet will not run without a BMC's SDRs.
    const sim = await simOf('s2600wtt');
    const samples = readFileSync(dataPath('pet.txt'), 'utf8')
      .match(/^\d+ \w+/gm)!
      .map((line) => line.split(' '));
    const own = encodePet(selRecord(0x08, 0x63, 0xef, [3]), {
      sequence: 1,
      time: Date.UTC(2026, 0, 2, 3),
      severity: 'cleared',
    })!;
    for (const [specific, hex] of [...samples, [String(own.specific), own.bytes.toString('hex')]]) {
      const bytes = hex!.match(/../g)!.map((byte) => `0x${byte}`);
      const stdout = await freeipmi(
        sim,
        'ipmi-pet',
        '--no-header-output',
        '-v',
        specific!,
        ...bytes,
      );
      const pet = decodePet(Number(specific), Buffer.from(hex!, 'hex'), Date.now())!;
      const { state, event } = plainEntry(pet.record);
      expect(likeness(state, stdout), stdout).toBe(1);
      expect(stdout).toContain(new Date(pet.time!).toISOString().slice(11, 19));
      expect(stdout.toLowerCase()).toContain(SENSOR_TYPES[event!.sensorType]!.name);
      expect(stdout).toContain(event?.asserted ? 'Assertion' : 'Deassertion');
    }
  });

  test('the gateway on the R730: supply 2 is an alarm, empty slots are not, and the inlet heats and cools', async () => {
    const sim = await simOf('dell_r730');
    const source = {
      name: 'r730',
      type: 'ipmi',
      ...sim.options,
      poll: '200ms',
      selPoll: '50ms',
      allowWrites: true,
    };
    const { core, stateDir } = await testGateway({ sources: [source] });
    const alarms = () =>
      core.alarms
        .activeOf('r730')
        .map(({ severity, resource }) => `${severity} ${resource}`)
        .sort();
    const standing = ['major r730/PS Redundancy', 'major r730/Status (Power Supply 2)'];
    await until(() =>
      core.sources.get('r730')?.parts.some(({ model }) => model === 'PowerEdge R730'),
    );
    expect(alarms()).toEqual(standing);
    expect(core.sources.get('r730')?.health().subsystems).toMatchObject({
      power: 'critical',
      cooling: 'ok',
    });
    await sim.command('sensor_set_value 0x20 0 0x04 0xc0 1');
    await until(() => alarms().length === 3);
    expect(alarms()).toEqual([...standing, 'warning r730/Inlet Temp']);
    await sim.command('sensor_set_value 0x20 0 0x04 0x98 1');
    await until(() => alarms().length === 2);
    expect(alarms()).toEqual(standing);

    const { status, stderr } = await run('trapline', [
      'threshold',
      'r730/Inlet Temp',
      '--unc',
      '38',
      '--state',
      stateDir,
    ]);
    expect(status, stderr).toBe(0);
    expect(await sim.ipmitool('sensor', 'get', 'Inlet Temp')).toMatch(
      /Upper Non-Critical +: 38\.000/,
    );
  });

  test("ipmi_sim's log, with a record deleted and then cleared, gives each record once", async () => {
    const sim = await simOf('s2600wtt');
    const { told, raws } = await runIpmiDriver(sim, { poll: '1h' });
    const link = await linkTo(sim, { privilege: 'operator' });
    const add = async (...marks: number[]) => {
      for (const mark of marks)
        await link.request({
          netFn: 0x0a,
          command: 0x44,
          data: selRecord(0x12, 0xee, 0x6f, [0x81, mark]),
        });
      await until(() => raws().at(-1)?.slice(28, 30) === `0${marks.at(-1)}`);
    };
    const gaps = () =>
      told().filter((each) => 'type' in each && each.type === 'sel-records-missed');
    // Within the second of the first record, a deletion cannot be told from a clear and refill.
    const time = async () =>
      (await link.request({ netFn: 0x0a, command: 0x48 })).data.readUInt32LE();
    await add(1, 2, 3);
    const began = await time();
    await until(async () => (await time()) > began);
    await sim.ipmitool('sel', 'delete', '3');
    await add(4);
    expect(gaps()).toEqual([]);
    await sim.ipmitool('sel', 'clear');
    await add(5, 6);
    expect([raws().map((raw) => Number(raw.slice(28, 30))), gaps().length]).toEqual([
      [1, 2, 3, 4, 5, 6],
      1,
    ]);
  });
});
