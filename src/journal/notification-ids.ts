import { FIRST_ORDER, randomToken } from '../model/notification-id.ts';
import type { Storage, StoredMap, Transaction } from '../model/storage.ts';

const OF_STORE = new WeakMap<Storage, NotificationIds>();

/** Gives each notification its id, which is the same in every feed that it goes to. */
export class NotificationIds {
  readonly #starts: StoredMap<number>;
  #start: number;
  #run: string;
  #count = 0;
  /** The numbers that the open transaction has given to each content. */
  #given: Map<string, number[]> | undefined;
  /** The highest of them in each feed. */
  readonly #highest = new Map<object, number>();

  /** The one that all feeds of a store share. */
  static of(store: Storage): NotificationIds {
    const ids = OF_STORE.get(store) ?? new NotificationIds(store.map('starts'));
    OF_STORE.set(store, ids);
    return ids;
  }

  private constructor(starts: StoredMap<number>) {
    this.#starts = starts;
    this.#start = (starts.get('latest') ?? 0) + 1;
    this.#run = `${randomToken()}-${this.#start}`;
  }

  /** Names this start of the gateway. */
  get run(): string {
    return this.#run;
  }

  /** No notification so far has a later id. */
  get latest(): string {
    return `${this.#run}-${this.#count}`;
  }

  /** Ids rise within a feed. `content` is all that makes two notifications the same one. */
  assign(tx: Transaction, feed: object, content: string): string {
    const given = this.#given ?? this.#begin(tx);
    const highest = this.#highest.get(feed) ?? 0;
    const numbers = given.get(content);
    let number = numbers?.[firstAbove(numbers, highest)];
    if (number === undefined) {
      number = ++this.#count;
      if (numbers) numbers.push(number);
      else given.set(content, [number]);
    }
    this.#highest.set(feed, number);
    return `${this.#run}-${number}`;
  }

  #begin(tx: Transaction): Map<string, number[]> {
    if (this.#count > FIRST_ORDER / 2) {
      this.#run = `${randomToken()}-${++this.#start}`;
      this.#count = 0;
    }
    // Stored only now, so that a start needs no write.
    if (this.#starts.get('latest') !== this.#start) this.#starts.set(tx, 'latest', this.#start);
    const end = (): void => {
      this.#given = undefined;
      this.#highest.clear();
    };
    const count = this.#count;
    tx.onRollback(() => {
      end();
      // Unless its start is stored, the next run counts from the same place.
      this.#count = count;
    });
    tx.afterCommit(end);
    this.#given = new Map();
    return this.#given;
  }
}

function firstAbove(rising: readonly number[], bound: number): number {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((rising[middle] as number) > bound) high = middle;
    else low = middle + 1;
  }
  return low;
}
