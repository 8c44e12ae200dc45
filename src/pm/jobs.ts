import { type Control, itemNamed, parseWritten } from '../alarms/control/control.ts';
import { ViewedMap } from '../alarms/control/viewed-map.ts';
import { type Actor, GATEWAY_SOURCE } from '../model/alarm.ts';
import { EARLIEST_PLAUSIBLE_TIME } from '../model/clock.ts';
import { messageOf, TraplineError } from '../model/errors.ts';
import type { Transaction } from '../model/storage.ts';
import { formatDuration } from '../model/text.ts';
import {
  type JobRequest,
  type JobSettings,
  jobKeys,
  jobName,
  jobRequestSchema,
  MOST_JOBS,
  secondsOf,
} from './config.ts';
import type { PmContext } from './context.ts';
import { measurementCsv } from './csv.ts';
import type { Files } from './files.ts';
import { isOver, type JobRecord, reportEnd, startsOf, writtenJob } from './job-record.ts';
import type { Points } from './points.ts';
import { LATEST_SAMPLE, PERIOD_SECONDS, WINDOWS_KEPT } from './register.ts';
import { globTest, readingTest } from './rules.ts';
import type { Job } from './service.ts';
import type { Tidemarks } from './tidemarks.ts';
import { isShort, ShortWindows, storedWindows } from './windows.ts';

/** How many seconds a file of short windows waits for late samples. */
const SHORT_PATIENCE = 120;

/** Measurement jobs (ITU-T Q.827.1, 7.3.3.1): each writes a file for every reporting period. */
export class Jobs implements Control<JobRequest, Job> {
  readonly noun = 'job';
  readonly schema = jobRequestSchema;
  readonly keys = jobKeys;
  readonly #core: PmContext;
  readonly #records: ViewedMap<JobRecord, Job[]>;
  readonly #points: Points;
  readonly #tidemarks: Tidemarks;
  readonly #files: Files;
  /** By the settings that they were made for. */
  readonly #short: Map<JobSettings, ShortWindows>;
  /** The `from` of each job whose file could not be written, so that this is told once. */
  readonly #failed = new Map<string, number>();
  #running: Promise<void> | undefined;

