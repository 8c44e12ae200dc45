import type { Part } from '../core.ts';
import { settleFormerEntries, watchFormerEntries } from '../north/snmp/managers/former-entries.ts';
import type { GatewayConfig } from './config.ts';
import type { GatewayCore } from './context.ts';

interface Northbound {
  wanted(config: GatewayConfig): boolean;
  start(core: GatewayCore): Promise<Part>;
}

const NORTHBOUNDS: readonly Northbound[] = [
  {
    wanted: ({ snmp, managers, agentx }) => !!snmp || managers.length > 0 || !!agentx,
    start: async (core) => (await import('../north/snmp/index.ts')).startSnmp(core),
  },
  {
    wanted: ({ corba }) => !!corba,
    start: async (core) => (await import('../north/corba/index.ts')).startCorba(core),
  },
];

/** The northbounds that deliver notifications. Each is loaded when it is first configured. */
export class Northbounds implements Part {
  readonly #core: GatewayCore;
  readonly #running = new Map<Northbound, Part>();

  constructor(core: GatewayCore) {
    this.#core = core;
    watchFormerEntries(core);
  }

  async reload(): Promise<void> {
    for (const northbound of NORTHBOUNDS) {
      const part = this.#running.get(northbound);
      if (!northbound.wanted(this.#core.config)) await this.#remove(northbound);
      else if (part) await part.reload();
      else this.#running.set(northbound, await northbound.start(this.#core));
    }
    await this.#core.journal.resume((tx) => settleFormerEntries(this.#core, tx));
  }

  async stop(): Promise<void> {
    await Promise.all(Array.from(this.#running.values(), (part) => part.stop()));
    this.#running.clear();
  }

  async #remove(northbound: Northbound): Promise<void> {
    const part = this.#running.get(northbound);
    if (!part) return;
    const { alarms, consumers, journal } = this.#core;
    const before = [...consumers.keys()];
    this.#running.delete(northbound);
    await part.stop();
    await journal.commit((tx) => {
      for (const feed of before) if (!consumers.has(feed)) alarms.unsubscribe(tx, feed);
    });
  }
}
