import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Child, freePort, run as runProgram, until } from '../../test/support/process.ts';
import { alternate, type Row, type Suite, timed } from '../harness.ts';
import { ALARM_TABLE, fillAlarmTable, overridesOf } from '../walks.ts';

const VALUES = 15_000;
const USER = {
  name: 'noc',
  auth: 'sha256',
  authKey: 'auth-secret',
  priv: 'aes',
  privKey: 'priv-secret',
};
const V2C = '-v2c -c public';
const V3 = '-v3 -u noc -l authPriv -a SHA-256 -A auth-secret -x AES -X priv-secret';
/** Walks before the first timed one. An NMS polls for months, so both agents are measured warm. */
const WARM_UPS = 3;

interface Agent {
  child: Child;
  port: number;
  values: number;
}

function netSnmpEnv(dir: string): Record<string, string> {
  return {
    MIBS: '',
    MIBDIRS: dir,
    SNMPCONFPATH: join(dir, 'none'),
    SNMP_PERSISTENT_DIR: join(dir, 'net-snmp'),
  };
}

/** Runs the built gateway with an alarm table of at least `values` cells. */
async function gatewayWith(dir: string, values: number): Promise<Agent> {
  const port = await freePort();
  const site = { site: 'hilltop-7', state: join(dir, `state-${values}`) };
  const cells = await fillAlarmTable(site, values);
  const file = join(dir, `${values}.yaml`);
  const snmp = { listen: `127.0.0.1:${port}`, community: 'public', users: [USER] };
  writeFileSync(file, JSON.stringify({ ...site, snmp }));
  const child = new Child('trapline', ['run', '--config', file]);
  await child.printed(/ is running/);
  return { child, port, values: cells };
}

/** Runs snmpd with the OIDs and values of a walk, which it then serves from memory. */
async function snmpdWith(dir: string, lines: readonly string[]): Promise<Agent> {
  const access = [
    'rocommunity public 127.0.0.1',
    'createUser noc SHA-256 auth-secret AES priv-secret',
    'rouser noc priv',
  ];
  const file = join(dir, 'snmpd.conf');
  writeFileSync(file, `${[...access, ...overridesOf(lines)].join('\n')}\n`);
  const port = await freePort();
  const args = ['-f', '-C', '-c', file, '-I', '-smux', '-LE', '4', `udp:127.0.0.1:${port}`];
  const child = new Child('snmpd', args, { env: netSnmpEnv(dir) });
  const agent = { child, port, values: lines.length };
  await until(() => walk(dir, agent, V2C), 'snmpd');
  return agent;
}

async function walk(dir: string, { port, values }: Agent, flags: string): Promise<string[]> {
  const args = [...flags.split(' '), '-On', `127.0.0.1:${port}`, ALARM_TABLE];
  const { stdout, stderr } = await runProgram('snmpbulkwalk', args, { env: netSnmpEnv(dir) });
  const lines = stdout.split('\n').filter((line) => line.startsWith('.'));
  if (lines.length !== values) throw new Error(`${lines.length} values, not ${values}: ${stderr}`);
  return lines;
}

export const run: Suite = async ({ rounds, dir }): Promise<Row[]> => {
  mkdirSync(join(dir, 'net-snmp'));
  const ours = await gatewayWith(dir, VALUES);
  const large = await gatewayWith(dir, 10 * VALUES);
  const snmpd = await snmpdWith(dir, await walk(dir, ours, V2C));
  const compare = async (
    a: Agent,
    b: Agent,
    flags: string,
  ): Promise<Pick<Row, 'ours' | 'peer'>> => {
    const time = (agent: Agent) => (): Promise<number> => timed(() => walk(dir, agent, flags));
    await alternate(a === large ? 1 : WARM_UPS, time(a), time(b));
    return alternate(rounds, time(a), time(b));
  };
  const rows: Row[] = [];
  try {
    for (const [version, flags, atMost] of [
      ['v2c', V2C, 1],
      ['v3 with SHA-256 and AES', V3, 1.5],
    ] as const) {
      for (const repetitions of [10, 50]) {
        rows.push({
          work: `Bulk walk of 15,000 values, ${version}`,
          note: `${repetitions} repetitions`,
          unit: 'ms',
          peerName: 'snmpd',
          target: { atMost },
          ...(await compare(ours, snmpd, `${flags} -Cr${repetitions}`)),
        });
      }
      const times = await compare(large, ours, flags);
      rows.push({
        work: `Cost of one value in a walk of 150,000, ${version}`,
        unit: 'µs',
        peerName: 'in a walk of 15,000',
        target: { atMost: 1.1 },
        ours: times.ours.map((ms) => (ms * 1000) / large.values),
        peer: times.peer.map((ms) => (ms * 1000) / ours.values),
      });
    }
    return rows;
  } finally {
    await Promise.all([ours, large, snmpd].map(({ child }) => child.stop()));
  }
};
