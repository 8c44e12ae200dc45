import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { blocksOf, markerOf } from '../../../drivers/modbus/blocks.ts';
import { crc16, RtuFraming, sizeOf, TcpFraming } from '../../../drivers/modbus/frames.ts';
import { until } from '../../support/process.ts';
import { makeDriver, startDriver, writeProfile } from '../../support/radio.ts';

const seeded = { seed: 23, numRuns: 200 };

const withCrc = (bytes: Buffer) =>
  Buffer.concat([bytes, Buffer.of(crc16(bytes) & 255, crc16(bytes) >> 8)]);

describe('frames', () => {
  const request = { unit: 17, table: 'holding', address: 107, count: 3 } as const;

  test('a request is the one in the standard, with its CRC', () => {
    expect(new RtuFraming().encode(request).toString('hex')).toBe('1103006b00037687');
    expect(new TcpFraming().encode(request).toString('hex')).toBe('0001000000061103006b0003');
  });

  test('an RTU answer is found behind any noise and its echo, however it is split', () => {
    const noise = fc.uint8Array({ maxLength: 600 });
    fc.assert(
      fc.property(
        noise,
        fc.uint8Array({ minLength: 6, maxLength: 6 }),
        fc.integer({ min: 1, max: 40 }),
        (junk, data, size) => {
          const framing = new RtuFraming();
          const stream = Buffer.concat([
            framing.encode(request),
            junk,
            withCrc(Buffer.of(17, 3, 6, ...data)),
          ]);
          const replies = [];
          for (let at = 0; at < stream.length; at += size)
            replies.push(framing.push(stream.subarray(at, at + size)));
          expect(replies.filter(Boolean)).toEqual([Buffer.from(data)]);
        },
      ),
      seeded,
    );
  });

  test('no flipped bit gives an RTU answer, and no noise grows a buffer', () => {
    const good = withCrc(Buffer.of(17, 3, 6, 1, 2, 3, 4, 5, 6));
    for (let bit = 0; bit < 8 * good.length; bit++) {
      const framing = new RtuFraming();
      framing.encode(request);
      expect(
        framing.push(
          Buffer.from(good.map((byte, at) => (at === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte))),
        ),
      ).toBeUndefined();
    }
    fc.assert(
      fc.property(fc.array(fc.uint8Array({ maxLength: 900 })), (chunks) => {
        for (const framing of [new RtuFraming(), new TcpFraming()]) {
          framing.encode(request);
          for (const chunk of chunks) framing.push(Buffer.from(chunk));
          expect(framing.leftOver.length).toBeLessThan(270);
        }
      }),
      seeded,
    );
  });

  test('blocks hold every object within the limit, and no marker looks like one', () => {
    const object = fc.record({
      table: fc.constantFrom('holding', 'coil' as const),
      address: fc.nat(400),
      count: fc.integer({ min: 1, max: 4 }),
    });
    fc.assert(
      fc.property(
        fc.array(object, { maxLength: 80 }),
        fc.integer({ min: 4, max: 125 }),
        (given, most) => {
          const objects = given.map((each, at) => ({ ...each, name: `${at}`, decode: () => 0 }));
          const blocks = blocksOf(objects as never, most, 4);
          expect(blocks.flatMap((block) => block.objects)).toHaveLength(objects.length);
          for (const block of blocks) {
            expect(sizeOf(block)).toBeLessThanOrEqual(2 * most);
            const ends = block.objects.map(({ address, count }) => address + count);
            expect(Math.max(...ends)).toBe(block.address + block.count);
            const sizes = blocks.filter(({ table }) => table === block.table).map(sizeOf);
            expect(sizes).not.toContain(sizeOf(markerOf(block, blocks)));
          }
        },
      ),
      seeded,
    );
  });
});

/** What a device does with one answer. `frame` gives an exception's answer in its place. */
type Fault = (answer: Buffer, socket: Socket, frame: (pdu: Buffer) => Buffer) => void;