  constructor(
    core: PmContext,
    points: Points,
    tidemarks: Tidemarks,
    files: Files,
    short: Map<JobSettings, ShortWindows>,
  ) {
    this.#core = core;
    this.#records = new ViewedMap(core.journal.map<JobRecord>('pm.job'), (map) =>
      [...map.entries()]
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(
          ([name, record]): Job => ({
            name,
            origin: record.origin === 'runtime' ? 'operator' : 'configuration',
            record,
          }),
        ),
    );
    this.#points = points;
    this.#tidemarks = tidemarks;
    this.#files = files;
    this.#short = short;
  }

  readonly suspension = {
    isSuspended: (job: Job): boolean => job.record.state === 'suspended',
    /** A resumed job goes on from the present window. */
    set: (tx: Transaction, actor: Actor, name: string, suspended: boolean): Job => {
      const record = itemNamed(this, name).record;
      const state = suspended ? 'suspended' : 'active';
      if (record.state !== state) {
        this.#records.set(tx, name, {
          ...record,
          state,
          from: this.#presentWindow(record.settings),
        });
        this.#changed(tx, actor, `${suspended ? 'Suspended' : 'Resumed'} job ${name}`);
      }
      return itemNamed(this, name);
    },
  };

  room(): number {
    return MOST_JOBS - this.#records.size;
  }

  all(): readonly Job[] {
    return this.#records.view;
  }

  written(job: Job): ReturnType<typeof writtenJob> {
    return writtenJob(job.record);
  }

  check(name: string, { stop = Infinity }: JobRequest): void {
    parseWritten(jobName, name);
    this.#refuseConfigured(name);
    if (!this.#records.has(name) && this.room() <= 0) {
      throw new TraplineError('limit', `there are ${MOST_JOBS} jobs, which is the limit`);
    }
    if (stop <= this.#core.clock.now()) {
      throw new TraplineError(
        'invalid',
        `the job "${name}" would never run; give a stop after now`,
      );
    }
  }

  put(tx: Transaction, actor: Actor, name: string, request: JobRequest): Job {
    this.check(name, request);
    const verb = this.#records.has(name) ? 'Changed' : 'Added';
    this.#put(tx, { ...request, name }, 'runtime');
    const { points, readings, granularity, every } = request;
    const what = `${[...points, ...readings].join(', ')} by ${granularity}, every ${formatDuration(every)}`;
    this.#changed(tx, actor, `${verb} job ${name}: ${what}`);
    return itemNamed(this, name);
  }

  /** Its files stay. */
  remove(tx: Transaction, actor: Actor, name: string): Job {
    const job = itemNamed(this, name);
    this.#refuseConfigured(name);
    this.#records.delete(tx, name);
    this.#changed(tx, actor, `Stopped job ${name}`);
    return job;
  }

  async configure(): Promise<void> {
    const { journal, config } = this.#core;
    await journal.commit((tx) => {
      for (const { name, origin } of this.all()) {
        const kept = origin === 'operator' || config.pm.jobs.some((job) => job.name === name);
        if (!kept) this.#records.delete(tx, name);
      }
      for (const settings of config.pm.jobs) {
        const known = this.#records.get(settings.name);
        const same =
          known?.origin === 'configuration' &&
          JSON.stringify(known.settings) === JSON.stringify(settings);
        if (!same) this.#put(tx, settings, 'configuration');
      }
    });
    await this.#watch();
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
    for (const job of this.all()) {
      const record = job.record;
      const short = this.#short.get(record.settings);
      const isIdle = record.state !== 'active' || isOver(record);
      // While files cannot be written, memory holds an hour beyond the reporting period.
      const oldest = now - record.settings.every / 1000 - LATEST_SAMPLE;
      short?.keepFrom(isIdle ? Infinity : Math.max(record.from, oldest));
      try {
        if (!isIdle) await this.#report(record, now, short);
      } catch (error) {
        if (this.#failed.get(job.name) === record.from) continue;
        this.#failed.set(job.name, record.from);
        this.#files.reportFailure(job.name, messageOf(error));
      }
    }
  }

  async #report(record: JobRecord, now: number, short: ShortWindows | undefined): Promise<void> {
    const { journal } = this.#core;
    const { settings } = record;
    const { name, granularity } = settings;
    const moveTo =
      (from: number) =>
      (tx: Transaction): void => {
        if (this.#records.get(name) === record) this.#records.set(tx, name, { ...record, from });
      };
    const present = this.#presentWindow(settings);
    const period = granularity === '24h' ? '24h' : '15m';
    const oldest = present - WINDOWS_KEPT[period] * PERIOD_SECONDS[period];
    // After a long stop, or a step of the clock. Short windows do not outlast a stop at all.
    const isLost = short && reportEnd(record) < now - LATEST_SAMPLE;
    if (isLost || record.from > present + 86_400) return journal.attempt(moveTo(present));
    if (record.from < oldest) return journal.attempt(moveTo(oldest));

    const to = reportEnd(record);
    if (now < to) return;
    const starts = startsOf(record);
    if (starts.length === 0) return journal.attempt(moveTo(to));
    const [isPoint, isReading] = [globTest(settings.points), readingTest(settings.readings)];
    const points = this.#points.all().filter((point) => isPoint(point.name));
    const found = points.length > 0 || settings.points.length === 0;
    const complete =
      found &&
      points.every((point) => (short ? point.counter.hasCounted(to) : point.hasPassed(to)));
    if (!complete && now < to + (short ? SHORT_PATIENCE : LATEST_SAMPLE)) return;
    await this.#tidemarks.save([]);
    const readings = [...this.#tidemarks.byIndex.values()].filter((each) =>
      isReading(each.source, each),
    );
    const windows = short ?? storedWindows(secondsOf(granularity));
    const text = measurementCsv({ ...settings, points, readings, windows, starts });
    await this.#files.publish(name, record.from * 1000, text, { also: moveTo(to) });
  }

  #presentWindow({ granularity }: JobSettings): number {
    const length = secondsOf(granularity);
    return Math.floor(this.#core.clock.now() / 1000 / length) * length;
  }

  #put(tx: Transaction, settings: JobSettings, origin: JobRecord['origin']): void {
    const known = this.#records.get(settings.name);
    const continues = known?.settings.granularity === settings.granularity && !isOver(known);
    const from = continues ? known.from : this.#presentWindow(settings);
    this.#records.set(tx, settings.name, {
      settings,
      origin,
      state: known?.state ?? 'active',
      from,
    });
  }

  #changed(tx: Transaction, actor: Actor, words: string): void {
    this.#core.alarms.audit(tx, actor, GATEWAY_SOURCE, words);
    // It rejects only when the gateway stops.
    tx.afterCommit(() => void this.#watch().catch(() => {}));
  }

  #refuseConfigured(name: string): void {
    if (this.#records.get(name)?.origin !== 'configuration') return;
    const message = `the job "${name}" is in the configuration; remove it there, or suspend it`;
    throw new TraplineError('conflict', message);
  }

  /** Starts collecting what the jobs report and the registers do not keep anyway. */
  #watch(): Promise<void> {
    const records = [...this.#records.values()];
    const active = records
      .filter(({ state }) => state === 'active')
      .map(({ settings }) => settings);
    for (const settings of this.#short.keys())
      if (!active.includes(settings)) this.#short.delete(settings);
    for (const settings of active) {
      const lacks = isShort(secondsOf(settings.granularity)) && !this.#short.has(settings);
      if (lacks) this.#short.set(settings, new ShortWindows(settings));
    }
    const ofJobs = records.flatMap(({ settings }) => settings.readings);
    return this.#tidemarks.configure([...this.#core.config.pm.tidemarks, ...ofJobs]);
  }
}
