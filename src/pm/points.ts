import { type Actor, GATEWAY_SOURCE } from '../model/alarm.ts';
import { PERFORMANCE_ALARM_TYPES, type PerformanceSample } from '../model/observation.ts';
import { OrderedMap } from '../model/ordered-map.ts';
import type { StoredMap, Transaction } from '../model/storage.ts';
import type { ClosedWindows } from './closed-windows.ts';
import type { MonitorSettings } from './config.ts';
import type { PmContext } from './context.ts';
import type { PointAction } from './measured.ts';
import { MonitoredPoint, type PointContext, type PointRecord } from './monitored-point.ts';
import { pointLimitReport } from './reports.ts';
import { compileRules } from './rules.ts';
import { MOST_AHEAD, REFUSALS, type Refusal, refusalOf } from './sample-check.ts';

const SAVED_AT_ONCE = 500;

/** Every monitored point. Counting is in memory; a commit happens only when a window turns or a report is due. */
export class Points {
  readonly byIndex = new OrderedMap<MonitoredPoint>();
  readonly counts = Object.fromEntries(['counted', ...REFUSALS].map((key) => [key, 0])) as Record<
    'counted' | Refusal,
    number
  >;
  readonly #core: PmContext;
  readonly #context: PointContext;
  readonly #records: StoredMap<PointRecord>;
  readonly #bySource = new Map<string, Map<string, MonitoredPoint>>();
  readonly #unsaved = new Set<MonitoredPoint>();
  #rules: ReturnType<typeof compileRules>;
  #size = 0;
  #saving: Promise<void> | undefined;
  #atLimit = false;

  constructor(
    core: PmContext,
    history: ClosedWindows,
    counted: PointContext['counted'],
    monitors: readonly MonitorSettings[],
  ) {
    this.#core = core;
    this.#records = core.journal.map('pm.point');
    this.#rules = compileRules(core.config.pm, monitors);
    const changed = (point: MonitoredPoint): void => void this.save([point]);
    this.#context = { clock: core.clock, alarms: core.alarms, history, changed, counted };
    for (const record of this.#records.values()) {
      const point = this.#add(record);
      point.index = core.journal.indexes('pm.point').get(point.key) as number;
      this.byIndex.set(point.index, point);
    }
  }

