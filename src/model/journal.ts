import type { Feed } from './feed.ts';
import type { SqlStorage, StableIndexes, StorageFailure, Transaction } from './storage.ts';

/** Unconfirmed notifications that retention had to drop from one feed. */
export interface Dropped {
  feed: Feed;
  /** How many, with the counts of any dropped `listRebuilt`. */
  count: number;
  /** A `listRebuilt` that voids the consumer's list was among them. */
  voided: boolean;
}

/** Deletes about `bytes` of a part's oldest history. Returns false if it has none to spare. */
export type Spare = (tx: Transaction, bytes: number) => boolean;

/** The gateway's durable state. */
export interface Journal extends SqlStorage {
  /** Random. It changes only when the state is new, restored or set aside as damaged. */
  readonly epoch: number;
  /** Set while commits fail. */
  readonly failure: StorageFailure | undefined;
  /** Called when `failure` is set or unset. Returns how to stop listening. */
  onFailureChange(listener: () => void): () => void;

  /** The feed of this name, if it was ever opened and not removed. */
  feed(name: string): Feed | undefined;
  feeds(): Feed[];
  /** The feed of this name, which is new (`last` is 0) if there was none. */
  openFeed(tx: Transaction, name: string): Feed;
  /** Forgets a feed, its entries and its numbering. */
  removeFeed(tx: Transaction, name: string): void;
  /**
   * Called inside the transaction that drops unconfirmed notifications, after the journal has
   * appended `listRebuilt` and the present state of each affected alarm to that feed.
   */
  onDropped(listener: (tx: Transaction, dropped: Dropped) => void): void;

  /** When the disk runs short, these are asked in turn, once no confirmed notification is left. */
  addSpare(spare: Spare): void;

  /** `kind` is `manager`, `source`, `sensor`, `entity` and so on. */
  indexes(kind: string): StableIndexes;
}
