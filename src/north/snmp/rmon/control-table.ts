import { isDeepStrictEqual } from 'node:util';
import type { Actor } from '../../../model/alarm.ts';
import type { Clock, Timer } from '../../../model/clock.ts';
import { OrderedMap } from '../../../model/ordered-map.ts';
import type { Storage, StoredMap, Transaction } from '../../../model/storage.ts';
import type { CellWrite } from '../smi/declaration.ts';
import { type PreparedSet, SnmpError } from '../tree/region.ts';
import { MOST_ROWS } from './config.ts';

export type EntryStatus = 'valid' | 'createRequest' | 'underCreation' | 'invalid';

export interface Entry {
  readonly index: number;
  readonly status: 'valid' | 'underCreation';
}

export interface ControlRules<Row extends Entry> {
  /** Of its stored map. */
  name: string;
  defaults: Omit<Row, keyof Entry>;
  /** Whether a column may change while its row is valid. */
  changesWhileValid(column: string): boolean;
  isComplete(row: Row): boolean;
  /** Logs who made a row what. */
  audit(tx: Transaction, actor: Actor, outcome: string): void;
  /** Called once a row came, changed or went. */
  changed(index: number, row: Row | undefined): void;
}

/** How long a row may stay under creation, untouched, before its manager is taken for dead. */
const ABANDONED_AFTER = 60 * 60_000;

/**
 * A table whose rows follow RFC 2819's EntryStatus. Those of the configuration cannot be SET, and
 * hide a stored row with their index. The columns' names are the keys of a row.
 */
export class ControlTable<Row extends Entry> {
  readonly rows = new OrderedMap<Row>();
  readonly #storage: Storage;
  readonly #clock: Clock;
  readonly #rules: ControlRules<Row>;
  readonly #stored: StoredMap<Row>;
  readonly #reclaims = new Map<number, Timer>();
  #configured = new Map<number, Row>();
  #stopped = false;

  constructor(storage: Storage, clock: Clock, rules: ControlRules<Row>) {
    this.#storage = storage;
    this.#clock = clock;
    this.#rules = rules;
    this.#stored = storage.map(rules.name);
  }

  configure(rows: readonly Row[]): void {
    this.#configured = new Map(rows.map((row) => [row.index, row]));
    const all = [...rows, ...this.rows.values(), ...this.#stored.values()];
    for (const { index } of all) this.#show(index);
  }

  prepare(cells: readonly CellWrite<unknown>[], actor: Actor): PreparedSet {
    this.#plan(cells);
    return {
      store: (tx: Transaction): void => {
        // Another SET may have come between, so it is planned again.
        for (const [index, row] of this.#plan(cells)) {
          this.#store(tx, index, row);
          this.#rules.audit(tx, actor, `${index}: ${row?.status ?? 'removed'}`);
        }
      },
    };
  }

  stop(): void {
    this.#stopped = true;
    for (const timer of this.#reclaims.values()) timer.cancel();
  }

  #store(tx: Transaction, index: number, row: Row | undefined): void {
    if (row) this.#stored.set(tx, String(index), row);
    else this.#stored.delete(tx, String(index));
    tx.afterCommit(() => this.#show(index));
  }

  #show(index: number): void {
    const row = this.#configured.get(index) ?? this.#stored.get(String(index));
    if (this.#stopped || isDeepStrictEqual(row, this.rows.get(index))) return;
    if (row) this.rows.set(index, row);
    else this.rows.delete(index);
    this.#reclaims.get(index)?.cancel();
    this.#reclaims.delete(index);
    if (row?.status === 'underCreation') {
      this.#reclaims.set(
        index,
        this.#clock.after(ABANDONED_AFTER, () => this.#reclaim(index)),
      );
    }
    this.#rules.changed(index, row);
  }

  #reclaim(index: number): void {
    this.#storage
      .commit((tx) => {
        const abandoned = this.#stored.get(String(index))?.status === 'underCreation';
        if (abandoned) this.#store(tx, index, undefined);
      })
      // It rejects only when the gateway stops.
      .catch(() => {});
  }

  /** What each row that a SET names would become. */
  #plan(cells: readonly CellWrite<unknown>[]): Map<number, Row | undefined> {
    const byRow = new Map<number, CellWrite<unknown>[]>();
    for (const cell of cells) {
      const [index = 0, ...more] = cell.index;
      if (index < 1 || index > 65_535 || more.length > 0)
        throw new SnmpError('noCreation', cell.position);
      if (this.#configured.has(index)) throw new SnmpError('notWritable', cell.position);
      if (!byRow.has(index)) byRow.set(index, []);
      byRow.get(index)?.push(cell);
    }
    const plan = new Map<number, Row | undefined>();
    let size = this.#stored.size + this.#configured.size;
    for (const [index, own] of byRow) {
      const row = this.#planRow(index, own);
      if (row && !this.#stored.has(String(index)) && ++size > MOST_ROWS) {
        throw new SnmpError('resourceUnavailable', own[0]?.position);
      }
      plan.set(index, row);
    }
    return plan;
  }

  #planRow(index: number, cells: readonly CellWrite<unknown>[]): Row | undefined {
    const rules = this.#rules;
    const old = this.#stored.get(String(index));
    const statuses = cells.filter(({ column }) => column === 'status');
    const values = cells.filter(({ column }) => column !== 'status');
    const last = statuses.at(-1);
    const wanted = (last?.value as EntryStatus | undefined) ?? old?.status;
    const creation = statuses.find(({ value }) => value === 'createRequest');
    if (old && creation) throw new SnmpError('inconsistentValue', creation.position);
    if (wanted === 'invalid') return undefined;
    // Beyond the standard's steps, one PDU may give a new row's columns and make it valid.
    if (!old && !creation && !(wanted === 'valid' && values.length > 0)) {
      throw new SnmpError(
        last ? 'inconsistentValue' : 'inconsistentName',
        (last ?? cells[0])?.position,
      );
    }
    const status = wanted === 'valid' ? 'valid' : 'underCreation';
    const row = { ...rules.defaults, ...old, index, status } as Record<string, unknown>;
    for (const { column, value, position } of values) {
      const frozen =
        old?.status === 'valid' && status === 'valid' && !rules.changesWhileValid(column);
      // The same value again is a manager repeating a SET whose Response was lost.
      if (frozen && !isDeepStrictEqual(row[column], value))
        throw new SnmpError('inconsistentValue', position);
      row[column] = value;
    }
    if (status === 'valid' && !rules.isComplete(row as unknown as Row)) {
      throw new SnmpError('inconsistentValue', (last ?? cells[0])?.position);
    }
    return row as unknown as Row;
  }
}
