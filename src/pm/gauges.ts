import type { Alarm, Subject } from '../model/alarm.ts';
import type { Reading } from '../model/equipment.ts';
import { messageOf } from '../model/errors.ts';
import type { Observation } from '../model/observation.ts';
import type { Job, StoredMap, Transaction } from '../model/storage.ts';
import { describeBreach, type Limit, LimitTracker, thresholdInfo } from '../profiles/limits.ts';
import type { PmContext } from './context.ts';
import { READING_THRESHOLD } from './reports.ts';
import { readingTest } from './rules.ts';
import type { Monitor } from './service.ts';

/** One monitor on one reading. */
interface Watch {
  readonly monitor: Monitor;
  readonly tracker: LimitTracker;
  /** The resource of its alarm, which must not change while that stands. */
  resource: string | undefined;
  /** What was last reported; at first, any alarm from before the monitors changed. */
  breached: Limit | Alarm | undefined;
}

interface Superseded {
  source: string;
  id: string;
  name: string;
}

const keyOf = (source: string, id: string | undefined): string => `${source}/${id}`;
/** A monitor's name has no slash, and several readings may share a resource. */
const qualifierOf = (monitor: string, id: string): string => `${monitor}/${id}`;
const monitorOf = ({ qualifier }: Alarm): string => qualifier.slice(0, qualifier.indexOf('/'));

function limitsOf({ high, low, hysteresis = 0, samples = 1, severity }: Monitor): Limit[] {
  const shared = { severity, hysteresis, samples };
  return [
    ...(high === undefined ? [] : [{ ...shared, high }]),
    ...(low === undefined ? [] : [{ ...shared, low }]),
  ];
}

const says = ({ severity, threshold }: Alarm, limit: Limit): boolean =>
  severity === limit.severity && threshold?.threshold === (limit.high ?? limit.low);

/** Holds readings against the threshold monitors. An unknown value raises and clears nothing. */
export class Gauges {
  readonly #core: PmContext;
  /** The readings whose own limits an overriding monitor replaces. Stored, since a driver may raise before it reads. */
  readonly #superseded: StoredMap<Superseded>;
  #monitors: { monitor: Monitor; fits: ReturnType<typeof readingTest> }[] = [];
  readonly #watches = new Map<string, Watch[]>();
  /** The alarms that stood when the monitors changed, by reading, until that is next seen. */
  readonly #standing = new Map<string, Alarm[]>();
  /** What waits for the disk: of each alarm only the latest raise and clear, so it cannot pile up. */
  readonly #unsaved = new Map<string, [source: string, Observation]>();

  constructor(core: PmContext) {
    this.#core = core;
    this.#superseded = core.journal.map('pm.superseded');
    core.alarms.supersede(
      ({ source, sensor, threshold, type }: Subject): boolean =>
        this.#superseded.size > 0 &&
        threshold !== undefined &&
        type !== READING_THRESHOLD &&
        this.#superseded.has(keyOf(source, sensor)),
    );
  }

