/** Start-up time, memory and the drain rate, beside the last release doing the same. */
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Client } from '../../src/cli/client.ts';
import type { GatewayStatus } from '../../src/http/status.ts';
import { startIpmiSim } from '../../test/support/ipmi-sim.ts';
import { Child, freePort, until } from '../../test/support/process.ts';
import { TRAPLINE } from '../../test/support/programs.ts';
import { releasedTrapline } from '../../test/support/released.ts';
import { alternate, type Row, type Suite, timed } from '../harness.ts';
import { COMMUNITIES } from '../site.ts';
import { residentMegabytes } from '../usage.ts';

const BACKLOG = 40_000;
const SETTLE = 8000;
const DRIVER = `export const createDriver = (_, context) => ({
  async start() {
    const event = (n) => ({ kind: 'event', resource: 'r' + n, type: 'los', severity: 'minor', text: 'Lost' });
    for (let n = 0; n < ${BACKLOG}; n += 500)
      await context.report(Array.from({ length: 500 }, (_, at) => event(n + at)));
    console.error('stored');
  },
  async stop() {},
});`;

/** Resolves as the line is printed, which polling would blur. */
async function running(program: string, cwd: string, ...args: string[]): Promise<Child> {
  const child = new Child(process.execPath, [program, ...args], { cwd });
  await new Promise<void>((resolve, reject) => {
    child.process.stderr?.on('data', () => child.stderr.includes(' is running') && resolve());
    void child.exited.then(() => reject(new Error(child.stderr)));
  });
  return child;
}

export const run: Suite = async ({ rounds, dir }): Promise<Row[]> => {
  const bmc = await startIpmiSim('dell_r730');
  const port = await freePort();
  const managers = [{ name: 'noc', address: `127.0.0.1:${port}`, reorders: true, ...COMMUNITIES }];
  const siteWith = (source: object): string => {
    const home = mkdtempSync(join(dir, 'site-'));
    const config = { site: 'a', state: 'state', sources: [{ name: 's', ...source }], managers };
    writeFileSync(join(home, 'trapline.yaml'), JSON.stringify(config));
    writeFileSync(join(home, 'driver.mjs'), DRIVER);
    return home;
  };

  const startUp = async (program: string): Promise<number> => {
    const home = siteWith({ type: 'ipmi', ...bmc.options });
    const times: number[] = [];
    for (let start = 0; start < 6; start++) {
      const began = performance.now();
      const child = await running(program, home, 'run');
      times.push(performance.now() - began);
      await child.stop('SIGTERM');
    }
    // The first start makes the journal.
    return Math.min(...times.slice(1));
  };
  const memory = async (program: string): Promise<number> => {
    const child = await running(program, siteWith({ type: 'ipmi', ...bmc.options }), 'run');
    await delay(SETTLE);
    const megabytes = residentMegabytes(child);
    await child.stop();
    return megabytes;
  };
  const drain = async (program: string): Promise<number> => {
    const home = siteWith({ type: 'external', driver: './driver.mjs' });
    const gateway = await running(program, home, 'run');
    await gateway.printed(/stored/);
    const manager = await running(
      program,
      home,
      ...['manager', '--listen', `127.0.0.1:${port}`, '--state', 'noc', '--json'],
      ...['--community', COMMUNITIES.community, '--ack-community', COMMUNITIES.ackCommunity],
    );
    const backlog = async (): Promise<number | undefined> =>
      (await new Client(join(home, 'state')).get<GatewayStatus>('/status')).managers[0]?.backlog;
    await until(() => manager.stdout !== '');
    const took = await timed(() => until(async () => (await backlog()) === 0));
    await Promise.all([gateway.stop(), manager.stop()]);
    return (BACKLOG / took) * 1000;
  };

  const beside = (measure: (program: string) => Promise<number>): ReturnType<typeof alternate> =>
    alternate(
      rounds,
      () => measure(TRAPLINE),
      () => measure(releasedTrapline()),
    );
  const peerName = 'version 0.1.0';
  try {
    return [
      {
        work: 'Starting a gateway with a BMC and a manager',
        unit: 'ms',
        peerName,
        target: { atMost: 1 },
        ...(await beside(startUp)),
      },
      {
        work: 'Its memory',
        unit: 'MB',
        peerName,
        target: { atMost: 1 },
        ...(await beside(memory)),
      },
      {
        work: `Draining ${BACKLOG.toLocaleString('en')} to its own manager`,
        unit: 'a second',
        peerName,
        target: { atLeast: 1 },
        ...(await beside(drain)),
      },
    ];
  } finally {
    await bmc.stop();
  }
};
