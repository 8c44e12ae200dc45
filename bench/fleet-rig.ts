/** A real manager under simulated sites, and what they cost it. */
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Client } from '../src/cli/client.ts';
import { openSqlite } from '../src/journal/sqlite.ts';
import type { ManagerStatus } from '../src/manager/index.ts';
import { decodeMessage, encodeMessage } from '../src/snmp/message.ts';
import { notificationPdu } from '../src/snmp/notification.ts';
import { makePdu } from '../src/snmp/pdu.ts';
import { UdpSocket } from '../src/snmp/udp.ts';
import { Child, freePort, until } from '../test/support/process.ts';
import { Fleet, FORMS, HEARTBEAT, IP_AND_UDP, Traffic } from './fleet-sites.ts';
import { percentile } from './harness.ts';
import { COMMUNITIES } from './site.ts';
import { bytesWritten, cpuMilliseconds, residentMegabytes } from './usage.ts';

// A prime, so that sites which lie side by side in the store do not send one after the other.
const STRIDE = 7919;

export interface Cost {
  /** In ms. */
  p99: number;
  seconds: number;
  /** Of the manager, at the end. */
  megabytes: number;
  /** This, in µs, and those below are for each trap. */
  cpu: number;
  written: number;
  stored: number;
  up: number;
  down: number;
  resent: number;
}

export interface QuietCost {
  megabytes: number;
  megabytesAtStart: number;
  /** In ms for each second. */
  cpu: number;
  /** Bytes for each site. */
  stored: number;
  /** Bytes. */
  heartbeat: number;
}

interface Manager {
  child: Child;
  port: number;
  status(): Promise<ManagerStatus>;
  /** Of its database. */
  bytes(): number;
}

function databaseBytes(file: string): number {
  const db = openSqlite(file, { readonly: true });
  try {
    return (
      Number(db.pragma('page_count', { simple: true })) *
      Number(db.pragma('page_size', { simple: true }))
    );
  } finally {
    db.close();
  }
}

async function withManager<T>(
  dir: string,
  outputs: object[],
  work: (manager: Manager) => Promise<T>,
): Promise<T> {
  const home = mkdtempSync(join(dir, 'manager-'));
  const port = await freePort();
  const config = { listen: `127.0.0.1:${port}`, state: 'state', ...COMMUNITIES, outputs };
  writeFileSync(join(home, 'manager.yaml'), JSON.stringify(config));
  const child = new Child('trapline', ['manager', '--quiet', '--config', 'manager.yaml'], {
    cwd: home,
  });
  try {
    await child.printed(/ is running/);
    return await work({
      child,
      port,
      status: () => new Client(join(home, 'state')).get('/status'),
      bytes: () => databaseBytes(join(home, 'state/manager.db')),
    });
  } finally {
    await child.stop('SIGTERM');
  }
}

/** Calls `act` at an even pace, whatever the manager does. */
async function pace(
  rate: number,
  count: number,
  act: (n: number, dueAt: number) => void,
): Promise<void> {
  const start = performance.now();
  for (let n = 0; n < count; ) {
    const dueAt = start + (n * 1000) / rate;
    if (dueAt > performance.now()) await delay(1);
    else act(n++, dueAt);
  }
}

export type Load = (fleet: Fleet) => Promise<void>;

/** The sites take turns. */
export const steady =
  (rate: number, seconds: number): Load =>
  ({ sites }) =>
    pace(rate, rate * seconds, (n, dueAt) => sites[(n * STRIDE) % sites.length]?.give(1, dueAt));

/** Every site sends a full window of its backlog in the same moment, as when a region's power returns. */
export const allAtOnce =
  (backlog: number): Load =>
  async ({ sites }) => {
    for (const site of sites) site.give(backlog / sites.length, performance.now());
  };

