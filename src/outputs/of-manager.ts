import { createHash } from 'node:crypto';
import type { Store } from '../journal/store.ts';
import type { Clock } from '../model/clock.ts';
import { messageOf } from '../model/errors.ts';
import { Listeners } from '../model/listeners.ts';
import { type Logger, scopedLogger } from '../model/logger.ts';
import type { Emitted } from '../model/published.ts';
import type { Usm } from '../snmp/usm/usm.ts';
import type { OutputEntry } from './config.ts';
import { HistoryCursor, type NotificationHistory } from './history-cursor.ts';
import { openOutput } from './index.ts';
import type { AlarmList, Output } from './output.ts';
import { Runner } from './runner.ts';
import type { OutputStatus } from './status.ts';

export interface ManagerOutputsOptions extends Omit<AlarmList, 'onListChange'> {
  store: Store;
  history: NotificationHistory;
  clock: Clock;
  log: Logger;
  usm: Usm;
  name: string | undefined;
}

interface Running {
  cursor: HistoryCursor;
  status(): OutputStatus;
  stop(): Promise<void>;
}

/** A manager's outputs, each with its own cursor over the history. */
export class ManagerOutputs {
  readonly #options: ManagerOutputsOptions;
  readonly #running: Running[] = [];
  readonly #listChanged = new Listeners<[string]>();

  constructor(options: ManagerOutputsOptions) {
    this.#options = options;
  }

  /** `given` are the outputs of a program that embeds the manager. */
  async start(
    entries: readonly OutputEntry[],
    given: Readonly<Record<string, Output>> = {},
  ): Promise<void> {
    const { usm, name, log } = this.#options;
    const storeId = createHash('sha256').update(usm.engineId).digest('hex').slice(0, 16);
    for (const entry of entries) {
      const output = await openOutput(entry, {
        ...this.#options,
        log: scopedLogger(log, `output ${entry.name}`),
        senderName: name,
        storeId,
        onListChange: (listener) => this.#listChanged.add(listener),
      });
      this.#run(entry.name, entry.type, output);
    }
    for (const [name, output] of Object.entries(given)) this.#run(name, 'process', output);
  }

  status(): OutputStatus[] {
    return this.#running.map((each) => each.status());
  }

  /** The `seq` up to which every output has taken the history. */
  taken(): number {
    const positions = this.#running.map(({ cursor }) => cursor.position);
    return Math.min(this.#options.history.last, ...positions);
  }

  /** Call before a commit of traps, so that the cursors go with it. */
  save(): void {
    for (const { cursor } of this.#running) cursor.save();
  }

  /** Call after a commit that changed a site's list and added nothing to the history. */
  listChanged(site: string): void {
    this.#listChanged.emit(site);
  }

  async stop(): Promise<void> {
    await Promise.all(this.#running.map((each) => each.stop()));
  }

  #run(name: string, type: string, output: Output): void {
    const { store, history, clock } = this.#options;
    const log = scopedLogger(this.#options.log, `output ${name}`);
    const cursor = new HistoryCursor({ name, store, history, clock, log });
    let error: string | null = null;
    const runner = new Runner<Emitted>({
      cursor,
      output,
      clock,
      firstPause: 250,
      longestPause: () => 2000,
      taken(): void {
        if (error !== null) log.info('works again');
        error = null;
      },
      failed(cause: unknown): void {
        if (error === null) log.warn(`${messageOf(cause)}; its notifications wait in the store`);
        error = messageOf(cause);
      },
      setAside: async ({ notification }, reason) =>
        log.error(`set notification ${notification.seq} aside: ${reason}`),
    });
    this.#running.push({
      cursor,
      status: () => ({
        name,
        type,
        cursor: cursor.position,
        backlog: cursor.backlog,
        missed: cursor.missed,
        error: output.problem ?? error,
      }),
      async stop(): Promise<void> {
        await runner.stop();
        cursor.save();
        await output.close?.();
      },
    });
  }
}
