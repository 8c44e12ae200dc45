import type { Reading } from '../../../src/model/equipment.ts';
import type { Condition } from '../../../src/model/observation.ts';
import { type Severity, worstSeverity } from '../../../src/model/severity.ts';
import {
  bookChassis,
  bookClearedCounts,
  bookPoll,
  bookRetirements,
  bookSilences,
} from '../alarms/from-poll.ts';
import type { PendingChanges } from '../alarms/pending-changes.ts';
import { bookSilentParts } from '../alarms/presence.ts';
import { type Fru, readFrus } from '../fru/devices.ts';
import { Layout } from '../fru/parts.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { doubtOf } from '../sensors/judge.ts';
import type { Limits, Sample } from '../sensors/sample.ts';
import type { LogWatch } from './log-watch.ts';
import type { Sensors, Server } from './server.ts';
import { SilentParts } from './silent-parts.ts';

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
  readonly #origins = new WeakMap<
    Reading,
    { sample: unknown; limits: Limits; layout: Layout; alarm: Severity | undefined }
  >();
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
  /** The last poll, if it changed nothing, with the alarms and parts that it was judged against. */
  #settled: (Poll & { standing: string }) | undefined;
  #silentParts: SilentParts | undefined;
  /** How often the link had logged in at the last poll. */
  #logins: number | undefined;
  /** The worst alarm of each sensor that has one, by its id. */
  #severities = new Map<string, Severity>();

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
    const samples = await sensors.survey.read();
    const powerOn = sensors.survey.chassis?.powerOn;
    this.#partsStale ||= this.#powerOn !== powerOn;
    this.#powerOn = powerOn;
    this.#show(sensors, sensors.catalogue.sensors);
    return { sensors, samples, recordsRead };
  }

  /** Shows what a few sensors say now, and leaves their alarms to the next poll. */
  async glance(sensors: Sensors, some: readonly Sensor[]): Promise<void> {
    await sensors.survey.glance(some);
    if (this.#shown?.sensors === sensors) this.#show(sensors, some);
    this.showParts();
  }

  /** Commits what a poll means for the alarms. The caller holds the turn. */
  async judge(poll: Poll): Promise<void> {
    let pending = this.#server.openChanges();
    const gone = this.#gone(poll.sensors, pending);
    let doubtful = this.#book(pending, poll, gone);
    // A change may have a record behind it, which should be the one to carry it.
    if (pending.observations.length > 0) {
      await this.#log.sync(poll.sensors);
      pending = this.#server.openChanges();
      doubtful = this.#book(pending, poll, gone);
    }
    this.#doubtful = new Set(doubtful);
    await this.#server.commit(pending);
    this.#settled =
      pending.changed || doubtful.length > 0 ? undefined : { ...poll, standing: pending.standing };
  }

  #gone({ survey }: Sensors, known: PendingChanges): Sensor[] {
    const { context, link } = this.#server;
    if (this.#silentParts?.survey !== survey)
      this.#silentParts = new SilentParts(survey, context.clock);
    if (link.counters.logins !== (this.#logins ?? link.counters.logins))
      this.#silentParts.interrupt();
    this.#logins = link.counters.logins;
    return this.#silentParts.gone((sensor) => known.wasPresent(sensor));
  }

  #book(
    pending: PendingChanges,
    { sensors, samples, recordsRead }: Poll,
    gone: readonly Sensor[],
  ): Sensor[] {
    const { catalogue, survey, since } = sensors;
    const last = this.#settled;
    const judged =
      last?.recordsRead === recordsRead && last.standing === pending.standing
        ? last.samples
        : undefined;
    const current: [Sensor, Sample][] = [];
    samples.forEach((sample, sensor) => {
      // A record read since the poll began may be newer than the poll's sample.
      if (judged?.get(sensor) !== sample && !this.#log.heardSince(sensor, recordsRead))
        current.push([sensor, sample]);
    });
    const doubtful = bookPoll(pending, current, {
      limits: (sensor): Limits => survey.limits(sensor),
      wasGone: (sensor): boolean => this.#doubtful.has(sensor),
    });
    const flagged = survey.chassisConditions();
    if (flagged) bookChassis(pending, flagged);
    bookSilentParts(pending, gone);
    bookClearedCounts(pending);
    bookSilences(pending, this.#silent(sensors, pending));
    const settled = this.#server.context.clock.monotonic() - since >= RETIRE_AFTER;
    if (settled && catalogue.incomplete === undefined) bookRetirements(pending, catalogue);
    return doubtful;
  }

  #silent({ catalogue, survey }: Sensors, { active, policy }: PendingChanges): Sensor[] {
    const now = this.#server.context.clock.monotonic();
    const silent = active
      .flatMap(({ sensor }) => catalogue.get(sensor ?? '') ?? [])
      .filter((sensor) => {
        const sample = survey.latest(sensor);
        return sample === null || (sample && doubtOf(sensor, sample, policy) !== undefined);
      });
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
    const { active, modules, standing: faults } = this.#server.openChanges();
    if (!this.#partsStale && faults === this.#partsFaults) return;
    this.#partsStale = false;
    this.#partsFaults = faults;
    this.#showSeverities(active);
    const parts = layout.parts({
      source: context.name,
      device: keeper.device,
      powerOn: this.#powerOn,
      latest: (sensor): Sample | null | undefined => sensors.survey.latest(sensor),
      readings: this.#readings,
      alarms: active,
      modules,
    });
    context.inventory(parts);
  }

  /** A sensor goes by its alarm's severity, which may come from the log or from a severity profile. */
  #showSeverities(active: readonly Condition[]): void {
    this.#severities = new Map();
    for (const { sensor, severity } of active) {
      if (sensor === undefined) continue;
      const worst = worstSeverity([severity, this.#severities.get(sensor) ?? severity]);
      this.#severities.set(sensor, worst ?? severity);
    }
    this.showAll();
    this.#partsStale = false;
  }

  #show(sensors: Sensors, some: readonly Sensor[]): void {
    const { context } = this.#server;
    const { catalogue, survey } = sensors;
    if (this.#shown?.sensors !== sensors) {
      this.#shown = { sensors, layout: new Layout(catalogue, this.#frus ?? []) };
      this.#readings.clear();
    }
    const { layout } = this.#shown;
    const readings = some.map((sensor) => {
      const [sample, limits] = [survey.latest(sensor), survey.limits(sensor)];
      const alarm = this.#severities.get(sensor.id);
      const former = this.#readings.get(sensor.id);
      const origin = former && this.#origins.get(former);
      const same =
        origin?.layout === layout && origin.sample === sample && origin.limits === limits;
      if (same && origin.alarm === alarm) return former as Reading;
      const reading = survey.reading(sensor);
      reading.part = layout.partOf(sensor);
      reading.severity = alarm ?? reading.severity;
      // A sensor that never answers is for a part that the server lacks. This one is news.
      const lapsed = (origin?.sample || former?.note) && !survey.isOff();
      if (sample === null && (alarm || lapsed)) reading.note = 'It has stopped giving a reading';
      this.#readings.set(sensor.id, reading);
      this.#origins.set(reading, { sample, limits, layout, alarm });
      this.#partsStale ||=
        former?.status !== reading.status || `${former.states}` !== `${reading.states}`;
      return reading;
    });
    const complete = some === catalogue.sensors;
    context.readings(complete ? [...readings, ...survey.otherReadings()] : readings, { complete });
  }
}
