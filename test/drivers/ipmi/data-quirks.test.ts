import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readFrus } from '../../../drivers/ipmi/fru/devices.ts';
import { CatalogueKeeper } from '../../../drivers/ipmi/sdr/keeper.ts';
import { readRepository } from '../../../drivers/ipmi/sdr/repository.ts';
import { SensorReader } from '../../../drivers/ipmi/sensors/reader.ts';
import type { Quirks } from '../../../src/demo/bmc/index.ts';
import { systemClock as clock } from '../../../src/model/clock.ts';
import { silentLogger as log } from '../../../src/model/logger.ts';
import { linkTo, startBmc } from '../../support/bmc.ts';
import { runIpmiDriver } from '../../support/ipmi-driver.ts';
import { until } from '../../support/process.ts';
import { tempDir } from '../../support/scope.ts';

async function meet(quirks: Quirks = {}) {
  const bmc = await startBmc({ quirks });
  const link = await linkTo(bmc);
  return {
    bmc,
    link,
    sdr: () => readRepository(link, { store: 'repository', count: bmc.machine.sdr.length }, clock),
    catalogue: (cacheFile?: string) => new CatalogueKeeper({ clock, log, cacheFile }).refresh(link),
  };
}
const bodies = (records: Buffer[]) => records.map((record) => record.toString('hex', 2));

