import type { AlarmService } from '../alarms/service.ts';
import type { Clock } from '../model/clock.ts';
import type { Observation } from '../model/observation.ts';
import type { Transaction } from '../model/storage.ts';
import type { Second } from './availability.ts';
import type { ClosedWindows } from './closed-windows.ts';
import type { SevereRun } from './end-registers.ts';
import type { Point } from './measured.ts';
import { type Mode, type Outage, PointCounter, type PointRules, type PointState } from './point.ts';
import {
  ENDS,
  type End,
  emptyRegister,
  LATEST_SAMPLE,
  PERIOD_SECONDS,
  PERIODS,
  periodOf,
  REGISTER_SETS,
  type Register,
  type RegisterSet,
  TWO_WAY_DAY,
  WINDOWS_KEPT,
  windowStart,
} from './register.ts';
import { availabilityReport, thresholdReport } from './reports.ts';

export interface PointRecord {
  source: string;
  name: string;
  suspended: boolean;
  /** The time of its first sample. */
  since: number;
  state: PointState;
  /** The second count behind the two-way day registers. */
  twoWay?: PointState;
}

export interface PointContext {
  clock: Clock;
  history: ClosedWindows;
  alarms: AlarmService;
  /** The point has something that must reach the journal. */
  changed(point: MonitoredPoint): void;
  counted(
    point: MonitoredPoint,
    end: End,
    second: Second,
    unavailable: boolean,
    onset: boolean,
  ): void;
}

// These wait in memory only while the disk fails; beyond this the oldest go.
const MOST_UNSAVED = 256;

/** A point's counter, with what it has produced that is not yet in the journal. */
export class MonitoredPoint implements Point {
  /** 0 until it is in the journal. */
  index = 0;
  readonly source: string;
  readonly name: string;
  suspended: boolean;
  since: number;
  readonly counter: PointCounter;
  /** Its own counter, and after it any that counts the two-way day. */
  counters: readonly PointCounter[];
  readonly #context: PointContext;
  #closed: { end: End; period: RegisterSet; register: Register }[] = [];
  #reports: Observation[] = [];
  /** Its newest second at each of the last two ticks. */
  readonly #marks = [0, 0];

