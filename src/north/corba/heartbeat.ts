// The heartbeat of ITU-T Q.821.1, II.2.15. It is not stored, and takes no part in a feed's order.
import { type Actor, GATEWAY_SOURCE } from '../../model/alarm.ts';
import { every, type Timer } from '../../model/clock.ts';
import { messageOf } from '../../model/errors.ts';
import type { StoredMap } from '../../model/storage.ts';
import type { Agent } from './agent.ts';
import { utc } from './events.ts';
import { ApplicationError, CATEGORY, type Heartbeat } from './idl/itu.ts';
import { type StructuredEvent, UtcT } from './idl/omg.ts';
import type { ServantOf } from './orb/adapter.ts';
import type { Ior } from './orb/ior.ts';
import { nothing, string, ushort, type ValueOf } from './orb/types.ts';
import { failingAs, managerAt } from './parameters.ts';

export const HEARTBEAT_TYPE = 'itut_q816::Notifications::heartbeat';

interface Listener {
  consumer: ReturnType<Agent['consumerAt']>;
  /** While one is on its way, further ones merge into one that follows it. */
  state: 'idle' | 'sending' | 'owed';
}

export class Heartbeats {
  readonly #agent: Agent;
  /** What a manager set, and what the configuration said then: a change there takes over again. */
  readonly #stored: StoredMap<{ period: number; configured: number }>;
  /** By subscription id. */
  readonly #listeners = new Map<string, Listener>();
  #timer: Timer | undefined;
  #armedFor = 0;

  constructor(agent: Agent) {
    this.#agent = agent;
    this.#stored = agent.core.journal.map('corba.heartbeat');
  }

  /** In seconds; 0 for none. */
  get period(): number {
    const set = this.#stored.get('period');
    return set?.configured === this.#configured ? set.period : this.#configured;
  }

  async setPeriod(period: number, actor: Actor): Promise<void> {
    const { journal, alarms } = this.#agent.core;
    await journal.attempt((tx) => {
      this.#stored.set(tx, 'period', { period, configured: this.#configured });
      alarms.audit(tx, actor, GATEWAY_SOURCE, `Set the CORBA heartbeat's period to ${period}s`);
    });
    this.configure();
    this.#beatAll();
  }

  add(id: string, manager: Ior): void {
    const listener: Listener = { consumer: this.#agent.consumerAt(manager), state: 'idle' };
    this.#listeners.set(id, listener);
    this.configure();
    if (this.period > 0) this.#beat(id, listener);
  }

  remove(id: string): void {
    this.#listeners.get(id)?.consumer.close();
    this.#listeners.delete(id);
    this.configure();
  }

  /** Makes the next heartbeat check each address anew. */
  reconnect(): void {
    for (const { consumer } of this.#listeners.values()) consumer.disconnect();
  }

  /** Follows the period in force. */
  configure(): void {
    const period = this.#listeners.size > 0 ? this.period : 0;
    if (period === this.#armedFor) return;
    this.#armedFor = period;
    this.#timer?.cancel();
    if (period > 0)
      this.#timer = every(this.#agent.core.clock, period * 1000, () => this.#beatAll());
  }

  get #configured(): number {
    return (this.#agent.settings.heartbeat ?? 0) / 1000;
  }

  #beatAll(): void {
    for (const [id, listener] of this.#listeners) this.#beat(id, listener);
  }

  #beat(id: string, listener: Listener): void {
    if (listener.state !== 'idle') {
      listener.state = 'owed';
      return;
    }
    listener.state = 'sending';
    void listener.consumer
      .call('push_structured_events', { notifications: [this.#eventFor(id)] })
      .catch((error: unknown) => this.#agent.log.debug(`heartbeat to ${id}: ${messageOf(error)}`))
      .finally(() => {
        const isOwed = listener.state === 'owed' && this.#listeners.has(id);
        listener.state = 'idle';
        if (isOwed) this.#beat(id, listener);
      });
  }

  #eventFor(id: string): ValueOf<typeof StructuredEvent> {
    const { systemDn, core } = this.#agent;
    const event_type = { domain_name: CATEGORY.HEARTBEAT, type_name: HEARTBEAT_TYPE };
    return {
      header: { fixed_header: { event_type, event_name: '' }, variable_header: [] },
      filterable_data: [
        { name: 'systemLabel', value: { type: string, value: systemDn } },
        { name: 'channelID', value: { type: string, value: id } },
        { name: 'period', value: { type: ushort, value: this.period } },
        { name: 'timeStamp', value: { type: UtcT, value: utc(core.clock.now()) } },
      ],
      remainder_of_body: { type: nothing, value: null },
    };
  }
}

export function heartbeatServant(heartbeats: Heartbeats): ServantOf<typeof Heartbeat> {
  return {
    periodGet: () => ({ result: heartbeats.period }),
    periodSet: async ({ period }, caller) => {
      await failingAs(ApplicationError, heartbeats.setPeriod(period, managerAt(caller)));
      return {};
    },
  };
}
