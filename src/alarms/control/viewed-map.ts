import type { StoredMap, Transaction } from '../../model/storage.ts';

/** A stored map with something that is worked out from it, and kept until the map changes. */
export class ViewedMap<V, View> implements StoredMap<V> {
  readonly #map: StoredMap<V>;
  readonly #derive: (map: StoredMap<V>) => View;
  #view: View | undefined;

  constructor(map: StoredMap<V>, derive: (map: StoredMap<V>) => View) {
    this.#map = map;
    this.#derive = derive;
  }

  get view(): View {
    this.#view ??= this.#derive(this.#map);
    return this.#view;
  }

  get size(): number {
    return this.#map.size;
  }

  get(key: string): V | undefined {
    return this.#map.get(key);
  }

  has(key: string): boolean {
    return this.#map.has(key);
  }

  entries(): IterableIterator<[string, V]> {
    return this.#map.entries();
  }

  values(): IterableIterator<V> {
    return this.#map.values();
  }

  set(tx: Transaction, key: string, value: V): void {
    this.#forget(tx);
    this.#map.set(tx, key, value);
  }

  delete(tx: Transaction, key: string): void {
    this.#forget(tx);
    this.#map.delete(tx, key);
  }

  #forget(tx: Transaction): void {
    this.#view = undefined;
    tx.onRollback(() => {
      this.#view = undefined;
    });
  }
}
