import fc from 'fast-check';
import packet from 'mqtt-packet';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Reporter } from '../../drivers/kit/reporter.ts';
import { payloadDecoder } from '../../drivers/mqtt/decoder.ts';
import { Deliveries } from '../../drivers/mqtt/deliveries.ts';
import { MessageIntake } from '../../drivers/mqtt/intake.ts';
import { PublishReader } from '../../drivers/mqtt/publish-reader.ts';
import { Numbering } from '../../drivers/snmp/numbering.ts';
import { PowerPlant } from '../../src/demo/radio/power-plant.ts';
import { ManualClock } from '../support/clock.ts';
import { recordingContext } from '../support/driver-context.ts';
import { until } from '../support/process.ts';
import { startDriver } from '../support/radio.ts';
import { loadProfile } from '../support/radio-profiles.ts';

const seeded = { seed: 3, numRuns: 200 };

describe('MQTT deliveries', () => {
  function store() {
    const positions: Record<string, unknown> = {};
    return {
      open: () => new Deliveries((name) => positions[name]),
      save: (from: Deliveries) => void Object.assign(positions, from.save()),
    };
  }

  test('identical messages are each handled once, wherever the crashes fall', () => {
    const step = fc.record({
      sent: fc.nat(300),
      handled: fc.nat(300),
      committed: fc.nat(300),
      acknowledged: fc.nat(300),
      settles: fc.boolean(),
    });
    fc.assert(
      fc.property(fc.array(step), fc.nat(65_534), (steps, firstId) => {
        const { open, save } = store();
        const journal: number[] = [];
        let [sent, acknowledged] = [0, 0];
        for (const each of [
          ...steps,
          { sent: 0, handled: 1e9, committed: 1e9, acknowledged: 0, settles: false },
        ]) {
          const deliveries = open();
          deliveries.connected(true);
          const sentBefore = sent;
          sent += each.sent;
          const committed = Math.min(sent, acknowledged + Math.min(each.handled, each.committed));
          for (let at = acknowledged; at < committed; at++) {
            if (!deliveries.isRepeat(((firstId + at) % 65_535) + 1, at < sentBefore, 7))
              journal.push(at);
          }
          acknowledged = Math.min(committed, acknowledged + each.acknowledged);
          if (each.settles) deliveries.settle(acknowledged);
          save(deliveries);
        }
        expect(journal).toEqual(Array.from({ length: sent }, (_, at) => at));
      }),
      seeded,
    );
  });

  test('acknowledging the first of many repeats does not forget the rest', () => {
    const deliveries = store().open();
    const repeats = (from: number, to: number, dup: boolean) =>
      Array.from({ length: to - from + 1 }, (_, n) => deliveries.isRepeat(from + n, dup, 7));
    repeats(1, 1000, false);
    deliveries.connected(true);
    repeats(1, 200, true);
    deliveries.settle(deliveries.reached);
    deliveries.connected(true);
    expect(repeats(201, 1000, true)).not.toContain(false);
  });

  test('an identifier that comes round again is a new message', () => {
    const { open, save } = store();
    const deliveries = open();
    for (let id = 1; id <= 65_535; id++) deliveries.isRepeat(id, false, 7);
    save(deliveries);
    expect([65_000, 1].map((id) => open().isRepeat(id, true, 7))).toEqual([true, false]);
  });

  test('with a broker that takes the lowest free identifier, order and pings decide', () => {
    const deliveries = store().open();
    for (const [id, hash] of [
      [1, 9],
      [1, 7],
      [2, 8],
    ])
      deliveries.isRepeat(id!, false, hash!);
    deliveries.connected(true);
    expect([deliveries.isRepeat(2, true, 8), deliveries.isRepeat(1, true, 7)]).toEqual([
      true,
      false,
    ]);
    deliveries.settle(deliveries.reached);
    deliveries.connected(true);
    expect(deliveries.isRepeat(1, true, 7)).toBe(false);
  });

  test('a new session has no repeats', () => {
    const deliveries = store().open();
    deliveries.isRepeat(1, false, 7);
    deliveries.connected(false);
    expect(deliveries.isRepeat(1, true, 7)).toBe(false);
  });
});

test('an event and its delivery share a commit, also when the link comes up meanwhile', async () => {
  const { context } = recordingContext();
  const report = vi.spyOn(context, 'report');
  const profile = await loadProfile('json');
  const reporter = new Reporter(profile, context);
  const decoder = (await payloadDecoder(profile))(reporter.engine, () => {});
  const intake = new MessageIntake(context, reporter, decoder, 1024);
  const publish = (messageId: number, message: object) =>
    intake.message(
      {
        subscriptions: undefined,
        topic: 't',
        qos: 1,
        dup: false,
        retain: false,
        id: messageId,
        payload: Buffer.from(JSON.stringify(message)),
      },
      'live',
    );
  publish(1, { event: true, resource: 'r', type: 'e' });
  reporter.linkUp();
  await intake.drained();
  expect(report.mock.calls).toMatchObject([
    [[{ kind: 'link' }, { kind: 'event' }], { deliveries: { to: 1 } }],
  ]);

  // A quiet site's readings and repeats write nothing.
  publish(2, { reading: 'volts', value: 48 });
  publish(3, { resource: 'r', type: 'a', severity: 'cleared' });
  await intake.drained();
  expect(report.mock.calls[1]).toEqual([[{ kind: 'clear', resource: 'r', type: 'a' }], undefined]);
});

