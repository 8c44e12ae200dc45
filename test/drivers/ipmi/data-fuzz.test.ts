import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bookPoll } from '../../../drivers/ipmi/alarms/from-poll.ts';
import { bookRecord } from '../../../drivers/ipmi/alarms/from-record.ts';
import { PendingChanges } from '../../../drivers/ipmi/alarms/pending-changes.ts';
import type { Bmc } from '../../../drivers/ipmi/bmc.ts';
import { parseFru } from '../../../drivers/ipmi/fru/areas.ts';
import { readFrus } from '../../../drivers/ipmi/fru/devices.ts';
import { Layout } from '../../../drivers/ipmi/fru/parts.ts';
import type { Message } from '../../../drivers/ipmi/link/message.ts';
import { Catalogue } from '../../../drivers/ipmi/sdr/catalogue.ts';
import { convert } from '../../../drivers/ipmi/sdr/convert.ts';
import { CatalogueKeeper } from '../../../drivers/ipmi/sdr/keeper.ts';
import { SelError } from '../../../drivers/ipmi/sel/commands.ts';
import { entryOf } from '../../../drivers/ipmi/sel/entry.ts';
import { SelFollower } from '../../../drivers/ipmi/sel/follower.ts';
import { readingOf } from '../../../drivers/ipmi/sensors/judge.ts';
import { SensorReader } from '../../../drivers/ipmi/sensors/reader.ts';
import { createStrayPetDecoder } from '../../../drivers/ipmi/stray-pet.ts';
import { ServerPolicy, serverAlarmTypes } from '../../../drivers/kit/server/policy.ts';
import { builtInMachine } from '../../../src/demo/bmc/built-in.ts';
import { Controller } from '../../../src/demo/bmc/controller.ts';
import { systemClock } from '../../../src/model/clock.ts';
import { silentLogger } from '../../../src/model/logger.ts';
import { PET_ENTERPRISE, PET_VARBIND } from '../../../src/model/pet.ts';
import { selRecord } from '../../support/ipmi-driver.ts';

const machine = builtInMachine({ bridgedSensors: true, wattsOnDiscrete: true }, 1);
const policy = new ServerPolicy();
const types = serverAlarmTypes().map(({ type }) => type);
const NO_LIMITS = { raw: [], values: {} };
const clock = {
  ...systemClock,
  after: (_: number, callback: () => void) => {
    queueMicrotask(callback);
    return { cancel() {} };
  },
};

/** One of `originals`, with bytes changed and perhaps cut short. */
function mutated(originals: Buffer[], cut = true) {
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 8 });
  return fc
    .tuple(fc.constantFrom(...originals), changes, fc.nat(400))
    .map(([original, edits, length]) => {
      const bytes = Buffer.from(original);
      for (const [at, value] of edits) bytes[at % bytes.length] = value;
      return cut ? bytes.subarray(0, length) : bytes;
    });
}

test('mutated SDRs give sensors with distinct names and finite values', () => {
  const property = fc.property(
    fc.array(mutated(machine.sdr), { maxLength: 12 }),
    fc.nat(0x7fff),
    (records, bits) => {
      const catalogue = new Catalogue(records);
      const { sensors } = catalogue;
      expect(new Set(sensors.map(({ name }) => name)).size).toBe(sensors.length);
      const layout = new Layout(catalogue, []);
      for (const sensor of sensors) {
        const value = sensor.conversion ? convert(sensor.conversion, bits & 0xff) : null;
        expect(Number.isFinite(value ?? 0)).toBe(true);
        expect(readingOf('srv', sensor, { value, bits }, NO_LIMITS, policy).name).toMatch(
          /^\P{Cc}+$/u,
        );
        expect(layout.partOf(sensor)).not.toBe('');
      }
    },
  );
  fc.assert(property, { seed: 4, numRuns: 600 });
});

test('a mutated FRU is read within bounds', async () => {
  const property = fc.asyncProperty(mutated([...machine.frus.values()]), async (image) => {
    let reads = 0;
    const contents = await parseFru(async (offset, length) => {
      reads++;
      return image.subarray(offset, offset + length);
    });
    expect(reads).toBeLessThan(80);
    expect(JSON.stringify(contents)).not.toMatch(/\\u00[01]|null/);
  });
  await fc.assert(property, { seed: 5, numRuns: 1500 });
});

