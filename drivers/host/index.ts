import { statfs } from 'node:fs/promises';
import type { AlarmType } from '../../src/model/alarm.ts';
import { sleep } from '../../src/model/clock.ts';
import type { Driver, DriverContext, Finding } from '../../src/model/driver.ts';
import type { Reading } from '../../src/model/equipment.ts';
import { messageOf } from '../../src/model/errors.ts';
import type { Condition } from '../../src/model/observation.ts';
import { Gauge, type GaugeSpec } from '../kit/gauge.ts';
import type { HostSettings } from './config.ts';
import {
  ALARM_TYPES,
  diskGauge,
  instancesGauge,
  loadGauge,
  memoryGauge,
  restartsGauge,
} from './gauges.ts';
import { readLoad, readMemory, readProcesses } from './proc.ts';
import { RestartCounter } from './restarts.ts';

/** One read of the host, which gives a value for each of its gauges. */
interface Probe {
  readonly resource: string;
  readonly gauges: readonly Gauge[];
  read(): Promise<number[]>;
  /** A read that has not come back. A dead network mount must not get a thread at every poll. */
  pending?: Promise<number[]>;
}

const READ_TIMEOUT = 10_000;

/** As df counts: of the space that a plain user can have. */
async function readFreeSpace(path: string): Promise<number> {
  const { blocks, bfree, bavail } = await statfs(path);
  return (100 * bavail) / (blocks - bfree + bavail);
}

function probesOf(settings: HostSettings, context: DriverContext): Probe[] {
  const { proc, processes } = settings;
  const { clock } = context;
  const active = context.activeAlarms();
  const single = (spec: GaugeSpec, read: () => Promise<number>): Probe => ({
    resource: spec.alarm.resource,
    gauges: [new Gauge(spec, active)],
    read: async () => [await read()],
  });
  const probes = [
    single(loadGauge(settings.load), () => readLoad(proc)),
    single(memoryGauge(settings.memory), () => readMemory(proc)),
    ...settings.disks.map(({ path, limits }) =>
      single(diskGauge(path, limits), () => readFreeSpace(path)),
    ),
  ];
  if (processes.length === 0) return probes;

  const watched = processes.map((required) => {
    const restarts = new Gauge(restartsGauge(required), active);
    const inherited = restarts.condition ? required.restarts.count : 0;
    return {
      name: required.name,
      gauges: [new Gauge(instancesGauge(required), active), restarts],
      counter: new RestartCounter(required.restarts.window, inherited, clock.monotonic()),
    };
  });
  const read = async (): Promise<number[]> => {
    const running = await readProcesses(proc);
    return watched.flatMap(({ name, counter }) => {
      const instances = running.filter(({ names }) => names.includes(name));
      return [instances.length, counter.sample(instances, clock.monotonic())];
    });
  };
  return [
    ...probes,
    { resource: 'process', gauges: watched.flatMap(({ gauges }) => gauges), read },
  ];
}

/** Watches the machine that the gateway runs on. */
class HostDriver implements Driver {
  readonly #settings: HostSettings;
  readonly #context: DriverContext;
  readonly #stopping = new AbortController();
  #running: Promise<void> | undefined;

  constructor(settings: HostSettings, context: DriverContext) {
    this.#settings = settings;
    this.#context = context;
  }

  start(): void {
    this.#running = this.#run();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#running;
  }

  alarmTypes(): readonly AlarmType[] {
    return ALARM_TYPES;
  }

  async diagnose(): Promise<Finding[]> {
    const { readings, conditions } = await this.#measure(probesOf(this.#settings, this.#context));
    if (conditions.length === 0) return [{ level: 'ok', text: `took ${readings.length} readings` }];
    return conditions.map(({ type, text }) => ({
      level: type === 'host-unreadable' ? 'failed' : 'warning',
      text,
    }));
  }

  async #run(): Promise<void> {
    const context = this.#context;
    const { signal } = this.#stopping;
    const probes = probesOf(this.#settings, context);
    let reporting = false;
    while (!signal.aborted) {
      const { readings, conditions } = await this.#measure(probes);
      if (signal.aborted) return;
      context.count('polls');
      context.contact();
      context.readings(readings, { complete: true });
      // While the disk is full one report waits; the next snapshot after it says all there is.
      if (!reporting) {
        reporting = true;
        const done = (): void => {
          reporting = false;
        };
        context
          .report([
            { kind: 'link', up: true },
            { kind: 'snapshot', conditions },
          ])
          .then(done, done);
      }
      await sleep(context.clock, this.#settings.poll, signal);
    }
  }

  async #measure(
    probes: readonly Probe[],
  ): Promise<{ readings: Reading[]; conditions: Condition[] }> {
    const readings: Reading[] = [];
    const conditions: Condition[] = [];
    for (const probe of probes) {
      let values: number[] = [];
      try {
        values = await this.#read(probe);
      } catch (error) {
        this.#context.count('failures');
        conditions.push({
          resource: probe.resource,
          type: 'host-unreadable',
          severity: 'minor',
          eventType: 'processingErrorAlarm',
          probableCause: 'fileError',
          text: `Cannot read ${probe.resource}: ${messageOf(error)}; check ${this.#context.configPath}`,
        });
      }
      probe.gauges.forEach((gauge, at) => {
        readings.push(gauge.sample(values[at]));
        if (gauge.condition) conditions.push(gauge.condition);
      });
    }
    return { readings, conditions };
  }

  async #read(probe: Probe): Promise<number[]> {
    const { signal } = this.#stopping;
    const late = new Error('the system does not answer');
    if (probe.pending || signal.aborted) throw late;
    const pending = probe.read().finally(() => {
      probe.pending = undefined;
    });
    probe.pending = pending;
    return new Promise((resolve, reject) => {
      const giveUp = (): void => {
        release();
        reject(late);
      };
      const timer = this.#context.clock.after(READ_TIMEOUT, giveUp);
      const release = (): void => {
        timer.cancel();
        signal.removeEventListener('abort', giveUp);
      };
      signal.addEventListener('abort', giveUp);
      pending.finally(release).then(resolve, reject);
    });
  }
}

export function createDriver(settings: HostSettings, context: DriverContext): Driver {
  return new HostDriver(settings, context);
}
