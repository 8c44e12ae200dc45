import { randomBytes } from 'node:crypto';
import type { Alarm } from '../../model/alarm.ts';
import type { Timer } from '../../model/clock.ts';
import type { Agent } from './agent.ts';
import { type Batch, batchOf, type Layout, MOST_EVENTS_IN_BATCH } from './batch.ts';
import type { Caller, Servant } from './orb/adapter.ts';
import type { Ior } from './orb/ior.ts';
import type { Interface, Operations } from './orb/module.ts';

/** A further one destroys the least recently used, so that crashed managers lock nobody out. */
export const MOST_ITERATORS = 32;
export const ITERATOR_IDLE_TIME = 10 * 60_000;

/** A place in a snapshot of the list. Alarms are immutable, so a snapshot shares them. */
export class Cursor {
  readonly #snapshot: readonly Alarm[];
  readonly #agent: Agent;
  readonly #layout: Layout | undefined;
  #next = 0;
  #ahead: { from: number; wanted: number; batch: Batch } | undefined;

  constructor(snapshot: readonly Alarm[], agent: Agent, layout?: Layout) {
    this.#snapshot = snapshot;
    this.#agent = agent;
    this.#layout = layout;
  }

  get atEnd(): boolean {
    return this.#next >= this.#snapshot.length;
  }

  take(asked: number): Batch {
    const wanted = Math.min(asked, MOST_EVENTS_IN_BATCH);
    const batch = this.#peek(wanted);
    this.#next += batch.size;
    // The manager takes longer to decode a batch than we do to marshal the next, so do both at once.
    setImmediate(() => {
      const { placement } = batch.events;
      if (placement && !this.atEnd) this.#peek(wanted).events.prepare(placement);
    });
    return batch;
  }

  #peek(wanted: number): Batch {
    const from = this.#next;
    if (this.#ahead?.from !== from || this.#ahead.wanted !== wanted) {
      const reports = this.#snapshot.slice(from, from + wanted).map(this.#agent.entryOf);
      this.#ahead = { from, wanted, batch: batchOf(reports, this.#agent, this.#layout) };
    }
    return this.#ahead.batch;
  }
}

/** What an iterator does, whichever standard names its operations. */
export interface Iteration {
  next(howMany: number): { more: boolean; events: Batch['events'] };
  destroy(): Record<string, never>;
}

/** The open iterators. */
export class Iterators {
  readonly #agent: Agent;
  /** By object key, least recently used first. */
  readonly #expiries = new Map<string, Timer>();

  constructor(agent: Agent) {
    this.#agent = agent;
  }

  get size(): number {
    return this.#expiries.size;
  }

  open<Ops extends Operations>(
    cursor: Cursor,
    caller: Caller,
    type: Interface<Ops>,
    servantOf: (iteration: Iteration) => Servant<Ops>,
  ): Ior {
    const agent = this.#agent;
    const [stalest] = this.#expiries.keys();
    if (stalest !== undefined && this.size >= MOST_ITERATORS) this.#destroy(stalest);
    // Random, so that a reference from before a restart cannot reach another manager's snapshot.
    const key = `AlarmIterator/${randomBytes(12).toString('hex')}`;
    const servant = servantOf({
      next: (howMany) => {
        const { size, events } = cursor.take(howMany);
        const more = agent.settings.emptyLastBatch ? size > 0 : !cursor.atEnd;
        if (more) this.#touch(key);
        else this.#destroy(key);
        return { more, events };
      },
      destroy: () => {
        this.#destroy(key);
        return {};
      },
    });
    agent.adapter.activate(key, type, servant);
    this.#touch(key);
    return agent.referenceTo(type, key, caller);
  }

  close(): void {
    for (const key of this.#expiries.keys()) this.#destroy(key);
  }

  #touch(key: string): void {
    this.#expiries.get(key)?.cancel();
    this.#expiries.delete(key);
    const expiry = this.#agent.core.clock.after(ITERATOR_IDLE_TIME, () => this.#destroy(key));
    this.#expiries.set(key, expiry);
  }

  #destroy(key: string): void {
    this.#expiries.get(key)?.cancel();
    this.#expiries.delete(key);
    this.#agent.adapter.deactivate(key);
  }
}
