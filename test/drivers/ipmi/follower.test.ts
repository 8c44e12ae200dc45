import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Bmc } from '../../../drivers/ipmi/bmc.ts';
import { SelError } from '../../../drivers/ipmi/sel/commands.ts';
import { type Cursor, SelFollower } from '../../../drivers/ipmi/sel/follower.ts';
import { BmcClock } from '../../../drivers/ipmi/sel/time.ts';
import { EventLog } from '../../../src/demo/bmc/event-log.ts';
import { ManualClock } from '../../support/clock.ts';
import { selRecord } from '../../support/ipmi-driver.ts';

/** A log and a reader of it, joined without a network. Each record has its own number as data. */
async function rig({
  capacity = 512,
  selLoops = false,
  before = 0,
  start = 'end' as 'end' | 'beginning',
} = {}) {
  const clock = new ManualClock();
  const sel = new EventLog(clock, { selLoops });
  sel.capacity = capacity;
  const fault = {
    answer: (_command: number, _data: Buffer): readonly number[] | undefined => undefined,
  };
  let requests = 0;
  const bmc: Bmc = {
    window: 4,
    async request({ command, data = [] }) {
      requests++;
      const bytes = Buffer.from(data);
      const usual = () =>
        command === 0x40 ? sel.info() : command === 0x42 ? sel.reserve() : sel.read(bytes);
      const [code, ...rest] = fault.answer(command, bytes) ?? usual();
      return { code: code!, data: Buffer.from(rest) };
    },
  };
  let made = 0;
  const add = (count = 1) => {
    for (let at = 0; at < count; at++) sel.add(selRecord(1, 1, 1, [7, ++made & 0xff, made >> 8]));
  };
  add(before);
  let follower = new SelFollower(bmc);
  let cursor: Cursor = await follower.anchor(start);
  return {
    sel,
    add,
    fault,
    requests: () => requests,
    tick: () => clock.setWall(clock.now() + 2000),
    restart() {
      follower = new SelFollower(bmc);
    },
    remove(at: number) {
      const [, ...reservation] = sel.reserve();
      sel.delete(Buffer.from([...reservation, ...sel.records.at(at)!.subarray(0, 2)]));
    },
    async look() {
      const got: (number | string)[] = [];
      try {
        for await (const batch of follower.since(cursor)) {
          if (batch.gap) got.push(batch.gap);
          for (const { record, historic } of batch.records)
            got.push(record.readUInt16LE(14) * (historic ? -1 : 1));
          cursor = JSON.parse(JSON.stringify(batch.cursor));
        }
      } catch (error) {
        if (!(error instanceof SelError)) throw error;
        got.push('failed');
      }
      return got;
    },
  };
}

test('first contact passes over the log, or marks it as history', async () => {
  const [end, beginning] = [await rig({ before: 2 }), await rig({ before: 2, start: 'beginning' })];
  for (const log of [end, beginning]) log.add();
  expect([await end.look(), await beginning.look()]).toEqual([[3], [-1, -2, 3]]);
});

test('a quiet log costs one request, and counters that stand still hide nothing for long', async () => {
  const log = await rig({ before: 5 });
  await log.look();
  const requests = log.requests();
  expect([await log.look(), log.requests() - requests]).toEqual([[], 1]);
  const info = log.sel.info();
  log.fault.answer = (command) => (command === 0x40 ? info : undefined);
  log.add();
  const got = [];
  for (let look = 0; look < 5; look++) got.push(...(await log.look()));
  expect(got).toEqual([6]);
});

test('a log that wraps with a constant count, within one second', async () => {
  const log = await rig({ capacity: 4, before: 4 });
  await log.look();
  log.add(2);
  expect(await log.look()).toEqual([5, 6]);
  log.add(6);
  expect(await log.look()).toEqual(['overwritten', 9, 10, 11, 12]);
});

test('a clear and refill with the very same bytes is told by the erase time', async () => {
  const log = await rig();
  const same = () => log.sel.add([0, 0, 0xe0, ...Array(11).fill(0), 7, 0]);
  same();
  expect(await log.look()).toEqual([7]);
  log.tick();
  log.sel.clear();
  same();
  expect([await log.look(), await log.look()]).toEqual([['cleared', 7], []]);
});

test('a log that is lost at a restart of the BMC, and begins with the same record again', async () => {
  const log = await rig();
  const boot = () => {
    Object.assign(log.sel, { records: [], nextId: 1, time: 20 });
    log.sel.add(selRecord(0x16, 1, 0x0a, [0, 99, 0]));
  };
  boot();
  log.tick();
  log.add(9);
  await log.look();
  boot();
  log.add(2);
  expect([await log.look(), await log.look()]).toEqual([['cleared', 99, 10, 11], []]);
});

