import { type Control, itemNamed, type Written } from '../alarms/control/control.ts';
import { NamedSettings } from '../alarms/control/named-settings.ts';
import { type Actor, GATEWAY_SOURCE } from '../model/alarm.ts';
import { Listeners } from '../model/listeners.ts';
import type { StoredMap, Transaction } from '../model/storage.ts';
import { type MonitorSettings, monitorKeys, monitorSchema } from './config.ts';
import type { PmContext } from './context.ts';
import { describeMonitor } from './describe-monitor.ts';
import type { Monitor } from './service.ts';

/** Threshold monitors (ITU-T Q.827.1, 7.3.3.2). The points and `Gauges` do the watching. */
export class Monitors implements Control<MonitorSettings, Monitor> {
  readonly noun = 'monitor';
  readonly schema = monitorSchema;
  readonly keys = monitorKeys;
  /** Called after each commit that changed them. */
  readonly changed = new Listeners();
  readonly #core: PmContext;
  readonly #settings: NamedSettings<MonitorSettings, undefined>;
  readonly #suspended: StoredMap<true>;

  constructor(core: PmContext) {
    const kind = {
      noun: this.noun,
      map: 'pm.monitors',
      key: 'monitors',
      compile: (): undefined => undefined,
    };
    this.#core = core;
    this.#settings = new NamedSettings<MonitorSettings, undefined>(
      core.journal,
      kind,
      core.config.pm.monitors,
    );
    this.#suspended = core.journal.map('pm.suspendedMonitors');
  }

  readonly suspension = {
    isSuspended: ({ name }: Monitor): boolean => this.#suspended.has(name),
    set: (tx: Transaction, actor: Actor, name: string, suspended: boolean): Monitor => {
      const monitor = itemNamed(this, name);
      if (suspended === this.#suspended.has(name)) return monitor;
      if (suspended) this.#suspended.set(tx, name, true);
      else this.#suspended.delete(tx, name);
      this.#done(tx, actor, `${suspended ? 'Suspended' : 'Resumed'} monitor ${name}`);
      return monitor;
    },
  };

  room(): number {
    return this.#settings.room();
  }

  all(): readonly Monitor[] {
    return this.#settings.all();
  }

  inForce(): Monitor[] {
    return this.all().filter(({ name }) => !this.#suspended.has(name));
  }

  freeName(): string {
    return this.#settings.freeName();
  }

  written(monitor: Monitor): Written {
    const entries = Object.entries(monitor);
    return Object.fromEntries(entries.filter(([key]) => key !== 'name' && key in monitorKeys));
  }

  check(name: string): void {
    this.#settings.check(name);
  }

  put(tx: Transaction, actor: Actor, name: string, settings: MonitorSettings): Monitor {
    const { item, isNew } = this.#settings.put(tx, name, settings);
    this.#done(
      tx,
      actor,
      `${isNew ? 'Added' : 'Changed'} monitor ${name}: ${describeMonitor(item)}`,
    );
    return item;
  }

  remove(tx: Transaction, actor: Actor, name: string): Monitor {
    const monitor = this.#settings.remove(tx, name);
    this.#suspended.delete(tx, name);
    this.#done(tx, actor, `Removed monitor ${name}`);
    return monitor;
  }

  configure(tx: Transaction): void {
    this.#settings.configure(tx, this.#core.config.pm.monitors);
    for (const [name] of [...this.#suspended.entries()]) {
      if (!this.all().some((monitor) => monitor.name === name)) this.#suspended.delete(tx, name);
    }
    tx.afterCommit(() => this.changed.emit());
  }

  #done(tx: Transaction, actor: Actor, words: string): void {
    this.#core.alarms.audit(tx, actor, GATEWAY_SOURCE, words);
    tx.afterCommit(() => this.changed.emit());
  }
}
