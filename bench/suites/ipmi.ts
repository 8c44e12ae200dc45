/** The CPU that one poll of a Dell R730 costs, beside prometheus-ipmi-exporter and its children. */
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { startIpmiSim } from '../../test/support/ipmi-sim.ts';
import { Child, freePort, until } from '../../test/support/process.ts';
import { findProgram } from '../../test/support/programs.ts';
import { alternate, type Row, type Suite } from '../harness.ts';
import { benchGateway } from '../site.ts';

/** The default pace, 50 times as fast: each poll pays for five looks at the event log. */
const PACE = { poll: '200ms', selPoll: '40ms' };
/** A gateway polls for months, so it is measured once its code is compiled. */
const WARM_UP_POLLS = 100;
const WATCH = 5000;
const SCRAPES = 5;
const MS_PER_TICK = 10;

/** User and system time of a process, all its threads, and the children that it has waited for. */
function cpuMs({ process: { pid } }: Child): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
    .replace(/^.*\) /, '')
    .split(' ');
  return fields.slice(11, 15).reduce((sum, ticks) => sum + Number(ticks), 0) * MS_PER_TICK;
}

async function startExporter(
  dir: string,
  target: string,
): Promise<{ exporter: Child; scrape(): Promise<void> }> {
  const config = join(dir, 'exporter.yml');
  const module = {
    user: 'monitor',
    pass: 'secret',
    driver: 'LAN_2_0',
    privilege: 'admin',
    workaround_flags: ['opensesspriv'],
    // The same work as ours: sensors, the BMC's identity, the power state and the log's state.
    collectors: ['ipmi', 'bmc', 'chassis', 'sel'],
    custom_args: { ipmi: [`--sdr-cache-directory=${dir}`] },
  };
  writeFileSync(config, JSON.stringify({ modules: { default: module } }));
  const listen = `127.0.0.1:${await freePort()}`;
  const exporter = new Child('prometheus-ipmi-exporter', [
    `--config.file=${config}`,
    `--web.listen-address=${listen}`,
    `--freeipmi.path=${dirname(findProgram('ipmi-sensors') ?? '')}`,
  ]);
  const scrape = async (): Promise<void> => {
    const metrics = await (await fetch(`http://${listen}/ipmi?target=${target}`)).text();
    if (!metrics.includes('ipmi_temperature_celsius'))
      throw new Error(`the exporter read no sensor: ${exporter.stderr}`);
  };
  return { exporter, scrape };
}

/** Polls the simulator as `count` servers. The result measures the gateway's CPU for one poll. */
async function startPolling(
  dir: string,
  options: object,
  count: number,
): Promise<{ child: Child; measure(): Promise<number> }> {
  const sources = Array.from({ length: count }, (_, at) => ({
    name: `server${at}`,
    type: 'ipmi',
    ...PACE,
    ...options,
  }));
  const { child, status } = await benchGateway(dir, { sources });
  const polls = async (): Promise<number> =>
    (await status()).sources.reduce((sum, { counters }) => sum + (counters.polls ?? 0), 0);
  await until(async () => (await polls()) >= WARM_UP_POLLS * count, 'the first polls');
  const measure = async (): Promise<number> => {
    const [before, cpu] = [await polls(), cpuMs(child)];
    await delay(WATCH);
    return (cpuMs(child) - cpu) / ((await polls()) - before);
  };
  return { child, measure };
}

export const run: Suite = async ({ rounds, dir }): Promise<Row[]> => {
  const sim = await startIpmiSim('dell_r730');
  const { exporter, scrape } = await startExporter(dir, `127.0.0.1:${sim.port}`);
  let gateway = await startPolling(dir, sim.options, 1);
  try {
    await until(() => scrape().then(() => true), 'the exporter');
    const peer = async (): Promise<number> => {
      const cpu = cpuMs(exporter);
      for (let count = 0; count < SCRAPES; count++) await scrape();
      return (cpuMs(exporter) - cpu) / SCRAPES;
    };
    const one = await alternate(rounds, gateway.measure, peer);
    await gateway.child.stop('SIGTERM');
    gateway = await startPolling(dir, { ...sim.options, selPoll: PACE.poll }, 1);
    const oneLook = await alternate(rounds, gateway.measure, peer);
    await gateway.child.stop('SIGTERM');
    gateway = await startPolling(dir, sim.options, 10);
    const ten: number[] = [];
    while (ten.length < rounds) ten.push(await gateway.measure());
    return [
      {
        work: 'CPU for one poll of the R730',
        unit: 'ms',
        peerName: 'ipmi_exporter with its children',
        ...one,
        target: { atMost: 0.1 },
        note: 'ours is the whole gateway, with five looks at the event log for each poll',
      },
      {
        work: 'The same',
        unit: 'ms',
        peerName: 'ipmi_exporter with its children',
        ...oneLook,
        target: { atMost: 0.1 },
        note: 'with one look at the event log, as the exporter makes',
      },
      {
        work: 'The same with five looks, among ten servers',
        unit: 'ms',
        ours: ten,
        peerName: 'one server',
        peer: one.ours,
        target: { atMost: 1.1 },
      },
    ];
  } finally {
    await Promise.all([gateway.child.stop('SIGTERM'), exporter.stop()]);
    await sim.stop();
  }
};
