import { describe, expect, test, vi } from 'vitest';
import { ipmiSource } from '../../../drivers/ipmi/config.ts';
import { createDriver } from '../../../drivers/ipmi/index.ts';
import { systemClock } from '../../../src/model/clock.ts';
import { startBmc } from '../../support/bmc.ts';
import { recordingContext } from '../../support/driver-context.ts';
import { runIpmiDriver, selRecord } from '../../support/ipmi-driver.ts';
import { until } from '../../support/process.ts';
import { hex, rig } from './driver-fixtures.ts';

const quietly = { log: false };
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
