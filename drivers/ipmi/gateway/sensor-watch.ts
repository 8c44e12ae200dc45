import type { Reading } from '../../../src/model/equipment.ts';
import { bookClearedCounts, bookPoll, bookRetirements, bookSilences } from '../alarms/from-poll.ts';
import type { PendingChanges } from '../alarms/pending-changes.ts';
import { readChassis } from '../device.ts';
import { type Fru, readFrus } from '../fru/devices.ts';
import { Layout } from '../fru/parts.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { readingOf } from '../sensors/judge.ts';
import type { Limits, Sample } from '../sensors/reader.ts';
import type { LogWatch } from './log-watch.ts';
import type { Sensors, Server } from './server.ts';

/** Some BMCs list their sensors one by one as they start, so one that is missing may yet come. */
const RETIRE_AFTER = 300_000;

/** A sensor that gives nothing for so long may never end its alarms. */
const SILENT_AFTER = 300_000;

/** What one poll saw, and how many records had been read when it began. */
export interface Poll {
  sensors: Sensors;
  samples: Map<Sensor, Sample>;
  recordsRead: number;
}

/** Keeps one BMC's readings, inventory and polled alarms up to date. */
export class SensorWatch {
  readonly #server: Server;
  readonly #log: LogWatch;
  readonly #readings = new Map<string, Reading>();
  /** What each reading was made from. */
  readonly #origins = new WeakMap<Reading, { sample: unknown; limits: Limits; layout: Layout }>();
  /** A status, a state or the power has changed since the parts were last shown. */
  #partsStale = true;
  /** The alarms and error counts that the parts were last shown with. */
  #partsFaults = '';
  /** Parts are not shown until these are read, or each start would look like a change of parts. */
  #frus: readonly Fru[] | undefined;
  #shown: { sensors: Sensors; layout: Layout } | undefined;
  #powerOn: boolean | undefined;
  /** Parts that the latest poll was the first to miss. */
  #doubtful = new Set<Sensor>();
  /** Since when each sensor that has an alarm has given nothing. */
  #silentSince = new Map<Sensor, number>();

  constructor(server: Server, log: LogWatch) {
    this.#server = server;
    this.#log = log;
  }

  get hasDoubts(): boolean {
    return this.#doubtful.size > 0;
  }

