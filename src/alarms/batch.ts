import { Listeners } from '../model/listeners.ts';
import type { Transaction } from '../model/storage.ts';

/** Collects what one commit brings, and hands it to the listeners once that is on disk. */
export class Batch<Item> {
  readonly listeners = new Listeners<[items: readonly Item[]]>();
  #items: Item[] = [];

  add(tx: Transaction, item: Item): void {
    if (this.listeners.size === 0) return;
    // Undo runs newest first, so the first item goes only when all the others have.
    if (this.#items.push(item) === 1) tx.afterCommit(this.#flush);
    tx.onRollback(this.#undo);
  }

  readonly #undo = (): void => void this.#items.pop();

  readonly #flush = (): void => {
    const items = this.#items;
    this.#items = [];
    if (items.length > 0) this.listeners.emit(items);
  };
}
