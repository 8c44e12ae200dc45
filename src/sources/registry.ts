import { isDeepStrictEqual } from 'node:util';
import { type Actor, type AlarmType, GATEWAY_SOURCE } from '../model/alarm.ts';
import type { SourceSettings } from '../model/driver.ts';
import type { EquipmentWrite, PreparedWrite, Reading } from '../model/equipment.ts';
import { messageOf, TraplineError } from '../model/errors.ts';
import { Listeners } from '../model/listeners.ts';
import type { PerformanceSample } from '../model/observation.ts';
import { OrderedMap } from '../model/ordered-map.ts';
import type { Transaction } from '../model/storage.ts';
import type { ReceivedTrap, TrapHandler } from '../model/trap.ts';
import { DriverHost, positionsOf } from './driver-host.ts';
import { READING_LIMIT_ALARM, type SourceContext } from './live-source.ts';
import { loadDriver } from './load-driver.ts';
import type { Sensor, Source, SourceService } from './service.ts';
import { type SourceType, shippedAlarmTypes } from './source-types.ts';

interface Entry {
  settings: SourceSettings;
  host: DriverHost;
}

/** The drivers that a configuration wants, by source name: running ones, and new ones. */
export type SourcePlan = ReadonlyMap<string, Entry>;

/** Starts, stops and replaces the gateway's sources. */
export class SourceRegistry implements SourceService {
  readonly all = new OrderedMap<Source>();
  readonly sensors = new OrderedMap<Sensor>();
  /** Gets the traps that no driver takes. */
  strayTraps: TrapHandler | undefined;
  readonly #types: readonly SourceType[];
  readonly #context: SourceContext;
  readonly #entries = new Map<string, Entry>();
  readonly #unstarted = new Set<DriverHost>();

