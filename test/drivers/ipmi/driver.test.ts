import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { ipmiSource } from '../../../drivers/ipmi/config.ts';
import { createDriver } from '../../../drivers/ipmi/index.ts';
import { systemClock } from '../../../src/model/clock.ts';
import { startBmc } from '../../support/bmc.ts';
import { recordingContext } from '../../support/driver-context.ts';
import { runIpmiDriver, selRecord } from '../../support/ipmi-driver.ts';
import { until } from '../../support/process.ts';
import { tempDir } from '../../support/scope.ts';

const quietly = { log: false };
const hex = (records: Buffer[]) => records.map((record) => record.toString('hex'));

async function rig(settings = {}) {
  const bmc = await startBmc();
  return { bmc, ...(await runIpmiDriver(bmc, settings)) };
}

describe('thresholds', () => {
  test('are one alarm, and each record carries one change', async () => {
    const { bmc, story, raws, told, settle, reading } = await rig();
    bmc.setReading('Inlet Temp', 60);
    await settle();
    expect(reading('Inlet Temp')).toMatchObject({ value: 60, status: 'non-recoverable' });
    bmc.setReading('Inlet Temp', 42);
    await settle();
    bmc.setReading('Inlet Temp', 23);
    await settle();
    expect(story().slice(0, 3)).toEqual(
      ['warning', 'major', 'critical'].map((each) => `raise ${each} Inlet Temp`),
    );
    expect(story().slice(-1)).toEqual(['clear Inlet Temp']);
    expect(
      story()
        .filter((line) => line.startsWith('raise'))
        .at(-1),
    ).toBe('raise warning Inlet Temp');
    expect([told().length, raws()]).toEqual([6, hex(bmc.sel.records)]);
    expect(told()[0]).toMatchObject({
      type: 'temperature',
      text: 'Inlet Temp: Upper non-critical going high (reading 60 degrees C, threshold 40 degrees C)',
      threshold: { observed: 60, threshold: 40, direction: 'up' },
    });
  });

  test('a poll alone raises and clears, and a drifting reading changes nothing', async () => {
    const { bmc, story, settle } = await rig();
    for (const rpm of [540, 300, 900, 5400]) {
      bmc.setReading('Fan1', rpm, quietly);
      await settle();
    }
    expect(story()).toEqual(['raise major Fan1', 'raise warning Fan1', 'clear Fan1']);
  });

  test.each([
    [23, 'clear Inlet Temp'],
    [39, 'raise warning Inlet Temp'],
  ])(
    'a record of leaving the critical one at %i is judged with the hysteresis',
    async (value, last) => {
      const bmc = await startBmc();
      bmc.machine.sdr.find((record) => record.includes('Inlet'))![42] = 2;
      const { story } = await runIpmiDriver(bmc, { poll: '1h' });
      bmc.sel.add(selRecord(1, 0x01, 0x01, [0x59, 46, 45]));
      bmc.sel.add(selRecord(1, 0x01, 0x81, [0x59, value, 45]));
      await until(() => story().length === 2);
      expect(story()).toEqual(['raise major Inlet Temp', last]);
    },
  );

  test('the alarm of a sensor that stays silent is left to an operator', async () => {
    let skew = 0;
    const clock = { ...systemClock, monotonic: () => performance.now() + skew };
    const bmc = await startBmc();
    const { told, settle } = await runIpmiDriver(bmc, {}, recordingContext('srv', clock));
    for (const name of ['Fan1', 'Fan2']) bmc.setReading(name, 0, quietly);
    await settle();
    bmc.setReading('Fan1', null);
    await settle();
    expect(told()).toHaveLength(2);
    skew = 300_000;
    await settle();
    const first = told().find((each) => 'resource' in each && each.resource === 'srv/Fan1');
    expect(told().slice(2)).toEqual([{ ...first, operatorClears: true }]);
  });

  test('an unavailable reading neither raises nor clears', async () => {
    const { bmc, story, settle, reading } = await rig();
    bmc.setReading('Inlet Temp', 42);
    await settle();
    bmc.setReading('Inlet Temp', 20, quietly);
    for (const name of ['Inlet Temp', 'Fan1', 'PSU1 Status']) bmc.setReading(name, null);
    await settle();
    expect(reading('Fan1')).toMatchObject({ value: null, status: 'unknown' });
    expect(story()).toEqual(['raise warning Inlet Temp']);
  });
});

