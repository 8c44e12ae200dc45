import { setImmediate as nextTurn } from 'node:timers/promises';
import { type CsvCell, csvLine } from '../model/csv.ts';
import { timestamp } from '../model/text.ts';
import type { Source } from '../sources/service.ts';
import { type JobSettings, PARAMETERS } from './config.ts';
import type { Point, WatchedReading } from './measured.ts';
import { TWO_WAY_DAY } from './register.ts';
import type { Windows } from './windows.ts';

const line = (cells: readonly CsvCell[]): string => `${csvLine(cells)}\r\n`;

/** What a file of measurements holds. */
export interface Measurement extends Pick<JobSettings, 'granularity' | 'parameters'> {
  points: readonly Point[];
  readings: readonly WatchedReading[];
  windows: Windows;
  /** Of its windows, in seconds since 1970. */
  starts: readonly number[];
}

export async function* measurementCsv(measurement: Measurement): AsyncIterable<string> {
  const { points, readings, granularity, parameters = PARAMETERS, windows, starts } = measurement;
  const chosen = PARAMETERS.filter((parameter) => parameters.includes(parameter));
  const columns = [
    'source',
    'point',
    'end',
    'reading',
    'period',
    'start',
    'suspect',
    'seconds',
    ...chosen,
    'unit',
  ];
  const row = (window: { start: number }, about: Record<string, CsvCell>): string => {
    const cells: Record<string, CsvCell> = {
      period: granularity,
      ...window,
      ...about,
      start: timestamp(window.start * 1000),
    };
    return line(columns.map((column) => cells[column]));
  };
  yield line(columns);
  for (const point of points) {
    const hasTwoWay = granularity === '24h' && point.sets.includes(TWO_WAY_DAY);
    for (const end of point.ends) {
      const about = { source: point.source, point: point.name, end };
      for (const each of windows.registers(point, end, starts, false)) yield row(each, about);
      for (const each of hasTwoWay ? windows.registers(point, end, starts, true) : []) {
        yield row(each, { ...about, period: TWO_WAY_DAY });
      }
    }
    await nextTurn();
  }
  for (const reading of readings) {
    const about = { source: reading.source, reading: reading.name, unit: reading.unit };
    for (const each of windows.tidemarks(reading, starts)) yield row(each, about);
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