test('any record is one observation, and a poll of a healthy server then ends all that it can see', async () => {
  const catalogue = new Catalogue(machine.sdr);
  const plausible = catalogue.sensors.map(({ sensorType, number, readingType }) =>
    selRecord(sensorType, number, readingType, [0x50, 1, 2]),
  );
  const record = fc
    .tuple(mutated(plausible, false), fc.nat(255), fc.boolean())
    .map(([bytes, data1, gone]) =>
      Object.assign(bytes, { 12: bytes[12]! | (gone ? 0x80 : 0), 13: data1 }),
    );
  const sensors = { latest: () => undefined, limits: () => NO_LIMITS };
  const property = fc.asyncProperty(
    fc.array(record, { maxLength: 30, size: 'max' }),
    async (records) => {
      const books = new PendingChanges('srv', policy, { active: [] });
      for (const each of records)
        bookRecord(books, await entryOf(each, catalogue, async (_, raw) => raw), { sensors });
      expect(books.observations.map((each) => 'raw' in each && each.raw)).toEqual(
        records.map((each) => each.toString('hex')),
      );
      for (const each of books.observations) expect(types).toContain('type' in each && each.type);
      expect(JSON.stringify(books.observations)).not.toMatch(/undefined|NaN/);
      bookPoll(
        books,
        catalogue.sensors.map((sensor) => [sensor, { value: null, bits: 0 }]),
        { ...sensors, wasGone: () => false },
      );
      expect(books.active.filter(({ operatorClears }) => !operatorClears)).toEqual([]);
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 300 });
});

test('any trap is an event, a duplicate or no PET', () => {
  const decode = createStrayPetDecoder(systemClock);
  const property = fc.property(
    fc.nat(),
    fc.uint8Array({ maxLength: 90, size: 'max' }),
    (specific, bytes) => {
      const varbinds = [
        { oid: PET_VARBIND, type: 'octets', value: Buffer.from(bytes).toString('hex') },
      ] as const;
      const events = decode({
        address: '127.0.0.1',
        port: 1,
        version: '1',
        trapOid: `${PET_ENTERPRISE}.0.${specific}`,
        varbinds,
      });
      expect(events === undefined).toBe(bytes.length < 46);
      for (const event of events ?? [])
        expect(types).toContain(event.kind === 'event' && event.type);
    },
  );
  fc.assert(property, { seed: 7, numRuns: 1000 });
});

test('no run of damaged replies crashes or hangs a reader', async () => {
  const damage = fc.array(fc.tuple(fc.nat(11), fc.nat(70), fc.nat(255)), {
    minLength: 5,
    maxLength: 40,
  });
  const property = fc.asyncProperty(damage, async (plan) => {
    const controller = new Controller(machine, { largestSdrRead: 32 }, clock);
    for (let at = 0; at < 12; at++) controller.sel.add(selRecord(1, 1, 1, [7, at]));
    let requests = 0;
    const bmc: Bmc = {
      window: 4,
      async request({ netFn, command, data = [], lun = 0 }) {
        if (++requests > 30_000) throw new Error('it does not end');
        const message = { netFn, command, data: Buffer.from(data), toLun: lun } as Message;
        const bytes = [...controller.handle(message, 4)[0]!.data];
        const [how, at, value] = plan[requests % plan.length]!;
        if (how === 0) bytes.length = 1 + (at % bytes.length);
        if (how === 1 || how === 2)
          bytes[at % (how === 1 ? bytes.length : Math.min(3, bytes.length))] = value;
        if (how === 3) bytes.push(...Array(at).fill(value));
        return { code: bytes[0]!, data: Buffer.from(bytes.slice(1)) };
      },
    };
    const catalogue = await new CatalogueKeeper({ clock, log: silentLogger }).refresh(bmc);
    const samples = await new SensorReader(bmc, clock).read(catalogue.sensors);
    for (const { value } of samples.values()) expect(Number.isFinite(value ?? 0)).toBe(true);
    expect((await readFrus(bmc, catalogue)).length).toBeGreaterThan(0);
    const follower = new SelFollower(bmc);
    let cursor = { tail: [] as string[], erased: 0 };
    for (let look = 0; look < 5; look++) {
      try {
        for await (const batch of follower.since(cursor)) ({ cursor } = batch);
      } catch (error) {
        expect(error).toBeInstanceOf(SelError);
      }
    }
  });
  await fc.assert(property, { seed: 8, numRuns: 150 });
});
