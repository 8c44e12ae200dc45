import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type ManagerNotification, parseManagerConfig } from '../../src/manager/index.ts';
import { messageIdOf, takesEverySite, tokenOf } from '../../src/outputs/nats/names.ts';

test("any site's name becomes one token that gives the name back", () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme', minLength: 1 }), (name) => {
      expect(tokenOf(name)).toMatch(/^[\w=-]+$/);
      expect(decodeURIComponent(tokenOf(name).replaceAll('=', '%'))).toBe(name);
    }),
    { seed: 1 },
  );
  expect(tokenOf('Zürich 7.*>')).toBe('Z=C3=BCrich=207=2E=2A=3E');
});

test("a trap's id is the same at every manager, and the manager's own words each have another", () => {
  const idOf = (trapNum: number, seq: number, store: string) =>
    messageIdOf(
      { site: 'a.b', epoch: 7, managerIndex: 1, trapNum, seq } as ManagerNotification,
      store,
    );
  expect([idOf(41, 1, 'east'), idOf(41, 9, 'west')]).toEqual(['a=2Eb.7.1.41', 'a=2Eb.7.1.41']);
  expect(new Set([idOf(0, 1, 'east'), idOf(0, 2, 'east'), idOf(0, 1, 'west')]).size).toBe(3);
});

test.each([
  ['a.b.*', true],
  ['a.>', true],
  ['*.b.>', true],
  ['a.b', false],
  ['a.b.hill', false],
  ['a.b.*.>', false],
  ['a.c.*', false],
])('whether a stream on %s takes every site below a.b', (filter, takes) => {
  expect(takesEverySite(filter, 'a.b')).toBe(takes);
});

test.each([
  [{ servers: 'nats://noc:hunter2@bus' }, 'must hold no login'],
  [{ servers: 'ws://bus' }, 'must be nats://HOST:PORT'],
  [{ servers: [] }, 'is empty'],
  [{ subject: 'alarms.>' }, 'without wildcards'],
  [{ password: 'hunter2' }, 'needs user too'],
  [{ user: 'noc', token: 'hunter2' }, 'keep one way to log in'],
  [{ nkey: 'hunter2' }, "is not a user's seed"],
  [{ credentials: 'hunter2' }, 'holds no JWT and seed'],
  [{ ca: 'ca.pem' }, 'must each start with tls://'],
  [{ maxAge: '1m' }, 'must be at least duplicateWindow'],
])('%j is refused, and no secret is shown', (keys, why) => {
  const outputs = [{ name: 'bus', type: 'nats', servers: 'bus', ...keys }];
  const parse = () =>
    parseManagerConfig(
      { listen: '127.0.0.1:0', state: 's', community: 'c', outputs },
      'manager.yaml',
    );
  expect(parse).toThrow(why);
  expect(parse).not.toThrow('hunter2');
});
