import { useLayoutEffect, useState } from 'preact/hooks';
import { Listeners } from '../model/listeners.ts';

/** A value that components can follow. */
export class Store<T> {
  readonly changes = new Listeners();
  #value: T;

  constructor(value: T) {
    this.#value = value;
  }

  get value(): T {
    return this.#value;
  }

  set(value: T): void {
    if (value === this.#value) return;
    this.#value = value;
    this.changes.emit();
  }
}

export function useStore<T>(store: Store<T>): T {
  const [, setValue] = useState(store.value);
  useLayoutEffect(() => {
    setValue(store.value);
    return store.changes.add(() => setValue(store.value));
  }, [store]);
  return store.value;
}

/** A text that the browser remembers, if it allows storage at all. */
export function remembered(area: 'localStorage' | 'sessionStorage', name: string): Store<string> {
  const key = `trapline.${name}`;
  const store = new Store('');
  try {
    store.set(window[area].getItem(key) ?? '');
  } catch {
    return store;
  }
  store.changes.add(() => {
    try {
      window[area].setItem(key, store.value);
    } catch {
      // With the storage full, it lasts as long as the page.
    }
  });
  return store;
}
