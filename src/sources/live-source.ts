import type { AlarmService } from '../alarms/service.ts';
import { type AlarmType, GATEWAY_SOURCE } from '../model/alarm.ts';
import type { Clock } from '../model/clock.ts';
import type { Driver } from '../model/driver.ts';
import type { Part, Reading } from '../model/equipment.ts';
import { type Health, rollUp } from '../model/health.ts';
import type { Journal } from '../model/journal.ts';
import type { Listeners } from '../model/listeners.ts';
import type { Logger } from '../model/logger.ts';
import type { Link, Observation, PerformanceSample } from '../model/observation.ts';
import type { OrderedMap } from '../model/ordered-map.ts';
import { LiveSensor } from './live-sensor.ts';
import type { RejectedInput, Sensor, Source, SourceState } from './service.ts';

/** What the sources of one gateway share. */
export interface SourceContext {
  clock: Clock;
  log: Logger;
  journal: Journal;
  alarms: AlarmService;
  stateDir: string;
  sensors: OrderedMap<Sensor>;
  structureChanged: Listeners;
  /** A source has lost contact with its equipment. */
  linkLost: Listeners;
  readings: Listeners<[string, readonly Reading[]]>;
  samples: Listeners<[string, readonly PerformanceSample[]]>;
}

export const MOST_READINGS = 20_000;
const MOST_PARTS = 5000;
const MOST_COUNTERS = 100;
const REJECTED_KEPT = 5;
const LONGEST_REJECTED = 200;

export const READING_LIMIT_ALARM = 'reading-limit';

/** What is known of one source while one driver serves it. */
export class LiveSource implements Source {
  readonly name: string;
  readonly type: string;
  state: SourceState = 'connecting';
  reason: string | undefined;
  lastContact: number | undefined;
  readonly counters: Record<string, number> = Object.create(null);
  readonly rejected: RejectedInput[] = [];
  readonly sensors = new Map<string, LiveSensor>();
  parts: readonly Part[] = [];
  driver: Driver | undefined;
  readonly #context: SourceContext;
  #full = false;

  constructor(context: SourceContext, name: string, type: string) {
    this.#context = context;
    this.name = name;
    this.type = type;
  }

  get index(): number {
    return this.#context.journal.indexes('source').get(this.name) ?? 0;
  }

  health(): Health {
    const readings = Array.from(this.sensors.values(), ({ reading }) => reading);
    return rollUp(readings, this.#context.alarms.groupsOf(this.name));
  }

  alarmTypes(): readonly AlarmType[] {
    return this.driver?.alarmTypes?.() ?? [];
  }

  contact(): void {
    this.lastContact = this.#context.clock.now();
    if (this.state === 'connecting') this.state = 'up';
  }

  count(counter: string, by = 1): void {
    if (!(counter in this.counters) && Object.keys(this.counters).length >= MOST_COUNTERS) return;
    this.counters[counter] = (this.counters[counter] ?? 0) + by;
  }

  reject(reason: string, input: string): void {
    this.count(reason);
    // A slice alone would keep the whole input in memory.
    const start = Buffer.from(input.slice(0, LONGEST_REJECTED)).toString();
    this.rejected.push({ time: this.#context.clock.now(), reason, input: start });
    if (this.rejected.length > REJECTED_KEPT) this.rejected.shift();
  }

  link({ up, reason }: Link): void {
    if (!up && this.state !== 'down') this.#context.linkLost.emit();
    this.state = up ? 'up' : 'down';
    this.reason = up ? undefined : reason;
    if (up) return;
    const unknown = Array.from(this.sensors.values(), ({ reading }): Reading => {
      const { severity: _severity, note: _note, notUnderstood: _notUnderstood, ...rest } = reading;
      return { ...rest, value: null, status: 'unknown', states: [] };
    });
    this.setReadings(unknown, false);
  }

  setParts(parts: readonly Part[]): void {
    const kept = parts.slice(0, MOST_PARTS).map((part) => ({ ...part }));
    if (JSON.stringify(kept) === JSON.stringify(this.parts)) return;
    this.parts = kept;
    this.#context.structureChanged.emit();
  }

  setReadings(readings: readonly Reading[], complete: boolean): void {
    const { clock } = this.#context;
    const monotonic = clock.monotonic();
    const added: LiveSensor[] = [];
    for (const reading of readings) {
      let sensor = this.sensors.get(reading.id);
      if (!sensor) {
        if (this.sensors.size >= MOST_READINGS) {
          this.#overflow();
          continue;
        }
        sensor = new LiveSensor(this.name, reading, clock);
        this.sensors.set(reading.id, sensor);
        added.push(sensor);
      }
      sensor.update(reading, monotonic);
    }
    if (complete && this.sensors.size > readings.length) {
      this.#remove(new Set(readings.map(({ id }) => id)));
    }
    if (added.length > 0) this.#index(added);
    this.#context.readings.emit(this.name, readings);
  }

  /** Takes its sensors out of the gateway's table. */
  withdraw(): void {
    this.#remove(new Set());
  }

  #remove(kept: ReadonlySet<string>): void {
    for (const [id, sensor] of this.sensors) {
      if (kept.has(id)) continue;
      this.sensors.delete(id);
      this.#context.sensors.delete(sensor.index);
    }
    this.#context.structureChanged.emit();
  }

  #index(added: readonly LiveSensor[]): void {
    const { journal, sensors, structureChanged } = this.#context;
    const indexes = journal.indexes('sensor');
    const keyOf = ({ reading }: LiveSensor): string => `${this.name}/${reading.id}`;
    const publish = (): void => {
      for (const sensor of added) {
        if (this.sensors.get(sensor.reading.id) !== sensor) continue;
        sensor.index = indexes.get(keyOf(sensor)) as number;
        sensors.set(sensor.index, sensor);
      }
      structureChanged.emit();
    };
    if (added.every((sensor) => indexes.get(keyOf(sensor)) !== undefined)) {
      publish();
      return;
    }
    journal
      .commit((tx) => {
        for (const sensor of added) indexes.assign(tx, keyOf(sensor));
        tx.afterCommit(publish);
      })
      // It rejects only when the gateway stops.
      .catch(() => {});
  }

  #overflow(): void {
    this.count('readingsDropped');
    if (this.#full) return;
    this.#full = true;
    const raise: Observation = {
      kind: 'raise',
      resource: this.name,
      type: READING_LIMIT_ALARM,
      severity: 'minor',
      eventType: 'processingErrorAlarm',
      probableCause: 'resourceAtOrNearingCapacity',
      text: `${this.name} has more than ${MOST_READINGS} readings, and further ones are not shown`,
      repairAdvice: 'Check that its profile does not make a new reading of each message.',
    };
    const { journal, alarms } = this.#context;
    journal.commit((tx) => alarms.observe(tx, GATEWAY_SOURCE, [raise])).catch(() => {});
  }
}
