import type { SqlStorage, Transaction } from '../model/storage.ts';
import type { Content } from './notification.ts';
import type { Site } from './site.ts';
import type { Stream } from './stream.ts';

const OF_STREAM = 'site = ? AND epoch = ? AND managerIndex = ?';

export interface UnappliedTrap {
  epoch: number;
  managerIndex: number;
  position: number;
  late: boolean;
  content: Content;
}

const keyOf = (site: Site, stream: Stream): number[] => [
  site.id,
  stream.epoch,
  stream.managerIndex,
];

/** Traps that are stored and not applied: held for an earlier one, or late for good. */
export class Unapplied {
  readonly #store: SqlStorage;

  constructor(store: SqlStorage) {
    this.#store = store;
  }

  /** False if it was there already. */
  add(
    tx: Transaction,
    site: Site,
    stream: Stream,
    position: number,
    content: Content,
    late: boolean,
  ): boolean {
    const values = [position, late ? 1 : 0, this.#store.steady(), JSON.stringify(content)];
    const insert = this.#store.sql('INSERT OR IGNORE INTO unapplied VALUES (?, ?, ?, ?, ?, ?, ?)');
    return insert.run(tx, ...keyOf(site, stream), ...values).changes > 0;
  }

  /** Removes and returns the oldest held trap, unless it lies beyond `limit`. */
  take(
    tx: Transaction,
    site: Site,
    stream: Stream,
    limit: number,
  ): { position: number; content: Content } | undefined {
    const key = keyOf(site, stream);
    const row = this.#store
      .sql<{ position: number; content: string }>(
        `SELECT position, content FROM unapplied WHERE ${OF_STREAM} AND position > ? AND position <= ?
         ORDER BY position LIMIT 1`,
      )
      .get(...key, stream.applied, limit);
    if (!row) return undefined;
    this.#store
      .sql(`DELETE FROM unapplied WHERE ${OF_STREAM} AND position = ?`)
      .run(tx, ...key, row.position);
    return { position: row.position, content: JSON.parse(row.content) };
  }

  /** At a start: sets `held` of each site's present numbering. */
  recount(sites: Iterable<Site>): void {
    const rows = this.#store
      .sql<{ site: number; count: number }>(
        'SELECT site, count(*) count FROM unapplied WHERE NOT late GROUP BY site',
      )
      .all();
    const counts = new Map(rows.map(({ site, count }) => [site, count]));
    for (const { id, record } of sites) record.streams[0].held = counts.get(id) ?? 0;
  }

  lastHeld(site: Site, stream: Stream): number {
    const row = this.#store
      .sql<{ last: number | null }>(`SELECT max(position) last FROM unapplied WHERE ${OF_STREAM}`)
      .get(...keyOf(site, stream));
    return row?.last ?? 0;
  }

  /** For a numbering that turns out to be in use after all: what came meanwhile is held. Returns how many. */
  revive(tx: Transaction, site: Site, stream: Stream): number {
    return this.#store
      .sql(`UPDATE unapplied SET late = 0 WHERE ${OF_STREAM} AND position > ?`)
      .run(tx, ...keyOf(site, stream), stream.applied).changes;
  }

  deleteAfter(tx: Transaction, site: Site, stream: Stream, position: number): void {
    this.#store
      .sql(`DELETE FROM unapplied WHERE ${OF_STREAM} AND position > ?`)
      .run(tx, ...keyOf(site, stream), position);
  }

  erase(tx: Transaction, site: Site): void {
    this.#store.sql('DELETE FROM unapplied WHERE site = ?').run(tx, site.id);
  }

  list(site: Site, offset: number, limit: number): UnappliedTrap[] {
    return this.#store
      .sql<Omit<UnappliedTrap, 'late' | 'content'> & { late: number; content: string }>(
        `SELECT epoch, managerIndex, position, late, content FROM unapplied WHERE site = ?
         ORDER BY epoch, managerIndex, position LIMIT ? OFFSET ?`,
      )
      .all(site.id, limit, offset)
      .map((row) => ({ ...row, late: row.late === 1, content: JSON.parse(row.content) }));
  }
}
