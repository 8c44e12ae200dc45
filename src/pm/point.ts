import {
  type AvailabilityOutput,
  type AvailabilityState,
  breakRun,
  judge,
  type Second,
} from './availability.ts';
import { secondsBetween, type Totals } from './cumulative.ts';
import {
  closeWindow,
  credit,
  newRegisters,
  type RegistersOutput,
  type RegistersState,
  resetRegisters,
  type Threshold,
  type ThresholdReport,
  watch,
} from './end-registers.ts';
import {
  ENDS,
  type End,
  LATEST_SAMPLE,
  PERIOD_SECONDS,
  PERIODS,
  type Period,
  type Register,
} from './register.ts';

export type Mode = 'unidirectional' | 'bidirectional';
/** What an unavailability alarm is about: one end, or in bidirectional mode the pair. */
export type Direction = End | 'both';

/** Unavailable time, in seconds since 1970. `stop` is the first available second. */
export interface Outage {
  start: number;
  stop?: number;
}

export interface EndState {
  /** The newest second that was taken. */
  last: number;
  totals?: Totals;
  availability: AvailabilityState;
  decidedThrough: number;
  outages: Outage[];
  /** Decided seconds that wait for the other end, and whether this end was unavailable. */
  held: [Second, boolean][];
  registers: RegistersState;
}

/** All that is known of a point. It survives JSON. */
export interface PointState {
  near?: EndState;
  far?: EndState;
  /** The unavailability alarms that stand. */
  alarmed: Direction[];
}

export interface PointRules {
  mode: Mode;
  twoWayDay?: boolean;
  thresholds: readonly Threshold[];
  /** False for a second that is not to be counted. Outages are found regardless. */
  collects(time: number): boolean;
}

export interface PointOutput {
  turned(end: End, period: Period, closed: Register | undefined): void;
  report(end: End, report: ThresholdReport): void;
  availability(direction: Direction, unavailable: boolean, time: number): void;
  counted?(end: End, second: Second, unavailable: boolean, onset: boolean): void;
}

// More than fit in the hour for which the other end's seconds may still come.
const OUTAGES_KEPT = 200;

const otherEnd = (end: End): End => (end === 'near' ? 'far' : 'near');

/** Counts one monitored point: seconds in; windows, reports and outages out. No clock, no I/O. */
export class PointCounter {
  readonly state: PointState;
  rules: PointRules;
  readonly #output: PointOutput;
  readonly #ends: Record<End, AvailabilityOutput & RegistersOutput>;

  constructor(state: PointState, rules: PointRules, output: PointOutput) {
    this.state = state;
    this.rules = rules;
    this.#output = output;
    const wire = (end: End): AvailabilityOutput & RegistersOutput => ({
      decided: (second, unavailable): void => this.#decided(end, second, unavailable),
      changed: (unavailable, time): void => this.#changed(end, unavailable, time),
      thresholds: (): readonly Threshold[] => this.rules.thresholds,
      turned: (period, closed): void => output.turned(end, period, closed),
      report: (report): void => output.report(end, report),
      counted: (second, unavailable, onset): void =>
        output.counted?.(end, second, unavailable, onset),
    });
    this.#ends = { near: wire('near'), far: wire('far') };
  }

