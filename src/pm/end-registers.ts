import type { Severity } from '../model/severity.ts';
import { isErrored, isSevere, type Second } from './availability.ts';
import {
  count,
  emptyRegister,
  PERIOD_SECONDS,
  PERIODS,
  type Period,
  type Register,
  windowStart,
} from './register.ts';

export const WATCHED = ['es', 'ses', 'bbe'] as const;
export type Watched = (typeof WATCHED)[number];

export interface Threshold {
  period: Period;
  counter: Watched;
  level: number;
  /** A standing alarm's reset threshold; undefined for a transient report. */
  reset?: number;
  severity?: Severity;
}

export interface ThresholdReport {
  kind: 'event' | 'raise' | 'clear';
  period: Period;
  counter: Watched;
  /** In seconds since 1970. */
  time: number;
  count: number;
  level: number;
  reset?: number;
  severity?: Severity;
}

/** A run of 2 to 9 SES in available time. */
export interface SevereRun {
  start: number;
  length: number;
}

export interface RegistersState {
  open: Partial<Record<Period, Register>>;
  /** The thresholds that the open windows have reached, as `15m es`. */
  reached: string[];
  standing: Watched[];
  defect: boolean;
  severeRun?: SevereRun;
  severeRuns: SevereRun[];
}

export interface RegistersOutput {
  thresholds(): readonly Threshold[];
  /** A window began or ended; `closed` is the one that ended. */
  turned(period: Period, closed: Register | undefined): void;
  report(report: ThresholdReport): void;
  counted(second: Second, unavailable: boolean, onset: boolean): void;
}

const SEVERE_RUNS_KEPT = 16;

export function newRegisters(): RegistersState {
  return { open: {}, reached: [], standing: [], defect: false, severeRuns: [] };
}

/** Closes a period's open window, which may clear standing alarms (ITU-T M.2120). */
export function closeWindow(state: RegistersState, period: Period, output: RegistersOutput): void {
  const register = state.open[period];
  if (!register) return;
  register.suspect ||= register.seconds < PERIOD_SECONDS[period];
  if (period === '15m' && !register.suspect && register.uas === 0) {
    state.standing = state.standing.filter((counter) => {
      const level =
        output.thresholds().find((each) => each.period === period && each.counter === counter)
          ?.reset ?? 0;
      if (register[counter] > level || state.reached.includes(`${period} ${counter}`)) return true;
      const time = register.start + PERIOD_SECONDS[period];
      output.report({ kind: 'clear', period, counter, time, count: register[counter], level });
      return false;
    });
  }
  state.reached = state.reached.filter((key) => !key.startsWith(period));
  state.open[period] = undefined;
  output.turned(period, register);
}

/** Reports the thresholds that the open windows have newly reached. */
export function watch(state: RegistersState, time: number, output: RegistersOutput): void {
  for (const { period, counter, level, reset, severity } of output.thresholds()) {
    const present = state.open[period]?.[counter] ?? 0;
    if (present < level || state.reached.includes(`${period} ${counter}`)) continue;
    state.reached.push(`${period} ${counter}`);
    if (reset !== undefined && state.standing.includes(counter)) continue;
    if (reset !== undefined) state.standing.push(counter);
    const kind = reset === undefined ? 'event' : 'raise';
    output.report({ kind, period, counter, time, count: present, level, reset, severity });
  }
}

function trackSevereRun(state: RegistersState, time: number, severe: boolean): void {
  const run = state.severeRun;
  if (run && severe && run.start + run.length === time) {
    run.length++;
    return;
  }
  if (run && run.length >= 2)
    state.severeRuns = [...state.severeRuns, run].slice(-SEVERE_RUNS_KEPT);
  state.severeRun = severe ? { start: time, length: 1 } : undefined;
}

/** Counts a second in its own windows. Seconds must come in order. */
export function credit(
  state: RegistersState,
  second: Second,
  unavailable: boolean,
  output: RegistersOutput,
): void {
  const onset = second.defect && !state.defect;
  state.defect = second.defect;
  for (const period of PERIODS) {
    let register = state.open[period];
    if (!register || second.time >= register.start + PERIOD_SECONDS[period]) {
      closeWindow(state, period, output);
      register = emptyRegister(windowStart(second.time, period));
      state.open[period] = register;
      output.turned(period, undefined);
    }
    count(register, second, unavailable, onset);
  }
  output.counted(second, unavailable, onset);
  trackSevereRun(state, second.time, !unavailable && isSevere(second));
  if (!unavailable && isErrored(second)) watch(state, second.time, output);
}

/** Zeroes the open windows, which makes them suspect. */
export function resetRegisters(state: RegistersState): void {
  for (const period of PERIODS) {
    const register = state.open[period];
    if (register) state.open[period] = emptyRegister(register.start, true);
  }
  state.reached = [];
}
