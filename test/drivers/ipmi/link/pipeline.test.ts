import { describe, expect, test } from 'vitest';
import { bridged, reading, rig, seeded } from './rig.ts';

describe.each(['lanplus', 'lan'] as const)('over %s', (name) => {
  test.each([
    { lateReplies: 300 },
    { lateReplies: 1500 },
    { lateReplies: 4000 },
    { duplicateReplies: true },
    { skipsSequenceNumbers: true },
  ])('each reply finds its request with %o', async (quirks) => {
    const { link, misread } = await rig({ quirks }, { interface: name });
    expect(await misread(200)).toEqual([]);
    expect(link.counters).toMatchObject({ logins: 1, timeouts: 0 });
  });

  test.each(['drops', 'busy'] as const)(
    'it falls back to one request where the BMC %s',
    async (oneAtATime) => {
      const { link, clock, misread } = await rig({ quirks: { oneAtATime } }, { interface: name });
      expect(await misread(60)).toEqual([]);
      expect(link.window).toBe(1);
      const learned = clock.monotonic();
      expect(await misread(200)).toEqual([]);
      expect([learned <= 1200, clock.monotonic()]).toEqual([true, learned]);
    },
  );

  test('a reply that fails its integrity check is dropped', async () => {
    const { link, tap, settle } = await rig({}, { interface: name });
    await settle(link.connect());
    let length = 0;
    tap.toLink = (packet) => {
      length = packet.length;
      return [
        ...[20, 24, 28].map((at) =>
          Buffer.from(packet.map((byte, n) => (n === at ? byte ^ 1 : byte))),
        ),
        packet,
      ];
    };
    expect((await settle(link.request(reading(1)))).data[0]).toBe(23);
    expect([length > 28, link.counters.integrityFailures]).toEqual([true, 3]);
  });

  test('an old reply is not taken for a new one with the same request number', async () => {
    const { bmc, link, tap, settle } = await rig({}, { interface: name });
    await settle(link.connect());
    const old: Buffer[] = [];
    tap.toLink = (packet) => (old.push(packet) > 64 ? [old[old.length - 65]!, packet] : [packet]);
    for (let n = 0; n < 100; n++) {
      bmc.setReading('Inlet Temp', n);
      expect((await settle(link.request(reading(1)))).data[0]).toBe(n);
    }
    expect(link.counters.duplicates).toBe(36);
  });

  test.each(['bare', 'early', 'wrapped', 'embedded'] as const)(
    'a bridged reply may come %s',
    async (bridgeReply) => {
      const { link, settle } = await rig(
        { quirks: { bridgedSensors: true, bridgeReply } },
        { interface: name },
      );
      const replies = await settle(
        Promise.all(
          [bridged(1), reading(1), bridged(2), bridged(9)].map((each) => link.request(each)),
        ),
      );
      expect(replies.map(({ code, data }) => [code, ...data])).toEqual([
        [0, 58, 0xc0, 0xc0],
        [0, 23, 0xc0, 0xc0],
        [0, 34, 0xc0, 0xc0],
        [0xcb],
      ]);
    },
  );
});

test('an unprotected reply inside an RMCP+ session is dropped', async () => {
  const { link, tap, settle } = await rig({ suites: [2] }, { cipherSuite: 2 });
  await settle(link.connect());
  tap.toLink = (packet) => [
    Buffer.from(packet.subarray(0, 16 + packet.readUInt16LE(14))).fill(0, 5, 6),
    packet,
  ];
  await settle(link.request(reading(1)));
  expect(link.counters.integrityFailures).toBe(1);
});

test('no two packets share an IV', async () => {
  const { link, tap, settle, misread } = await rig();
  await settle(link.connect());
  const ivs = new Set();
  tap.toBmc = (packet) => ivs.add(packet.toString('hex', 16, 32)) && [packet];
  await misread(200);
  expect(ivs.size).toBe(200);
});

