/**
 * The CPU that one poll of a Dell R730 costs at the default pace, beside prometheus-ipmi-exporter
 * and its children. It takes two minutes, and one more for each round.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { startIpmiSim } from '../../test/support/ipmi-sim.ts';
import { Child, freePort, until } from '../../test/support/process.ts';
import { findProgram } from '../../test/support/programs.ts';
import type { Row, Suite } from '../harness.ts';
import { benchGateway } from '../site.ts';
import { cpuMilliseconds } from '../usage.ts';

/** The default, at which the exporter is scraped too. */
const POLL = 10_000;
const WARM_UP = 120_000;
/** A round holds what is done only once a minute, such as reading the thresholds again. */
const POLLS = 6;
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

export const run: Suite = async ({ rounds, dir }): Promise<Row[]> => {
  const sim = await startIpmiSim('dell_r730');
  const { exporter, scrape } = await startExporter(dir, `127.0.0.1:${sim.port}`);
  const sources = [{ name: 'server', type: 'ipmi', ...sim.options }];
  const { child, status } = await benchGateway(dir, { sources });
  const polls = async (): Promise<number> => (await status()).sources[0]?.counters.polls ?? 0;
  try {
    await until(() => scrape().then(() => true), 'the exporter');
    await until(async () => (await polls()) > 0, 'the first poll');
    // Scrapes and measurements fall halfway between two polls, so that none is cut in two.
    let due = performance.now() + POLL / 2;
    const pass = async (count: number): Promise<void> => {
      for (let step = 0; step < count; step++) {
        await delay(Math.max(0, due - performance.now()));
        due += POLL;
        await scrape();
      }
    };
    await pass(WARM_UP / POLL + 1);
    const [ours, peer]: [number[], number[]] = [[], []];
    while (ours.length < rounds) {
      // Asking for the count costs CPU too, so it is outside what is measured.
      const before = await polls();
      const [gatewayCpu, exporterCpu] = [cpuMilliseconds(child), cpuMs(exporter)];
      await pass(POLLS);
      const used = cpuMilliseconds(child) - gatewayCpu;
      peer.push((cpuMs(exporter) - exporterCpu) / POLLS);
      ours.push(used / ((await polls()) - before));
    }
    return [
      {
        work: 'CPU for a poll of the R730 at the default pace, after two minutes',
        unit: 'ms',
        ours,
        peerName: 'ipmi_exporter with its children',
        peer,
        target: { atMost: 0.1 },
        note: 'ours is the whole gateway, with its five looks at the event log for each poll',
      },
    ];
  } finally {
    await Promise.all([child.stop('SIGTERM'), exporter.stop()]);
    await sim.stop();
  }
};
