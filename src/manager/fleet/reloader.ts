import { messageOf, TraplineError } from '../../model/errors.ts';
import type { Logger } from '../../model/logger.ts';
import type { ManagerConfig } from '../config.ts';

/** Takes over the configuration in force. After a failure it is called again, with the old one. */
export type Reloadable = () => unknown;

const FIXED = ['listen', 'state', 'name'] as const;

/** Changes a running manager's configuration in place, since its parts read that as they go. */
export class Reloader {
  /** Why the last reload was refused. */
  error: string | null = null;
  /** First those that can fail, by finding a port in use. */
  readonly parts: Reloadable[] = [];
  readonly #config: ManagerConfig;
  readonly #read: (() => ManagerConfig) | undefined;
  readonly #log: Logger;
  #latest: Promise<unknown> = Promise.resolve();
  #stopped = false;

  constructor(config: ManagerConfig, read: (() => ManagerConfig) | undefined, log: Logger) {
    this.#config = config;
    this.#read = read;
    this.#log = log;
  }

  reload(given?: ManagerConfig): Promise<void> {
    const result = this.#latest.then(() => this.#apply(given));
    this.#latest = result.then(
      () => {
        this.error = null;
        this.#log.info('reloaded the configuration');
      },
      (error: unknown) => {
        this.error = messageOf(error);
        for (const line of this.error.split('\n'))
          this.#log.error(`reload refused, the old configuration stays: ${line}`);
      },
    );
    return result;
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await this.#latest;
  }

  async #apply(given: ManagerConfig | undefined): Promise<void> {
    if (this.#stopped) throw new TraplineError('unavailable', 'the manager is stopping');
    const [old, next] = [{ ...this.#config }, given ?? this.#read?.()];
    if (!next) throw new TraplineError('conflict', 'this manager has no configuration file');
    const fixed = FIXED.find((key) => JSON.stringify(next[key]) !== JSON.stringify(old[key]));
    if (fixed) {
      const message = `"${fixed}" cannot change while the manager runs; restart it, which loses nothing`;
      throw new TraplineError('config', message);
    }
    const touched: Reloadable[] = [];
    try {
      this.#replace(next);
      for (const part of this.parts) {
        touched.push(part);
        await part();
      }
    } catch (error) {
      this.#replace(old);
      for (const part of touched.reverse()) await part();
      throw error;
    }
  }

  #replace(next: ManagerConfig): void {
    const removed = Object.keys(this.#config).map((key) => [key, undefined]);
    Object.assign(this.#config, Object.fromEntries(removed), next);
  }
}
