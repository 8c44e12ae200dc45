import * as z from 'zod';
import type { Part } from '../core.ts';
import { EARLIEST_PLAUSIBLE_TIME, every, type Timer } from '../model/clock.ts';
import { ClosedWindows } from './closed-windows.ts';
import type { JobSettings } from './config.ts';
import type { PmContext } from './context.ts';
import { jobRoutes, monitorRoutes } from './control-routes.ts';
import { FileRequests } from './file-requests.ts';
import { fileRoutes } from './file-routes.ts';
import { Files } from './files.ts';
import { Gauges } from './gauges.ts';
import { Jobs } from './jobs.ts';
import { pmMetrics } from './metrics.ts';
import type { PointContext } from './monitored-point.ts';
import { Monitors } from './monitors.ts';
import { Points } from './points.ts';
import { PM_ALARM_TYPES } from './reports.ts';
import { registerRoutes } from './routes.ts';
import type { PmService } from './service.ts';
import { Tidemarks } from './tidemarks.ts';
import type { ShortWindows } from './windows.ts';

const TICK = 5000;
const CLOCK_STEP = 2000;

const statusSchema = z.object({
  points: z.int(),
  samples: z.record(z.string(), z.int()),
  files: z.int(),
});

/** Performance monitoring: samples and readings in; registers, reports and files out. */
export class PerformanceMonitoring implements PmService, Part {
  readonly points: PmService['points'];
  readonly readings: PmService['readings'];
  readonly monitors: Monitors;
  readonly jobs: Jobs;
  readonly files: Files;
  readonly fileRequests: FileRequests;
  readonly actOnPoints: PmService['actOnPoints'];
  readonly resetReadings: PmService['resetReadings'];
  readonly #core: PmContext;
  readonly #points: Points;
  readonly #tidemarks: Tidemarks;
  readonly #gauges: Gauges;
  #timer: Timer | undefined;
  #wallOffset: number;

  constructor(core: PmContext) {
    const history = new ClosedWindows(core.journal);
    const short = new Map<JobSettings, ShortWindows>();
    const counted: PointContext['counted'] = (point, end, second, unavailable, onset) => {
      if (short.size === 0) return;
      for (const windows of short.values()) windows.counted(point, end, second, unavailable, onset);
    };
    this.#core = core;
    this.monitors = new Monitors(core);
    this.#gauges = new Gauges(core);
    this.#points = new Points(core, history, counted, this.monitors.inForce());
    this.#tidemarks = new Tidemarks(core, history, (reading, now, value) => {
      for (const windows of short.values()) windows.seen(reading, now, value);
    });
    this.points = this.#points.byIndex;
    this.readings = this.#tidemarks.byIndex;
    this.files = new Files(core);
    this.jobs = new Jobs(core, this.#points, this.#tidemarks, this.files, short);
    this.fileRequests = new FileRequests(core, this, this.jobs, this.files);
    this.actOnPoints = this.#points.act.bind(this.#points);
    this.resetReadings = this.#tidemarks.reset.bind(this.#tidemarks);
    this.#wallOffset = core.clock.now() - core.clock.monotonic();
    this.monitors.changed.add(() => {
      this.#points.applyRules(this.monitors.inForce());
      this.#gauges.configure(this.monitors.inForce());
    });

    core.alarms.declareTypes(PM_ALARM_TYPES);
    core.api.addRoutes([
      ...registerRoutes(core, this.#points, this.#tidemarks),
      ...monitorRoutes(core, this.monitors),
      ...jobRoutes(core, this.jobs),
      ...fileRoutes(core, this.files, this.fileRequests),
    ]);
    core.api.addMetrics(pmMetrics(this.#points));
    core.api.addStatus('pm', statusSchema, () => ({
      points: this.points.size,
      samples: { ...this.#points.counts },
      files: this.files.list().length,
    }));
  }

  async start(): Promise<void> {
    const { journal, sources, clock } = this.#core;
    const marks = journal.map<true>('pm');
    // After a crash, seconds that were counted only in memory are gone.
    if (!marks.has('stoppedCleanly')) this.#points.markSuspect();
    await journal.commit((tx) => marks.delete(tx, 'stoppedCleanly'));
    await this.files.tidy();
    await this.reload();
    sources.onSamples((source, samples) => this.#points.take(source, samples));
    sources.onReadings((source, readings) => {
      this.#tidemarks.take(source, readings);
      this.#gauges.take(source, readings);
    });
    this.#timer = every(clock, TICK, () => this.#tick());
  }

  async reload(): Promise<void> {
    // Both go into one commit.
    await Promise.all([
      this.#core.journal.commit((tx) => this.monitors.configure(tx)),
      this.#points.configure(),
    ]);
    await this.jobs.configure();
  }

  async stop(): Promise<void> {
    const { journal } = this.#core;
    if (!this.#timer) return;
    this.#timer.cancel();
    await Promise.all([this.jobs.settled(), this.fileRequests.settled()]);
    await Promise.all([this.#points.save(this.#points.all()), this.#tidemarks.save()]);
    if (this.points.size > 0)
      await journal.attempt((tx) => journal.map('pm').set(tx, 'stoppedCleanly', true));
  }

  #tick(): void {
    const { clock } = this.#core;
    const offset = clock.now() - clock.monotonic();
    const stepped = Math.abs(offset - this.#wallOffset) > CLOCK_STEP;
    this.#wallOffset = offset;
    const points = this.#points.all();
    if (stepped) {
      this.#points.markSuspect();
      this.#tidemarks.markSuspect();
    }
    if (clock.now() < EARLIEST_PLAUSIBLE_TIME) return;
    const now = Math.floor(clock.now() / 1000);
    for (const point of points) point.tick(now);
    this.#tidemarks.tick(now);
    this.jobs.tick(now);
    this.fileRequests.tick();
  }
}
