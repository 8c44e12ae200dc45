import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { formatCapture, parseCapture } from '../../../drivers/ipmi/capture/format.ts';
import { maskFru, secretsOf } from '../../../drivers/ipmi/capture/mask.ts';
import { recordCapture } from '../../../drivers/ipmi/capture/record.ts';
import { checksum } from '../../../drivers/ipmi/link/message.ts';
import type { SimulatedBmc } from '../../../src/demo/bmc/index.ts';
import { fruImage } from '../../../src/demo/bmc/records.ts';
import { replayCapture } from '../../../src/demo/bmc/replay.ts';
import { systemClock } from '../../../src/model/clock.ts';
import { linkTo, startBmc } from '../../support/bmc.ts';
import { ManualClock } from '../../support/clock.ts';
import { interop } from '../../support/interop.ts';
import { CAPTURES, IPMI_SIM_NEEDS, startIpmiSim } from '../../support/ipmi-sim.ts';
import { run } from '../../support/process.ts';
import { start, tempDir } from '../../support/scope.ts';

const capture = async (bmc: SimulatedBmc) =>
  recordCapture(await linkTo(bmc), systemClock, () => {});
const mask = (image: Buffer) => maskFru(image, secretsOf([image]));
const contents = (serial: string, custom: string) => ({
  chassis: ['CH-1', serial],
  board: ['Maker', 'Board', serial, `P-${serial}`, 'file', custom],
  product: ['Maker', 'Server', 'S-1', 'A1', serial, custom, ''],
  supplyWatts: 750,
});
const IMAGE = fruImage(contents('SN12345', '00:1b:21:3c:4d:5e'));

test('a masked FRU is the same FRU with other serial numbers, tags and custom fields', () => {
  expect(mask(IMAGE)).toEqual(fruImage(contents('XXXXXXX', 'X'.repeat(17))));
});

test('a wrong checksum stays wrong, and what is not understood is blanked', () => {
  const image = Buffer.from(IMAGE);
  const board = 8 * image[3]!;
  const end = board + 8 * image[board + 1]!;
  image[end - 1]! += 3;
  image.write('left-over', 240);
  const multirecord = 8 * image[5]!;
  image[multirecord] = 0xc0;
  image[multirecord + 4] = checksum(image, multirecord, multirecord + 4);
  const masked = mask(image);
  expect(checksum(masked, board, end)).toBe(0xfd);
  expect([masked[multirecord], checksum(masked, multirecord, multirecord + 5)]).toEqual([0xc0, 0]);
  expect(masked.subarray(multirecord + 5).some(Boolean)).toBe(false);
  expect(mask(Buffer.from('\x92 memory module SN12345', 'latin1')).some(Boolean)).toBe(false);
});

test('a FRU that is damaged in one byte, or cut, gives away no serial number', () => {
  fc.assert(
    fc.property(
      fc.nat(150),
      fc.nat(255),
      fc.option(fc.nat(256), { nil: undefined }),
      (at, byte, length) => {
        const image = Buffer.from(IMAGE)
          .fill(byte, at, at + 1)
          .subarray(0, length);
        const masked = maskFru(image, secretsOf([image, IMAGE]));
        expect(masked.length).toBe(image.length);
        expect(masked.includes('SN12345')).toBe(false);
      },
    ),
    { seed: 11, numRuns: 2000 },
  );
});

test('a replay answers as the captured BMC did, with its faults and limits', async () => {
  const clock = new ManualClock();
  const quirks = {
    bridgedSensors: true,
    lun1Sensors: true,
    largestSdrRead: 16,
    largestFruRead: 24,
    badFruChecksum: true,
    sensorErrors: { Fan2: 0xcd },
    shortReadings: { Fan3: 1 },
  };
  const bmc = await startBmc({ clock, quirks, serial: 424242 });
  bmc.setReading('Inlet Temp', 47);
  const first = await capture(bmc);
  expect(first).toMatchObject({
    notes: [],
    limits: { largestSdrRead: 16, largestFruRead: 24 },
    sel: { records: { length: 2 } },
  });
  expect(first.answers).toContainEqual(
    expect.objectContaining({ command: 0x2d, request: '12', response: 'cd' }),
  );
  expect(first.answers).toContainEqual(
    expect.objectContaining({ owner: 0x2c, request: '01', response: '003ac0c0' }),
  );
  const text = formatCapture(first);
  for (const secret of [
    Buffer.from('424242').toString('hex'),
    bmc.machine.guid.toString('hex'),
    '127.0.0.1',
    'monitor',
  ])
    expect(text).not.toContain(secret);
  const replay = await replayCapture(parseCapture(text, 'file'), { clock });
  onTestFinished(() => replay.close());
  const second = await capture(replay);
  expect({ ...second, answers: new Set(second.answers) }).toEqual({
    ...first,
    answers: new Set(first.answers),
  });
});

test.each([
  ['{"format":', /is not JSON/],
  ['null', /is not a BMC capture/],
  ['{"format":"trapline-bmc-capture","version":2}', /version 2.*upgrade/],
  [
    '{"format":"trapline-bmc-capture","version":1,"notes":[],"limits":{},"sdr":["0g"]}',
    /sdr\.0: must be pairs/,
  ],
])('the file %s is refused', async (text, message) => {
  const file = join(tempDir(), 'bmc.json');
  writeFileSync(file, text);
  expect(await run('trapline', ['capture', '--replay', file])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

interop('a capture of ipmi_sim', IPMI_SIM_NEEDS, () => {
  test.each(CAPTURES)(
    '%s looks the same to ipmitool when replayed, but for what is masked',
    async (name) => {
      const sim = await startIpmiSim(name);
      onTestFinished(() => sim.stop());
      const file = join(tempDir(), 'bmc.json');
      expect((await run('trapline', ['capture', ...sim.flags, file])).status).toBe(0);
      const [, port] = await start('trapline', [
        'capture',
        '--replay',
        file,
        '--listen',
        '127.0.0.1:0',
      ]).printed(/on 127\.0\.0\.1:(\d+)/);
      const replayed = async (...args: string[]) =>
        (await run('ipmitool', ['-I', 'lanplus', ...sim.flags, '-p', port!, ...args])).stdout;
      const sensors = await sim.ipmitool('sdr', 'elist');
      expect(sensors.length).toBeGreaterThan(1000);
      // ipmitool also polls the sensors of the R730's BIOS (entity 34), which Trapline never does.
      const polled = (list: string) => list.replace(/(\| ns +\| 34\.1 \|).*/g, '$1');
      expect(polled(await replayed('sdr', 'elist'))).toBe(polled(sensors));
      expect(await replayed('sel', 'elist')).toBe(await sim.ipmitool('sel', 'elist'));
      const identifying = /^ \w+ (?:Serial|Asset Tag|Extra) +: (.*)\n/gm;
      const fru = await sim.ipmitool('fru', 'print', '0');
      expect((await replayed('fru', 'print', '0')).replace(identifying, '')).toBe(
        fru.replace(identifying, ''),
      );
      const serials = [...fru.matchAll(identifying)]
        .map(([, value]) => value!.trim())
        .filter((value) => /^SERIAL/.test(value));
      expect(serials).not.toEqual([]);
      for (const serial of serials)
        expect(readFileSync(file, 'utf8')).not.toContain(Buffer.from(serial).toString('hex'));
    },
  );
});