describe('races', () => {
  test('a record is read before the poll that saw its change is judged', async () => {
    const { bmc, story, raws, settle } = await rig({ selPoll: '1h' });
    bmc.setState('PSU2 Status', 3, true);
    await settle();
    expect([story(), raws()]).toEqual([['raise major PSU2 Status'], hex(bmc.sel.records)]);
  });

  test('a poll that began before a record does not undo it', async () => {
    const { bmc, story, settle } = await rig({ timeout: '200ms', tries: 20 });
    // The inlet is read cool and then heats; the poll is held up until its record is committed.
    bmc.intercept(({ command, data }, answer) => {
      if (command !== 0x2d) return undefined;
      if (data[0] === 0x01) bmc.setReading('Inlet Temp', 42);
      return data[0] === 0x80 && bmc.sel.records.length > story().length ? 'drop' : answer;
    });
    await settle();
    expect(story()).toEqual(['raise warning Inlet Temp']);
  });

  test('while the disk is full, readings stay fresh and no record is skipped', async () => {
    const { bmc, seen, raws, reading, settle } = await rig();
    let free = () => {};
    seen.disk = new Promise((resolve) => {
      free = resolve;
    });
    bmc.setReading('Inlet Temp', 42);
    await settle();
    bmc.setReading('Inlet Temp', 21);
    await until(() => reading('Inlet Temp').value === 21);
    expect(raws()).toEqual([]);
    free();
    await settle();
    expect([raws(), seen.active.size]).toEqual([hex(bmc.sel.records), 0]);
  });
});

describe('restarts', () => {
  test('repeat nothing, read no SDR, and bring what was logged meanwhile in order', async () => {
    const { bmc, driver, recording, settle } = await rig();
    bmc.setReading('Inlet Temp', 42);
    await settle();
    await driver.stop();
    expect(bmc.openSessions).toBe(0);
    bmc.setReading('Inlet Temp', 43);
    for (const open of [true, false]) bmc.setState('Intrusion', 0, open);
    let sdrReads = 0;
    bmc.intercept(({ netFn, command }, answer) => {
      if (netFn === 0x0a && command === 0x23) sdrReads++;
      return answer;
    });
    const again = await runIpmiDriver(bmc, {}, recording);
    await again.settle();
    expect(again.story()).toEqual([
      'raise warning Inlet Temp',
      'raise major Intrusion',
      'clear Intrusion',
    ]);
    expect(sdrReads).toBe(0);
  });

  test('a quiet server, faults and all, is never reported on', async () => {
    const { bmc, recording, settle } = await rig();
    bmc.setState('PSU2 Status', 3, true);
    bmc.setReading('Inlet Temp', 42);
    await settle();
    const report = vi.spyOn(recording.context, 'report');
    bmc.setReading('Inlet Temp', 43);
    await settle();
    expect(report).not.toHaveBeenCalled();
  });

  test('records older than first contact are events and raise nothing', async () => {
    const bmc = await startBmc();
    for (const open of [true, false]) bmc.setState('Intrusion', 0, open);
    for (const _ of [1, 2]) bmc.logEvent('DIMM A1', 0);
    const { story, settle } = await runIpmiDriver(bmc, { selStart: 'beginning' });
    await settle();
    expect(story()).toEqual([
      'event major Intrusion',
      'event indeterminate Intrusion',
      'event warning DIMM A1',
      'event warning DIMM A1',
    ]);
  });

  test('an unreachable BMC is one report, and its alarms stay', async () => {
    const { bmc, seen, story, settle } = await rig({ timeout: '150ms', tries: 2 });
    bmc.setState('Intrusion', 0, true);
    await settle();
    bmc.reachable = false;
    await until(() => seen.counters.failures! >= 4);
    expect(seen.observations.filter((each) => each.kind === 'link' && !each.up)).toHaveLength(1);
    bmc.reachable = true;
    await until(() => seen.linkUp);
    await settle();
    expect(story()).toEqual(['raise major Intrusion']);
  });
});