  /** False if the second is not newer than the last of its end, and so is ignored. */
  add(end: End, second: Second): boolean {
    const state = this.#end(end);
    if (second.time <= state.last) return false;
    state.last = second.time;
    judge(state.availability, second, this.#ends[end]);
    return true;
  }

  /** As `add`, for running totals in counters of `bits` bits. */
  addTotals(end: End, totals: Totals, bits: number): boolean {
    const state = this.#end(end);
    if (totals.time <= state.last) return false;
    const seconds = state.totals ? secondsBetween(state.totals, totals, bits) : [];
    for (const second of seconds) this.add(end, second);
    state.totals = totals;
    state.last = totals.time;
    return true;
  }

  /** Whether every second before `time` has been counted, at each end that has samples. */
  hasCounted(time: number): boolean {
    return ENDS.every((end) => {
      const state = this.state[end];
      return !state || (state.held[0]?.[0].time ?? state.decidedThrough + 1) >= time;
    });
  }

  /** The newest second of either end. */
  get last(): number {
    return Math.max(this.state.near?.last ?? 0, this.state.far?.last ?? 0);
  }

  /** Takes it that the other end has no more samples up to `through`, and counts what waited. */
  release(through: number): void {
    for (const end of ENDS) {
      const undecided = this.state[otherEnd(end)]?.availability.run[0]?.time ?? Infinity;
      this.#drain(end, Math.min(through, undecided - 1));
    }
  }

  /** Closes the windows for which no sample can come any more. */
  expire(now: number): void {
    const horizon = now - LATEST_SAMPLE;
    for (const end of ENDS) {
      const state = this.state[end];
      if (state && state.last + 1 < horizon) breakRun(state.availability, this.#ends[end]);
    }
    for (const end of ENDS) {
      const state = this.state[end];
      if (!state) continue;
      this.#drain(end, horizon);
      for (const period of PERIODS) {
        const stop = (state.registers.open[period]?.start ?? Infinity) + PERIOD_SECONDS[period];
        const undecided = state.availability.run[0]?.time ?? Infinity;
        if (stop > horizon || undecided < stop) continue;
        closeWindow(state.registers, period, this.#ends[end]);
        state.last = Math.max(state.last, stop - 1);
      }
    }
  }

  /** Forgets the open windows and the order of seconds, after the clock has gone back. */
  rewind(): void {
    for (const end of ENDS) {
      const state = this.state[end];
      if (!state) continue;
      Object.assign(state, { last: 0, decidedThrough: 0, held: [], totals: undefined });
      state.availability.run = [];
      state.outages = state.availability.unavailable ? [{ start: 0 }] : [];
      Object.assign(state.registers, { open: {}, reached: [], severeRun: undefined });
    }
  }

  markSuspect(): void {
    for (const end of ENDS) {
      for (const register of Object.values(this.state[end]?.registers.open ?? {})) {
        if (register) register.suspect = true;
      }
    }
  }

  reset(): void {
    for (const end of ENDS) {
      const state = this.state[end];
      if (state) resetRegisters(state.registers);
    }
  }

  /** Takes new rules, and ends the alarms that they no longer give. */
  apply(rules: PointRules, now: number): void {
    this.rules = rules;
    if (rules.mode === 'unidirectional') for (const end of ENDS) this.#drain(end, Infinity);
    this.#alarm(now);
    for (const end of ENDS) {
      const registers = this.state[end]?.registers;
      if (!registers) continue;
      registers.standing = registers.standing.filter((counter) => {
        if (rules.thresholds.some((each) => each.counter === counter && each.reset !== undefined))
          return true;
        this.#output.report(end, {
          kind: 'clear',
          period: '15m',
          counter,
          time: now,
          count: 0,
          level: 0,
        });
        return false;
      });
      // A threshold that was lowered below the present count is crossed now.
      watch(registers, now, this.#ends[end]);
    }
  }

  #end(end: End): EndState {
    this.state[end] ??= {
      last: 0,
      availability: { unavailable: false, run: [] },
      decidedThrough: 0,
      outages: [],
      held: [],
      registers: newRegisters(),
    };
    return this.state[end];
  }

  #changed(end: End, unavailable: boolean, time: number): void {
    const { outages } = this.#end(end);
    const latest = outages.at(-1);
    if (unavailable) outages.push({ start: time });
    else if (latest) latest.stop = time;
    if (outages.length > OUTAGES_KEPT) outages.shift();
    const otherStop = this.state[otherEnd(end)]?.outages.at(-1)?.stop ?? 0;
    const paired = this.rules.mode === 'bidirectional' && !unavailable;
    this.#alarm(paired ? Math.max(time, otherStop) : time);
  }

  #alarm(time: number): void {
    let wanted: Direction[] = ENDS.filter((end) => this.state[end]?.availability.unavailable);
    if (this.rules.mode === 'bidirectional' && wanted.length > 0) wanted = ['both'];
    const { alarmed } = this.state;
    this.state.alarmed = wanted;
    for (const each of wanted)
      if (!alarmed.includes(each)) this.#output.availability(each, true, time);
    for (const each of alarmed)
      if (!wanted.includes(each)) this.#output.availability(each, false, time);
  }

  #decided(end: End, second: Second, unavailable: boolean): void {
    const state = this.#end(end);
    state.decidedThrough = second.time;
    if (this.rules.mode === 'unidirectional') {
      this.#credit(end, second, unavailable);
      return;
    }
    state.held.push([second, unavailable]);
    this.#drain(end, this.state[otherEnd(end)]?.decidedThrough ?? 0);
    this.#drain(otherEnd(end), second.time);
  }

  /** Counts an end's held seconds up to `through`, and those that are unavailable anyway. */
  #drain(end: End, through: number): void {
    const held = this.state[end]?.held ?? [];
    const outages = this.state[otherEnd(end)]?.outages ?? [];
    for (let next = held[0]; next && (next[1] || next[0].time <= through); next = held[0]) {
      const [second, unavailable] = next;
      held.shift();
      const outage = outages.findLast(({ start }) => start <= second.time);
      this.#credit(
        end,
        second,
        unavailable || (!!outage && second.time < (outage.stop ?? Infinity)),
      );
    }
  }

  #credit(end: End, second: Second, unavailable: boolean): void {
    if (this.rules.collects(second.time)) {
      credit(this.#end(end).registers, second, unavailable, this.#ends[end]);
    }
  }
}