describe('SDRs', () => {
  test.each<Quirks>([
    { largestSdrRead: 16 },
    { largestSdrRead: 8 },
    { cutsReadsTo: 11 },
    { extraReadBytes: 3 },
    { extraReadBytes: 3, largestSdrRead: 24 },
    { losesReservationEvery: 7, largestSdrRead: 16 },
    { sdrWrongIds: true, largestSdrRead: 16 },
  ])('are read whole despite %j', async (quirks) => {
    const { bmc, sdr } = await meet(quirks);
    const { records, incomplete } = await sdr();
    expect([bodies(records), incomplete]).toEqual([bodies(bmc.machine.sdr), undefined]);
  });

  test.each<[Quirks, number, RegExp]>([
    [{ sdrLoops: true }, 0, /leads back/],
    [{ sdrNoEndMarker: true }, 0, /cannot be read \(not present/],
    [{ sdrLastRecordFails: true }, 1, /cannot be read \(error, FFh/],
  ])('are kept and marked incomplete with %j', async (quirks, lost, why) => {
    const { bmc, sdr } = await meet(quirks);
    const { records, incomplete } = await sdr();
    expect(records).toEqual(bmc.machine.sdr.slice(0, bmc.machine.sdr.length - lost));
    expect(incomplete).toMatch(why);
  });

  test('are found beyond a record that fails', async () => {
    const { bmc, sdr } = await meet();
    bmc.intercept(({ command, data }) => (command === 0x23 && data[2] === 9 ? [0xff] : undefined));
    expect((await sdr()).records).toEqual(bmc.machine.sdr.toSpliced(8, 1));
  });

  test('with uneven ids come in the order of the chain', async () => {
    const { bmc, sdr } = await meet();
    for (const [at, record] of bmc.machine.sdr.entries())
      record.writeUInt16LE(at % 5 === 4 ? 900 - at : 2 * at + 2);
    expect(await sdr()).toEqual({ records: bmc.machine.sdr, incomplete: undefined });
  });

  test('are given up if the reservation is always lost', async () => {
    const { bmc, link } = await meet();
    bmc.intercept(({ command }) => (command === 0x23 ? [0xc5] : undefined));
    const hurried = {
      ...clock,
      after: (_: number, callback: () => void) => clock.after(0, callback),
    };
    const { incomplete } = await readRepository(link, { store: 'repository', count: 9 }, hurried);
    expect(incomplete).toMatch(/reservation lost/);
  });

  test('come from the device itself where there is no repository', async () => {
    const { bmc, catalogue } = await meet();
    const record = bmc.machine.sdr.find((each) => each.includes('Fan1'))!;
    bmc.intercept(({ netFn, command }) => {
      if (netFn === 6 && command === 1) return [0, 1, 0x80, 1, 0, 2, 0x01];
      if (netFn === 4) return { 32: [0, 1, 1], 33: [0, 0xff, 0xff, ...record] }[command];
      return netFn === 0x0a ? [0xc1] : undefined;
    });
    expect((await catalogue()).sensors.map(({ name }) => name)).toEqual(['Fan1']);
  });

  test('are cached until the device changes or the file is damaged', async () => {
    const { bmc, link, catalogue } = await meet();
    const file = join(tempDir(), 'sdr');
    const cost = async () => {
      const before = link.counters.requests;
      expect((await catalogue(file)).sensors).toHaveLength(25);
      return link.counters.requests - before > 2 ? 'read' : 'cached';
    };
    expect([await cost(), await cost()]).toEqual(['read', 'cached']);
    writeFileSync(file, readFileSync(file, 'utf8').replace('5101', '5102'));
    expect([await cost(), await cost()]).toEqual(['read', 'cached']);
    bmc.intercept(({ netFn, command }, answer) =>
      netFn === 6 && command === 1 ? answer.with(3, 9) : undefined,
    );
    expect([await cost(), await cost()]).toEqual(['read', 'cached']);
  });
});

describe('FRUs', () => {
  test.each<Quirks>([
    {},
    { largestFruRead: 8 },
    { cutsReadsTo: 7 },
    { extraReadBytes: 2 },
    { badFruChecksum: true },
  ])('are read despite %j', async (quirks) => {
    const { link, catalogue } = await meet(quirks);
    const [main, supply] = await readFrus(link, await catalogue());
    expect(main).toMatchObject({
      chassis: { serial: 'CH000001' },
      board: { name: 'ES220 Mainboard', partNumber: 'MB-220-A' },
      product: { manufacturer: 'Example Systems', assetTag: 'RACK-000001' },
      warnings: quirks.badFruChecksum ? ['the board area has a bad checksum'] : [],
    });
    expect(supply?.supply?.watts).toBe(750);
  });

  test('are read from a device that counts in words', async () => {
    const { bmc, link, catalogue } = await meet();
    const images = [...bmc.machine.frus.values()];
    const expected = await readFrus(link, await catalogue());
    bmc.intercept(({ netFn, command, data }, answer) => {
      if (netFn === 0x0a && command === 0x10) return answer.with(3, 1);
      if (netFn !== 0x0a || command !== 0x11) return undefined;
      const start = data.readUInt16LE(1) * 2;
      return [0, data[3]!, ...images[data[0]!]!.subarray(start, start + data[3]! * 2)];
    });
    expect(await readFrus(link, await catalogue())).toEqual(expected);
  });
});

describe('sensors', () => {
  test('on LUN 1 and behind another controller are kept apart from those with their number', async () => {
    const bmc = await startBmc({ quirks: { lun1Sensors: true, bridgedSensors: true } });
    const { reading, story, settle } = await runIpmiDriver(bmc);
    const alike = ['Inlet Temp', 'Riser Temp', 'PCH Temp'].map(reading);
    expect(alike.map(({ id, value }) => `${id} ${value}`)).toEqual([
      '20.0.0.01 23',
      '20.0.1.01 31',
      '2c.6.0.01 58',
    ]);
    bmc.setReading('Riser Temp', 66);
    bmc.setReading('PCH Temp', 95);
    await settle();
    expect(story()).toEqual(['raise warning Riser Temp', 'raise warning PCH Temp']);
  });

  test.each(['nak', 'silent'] as const)(
    'behind a controller that fails (%s) are unknown',
    async (bridgeFails) => {
      const bmc = await startBmc({ quirks: { bridgedSensors: true, bridgeFails } });
      const { reading, story, seen } = await runIpmiDriver(bmc, { timeout: '200ms' });
      await until(() => reading('Inlet Temp').value === 23);
      expect([reading('PCH Temp').status, seen.linkUp, story()]).toEqual(['unknown', true, []]);
    },
  );

  test('that answer with an error or too little are unknown, and the rest go on', async () => {
    const sensorErrors = { Fan1: 0xcb, Fan2: 0xcd, Fan3: 0xd3, Fan4: 0xd5, '12V': 0xff };
    const shortReadings = { '5V': 0, '3.3V': 1, 'PSU1 Status': 2 };
    const bmc = await startBmc({ quirks: { sensorErrors, shortReadings } });
    const { seen, story } = await runIpmiDriver(bmc);
    const unknown = [...seen.readings.values()].filter(
      ({ status, value }) => status === 'unknown' && value === null,
    );
    expect(unknown.map(({ name }) => name).sort()).toEqual(
      Object.keys({ ...sensorErrors, ...shortReadings }).sort(),
    );
    expect(story()).toEqual([]);
  });

  test('that leave out the comparison are compared here', async () => {
    const bmc = await startBmc({ quirks: { shortReadings: { 'Inlet Temp': 2 } } });
    bmc.setReading('Inlet Temp', 45);
    expect((await runIpmiDriver(bmc)).reading('Inlet Temp')).toMatchObject({
      value: 45,
      status: 'critical',
    });
  });

  test('that log a threshold and by their SDR do not compare it keep its alarm', async () => {
    const bmc = await startBmc();
    bmc.machine.sdr.find((record) => record.includes('Inlet'))![17]! &= 0x0f;
    bmc.intercept(({ command, data }) =>
      command === 0x2d && data[0] === 1 ? [0, bmc.sensor('Inlet Temp').raw, 0xc0, 0xc0] : undefined,
    );
    const { story, settle } = await runIpmiDriver(bmc);
    bmc.setReading('Inlet Temp', 42);
    await settle();
    expect(story()).toEqual(['raise warning Inlet Temp']);
    bmc.setReading('Inlet Temp', 20, { log: false });
    await until(() => story().at(-1) === 'clear Inlet Temp');
  });

  test('that are not linear and give no factors still show a crossing', async () => {
    const bmc = await startBmc();
    bmc.machine.sdr.find((record) => record.includes('Exhaust'))![23] = 0x70;
    bmc.intercept(({ netFn, command }) => (netFn === 4 && command === 0x23 ? [0xc1] : undefined));
    bmc.setReading('Exhaust Temp', 80);
    const { reading } = await runIpmiDriver(bmc);
    expect(reading('Exhaust Temp')).toMatchObject({ value: null, status: 'critical' });
  });

  test('that are discrete and give watts show value and state', async () => {
    const { reading } = await runIpmiDriver(await startBmc({ quirks: { wattsOnDiscrete: true } }));
    expect(reading('Power Meter')).toMatchObject({
      value: 212,
      unit: 'Watts',
      states: ['Device enabled'],
    });
  });

  test('whose SDR claims more bytes than it has are still listed', async () => {
    const { bmc, catalogue } = await meet();
    const record = bmc.machine.sdr.find((each) => each.includes('Exhaust'))!;
    record[4]! += 5;
    bmc.intercept(({ netFn, command, data }) => {
      const ours =
        netFn === 0x0a && command === 0x23 && data.readUInt16LE(2) === record.readUInt16LE(0);
      return ours && data[4]! + data[5]! > record.length ? [0xc9] : undefined;
    });
    const { sensors, incomplete } = await catalogue();
    expect([incomplete, sensors[1]?.name]).toEqual([undefined, 'Exhaust Temp']);
  });

  test('show only the states under their mask', async () => {
    const bmc = await startBmc();
    bmc.intercept(({ command, data }) =>
      command === 0x2d && data[0] === 0x31 ? [0, 0, 0xc0, 0x41, 0x80] : undefined,
    );
    const { reading, story } = await runIpmiDriver(bmc);
    expect([reading('PSU1 Status').states, story()]).toEqual([['Presence detected'], []]);
  });

  test('that stay switched off are asked less often, and are noticed when they come on', async () => {
    const { bmc, link, catalogue } = await meet();
    const sensor = (await catalogue()).get('20.0.0.31')!;
    const reader = new SensorReader(link, clock);
    bmc.intercept(() => [0, 0, 0x80, 0, 0]);
    const before = link.counters.requests;
    for (let poll = 0; poll < 21; poll++) await reader.read([sensor]);
    expect(link.counters.requests - before).toBe(13);
    bmc.intercept(undefined);
    for (let poll = 0; poll < 5; poll++) await reader.read([sensor]);
    expect(reader.latest(sensor)?.bits).toBe(1);
  });

  test('that are not linear are asked for the factors of each raw value', async () => {
    const { bmc, link, catalogue } = await meet();
    bmc.machine.sdr.find((record) => record.includes('Exhaust'))![23] = 0x70;
    bmc.intercept(({ netFn, command, data }) =>
      netFn === 4 && command === 0x23
        ? [0, 0, data[1]! < 50 ? 15 : 20, 0, 0, 0, 0, 0xf0]
        : undefined,
    );
    const sensor = (await catalogue()).get('20.0.0.02')!;
    const reader = new SensorReader(link, clock);
    expect((await reader.read([sensor])).get(sensor)?.value).toBe(54);
    expect(reader.limits(sensor).values).toEqual({ upperNonCritical: 140, upperCritical: 150 });
  });
});