describe('parts', () => {
  test('one that disappears is an alarm until it returns or an operator clears it', async () => {
    const { bmc, seen, story, settle } = await rig();
    bmc.setState('Drive 0', 0, false, quietly);
    bmc.setState('PSU1 Status', 0, false);
    await until(() => seen.active.size === 2);
    expect(seen.active.get('srv/Drive 0|part-missing|')?.operatorClears).toBe(true);
    seen.active.delete('srv/Drive 0|part-missing|');
    bmc.setState('PSU1 Status', 0, true, quietly);
    await settle();
    expect(story().sort()).toEqual([
      'clear PSU1 Status',
      'raise major Drive 0',
      'raise major PSU1 Status',
    ]);
  });

  test('one that no poll can see is missed when the log says that it went', async () => {
    const bmc = await startBmc();
    for (const name of ['Drive 0', 'Drive 1']) bmc.setReading(name, null);
    const { story } = await runIpmiDriver(bmc);
    bmc.logEvent('Drive 0', 0, false);
    bmc.logEvent('Drive 0', 0, false);
    bmc.logEvent('Drive 0', 0);
    bmc.sel.add(selRecord(0x0d, 0xee, 0xef, [0]));
    bmc.sel.add(selRecord(0x25, 0xee, 0x6f, [1]));
    await until(() => story().length === 5);
    expect(story()).toEqual([
      'raise major Drive 0',
      'event major Drive 0',
      'clear Drive 0',
      'event major Drive slot sensor EEh',
      'event indeterminate Entity presence sensor EEh',
    ]);
  });

  test('one reading without it is not enough', async () => {
    const { bmc, story, settle } = await rig();
    bmc.intercept((call) => {
      if (call.command !== 0x2d || call.data[0] !== 0x70) return undefined;
      bmc.intercept(undefined);
      return [0, 0, 0xc0, 0, 0x80];
    });
    await settle();
    expect(story()).toEqual([]);
  });

  test('the first inventory is whole, so that a start is no change of parts', async () => {
    const recording = recordingContext('srv');
    const inventory = vi.spyOn(recording.context, 'inventory');
    await runIpmiDriver(await startBmc(), {}, recording);
    expect(inventory.mock.calls[0]?.[0].map(({ name }) => name)).toContain('Product');
  });

  test('the inventory has FRU fields, slots, status and power', async () => {
    const { bmc, seen, settle, reading } = await rig();
    bmc.setState('PSU2 Status', 3, true);
    bmc.setPower(false);
    await settle();
    const part = (name: string) => seen.parts.find((each) => each.name === name);
    await until(() => part('Product'));
    expect(part('Chassis')).toMatchObject({
      serial: 'CH000001',
      powerOn: false,
      status: 'critical',
    });
    expect(part('BMC')?.firmware).toBe('2.14');
    expect(part('Power Supply 2')).toMatchObject({ watts: 750, present: true, status: 'critical' });
    expect(part('DIMM B2')).toMatchObject({ class: 'memory', present: false, status: 'ok' });
    expect(reading('CPU2 Temp').part).toBe(part('Processor 2')?.id);
  });

  test('correctable errors count for each module, across restarts, until an operator clears', async () => {
    const first = await rig();
    const { bmc, seen } = first;
    const errors = (name: string, count: number) => {
      for (let at = 0; at < count; at++) bmc.logEvent(name, 0);
    };
    errors('DIMM A1', 9);
    errors('DIMM A2', 1);
    await first.settle();
    await first.driver.stop();
    const { story, settle } = await runIpmiDriver(bmc, {}, first.recording);
    errors('DIMM A1', 12);
    await settle();
    const raises = story().flatMap((line, at) =>
      line.startsWith('raise') ? `${at + 1} ${line}` : [],
    );
    expect(raises).toEqual([
      '2 raise warning DIMM A1',
      '11 raise major DIMM A1',
      '21 raise critical DIMM A1',
    ]);
    const module = () => seen.parts.find(({ name }) => name === 'DIMM A1');
    expect(module()).toMatchObject({ correctableErrors: 21, status: 'non-recoverable' });
    seen.active.clear();
    errors('DIMM A1', 1);
    await settle();
    expect([module()?.correctableErrors, seen.active.size]).toEqual([1, 0]);
  });

  test("the BIOS's memory errors are told apart by module, and no poll clears one", async () => {
    const { bmc, story, settle } = await rig();
    for (const data of [
      [0x30, 0xff, 1],
      [0x30, 0xff, 2],
      [0x30, 0xff, 1],
    ])
      bmc.sel.add(selRecord(0x0c, 0x99, 0x6f, data, [0x01, 0]));
    bmc.logEvent('DIMM B1', 1);
    await settle();
    expect(story().slice(2)).toEqual(['raise warning Memory module 1', 'raise critical DIMM B1']);
  });
});

