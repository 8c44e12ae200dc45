import type { SqlStorage, Transaction } from '../model/storage.ts';
import type { Site, SiteRecord } from './site.ts';

/** The sites, in memory and in the store. */
export class SiteTable {
  readonly #store: SqlStorage;
  readonly #sites = new Map<string, Site>();
  readonly #edited = new Set<Site>();
  #lastId: number;

  constructor(store: SqlStorage) {
    this.#store = store;
    this.#lastId = 0;
    const rows = store.sql<{ id: number; name: string; record: string }>('SELECT * FROM sites');
    for (const { id, name, record: json } of rows.all()) {
      const record: SiteRecord = JSON.parse(json);
      this.#sites.set(name, { id, name, record, lastContact: record.lastContact });
      this.#lastId = Math.max(this.#lastId, id);
    }
  }

  get size(): number {
    return this.#sites.size;
  }

  get(name: string): Site | undefined {
    return this.#sites.get(name);
  }

  /** False once the site was removed. */
  has(site: Site): boolean {
    return this.#sites.get(site.name) === site;
  }

  values(): IterableIterator<Site> {
    return this.#sites.values();
  }

  add(tx: Transaction, name: string, record: SiteRecord): Site {
    const site = { id: ++this.#lastId, name, record, lastContact: record.lastContact };
    this.#sites.set(name, site);
    tx.onRollback(() => {
      this.#sites.delete(name);
      this.#lastId--;
    });
    this.edit(tx, site);
    return site;
  }

  remove(tx: Transaction, site: Site): void {
    this.#store.sql('DELETE FROM sites WHERE id = ?').run(tx, site.id);
    this.#edited.delete(site);
    this.#sites.delete(site.name);
    tx.onRollback(() => this.#sites.set(site.name, site));
  }

  /** The site's record, to be changed in place. `save` writes it once, however often it changed. */
  edit(tx: Transaction, site: Site): SiteRecord {
    if (this.#edited.has(site)) return site.record;
    this.#edited.add(site);
    const before = JSON.stringify(site.record);
    tx.onRollback(() => {
      site.record = JSON.parse(before);
      this.#edited.delete(site);
    });
    return site.record;
  }

  /** Ends every job that edits. */
  save(tx: Transaction): void {
    const write = this.#store.sql('INSERT OR REPLACE INTO sites VALUES (?, ?, ?)');
    for (const site of this.#edited) {
      site.record.lastContact = site.lastContact;
      write.run(tx, site.id, site.name, JSON.stringify(site.record));
    }
    this.#edited.clear();
  }
}
