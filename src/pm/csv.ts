import { setImmediate as nextTurn } from 'node:timers/promises';
import { type CsvCell, csvLine } from '../model/csv.ts';
import { timestamp } from '../model/text.ts';
import type { Source } from '../sources/service.ts';
import { COUNTERS, type Period, WINDOWS_KEPT } from './register.ts';
import type { Point, WatchedReading } from './service.ts';

const line = (cells: readonly CsvCell[]): string => `${csvLine(cells)}\r\n`;

/** The closed windows that start from `from` and before `to`, oldest first. */
function between<Window extends { start: number }>(
  period: Period,
  from: number,
  to: number,
  windowAt: (ago: number) => Window | undefined,
): Window[] {
  const windows: Window[] = [];
  for (let ago = 1; ago <= WINDOWS_KEPT[period]; ago++) {
    const window = windowAt(ago);
    if (window && window.start < from) break;
    if (window && window.start < to) windows.unshift(window);
  }
  return windows;
}

export async function* measurementCsv(
  points: readonly Point[],
  readings: readonly WatchedReading[],
  period: Period,
  from: number,
  to: number,
): AsyncIterable<string> {
  yield line([
    'source',
    'point',
    'end',
    'reading',
    'period',
    'start',
    'suspect',
    'seconds',
    ...COUNTERS,
    'min',
    'max',
    'unit',
  ]);
  for (const point of points) {
    for (const end of point.ends) {
      for (const each of between(period, from, to, (ago) => point.register(end, period, ago))) {
        const counts = COUNTERS.map((counter) => each[counter]);
        yield line([
          point.source,
          point.name,
          end,
          '',
          period,
          timestamp(each.start * 1000),
          each.suspect,
          each.seconds,
          ...counts,
          '',
          '',
          '',
        ]);
      }
    }
    await nextTurn();
  }
  for (const reading of readings) {
    for (const each of between(period, from, to, (ago) => reading.tidemark(period, ago))) {
      const blank = COUNTERS.map(() => '');
      yield line([
        reading.source,
        '',
        '',
        reading.name,
        period,
        timestamp(each.start * 1000),
        each.suspect,
        '',
        ...blank,
        each.min,
        each.max,
        reading.unit,
      ]);
    }
    await nextTurn();
  }
}

const PART_FIELDS = [
  'id',
  'parent',
  'class',
  'name',
  'present',
  'status',
  'manufacturer',
  'model',
  'partNumber',
  'serial',
  'assetTag',
  'version',
  'firmware',
  'sizeMiB',
  'speedMHz',
  'memoryType',
] as const;

export async function* inventoryCsv(sources: readonly Source[]): AsyncIterable<string> {
  yield line(['source', 'sourceType', ...PART_FIELDS]);
  for (const { name, type, parts } of sources) {
    if (parts.length === 0) yield line([name, type, ...PART_FIELDS.map(() => '')]);
    for (const part of parts) yield line([name, type, ...PART_FIELDS.map((field) => part[field])]);
  }
}