  constructor(
    types: readonly SourceType[],
    context: Pick<SourceContext, 'clock' | 'log' | 'journal' | 'alarms' | 'stateDir'>,
  ) {
    this.#types = types;
    this.#context = {
      ...context,
      sensors: this.sensors,
      structureChanged: new Listeners(),
      linkLost: new Listeners(),
      readings: new Listeners(),
      samples: new Listeners(),
    };
    this.#context.linkLost.add(() => {
      for (const { host } of this.#entries.values()) host.source.driver?.recheck?.();
    });
    const description = 'A source has more readings than the gateway shows';
    context.alarms.declareTypes([
      { type: READING_LIMIT_ALARM, description, clears: true, severities: ['minor'] },
    ]);
  }

  get(name: string): Source | undefined {
    return this.#entries.get(name)?.host.source;
  }

  shippedAlarmTypes(): Promise<AlarmType[]> {
    return shippedAlarmTypes(this.#types);
  }

  onStructureChange(listener: () => void): () => void {
    return this.#context.structureChanged.add(listener);
  }

  onReadings(listener: (source: string, readings: readonly Reading[]) => void): () => void {
    return this.#context.readings.add(listener);
  }

  onSamples(listener: (source: string, samples: readonly PerformanceSample[]) => void): () => void {
    return this.#context.samples.add(listener);
  }

  refuseSample(name: string, reason: string, sample: PerformanceSample): void {
    const { point, end, blocks, errored } = sample;
    const time = new Date(sample.time).toJSON();
    const counter = `${reason}Samples`;
    const shown = `${point} ${end} at ${time}: ${errored} of ${blocks} blocks errored`;
    this.#entries.get(name)?.host.source.reject(counter, shown);
  }

  offerTrap = (trap: ReceivedTrap): Promise<void> | undefined => {
    const takers: Promise<void>[] = [];
    for (const { host } of this.#entries.values()) {
      for (const handler of host.trapHandlers) {
        const taken = handler(trap);
        if (taken) takers.push(taken);
      }
    }
    return takers.length > 0 ? Promise.all(takers).then(() => {}) : this.strayTraps?.(trap);
  };

  prepareWrite(name: string, write: EquipmentWrite, actor: Actor): PreparedWrite {
    const source = this.#entries.get(name)?.host.source;
    if (!source) throw new TraplineError('not-found', `there is no source named "${name}"`);
    const prepared = source.driver?.prepareWrite?.(write);
    if (!prepared) {
      throw new TraplineError('forbidden', `${name}: a ${source.type} source takes no writes`);
    }
    const { journal, alarms } = this.#context;
    const audit = (text: string): Promise<void> =>
      journal.attempt((tx) => alarms.audit(tx, actor, name, text));
    // The request is logged first, so that no write reaches equipment without a trace.
    const logged = async (text: string, action: () => Promise<void>): Promise<void> => {
      await audit(text);
      try {
        await action();
      } catch (error) {
        await audit(`failed: ${text}: ${messageOf(error)}`).catch(() => {});
        throw error;
      }
    };
    const { description } = prepared;
    return {
      description,
      apply: (): Promise<void> => logged(description, () => prepared.apply()),
      undo: (): Promise<void> => logged(`undo: ${description}`, () => prepared.undo()),
    };
  }

  /** Makes the drivers for a configuration, and changes nothing. It throws if one cannot work. */
  async plan(sources: readonly SourceSettings[]): Promise<SourcePlan> {
    const plan = new Map<string, Entry>();
    for (const [at, settings] of sources.entries()) {
      const host = new DriverHost(this.#context, settings.name, settings.type, `sources[${at}]`);
      host.source.driver = await loadDriver(this.#types, settings, host.context);
      const running = this.#entries.get(settings.name);
      const same =
        isDeepStrictEqual(running?.settings, settings) &&
        running?.host.source.driver?.fingerprint === host.source.driver.fingerprint;
      plan.set(settings.name, running && same ? running : { settings, host });
    }
    return plan;
  }

  /** Stops what the plan replaces or lacks, and lists what it adds. `start` then starts those. */
  async adopt(plan: SourcePlan): Promise<void> {
    const leaving = [...this.#entries].filter(([name, entry]) => plan.get(name) !== entry);
    await Promise.all(leaving.map(([, { host }]) => host.stop()));
    for (const [name, { host }] of leaving) {
      this.#entries.delete(name);
      this.all.delete(host.source.index);
    }
    await this.#context.journal.commit((tx) => this.#record(tx, plan));
    for (const [at, [name, entry]] of [...plan].entries()) {
      entry.host.configPath = `sources[${at}]`;
      if (!this.#entries.has(name)) this.#unstarted.add(entry.host);
      this.#entries.set(name, entry);
      this.all.set(entry.host.source.index, entry.host.source);
    }
    this.#context.structureChanged.emit();
  }

  start(): void {
    for (const host of this.#unstarted) void host.start();
    this.#unstarted.clear();
  }

  async stop(): Promise<void> {
    const started = [...this.#entries.values()].filter(({ host }) => !this.#unstarted.has(host));
    await Promise.all(started.map(({ host }) => host.stop()));
  }

  /** Also finds the sources that were removed while the gateway was stopped. */
  #record(tx: Transaction, plan: SourcePlan): void {
    const { journal, alarms } = this.#context;
    const known = journal.map<string>('source-type');
    for (const [name, type] of [...known.entries()]) {
      if (!this.#entries.has(name)) {
        alarms.observe(tx, GATEWAY_SOURCE, [
          { kind: 'clear', resource: name, type: READING_LIMIT_ALARM },
        ]);
      }
      if (plan.get(name)?.settings.type === type) continue;
      alarms.clearSource(tx, name, `Source ${name} was removed from the configuration`);
      const positions = positionsOf(this.#context, name);
      for (const [key] of [...positions.entries()]) positions.delete(tx, key);
      known.delete(tx, name);
    }
    for (const [name, { settings }] of plan) {
      known.set(tx, name, settings.type);
      journal.indexes('source').assign(tx, name);
    }
  }
}
