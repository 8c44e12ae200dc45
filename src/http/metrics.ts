import { Counter, Gauge, Registry } from 'prom-client';
import { packageVersion } from '../model/package.ts';
import type { Exchange } from './exchange.ts';
import type { MetricFamily } from './registry.ts';

const version = packageVersion();

function single(name: string, help: string, read: () => number): MetricFamily {
  const type = name.endsWith('_total') ? 'counter' : 'gauge';
  return { name, help, type, labelNames: [], collect: () => [[{}, read()]] };
}

// Not prom-client's default set: it samples the event loop all day, and promtool rejects its names.
const PROCESS_METRICS: MetricFamily[] = [
  {
    name: 'trapline_build_info',
    help: 'Always 1; the label gives the version.',
    type: 'gauge',
    labelNames: ['version'],
    collect: () => [[{ version }, 1]],
  },
  single('process_cpu_seconds_total', 'User and system CPU time.', () => {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1e6;
  }),
  single('process_resident_memory_bytes', 'Resident memory.', () => process.memoryUsage.rss()),
  single('process_start_time_seconds', 'When the process started, since 1970.', () =>
    Math.round(performance.timeOrigin / 1000),
  ),
];

/** Reads every family afresh, so that a series goes when its sensor or manager does. */
export async function sendMetrics(exchange: Exchange, families: MetricFamily[]): Promise<void> {
  const registry = new Registry();
  for (const family of [...families, ...PROCESS_METRICS]) {
    const samples = [...family.collect()];
    if (samples.length === 0) continue;
    const { name, help, labelNames } = family;
    const settings = { name, help, labelNames, registers: [registry] };
    const metric = family.type === 'counter' ? new Counter(settings) : new Gauge(settings);
    for (const [labels, value] of samples) {
      if (metric instanceof Gauge) metric.set(labels, value);
      else metric.inc(labels, value);
    }
  }
  await exchange.send(200, await registry.metrics(), { 'content-type': registry.contentType });
}
