/** A backlog drained from gateway to manager, both real processes, beside snmptrapd logging informs. */
import { createSocket } from 'node:dgram';
import { closeSync, cpSync, mkdirSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Client } from '../../src/cli/client.ts';
import { loadConfig } from '../../src/gateway/config.ts';
import { startGateway } from '../../src/gateway/gateway.ts';
import type { ManagerStatus } from '../../src/manager/index.ts';
import { systemClock } from '../../src/model/clock.ts';
import { silentLogger } from '../../src/model/logger.ts';
import type { Observation } from '../../src/model/observation.ts';
import { Requester } from '../../src/snmp/delivery/requester.ts';
import { TrapForms } from '../../src/snmp/delivery/trap-forms.ts';
import { columnOid } from '../../src/snmp/delivery/wire.ts';
import { decodeMessage, encodeMessage } from '../../src/snmp/message.ts';
import { notificationPdu } from '../../src/snmp/notification.ts';
import { parseOid } from '../../src/snmp/oid.ts';
import { makePdu } from '../../src/snmp/pdu.ts';
import { unbound, type Varbind } from '../../src/snmp/varbind.ts';
import { Child, freePort, until } from '../../test/support/process.ts';
import { alternate, type Suite } from '../harness.ts';

const BACKLOG = 100_000;
const WINDOW = 64;
const RESOURCES = 1000;
const ROOT = parseOid('1.3.6.1.4.1.32473.1');
const TEXT = 'Loss of signal on the receive side of the link';

interface Site {
  dir: string;
  count: number;
  agentPort: number;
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
  const site = { dir, count, agentPort: await freePort(), managerPort: await freePort() };
  mkdirSync(dir, { recursive: true });
  writeFileSync(
    join(dir, 'trapline.yaml'),
    `site: bench
state: state
journal: { maxSize: 4GB }
snmp: { listen: "127.0.0.1:${site.agentPort}" }
managers:
  - { name: noc, address: "127.0.0.1:${site.managerPort}", version: 2c, community: trap, ackCommunity: ack,
      window: ${WINDOW}, reorders: true, probe: "off", heartbeat: "off" }`,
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

/** Notifications a second, from setting the row active until its backlog is 0. */
async function drain({ dir, count, agentPort, managerPort }: Site): Promise<number> {
  for (const folder of ['state', 'manager'])
    rmSync(join(dir, folder), { recursive: true, force: true });
  cpSync(join(dir, 'full'), join(dir, 'state'), { recursive: true });
  const requester = new Requester(systemClock);
  const socket = createSocket('udp4').on('message', (bytes) => {
    const message = decodeMessage(bytes);
    if (message.version === '2c') requester.take(message);
  });
  const ask = async (type: 'get' | 'set', varbind: Varbind): Promise<unknown> => {
    const send = (bytes: Buffer): void => socket.send(bytes, agentPort, '127.0.0.1');
    const { pdu } = await requester.ask(
      { version: '2c', community: 'ack' },
      makePdu(type, 0, [varbind]),
      1000,
      send,
    );
    return pdu?.varbinds[0]?.value;
  };
  const setState = (value: number): Promise<unknown> =>
    until(() => ask('set', { oid: columnOid(ROOT, 'state', 1), type: 'integer', value }));
  const lines = openSync(join(dir, 'lines.json'), 'w');
  const children = [new Child('trapline', ['run', '--config', join(dir, 'trapline.yaml')])];
  try {
    await children[0]?.printed(/ is running/);
    await setState(2);
    const flags = [
      '--listen',
      `127.0.0.1:${managerPort}`,
      '--state',
      join(dir, 'manager'),
      '--community',
      'trap',
      '--ack-community',
      'ack',
    ];
    children.push(
      new Child('trapline', ['manager', '--json', ...flags], { stdio: ['ignore', lines, 'pipe'] }),
    );
    await children[1]?.printed(/ is running/);
    const start = performance.now();
    await setState(1);
    while ((await ask('get', unbound(columnOid(ROOT, 'backlog', 1)))) !== 0) {
      if (children.some(({ ended }) => ended))
        throw new Error(children.map(({ stderr }) => stderr).join(''));
      await delay(25);
    }
    const seconds = (performance.now() - start) / 1000;
    const { counters } = await new Client(join(dir, 'manager')).get<ManagerStatus>('/status');
    if (counters.stored < count)
      throw new Error(`the manager stored ${counters.stored} of ${count}`);
    return count / seconds;
  } finally {
    await Promise.all(children.map((child) => child.stop('SIGTERM')));
    socket.close();
    closeSync(lines);
  }
}

/** Informs a second. They are encoded beforehand, so that snmptrapd alone sets the pace. */
async function snmptrapd(dir: string): Promise<number> {
  const forms = new TrapForms(ROOT, 64);
  const informs = Array.from({ length: BACKLOG }, (_, n) => {
    const numbering = {
      trapNum: n + 1,
      managerIndex: 1,
      epoch: 123456789,
      ackedThrough: n,
      site: 'bench',
    };
    const about = {
      alarmId: 1 + (n % RESOURCES),
      resource: `radio/port-${n % RESOURCES}`,
      type: 'los',
      time: Date.now(),
      text: TEXT,
    };
    const form = forms.generic('raised', numbering, {
      ...about,
      severity: 'major',
      eventType: 'other',
      probableCause: 'other',
    });
    if (!form) throw new Error('the sample inform does not fit');
    return encodeMessage('2c', 'trap', notificationPdu('inform', n + 1, { ...form, upTime: n }));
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
    Math.min(rounds, 2),
    () => drain(large),
    () => drain(small),
  );
  return [
    {
      work: 'Drain a backlog of 100,000, stored and confirmed',
      unit,
      peerName: 'snmptrapd logging informs',
      target: { atLeast: 1.5 },
      ...beside,
    },
    {
      work: 'Drain a backlog of 1,000,000',
      unit,
      peerName: 'the same at 100,000',
      target: { atLeast: 0.8 },
      ...scaled,
    },
  ];
};
