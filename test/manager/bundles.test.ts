import { describe, expect, test } from 'vitest';
import type { LinkPacket } from '../../src/demo/lossy-link.ts';
import { TrapForms } from '../../src/snmp/delivery/trap-forms.ts';
import { encodeMessage } from '../../src/snmp/message.ts';
import { notificationPdu } from '../../src/snmp/notification.ts';
import { parseOid } from '../../src/snmp/oid.ts';
import { UdpSocket } from '../../src/snmp/udp.ts';
import { ManualClock } from '../support/clock.ts';
import { testGateway } from '../support/core.ts';
import { COMMUNITIES, clear, R, raise, testManager } from '../support/delivery.ts';
import { variedChanges } from '../support/delivery-backlog.ts';
import { until } from '../support/process.ts';
import { copyOf, drained, gatewayFor, linkTo, listOf, USER } from './manager-fixtures.ts';

describe.each([
  ['v1', {}],
  ['v3', { user: 'noc' }],
  ['v2c informs', { delivery: 'inform' }],
  ['the typed profile', { profile: 'typed' }],
])('%s', (_, settings) => {
  test('a backlog crosses in bundles, and gives the same lines as single traps', async () => {
    const [bundled, single] = [
      await testManager({ users: [USER] }),
      await testManager({ users: [USER] }),
    ];
    const sizes: number[] = [];
    const onPacket = ({ data }: LinkPacket) => sizes.push(data.length);
    const { address } = await linkTo(bundled, { onPacket });
    const managers = [
      { name: 'bundled', address, ...COMMUNITIES, ...settings },
      { name: 'single', address: single.address, ...COMMUNITIES, ...settings },
    ];
    const gateway = await testGateway({ snmp: { users: [USER] }, managers });
    await drained(gateway);
    const changes = variedChanges(150, 20);
    const feed = gateway.core.journal.feed('manager:bundled')!;
    const row = gateway.core.consumers.get('manager:single') as unknown as {
      setState(state: string): void;
      replayFrom(at: number): void;
    };
    row.setState('idle');
    for (const source of new Set(changes.map(({ source }) => source)))
      await gateway.observe(
        source,
        ...changes.filter((each) => each.source === source).map(({ observation }) => observation),
      );
    row.replayFrom(2);
    await until(() => [bundled, single].every(({ emitted }) => emitted.length === feed.last));
    const comparable = ({ emitted }: typeof single) =>
      emitted.slice(1).map(({ managerIndex: _, ...line }) => line);
    expect(comparable(bundled)).toEqual(comparable(single));
    expect(Math.max(...sizes)).toBeLessThanOrEqual(1400);
    expect(sizes.length).toBeLessThan(60);
  });
});

test('what a trap has no room for still crosses whole', async () => {
  const noc = await testManager();
  const gateway = await gatewayFor(noc.address);
  await drained(gateway);
  const long = {
    text: 'The link is down. '.repeat(50),
    repairAdvice: 'Check the cable. '.repeat(50),
  };
  await gateway.observe('radio', raise('port', long));
  await drained(gateway);
  expect(noc.emitted[1]).toMatchObject(long);
});

test('on a thin link the list is right long before the history, which never takes it back', async () => {
  const clock = new ManualClock();
  const noc = await testManager({}, { clock });
  const { link, address } = await linkTo(noc, { rate: 64_000, delay: 300, clock });
  const gateway = await testGateway(
    { managers: [{ name: 'noc', address, ...COMMUNITIES }] },
    { clock },
  );
  const feed = gateway.core.journal.feed('manager:noc')!;
  const pass = async (until: () => boolean, check = () => {}) => {
    while (!until()) {
      await clock.advance(100);
      check();
    }
  };
  await gateway.observe('radio', raise('goes'));
  await pass(() => feed.backlog === 0);
  link.impair({ cut: ['up', 'down'] });
  const flaps = Array.from({ length: 4000 }, (_, n) =>
    (n % 80 < 40 ? raise : clear)(`port${n % 40}`, { text: `${n * 7919}` }),
  );
  await gateway.observe('radio', ...flaps, clear('goes'), raise('port3', { severity: 'critical' }));
  await pass(() => gateway.core.consumers.get('manager:noc')!.state().state === 'idle');
  link.impair({ cut: [] });
  link.longestWait = 0;
  const right = listOf(gateway).filter((alarm) => !alarm.startsWith('manager/'));
  await pass(() => copyOf(noc).join() === right.join());
  expect(noc.emitted.length).toBeLessThan(500);
  await pass(
    () => feed.backlog === 0,
    () => expect(copyOf(noc)).toEqual(right),
  );
  expect(noc.emitted.map(({ trapNum }) => trapNum)).toEqual(
    Array.from({ length: feed.last }, (_, n) => n + 1),
  );
  expect(link.longestWait).toBeLessThan(1500);
});

test('a corrupt bundle is counted, and confirms nothing', async () => {
  const noc = await testManager();
  let answers = 0;
  const socket = await UdpSocket.bind({ host: '127.0.0.1', port: 0 }, 'test', () => answers++);
  const numbering = {
    trapNum: 1,
    managerIndex: 1,
    epoch: 5,
    ackedThrough: 0,
    site: 'a',
    run: 'abc-1',
  };
  const form = new TrapForms(parseOid(R), 64).bundle(numbering, 9, Buffer.from('no bundle'));
  socket.send(
    encodeMessage(
      '2c',
      COMMUNITIES.community,
      notificationPdu('inform', 1, { ...form, upTime: 1 }),
    ),
    noc.manager.address,
  );
  await until(() => noc.manager.status().counters.malformed === 1);
  await socket.close();
  expect([answers, noc.manager.status().sites]).toEqual([0, []]);
  expect(noc.logged.join()).toContain('its bundle is refused, since it is corrupt');
});
