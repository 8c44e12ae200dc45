import { every, type Timer } from '../model/clock.ts';
import { messageOf } from '../model/errors.ts';
import type { Logger } from '../model/logger.ts';
import type { StoredMap } from '../model/storage.ts';
import { printable, timestamp } from '../model/text.ts';
import { mapName, type OutputCursor } from './cursors/state.ts';
import type { OutputHost } from './host.ts';
import type { Item, Output } from './output.ts';
import * as own from './own-alarms.ts';
import { Runner } from './runner.ts';
import type { OutputStatus, Refusal } from './status.ts';

export interface RunningOptions {
  host: OutputHost;
  log: Logger;
  key: string;
  name: string;
  type: string;
  target: string;
  cursor: OutputCursor<Item>;
  output: Output<Item>;
  longestPause: number;
  /** Null for no alarm. */
  alarmAfter: number | null;
}

const FIRST_PAUSE = 250;
const WATCH_EVERY = 5000;
const MOST_SET_ASIDE = 1000;
const REPORT_REFUSALS_EVERY = 60_000;
const TIME_TO_RETIRE = 5000;

/** One output at work: its runner, its status, its alarm, and what it had to set aside. */
export class RunningOutput {
  readonly options: RunningOptions;
  readonly #runner: Runner<Item>;
  readonly #watch: Timer;
  /** The latest ones, by their number from 1. */
  readonly #setAside: StoredMap<Refusal>;
  #refused: number;
  #unreported = { count: 0, reason: '', from: -Infinity };
  #error: string | null = null;
  #failing: { since: number; wallTime: number } | undefined;
  #hasAlarm: boolean;
  #sent = 0;
  #lastSent: number | undefined;
  /** Writes take turns, since a test can come at any time. */
  #writing: Promise<unknown> = Promise.resolve();
  readonly #stopping = new AbortController();

  constructor(options: RunningOptions) {
    const { host, key, name, cursor, output, log, alarmAfter } = options;
    this.options = options;
    this.#setAside = host.store.map(mapName('refused', key));
    this.#refused = Math.max(0, ...Array.from(this.#setAside.entries(), ([at]) => Number(at)));
    this.#hasAlarm = host.ownAlarms(own.FAILING.type).includes(own.resourceOf(name));
    const period = Math.min(WATCH_EVERY, (alarmAfter ?? Infinity) / 2);
    this.#watch = every(host.clock, period, () => this.#review());
    this.#runner = new Runner<Item>({
      cursor,
      output: {
        batchSize: output.batchSize,
        delayOf: output.delayOf?.bind(output),
        write: (batch) => this.write(batch),
      },
      clock: host.clock,
      firstPause: FIRST_PAUSE,
      longestPause: () => options.longestPause,
      taken: (items): void => {
        if (this.#error !== null) log.info('works again');
        this.#error = null;
        this.#sent += items.length;
        this.#lastSent = host.clock.now();
        this.#review();
      },
      failed: (error): void => {
        if (this.#error === null)
          log.warn(`${messageOf(error)}; its notifications wait in the store`);
        this.#error = messageOf(error);
        this.#review();
      },
      setAside: (item, reason) => this.#putAside(item, reason),
    });
  }

  status(): OutputStatus {
    const { name, type, target, cursor, output } = this.options;
    const error = output.problem ?? this.#error;
    return {
      ...{ name, type, cursor: cursor.position, backlog: cursor.backlog, missed: cursor.missed },
      ...{ error, target, state: error === null ? 'ok' : 'failing' },
      failingSince: error !== null && this.#failing ? timestamp(this.#failing.wallTime) : null,
      sent: this.#sent,
      lastSent: this.#lastSent === undefined ? null : timestamp(this.#lastSent),
      refused: this.#refused,
    };
  }

  /** Oldest first. */
  refusals(): Refusal[] {
    return [...this.#setAside.entries()].sort(([a], [b]) => +a - +b).map(([, each]) => each);
  }

  write(batch: readonly Item[]): Promise<void> {
    const { signal } = this.#stopping;
    const written = this.#writing.then(() => {
      signal.throwIfAborted();
      return this.options.output.write(batch, signal);
    });
    this.#writing = written.catch(() => {});
    return written;
  }

  /** With `retire`, the output is leaving for good. Resolves with whether it could tidy up. */
  async stop(retire = false): Promise<boolean> {
    const { cursor, output, log } = this.options;
    const stopped = this.#runner.stop();
    this.#stopping.abort();
    this.#watch.cancel();
    await stopped;
    await this.#writing;
    cursor.close();
    this.#reportRefusals();
    let retired = false;
    if (retire && output.retire) {
      try {
        await output.retire(cursor.held(), AbortSignal.timeout(TIME_TO_RETIRE));
        retired = true;
      } catch (error) {
        log.warn(`cannot end what it has sent: ${messageOf(error)}`);
      }
    }
    await output.close?.();
    return retired;
  }

  async #putAside(item: Item, reason: string): Promise<void> {
    const { host, log } = this.options;
    const about = 'notification' in item ? item.notification : item.alarm;
    const kept = 'notification' in item ? item.notification : { ...about, state: item.state };
    const number = this.#refused + 1;
    await host.store.attemptUnflushed((tx) => {
      const time = timestamp(host.clock.now());
      this.#setAside.set(tx, String(number), { time, reason, item: { ...kept } });
      this.#setAside.delete(tx, String(number - MOST_SET_ASIDE));
    });
    this.#refused = number;
    // It stands until something is taken, so that a receiver that refuses everything is an alarm.
    this.#error = reason;
    const what = `${about.type || 'a notice'} of ${about.site} ${about.resource}`.trimEnd();
    log.error(printable(`set aside ${what}: ${reason}`));
    // Otherwise a receiver that refuses everything would be told of each refusal for ever.
    if (about.type !== own.REFUSED_TYPE) {
      this.#unreported = { ...this.#unreported, count: this.#unreported.count + 1, reason };
    }
    this.#review();
  }

  #reportRefusals(): void {
    const { host, name } = this.options;
    const { count, reason } = this.#unreported;
    if (count === 0) return;
    this.#unreported = { count: 0, reason, from: host.clock.monotonic() + REPORT_REFUSALS_EVERY };
    // The log and the status have it too.
    host.observe([own.refused(name, count, reason)]).catch(() => {});
  }

  #review(): void {
    const { host, name, output, cursor, alarmAfter } = this.options;
    const now = host.clock.monotonic();
    if (now >= this.#unreported.from) this.#reportRefusals();
    const reason = output.problem ?? this.#error;
    if (reason === null) this.#failing = undefined;
    else this.#failing ??= { since: now, wallTime: host.clock.now() };
    // An alarm from before a restart stands until the output has shown that it works.
    const works = reason === null && (this.#lastSent !== undefined || cursor.backlog === 0);
    const isDue = this.#failing && now - this.#failing.since >= (alarmAfter ?? Infinity);
    if (this.#hasAlarm ? !works && alarmAfter !== null : !isDue) return;
    const raise = !this.#hasAlarm;
    this.#hasAlarm = raise;
    const text = works ? `The output ${name} works again` : 'No longer alarmed';
    host
      .observe([
        raise ? own.failing(name, reason ?? '') : own.notFailing(own.resourceOf(name), text),
      ])
      .catch(() => {
        this.#hasAlarm = !raise;
      });
  }
}
