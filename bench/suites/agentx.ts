import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Child, freePort, run as runProgram, until } from '../../test/support/process.ts';
import { isolatedIn, snmpdMaster, snmpdSubagent } from '../../test/support/snmpd-agentx.ts';
import { alternate, type Row, type Suite, timed } from '../harness.ts';
import { ALARM_TABLE, fillAlarmTable, overridesOf } from '../walks.ts';

const VALUES = 15_000;
/** A master keeps its own root from subagents. */
const OTHER_ROOT = '1.3.6.1.4.1.32473.2';
/** Walks before the first timed one. An NMS polls for months, so both pairs are measured warm. */
const WARM_UPS = 2;

/** A master and its subagent. */
interface Pair {
  port: number;
  values: number;
}

interface Master {
  port: number;
  socket: string;
}

class Rig {
  readonly #dir: string;
  readonly #children: Child[] = [];

  constructor(dir: string) {
    this.#dir = dir;
  }

  async master(program: 'snmpd' | 'trapline'): Promise<Master> {
    const port = await freePort();
    const home = this.#home();
    const socket = `${home}.socket`;
    if (program === 'snmpd') {
      const child = snmpdMaster(
        home,
        socket,
        port,
        ['rocommunity public 127.0.0.1'],
        'agentx,vacm_conf',
      );
      await this.#started(child, /NET-SNMP version/);
    } else {
      const snmp = { listen: `127.0.0.1:${port}`, community: 'public', root: OTHER_ROOT };
      await this.#gateway({ site: 'bench', state: home, snmp, agentx: { listen: socket } });
    }
    return { port, socket };
  }

  async ourSubagent({ port, socket }: Master): Promise<Pair> {
    const site = { site: 'bench', state: this.#home() };
    const values = await fillAlarmTable(site, VALUES);
    await this.#gateway({ ...site, agentx: { connect: socket } });
    return this.#serving({ port, values });
  }

  async snmpdSubagent({ port, socket }: Master, lines: readonly string[]): Promise<Pair> {
    const child = snmpdSubagent(this.#home(), socket, overridesOf(lines), 'override');
    await this.#started(child, /NET-SNMP version \S+\n/);
    return this.#serving({ port, values: lines.length });
  }

  async walk({ port, values }: Pair, command = 'snmpbulkwalk'): Promise<string[]> {
    const args = ['-v2c', '-c', 'public', '-t', '10', '-On', `127.0.0.1:${port}`, ALARM_TABLE];
    const { stdout, stderr } = await runProgram(command, args, {
      env: isolatedIn(join(this.#dir, 'client')),
    });
    const lines = stdout.split('\n').filter((line) => /^\.(?!.*No more variables)/.test(line));
    if (lines.length !== values)
      throw new Error(`${lines.length} values, not ${values}: ${stderr}`);
    return lines;
  }

  async stop(): Promise<void> {
    await Promise.all(this.#children.map((child) => child.stop()));
  }

  #home(): string {
    return join(this.#dir, String(this.#children.length));
  }

  async #gateway(config: object): Promise<void> {
    const file = `${this.#home()}.yaml`;
    writeFileSync(file, JSON.stringify(config));
    await this.#started(new Child('trapline', ['run', '--config', file]), / is running/);
  }

  async #started(child: Child, sign: RegExp): Promise<void> {
    this.#children.push(child);
    await child.printed(sign);
  }

  async #serving(pair: Pair): Promise<Pair> {
    await until(() => this.walk(pair), 'a whole walk');
    return pair;
  }
}

export const run: Suite = async ({ rounds, dir }): Promise<Row[]> => {
  const rig = new Rig(dir);
  const rows: Row[] = [];
  const compare = async (
    role: string,
    note: string,
    ours: Pair,
    peer: Pair,
    command?: string,
  ): Promise<void> => {
    const time = (pair: Pair) => (): Promise<number> => timed(() => rig.walk(pair, command));
    await alternate(WARM_UPS, time(ours), time(peer));
    rows.push({
      work: `Walk of 15,000 values, as AgentX ${role}`,
      note,
      unit: 'ms',
      peerName: 'snmpd with snmpd -X',
      target: { atMost: 1.5 },
      ...(await alternate(rounds, time(ours), time(peer))),
    });
  };
  try {
    const subagent = await rig.ourSubagent(await rig.master('snmpd'));
    const lines = await rig.walk(subagent);
    const peer = await rig.snmpdSubagent(await rig.master('snmpd'), lines);
    const master = await rig.snmpdSubagent(await rig.master('trapline'), lines);
    await compare('subagent', 'under snmpd', subagent, peer);
    await compare('master', 'over snmpd -X', master, peer);
    await compare('master', 'over snmpd -X, by GETNEXT', master, peer, 'snmpwalk');
    await compare(
      'master and subagent',
      'two gateways',
      await rig.ourSubagent(await rig.master('trapline')),
      peer,
    );
    return rows;
  } finally {
    await rig.stop();
  }
};
