import * as z from 'zod';
import type { Part } from '../core.ts';
import { EARLIEST_PLAUSIBLE_TIME, every, type Timer } from '../model/clock.ts';
import { ClosedWindows } from './closed-windows.ts';
import type { PmContext } from './context.ts';
import { fileRoutes, jobRoutes } from './file-routes.ts';
import { Files } from './files.ts';
import { Jobs } from './jobs.ts';
import { pmMetrics } from './metrics.ts';
import { Points } from './points.ts';
import { PM_ALARM_TYPES } from './reports.ts';
import { registerRoutes } from './routes.ts';
import type { PmService } from './service.ts';
import { Tidemarks } from './tidemarks.ts';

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
  readonly #core: PmContext;
  readonly #points: Points;
  readonly #tidemarks: Tidemarks;
  readonly #files: Files;
  readonly #jobs: Jobs;
  #timer: Timer | undefined;
  #wallOffset: number;

  constructor(core: PmContext) {
    const history = new ClosedWindows(core.journal);
    this.#core = core;
    this.#points = new Points(core, history);
    this.#tidemarks = new Tidemarks(core, history);
    this.#files = new Files(core);
    this.#jobs = new Jobs(core, this.#points, this.#tidemarks, this.#files);
    this.#wallOffset = core.clock.now() - core.clock.monotonic();
    this.points = this.#points.byIndex;
    this.readings = this.#tidemarks.byIndex;

    core.alarms.declareTypes(PM_ALARM_TYPES);
    core.api.addRoutes([
      ...registerRoutes(core, this.#points, this.#tidemarks),
      ...jobRoutes(this.#jobs),
      ...fileRoutes(core, this.#files),
    ]);
    core.api.addMetrics(pmMetrics(this.#points));
    core.api.addStatus('pm', statusSchema, () => ({
      points: this.points.size,
      samples: { ...this.#points.counts },
      files: this.#files.list().length,
    }));
  }

  async start(): Promise<void> {
    const { journal, sources, clock } = this.#core;
    const marks = journal.map<true>('pm');
    // After a crash, seconds that were counted only in memory are gone.
    if (!marks.has('stoppedCleanly'))
      for (const point of this.#points.all()) point.counter.markSuspect();
    await journal.commit((tx) => marks.delete(tx, 'stoppedCleanly'));
    await this.#files.tidy();
    await this.reload();
    sources.onSamples((source, samples) => this.#points.take(source, samples));
    sources.onReadings((source, readings) => this.#tidemarks.take(source, readings));
    this.#timer = every(clock, TICK, () => this.#tick());
  }

  async reload(): Promise<void> {
    await this.#points.configure();
    await this.#jobs.configure();
  }

  async stop(): Promise<void> {
    const { journal } = this.#core;
    if (!this.#timer) return;
    this.#timer.cancel();
    await this.#jobs.settled();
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
      for (const point of points) point.counter.markSuspect();
      this.#tidemarks.markSuspect();
    }
    if (clock.now() < EARLIEST_PLAUSIBLE_TIME) return;
    const now = Math.floor(clock.now() / 1000);
    for (const point of points) point.tick(now);
    this.#tidemarks.tick(now);
    this.#jobs.tick(now);
  }
}
