import type { MonitorSettings } from './config.ts';

/** For people: `major if modem/rssi <= -95`. */
export function describeMonitor(monitor: MonitorSettings): string {
  const { readings = [], points = [], counter, period = '15m', high, low, severity } = monitor;
  const what = counter ? `${counter} of ${points.join(', ')} in ${period}` : readings.join(', ');
  const levels = [
    ...(high === undefined ? [] : [`>= ${high}`]),
    ...(low === undefined ? [] : [`<= ${low}`]),
  ];
  return `${severity} if ${what} ${levels.join(' or ')}${monitor.override ? ', in place of its own limits' : ''}`;
}
