/** A backlog on a link of 64 kbit/s with a round trip of 600 ms, all with default settings. */
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import mqtt from 'mqtt';
import { Client } from '../../src/cli/client.ts';
import { IP_AND_UDP, LossyLink } from '../../src/demo/lossy-link.ts';
import { parseConfig } from '../../src/gateway/config.ts';
import { startGateway } from '../../src/gateway/gateway.ts';
import type { SiteAlarm } from '../../src/manager/index.ts';
import { formatEndpoint } from '../../src/model/endpoint.ts';
import type { Feed } from '../../src/model/feed.ts';
import { silentLogger } from '../../src/model/logger.ts';
import { variedChanges } from '../../test/support/delivery-backlog.ts';
import { Mosquitto } from '../../test/support/mosquitto.ts';
import { Child, freePort, until } from '../../test/support/process.ts';
import { type Row, type Suite, timed } from '../harness.ts';
import { benchManager, COMMUNITIES } from '../site.ts';

const LINK = { rate: 64_000, delay: 300 };
const CHANGES = variedChanges(10_000, 400);
const CRITICALS = 5;
const IP_AND_TCP = 52;
const SEGMENT = 1448;

interface Site {
  link: LossyLink;
  feed: Feed;
  bytes: number;
  /** The slowest of a few new criticals, in seconds until `arrived`. */
  criticals(arrived: (resource: string) => boolean | Promise<boolean>): Promise<number>;
  stop(): Promise<unknown>;
}

/** A gateway whose link has been down long enough for it to go idle, with the backlog waiting. */
async function afterOutage(dir: string, port: number, entry: object): Promise<Site> {
  let site: Site | undefined;
  const link = await LossyLink.start({
    target: { host: '127.0.0.1', port },
    ...LINK,
    onPacket({ data, fate }): void {
      if (fate !== 'dropped' && site) site.bytes += data.length + IP_AND_UDP;
    },
  });
  const managers = [{ name: 'noc', address: formatEndpoint(link.address), ...entry }];
  const file = join(mkdtempSync(join(dir, 'gateway-')), 'trapline.yaml');
  const gateway = await startGateway(
    parseConfig({ site: 'bench', state: 'state', managers }, file),
    { log: silentLogger },
  );
  const { journal, alarms, consumers } = gateway.core;
  const feed = journal.feed('manager:noc') as Feed;
  await until(() => feed.backlog === 0);
  link.impair({ cut: ['up', 'down'] });
  await journal.commit((tx) => {
    for (const { source, observation } of CHANGES) alarms.observe(tx, source, [observation]);
  });
  await until(() => consumers.get(feed.name)?.state().state === 'idle');
  // The worst moment: a probe has just been lost, and the first extra heartbeats are over.
  await delay(9000);
  const { dropped } = link.counters.up;
  await until(() => link.counters.up.dropped > dropped);
  link.impair({ cut: [] });
  link.longestWait = 0;
  site = {
    link,
    feed,
    bytes: 0,
    async criticals(arrived): Promise<number> {
      let slowest = 0;
      for (let n = 0; n < CRITICALS; n++) {
        const raise = {
          kind: 'raise',
          resource: `mast/new-${n}`,
          type: 'light',
          severity: 'critical',
          text: 'The mast light is out',
        } as const;
        const ms = await timed(async () => {
          await journal.commit((tx) => alarms.observe(tx, 'mast', [raise]));
          while (!(await arrived(raise.resource))) await delay(25);
        });
        slowest = Math.max(slowest, ms / 1000);
        await delay(500);
      }
      return slowest;
    },
    stop: () => Promise.all([gateway.stop(), link.close()]),
  };
  return site;
}

async function toManager(
  dir: string,
): Promise<Record<'right' | 'critical' | 'bytes' | 'rate' | 'queue', number>> {
  const { child, port, state } = await benchManager(dir);
  const site = await afterOutage(dir, port, COMMUNITIES);
  const { feed } = site;
  const [began, backlog] = [performance.now(), feed.backlog];
  const list = (): Promise<SiteAlarm[]> => new Client(state).get('/alarms');
  const digest = (alarms: Iterable<{ id: number; text: string }>): string =>
    Array.from(alarms, ({ id, text }) => `${id} ${text}`)
      .sort()
      .join();
  try {
    await until(async () => digest(await list()) === digest(feed.reported.values()), 'the list');
    const right = (performance.now() - began) / 1000;
    const critical = await site.criticals(async (resource) =>
      (await list()).some((each) => each.resource === resource),
    );
    await until(() => feed.backlog === 0, 'the backlog', 600_000);
    const rate = backlog / ((performance.now() - began) / 1000);
    return { right, critical, bytes: site.bytes / backlog, rate, queue: site.link.longestWait };
  } finally {
    await Promise.all([site.stop(), child.stop()]);
  }
}