test('a full log that renumbers its records', async () => {
  const log = await rig({ capacity: 12 });
  log.add(12);
  await log.look();
  log.add(2);
  for (const [at, record] of log.sel.records.entries()) record.writeUInt16LE(at + 1);
  expect([await log.look(), await log.look()]).toEqual([[13, 14], []]);
});

test('a log that seems empty while the BMC starts is not read twice', async () => {
  const log = await rig({ before: 3 });
  const { records } = log.sel;
  log.sel.records = [];
  expect([await log.look(), await log.look()]).toEqual([['cleared'], []]);
  log.sel.records = records;
  log.add();
  expect(await log.look()).toEqual([4]);
});

test('a record that fails once is waited for, and one that always fails is gone round', async () => {
  const log = await rig();
  const breakRecord = (id: number) => {
    log.fault.answer = (command, data) => (command === 0x43 && data[2] === id ? [0xff] : undefined);
  };
  log.add(3);
  breakRecord(2);
  expect(await log.look()).toEqual([1, 'failed']);
  breakRecord(5);
  log.add(3);
  const looks = [await log.look(), await log.look(), await log.look(), await log.look()];
  expect(looks).toEqual([[2, 3, 4, 'failed'], ['failed'], ['unreadable', 6], []]);
});

test('a link that leads backwards in mid-chain loses nothing', async () => {
  const log = await rig();
  log.add(5);
  log.fault.answer = (command, data) =>
    command === 0x43 && data[2] === 3 ? [0, 2, 0, ...log.sel.records[2]!] : undefined;
  expect(await log.look()).toEqual([1, 2, 3, 4, 5]);
});

test.each([
  ['will not name its last record', (data: Buffer) => data[2] === 0xff && [0xcc]],
  ['wants a reservation for every read', (data: Buffer) => data.readUInt16LE(0) === 0 && [0xc5]],
])('a BMC that %s', async (_, refuse) => {
  const log = await rig();
  log.fault.answer = (command, data) => (command === 0x43 && refuse(data)) || undefined;
  log.add(6);
  expect([await log.look(), await log.look()]).toEqual([[1, 2, 3, 4, 5, 6], []]);
});

test('under any history, each surviving record comes once and in order, and each loss is reported', async () => {
  const step = fc.oneof(
    { weight: 4, arbitrary: fc.tuple(fc.constant('add'), fc.integer({ min: 1, max: 14 })) },
    { weight: 4, arbitrary: fc.tuple(fc.constant('look'), fc.constant(0)) },
    fc.tuple(
      fc.constantFrom('clear', 'restart', 'tick', 'remove'),
      fc.integer({ min: -2, max: 1 }),
    ),
  );
  const setup = fc.record({
    capacity: fc.integer({ min: 3, max: 40 }),
    selLoops: fc.boolean(),
    before: fc.nat(3),
  });
  const property = fc.asyncProperty(
    setup,
    fc.array(step, { maxLength: 30, size: 'max' }),
    async (options, steps) => {
      const log = await rig(options);
      let passed = options.before;
      let made = options.before;
      const removed = new Set<number>();
      for (const [action, count] of [...steps, ['look', 0] as const]) {
        if (action === 'add') {
          log.add(count);
          made += count;
        }
        if (action === 'restart') log.restart();
        if (['tick', 'clear', 'remove'].includes(action)) log.tick();
        if (action === 'clear') log.sel.clear();
        if (action === 'remove' && log.sel.records.length > 2) {
          removed.add(log.sel.records.at(count)!.readUInt16LE(14));
          log.remove(count);
        }
        if (action !== 'look') continue;
        const surviving = log.sel.records
          .map((record) => record.readUInt16LE(14))
          .filter((n) => n > passed);
        const got = await log.look();
        expect(got.filter((each) => typeof each === 'number')).toEqual(surviving);
        const written = Array.from({ length: made - passed }, (_, at) => passed + 1 + at);
        const lost = written.some((n) => !surviving.includes(n) && !removed.has(n));
        if (lost && removed.size === 0) expect(got[0]).toMatch(/cleared|overwritten/);
        passed = made;
      }
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 600 });
});

test("record times follow the BMC clock's offset, and its start", () => {
  const now = Date.UTC(2026, 5, 1);
  const at = (seconds: number) => {
    const record = selRecord(1, 1, 1, [7]);
    record.writeUInt32LE(seconds, 3);
    return record;
  };
  const ahead = new BmcClock(now / 1000 + 7200, now);
  expect([ahead.offset, ahead.timeOf(at(now / 1000 + 7190))]).toEqual([7_200_000, now - 10_000]);
  expect([ahead.timeOf(at(0x20000000)), ahead.timeOf(at(0xffffffff))]).toEqual([
    undefined,
    undefined,
  ]);
  const unset = new BmcClock(500, now);
  expect([unset.timeOf(at(470)), unset.timeOf(at(9000))]).toEqual([now - 30_000, undefined]);
});
