import { type Clock, every, type Timer } from '../../model/clock.ts';
import { TraplineError } from '../../model/errors.ts';
import { allOf, type Page } from '../cursor.ts';
import type { AlarmChange, Item, Sendable } from '../output.ts';
import type { Selection } from '../selection.ts';
import type { Outage, StorageAlarm } from '../storage-alarm.ts';
import { restate } from './restate.ts';
import type { OutputCursor } from './state.ts';

export interface StorageFirstOptions {
  cursor: OutputCursor<Item>;
  storage: StorageAlarm;
  /** All of the output's selection, since no host applies any of it to this alarm. */
  selection: Selection;
  clock: Clock;
  follows: 'changes' | 'list';
  repeatEvery: number | undefined;
}

const WORKS_AGAIN = 'The disk can be written again';
const WATCH_SCHEDULE_EVERY = 5000;

function asChange({ id, alarm, endedAt: time }: Outage, ends: boolean, told: boolean): AlarmChange {
  const before = { offered: [alarm], ...(told && { told: alarm }) };
  if (!ends) return { id: `${id}-1`, state: 'active', alarm, ...before };
  const ending = { time: time as string, text: WORKS_AGAIN };
  return { id: `${id}-2`, state: 'cleared', alarm, ending, ...before };
}

function asNotification({ id, alarm, endedAt }: Outage, ends: boolean): Sendable {
  const { raisedAt } = alarm;
  const sequence = ends ? 2 : 1;
  const stated = ends
    ? restate({ ...alarm, text: WORKS_AGAIN }, 'cleared', endedAt as string)
    : restate(alarm, 'raised', raisedAt);
  const notification = { ...stated, id: `${id}-${sequence}` };
  // The output's own count is stored, and so cannot advance. The time keeps clear of it.
  const serial = Math.floor(Date.parse(raisedAt) / 1000) + sequence;
  const occurrence = { id: `${id}-1`, raisedAt, sequence, serial };
  return { notification, occurrence, body: JSON.stringify(notification) };
}

/** Puts the news that the store has failed, or works again, ahead of all that a cursor gives. */
export class StorageFirstCursor implements OutputCursor<Item> {
  readonly #options: StorageFirstOptions;
  readonly #repeat: Timer | undefined;
  #wait: Timer | undefined;
  /** What the receiver has of the raise. */
  #raise: 'nothing' | 'offered' | 'told' | 'to repeat';

  constructor(options: StorageFirstOptions) {
    const { storage, clock, repeatEvery } = options;
    this.#options = options;
    this.#raise = storage.outage?.inherited ? 'offered' : 'nothing';
    if (repeatEvery === undefined) return;
    this.#repeat = every(clock, repeatEvery, () => {
      if (this.#raise !== 'told') return;
      this.#raise = 'to repeat';
      storage.changed.emit();
    });
  }

  get position(): number {
    return this.#options.cursor.position;
  }

  get backlog(): number {
    return this.#options.cursor.backlog + Number(this.#raise === 'offered');
  }

  get missed(): number {
    return this.#options.cursor.missed;
  }

  async next(limit: number): Promise<Page<Item> | undefined> {
    const own = this.#pageOfStorage();
    if (!own) return this.#pageOfCursor(limit);
    // Mail may hold a page back for its digest, and must see all that waits to decide how long.
    const shares = this.#options.follows === 'list' && limit > 1;
    const rest = shares ? await this.#pageOfCursor(limit - 1) : undefined;
    if (!rest) return own;
    const confirm = async (): Promise<void> => {
      await own.confirm();
      await rest.confirm();
    };
    return { items: [...own.items, ...rest.items], confirm };
  }

  onChange(listener: () => void): () => void {
    const { cursor, storage } = this.#options;
    return allOf(cursor.onChange(listener), storage.changed.add(listener));
  }

  held(): Item[] {
    const { cursor, storage, follows } = this.#options;
    const outage = this.#raise !== 'nothing' && follows === 'list' && storage.outage;
    return outage ? [...cursor.held(), asChange(outage, false, true)] : cursor.held();
  }

  close(): void {
    this.#repeat?.cancel();
    this.#wait?.cancel();
    this.#options.storage.close();
    this.#options.cursor.close();
  }

  async #pageOfCursor(limit: number): Promise<Page<Item> | undefined> {
    try {
      return await this.#options.cursor.next(limit);
    } catch (error) {
      // That is no fault of the output, and the disk's return wakes its runner.
      if (error instanceof TraplineError && error.code === 'storage-failed') return undefined;
      throw error;
    }
  }

  #pageOfStorage(): Page<Item> | undefined {
    const { storage, selection, follows } = this.#options;
    const { outage } = storage;
    if (!outage) return undefined;
    const hasEnded = outage.endedAt !== undefined;
    const finish = (): void => {
      this.#raise = 'nothing';
      selection.forget(outage.id);
      storage.forget();
    };
    if (this.#raise === 'nothing') {
      if (hasEnded) finish();
      if (hasEnded || !this.#isSelected(outage)) return undefined;
      storage.remember();
      this.#raise = 'offered';
    }
    if (this.#raise === 'told' && !hasEnded) return undefined;
    // A receiver of every change needs the raise before the clear. One of the list needs the present.
    const ends = hasEnded && (this.#raise !== 'offered' || follows === 'list');
    const wasTold = this.#raise !== 'offered' || outage.inherited;
    return {
      items: [follows === 'list' ? asChange(outage, ends, wasTold) : asNotification(outage, ends)],
      confirm: (): void => {
        if (ends) finish();
        else this.#raise = 'told';
      },
    };
  }

  #isSelected({ id, alarm }: Outage): boolean {
    const { selection, storage, clock } = this.#options;
    const delay =
      selection.delayOf(id, alarm, false) || (selection.isOpen() ? 0 : WATCH_SCHEDULE_EVERY);
    this.#wait?.cancel();
    if (delay > 0 && delay < Infinity) {
      this.#wait = clock.after(Math.ceil(delay), () => storage.changed.emit());
    }
    return delay === 0;
  }
}
