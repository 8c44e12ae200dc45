import { describe, expect, test } from 'vitest';
import type { LinkOptions } from '../../../../drivers/ipmi/link/index.ts';
import type { BmcOptions } from '../../../../src/demo/bmc/index.ts';
import { reading, rig } from './rig.ts';

const INLET = reading(1);
const kg = Buffer.from('site key');

describe('cipher suites', () => {
  test('17 comes first, in three round trips and with no wait for the list', async () => {
    const { bmc, link, tap, clock, settle } = await rig({
      quirks: { onlySuite17: true, ignoresCipherQuery: true },
    });
    await settle(link.connect());
    expect(bmc.statistics).toMatchObject({ suites: [17], level: 2 });
    // The capabilities query travels beside the first of the three.
    expect([tap.packets, clock.monotonic()]).toEqual([8, 0]);
  });

  test.each([
    'refused',
    'ignored',
    'rakp2-refused',
    'rakp2-code',
    'rakp4-code',
    'session',
  ] as const)(
    'a 17 that is broken (%s) gives way to 3, which is remembered',
    async (brokenSuite17) => {
      const { bmc, link, settle } = await rig({ quirks: { brokenSuite17 } });
      expect((await settle(link.request(INLET))).data[0]).toBe(23);
      expect(link.cipherSuite).toBe(3);
      bmc.restart();
      bmc.statistics.suites.length = 0;
      await settle(link.request(INLET));
      expect(bmc.statistics.suites).toEqual([3]);
    },
  );

  test.each([0x01, 0x04, 0x05, 0x09, 0x0d, 0x10, 0x11, 0x12, 0xc1])(
    'refusal %i of 17 leads to 3, also as one byte',
    async (refusalStatus) => {
      for (const oneByteErrors of [false, true]) {
        const { link, clock, settle } = await rig({
          suites: [3],
          quirks: { refusalStatus, oneByteErrors },
        });
        await settle(link.connect());
        expect([link.cipherSuite, clock.monotonic()]).toEqual([3, 0]);
      }
    },
  );

  test('a remembered 3 still finds a BMC that now has only 17', async () => {
    const { bmc, link, settle } = await rig(
      { quirks: { onlySuite17: true } },
      { preferredSuite: 3 },
    );
    await settle(link.connect());
    expect(bmc.statistics.suites).toEqual([3, 17]);
  });

  test('a weak suite is used only when pinned, and a pin is never left', async () => {
    const { bmc, link, open, settle } = await rig({ suites: [0, 1, 2] });
    await expect(settle(link.connect())).rejects.toThrow(/refused cipher suites 17 and 3/);
    await expect(settle((await open({ cipherSuite: 3 })).connect())).rejects.toThrow(/suite 3 /);
    await settle((await open({ cipherSuite: 2 })).connect());
    expect(bmc.statistics.suites).toEqual([17, 3, 3, 2]);
  });

  test('an answer that names weaker algorithms is refused', async () => {
    const { link, tap, settle } = await rig();
    tap.toLink = (packet) => [packet[5] === 0x11 ? packet.fill(0, 48, 49) : packet];
    await expect(settle(link.connect())).rejects.toThrow(/other algorithms/);
  });

  test('IPMI 1.5 is used only when asked for', async () => {
    const { bmc, link, open, settle } = await rig({ quirks: { ipmi15Only: true } });
    await expect(settle(link.connect())).rejects.toThrow(/only IPMI 1\.5.* to lan$/);
    expect(bmc.statistics.attempts).toBe(0);
    expect((await settle((await open({ interface: 'lan' })).request(INLET))).data[0]).toBe(23);
  });
});