  /** Takes the monitors that are in force, and holds the present readings against them at once. */
  configure(monitors: readonly Monitor[]): void {
    const gauges = monitors.filter(({ readings }) => readings?.length);
    this.#commit((tx) => {
      const before = this.#monitors;
      tx.onRollback(() => {
        this.#monitors = before;
      });
      this.#monitors = gauges.map((monitor) => ({
        monitor,
        fits: readingTest(monitor.readings ?? []),
      }));
      const freed = [...this.#superseded.entries()].filter(
        ([, each]) => !this.#isOverridden(each.source, each),
      );
      for (const [key] of freed) this.#superseded.delete(tx, key);
      if (freed.length > 0) this.#core.alarms.reassess(tx);
      this.#save(tx);
      tx.afterCommit(() => this.#startAfresh());
    });
  }

  take(source: string, readings: readonly Reading[]): void {
    if (this.#monitors.length === 0) return;
    for (const reading of readings) {
      const watches = this.#watches.get(keyOf(source, reading.id)) ?? this.#watch(source, reading);
      for (const watch of watches) this.#judge(source, reading, watch);
    }
  }

  #startAfresh(): void {
    const { alarms, sources } = this.#core;
    this.#watches.clear();
    this.#standing.clear();
    for (const source of sources.all.values()) {
      for (const alarm of alarms.presentOf(source.name)) {
        if (alarm.type !== READING_THRESHOLD) continue;
        const key = keyOf(source.name, alarm.sensor);
        const isWatched = this.#monitors.some(({ monitor }) => monitor.name === monitorOf(alarm));
        if (isWatched) this.#standing.set(key, [...(this.#standing.get(key) ?? []), alarm]);
        else this.#withdraw(alarm);
      }
      this.take(
        source.name,
        Array.from(source.sensors.values(), ({ reading }) => reading),
      );
    }
  }

  #watch(source: string, reading: Reading): Watch[] {
    const { id, name } = reading;
    const key = keyOf(source, id);
    const standing = this.#standing.get(key) ?? [];
    this.#standing.delete(key);
    const monitors = this.#monitors.filter(({ fits }) => fits(source, reading));
    const watches = monitors.map(({ monitor }): Watch => {
      const alarm = standing.find((each) => monitorOf(each) === monitor.name);
      const tracker = new LimitTracker(limitsOf(monitor), { active: alarm && monitor.severity });
      return { monitor, tracker, resource: alarm?.resource, breached: alarm };
    });
    this.#watches.set(key, watches);
    for (const alarm of standing) {
      if (!monitors.some(({ monitor }) => monitor.name === monitorOf(alarm))) this.#withdraw(alarm);
    }
    if (this.#isOverridden(source, reading) && !this.#superseded.has(key)) {
      this.#commit((tx) => {
        if (!this.#isOverridden(source, reading)) return;
        this.#superseded.set(tx, key, { source, id, name });
        if (this.#core.alarms.activeOf(source).some(({ sensor }) => sensor === id))
          this.#core.alarms.reassess(tx);
      });
    }
    return watches;
  }

  #judge(source: string, reading: Reading, watch: Watch): void {
    const { id, name, value, unit, subsystem } = reading;
    if (value === null) {
      watch.tracker.interrupt();
      return;
    }
    const breached = watch.tracker.sample(value);
    const before = watch.breached;
    watch.breached = breached;
    if (breached === before || (breached && before && 'id' in before && says(before, breached)))
      return;
    watch.resource ??= reading.resource ?? name;
    const { monitor, resource } = watch;
    const key = { resource, type: READING_THRESHOLD, qualifier: qualifierOf(monitor.name, id) };
    const time = this.#core.clock.now();
    if (!breached) {
      const text = `${name} is ${`${value} ${unit}`.trim()}, back within the limits of monitor ${monitor.name}`;
      this.#report(source, { kind: 'clear', ...key, time, text });
      return;
    }
    this.#report(source, {
      kind: 'raise',
      ...key,
      time,
      severity: breached.severity,
      eventType: 'qualityOfServiceAlarm',
      probableCause: 'thresholdCrossed',
      threshold: thresholdInfo(breached, value, unit),
      sensor: id,
      subsystem,
      text: `${describeBreach(name, breached, value, unit)} (monitor ${monitor.name})`,
    });
  }

  #isOverridden(source: string, reading: { id: string; name: string }): boolean {
    return this.#monitors.some(({ monitor, fits }) => monitor.override && fits(source, reading));
  }

  #withdraw(alarm: Alarm): void {
    const { source, resource, type, qualifier } = alarm;
    const text = `Monitor ${monitorOf(alarm)} no longer watches this: ${alarm.text}`;
    this.#report(source, { kind: 'clear', resource, type, qualifier, text });
  }

  #report(source: string, observation: Extract<Observation, { kind: 'raise' | 'clear' }>): void {
    if (this.#unsaved.size === 0) this.#commit((tx) => this.#save(tx));
    // A raise and its clear both count, in the order in which they last happened.
    const key = JSON.stringify([
      source,
      observation.resource,
      observation.qualifier,
      observation.kind,
    ]);
    this.#unsaved.delete(key);
    this.#unsaved.set(key, [source, observation]);
  }

  #save(tx: Transaction): void {
    const saved = [...this.#unsaved];
    this.#unsaved.clear();
    tx.onRollback(() => {
      for (const [key, report] of saved) this.#unsaved.set(key, report);
    });
    for (const [, [source, observation]] of saved)
      this.#core.alarms.observe(tx, source, [observation]);
  }

  #commit(job: Job<void>): void {
    const { journal, log } = this.#core;
    journal
      .commit(job)
      .catch((error: unknown) => log.debug(`threshold monitors: ${messageOf(error)}`));
  }
}