test('OEM, illegal and unknown records go out with generic names', async () => {
  const { bmc, told, raws, settle } = await rig();
  for (const type of [0xc1, 0xe5, 0x37])
    bmc.sel.add([0, 0, type, 1, 2, 3, 4, 0x57, 1, 0, 9, 9, 9, 9, 9, 9]);
  bmc.sel.add(selRecord(0x08, 0xee, 0xef, [1]));
  await settle();
  expect(raws()).toEqual(hex(bmc.sel.records));
  expect(told().map((each) => each.kind === 'event' && each.text.split(' (')[0])).toEqual([
    'OEM record: Record type C1h',
    'OEM record: Record type E5h',
    'Unknown record: Record type 37h',
    'Power supply sensor EEh: Power supply failure detected, deasserted',
  ]);
});

test("a record's time is corrected for the BMC's clock", async () => {
  const { bmc, driver, recording } = await rig();
  await driver.stop();
  bmc.sel.time -= 86_400;
  const logged = Date.now();
  bmc.setState('Intrusion', 0, true);
  bmc.sel.time += 3600;
  const { told, settle } = await runIpmiDriver(bmc, {}, recording);
  await settle();
  const { time } = told()[0] as { time: number };
  expect(Math.abs(time - (logged - 3_600_000))).toBeLessThan(5000);
});

test('severities can be overridden, down to none', async () => {
  const severities = {
    'power-supply': { 'input-lost': 'critical' },
    temperature: { 'non-critical': 'none' },
  };
  const { bmc, story, settle } = await rig({ severities });
  bmc.setState('PSU2 Status', 3, true);
  bmc.setReading('Inlet Temp', 42);
  await settle();
  expect(story()).toEqual(['raise critical PSU2 Status', 'event indeterminate Inlet Temp']);
});

test('"state asserted" is no fault where the name says that it is good', async () => {
  const bmc = await startBmc();
  const good = ['PSU1_AC_OK', 'PSU1_PWRGD', 'ps0.pwrok', 'ps0.vinok', 'Power Good', 'PGOOD 2'];
  const bad = ['5V PG', 'PS1 PG Fail', 'Power Not Good', 'PSU_NOT_OK', 'Cable Hook'];
  const generic = {
    ...bmc.sensor('PSU1 Status').spec,
    eventType: 3,
    offsets: [0, 1],
    asserted: [1],
  };
  for (const [at, name] of [...good, ...bad].entries())
    bmc.addSensor({ ...generic, name, number: 0xa0 + at });
  const { story, reading, settle } = await runIpmiDriver(bmc);
  bmc.logEvent('PSU1_AC_OK', 1);
  await settle();
  expect(reading('PSU1_AC_OK').status).toBe('ok');
  expect(story().sort()).toEqual(
    ['event indeterminate PSU1_AC_OK', ...bad.map((name) => `raise warning ${name}`)].sort(),
  );
});

