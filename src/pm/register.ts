import { isErrored, isSevere, type Second } from './availability.ts';

export const ENDS = ['near', 'far'] as const;
export type End = (typeof ENDS)[number];

export const PERIODS = ['15m', '24h'] as const;
export type Period = (typeof PERIODS)[number];

/** The day registers that count bidirectionally, beside a point's own (G.774.6, 5.2). */
export const TWO_WAY_DAY = '24h-two-way';
export const REGISTER_SETS = [...PERIODS, TWO_WAY_DAY] as const;
export type RegisterSet = (typeof REGISTER_SETS)[number];
export const periodOf = (set: RegisterSet): Period => (set === TWO_WAY_DAY ? '24h' : set);

export const PERIOD_SECONDS: Readonly<Record<Period, number>> = { '15m': 900, '24h': 86_400 };
export const WINDOWS_KEPT: Readonly<Record<Period, number>> = { '15m': 96, '24h': 7 };
/** How many seconds late a sample may be, and so how long a window waits for its samples. */
export const LATEST_SAMPLE = 3600;

/** Windows lie on the quarter hours and midnights of UTC. */
export const windowStart = (time: number, period: Period): number =>
  time - (time % PERIOD_SECONDS[period]);

export const COUNTERS = ['es', 'ses', 'bbe', 'uas', 'esa', 'esb', 'fc'] as const;
export type Counter = (typeof COUNTERS)[number];

/** The counts of one end in one window. */
export interface Register extends Record<Counter, number> {
  /** In seconds since 1970. */
  start: number;
  /** How many seconds were counted. */
  seconds: number;
  suspect: boolean;
}

const FULL = 2 ** 32 - 1;

export function emptyRegister(start: number, suspect = false): Register {
  return { start, seconds: 0, suspect, es: 0, ses: 0, bbe: 0, uas: 0, esa: 0, esb: 0, fc: 0 };
}

/** One register for a longer window that `parts` lie in. */
export function summed(start: number, length: number, parts: readonly Register[]): Register {
  const sum = emptyRegister(
    start,
    parts.some(({ suspect }) => suspect),
  );
  for (const part of parts) {
    sum.seconds += part.seconds;
    for (const counter of COUNTERS) sum[counter] = Math.min(FULL, sum[counter] + part[counter]);
  }
  sum.suspect ||= sum.seconds < length;
  return sum;
}

/** `onset` says that the second's defect is new. */
export function count(
  register: Register,
  second: Second,
  unavailable: boolean,
  onset: boolean,
): void {
  if (second.estimated || register.seconds !== second.time - register.start)
    register.suspect = true;
  register.seconds++;
  if (unavailable) register.uas++;
  else if (isErrored(second)) {
    register.es++;
    if (onset) register.fc++;
    if (isSevere(second)) register.ses++;
    else {
      register.bbe = Math.min(FULL, register.bbe + second.errored);
      register[second.errored === 1 ? 'esa' : 'esb']++;
    }
  }
}