/** It ends once all is confirmed and every output has it, and fails unless each trap was emitted once. */
export function measure(
  dir: string,
  sites: number,
  load: Load,
  outputs: object[] = [],
): Promise<Cost> {
  return withManager(dir, outputs, async ({ child, port, status, bytes }) => {
    const fleet = await Fleet.open(sites, port);
    const settled = async (): Promise<void> => {
      await until(
        () => fleet.backlog === 0,
        () => `${fleet.backlog} confirmations`,
        300_000,
      );
      if (outputs.length === 0) return;
      await until(
        async () => (await status()).outputs.every(({ backlog }) => backlog === 0),
        'the outputs',
        300_000,
      );
    };
    try {
      await steady(outputs.length > 0 ? 1000 : 5000, 3)(fleet);
      await settled();
      const earlier = fleet.traffic.sent;
      const traffic = new Traffic();
      fleet.traffic = traffic;
      const before = {
        at: performance.now(),
        cpu: cpuMilliseconds(child),
        written: bytesWritten(child),
        stored: bytes(),
      };
      await load(fleet);
      await settled();
      const { sent } = traffic;
      const cost = {
        seconds: (performance.now() - before.at) / 1000,
        p99: percentile(traffic.latencies, 0.99),
        megabytes: residentMegabytes(child),
        cpu: (1000 * (cpuMilliseconds(child) - before.cpu)) / sent,
        written: (bytesWritten(child) - before.written) / sent,
        stored: (bytes() - before.stored) / sent,
        up: traffic.bytesUp / sent,
        down: traffic.bytesDown / sent,
        resent: traffic.resent / sent,
      };
      const { seq } = await status();
      if (seq !== earlier + sent)
        throw new Error(`the manager emitted ${seq} of ${earlier + sent}`);
      return cost;
    } finally {
      await fleet.close();
    }
  });
}

/** Sites that only send heartbeats. They share a socket, since a process may not have so many. */
export function measureQuiet(dir: string, sites: number): Promise<QuietCost> {
  return withManager(dir, [], async ({ child, port, status, bytes }) => {
    const megabytesAtStart = residentMegabytes(child);
    // All that the manager asks of a quiet site is its heartbeat interval.
    const socket = await UdpSocket.bind(
      { host: '127.0.0.1', port: 0 },
      'the sites',
      (request, from, own) => {
        const message = decodeMessage(request);
        if (message.version !== '2c' || message.pdu.type !== 'get') return;
        const { requestId, varbinds } = message.pdu;
        const answers = varbinds.map(
          ({ oid }) => ({ oid, type: 'timeticks', value: HEARTBEAT / 10 }) as const,
        );
        own.send(
          encodeMessage('2c', message.community, makePdu('response', requestId, answers)),
          from,
        );
      },
    );
    let heartbeat = 0;
    const beat = (n: number): void => {
      const numbering = {
        trapNum: 0,
        ackedThrough: 0,
        managerIndex: 1,
        epoch: 1e9,
        site: `site-${n}`,
      };
      const trap = {
        ...FORMS.unnumbered('heartbeat', numbering),
        upTime: Math.floor(performance.now() / 10),
      };
      const datagram = encodeMessage('2c', COMMUNITIES.community, notificationPdu('trap', 1, trap));
      heartbeat = datagram.length + IP_AND_UDP;
      socket.send(datagram, { host: '127.0.0.1', port });
    };
    try {
      const rate = (1000 * sites) / HEARTBEAT;
      await pace(rate, sites, beat);
      const [at, before] = [performance.now(), cpuMilliseconds(child)];
      await pace(rate, 10 * rate, beat);
      const cpu = (1000 * (cpuMilliseconds(child) - before)) / (performance.now() - at);
      const megabytes = residentMegabytes(child);
      const known = (await status()).sites.length;
      if (known !== sites) throw new Error(`the manager knows ${known} of ${sites} sites`);
      return { megabytes, megabytesAtStart, cpu, stored: bytes() / sites, heartbeat };
    } finally {
      await socket.close();
    }
  });
}