test('generic states exclude each other', async () => {
  const { bmc, story } = await rig({ poll: '1h' });
  bmc.logEvent('PSU Redundancy', 1);
  bmc.logEvent('PSU Redundancy', 2);
  bmc.logEvent('PSU Redundancy', 1, false);
  bmc.logEvent('PSU Redundancy', 0);
  await until(() => story().length === 4);
  expect(story()).toEqual(
    ['raise major', 'raise warning', 'event indeterminate', 'clear'].map(
      (each) => `${each} PSU Redundancy`,
    ),
  );
});

test('a changed SDR is read again, and a vanished sensor loses its alarm in the end', async () => {
  let skew = 0;
  const recording = recordingContext('srv', {
    ...systemClock,
    monotonic: () => performance.now() + skew,
  });
  const bmc = await startBmc();
  const { story, settle, reading } = await runIpmiDriver(bmc, {}, recording);
  bmc.setState('Intrusion', 0, true);
  await settle();
  bmc.machine.sdr.splice(
    bmc.machine.sdr.findIndex((record) => record.includes('Intrusion')),
    1,
  );
  bmc.addSensor({ ...bmc.sensor('Fan1').spec, name: 'Fan9', number: 0x19 });
  await until(() => reading('Fan9'));
  await settle();
  expect([reading('Intrusion'), story()]).toEqual([undefined, ['raise major Intrusion']]);
  skew = 300_000;
  await until(() => story().at(-1) === 'clear Intrusion');
});

describe('the log', () => {
  const fill = (bmc: Awaited<ReturnType<typeof startBmc>>, count: number) =>
    Array.from({ length: count }, (_, at) => bmc.sel.add(selRecord(0x12, 0x90, 0x6f, [0x81, at]))!);

  test('is an alarm when nearly full, and is never cleared unasked', async () => {
    const { bmc, story, settle } = await rig();
    Object.assign(bmc.sel, { capacity: 10, wraps: false });
    for (const count of [8, 2]) {
      fill(bmc, count);
      await settle();
    }
    expect(bmc.sel.records).toHaveLength(10);
    bmc.sel.clear();
    await settle();
    expect(story().filter((line) => line.endsWith('Event log'))).toEqual(
      ['raise warning', 'raise major', 'event warning', 'clear'].map((each) => `${each} Event log`),
    );
  });

  test.each([
    { wraps: false, flag: true, selClear: false, told: 1 },
    { wraps: false, flag: true, selClear: true, told: 1 },
    { wraps: false, flag: false, selClear: true, told: 1 },
    { wraps: true, flag: true, selClear: true, told: 0 },
  ])('that filled while the gateway was down tells of dropped events: %j', async (each) => {
    const { wraps, flag, selClear } = each;
    const { bmc, driver, recording, raws } = await rig({ selClear });
    Object.assign(bmc.sel, { capacity: 10, wraps });
    fill(bmc, 4);
    await until(() => raws().length === 4);
    await driver.stop();
    fill(bmc, 8);
    bmc.sel.overflowed = flag;
    const { told, settle } = await runIpmiDriver(bmc, { selClear }, recording);
    await until(() => bmc.sel.records.length === (selClear ? 0 : 10));
    await settle();
    const missed = told().flatMap((one) =>
      one.kind === 'event' && one.type === 'sel-records-missed' ? one.qualifier : [],
    );
    expect([missed, raws().length]).toEqual([Array(each.told).fill('dropped'), wraps ? 12 : 10]);
  });

  test('is archived and cleared once all its records are journalled, old and late ones too', async () => {
    const bmc = await startBmc();
    bmc.sel.capacity = 10;
    const written = fill(bmc, 3);
    const selArchive = join(tempDir(), 'sel');
    const { raws, story, seen, settle } = await runIpmiDriver(bmc, { selClear: true, selArchive });
    bmc.intercept(({ netFn, command }) => {
      if (netFn === 0x0a && command === 0x42 && written.length === 8) written.push(...fill(bmc, 1));
      return undefined;
    });
    written.push(...fill(bmc, 5));
    await until(() => seen.counters.selClears);
    await settle();
    expect([bmc.sel.records, raws().sort()]).toEqual([[], hex(written)]);
    expect(story()).not.toContain('event warning Event log');
    const lines = readFileSync(join(selArchive, readdirSync(selArchive).sort().at(-1)!), 'utf8')
      .trim()
      .split('\n');
    expect(lines.map((line) => JSON.parse(line).raw)).toEqual(hex(written));
  });

  test('is kept if the archive cannot be written', async () => {
    const { bmc, seen } = await rig({
      selClear: true,
      selArchive: join(import.meta.filename, 'sel'),
    });
    bmc.sel.capacity = 10;
    fill(bmc, 9);
    await until(() => seen.active.has('srv/Event log|sel-full|'));
    expect(seen.logged.join()).toMatch(/not cleared: cannot archive it .*check selArchive/);
    expect(bmc.sel.records).toHaveLength(9);
  });
});