  all(): MonitoredPoint[] {
    return [...this.#bySource.values()].flatMap((points) => [...points.values()]);
  }

  markSuspect(): void {
    for (const point of this.all()) for (const counter of point.counters) counter.markSuspect();
  }

  take(source: string, samples: readonly PerformanceSample[]): void {
    const now = Math.floor(this.#core.clock.now() / 1000);
    for (const sample of samples) {
      const refusal = refusalOf(sample, now) ?? this.#count(source, sample, now);
      this.counts[refusal ?? 'counted']++;
      if (refusal) this.#core.sources.refuseSample(source, refusal, sample);
    }
  }

  /** Takes over the configuration in force, and the threshold monitors that are not suspended. */
  applyRules(monitors: readonly MonitorSettings[]): void {
    const { config, clock } = this.#core;
    this.#rules = compileRules(config.pm, monitors);
    for (const point of this.all()) {
      point.apply(this.#rules(point.source, point.name), Math.floor(clock.now() / 1000));
    }
  }

  /** An operator's action on the points with these indexes, which `words` name in the log. */
  act(
    tx: Transaction,
    actor: Actor,
    action: PointAction,
    indexes: readonly number[],
    words: string,
  ): void {
    const points = indexes.flatMap((index) => this.byIndex.get(index) ?? []);
    for (const source of new Set(points.map((point) => point.source))) {
      this.#core.alarms.audit(tx, actor, source, `pm ${action} ${words}`);
    }
    if (action === 'forget') {
      this.forget(tx, points);
      return;
    }
    for (const point of points) {
      point.remember(tx);
      if (action === 'reset') for (const counter of point.counters) counter.reset();
      else point.suspended = action === 'suspend';
      this.#records.set(tx, point.key, point.save(tx, point.index));
    }
  }

  /** The points of a source that has left the configuration go too. */
  async configure(): Promise<void> {
    const { config, journal } = this.#core;
    const sources = new Set(config.sources.map(({ name }) => name));
    const orphans = this.all().filter(({ source }) => !sources.has(source));
    await journal.commit((tx) => this.forget(tx, orphans));
  }

  /** Stops monitoring points and clears their alarms. A further sample starts one afresh. */
  forget(tx: Transaction, points: readonly MonitoredPoint[]): void {
    const { alarms, config } = this.#core;
    const keys = new Set(points.map(({ key }) => key));
    for (const source of new Set(points.map((point) => point.source))) {
      const own = alarms
        .presentOf(source)
        .filter(
          ({ type, resource }) =>
            PERFORMANCE_ALARM_TYPES.includes(type) && keys.has(`${source}/${resource}`),
        );
      const text = 'The point is no longer monitored';
      alarms.observe(
        tx,
        source,
        own.map(({ resource, type, qualifier }) => ({
          kind: 'clear',
          resource,
          type,
          qualifier,
          text,
        })),
      );
    }
    for (const point of points) {
      this.#records.delete(tx, point.key);
      if (this.#unsaved.delete(point)) tx.onRollback(() => this.#unsaved.add(point));
    }
    const room = this.#size - points.length < config.pm.maxPoints;
    if (room) alarms.observe(tx, GATEWAY_SOURCE, [pointLimitReport(0, false)]);
    tx.afterCommit(() => {
      this.#atLimit &&= !room;
      for (const point of points) {
        if (this.#bySource.get(point.source)?.delete(point.name)) this.#size--;
        this.byIndex.delete(point.index);
      }
    });
  }

  /** Resolves once these points' states are in the journal, or the gateway has given up on the disk. */
  save(points: readonly MonitoredPoint[]): Promise<void> {
    for (const point of points) this.#unsaved.add(point);
    this.#saving ??= this.#saveAll();
    return this.#saving;
  }

  async #saveAll(): Promise<void> {
    const { journal } = this.#core;
    const job = (tx: Transaction): void => {
      let left = SAVED_AT_ONCE;
      for (const point of this.#unsaved) {
        if (left-- === 0) break;
        const index = journal.indexes('pm.point').assign(tx, point.key);
        this.#records.set(tx, point.key, point.save(tx, index));
        tx.afterCommit(() => {
          this.#unsaved.delete(point);
          this.byIndex.set(index, point);
        });
      }
    };
    try {
      do await journal.commit(job);
      while (this.#unsaved.size > 0);
    } catch (error) {
      this.#core.log.error(`performance registers were not saved: ${error}`);
    } finally {
      this.#saving = undefined;
    }
  }

  #add(record: PointRecord): MonitoredPoint {
    const point = new MonitoredPoint(
      this.#context,
      record,
      this.#rules(record.source, record.name),
    );
    const points = this.#bySource.get(record.source) ?? new Map();
    this.#bySource.set(record.source, points.set(record.name, point));
    this.#size++;
    return point;
  }

  #count(source: string, sample: PerformanceSample, now: number): Refusal | undefined {
    const time = Math.floor(sample.time / 1000);
    let point = this.#bySource.get(source)?.get(sample.point);
    if (!point) {
      if (this.#size >= this.#core.config.pm.maxPoints) return this.#overLimit();
      point = this.#add({
        source,
        name: sample.point,
        suspended: false,
        since: time,
        state: { alarmed: [] },
      });
      void this.save([point]);
    }
    // Otherwise one spell with the clock set years ahead would silence the point for years.
    if (point.lastSample > now + 2 * MOST_AHEAD)
      for (const counter of point.counters) counter.rewind();
    point.since = Math.min(point.since, time);
    const second = { time, blocks: sample.blocks, errored: sample.errored, defect: sample.defect };
    for (const counter of point.counters) {
      const taken =
        sample.kind === 'cumulative'
          ? counter.addTotals(sample.end, second, sample.bits)
          : counter.add(sample.end, second);
      if (!taken) return 'repeated';
    }
    return undefined;
  }

  #overLimit(): Refusal {
    const { journal, alarms, config } = this.#core;
    if (!this.#atLimit) {
      const report = pointLimitReport(config.pm.maxPoints, true);
      journal.commit((tx) => alarms.observe(tx, GATEWAY_SOURCE, [report])).catch(() => {});
    }
    this.#atLimit = true;
    return 'overLimit';
  }
}
