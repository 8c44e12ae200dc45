import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { systemClock } from '../../../src/model/clock.ts';
import { Exchanges } from '../../../src/north/snmp/operate/exchanges.ts';
import { testGateway } from '../../support/core.ts';
import { R, raise } from '../../support/delivery.ts';
import { interop } from '../../support/interop.ts';
import { freePort, run } from '../../support/process.ts';

test('a request runs once and whole, in whatever order and however often its pieces come', async () => {
  const pieces = fc.array(fc.uint8Array({ minLength: 1 }), { minLength: 1 });
  const property = fc.asyncProperty(pieces, fc.array(fc.nat()), async (parts, order) => {
    const exchanges = new Exchanges(systemClock);
    const whole = Buffer.concat(parts);
    const runs: Buffer[] = [];
    for (const at of [...order.map((n) => n % parts.length), ...parts.keys()]) {
      const offset = Buffer.concat(parts.slice(0, at)).length;
      const piece = ['key', whole.length, offset, Buffer.from(parts[at]!)] as const;
      exchanges.test(...piece);
      await exchanges.add(...piece, async (request) => runs[runs.push(request) - 1]!);
    }
    expect([runs, exchanges.answerOf('key')]).toEqual([[whole], whole]);
    exchanges.stop();
  });
  await fc.assert(property, { seed: 20 });
});

test('a site keeps a bounded number of exchanges, the newest', async () => {
  const exchanges = new Exchanges(systemClock);
  const keys = Array.from({ length: 100 }, (_, n) => String(n));
  for (const key of keys) await exchanges.add(key, 1, 0, Buffer.from('x'), async (bytes) => bytes);
  expect(keys.filter((key) => exchanges.answerOf(key))).toEqual(keys.slice(-32));
  expect(() => exchanges.test('long', 20_000, 0, Buffer.from('x'))).toThrow('inconsistentValue');
  exchanges.stop();
});

interop('the exchange table, by Net-SNMP', { programs: { snmpset: 'snmp' } }, () => {
  test('serves each manager as its entry allows, and nobody else', async () => {
    const address = `127.0.0.1:${await freePort()}`;
    const entry = (name: string, more: object) => ({
      name,
      address: '127.0.0.1:9',
      community: 'c',
      ackCommunity: name,
      ...more,
    });
    const { observe, core } = await testGateway({
      snmp: {
        listen: address,
        community: 'reader',
        writeCommunity: 'writer',
        views: [{ name: 'system', include: ['1.3.6.1.2.1.1'] }],
        communities: [{ community: 'confined', access: 'read', view: 'system' }],
      },
      managers: [
        entry('noc', { operate: true }),
        entry('watcher', {}),
        entry('confined', {}),
        entry('elsewhere', { operate: true, ackFrom: '192.0.2.1' }),
      ],
    });
    await observe('radio', raise('tx'));
    const snmp = (program: string, community: string, ...args: string[]) =>
      run(program, ['-v2c', '-c', community, '-m', '', '-t', '30', '-Oqvx', address, ...args]);
    let exchanges = 0;
    const ask = async (community: string, request: object | string) => {
      const text =
        typeof request === 'string' ? request : JSON.stringify({ site: 'test-site', ...request });
      const index = `7.${++exchanges}.0`;
      const cell = (column: number) => `${R}.1.15.1.${column}.${index}`;
      const set = await snmp(
        'snmpset',
        community,
        cell(4),
        'u',
        String(text.length),
        cell(5),
        's',
        text,
      );
      if (set.status !== 0) return /Reason: (\w+)/.exec(set.stderr)?.[1];
      const { stdout } = await snmp('snmpget', community, cell(7));
      const { error } = JSON.parse(
        gunzipSync(Buffer.from(stdout.replace(/\W/g, ''), 'hex')).toString(),
      );
      return error?.code ?? 'done';
    };
    const comment = {
      action: 'comment',
      id: 'a',
      user: 'ann',
      params: { id: '1' },
      body: { text: 'hi' },
    };
    const cases: [string, object | string, string][] = [
      ['reader', comment, 'noAccess'],
      ['writer', comment, 'noAccess'],
      ['elsewhere', comment, 'noAccess'],
      ['watcher', comment, 'forbidden'],
      ['watcher', { read: '/shelves' }, 'done'],
      ['confined', { read: '/shelves' }, 'forbidden'],
      ['noc', { read: '/users' }, 'invalid'],
      ['noc', '{"site', 'invalid'],
      ['noc', { ...comment, site: 'another' }, 'unavailable'],
      ['noc', { ...comment, seen: { epoch: core.journal.epoch + 1 } }, 'action.outdated'],
      ['noc', comment, 'done'],
      ['noc', comment, 'done'],
    ];
    for (const [community, request, expected] of cases)
      expect(await ask(community, request), `${community} ${JSON.stringify(request)}`).toBe(
        expected,
      );
    expect(core.alarms.history(1)?.operator).toMatchObject([{ user: 'ann', text: 'hi' }]);
    expect((await snmp('snmpwalk', 'reader', `${R}.1.15`)).stdout).toMatch(/^No Such/);
  });
});