describe('writes', () => {
  const inlet = (thresholds: object, sensor = 'Inlet Temp') =>
    ({ kind: 'thresholds', sensor, thresholds }) as const;

  test('are off unless allowed', async () => {
    const { driver } = await rig();
    expect(() => driver.prepareWrite!({ kind: 'identify', seconds: 5 })).toThrow(
      'sources[0].allowWrites',
    );
  });

  test('are checked, read back and can be undone', async () => {
    const { bmc, driver, reading } = await rig({ allowWrites: true, poll: '1h' });
    const prepare = driver.prepareWrite!;
    expect(() => prepare(inlet({ upperNonCritical: 50 }))).toThrow(
      'would lie above upper critical (45)',
    );
    expect(() => prepare(inlet({ lowerNonRecoverable: 1 }))).toThrow('is not settable');
    expect(() => prepare(inlet({ upperNonRecoverable: 300 }))).toThrow('outside its range');
    expect(() => prepare(inlet({ upperCritical: 1 }, 'Intrusion'))).toThrow('has no thresholds');
    expect(() => prepare(inlet({ upperCritical: 1 }, 'Nowhere'))).toThrow('no sensor "Nowhere"');
    const write = prepare(inlet({ upperNonCritical: 48, upperCritical: 50.2 }));
    expect(write.description).toContain('upper critical from 45 to 50 degrees C');
    await write.apply();
    expect(reading('Inlet Temp').thresholds).toMatchObject({
      upperNonCritical: 48,
      upperCritical: 50,
    });
    await write.undo();
    expect(bmc.sensor('Inlet Temp').limits.slice(3)).toEqual([40, 45, 55]);
    bmc.intercept(({ netFn, command }) =>
      netFn === 4 && command === 0x27 ? [0, 0x3b, 5, 2, 0, 40, 45, 55] : undefined,
    );
    await expect(write.apply()).rejects.toThrow('reads back as 40');
  });

  test('switch the identify light', async () => {
    const { bmc, driver } = await rig({ allowWrites: true });
    const write = driver.prepareWrite!({ kind: 'identify', seconds: 'on' });
    await write.apply();
    expect(bmc.identifying).toBe(true);
    await write.undo();
    expect(bmc.identifying).toBe(false);
  });
});

test('a diagnosis says what it found, or what to mend', async () => {
  const bmc = await startBmc();
  const diagnose = (more: object) =>
    createDriver(
      ipmiSource.parse({ name: 'srv', type: 'ipmi', ...bmc.options, ...more }),
      recordingContext().context,
    ).diagnose!();
  const findings = await diagnose({});
  expect(findings.map(({ level }) => level)).toEqual(['ok', 'ok', 'ok']);
  expect(findings[1]?.text).toMatch(/^25 of 25 sensors/);
  expect(await diagnose({ password: 'wrong' })).toEqual([
    { level: 'failed', text: expect.stringContaining('sources[0].password') },
  ]);
});
