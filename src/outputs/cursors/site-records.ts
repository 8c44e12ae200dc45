import type { StoredMap, Transaction } from '../../model/storage.ts';

const siteOf = (key: string): string => key.slice(0, key.indexOf('/'));

/**
 * A cursor's stored records, under keys that start with `SITE/`. Changes show at once and are
 * written by `write`; after a failed commit they wait for the next.
 */
export class SiteRecords<Value> {
  readonly #stored: StoredMap<Value>;
  readonly #bySite = new Map<string, Map<string, Value>>();
  readonly #unwritten = new Set<string>();

  constructor(stored: StoredMap<Value>) {
    this.#stored = stored;
    for (const [key, value] of stored.entries()) this.set(key, value);
    this.#unwritten.clear();
  }

  get isEmpty(): boolean {
    return this.#bySite.size === 0;
  }

  get isWritten(): boolean {
    return this.#unwritten.size === 0;
  }

  sites(): string[] {
    return [...this.#bySite.keys()];
  }

  of(site: string): [string, Value][] {
    return [...(this.#bySite.get(site) ?? [])];
  }

  all(): [string, Value][] {
    return this.sites().flatMap((site) => this.of(site));
  }

  get(key: string): Value | undefined {
    return this.#bySite.get(siteOf(key))?.get(key);
  }

  set(key: string, value: Value | undefined): void {
    if (this.get(key) === value) return;
    const site = siteOf(key);
    const own = this.#bySite.get(site) ?? new Map<string, Value>();
    if (value === undefined) own.delete(key);
    else own.set(key, value);
    if (own.size > 0) this.#bySite.set(site, own);
    else this.#bySite.delete(site);
    if (this.#stored.get(key) === value) this.#unwritten.delete(key);
    else this.#unwritten.add(key);
  }

  write(tx: Transaction): void {
    for (const key of this.#unwritten) {
      const value = this.get(key);
      if (value === undefined) this.#stored.delete(tx, key);
      else this.#stored.set(tx, key, value);
    }
    tx.afterCommit(() => this.#unwritten.clear());
  }
}
