import type { Clock } from '../model/clock.ts';
import type { Logger } from '../model/logger.ts';
import type { Emitted, PublishedAlarm } from '../model/published.ts';
import type { Storage, StoredMap } from '../model/storage.ts';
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
  /** How long this batch should still wait, in ms. It may have grown when it is offered again. */
  delayOf?(batch: readonly Item[]): number;
  /** The output was removed while its receiver still held these. */
  retire?(held: readonly Item[], signal: AbortSignal): Promise<void>;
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

/** One time that an alarm was active, from its raise to its clear. */
export interface Occurrence {
  /** The `id` of its raise. */
  id: string;
  raisedAt: string;
  /** Counts its notifications, from 1. */
  sequence: number;
  /** Counts the notifications of all occurrences at this output, from 1. */
  serial: number;
}

export interface Sendable extends Emitted {
  readonly occurrence?: Occurrence;
}

/** How one alarm differs from what the receiver was last told. */
export interface AlarmChange {
  /** A repeat keeps it. */
  readonly id: string;
  readonly state: 'active' | 'cleared' | 'event';
  /** As it is now, or last was. An event has the id 0. */
  readonly alarm: PublishedAlarm;
  /** When it cleared, and the words of the clear if they are known. */
  readonly ending?: { time: string; text?: string };
  /** As the receiver last confirmed it. */
  readonly told?: PublishedAlarm;
  /** The states that the receiver may hold, confirmed or not: one for each severity and source. */
  readonly offered: readonly PublishedAlarm[];
}

/** What a configured output is given, by whether it follows the changes or the list. */
export type Item = Sendable | AlarmChange;

/** The active alarms as they are now, which may be ahead of any cursor. */
export interface AlarmList {
  siteNames(): string[];
  alarmsOf(site: string): PublishedAlarm[];
  /** How an alarm that is not active ended, where the list can be ahead of the history. */
  clearedAlarm?(site: string, id: number): PublishedAlarm | undefined;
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
  /** How much waits for this output. */
  backlog(): number;
  /** Of an output that follows the list: every state of an alarm that its receiver may hold. */
  offered(): PublishedAlarm[];
  /** Texts that the output keeps across restarts, and how to change them. */
  notes: StoredMap<string>;
  store: Pick<Storage, 'commit'>;
  /** The SNMPv3 engine of a manager. */
  usm?: Usm;
}
