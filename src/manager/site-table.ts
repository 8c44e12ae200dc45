import type { Sql, SqlStorage, Transaction } from '../model/storage.ts';
import { type Site, type SiteRecord, upgradeRecord } from './site.ts';

/** The sites, in memory and in the store. */
export class SiteTable {
  /** Those that must be saved before the present job ends. */
  readonly edited = new Set<Site>();
  readonly #store: SqlStorage;
  readonly #sites = new Map<string, Site>();
  readonly #replace: Sql;
  #lastId: number;

  constructor(store: SqlStorage) {
    this.#store = store;
    this.#replace = store.sql('INSERT OR REPLACE INTO sites VALUES (?, ?, ?)');
    this.#lastId = 0;
    const rows = store.sql<{ id: number; name: string; record: string }>('SELECT * FROM sites');
    for (const { id, name, record: json } of rows.all()) {
      const record = upgradeRecord(JSON.parse(json));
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
    this.#sites.delete(site.name);
    tx.onRollback(() => this.#sites.set(site.name, site));
  }

  /** The site's record, to be changed in place. It is saved once, however often it changed. */
  edit(tx: Transaction, site: Site): SiteRecord {
    if (this.edited.has(site)) return site.record;
    this.edited.add(site);
    const before = JSON.stringify(site.record);
    tx.onRollback(() => {
      site.record = JSON.parse(before);
      this.edited.delete(site);
    });
    return site.record;
  }

  /** The history through `seq` is in the record and in the site's stored alarms. */
  save(tx: Transaction, site: Site, seq: number): void {
    const { record } = site;
    const { savedThrough } = record;
    tx.onRollback(() => {
      site.record.savedThrough = savedThrough;
    });
    record.savedThrough = seq;
    record.lastContact = site.lastContact;
    this.edited.delete(site);
    if (this.has(site)) this.#replace.run(tx, site.id, site.name, JSON.stringify(record));
  }
}
