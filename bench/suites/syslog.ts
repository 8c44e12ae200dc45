/** Syslog that matches no rule, beside rsyslog with filters that match nothing either. */
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, mkdtempSync, writeFileSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Client } from '../../src/cli/client.ts';
import { Child, freePort, until } from '../../test/support/process.ts';
import { alternate, type Row, type Suite, timed } from '../harness.ts';
import { benchGateway } from '../site.ts';
import { cpuMilliseconds } from '../usage.ts';

const OVER_TCP = 500_000;
const OVER_UDP = 100_000;
/** Datagrams between pauses: few enough that no socket's buffer overflows. */
const VOLLEY = 200;

const lineOf = (at: number): string =>
  at % 2 === 0
    ? `<30>Mar 14 09:26:53 sw${at % 7} sshd[${at % 9999}]: Accepted publickey for noc from 192.0.2.${at % 250} port ${at % 60_000} ssh2`
    : `<190>${at}: sw${at % 7}: *Mar 14 09:26:53.551: %SEC-6-IPACCESSLOGP: list 101 denied tcp 192.0.2.${at % 250}(${at % 60_000}) -> 192.0.2.1(23), 1 packet`;
const LAST = '<187>Mar 14 09:26:53 sw1 ios: %LINK-3-UPDOWN: Interface Gi0/1, changed state to down';

interface Reader {
  child: Child;
  port: number;
  /** Whether it has acted on the last message. */
  finished(): Promise<boolean>;
}

async function gateway(dir: string): Promise<Reader> {
  const port = await freePort();
  const source = {
    name: 'net',
    type: 'syslog',
    listen: `127.0.0.1:${port}`,
    profile: 'syslog-network',
  };
  const { child, home } = await benchGateway(dir, { sources: [source] });
  const client = new Client(join(home, 'state'));
  return { child, port, finished: async () => (await client.get<unknown[]>('/alarms')).length > 0 };
}

/** It looks for what the profile looks for, in its own quickest way. */
async function rsyslog(dir: string): Promise<Reader> {
  const [port, home] = [await freePort(), mkdtempSync(join(dir, 'rsyslog-'))];
  const output = join(home, 'alarms.log');
  const filters = ['%LINK-', 'ifAdminStatus ', '%OSPF-', '%BGP-'].map(
    (text) => `$msg contains "${text}"`,
  );
  writeFileSync(
    join(home, 'rsyslog.conf'),
    `global(workDirectory="${home}")
module(load="imudp")
module(load="imtcp")
input(type="imudp" address="127.0.0.1" port="${port}" rcvbufSize="4m")
input(type="imtcp" address="127.0.0.1" port="${port}")
if ${filters.join(' or ')} or $syslogseverity <= 3 then {
  if $msg contains "Gi0/1" then action(type="omfile" file="${output}")
}
`,
  );
  const child = new Child('rsyslogd', [
    '-n',
    '-f',
    join(home, 'rsyslog.conf'),
    '-i',
    join(home, 'pid'),
  ]);
  (await until(() => open(port))).destroy();
  return { child, port, finished: async () => existsSync(output) };
}

async function open(port: number): Promise<Socket> {
  const socket = connect(port, '127.0.0.1');
  await once(socket, 'connect');
  return socket;
}

async function finish(reader: Reader): Promise<void> {
  while (!(await reader.finished())) await delay(10);
}

async function tcpRate(reader: Reader, stream: Buffer): Promise<number> {
  const socket = await open(reader.port);
  const time = await timed(() => {
    socket.end(stream);
    return finish(reader);
  });
  return (OVER_TCP / time) * 1000;
}

/** The sender would set the pace of UDP, so this is the rate at which the reader would fill one processor. */
async function udpRate(reader: Reader, datagrams: readonly Buffer[]): Promise<number> {
  const socket = createSocket('udp4');
  socket.connect(reader.port, '127.0.0.1');
  await once(socket, 'connect');
  const before = cpuMilliseconds(reader.child);
  for (const [at, datagram] of datagrams.entries()) {
    socket.send(datagram);
    if (at % VOLLEY === 0) await delay(3);
  }
  await until(() => {
    socket.send(LAST);
    return reader.finished();
  });
  socket.close();
  return (OVER_UDP / (cpuMilliseconds(reader.child) - before)) * 1000;
}

export const run: Suite = async ({ rounds, dir }) => {
  const lines = Array.from({ length: OVER_TCP }, (_, at) => lineOf(at));
  const stream = Buffer.from(`${lines.join('\n')}\n${LAST}\n`);
  const datagrams = lines.slice(0, OVER_UDP).map((line) => Buffer.from(line));
  const cases = [
    ['TCP', 'messages/s', (reader: Reader) => tcpRate(reader, stream)],
    ['UDP', 'messages per processor second', (reader: Reader) => udpRate(reader, datagrams)],
  ] as const;
  const rows: Row[] = [];
  for (const [transport, unit, rate] of cases) {
    const of = (start: typeof gateway) => async (): Promise<number> => {
      const reader = await start(dir);
      return rate(reader).finally(() => reader.child.stop());
    };
    rows.push({
      work: `Syslog over ${transport} that matches no rule`,
      note: 'the profile syslog-network',
      unit,
      peerName: 'rsyslog',
      ...(await alternate(rounds, of(gateway), of(rsyslog))),
      target: { atLeast: 0.5 },
    });
  }
  return rows;
};