  constructor(context: PointContext, record: PointRecord, rules: PointRules) {
    this.#context = context;
    this.source = record.source;
    this.name = record.name;
    this.suspended = record.suspended;
    this.since = record.since;
    this.counter = new PointCounter(structuredClone(record.state), this.#own(rules), {
      turned: (end, period, register): void => this.#turned(end, period, register),
      counted: (end, second, unavailable, onset): void =>
        context.counted(this, end, second, unavailable, onset),
      report: (end, report): void => this.#report(thresholdReport(this.name, end, report)),
      availability: (direction, unavailable, time): void =>
        this.#report(availabilityReport(this.name, direction, unavailable, time)),
    });
    this.counters = this.#countersFor(rules, structuredClone(record.twoWay));
  }

  get key(): string {
    return `${this.source}/${this.name}`;
  }

  get mode(): Mode {
    return this.counter.rules.mode;
  }

  get lastSample(): number {
    return this.counter.last;
  }

  get ends(): End[] {
    return ENDS.filter((end) => this.counter.state[end]);
  }

  get sets(): readonly RegisterSet[] {
    return this.counters.length > 1 ? REGISTER_SETS : PERIODS;
  }

  isUnavailable(end: End): boolean {
    return this.counter.state.alarmed.some(
      (direction) => direction === end || direction === 'both',
    );
  }

  register(end: End, set: RegisterSet, ago: number): Register | undefined {
    const period = periodOf(set);
    const state = this.counters[set === TWO_WAY_DAY ? 1 : 0]?.state[end];
    const open = state?.registers.open[period];
    if (!state || ago === 0) return open;
    const length = PERIOD_SECONDS[period];
    const horizon = Math.floor(this.#context.clock.now() / 1000) - LATEST_SAMPLE;
    const start = (open?.start ?? windowStart(horizon, period)) - ago * length;
    if (ago > WINDOWS_KEPT[period] || start + length <= this.since) return undefined;
    const unsaved = this.#closed.find(
      (each) => each.end === end && each.period === set && each.register.start === start,
    );
    // A window with no sample at all is not stored.
    return (
      unsaved?.register ??
      this.#context.history.register(this.index, end, set, start) ??
      emptyRegister(start, true)
    );
  }

  outages(end: End): readonly Outage[] {
    return this.counter.state[end]?.outages ?? [];
  }

  severeRuns(end: End): readonly SevereRun[] {
    return this.counter.state[end]?.registers.severeRuns ?? [];
  }

  /** Whether no more seconds before `time` will be counted. */
  hasPassed(time: number): boolean {
    return this.counters.every(({ state }) =>
      ENDS.every((end) => !state[end] || (state[end].registers.open['15m']?.start ?? 0) >= time),
    );
  }

  apply(rules: PointRules, now: number): void {
    this.counter.apply(this.#own(rules), now);
    this.counters = this.#countersFor(rules, this.counters[1]?.state);
  }

  tick(now: number): void {
    this.#marks.push(this.counter.last);
    const through = this.#marks.shift() as number;
    for (const counter of this.counters) {
      if (counter.rules.mode === 'bidirectional') counter.release(through);
      counter.expire(now);
    }
  }

  /** Lets an operator's change of the counts be taken back with its transaction. */
  remember(tx: Transaction): void {
    const { suspended, counters } = this;
    const states = structuredClone(counters.map(({ state }) => state));
    tx.onRollback(() => {
      this.suspended = suspended;
      for (const [at, { state }] of counters.entries()) Object.assign(state, states[at]);
    });
  }

  /** Writes its closed windows and reports, and returns the state that goes with them. */
  save(tx: Transaction, index: number): PointRecord {
    const { history, alarms } = this.#context;
    for (const { end, period, register } of this.#closed) {
      history.addRegister(tx, index, end, period, register);
      history.prune(tx, periodOf(period), register.start);
    }
    if (this.#reports.length > 0) alarms.observe(tx, this.source, this.#reports);
    // At once, since an operator's change may save it a second time in this commit.
    const [closed, reports] = [this.#closed, this.#reports];
    this.#closed = [];
    this.#reports = [];
    tx.onRollback(() => {
      this.#closed = closed;
      this.#reports = reports;
    });
    tx.afterCommit(() => {
      this.index = index;
    });
    const { source, name, suspended, since } = this;
    const [state, twoWay] = structuredClone(this.counters.map((counter) => counter.state));
    return { source, name, suspended, since, state: state as PointState, twoWay };
  }

  #countersFor(rules: PointRules, twoWay: PointState = { alarmed: [] }): PointCounter[] {
    if (!rules.twoWayDay) return [this.counter];
    const second = new PointCounter(
      twoWay,
      this.#own({ ...rules, mode: 'bidirectional', thresholds: [] }),
      {
        turned: (end, period, register): void => {
          if (period === '24h') this.#turned(end, TWO_WAY_DAY, register);
        },
        report: (): void => {},
        availability: (): void => {},
      },
    );
    return [this.counter, second];
  }

  #turned(end: End, period: RegisterSet, register: Register | undefined): void {
    if (register && this.#closed.push({ end, period, register }) > MOST_UNSAVED)
      this.#closed.shift();
    this.#context.changed(this);
  }

  #own(rules: PointRules): PointRules {
    return { ...rules, collects: (time): boolean => !this.suspended && rules.collects(time) };
  }

  #report(report: Observation): void {
    if (this.#reports.push(report) > MOST_UNSAVED) {
      // The oldest that a later one overrides, so that every alarm still ends up right.
      const keyOf = (each: Observation): string =>
        'type' in each ? `${each.type} ${each.qualifier}` : '';
      const keys = this.#reports.map(keyOf);
      this.#reports.splice(
        keys.findIndex((key, at) => keys.lastIndexOf(key) > at),
        1,
      );
    }
    this.#context.changed(this);
  }
}
