import type { Foundation } from '../core.ts';
import type { AlarmType } from '../model/alarm.ts';
import type { WatchedPath } from '../model/watched-path.ts';
import type { AlarmSettings } from './config.ts';

/** What the alarm list knows of a configured source. */
export interface KnownSource {
  readonly name: string;
  readonly type: string;
  readonly state: 'connecting' | 'up' | 'down';
  alarmTypes(): readonly AlarmType[];
}

/** What the alarm list is handed. */
export interface AlarmContext extends Foundation<AlarmSettings> {
  /** In the order of their MIB indexes. Sources report to the list, so there are none at first. */
  knownSources(): Iterable<KnownSource>;
  /** Those of the configuration in force. */
  watchedPaths?(): readonly WatchedPath[];
}
