import type { AlarmService } from './alarms/service.ts';
import type { Api } from './http/registry.ts';
import type { Clock } from './model/clock.ts';
import type { Consumer } from './model/consumer.ts';
import type { Journal } from './model/journal.ts';
import type { Logger } from './model/logger.ts';
import type { PmService } from './pm/service.ts';
import type { SourceService } from './sources/service.ts';

/**
 * What exists before any part does. `Settings` are the sections of the configuration that the part
 * declares for itself; it sees no others.
 */
export interface Foundation<Settings = unknown> {
  /** The configuration in force; a reload replaces it. */
  readonly config: { readonly site: string; readonly state: string } & Settings;
  readonly clock: Clock;
  readonly log: Logger;
  readonly journal: Journal;
  readonly api: Api;
  /** Northbounds add their managers and subscriptions, by feed name, and take them out again. */
  readonly consumers: Map<string, Consumer>;
}

/** The foundation and the three services, all running: what a northbound is handed. */
export interface Core<Settings = unknown> extends Foundation<Settings> {
  readonly alarms: AlarmService;
  readonly sources: SourceService;
  readonly pm: PmService;
}

/** Something that the gateway starts and stops. */
export interface Part {
  /**
   * Takes over `core.config`, keeping whatever did not change. If it rejects, the gateway puts
   * the old configuration back and calls it again.
   */
  reload(): Promise<void>;
  /** Closes sockets, cancels timers and settles every promise. */
  stop(): Promise<void>;
}
