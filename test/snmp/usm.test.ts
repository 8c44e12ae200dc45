import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeMessage } from '../../src/snmp/message.ts';
import { makePdu } from '../../src/snmp/pdu.ts';
import type { Envelope } from '../../src/snmp/usm/envelope.ts';
import { localise, masterKey } from '../../src/snmp/usm/keys.ts';
import type { UsmPeer } from '../../src/snmp/usm/peer.ts';
import type { UsmUser } from '../../src/snmp/usm/user.ts';
import { type Accepted, deriveEngineId, Usm } from '../../src/snmp/usm/usm.ts';
import { varbindSize } from '../../src/snmp/varbind.ts';
import { ManualClock } from '../support/clock.ts';
import { anyPdu, mutation } from './arbitraries.ts';

const noc: UsmUser = {
  name: 'noc',
  auth: 'sha256',
  authKey: 'auth-secret',
  priv: 'aes',
  privKey: 'priv-secret',
};
const GET = makePdu('get', 7, [{ oid: [1, 3, 6], type: 'octets', value: 'hidden' }]);

const engine = (name: string, clock = new ManualClock(), boots = 1, users = [noc]) =>
  new Usm({ engineId: deriveEngineId(name), boots, clock, users });
const give = (usm: Usm, bytes: Buffer) => usm.receive(decodeMessage(bytes) as Envelope);

/** What each try of a request came to. */
function converse(client: Usm, peer: UsmPeer, server: Usm) {
  const steps: string[] = [];
  for (let more = true; more && steps.length < 5; ) {
    const got = give(server, peer.encode(GET));
    const answer =
      got.kind === 'accepted'
        ? server.encodeResponse(got, makePdu('response', 7, []))
        : (got as { answer: Buffer }).answer;
    const reply = give(client, answer);
    steps.push('reason' in reply ? reply.reason : reply.kind);
    more = reply.kind === 'report' && reply.retry;
  }
  return steps;
}

test.each([
  ['md5', '526f5eed9fcce26f8964c2930787d82b'],
  ['sha1', '6695febc9288e36282235fc7151f128497b38f3f'],
] as const)('the %s key of RFC 3414 appendix A.3', (auth, key) => {
  const engineId = Buffer.from('000000000000000000000002', 'hex');
  expect(localise(auth, masterKey(auth, 'maplesyrup'), engineId).toString('hex')).toBe(key);
});

test('a peer discovers its engine, and follows a restart, lost boots and a new engine id', () => {
  const client = engine('client');
  const peer = client.peer(noc);
  const clock = new ManualClock();
  expect(converse(client, peer, engine('a', clock, 5))).toEqual(['unknownEngineId', 'response']);
  expect(converse(client, peer, engine('a', clock, 5))).toEqual(['response']);
  expect(converse(client, peer, engine('a', clock, 6))).toEqual(['notInTimeWindow', 'response']);
  expect(converse(client, peer, engine('a', clock, 1))).toEqual(['notInTimeWindow', 'response']);
  expect(converse(client, peer, engine('b', clock, 1))).toEqual(['unknownEngineId', 'response']);
});

test.each([
  [{ authKey: 'another-key' }, 'wrongDigest'],
  [{ auth: 'sha512' }, 'wrongDigest'],
  [{ privKey: 'another-key' }, 'decryptionError'],
  [{ name: 'nobody' }, 'unknownUserName'],
] as const)('%o is refused with %s', (change, reason) => {
  const client = engine('client');
  expect(converse(client, client.peer({ ...noc, ...change }), engine('a'))).toEqual([
    'unknownEngineId',
    reason,
  ]);
});

test('a request is refused once it is 151 s old, and after a restart', async () => {
  const clock = new ManualClock();
  const [client, server] = [engine('client', clock), engine('a', clock)];
  const peer = client.peer(noc);
  converse(client, peer, server);
  const request = peer.encode(GET);
  expect(request.includes('hidden')).toBe(false);
  expect(give(engine('a', clock, 2), request)).toMatchObject({ reason: 'notInTimeWindow' });
  await clock.advance(150_000);
  expect(give(server, request).kind).toBe('accepted');
  await clock.advance(1000);
  expect(give(server, request)).toMatchObject({ reason: 'notInTimeWindow' });
});

