import type { SqlStorage, Transaction } from '../model/storage.ts';
import type { Content, Item } from './notification.ts';
import type { Site } from './site.ts';
import type { Stream } from './stream.ts';

const OF_STREAM = 'site = ? AND epoch = ? AND managerIndex = ?';

const SLOTS_FROM = 2 ** 32;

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
  // Copies of one state have the same numbers.
  stream.managerIndex + stream.slot * SLOTS_FROM,
];

/** Traps that are stored and not applied: held for an earlier one, or late for good. */
export class Unapplied {
  readonly #store: SqlStorage;
  /** Nothing of a stream is held before this position, which spares most traps a look. */
  readonly #nextHeld = new WeakMap<Stream, number>();

  constructor(store: SqlStorage) {
    this.#store = store;
  }

  /** False if it was there already. */
  add(
    tx: Transaction,
    site: Site,
    stream: Stream,
    position: number,
    { content, outdated }: Item,
    late: boolean,
  ): boolean {
    const values = [
      position,
      late ? 1 : 0,
      this.#store.steady(),
      JSON.stringify(outdated ? { ...content, outdated } : content),
    ];
    if (position < (this.#nextHeld.get(stream) ?? 0)) this.#nextHeld.set(stream, position);
    const insert = this.#store.sql('INSERT OR IGNORE INTO unapplied VALUES (?, ?, ?, ?, ?, ?, ?)');
    return insert.run(tx, ...keyOf(site, stream), ...values).changes > 0;
  }

  /** Removes and returns the oldest held trap, unless it lies beyond `limit`. */
  take(
    tx: Transaction,
    site: Site,
    stream: Stream,
    limit: number,
  ): (Item & { position: number }) | undefined {
    if (limit < (this.#nextHeld.get(stream) ?? 0)) return undefined;
    const key = keyOf(site, stream);
    const row = this.#store
      .sql<{ position: number; content: string }>(
        `SELECT position, content FROM unapplied WHERE ${OF_STREAM} AND position > ?
         ORDER BY position LIMIT 1`,
      )
      .get(...key, stream.applied);
    if (!row || row.position > limit) {
      this.#nextHeld.set(stream, row?.position ?? Infinity);
      tx.onRollback(() => this.#nextHeld.delete(stream));
      return undefined;
    }
    this.#store
      .sql(`DELETE FROM unapplied WHERE ${OF_STREAM} AND position = ?`)
      .run(tx, ...key, row.position);
    const { outdated = false, ...content } = JSON.parse(row.content);
    return { position: row.position, content, outdated, distance: 0, timed: true };
  }

  idAt(site: Site, stream: Stream, position: number): string | undefined {
    const row = this.#store
      .sql<{ id: string | null }>(
        `SELECT content ->> 'id' id FROM unapplied WHERE ${OF_STREAM} AND position = ?`,
      )
      .get(...keyOf(site, stream), position);
    return row?.id ?? undefined;
  }

  /** At a start: sets `held` of each stream. */
  recount(sites: Iterable<Site>): void {
    const rows = this.#store
      .sql<{ key: string; count: number }>(
        `SELECT site || ',' || epoch || ',' || managerIndex key, count(*) count FROM unapplied
         WHERE NOT late GROUP BY site, epoch, managerIndex`,
      )
      .all();
    const counts = new Map(rows.map(({ key, count }) => [key, count]));
    for (const site of sites) {
      for (const stream of site.record.streams)
        stream.held = counts.get(keyOf(site, stream).join()) ?? 0;
    }
  }

  lastHeld(site: Site, stream: Stream): number {
    const row = this.#store
      .sql<{ last: number | null }>(`SELECT max(position) last FROM unapplied WHERE ${OF_STREAM}`)
      .get(...keyOf(site, stream));
    return row?.last ?? 0;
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
      .map((row) => ({
        ...row,
        managerIndex: row.managerIndex % SLOTS_FROM,
        late: row.late === 1,
        content: JSON.parse(row.content),
      }));
  }
}
