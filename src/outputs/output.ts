import type { SiteAlarm } from '../manager/alarm-table.ts';
import type { Emitted } from '../manager/history.ts';
import type { Clock } from '../model/clock.ts';
import type { Logger } from '../model/logger.ts';
import type { Usm } from '../snmp/usm/usm.ts';

/** Somewhere that the manager's notifications go. The manager keeps its cursor. */
export interface Output {
  /**
   * Gets the next notifications in `seq` order, and resolves once they are safely there. After a
   * rejection it gets them again, with back-off. It must settle soon after `signal` aborts.
   */
  write(batch: readonly Emitted[], signal: AbortSignal): Promise<void>;
  close?(): Promise<void>;
  /** The most that one `write` takes, and so about the most that it repeats after a crash. */
  readonly batchSize?: number;
  /** What is wrong, if it knows that without a `write`. The status shows it. */
  readonly problem?: string | undefined;
}

/** What an output can lean on. */
export interface OutputContext {
  clock: Clock;
  log: Logger;
  /** The manager's SNMPv3 engine. */
  usm: Usm;
  /** A site's active alarms as they are now, which may be ahead of the output's cursor. */
  alarmsOf(site: string): SiteAlarm[];
  siteNames(): string[];
  /** Wall time; undefined for a site that was forgotten. */
  lastContactOf(site: string): number | undefined;
  managerName: string | undefined;
}