test('a trap is accepted from any engine, but not replayed later or sent without keys', async () => {
  const clock = new ManualClock();
  const receiver = engine('manager', clock);
  const trap = makePdu('trap', 1, []);
  const old = engine('site', clock).encodeTrap(noc, trap);
  expect(give(receiver, old)).toMatchObject({ kind: 'accepted', engineId: deriveEngineId('site') });
  await clock.advance(151_000);
  receiver.setUsers([{ ...noc }]);
  expect(give(receiver, old)).toMatchObject({ kind: 'refused', reason: 'notInTimeWindow' });
  expect(give(receiver, engine('site', clock, 2).encodeTrap(noc, trap)).kind).toBe('accepted');
  expect(give(receiver, engine('site').encodeTrap({ name: 'noc' }, trap))).toEqual({
    kind: 'refused',
    reason: 'levelTooLow',
  });
});

test('a user with an engine id is accepted from that engine alone', () => {
  const receiver = engine('manager', undefined, 1, [
    { ...noc, engineId: deriveEngineId('a').toString('hex') },
  ]);
  const from = (name: string) =>
    give(receiver, engine(name).encodeTrap(noc, makePdu('trap', 1, []))).kind;
  expect([from('a'), from('b')]).toEqual(['accepted', 'refused']);
});

test("a request under the sender's own engine id is refused, since it could be replayed", () => {
  expect(give(engine('a'), engine('b').encodeTrap(noc, GET))).toMatchObject({
    reason: 'unknownEngineId',
  });
});

test('a Response without authentication, or a repeated one, confirms nothing', () => {
  const [client, server] = [engine('client'), engine('a')];
  const peer = client.peer(noc);
  converse(client, peer, server);
  const request = give(server, peer.encode(GET)) as Accepted;
  const response = makePdu('response', 7, []);
  const unsigned = server.encodeResponse({ ...request, level: 'noAuthNoPriv' }, response);
  const signed = server.encodeResponse(request, response);
  expect([unsigned, signed, signed].map((each) => give(client, each).kind)).toEqual([
    'refused',
    'response',
    'refused',
  ]);
});

test('every PDU survives encryption, within its predicted size', () => {
  const user: UsmUser = { ...noc, name: 'n'.repeat(32), auth: 'sha512', priv: 'aes256' };
  const [sender, receiver] = [
    engine('a', undefined, 2 ** 31 - 2),
    engine('b', undefined, 1, [user]),
  ];
  const property = fc.property(anyPdu, (any) => {
    const pdu = { ...any, type: 'trap' as const };
    const bytes = sender.encodeTrap(user, pdu);
    expect((give(receiver, bytes) as Accepted).pdu).toEqual(pdu);
    expect(bytes.length).toBeLessThanOrEqual(
      pdu.varbinds.reduce((sum, each) => sum + varbindSize(each), sender.overhead(user)),
    );
  });
  fc.assert(property, { seed: 1, endOnFailure: true });
});

test('no mutation of a request is accepted or throws', () => {
  const [client, server] = [engine('client'), engine('a')];
  const peer = client.peer(noc);
  const probe = peer.encode(GET);
  converse(client, peer, server);
  const request = peer.encode(GET);
  const property = fc.property(fc.constantFrom(probe, request), mutation, (original, mutate) => {
    const bytes = mutate(original);
    const message = decodeMessage(bytes);
    if (message.version !== '3' || bytes.subarray(0, request.length).equals(request)) return;
    expect(server.receive(message).kind).toBe('refused');
  });
  fc.assert(property, { seed: 2, numRuns: 10_000 });
  expect(server.counters.wrongDigest).toBeGreaterThan(100);
});
