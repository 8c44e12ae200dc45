import { expect, test } from 'vitest';
import { parseEndpoint } from '../../../src/model/endpoint.ts';
import { decodeMessage, encodeMessage } from '../../../src/snmp/message.ts';
import { notificationPdu } from '../../../src/snmp/notification.ts';
import { until } from '../../support/process.ts';
import { driverOf, int, listener, scripted, testAgent } from '../../support/snmp-agent.ts';

const inform = (value: number, community = 'radio') =>
  encodeMessage(
    '2c',
    community,
    notificationPdu('inform', 1, {
      trapOid: [1, 3, 9, 0, 1],
      upTime: 0,
      varbinds: [int('1.3.9.1', value)],
    }),
  );

async function receiver(more = {}) {
  const receive = { listen: '127.0.0.1:0', community: 'radio', ...more };
  const { status, logged } = await testAgent({ sources: [scripted('radio')], snmp: { receive } });
  const to = parseEndpoint(status().receive.listen[0]!)!;
  return { to, logged, radio: await listener(), counters: () => status().receive.counters };
}

test('an inform is answered only once it is stored, and its repeats are stored once', async () => {
  const { to, radio, counters } = await receiver();
  const commits: (() => void)[] = [];
  driverOf('radio').context.onTrap(() => new Promise((resolve) => commits.push(resolve)));
  radio.socket.send(inform(1), to);
  radio.socket.send(inform(1), to);
  await until(() => counters().packets === 2);
  expect([commits.length, radio.arrived.length]).toEqual([1, 0]);
  commits[0]!();
  expect(decodeMessage(await radio.next())).toMatchObject({
    pdu: { type: 'response', requestId: 1 },
  });
  await radio.exchange(inform(1), to);
  radio.socket.send(inform(2), to);
  await until(() => commits.length === 2);
  expect(counters()).toMatchObject({ stored: 1, repeated: 2 });
});

test('what nobody takes, a wrong community and noise are counted and not answered', async () => {
  const { to, radio, counters, logged } = await receiver();
  for (const bytes of [inform(1), inform(1, 'wrong-secret'), Buffer.from('noise')])
    radio.socket.send(bytes, to);
  await until(() => counters().packets === 3);
  expect(counters()).toMatchObject({ stored: 0, unclaimed: 1, refused: 1, malformed: 1 });
  expect(radio.arrived).toEqual([]);
  expect(logged.join()).not.toContain('wrong-secret');
});

test('a sender outside `from` is refused', async () => {
  const { to, radio, counters } = await receiver({ from: '192.0.2.0/24' });
  radio.socket.send(inform(1), to);
  await until(() => counters().packets === 1);
  expect(counters()).toMatchObject({ refused: 1, unclaimed: 0 });
});