describe('the PUBLISH reader', () => {
  const message = fc.record({
    topic: fc.string({ unit: 'grapheme', minLength: 1 }),
    qos: fc.constantFrom(0 as const, 1 as const),
    id: fc.integer({ min: 1, max: 65_535 }),
    dup: fc.boolean(),
    retain: fc.boolean(),
    size: fc.constantFrom(0, 1, 100, 1024, 1025, 80_000),
    subscriptions: fc.array(fc.integer({ min: 1, max: 2 ** 27 }), { minLength: 1, maxLength: 2 }),
  });
  const properties = {
    payloadFormatIndicator: true,
    messageExpiryInterval: 0x0b0b0b0b,
    responseTopic: 'reply',
    correlationData: Buffer.of(0x0b, 1),
    userProperties: { name: 'value' },
    contentType: 'text/plain',
  };
  const PINGRESP = Buffer.of(0xd0, 0);

  test('reads what mqtt-packet writes, however it is split, and drops only an oversized payload', () => {
    const versions = fc.constantFrom(4 as const, 5 as const);
    const cuts = fc.array(fc.constantFrom(1, 2, 3, 7, 1000, 65_536));
    fc.assert(
      fc.property(
        fc.array(message, { maxLength: 5 }),
        versions,
        cuts,
        (messages, version, steps) => {
          const packets = messages.flatMap(({ id, size, subscriptions, ...head }) => [
            packet.generate(
              {
                ...{ cmd: 'publish', ...head, messageId: id, payload: Buffer.alloc(size, size) },
                properties: { ...properties, subscriptionIdentifier: subscriptions },
              },
              { protocolVersion: version },
            ),
            PINGRESP,
          ]);
          let rest = Buffer.concat(packets);
          const reader = new PublishReader(1024, version);
          const found = [...steps, Infinity].flatMap((step) => {
            const chunk = rest.subarray(0, step);
            rest = rest.subarray(step);
            return reader.push(chunk);
          });
          expect(found).toEqual(
            messages.flatMap(({ id, size, subscriptions, ...head }) => [
              {
                ...head,
                id: head.qos ? id : 0,
                payload: size > 1024 ? undefined : Buffer.alloc(size, size),
                subscriptions:
                  version === 5 && head.retain && size < 80_000 ? subscriptions : undefined,
              },
              PINGRESP,
            ]),
          );
        },
      ),
      seeded,
    );
  });

  test.each([
    ['a topic longer than its packet', '3003 0009 61'],
    ['properties longer than their packet', '3004 0001 61 09'],
    ['no room for the identifier', '3203 0001 61'],
    ['QoS 3', '3606 0001 61 0001 00'],
    ['a length of five bytes', '30 ffffffff 01'],
    ['a huge CONNACK', '20 ffffff7f'],
  ])('refuses %s', (_, hex) => {
    const bytes = Buffer.from(`${hex}d000`.replaceAll(' ', ''), 'hex');
    expect(() => new PublishReader(1024, 5).push(bytes)).toThrow('not MQTT');
  });
});

describe('numbered traps', () => {
  test('each is new once, in any order, across the wrap and restarts', () => {
    fc.assert(
      fc.property(
        fc.array(fc.nat(15)),
        fc.constantFrom(1, 2 ** 32 - 8),
        fc.option(fc.nat(), { nil: undefined }),
        (arrivals, first, epoch) => {
          let saved: unknown;
          const fresh = arrivals.filter((at) => {
            const numbering = new Numbering(saved);
            const placing = numbering.take({
              number: ((first - 1 + at) % (2 ** 32 - 1)) + 1,
              epoch,
              confirmed: undefined,
              content: at,
            });
            saved = JSON.parse(JSON.stringify(numbering.state));
            return placing !== 'repeat';
          });
          expect(fresh).toEqual([...new Set(arrivals)]);
        },
      ),
      seeded,
    );
  });

  test('numbering that starts again is not taken for repeats', () => {
    const numbering = new Numbering(undefined);
    const take = (number: number, content: number, epoch?: number) =>
      numbering.take({ number, content, epoch, confirmed: undefined });
    expect([take(1, 1), take(2, 2), take(4, 4), take(1, 1), take(1, 9)]).toEqual([
      'first',
      'next',
      'gap',
      'repeat',
      'first',
    ]);
    expect([take(5, 0, 70), take(1, 0, 71), take(6, 0, 70)]).toEqual([
      'first',
      'first',
      'former-epoch',
    ]);
  });
});

test("the demo's plant is read over MQTT 3.1.1, which is all that its broker speaks", async () => {
  const clock = new ManualClock();
  const plant = await PowerPlant.start({ clock, history: [0, 30, 40] });
  onTestFinished(() => plant.stop());
  plant.setMains(false);
  const source = await startDriver({ type: 'mqtt', url: plant.url, topic: 'site/#' });
  await source.becomes('rectifier-1|mains|');
  await until(() => source.seen.samples.length === 3);
  expect(source.seen.samples.map(({ errored, defect }) => [errored, defect])).toEqual([
    [0, false],
    [100, false],
    [8000, true],
  ]);
  await clock.advance(31_000);
  await source.becomes('rectifier-1|mains|', 'battery|battery-low|');
  expect(source.seen.counters.failures).toBeUndefined();
});
