// The windows of a file, in a job's granularity.
import type { Second } from './availability.ts';
import type { Tidemark } from './closed-windows.ts';
import { type JobSettings, secondsOf } from './config.ts';
import type { Point, WatchedReading } from './measured.ts';
import {
  count,
  type End,
  emptyRegister,
  PERIOD_SECONDS,
  type Period,
  type Register,
  summed,
  TWO_WAY_DAY,
  WINDOWS_KEPT,
} from './register.ts';
import { globTest, readingTest } from './rules.ts';

/** Each gives those of its windows that begin at one of `starts`, which rise. */
export interface Windows {
  registers(point: Point, end: End, starts: readonly number[], twoWay: boolean): Register[];
  tidemarks(reading: WatchedReading, starts: readonly number[]): Tidemark[];
}

export const isShort = (length: number): boolean => length < PERIOD_SECONDS['15m'];

function widest(start: number, whole: boolean, parts: readonly Tidemark[]): Tidemark {
  const known = parts.flatMap(({ min, max }) => (min === null || max === null ? [] : [min, max]));
  return {
    start,
    min: known.length > 0 ? Math.min(...known) : null,
    max: known.length > 0 ? Math.max(...known) : null,
    suspect: !whole || parts.some(({ suspect }) => suspect),
  };
}

/** Windows of `length` seconds, put together from the closed quarter hours or days. */
export function storedWindows(length: number): Windows {
  const period: Period = length === PERIOD_SECONDS['24h'] ? '24h' : '15m';
  function grouped<Window extends { start: number }>(
    starts: readonly number[],
    windowAt: (ago: number) => Window | undefined,
  ): [start: number, parts: Window[]][] {
    const groups = new Map(starts.map((start): [number, Window[]] => [start, []]));
    for (let ago = 1; ago <= WINDOWS_KEPT[period]; ago++) {
      const window = windowAt(ago);
      if (!window) continue;
      if (window.start < (starts[0] ?? Infinity)) break;
      groups.get(window.start - (window.start % length))?.push(window);
    }
    return [...groups].filter(([, parts]) => parts.length > 0);
  }
  return {
    registers: (point, end, starts, twoWay) =>
      grouped(starts, (ago) => point.register(end, twoWay ? TWO_WAY_DAY : period, ago)).map(
        ([start, parts]) => summed(start, length, parts),
      ),
    tidemarks: (reading, starts) =>
      grouped(starts, (ago) => reading.tidemark(period, ago)).map(([start, parts]) =>
        widest(start, parts.length * PERIOD_SECONDS[period] === length, parts),
      ),
  };
}

/** A reading that is first seen later than this in a window may have had other values before. */
const FIRST_VALUE_WITHIN = 10;

interface ShortWindow extends Record<End, Map<Point, Register>> {
  readings: Map<WatchedReading, Tidemark>;
}

/** One job's windows that are shorter than any register. They are kept in memory until its file is written. */
export class ShortWindows implements Windows {
  readonly #length: number;
  readonly #isPoint: ReturnType<typeof globTest>;
  readonly #isReading: ReturnType<typeof readingTest>;
  /** By the start of the window. */
  readonly #windows = new Map<number, ShortWindow>();
  #from = 0;

  constructor({ granularity, points, readings }: JobSettings) {
    this.#length = secondsOf(granularity);
    this.#isPoint = globTest(points);
    this.#isReading = readingTest(readings);
  }

  counted(point: Point, end: End, second: Second, unavailable: boolean, onset: boolean): void {
    const start = second.time - (second.time % this.#length);
    if (start < this.#from || !this.#isPoint(point.name)) return;
    const registers = this.#windowAt(start)[end];
    const register = registers.get(point) ?? emptyRegister(start);
    registers.set(point, register);
    count(register, second, unavailable, onset);
  }

  seen(reading: WatchedReading, now: number, value: number | null): void {
    const start = now - (now % this.#length);
    if (start < this.#from || !this.#isReading(reading.source, reading)) return;
    const { readings } = this.#windowAt(start);
    const before = readings.get(reading);
    const mark = { start, min: value, max: value, suspect: value === null };
    const whole = before !== undefined || now - start <= FIRST_VALUE_WITHIN;
    readings.set(reading, widest(start, whole, before ? [before, mark] : [mark]));
  }

  /** Forgets the windows that begin before `from`, and takes no more for them. */
  keepFrom(from: number): void {
    this.#from = from;
    for (const start of this.#windows.keys()) if (start < from) this.#windows.delete(start);
  }

  registers(point: Point, end: End, starts: readonly number[]): Register[] {
    return starts.map((start) => {
      const register = this.#windows.get(start)?.[end].get(point);
      return summed(start, this.#length, register ? [register] : []);
    });
  }

  tidemarks(reading: WatchedReading, starts: readonly number[]): Tidemark[] {
    return starts.map(
      (start) => this.#windows.get(start)?.readings.get(reading) ?? widest(start, false, []),
    );
  }

  #windowAt(start: number): ShortWindow {
    const window = this.#windows.get(start) ?? {
      near: new Map(),
      far: new Map(),
      readings: new Map(),
    };
    this.#windows.set(start, window);
    return window;
  }
}
