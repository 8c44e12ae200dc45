import type { Clock } from '../model/clock.ts';
import type { Logger } from '../model/logger.ts';

export const COUNTERS = {
  stored: 'Notifications stored',
  duplicates: 'Copies of notifications that were stored already',
  late: 'Notifications stored and not applied, because their place had been skipped',
  heartbeats: 'Heartbeats and storageFailed notifications',
  malformed: 'Packets that are not SNMP',
  unauthorised: 'Packets with a wrong community, user or address',
  foreign: "Messages that are not Trapline's notifications",
  deferred: 'Notifications left unconfirmed, at a limit or while the disk fails',
  strays: 'Packets in the name of a known site, from a box that does not answer as its sender',
  failedRequests: 'Confirmations and line-ups that a site refused or left unanswered',
  lineUps: 'Line-ups completed',
} as const;
export type Counter = keyof typeof COUNTERS;

const COMPLAIN_EVERY = 60_000;

/** What the manager has counted since it started. */
export class Counters {
  readonly values = Object.fromEntries(Object.keys(COUNTERS).map((key) => [key, 0])) as Record<
    Counter,
    number
  >;
  readonly #quietUntil = new Map<Counter, number>();
  readonly #clock: Clock;
  readonly #log: Logger;

  constructor(clock: Clock, log: Logger) {
    this.#clock = clock;
    this.#log = log;
  }

  /** Counts, and logs at most once a minute for each counter, so that a flood cannot fill the log. */
  complain(counter: Counter, describe: () => string, count = 1): void {
    this.values[counter] += count;
    const now = this.#clock.monotonic();
    if (now < (this.#quietUntil.get(counter) ?? -Infinity)) return;
    this.#quietUntil.set(counter, now + COMPLAIN_EVERY);
    this.#log.warn(`${describe()} (${counter}: ${this.values[counter]} so far)`);
  }
}
