import type { ReadonlyOrderedMap } from '../model/ordered-map.ts';
import type { Tidemark } from './closed-windows.ts';
import type { SevereRun } from './end-registers.ts';
import type { Mode, Outage } from './point.ts';
import type { End, Period, Register, RegisterSet } from './register.ts';

/** A monitored point. Times are in seconds since 1970. */
export interface Point {
  /** Its MIB index. */
  readonly index: number;
  readonly source: string;
  readonly name: string;
  readonly mode: Mode;
  readonly suspended: boolean;
  readonly lastSample: number;
  /** The ends that have had samples. */
  readonly ends: readonly End[];
  /** The kinds of register that it keeps. */
  readonly sets: readonly RegisterSet[];
  isUnavailable(end: End): boolean;
  /** `ago` 0 is the open window, 1 the one before it, and so on. */
  register(end: End, set: RegisterSet, ago: number): Register | undefined;
  outages(end: End): readonly Outage[];
  severeRuns(end: End): readonly SevereRun[];
}

/** A reading that keeps its minimum and maximum. */
export interface WatchedReading {
  readonly index: number;
  readonly source: string;
  readonly id: string;
  readonly name: string;
  readonly unit: string;
  /** `ago` as for a register. */
  tidemark(period: Period, ago: number): Tidemark | undefined;
}

export type PointAction = 'suspend' | 'resume' | 'reset' | 'forget';

/** Both by MIB index. */
export interface Measured {
  readonly points: ReadonlyOrderedMap<Point>;
  readonly readings: ReadonlyOrderedMap<WatchedReading>;
}
