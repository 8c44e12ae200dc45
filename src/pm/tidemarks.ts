import type { Actor } from '../model/alarm.ts';
import { EARLIEST_PLAUSIBLE_TIME } from '../model/clock.ts';
import type { Reading } from '../model/equipment.ts';
import { OrderedMap } from '../model/ordered-map.ts';
import type { StoredMap, Transaction } from '../model/storage.ts';
import type { ClosedWindows, Tidemark } from './closed-windows.ts';
import type { PmContext } from './context.ts';
import type { WatchedReading } from './measured.ts';
import { PERIOD_SECONDS, PERIODS, type Period, WINDOWS_KEPT, windowStart } from './register.ts';
import { readingTest } from './rules.ts';

interface ReadingRecord {
  source: string;
  id: string;
  name: string;
  unit: string;
  /** Its profile asked for it, as opposed to the configuration. */
  byProfile: boolean;
  open: Record<Period, Tidemark>;
}

/** Told each value, and at each tick the one that still holds. */
export type SeenValue = (reading: WatchedReading, now: number, value: number | null) => void;

const MOST_READINGS = 20_000;
// Closed windows wait in memory only while the disk fails.
const MOST_UNSAVED = 128;

class Watched implements WatchedReading {
  index = 0;
  value: number | null = null;
  closed: [Period, Tidemark][] = [];
  readonly record: ReadingRecord;
  readonly #history: ClosedWindows;

  constructor(record: ReadingRecord, history: ClosedWindows) {
    this.record = record;
    this.#history = history;
  }

  get source(): string {
    return this.record.source;
  }

  get id(): string {
    return this.record.id;
  }

  get name(): string {
    return this.record.name;
  }

  get unit(): string {
    return this.record.unit;
  }

  tidemark(period: Period, ago: number): Tidemark | undefined {
    const open = this.record.open[period];
    if (ago === 0) return open;
    if (ago > WINDOWS_KEPT[period]) return undefined;
    return this.#history.tidemark(this.index, period, open.start - ago * PERIOD_SECONDS[period]);
  }

  /** A window begins at the present value. */
  begin(period: Period, now: number, suspect: boolean): void {
    const { value } = this;
    const start = windowStart(now, period);
    this.record.open[period] = {
      start,
      min: value,
      max: value,
      suspect: suspect || value === null,
    };
  }

  /** Returns whether a window closed. */
  turn(now: number): boolean {
    const due = PERIODS.filter(
      (period) => this.record.open[period].start !== windowStart(now, period),
    );
    for (const period of due) {
      const open = this.record.open[period];
      const follows = windowStart(now, period) === open.start + PERIOD_SECONDS[period];
      if (this.closed.push([period, open]) > MOST_UNSAVED) this.closed.shift();
      this.begin(period, now, !follows);
    }
    return due.length > 0;
  }

  take(value: number | null): void {
    this.value = value;
    for (const period of PERIODS) {
      const open = this.record.open[period];
      if (value === null) open.suspect = true;
      else {
        open.min = Math.min(open.min ?? value, value);
        open.max = Math.max(open.max ?? value, value);
      }
    }
  }
}

/** The minimum and maximum of chosen readings, in the same windows as the registers. */
export class Tidemarks {
  readonly byIndex = new OrderedMap<WatchedReading>();
  readonly #core: PmContext;
  readonly #history: ClosedWindows;
  readonly #records: StoredMap<ReadingRecord>;
  readonly #watched = new Map<string, Watched>();
  readonly #unsaved = new Set<Watched>();
  readonly #seen: SeenValue;
  #wanted: ReturnType<typeof readingTest> | undefined;
  #saving: Promise<void> | undefined;

  constructor(core: PmContext, history: ClosedWindows, seen: SeenValue) {
    this.#seen = seen;
    this.#core = core;
    this.#history = history;
    this.#records = core.journal.map('pm.reading');
    for (const [key, record] of this.#records.entries()) {
      const watched = new Watched(structuredClone(record), history);
      watched.index = core.journal.indexes('pm.reading').get(key) as number;
      // Nobody watched while the gateway was stopped.
      watched.take(null);
      this.#watched.set(key, watched);
      this.byIndex.set(watched.index, watched);
    }
  }

