import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { startBmc } from '../../support/bmc.ts';
import { runIpmiDriver, selRecord } from '../../support/ipmi-driver.ts';
import { until } from '../../support/process.ts';
import { tempDir } from '../../support/scope.ts';
import { hex, rig } from './driver-fixtures.ts';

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
