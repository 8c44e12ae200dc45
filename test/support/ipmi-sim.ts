// Free of vitest, so that benchmarks and fault runs use it too.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { LinkOptions } from '../../drivers/ipmi/link/types.ts';
import { Child, freePort, run, until } from './process.ts';
import { dataPath } from './programs.ts';

export const CAPTURES = ['dell_r730', 'quanta_d51', 's2600wtt'] as const;

/** For `interop()`. */
export const IPMI_SIM_NEEDS = {
  programs: { ipmi_sim: 'openipmi', ipmitool: 'ipmitool' },
  data: true,
};

export interface IpmiSim {
  port: number;
  /** For `openLink`. */
  options: LinkOptions;
  /** `-H -p -U -P`, for trapline and ipmitool alike. */
  flags: string[];
  /** Runs a line on the console and gives what it printed. */
  command(line: string): Promise<string>;
  /** Runs ipmitool over RMCP+ and gives its output; throws if it fails. */
  ipmitool(...args: string[]): Promise<string>;
  /** Kills the simulator. `restart` brings it back on the same port, as it first was. */
  kill(): Promise<void>;
  restart(): Promise<void>;
  stop(): Promise<void>;
}

// The simulator dies of SIGPIPE if a client hangs up early, so every reply is read to its prompt.
function talk(port: number, line?: string): Promise<string> {
  return new Promise((resolve, reject) => {
    let text = '';
    let greeted = false;
    const socket = connect(port, '127.0.0.1').setEncoding('latin1').on('error', reject);
    socket.on('close', () => resolve(text.slice(text.indexOf('\n') + 1, -2).trim()));
    socket.on('data', (chunk) => {
      text += chunk;
      if (!text.endsWith('> ')) return;
      if (greeted || line === undefined) return void socket.end();
      greeted = true;
      text = '';
      socket.write(`${line}\n`);
    });
  });
}

/** Starts OpenIPMI's simulator on a capture, or on the path of another `.emu` file. */
export async function startIpmiSim(
  capture: string,
  { lan = '' }: { lan?: string } = {},
): Promise<IpmiSim> {
  const dir = mkdtempSync(join(tmpdir(), 'trapline-ipmi-sim-'));
  const [port, consolePort] = [await freePort(), await freePort()];
  const emu = capture.includes('/')
    ? capture
    : dataPath('bmc', `${capture.replace(/\.emu$/, '')}.emu`);
  const auths = ['callback', 'user', 'operator', 'admin'].map(
    (level) => `allowed_auths_${level} none md5 straight`,
  );
  const lines = [
    'name "bmc"',
    'set_working_mc 0x20',
    'startlan 1',
    `addr 127.0.0.1 ${port}`,
    'priv_limit admin',
    ...auths,
    'guid 00112233445566778899aabbccddeeff',
    lan,
    'endlan',
    `console 127.0.0.1 ${consolePort}`,
    'user 2 true "monitor" "secret" admin 10 none md5 straight',
  ];
  writeFileSync(join(dir, 'lan.conf'), `${lines.join('\n')}\n`);
  mkdirSync(join(dir, 'state'));
  let child: Child;
  const launch = async () => {
    child = new Child('ipmi_sim', ['-n', '-p', '-c', 'lan.conf', '-f', emu, '-s', 'state'], {
      cwd: dir,
    });
    await until(async () => child.ended || (await talk(consolePort)) !== undefined, 'ipmi_sim');
    if (child.ended) throw new Error(`ipmi_sim ended: ${child.stdout}${child.stderr}`);
  };
  const kill = async () => void (await child.stop());
  await launch();
  const flags = ['-H', '127.0.0.1', '-p', String(port), '-U', 'monitor', '-P', 'secret'];
  return {
    port,
    options: { host: '127.0.0.1', port, user: 'monitor', password: 'secret' },
    flags,
    command: (line) => talk(consolePort, line),
    async ipmitool(...args) {
      const { status, stdout, stderr } = await run('ipmitool', [
        '-I',
        'lanplus',
        '-C',
        '3',
        ...flags,
        ...args,
      ]);
      if (status !== 0 && stdout === '') throw new Error(`ipmitool ${args.join(' ')}: ${stderr}`);
      return stdout;
    },
    kill,
    restart: () => kill().then(launch),
    async stop() {
      await kill();
      rmSync(dir, { recursive: true, force: true });
    },
  };
}
