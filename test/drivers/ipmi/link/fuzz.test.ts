import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LinkError } from '../../../../drivers/ipmi/link/index.ts';
import { decodeMessage, encodeMessage, messageFor } from '../../../../drivers/ipmi/link/message.ts';
import { ReplayWindow } from '../../../../drivers/ipmi/link/replay-window.ts';
import { decodePlusHeader, SessionCipher } from '../../../../drivers/ipmi/link/rmcp-packet.ts';
import { codecFor } from '../../../../drivers/ipmi/link/serial-codecs.ts';
import { SUITES } from '../../../../drivers/ipmi/link/suites.ts';
import { reading, rig, seeded } from './rig.ts';

const runs = { seed: 623, numRuns: 300 };
const bytes = (maxLength: number) =>
  fc.uint8Array({ maxLength, size: 'max' }).map((each) => Buffer.from(each));
const messages = fc
  .record({
    netFn: fc.nat(31).map((n) => 2 * n),
    command: fc.nat(255),
    lun: fc.nat(3),
    data: bytes(240),
    sequence: fc.nat(63),
  })
  .map((each) => messageFor(each, each.sequence));

function mutate(packet: Buffer, random: () => number) {
  const pick = (below: number) => Math.floor(random() * below);
  const kind = pick(5);
  if (kind === 0) return packet.subarray(0, pick(packet.length));
  if (kind === 1) return Buffer.concat([packet, Buffer.alloc(pick(1400), pick(256))]);
  const copy = Buffer.from(packet);
  // An RMCP+ payload that is cut, under a header that agrees.
  if (kind === 2 && copy[4] === 6)
    return copy.subarray(0, 16 + copy.fill(pick(copy[14]!), 14, 15)[14]!);
  for (let n = pick(3); n >= 0; n--) copy[pick(copy.length)] = [0, 0xff, pick(256)][pick(3)]!;
  return copy;
}

describe.each(['lanplus', 'lan'] as const)('mutated packets over %s', (name) => {
  test.each(['toLink', 'toBmc'] as const)(
    '%s crash nothing, hang nothing and change no reading',
    async (direction) => {
      const { bmc, tap, open, settle } = await rig({}, { interface: name, timeout: 100 });
      const random = seeded(7);
      tap[direction] = (packet) =>
        random() < 0.4 ? [mutate(packet, random), ...(random() < 0.5 ? [packet] : [])] : [packet];
      const outcomes = new Set();
      for (let round = 0; round < 120; round++) {
        const link = await open();
        const outcome = await settle(link.request(reading(1))).catch((error) => error);
        if (outcome instanceof Error)
          expect([outcome instanceof LinkError, outcome.cause]).toEqual([true, undefined]);
        else expect([outcome.code, ...outcome.data]).toEqual([0, 23, 0xc0, 0xc0]);
        outcomes.add(outcome instanceof Error);
        await settle(link.close());
        bmc.restart();
      }
      expect(outcomes.size).toBe(2);
    },
  );
});

test('the simulated BMC answers any command of any length', async () => {
  const { link, settle } = await rig(
    { quirks: { bridgedSensors: true } },
    { privilege: 'administrator' },
  );
  const requests = fc.sample(
    fc.record({ netFn: fc.constantFrom(0, 4, 6, 10), command: fc.nat(0x4a), data: bytes(18) }),
    { seed: 1, numRuns: 3000 },
  );
  const replies = await settle(Promise.all(requests.map((each) => link.request(each))));
  expect(new Set(replies.map(({ code }) => code)).size).toBeGreaterThan(5);
  expect(link.counters.retries).toBe(0);
});

test('a sealed message opens as it was, and with any byte changed does not open', () => {
  const suites = fc.constantFrom(...SUITES.filter(({ integrity }) => integrity));
  fc.assert(
    fc.property(
      suites,
      messages,
      fc.nat(),
      fc.integer({ min: 1, max: 255 }),
      (suite, message, at, flip) => {
        const [sender, receiver] = [0, 1].map(
          () => new SessionCipher(suite, Buffer.alloc(20, 9), Buffer.from('pw')),
        );
        const open = (packet: Buffer) => {
          const header = decodePlusHeader(packet);
          return header && receiver!.open(packet, header);
        };
        const packet = sender!.seal(1, 2, encodeMessage(message));
        expect(decodeMessage(open(packet)!)).toEqual(message);
        packet[4 + (at % (packet.length - 4))]! ^= flip;
        expect(open(packet)).toBeUndefined();
      },
    ),
    runs,
  );
});

test('the replay window takes a number once if it is at most 31 behind, also across the wrap', () => {
  fc.assert(
    fc.property(
      fc.constantFrom(1, 2 ** 31 - 40, 2 ** 32 - 40),
      fc.array(fc.nat(100), { size: 'large' }),
      (base, steps) => {
        const window = new ReplayWindow();
        const seen = new Set<number>();
        for (const step of steps.filter((each) => base + each !== 2 ** 32)) {
          const fresh = !seen.has(step) && step > Math.max(...seen) - 32;
          expect(window.accept((base + step) >>> 0)).toBe(fresh);
          seen.add(step);
        }
      },
    ),
    runs,
  );
});

test.each(['serial-basic', 'serial-terminal'] as const)(
  '%s finds a message after any noise, however it is split',
  (mode) => {
    fc.assert(
      fc.property(
        bytes(2000),
        messages,
        fc.integer({ min: 1, max: 40 }),
        (noise, message, size) => {
          const codec = codecFor(mode);
          const stream = Buffer.concat([noise, codec.encode(message)]);
          const frames = [];
          for (let at = 0; at < stream.length; at += size)
            frames.push(...codec.decode(stream.subarray(at, at + size)));
          expect(frames.at(-1)).toEqual({ kind: 'message', message });
        },
      ),
      runs,
    );
  },
);

test.each([
  ['serial-basic', 0xa0],
  ['serial-terminal', 0x5b],
] as const)('%s drops a frame that never ends', (mode, start) => {
  expect(codecFor(mode).decode(Buffer.alloc(100_000, 0x30).fill(start, 0, 1))).toEqual([
    { kind: 'malformed' },
  ]);
});

test('terminal mode takes spaces, lower case and continued lines', () => {
  const [frame] = codecFor('serial-terminal').decode(
    Buffer.from('login: [14 08 2d 00\\\r\n17 c0]\r\n'),
  );
  expect(frame).toMatchObject({
    message: { netFn: 5, sequence: 2, command: 0x2d, data: Buffer.of(0, 0x17, 0xc0) },
  });
});
