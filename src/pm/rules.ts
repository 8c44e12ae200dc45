import { compileMatch } from '../filters/match.ts';
import { inSchedule, type Schedule } from '../filters/schedule.ts';
import type { MonitorSettings, PmSettings } from './config.ts';
import { type Threshold, WATCHED } from './end-registers.ts';
import type { PointRules } from './point.ts';

type Written = Pick<PmSettings, 'mode' | 'twoWayDay' | 'thresholds' | 'schedule'>;

const QUARTER = { report: 'standing', es: 120, esReset: 5, ses: 15, bbe: null, bbeReset: 0 };
const DAY = { es: 500, ses: 50, bbe: null };

/** Tests a name, and with `sources` its source, against globs. Absent globs fit everything. */
export function globTest(
  names?: readonly string[],
  sources?: readonly string[],
): (name: string, source?: string) => boolean {
  const fits = compileMatch({ resource: names, source: sources });
  return (resource, source = ''): boolean => fits({ source, resource, type: '', qualifier: '' });
}

function merged<T extends object>(defaults: T, ...layers: (object | undefined)[]): T {
  const given = layers.flatMap((layer) => Object.entries(layer ?? {}));
  return { ...defaults, ...Object.fromEntries(given.filter(([, value]) => value !== undefined)) };
}

function thresholdsOf(layers: Written[]): Threshold[] {
  const quarter = merged(QUARTER, ...layers.map(({ thresholds }) => thresholds?.['15m']));
  const day = merged(DAY, ...layers.map(({ thresholds }) => thresholds?.['24h']));
  const resets = { es: quarter.esReset, ses: 0, bbe: quarter.bbeReset };
  return WATCHED.flatMap((counter): Threshold[] => {
    const reset = quarter.report === 'standing' ? resets[counter] : undefined;
    const [short, long] = [quarter[counter], day[counter]];
    return [
      ...(short === null ? [] : [{ period: '15m', counter, level: short, reset } as const]),
      ...(long === null ? [] : [{ period: '24h', counter, level: long } as const]),
    ];
  });
}

/** Schedules change on the minute, and working out a local time is slow. */
function scheduled(schedule: Schedule | undefined): (time: number) => boolean {
  if (!schedule) return (): boolean => true;
  let known = { minute: NaN, within: false };
  return (time): boolean => {
    const minute = Math.floor(time / 60);
    if (minute !== known.minute) known = { minute, within: inSchedule(schedule, minute * 60_000) };
    return known.within;
  };
}

function rulesOf(...layers: Written[]): PointRules {
  return {
    mode: layers.findLast(({ mode }) => mode)?.mode ?? 'unidirectional',
    twoWayDay: layers.findLast(({ twoWayDay }) => twoWayDay !== undefined)?.twoWayDay,
    thresholds: thresholdsOf(layers),
    collects: scheduled(layers.findLast(({ schedule }) => schedule)?.schedule),
  };
}

/** A monitor takes the place of the configured threshold on its counter and period. */
function monitored(rules: PointRules, monitor: MonitorSettings): PointRules {
  const { counter = 'es', period = '15m', high: level = 1, hysteresis, severity } = monitor;
  const others = rules.thresholds.filter(
    (each) => each.counter !== counter || each.period !== period,
  );
  // Without a hysteresis, only a clean quarter hour clears it. A day's report has no clear.
  const reset = period === '15m' ? Math.min(level - 1, level - (hysteresis ?? level)) : undefined;
  return { ...rules, thresholds: [...others, { period, counter, level, reset, severity }] };
}

/** Gives each point the rules that the configuration and the threshold monitors have for it. */
export function compileRules(
  settings: PmSettings,
  monitors: readonly MonitorSettings[] = [],
): (source: string, point: string) => PointRules {
  const general = rulesOf(settings);
  const special = settings.points.map((each) => ({
    fits: globTest(each.point, each.source),
    rules: rulesOf(settings, each),
  }));
  // Last to first, so that the first that fits stands.
  const overriding = monitors
    .filter(({ points }) => points?.length)
    .map((monitor) => ({ monitor, fits: globTest(monitor.points) }))
    .reverse();
  return (source, point): PointRules =>
    overriding.reduce(
      (rules, { monitor, fits }) =>
        fits(point) || fits(`${source}/${point}`) ? monitored(rules, monitor) : rules,
      special.find(({ fits }) => fits(point, source))?.rules ?? general,
    );
}

/** Tests a reading against globs, which name it as SOURCE/NAME or SOURCE/ID. */
export function readingTest(
  globs: readonly string[],
): (source: string, reading: { id: string; name: string }) => boolean {
  const fits = globTest(globs);
  return (source, { id, name }): boolean => fits(`${source}/${name}`) || fits(`${source}/${id}`);
}
