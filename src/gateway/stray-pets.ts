import { GATEWAY_SOURCE } from '../model/alarm.ts';
import type { Observation } from '../model/observation.ts';
import type { ReceivedTrap, TrapHandler } from '../model/trap.ts';
import type { GatewayCore } from './context.ts';

/** Turns the Platform Event Traps of BMCs that are not sources into events. */
export class StrayPets {
  readonly #core: GatewayCore;
  #decode: ((trap: ReceivedTrap) => Observation[] | undefined) | undefined;

  constructor(core: GatewayCore) {
    this.#core = core;
  }

  /** Loads the decoder once traps are received at all. */
  async reload(): Promise<void> {
    if (this.#decode || !this.#core.config.snmp?.receive) return;
    const { createStrayPetDecoder } = await import('../../drivers/ipmi/stray-pet.ts');
    this.#decode = createStrayPetDecoder(this.#core.clock);
  }

  take: TrapHandler = (trap) => {
    const { journal, alarms } = this.#core;
    const events = this.#decode?.(trap);
    return events && journal.commit((tx) => alarms.observe(tx, GATEWAY_SOURCE, events));
  };
}
