// `trapline sensors` beside `ipmitool sdr elist` on the R730, near and far.
import { createSocket, type Socket } from 'node:dgram';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { startIpmiSim } from '../../test/support/ipmi-sim.ts';
import { run as runProgram } from '../../test/support/process.ts';
import { alternate, type BenchOptions, type Row, type Suite, timed } from '../harness.ts';

const ROUND_TRIP = 20;

/** Delays each packet by half a round trip. It serves one client at a time. */
async function startRelay(target: number): Promise<Socket> {
  const relay = createSocket('udp4').unref();
  let client = 0;
  relay.on('message', (packet, { port }) => {
    if (port !== target) client = port;
    setTimeout(
      (to) => relay.send(packet, to, '127.0.0.1'),
      ROUND_TRIP / 2,
      port === target ? client : target,
    );
  });
  await new Promise<void>((bound) => relay.bind(0, '127.0.0.1', bound));
  return relay;
}

function timeDump(program: string, args: string[], env?: NodeJS.ProcessEnv): Promise<number> {
  return timed(async () => {
    const { status, stdout, stderr } = await runProgram(program, args, { env });
    if (status !== 0 || !stdout.includes('Inlet Temp'))
      throw new Error(`${program} failed: ${stderr}`);
  });
}

export const run: Suite = async ({ rounds, dir }: BenchOptions): Promise<Row[]> => {
  const sim = await startIpmiSim('dell_r730');
  const relay = await startRelay(sim.port);
  const far = relay.address().port;
  const login = (port: number): string[] => [
    '-I',
    'lanplus',
    '-C',
    '3',
    ...sim.flags,
    '-p',
    String(port),
  ];
  const newCache = (): string => mkdtempSync(join(dir, 'cache-'));
  const ours = (port: number, cache: string): Promise<number> =>
    timeDump('trapline', ['sensors', ...login(port)], { XDG_CACHE_HOME: cache });
  const peer = (port: number, ...cache: string[]): Promise<number> =>
    timeDump('ipmitool', [...login(port), ...cache, 'sdr', 'elist']);
  const row = async (
    work: string,
    atMost: number,
    ...sides: [() => Promise<number>, () => Promise<number>]
  ): Promise<Row> => ({
    work: `Sensors of the R730, ${work}`,
    unit: 'ms',
    peerName: 'ipmitool sdr elist',
    target: { atMost },
    ...(await alternate(rounds, ...sides)),
  });
  try {
    const [cache, dump] = [newCache(), join(dir, 'sdr')];
    await sim.ipmitool('sdr', 'dump', dump);
    await ours(far, cache);
    return [
      await row(
        '20 ms away, cold',
        0.5,
        () => ours(far, newCache()),
        () => peer(far),
      ),
      await row(
        '20 ms away, cached',
        0.5,
        () => ours(far, cache),
        () => peer(far, '-S', dump),
      ),
      await row(
        'on loopback, cold',
        1.5,
        () => ours(sim.port, newCache()),
        () => peer(sim.port),
      ),
    ];
  } finally {
    await sim.stop();
    relay.close();
  }
};