describe('credentials', () => {
  test.each<[string, BmcOptions, LinkOptions, RegExp]>([
    ['password', {}, { password: 'guess' }, /rejected the password of user "monitor"/],
    ['password', { suites: [3] }, { password: 'guess' }, /rejected the password/],
    ['password', { quirks: { onlySuite17: true } }, { password: 'guess' }, /rejected the password/],
    [
      'password',
      { quirks: { extraRakpBytes: true } },
      { password: 'guess' },
      /rejected the password/,
    ],
    ['password', { kg }, { kg, password: 'guess' }, /rejected the password/],
    ['password', {}, { interface: 'lan', password: 'guess' }, /rejected the password/],
    ['user', { quirks: { oneByteErrors: true } }, { user: 'nobody' }, /no enabled user "nobody"/],
    ['user', {}, { interface: 'lan', user: 'nobody' }, /no enabled user/],
    ['kg', { kg }, {}, /wants its key/],
    [
      'kg',
      { kg, quirks: { extraRakpBytes: true } },
      { kg: Buffer.from('guess') },
      /key \(Kg\) is wrong/,
    ],
    ['kg', {}, { kg }, /has no key/],
    ['privilege', { privilege: 'user' }, { privilege: 'operator' }, /does not grant operator/],
    [
      'privilege',
      { privilege: 'user' },
      { interface: 'lan', privilege: 'operator' },
      /does not grant/,
    ],
    [
      'cipher',
      {},
      { interface: 'lan', authType: 'none' },
      /does not offer none .* md5 or password/,
    ],
  ])('a wrong %s is named (%#)', async (cause, bmcOptions, linkOptions, text) => {
    const { link, settle } = await rig(bmcOptions, linkOptions);
    const error = await settle(link.request(INLET)).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: `ipmi.${cause}`, message: expect.stringMatching(text) });
    expect(error.message).not.toMatch(/guess|secret|site key|\n/);
  });

  test('a key, extra RAKP bytes and a password of 20 bytes are accepted', async () => {
    const { link, settle } = await rig(
      { kg, password: 'twenty bytes of text', quirks: { extraRakpBytes: true } },
      { kg },
    );
    expect((await settle(link.request(INLET))).code).toBe(0);
  });

  test.each(['user', 'operator'] as const)(
    '%s is asked for throughout, and a higher grant is accepted',
    async (privilege) => {
      const { bmc, link, settle } = await rig(
        { quirks: { grantsOtherPrivilege: true } },
        { privilege },
      );
      await settle(link.request({ netFn: 0, command: 4, data: [10] }));
      expect([bmc.statistics.logins, bmc.identifying]).toEqual([1, privilege === 'operator']);
    },
  );

  test('a wrong password is tried ever more rarely, and holds no session', async () => {
    const { bmc, link, clock, settle } = await rig({}, { password: 'new' });
    const minutes = [];
    for (let poll = 0; poll < 360; poll++) {
      const before = bmc.statistics.attempts;
      await expect(settle(link.request(INLET))).rejects.toMatchObject({ code: 'ipmi.password' });
      for (let n = before; n < bmc.statistics.attempts; n++) minutes.push(poll / 6);
      expect(bmc.openSessions).toBe(0);
      await clock.advance(10_000);
    }
    expect(minutes).toEqual([0, 0, 1, 3, 7, 15, 30, 45]);
    bmc.account.password = 'new';
    expect((await settle(link.request(INLET))).code).toBe(0);
  });
});

describe.each(['lanplus', 'lan'] as const)('a session over %s', (name) => {
  test('is kept alive, reused and closed', async () => {
    const { bmc, link, pass, settle } = await rig({}, { interface: name });
    await settle(link.request(INLET));
    await pass(300_000, 4000);
    await settle(link.request(INLET));
    expect([bmc.statistics.logins, link.counters.retries]).toEqual([1, 0]);
    await settle(link.close());
    expect([bmc.openSessions, bmc.statistics.logouts]).toEqual([0, 1]);
    await expect(link.request(INLET)).rejects.toMatchObject({ code: 'ipmi.closed' });
  });

  test('is opened again after a reset of the BMC, and no request fails', async () => {
    const { bmc, link, misread } = await rig({}, { interface: name });
    await misread(1);
    bmc.restart();
    expect(await misread(40)).toEqual([]);
    expect(link.counters.logins).toBe(2);
  });

  test('with a BMC that has died fails every request within seconds, then returns', async () => {
    const { bmc, link, clock, settle, misread } = await rig({}, { interface: name });
    await misread(1);
    bmc.reachable = false;
    const results = await settle(
      Promise.allSettled(Array.from({ length: 100 }, () => link.request(INLET))),
    );
    expect(new Set(results.map((each) => each.status === 'rejected' && each.reason.code))).toEqual(
      new Set(['ipmi.unreachable']),
    );
    expect(clock.monotonic()).toBeLessThan(10_000);
    bmc.reachable = true;
    expect(await misread(5)).toEqual([]);
  });

  test('waits for one of four slots, without hammering', async () => {
    const { link, tap, open, settle, pass } = await rig(
      { quirks: { fourLogins: true } },
      { interface: name },
    );
    const others = [await open(), await open(), await open(), await open()];
    for (const other of others) await settle(other.connect());
    await expect(settle(link.connect())).rejects.toMatchObject({ code: 'ipmi.busy' });
    const packets = tap.packets;
    await expect(settle(link.connect())).rejects.toMatchObject({ code: 'ipmi.busy' });
    expect(tap.packets).toBe(packets);
    await settle(others[0]!.close());
    await pass(5000);
    expect((await settle(link.request(INLET))).code).toBe(0);
  });

  test('that is closed during its login settles everything at once', async () => {
    const { bmc, link, clock, settle } = await rig({}, { interface: name });
    bmc.reachable = false;
    const waiting = link.request(INLET).catch((error) => error.code);
    await clock.advance(10);
    await settle(link.close());
    expect(await waiting).toBe('ipmi.closed');
    expect(clock.monotonic()).toBeLessThan(500);
  });
});