test('eight requests are in flight, and one loss costs the window only for a while', async () => {
  const { link, tap, settle, misread } = await rig();
  await settle(link.connect());
  let [sent, answered, most] = [0, 0, 0];
  tap.toBmc = (packet) => {
    most = Math.max(most, ++sent - answered);
    return sent === 20 ? [] : [packet];
  };
  tap.toLink = (packet) => (++answered ? [packet] : []);
  await misread(30);
  expect([most, link.window]).toEqual([8, 4]);
  await misread(100);
  expect(link.window).toBe(8);
});

test.each([
  ['nak', 0x83],
  ['silent', 0xc3],
] as const)(
  'a controller that is %s fails its own sensors only, and soon',
  async (bridgeFails, code) => {
    const { link, clock, settle } = await rig({ quirks: { bridgedSensors: true, bridgeFails } });
    const requests = [...Array(100).fill(bridged(1)), reading(1)];
    const replies = await settle(Promise.all(requests.map((each) => link.request(each))));
    expect(replies.map((each) => each.code)).toEqual([...Array(100).fill(code), 0]);
    expect([link.counters.logins, link.window, clock.monotonic() < 5000]).toEqual([1, 8, true]);
  },
);

test('a request that the BMC ignores fails alone, and keeps the session', async () => {
  const { bmc, link, settle } = await rig();
  bmc.intercept(({ data }) => (data[0] === 2 ? 'drop' : undefined));
  const results = await settle(Promise.allSettled([1, 2, 3].map((n) => link.request(reading(n)))));
  expect(
    results.map((each) => (each.status === 'rejected' ? each.reason.code : each.value.code)),
  ).toEqual([0, 'ipmi.timeout', 0]);
  expect(link.counters).toMatchObject({ logins: 1, timeouts: 1 });
});

test('a request marked once is not repeated, and a BMC that stays busy is reported so', async () => {
  const { bmc, link, settle } = await rig();
  let seen = 0;
  bmc.intercept(({ data }) =>
    data[0] === 2 && ++seen ? 'drop' : data[0] === 3 ? [0xc0] : undefined,
  );
  await expect(settle(link.request({ ...reading(2), once: true }))).rejects.toMatchObject({
    code: 'ipmi.timeout',
  });
  expect(seen).toBe(1);
  const replies = await settle(Promise.all([3, 3, 3].map((n) => link.request(reading(n)))));
  expect(replies.map(({ code }) => code)).toEqual([0xc0, 0xc0, 0xc0]);
});

test('the queue is bounded', async () => {
  const { link, settle } = await rig();
  const waiting = Array.from({ length: 4096 }, () =>
    link.request(reading(1)).catch((error) => error.code),
  );
  await expect(link.request(reading(1))).rejects.toMatchObject({ code: 'ipmi.busy' });
  await settle(link.close());
  expect(new Set(await Promise.all(waiting))).toEqual(new Set(['ipmi.closed']));
});

test.each([1, 2, 3, 4, 5, 6])(
  'through loss, duplication and reordering no reply goes to another request (seed %i)',
  async (seed) => {
    const { bmc, link, tap, settle, pass } = await rig(
      {},
      { interface: seed % 2 ? 'lanplus' : 'lan' },
    );
    const random = seeded(seed);
    const mangle = () => {
      const held: Buffer[] = [];
      return (packet: Buffer) => {
        const fate = random();
        if (fate > 0.9) held.push(packet);
        return [
          ...(fate < 0.1 || fate > 0.95 ? [] : [packet]),
          ...(random() < 0.2 ? held.splice(0) : []),
        ];
      };
    };
    [tap.toBmc, tap.toLink] = [mangle(), mangle()];
    bmc.intercept(({ netFn, data }) => (netFn === 0x30 ? [0, ...data] : undefined));
    let answered = 0;
    for (let poll = 0; poll < 10; poll++) {
      const results = await settle(
        Promise.allSettled(
          Array.from({ length: 25 }, (_, n) =>
            link.request({ netFn: 0x30, command: 1, data: [poll, n] }),
          ),
        ),
      );
      for (const [n, result] of results.entries()) {
        if (result.status === 'fulfilled' && ++answered)
          expect([...result.value.data]).toEqual([poll, n]);
      }
      await pass(2000);
    }
    expect(answered).toBeGreaterThan(200);
  },
);
