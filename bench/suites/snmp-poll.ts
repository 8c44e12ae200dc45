/** A poll of two real devices' recordings, beside snmpbulkwalk of the same objects. snmpsim serves both. */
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

async function measure(device: string, name: string, port: number, rounds: number): Promise<Row[]> {
  const profile = await loadProfile<SnmpProfile>(name, [SNMP]);
  const engine = new Engine(profile, SINK, {
    source: device,
    conditions: new Conditions([]),
    clock: systemClock,
  });
  const poller = new Poller(engine, await SnmpNames.load(profile));
  const client = new Client({
    address: '127.0.0.1',
    port,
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
  const tool = (program: string, oids: string[], ...flags: string[]) =>
    runProgram(program, [
      '-m',
      '',
      '-v2c',
      '-c',
      device,
      '-On',
      ...flags,
      `127.0.0.1:${port}`,
      ...oids,
    ]);
  // The peer reads only what a later poll reads: the names and other fixed objects are left out.
  const peer = async (...flags: string[]): Promise<string> => {
    let log = (await tool('snmpget', asked.scalars, ...flags)).stderr;
    for (const column of new Set(asked.columns))
      log += (await tool('snmpbulkwalk', [column], ...flags)).stderr;
    return log;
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
    const before = client.session.sent;
    await poll();
    const requests = client.session.sent - before;
    const peerRequests = (await peer('-d')).match(/^Sending \d+ bytes/gm)?.length ?? NaN;
    const times = await alternate(
      rounds,
      () => timed(poll),
      () => timed(() => peer()),
    );
    const shared = { work: `SNMP poll of ${device}`, peerName: 'snmpbulkwalk' };
    return [
      {
        ...shared,
        note: 'requests',
        unit: 'requests',
        ours: [requests],
        peer: [peerRequests],
        target: { atMost: 1 },
      },
      {
        ...shared,
        note: 'one run of the peer for each column, and snmpget for the scalars',
        unit: 'ms',
        ...times,
        target: { atMost: 1.5 },
      },
    ];
  } finally {
    client.close();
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
