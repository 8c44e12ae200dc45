import { randomBytes } from 'node:crypto';
import type { Alarm } from '../../model/alarm.ts';
import type { Timer } from '../../model/clock.ts';
import type { Agent } from './agent.ts';
import { type Batch, batchOf, MOST_EVENTS_IN_BATCH } from './batch.ts';
import { listEntry, type Origin } from './events.ts';
import { AlarmInformationIterator } from './idl/alarm-irp.ts';
import type { Caller } from './orb/adapter.ts';
import type { Ior } from './orb/ior.ts';
import { invalid } from './parameters.ts';

/** A further one destroys the least recently used, so that crashed managers lock nobody out. */
export const MOST_ITERATORS = 32;
export const ITERATOR_IDLE_TIME = 10 * 60_000;

class Cursor {
  readonly #snapshot: readonly Alarm[];
  readonly #origin: Origin;
  #next = 0;
  #ahead: { from: number; wanted: number; batch: Batch } | undefined;

  constructor(snapshot: readonly Alarm[], origin: Origin) {
    this.#snapshot = snapshot;
    this.#origin = origin;
  }

  get atEnd(): boolean {
    return this.#next >= this.#snapshot.length;
  }

  take(wanted: number): Batch {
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
      const reports = this.#snapshot.slice(from, from + wanted).map(listEntry);
      this.#ahead = { from, wanted, batch: batchOf(reports, this.#origin) };
    }
    return this.#ahead.batch;
  }
}

/** The open snapshots of the alarm list. Alarms are immutable, so a snapshot shares them. */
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

  open(snapshot: readonly Alarm[], caller: Caller): Ior {
    const agent = this.#agent;
    const [stalest] = this.#expiries.keys();
    if (stalest !== undefined && this.size >= MOST_ITERATORS) this.#destroy(stalest);
    // Random, so that a reference from before a restart cannot reach another manager's snapshot.
    const key = `AlarmIterator/${randomBytes(12).toString('hex')}`;
    const cursor = new Cursor(snapshot, agent);
    agent.adapter.activate(key, AlarmInformationIterator, {
      next_alarmInformations: ({ how_many }) => {
        if (how_many === 0) throw invalid('how_many', 'must be at least 1');
        const { size, events } = cursor.take(Math.min(how_many, MOST_EVENTS_IN_BATCH));
        const more = agent.settings.emptyLastBatch ? size > 0 : !cursor.atEnd;
        if (more) this.#touch(key);
        else this.#destroy(key);
        return { result: more, alarms: events };
      },
      destroy: () => {
        this.#destroy(key);
        return {};
      },
    });
    this.#touch(key);
    return agent.referenceTo(AlarmInformationIterator, key, caller);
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
