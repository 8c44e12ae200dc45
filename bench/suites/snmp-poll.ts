/** A poll of two real devices' recordings, beside snmpbulkwalk of the same objects. snmpsim serves both. */
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Conditions } from '../../drivers/kit/conditions.ts';
import { Client, type Reader } from '../../drivers/snmp/client.ts';
import { SnmpNames } from '../../drivers/snmp/names.ts';
import { Poller } from '../../drivers/snmp/poller.ts';
import type { SnmpProfile } from '../../drivers/snmp/profile-keys.ts';
import { SNMP } from '../../drivers/snmp/protocol.ts';
import { SYS_OBJECT_ID, SYS_UP_TIME } from '../../drivers/snmp/recognition.ts';
import { systemClock } from '../../src/model/clock.ts';
import { Engine, type Sink } from '../../src/profiles/engine.ts';
import { loadProfile } from '../../src/profiles/profile.ts';
import { run as runProgram, until } from '../../test/support/process.ts';
import { dataPath } from '../../test/support/programs.ts';
import { startSnmpsim } from '../../test/support/snmpsim.ts';
import { alternate, type Row, type Suite, timed } from '../harness.ts';

const DEVICES = { 'siae-alfoplus80hdx': 'siae-radio', 'alpha-cordex-hp': 'alpha-cordex' };

const ignore = (): void => {};
const SINK: Sink = {
  observation: ignore,
  readings: ignore,
  sample: ignore,
  reject: ignore,
  refresh: ignore,
  remember: ignore,
};

/** Stands before the agent, and counts and times one reader's requests. */
async function tap(agentPort: number) {
  const seen = { requests: 0, first: undefined as number | undefined, last: 0 };
  const socket = createSocket('udp4');
  let readerPort = 0;
  socket.on('message', (bytes, { port }) => {
    if (port === agentPort) seen.last = performance.now();
    else {
      readerPort = port;
      seen.first ??= performance.now();
      seen.requests++;
    }
    socket.send(bytes, port === agentPort ? readerPort : agentPort, '127.0.0.1');
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  return { seen, port: socket.address().port, close: () => socket.close() };
}

async function measure(device: string, name: string, port: number, rounds: number): Promise<Row[]> {
  const profile = await loadProfile<SnmpProfile>(name, [SNMP]);
  const engine = new Engine(profile, SINK, {
    source: device,
    conditions: new Conditions([]),
    clock: systemClock,
  });
  const poller = new Poller(engine, await SnmpNames.load(profile));
  const wire = await tap(port);
  const client = new Client({
    address: '127.0.0.1',
    port: wire.port,
    version: '2c',
    community: device,
    timeout: 2000,
    tries: 3,
  });
  const asked = { scalars: [] as string[], columns: [] as string[] };
  const reader: Reader = {
    get(oids) {
      asked.scalars.push(...oids);
      return client.get(oids);
    },
    walk(columns, expected) {
      asked.columns.push(...columns);
      return client.walk(columns, expected);
    },
    holds: (subtrees) => client.holds(subtrees),
  };
  const poll = async (): Promise<void> => {
    Object.assign(asked, { scalars: [], columns: [] });
    await reader.get([SYS_UP_TIME, SYS_OBJECT_ID]);
    engine.beginList();
    await poller.read(poller.polls, reader);
    engine.endList();
  };
  /** From the first request to the last answer, so that starting the program is not counted. */
  const tool = async (program: string, oids: string[]): Promise<number> => {
    wire.seen.first = undefined;
    await runProgram(program, ['-m', '', '-v2c', '-c', device, `127.0.0.1:${wire.port}`, ...oids]);
    return wire.seen.last - (wire.seen.first ?? NaN);
  };
  // The peer reads only what a later poll reads: the names and other fixed objects are left out.
  const peer = async (): Promise<number> => {
    let time = await tool('snmpget', asked.scalars);
    for (const column of new Set(asked.columns)) time += await tool('snmpbulkwalk', [column]);
    return time;
  };
  const requestsOf = async (work: () => Promise<unknown>): Promise<number[]> => {
    const before = wire.seen.requests;
    await work();
    return [wire.seen.requests - before];
  };
  try {
    await until(
      () =>
        poll().then(
          () => true,
          () => false,
        ),
      'snmpsim',
      60_000,
    );
    const requests = { ours: await requestsOf(poll), peer: await requestsOf(peer) };
    const times = await alternate(rounds, () => timed(poll), peer);
    const shared = { work: `SNMP poll of ${device}`, peerName: 'snmpbulkwalk' };
    return [
      { ...shared, note: 'requests', unit: 'requests', ...requests, target: { atMost: 1 } },
      {
        ...shared,
        note: "without the peer's start-up",
        unit: 'ms',
        ...times,
        target: { atMost: 1.5 },
      },
    ];
  } finally {
    client.close();
    wire.close();
  }
}

export const run: Suite = async ({ rounds }) => {
  // snmpsim gives up root, and must still reach its folder.
  const dir = mkdtempSync(join(tmpdir(), 'trapline-snmpsim-'));
  const recordings = Object.keys(DEVICES).map((device) => [
    device,
    dataPath('snmp', device, 'device.snmprec'),
  ]);
  const { port, stop } = await startSnmpsim(dir, Object.fromEntries(recordings));
  try {
    const rows: Row[] = [];
    for (const [device, name] of Object.entries(DEVICES))
      rows.push(...(await measure(device, name, port, rounds)));
    return rows;
  } finally {
    await stop();
    rmSync(dir, { recursive: true });
  }
};