/** A device in which each register holds its own address. `faults` spoil the next answers. */
async function device(mode: 'tcp' | 'rtu', faults: Fault[] = [], units = [1]) {
  const asked: string[] = [];
  let late: Buffer[] = [];
  const server = createServer((socket) => {
    socket.setNoDelay(true).on('error', () => {});
    socket.on('data', (bytes) => {
      const at = mode === 'tcp' ? 6 : 0;
      const [unit, code, address, count] = [
        bytes[at]!,
        bytes[at + 1]!,
        bytes.readUInt16BE(at + 2),
        bytes.readUInt16BE(at + 4),
      ];
      asked.push(`${unit} ${address} ${count}`);
      if (!units.includes(unit)) return;
      const frame = (pdu: Buffer) =>
        mode === 'rtu'
          ? withCrc(Buffer.of(unit, ...pdu))
          : Buffer.of(...bytes.subarray(0, 5), pdu.length + 1, unit, ...pdu);
      const data = Buffer.from(
        Uint16Array.from({ length: count }, (_, each) => address + each).buffer,
      ).swap16();
      const answer = frame(Buffer.of(code, data.length, ...data));
      for (const each of late) socket.write(each);
      late = [];
      (faults.shift() ?? (() => socket.write(answer)))(answer, socket, frame);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const { port } = server.address() as AddressInfo;
  const where =
    mode === 'tcp'
      ? { host: '127.0.0.1', port }
      : { path: `tcp://127.0.0.1:${port}`, baud: 115_200 };
  /** Answers only when the next request has come. */
  const holdBack: Fault = (answer) => void late.push(answer);
  return {
    asked,
    faults,
    holdBack,
    source: { type: 'modbus', ...where, poll: '50ms', timeout: '100ms' },
  };
}

// Both requests have answers of one length, so either would pass for the other.
const TWINS = `protocol: modbus
objects:
  a: { address: 100 }
  b: { address: 200 }
messages:
  - { get: a, where: { a: 100 }, reading: { name: a, value: $a } }
  - { get: a, event: { type: wrong } }
  - { get: b, where: { b: 200 }, raise: { type: b }, reading: { name: b, value: $b } }
  - { get: b, clear: { type: b }, event: { type: wrong } }
`;

const exception =
  (code: number): Fault =>
  (_, socket, frame) =>
    socket.write(frame(Buffer.of(0x83, code)));

describe.each(['tcp', 'rtu'] as const)('over %s', (mode) => {
  test('no fault is taken for an answer, or clears an alarm', async () => {
    const { source, faults, holdBack } = await device(mode);
    const running = await startDriver({ ...source, timeout: '60ms', profile: writeProfile(TWINS) });
    await running.becomes('source1|b|');
    const cases: Fault[][] = [
      [holdBack],
      [holdBack, holdBack, holdBack, holdBack],
      [() => {}],
      [(answer, socket) => socket.write(Buffer.of(...answer.subarray(0, -1)))],
      [(answer, socket) => socket.write(Buffer.from(answer).fill(0x55, mode === 'rtu' ? 3 : 4, 5))],
      [(answer, socket) => socket.write(Buffer.concat([Buffer.alloc(70_000, 1), answer]))],
      [(answer, socket) => socket.write(Buffer.concat([answer, answer]))],
      [(_, socket) => socket.destroy()],
      [exception(4), exception(6), exception(11), exception(2)],
    ];
    for (const each of cases) {
      faults.push(...each);
      await until(() => faults.length === 0, 'the faults to be used');
      const polls = running.seen.counters.polls!;
      await until(
        () =>
          running.seen.counters.polls! > polls + 1 &&
          running.value('a') === 100 &&
          running.value('b') === 200,
        'good polls',
      );
    }
    expect(new Set(running.history())).toEqual(new Set(['raise b']));
    expect(running.seen.counters.malformed).toBeGreaterThan(1);
  });

  test('a refused value is unknown, though no rule fits it', async () => {
    const { source, faults } = await device(mode);
    const profile = writeProfile(TWINS.replace(/.*event.*\n/g, ''));
    const running = await startDriver({ ...source, timeout: '10s', profile });
    await running.becomes('source1|b|');
    const refuseB: Fault = (answer, socket, frame) => {
      faults.push(refuseB);
      socket.write(answer.includes(Buffer.of(2, 0, 200)) ? frame(Buffer.of(0x83, 4)) : answer);
    };
    faults.push(refuseB);
    await until(() => running.seen.readings.get('b')?.status === 'unknown', 'b to be unknown');
    expect([running.value('a'), running.active(), running.seen.linkUp]).toEqual([
      100,
      ['source1|b|'],
      true,
    ]);
  });
});

test('a silent unit is asked once at a time, and then leaves the line to the others', async () => {
  const { source, asked } = await device('rtu');
  const profile = writeProfile(TWINS);
  const silent = await startDriver({ ...source, unit: 7, profile });
  await startDriver({ ...source, timeout: '10s', profile });
  await silent.link(false);
  asked.length = 0;
  await until(() => asked.filter((each) => each.startsWith('7')).length >= 2, 'two more tries');
  expect(asked.map((each) => each[0]).join('')).toMatch(/^1*71{2,}7/);
});

test('a plain reading follows its register through unknown values and a lost link', async () => {
  const { source, faults } = await device('tcp');
  let register: number | undefined = 535;
  const answering: Fault = (_, socket, frame) => {
    faults.push(answering);
    if (register === undefined) socket.destroy();
    else socket.write(frame(Buffer.of(3, 2, register >> 8, register & 255)));
  };
  faults.push(answering);
  const profile = writeProfile(`protocol: modbus
objects: { a: { address: 0, unknown: 0xFFFF } }
readings: { volts: { scale: 0.1, unknown: 999, max: 1000 } }
messages: [{ get: a, reading: { name: volts, resource: bus, value: $a } }]
`);
  const running = await startDriver({ ...source, timeout: '500ms', profile });
  const steps = [535, 0xffff, 480, 481, 999, 482, 1001, 483, undefined, 484];
  for (const step of steps) {
    register = step;
    const polls = running.seen.counters.polls ?? 0;
    if (step === undefined) {
      await running.link(false);
      continue;
    }
    await until(() => running.seen.counters.polls! > polls + 2, 'three polls');
    expect(running.seen.readings.get('bus/volts')).toMatchObject(
      step < 999 ? { value: step / 10, status: 'ok' } : { value: null, status: 'unknown' },
    );
  }
});

test('200 neighbouring registers take two requests', async () => {
  const { source, asked } = await device('tcp');
  const names = Array.from({ length: 200 }, (_, at) => `r${at}`);
  const objects = Object.fromEntries(names.map((name, address) => [name, { address }]));
  const profile = writeProfile(
    JSON.stringify({ protocol: 'modbus', objects, messages: [{ get: names, ignore: true }] }),
  );
  await (await makeDriver({ ...source, timeout: '10s', profile })).diagnose!();
  expect(asked).toEqual(['1 0 125', '1 125 75']);
});

test.each([
  ['a: { address: 1, type: text }', 'a', /:3: .*text needs a length/],
  ['a: { address: 65535, type: int32 }', 'a', /:3: .*runs past the last address/],
  ['a: { address: 1, bit: 16 }', 'a', /:3: .*is not a bit of/],
  ['a: { table: coil, address: 1, type: int16 }', 'a', /:3: .*holds bits/],
  ['a: { address: 1, unknown: lots }', 'a', /:3: .*is no number or range/],
  ['volts: { address: 1 }', 'volt', /:5: .*the nearest is "volts"/],
])('the profile with %s is refused', async (object, get, message) => {
  const profile = writeProfile(
    `protocol: modbus\nobjects:\n  ${object}\nmessages:\n  - { get: ${get}, ignore: true }\n`,
  );
  await expect(makeDriver({ type: 'modbus', host: '127.0.0.1', profile })).rejects.toThrow(message);
});

test('a source needs one way to its device, and something to read', async () => {
  await expect(makeDriver({ type: 'modbus' })).rejects.toThrow(/give host for Modbus TCP, or path/);
  await expect(makeDriver({ type: 'modbus', host: '127.0.0.1' })).rejects.toThrow(
    /nothing to read; add sources\[0\].contacts/,
  );
});
