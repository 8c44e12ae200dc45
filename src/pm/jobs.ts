import { EARLIEST_PLAUSIBLE_TIME } from '../model/clock.ts';
import { messageOf, TraplineError } from '../model/errors.ts';
import type { StoredMap, Transaction } from '../model/storage.ts';
import { type JobSettings, MOST_JOBS } from './config.ts';
import type { PmContext } from './context.ts';
import { measurementCsv } from './csv.ts';
import type { Files } from './files.ts';
import type { Points } from './points.ts';
import { LATEST_SAMPLE, PERIOD_SECONDS, WINDOWS_KEPT } from './register.ts';
import { globTest } from './rules.ts';
import type { Tidemarks } from './tidemarks.ts';

export interface JobRecord {
  settings: JobSettings;
  origin: 'configuration' | 'runtime';
  state: 'active' | 'suspended';
  /** The start of the first window that is in no file yet, in seconds since 1970. */
  from: number;
}

/** Reporting periods lie on multiples of their length. */
export function reportEnd({ from, settings }: JobRecord): number {
  const every = settings.every / 1000;
  return from - (from % every) + every;
}

/** Measurement jobs: each writes a file for every reporting period. */
export class Jobs {
  readonly #core: PmContext;
  readonly #records: StoredMap<JobRecord>;
  readonly #points: Points;
  readonly #tidemarks: Tidemarks;
  readonly #files: Files;
  #running: Promise<void> | undefined;
  #lastFailure = '';

  constructor(core: PmContext, points: Points, tidemarks: Tidemarks, files: Files) {
    this.#core = core;
    this.#records = core.journal.map('pm.job');
    this.#points = points;
    this.#tidemarks = tidemarks;
    this.#files = files;
  }

  list(): JobRecord[] {
    return [...this.#records.values()].sort((a, b) => (a.settings.name < b.settings.name ? -1 : 1));
  }

  async configure(): Promise<void> {
    const { journal, config } = this.#core;
    await journal.commit((tx) => {
      for (const { settings, origin } of this.list()) {
        const kept =
          origin === 'runtime' || config.pm.jobs.some(({ name }) => name === settings.name);
        if (!kept) this.#records.delete(tx, settings.name);
      }
      for (const settings of config.pm.jobs) {
        const known = this.#records.get(settings.name);
        const same =
          known?.origin === 'configuration' &&
          JSON.stringify(known.settings) === JSON.stringify(settings);
        if (!same) this.#put(tx, settings, 'configuration', known);
      }
    });
    await this.#watchReadings();
  }

  async add(settings: JobSettings): Promise<JobRecord> {
    const record = await this.#core.journal.attempt((tx) => {
      if (this.#records.has(settings.name)) {
        throw new TraplineError('conflict', `there is a job named "${settings.name}" already`);
      }
      if (this.#records.size >= MOST_JOBS)
        throw new TraplineError('limit', `there are ${MOST_JOBS} jobs, which is the limit`);
      return this.#put(tx, settings, 'runtime');
    });
    await this.#watchReadings();
    return record;
  }

  /** A resumed job goes on from the present window. */
  setState(name: string, state: JobRecord['state']): Promise<JobRecord> {
    return this.#core.journal.attempt((tx) => {
      const record = this.#known(name);
      if (record.state === state) return record;
      const next = { ...record, state, from: this.#presentWindow(record.settings) };
      this.#records.set(tx, name, next);
      return next;
    });
  }

  async stop(name: string): Promise<void> {
    await this.#core.journal.attempt((tx) => {
      if (this.#known(name).origin === 'configuration') {
        throw new TraplineError(
          'conflict',
          `the job "${name}" is in the configuration; remove it there, or suspend it`,
        );
      }
      this.#records.delete(tx, name);
    });
    await this.#watchReadings();
  }

  /** Writes the files that are due, one at a time. */
  tick(now: number): void {
    if (this.#running || this.#records.size === 0 || now * 1000 < EARLIEST_PLAUSIBLE_TIME) return;
    this.#running = this.#reportAll(now).finally(() => {
      this.#running = undefined;
    });
  }

  /** Resolves once no file is being written. */
  async settled(): Promise<void> {
    await this.#running;
  }

  async #reportAll(now: number): Promise<void> {
    for (const record of this.list()) {
      try {
        if (record.state === 'active') await this.#report(record, now);
      } catch (error) {
        const failure = messageOf(error);
        if (failure !== this.#lastFailure)
          this.#core.log.error(`job ${record.settings.name}: ${failure}`);
        this.#lastFailure = failure;
      }
    }
  }

  async #report(record: JobRecord, now: number): Promise<void> {
    const { name, granularity, points: pointGlobs, readings: readingGlobs } = record.settings;
    const moveTo =
      (from: number) =>
      (tx: Transaction): void => {
        if (this.#records.get(name) === record) this.#records.set(tx, name, { ...record, from });
      };
    const present = this.#presentWindow(record.settings);
    const oldest = present - WINDOWS_KEPT[granularity] * PERIOD_SECONDS[granularity];
    // After a long stop, or a step of the clock.
    if (record.from < oldest) return this.#core.journal.attempt(moveTo(oldest));
    if (record.from > present + 86_400) return this.#core.journal.attempt(moveTo(present));

    const to = reportEnd(record);
    if (now < to) return;
    const [isPoint, isReading] = [globTest(pointGlobs), globTest(readingGlobs)];
    const points = this.#points.all().filter((point) => isPoint(point.name));
    const found = points.length > 0 || pointGlobs.length === 0;
    const complete = found && points.every((point) => point.hasPassed(to));
    if (!complete && now < to + LATEST_SAMPLE) return;
    await this.#tidemarks.save([]);
    const readings = [...this.#tidemarks.byIndex.values()].filter(
      ({ source, id, name }) => isReading(`${source}/${name}`) || isReading(`${source}/${id}`),
    );
    const text = measurementCsv(points, readings, granularity, record.from, to);
    await this.#files.publish(name, record.from * 1000, text, moveTo(to));
  }

  #presentWindow({ granularity }: JobSettings): number {
    const length = PERIOD_SECONDS[granularity];
    return Math.floor(this.#core.clock.now() / 1000 / length) * length;
  }

  #put(
    tx: Transaction,
    settings: JobSettings,
    origin: JobRecord['origin'],
    known?: JobRecord,
  ): JobRecord {
    const continues = known?.settings.granularity === settings.granularity;
    const from = known && continues ? known.from : this.#presentWindow(settings);
    const record: JobRecord = { settings, origin, state: known?.state ?? 'active', from };
    this.#records.set(tx, settings.name, record);
    return record;
  }

  #known(name: string): JobRecord {
    const record = this.#records.get(name);
    if (record) return record;
    throw new TraplineError('not-found', `there is no job named "${name}"`);
  }

  #watchReadings(): Promise<void> {
    const ofJobs = this.list().flatMap(({ settings }) => settings.readings);
    return this.#tidemarks.configure([...this.#core.config.pm.tidemarks, ...ofJobs]);
  }
}