  /** `globs` name the readings that the configuration and the jobs want. */
  async configure(globs: readonly string[]): Promise<void> {
    const { config, journal } = this.#core;
    this.#wanted = globs.length > 0 ? readingTest(globs) : undefined;
    const sources = new Set(config.sources.map(({ name }) => name));
    const gone = [...this.#watched].filter(
      ([, { record }]) =>
        !sources.has(record.source) || !(record.byProfile || this.#isWanted(record.source, record)),
    );
    for (const [key, watched] of gone) {
      this.#watched.delete(key);
      this.#unsaved.delete(watched);
      this.byIndex.delete(watched.index);
    }
    // A new job need not wait for its readings to change.
    for (const { name, sensors } of this.#core.sources.all.values()) {
      this.take(
        name,
        Array.from(sensors.values(), ({ reading }) => reading),
      );
    }
    await journal.commit((tx) => {
      for (const [key] of gone) this.#records.delete(tx, key);
    });
  }

  take(source: string, readings: readonly Reading[]): void {
    if (this.#core.clock.now() < EARLIEST_PLAUSIBLE_TIME) return;
    const now = Math.floor(this.#core.clock.now() / 1000);
    for (const reading of readings) {
      if (!reading.tidemarks && !this.#isWanted(source, reading)) continue;
      const watched =
        this.#watched.get(`${source}/${reading.id}`) ?? this.#add(source, reading, now);
      if (!watched) continue;
      if (watched.turn(now)) void this.save([watched]);
      if (watched.value !== null) this.#seen(watched, now, watched.value);
      watched.take(reading.value);
      this.#seen(watched, now, reading.value);
    }
  }

  tick(now: number): void {
    if (now * 1000 < EARLIEST_PLAUSIBLE_TIME) return;
    const turned = [...this.#watched.values()].filter((watched) => watched.turn(now));
    for (const watched of this.#watched.values()) this.#seen(watched, now, watched.value);
    if (turned.length > 0) void this.save(turned);
  }

  markSuspect(): void {
    for (const { record } of this.#watched.values()) {
      for (const period of PERIODS) record.open[period].suspect = true;
    }
  }

  /** Sets the open windows of the readings with these indexes to their present values. */
  reset(tx: Transaction, actor: Actor, indexes: readonly number[], words: string): void {
    const wanted = new Set(indexes);
    const chosen = [...this.#watched].filter(([, { index }]) => wanted.has(index));
    for (const source of new Set(chosen.map(([, watched]) => watched.source))) {
      this.#core.alarms.audit(tx, actor, source, `pm readings reset ${words}`);
    }
    for (const [key, watched] of chosen) {
      const { record } = watched;
      const open = { ...record.open };
      tx.onRollback(() => {
        record.open = open;
      });
      for (const period of PERIODS) watched.begin(period, open[period].start, true);
      this.#records.set(tx, key, structuredClone(record));
    }
  }

  save(chosen: Iterable<Watched> = this.#watched.values()): Promise<void> {
    for (const watched of chosen) this.#unsaved.add(watched);
    this.#saving ??= this.#core.journal
      .commit((tx) => this.#write(tx))
      .catch((error: unknown) => this.#core.log.error(`tidemarks were not saved: ${error}`));
    return this.#saving;
  }

  #write(tx: Transaction): void {
    for (const watched of this.#unsaved) {
      const key = `${watched.source}/${watched.id}`;
      const index = this.#core.journal.indexes('pm.reading').assign(tx, key);
      for (const [period, tidemark] of watched.closed) {
        this.#history.addTidemark(tx, index, period, tidemark);
        this.#history.prune(tx, period, tidemark.start);
      }
      this.#records.set(tx, key, structuredClone(watched.record));
      tx.afterCommit(() => {
        Object.assign(watched, { index, closed: [] });
        this.byIndex.set(index, watched);
      });
    }
    tx.afterCommit(() => {
      this.#unsaved.clear();
      this.#saving = undefined;
    });
  }

  #isWanted(source: string, reading: { id: string; name: string }): boolean {
    return this.#wanted?.(source, reading) ?? false;
  }

  #add(
    source: string,
    { id, name, unit, value, tidemarks }: Reading,
    now: number,
  ): Watched | undefined {
    if (value === null || this.#watched.size >= MOST_READINGS) return undefined;
    const open = {} as ReadingRecord['open'];
    const watched = new Watched(
      { source, id, name, unit, byProfile: !!tidemarks, open },
      this.#history,
    );
    for (const period of PERIODS) watched.begin(period, now, true);
    this.#watched.set(`${source}/${id}`, watched);
    void this.save([watched]);
    return watched;
  }
}