  /** Reads every sensor and shows the readings. It never waits for the journal. */
  async poll(sensors: Sensors): Promise<Poll> {
    const { recordsRead } = this.#log;
    const [chassis, samples] = await Promise.all([
      readChassis(this.#server.link),
      sensors.reader.read(sensors.catalogue.sensors),
    ]);
    if (this.#powerOn !== chassis?.powerOn) {
      this.#powerOn = chassis?.powerOn;
      this.#partsStale = true;
      sensors.reader.rouse(sensors.catalogue.sensors);
    }
    this.#show(sensors, sensors.catalogue.sensors);
    return { sensors, samples, recordsRead };
  }

  /** Shows what a few sensors say now, and leaves their alarms to the next poll. */
  async glance(sensors: Sensors, some: readonly Sensor[]): Promise<void> {
    sensors.reader.rouse(some);
    await sensors.reader.read(some);
    if (this.#shown?.sensors === sensors) this.#show(sensors, some);
    this.showParts();
  }

  /** Commits what a poll means for the alarms. The caller holds the turn. */
  async judge(poll: Poll): Promise<void> {
    let { pending, doubtful } = this.#book(poll);
    // A change may have a record behind it, which should be the one to carry it.
    if (pending.observations.length > 0) {
      await this.#log.sync(poll.sensors);
      ({ pending, doubtful } = this.#book(poll));
    }
    this.#doubtful = new Set(doubtful);
    await this.#server.commit(pending);
  }

  #book({ sensors, samples, recordsRead }: Poll): { pending: PendingChanges; doubtful: Sensor[] } {
    const { catalogue, reader, since } = sensors;
    const pending = this.#server.openBooks();
    // A record read since the poll began may be newer than the poll's sample.
    const current = [...samples].filter(([sensor]) => !this.#log.heardSince(sensor, recordsRead));
    const doubtful = bookPoll(pending, current, {
      limits: (sensor): Limits => reader.limits(sensor),
      wasGone: (sensor): boolean => this.#doubtful.has(sensor),
    });
    bookClearedCounts(pending);
    bookSilences(pending, this.#silent(sensors, pending));
    const settled = this.#server.context.clock.monotonic() - since >= RETIRE_AFTER;
    if (settled && catalogue.incomplete === undefined) bookRetirements(pending, catalogue);
    return { pending, doubtful };
  }

  #silent({ catalogue, reader }: Sensors, { active }: PendingChanges): Sensor[] {
    const now = this.#server.context.clock.monotonic();
    const silent = active
      .flatMap(({ sensor }) => catalogue.get(sensor ?? '') ?? [])
      .filter((sensor) => reader.latest(sensor) === null);
    const since = new Map(silent.map((sensor) => [sensor, this.#silentSince.get(sensor) ?? now]));
    this.#silentSince = since;
    return silent.filter((sensor) => now - (since.get(sensor) as number) >= SILENT_AFTER);
  }

  async readInventory(sensors: Sensors): Promise<void> {
    this.#frus = await readFrus(this.#server.link, sensors.catalogue);
    for (const { id, label, warnings, chassis, board, product } of this.#frus) {
      const damaged = warnings.length > 0 && (chassis ?? board ?? product) !== undefined;
      this.#server.warnOnce(
        `fru ${id}`,
        damaged ? `FRU ${label}: ${warnings.join('; ')}` : undefined,
      );
    }
    if (this.#shown?.sensors !== sensors) return;
    this.#shown.layout = new Layout(sensors.catalogue, this.#frus);
    this.#partsStale = true;
    this.showAll();
    this.showParts();
  }

  /** Shows the latest samples again, unless the link has been lost since. */
  showAll(): void {
    const sensors = this.#shown?.sensors;
    if (sensors && this.#readings.size > 0) this.#show(sensors, sensors.catalogue.sensors);
  }

  /** The link is down, so nothing is known of any sensor or part. */
  forget(): void {
    this.#readings.clear();
    this.#doubtful.clear();
    this.#silentSince.clear();
    this.#partsStale = true;
    this.#powerOn = undefined;
  }

  showParts(): void {
    if (!this.#shown || !this.#frus) return;
    const { context, keeper } = this.#server;
    const { sensors, layout } = this.#shown;
    const { active, modules } = this.#server.openBooks();
    const faults = JSON.stringify([
      active.map(({ resource, severity }) => resource + severity),
      [...modules],
    ]);
    if (!this.#partsStale && faults === this.#partsFaults) return;
    this.#partsStale = false;
    this.#partsFaults = faults;
    const parts = layout.parts({
      source: context.name,
      device: keeper.device,
      powerOn: this.#powerOn,
      latest: (sensor): Sample | null | undefined => sensors.reader.latest(sensor),
      readings: this.#readings,
      alarms: active,
      modules,
    });
    context.inventory(parts);
  }

  #show(sensors: Sensors, some: readonly Sensor[]): void {
    const { context, profile } = this.#server;
    const { catalogue, reader } = sensors;
    if (this.#shown?.sensors !== sensors) {
      this.#shown = { sensors, layout: new Layout(catalogue, this.#frus ?? []) };
      this.#readings.clear();
    }
    const { layout } = this.#shown;
    const readings = some.map((sensor) => {
      const [sample, limits] = [reader.latest(sensor), reader.limits(sensor)];
      const former = this.#readings.get(sensor.id);
      const origin = former && this.#origins.get(former);
      if (origin?.layout === layout && origin.sample === sample && origin.limits === limits) {
        return former as Reading;
      }
      const reading = readingOf(context.name, sensor, sample, limits, profile);
      reading.part = layout.partOf(sensor);
      this.#readings.set(sensor.id, reading);
      this.#origins.set(reading, { sample, limits, layout });
      this.#partsStale ||=
        former?.status !== reading.status || `${former.states}` !== `${reading.states}`;
      return reading;
    });
    context.readings(readings, { complete: some === catalogue.sensors });
  }
}
