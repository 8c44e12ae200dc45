/** A backlog drained from gateway to manager, both real processes, beside snmptrapd logging informs. */
import { createSocket } from 'node:dgram';
import {
  closeSync,
  cpSync,
  fstatSync,
  mkdirSync,
  openSync,
  readSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { loadConfig } from '../../src/gateway/config.ts';
import { startGateway } from '../../src/gateway/gateway.ts';
import { silentLogger } from '../../src/model/logger.ts';
import type { Observation } from '../../src/model/observation.ts';
import { encodeMessage } from '../../src/snmp/message.ts';
import { notificationPdu } from '../../src/snmp/notification.ts';
import { parseOid } from '../../src/snmp/oid.ts';
import type { Varbind } from '../../src/snmp/varbind.ts';
import { Child, freePort, until } from '../../test/support/process.ts';
import { alternate, type Suite } from '../harness.ts';

const BACKLOG = 40_000;
/** Informs that snmptrapd is kept busy with. */
const WINDOW = 64;
const RESOURCES = 1000;
const ROOT = parseOid('1.3.6.1.4.1.32473.1');
const TEXT = 'Loss of signal on the receive side of the link';

interface Site {
  dir: string;
  count: number;
  managerPort: number;
}

/** Raises and clears, a thousand of each in turn. */
function observation(n: number): Observation {
  const key = { resource: `radio/port-${n % RESOURCES}`, type: 'los', text: TEXT };
  return Math.floor(n / RESOURCES) % 2 === 0
    ? { kind: 'raise', severity: 'major', ...key }
    : { kind: 'clear', ...key };
}

/** Leaves a state folder with `count` unconfirmed notifications in `full`. */
async function fill(dir: string, count: number): Promise<Site> {
  const site = { dir, count, managerPort: await freePort() };
  mkdirSync(dir, { recursive: true });
  writeFileSync(
    join(dir, 'trapline.yaml'),
    `site: bench
state: state
journal: { maxSize: 4GB }
managers:
  - { name: noc, address: "127.0.0.1:${site.managerPort}", community: trap, ackCommunity: ack }`,
  );
  const gateway = await startGateway(loadConfig(join(dir, 'trapline.yaml')), { log: silentLogger });
  const { journal, alarms } = gateway.core;
  const feed = journal.feed('manager:noc');
  for (let n = 0; feed && feed.last < count; n += RESOURCES) {
    const batch = Array.from({ length: Math.min(RESOURCES, count - feed.last) }, (_, at) =>
      observation(n + at),
    );
    await journal.commit((tx) => alarms.observe(tx, 'radio', batch));
  }
  await gateway.stop();
  cpSync(join(dir, 'state'), join(dir, 'full'), { recursive: true });
  return site;
}

/** Notifications a second, from the first that a new manager prints until it has printed the last. */
async function drain({ dir, count, managerPort }: Site): Promise<number> {
  for (const folder of ['state', 'manager'])
    rmSync(join(dir, folder), { recursive: true, force: true });
  cpSync(join(dir, 'full'), join(dir, 'state'), { recursive: true });
  const gateway = new Child('trapline', ['run', '--config', join(dir, 'trapline.yaml')]);
  await gateway.printed(/ is running/);
  const flags = ['--listen', `127.0.0.1:${managerPort}`, '--state', join(dir, 'manager')];
  const file = join(dir, 'lines.json');
  const lines = openSync(file, 'w');
  const manager = new Child(
    'trapline',
    ['manager', '--json', ...flags, '--community', 'trap', '--ack-community', 'ack'],
    { stdio: ['ignore', lines, 'pipe'] },
  );
  const printed = async (seq: number): Promise<number> => {
    while (lastSeqIn(file) < seq) {
      if (gateway.ended || manager.ended) throw new Error(gateway.stderr + manager.stderr);
      await delay(5);
    }
    return performance.now();
  };
  try {
    const start = await printed(1);
    return count / (((await printed(count)) - start) / 1000);
  } finally {
    await Promise.all([gateway, manager].map((child) => child.stop('SIGTERM')));
    closeSync(lines);
  }
}

function lastSeqIn(file: string): number {
  const tail = Buffer.alloc(2048);
  const handle = openSync(file, 'r');
  const length = readSync(
    handle,
    tail,
    0,
    tail.length,
    Math.max(0, fstatSync(handle).size - tail.length),
  );
  closeSync(handle);
  return Number([...tail.toString('latin1', 0, length).matchAll(/"seq":(\d+),/g)].at(-1)?.[1] ?? 0);
}

/** Informs a second. They are encoded beforehand, so that snmptrapd alone sets the pace. */
async function snmptrapd(dir: string): Promise<number> {
  const informs = Array.from({ length: BACKLOG }, (_, n) => {
    const varbinds = Array.from({ length: 14 }, (_, field): Varbind => {
      const oid = [...ROOT, 1, 5, field + 1, 0];
      return field % 3 === 2
        ? { oid, type: 'octets', value: `port-${n % RESOURCES}` }
        : { oid, type: 'gauge32', value: n };
    });
    const trap = { trapOid: [...ROOT, 0, 1], varbinds, upTime: n };
    return encodeMessage('2c', 'trap', notificationPdu('inform', n + 1, trap));
  });
  const port = await freePort();
  writeFileSync(join(dir, 'snmptrapd.conf'), 'authCommunity log trap\n');
  rmSync(join(dir, 'snmptrapd.log'), { force: true });
  const args = [
    '-f',
    '-C',
    '-c',
    join(dir, 'snmptrapd.conf'),
    '-n',
    '-On',
    '-Lf',
    join(dir, 'snmptrapd.log'),
    `udp:127.0.0.1:${port}`,
  ];
  const peer = new Child('snmptrapd', args, { env: { MIBS: '', SNMP_PERSISTENT_DIR: dir } });
  const socket = createSocket('udp4');
  const send = (n: number): void => socket.send(informs[n] as Buffer, port, '127.0.0.1');
  try {
    let answers = 0;
    socket.on('message', () => answers++);
    await until(() => answers > 0 || send(0), 'snmptrapd to answer');
    await delay(300);
    answers = 0;
    let sent = 0;
    let end = 0;
    socket.on('message', () => {
      end = performance.now();
      if (sent < BACKLOG) send(sent++);
    });
    const start = performance.now();
    while (sent < WINDOW) send(sent++);
    await until(
      () => sent === BACKLOG && answers > BACKLOG - WINDOW,
      'snmptrapd to finish',
      300_000,
    );
    return answers / ((end - start) / 1000);
  } finally {
    socket.close();
    await peer.stop();
  }
}

export const run: Suite = async ({ rounds, dir }) => {
  const small = await fill(join(dir, 'small'), BACKLOG);
  const unit = 'notifications/s';
  const beside = await alternate(
    rounds,
    () => drain(small),
    () => snmptrapd(dir),
  );
  const large = await fill(join(dir, 'large'), 10 * BACKLOG);
  const scaled = await alternate(
    1,
    () => drain(large),
    () => drain(small),
  );
  return [
    {
      work: 'Drain 40,000 to a manager that has just started and prints --json',
      unit,
      peerName: 'snmptrapd logging informs of 14 short varbinds, without MIBs',
      target: { atLeast: 4 },
      ...beside,
    },
    {
      work: 'Drain a backlog of 400,000',
      unit,
      peerName: 'the same at 40,000',
      target: { atLeast: 0.8 },
      ...scaled,
    },
  ];
};
