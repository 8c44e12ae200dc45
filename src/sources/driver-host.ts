import { join } from 'node:path';
import type { Alarm } from '../model/alarm.ts';
import { sleep } from '../model/clock.ts';
import type { DriverContext, Positions } from '../model/driver.ts';
import { messageOf, TraplineError } from '../model/errors.ts';
import { scopedLogger } from '../model/logger.ts';
import { type Observation, PERFORMANCE_ALARM_TYPES } from '../model/observation.ts';
import type { StoredMap } from '../model/storage.ts';
import type { TrapHandler } from '../model/trap.ts';
import { LiveSource, type SourceContext } from './live-source.ts';

const STOP_WITHIN = 5000;

export const positionsOf = (context: SourceContext, source: string): StoredMap<unknown> =>
  context.journal.map(`position:${source}`);

// The prefix keeps a source named ".." inside the folder.
export const cacheDirOf = (stateDir: string, source: string): string =>
  join(stateDir, 'cache', `source-${encodeURIComponent(source)}`);

/** Runs one driver: gives it its context, and cuts it off from the gateway when it stops. */
export class DriverHost {
  readonly source: LiveSource;
  readonly context: DriverContext;
  readonly trapHandlers: TrapHandler[] = [];
  configPath: string;
  readonly #context: SourceContext;
  readonly #pending = new Map<Promise<void>, (error: Error) => void>();
  #cutOff = false;

  constructor(context: SourceContext, name: string, type: string, configPath: string) {
    this.#context = context;
    this.configPath = configPath;
    this.source = new LiveSource(context, name, type);
    const { source } = this;
    const host = this;
    this.context = {
      name,
      get configPath(): string {
        return host.configPath;
      },
      log: scopedLogger(context.log, name),
      clock: context.clock,
      cacheDir: cacheDirOf(context.stateDir, name),
      report: (observations, positions): Promise<void> => this.#report(observations, positions),
      position: (key): unknown => positionsOf(context, name).get(key),
      activeAlarms: (): Alarm[] =>
        context.alarms
          .presentOf(name)
          .filter(({ type }) => !PERFORMANCE_ALARM_TYPES.includes(type)),
      readings: (readings, options): void => {
        if (!this.#cutOff) source.setReadings(readings, options?.complete ?? false);
      },
      inventory: (parts): void => source.setParts(parts),
      samples: (samples): void => {
        if (!this.#cutOff) context.samples.emit(name, samples);
      },
      contact: (): void => source.contact(),
      count: (counter, by): void => source.count(counter, by),
      reject: (reason, input): void => source.reject(reason, input),
      onTrap: (handler): void => void this.trapHandlers.push(handler),
    };
  }

  /** A driver that cannot start is a lost link, and keeps no other from starting. */
  async start(): Promise<void> {
    try {
      await this.source.driver?.start();
    } catch (error) {
      const reason = `the driver did not start: ${messageOf(error)}`;
      this.context.log.error(reason);
      this.#report([{ kind: 'link', up: false, reason }]);
    }
  }

  /** Afterwards nothing of this driver's waits in the journal, so a successor's positions are true. */
  async stop(): Promise<void> {
    const { journal, clock } = this.#context;
    this.trapHandlers.length = 0;
    const unlisten = journal.onFailureChange(() => this.#cut());
    if (journal.failure) this.#cut();
    const patience = new AbortController();
    await Promise.race([
      (async (): Promise<void> => this.source.driver?.stop())().catch((error: unknown) =>
        this.context.log.warn(`the driver did not stop cleanly: ${messageOf(error)}`),
      ),
      sleep(clock, STOP_WITHIN, patience.signal),
    ]);
    patience.abort();
    await Promise.allSettled(this.#pending.keys());
    this.#cut();
    unlisten();
    this.source.withdraw();
  }

  #cut(): void {
    this.#cutOff = true;
    for (const reject of this.#pending.values()) reject(this.#stopped());
    this.#pending.clear();
  }

  #stopped(): TraplineError {
    return new TraplineError('unavailable', `${this.source.name} has been stopped`);
  }

  #report(observations: readonly Observation[], positions?: Positions): Promise<void> {
    const { journal, alarms } = this.#context;
    const { source } = this;
    let abandon: (error: Error) => void = (): void => {};
    const result = new Promise<void>((resolve, reject) => {
      if (this.#cutOff) throw this.#stopped();
      abandon = reject;
      const reported = [...observations];
      for (const each of reported) if (each?.kind === 'link') source.link(each);
      // The driver may go on to change its own objects before the commit.
      const moves = Object.entries(positions ?? {}).map(
        ([key, value]): [string, string | undefined] => [key, JSON.stringify(value)],
      );
      const stored = positionsOf(this.#context, source.name);
      journal
        .commit((tx) => {
          if (this.#cutOff) throw this.#stopped();
          if (reported.length > 0) alarms.observe(tx, source.name, reported);
          for (const [key, json] of moves) {
            if (json === undefined) stored.delete(tx, key);
            else if (json !== JSON.stringify(stored.get(key)))
              stored.set(tx, key, JSON.parse(json));
          }
        })
        .then(resolve, reject);
    });
    this.#pending.set(result, abandon);
    // This also keeps a driver that ignores the result from ending the process.
    const settled = (): void => void this.#pending.delete(result);
    result.then(settled, (error: unknown) => {
      settled();
      if (!(error instanceof TraplineError))
        this.context.log.error(`a report failed: ${(error as Error).stack}`);
    });
    return result;
  }
}
