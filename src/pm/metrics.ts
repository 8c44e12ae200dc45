import type { MetricFamily } from '../http/registry.ts';
import type { Point } from './measured.ts';
import type { Points } from './points.ts';
import { type End, PERIODS, type Register } from './register.ts';

type Sample = [Record<string, string>, number];

export function pmMetrics(points: Points): MetricFamily[] {
  function* ends(): Iterable<[Point, End, Record<string, string>]> {
    for (const point of points.byIndex.values()) {
      for (const end of point.ends)
        yield [point, end, { source: point.source, point: point.name, end }];
    }
  }
  const ofWindow = (
    name: string,
    help: string,
    read: (register: Register) => number,
  ): MetricFamily => ({
    name: `trapline_pm_window_${name}`,
    help,
    type: 'gauge',
    labelNames: ['source', 'point', 'end', 'period'],
    *collect(): Iterable<Sample> {
      for (const [point, end, labels] of ends()) {
        for (const period of PERIODS) {
          const register = point.register(end, period, 0);
          if (register) yield [{ ...labels, period }, read(register)];
        }
      }
    },
  });
  return [
    ofWindow('errored_seconds', 'ES in the open window.', ({ es }) => es),
    ofWindow('severely_errored_seconds', 'SES in the open window.', ({ ses }) => ses),
    ofWindow('unavailable_seconds', 'UAS in the open window.', ({ uas }) => uas),
    ofWindow('background_block_errors', 'BBE in the open window.', ({ bbe }) => bbe),
    ofWindow('suspect', '1 if the open window is incomplete.', ({ suspect }) => Number(suspect)),
    {
      name: 'trapline_pm_available',
      help: '1 in available time, 0 in an outage.',
      type: 'gauge',
      labelNames: ['source', 'point', 'end'],
      collect: (): Sample[] =>
        Array.from(ends(), ([point, end, labels]) => [labels, Number(!point.isUnavailable(end))]),
    },
    {
      name: 'trapline_pm_samples_total',
      help: 'Performance samples, by what became of them.',
      type: 'counter',
      labelNames: ['outcome'],
      collect: (): Sample[] =>
        Object.entries(points.counts).map(([outcome, count]) => [{ outcome }, count]),
    },
  ];
}
