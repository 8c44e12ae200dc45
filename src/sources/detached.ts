import type { Alarm } from '../model/alarm.ts';
import { systemClock } from '../model/clock.ts';
import type { Driver, SourceSettings } from '../model/driver.ts';
import { TraplineError } from '../model/errors.ts';
import { silentLogger } from '../model/logger.ts';
import { cacheDirOf } from './driver-host.ts';
import { loadDriver } from './load-driver.ts';
import type { SourceType } from './source-types.ts';

const ignore = (): void => {};

/** A driver with no gateway behind it, for `check` and `doctor`. Nothing that it reports is taken. */
export function detachedDriver(
  types: readonly SourceType[],
  source: SourceSettings,
  at: number,
  stateDir: string,
): Promise<Driver> {
  return loadDriver(types, source, {
    name: source.name,
    configPath: `sources[${at}]`,
    log: silentLogger,
    clock: systemClock,
    cacheDir: cacheDirOf(stateDir, source.name),
    report: (): Promise<void> =>
      Promise.reject(new TraplineError('unavailable', 'there is no journal')),
    position: ignore,
    activeAlarms: (): Alarm[] => [],
    readings: ignore,
    inventory: ignore,
    samples: ignore,
    contact: ignore,
    count: ignore,
    reject: ignore,
    onTrap: ignore,
  });
}