async function toSnmptrapd(dir: string): Promise<{ critical: number; bytes: number }> {
  const port = await freePort();
  writeFileSync(join(dir, 'snmptrapd.conf'), `authCommunity log ${COMMUNITIES.community}\n`);
  const args = [
    '-f',
    '-C',
    '-c',
    join(dir, 'snmptrapd.conf'),
    '-n',
    '-On',
    '-Lo',
    `udp:127.0.0.1:${port}`,
  ];
  const peer = new Child('snmptrapd', args, { env: { MIBS: '', SNMP_PERSISTENT_DIR: dir } });
  await peer.printed(/NET-SNMP version/);
  const site = await afterOutage(dir, port, {
    community: COMMUNITIES.community,
    delivery: 'inform',
  });
  const { backlog } = site.feed;
  try {
    await until(() => site.feed.backlog < backlog);
    const critical = await site.criticals((resource) => peer.stdout.includes(resource));
    return { critical, bytes: site.bytes / (backlog - site.feed.backlog) };
  } finally {
    await Promise.all([site.stop(), peer.stop()]);
  }
}

/** Carries a stream at the link's rate and delay. TCP's own acknowledgements cost nothing here. */
function carry(from: Socket, to: Socket): void {
  let freeAt = 0;
  let last = Promise.resolve();
  from.on('error', () => {}).on('close', () => to.destroy());
  from.on('data', (chunk) => {
    const bits = 8 * (chunk.length + IP_AND_TCP * Math.ceil(chunk.length / SEGMENT));
    freeAt = Math.max(freeAt, performance.now()) + (1000 * bits) / LINK.rate;
    const due = delay(freeAt + LINK.delay - performance.now());
    last = last.then(() => due).then(() => void to.write(chunk));
  });
}

/** Messages a second through a bridge at QoS 1, over half a minute of the same backlog as JSON. */
async function bridge(dir: string): Promise<number> {
  const centre = await Mosquitto.start(dir);
  const relay = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: centre.port, host: '127.0.0.1', noDelay: true });
    carry(near, far);
    carry(far, near);
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  const address = `address 127.0.0.1:${(relay.address() as AddressInfo).port}`;
  const edge = await Mosquitto.start(dir, ['connection oss', address, 'topic site/# out 1']);
  const reader = await mqtt.connectAsync(centre.url);
  let received = 0;
  try {
    await reader.on('message', () => received++).subscribeAsync('site/#', { qos: 1 });
    await until(async () => received > 0 || void (await edge.publish('site/bench', 'hello')));
    await Promise.all(
      CHANGES.map(({ source, observation }) =>
        edge.publish('site/bench', { source, ...observation }),
      ),
    );
    const before = received;
    await delay(30_000);
    return (received - before) / 30;
  } finally {
    await Promise.all([reader.endAsync(true), edge.stop('SIGKILL'), centre.stop('SIGKILL')]);
    relay.close();
  }
}

/** One round: the link sets the pace, so the three run side by side once each has its backlog. */
export const run: Suite = async ({ dir }): Promise<Row[]> => {
  const [ours, stock, peer] = await Promise.all([
    toManager(dir),
    delay(8000).then(() => toSnmptrapd(dir)),
    delay(16_000).then(() => bridge(dir)),
  ]);
  const within = (work: string, value: number, unit: string, limit: number): Row => ({
    work,
    unit,
    ours: [value],
    peerName: 'the limit',
    peer: [limit],
    target: { atMost: 1 },
  });
  const slowest = `the slowest of ${CRITICALS}`;
  return [
    within(
      "At 64 kbit/s and 600 ms, behind 10,000 changes of 400 alarms: from the link's return until the manager's list is right",
      ours.right,
      's',
      10,
    ),
    {
      ...within("A new critical in the manager's list meanwhile", ours.critical, 's', 3),
      note: slowest,
    },
    { ...within('A new critical at snmptrapd meanwhile', stock.critical, 's', 3), note: slowest },
    {
      ...within(
        'Bytes for each notification of that backlog, both ways, with IP headers',
        ours.bytes,
        'bytes',
        60,
      ),
      note: `${Math.round(stock.bytes)} as informs to snmptrapd`,
    },
    {
      work: 'Draining that backlog on that link',
      unit: 'notifications/s',
      ours: [ours.rate],
      peerName: 'a mosquitto bridge at QoS 1',
      peer: [peer],
      target: { atLeast: 3 },
      note: `no packet queued for more than ${Math.round(ours.queue)} ms`,
    },
  ];
};
