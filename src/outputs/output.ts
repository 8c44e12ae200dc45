import type { Clock } from '../model/clock.ts';
import type { Logger } from '../model/logger.ts';
import type { Emitted, PublishedAlarm } from '../model/published.ts';
import type { Usm } from '../snmp/usm/usm.ts';

/** Somewhere that notifications go. Trapline keeps its cursor. */
export interface Output<Item = Emitted> {
  /**
   * Gets the next items in order, and resolves once they are safely there. After a rejection it
   * gets them again, with back-off, unless the error is a `PermanentFailure`. It must settle soon
   * after `signal` aborts.
   */
  write(batch: readonly Item[], signal: AbortSignal): Promise<void>;
  close?(): Promise<void>;
  /** The most that one `write` takes, and so about the most that it repeats after a crash. */
  readonly batchSize?: number;
  /** What is wrong, if it knows that without a `write`. The status shows it. */
  readonly problem?: string | undefined;
  /** Tries the receiver without giving it an alarm. Resolves with what that has shown. */
  check?(signal: AbortSignal): Promise<string>;
}

/**
 * The receiver will never take this batch as it is. It is offered again in ever smaller parts, and
 * an item that is refused alone is set aside.
 */
export class PermanentFailure extends Error {
  override readonly name = 'PermanentFailure';
}

/** The receiver has said how long to wait before the next try. */
export class RetryLater extends Error {
  override readonly name = 'RetryLater';
  /** In ms. */
  readonly pause: number;

  constructor(message: string, pause: number) {
    super(message);
    this.pause = pause;
  }
}

/** The active alarms as they are now, which may be ahead of any cursor. */
export interface AlarmList {
  siteNames(): string[];
  alarmsOf(site: string): PublishedAlarm[];
  /** Wall time; undefined for a site that was forgotten. */
  lastContactOf(site: string): number | undefined;
  /** Hears of a site whose alarms may have changed. Returns how to stop listening. */
  onListChange(listener: (site: string) => void): () => void;
}

/** What an output can lean on. */
export interface OutputContext extends AlarmList {
  clock: Clock;
  log: Logger;
  /** The gateway's site, or the manager's name if it has one. */
  senderName: string | undefined;
  /** Changes whenever `seq` starts again. */
  storeId: string;
  /** The SNMPv3 engine of a manager. */
  usm?: Usm;
}
