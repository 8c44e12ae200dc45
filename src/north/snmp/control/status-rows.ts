import {
  type Control,
  type Named,
  parseWritten,
  type Written,
} from '../../../alarms/control/control.ts';
import { ViewedMap } from '../../../alarms/control/viewed-map.ts';
import { validate } from '../../../config/issues.ts';
import { name as nameSchema } from '../../../config/values.ts';
import type { Actor } from '../../../model/alarm.ts';
import { messageOf, TraplineError } from '../../../model/errors.ts';
import type { Storage, Transaction } from '../../../model/storage.ts';
import { compareOids, type Oid } from '../../../snmp/oid.ts';
import type { CellWrite } from '../smi/declaration.ts';
import { type PreparedSet, SnmpError } from '../tree/region.ts';
import { type Setting, withCell } from './settings.ts';

/** Of each table: rows that are not active. */
export const MOST_DRAFTS = 100;
/** How long such a row may go untouched before its manager is taken for dead (RFC 2579). */
export const DRAFT_LIFETIME = 3_600_000;
/** The longest is that of a source's own shelf. */
export const LONGEST_NAME = 80;

/** A row that is not active. The feature knows nothing of it. */
interface Draft {
  readonly written: Written;
  /** Steady time. */
  readonly touched: number;
}

export interface StatusRow<Item> {
  readonly index: Oid;
  readonly name: string;
  /** Set while it is active. */
  readonly item: Item | undefined;
  /** With `suspended`, if the table has that column. */
  readonly written: Written;
}

type Step = (tx: Transaction, actor: Actor) => void;

export const nameIndex = (name: string): Oid => [Buffer.byteLength(name), ...Buffer.from(name)];

function nameAt({ index, position }: CellWrite<unknown>): string {
  const name = Buffer.from(index.slice(1)).toString();
  if (name !== '' && compareOids(nameIndex(name), index) === 0) return name;
  throw new SnmpError(
    'noCreation',
    position,
    'the index must be a name: its length, then its bytes in UTF-8',
  );
}

/** The life cycle of RFC 2579's RowStatus over a Control. Active rows are the Control's own items. */
export class StatusRows<Settings, Item extends Named> {
  readonly #storage: Storage;
  readonly #control: Control<Settings, Item>;
  readonly #settings: ReadonlyMap<string, Setting>;
  readonly #drafts: ViewedMap<Draft, [string, Draft][]>;
  #sorted: { items: unknown; drafts: unknown; rows: StatusRow<Item>[] } | undefined;

  constructor(
    storage: Storage,
    table: string,
    control: Control<Settings, Item>,
    settings: readonly Setting[],
  ) {
    this.#storage = storage;
    this.#control = control;
    this.#settings = new Map(settings.map((each) => [each.name, each]));
    this.#drafts = new ViewedMap(storage.map<Draft>(`snmp.drafts.${table}`), (map) => [
      ...map.entries(),
    ]);
  }

  sorted(): readonly StatusRow<Item>[] {
    const [items, drafts] = [this.#control.all(), this.#drafts.view];
    if (this.#sorted?.items === items && this.#sorted.drafts === drafts) return this.#sorted.rows;
    // Something that was added by another way hides a draft of its name.
    const names = new Map<string, Item | undefined>(drafts.map(([name]) => [name, undefined]));
    for (const item of items) names.set(item.name, item);
    const rows = [...names].map(([name, item]) => this.#row(name, item) as StatusRow<Item>);
    rows.sort((a, b) => compareOids(a.index, b.index));
    this.#sorted = { items, drafts, rows };
    return rows;
  }

  /** What keeps a row from becoming active, if anything does. */
  problemOf({ name, item, written }: StatusRow<Item>): string | undefined {
    try {
      if (!item) this.#control.check(name, this.#parse(written));
      return undefined;
    } catch (error) {
      if (error instanceof TraplineError) return messageOf(error);
      throw error;
    }
  }

  prepare(cells: readonly CellWrite<unknown>[], actor: Actor): PreparedSet {
    this.#plan(cells);
    return {
      store: (tx: Transaction): void => {
        // Another request may have come between, so it is planned again.
        for (const step of this.#plan(cells)) step(tx, actor);
      },
    };
  }

  expire(): void {
    const isDue = ({ touched }: Draft): boolean =>
      this.#storage.steady() >= touched + DRAFT_LIFETIME;
    if (!this.#drafts.view.some(([, draft]) => isDue(draft))) return;
    this.#storage
      .attempt((tx) => {
        for (const [name, draft] of this.#drafts.view)
          if (isDue(draft)) this.#drafts.delete(tx, name);
      })
      // It is called again soon.
      .catch(() => {});
  }

  #row(name: string, item: Item | undefined): StatusRow<Item> | undefined {
    const control = this.#control;
    const index = nameIndex(name);
    const draft = this.#drafts.get(name);
    if (!item) return draft && { index, name, item, written: draft.written };
    return {
      index,
      name,
      item,
      get written(): Written {
        return { ...control.written(item), suspended: control.suspension?.isSuspended(item) };
      },
    };
  }

  #parse({ suspended: _, ...written }: Written): Settings {
    return parseWritten(this.#control.schema, written);
  }

  #plan(cells: readonly CellWrite<unknown>[]): Step[] {
    const byName = new Map<string, CellWrite<unknown>[]>();
    for (const cell of cells) {
      const name = nameAt(cell);
      byName.set(name, [...(byName.get(name) ?? []), cell]);
    }
    const room = { items: this.#control.room(), drafts: MOST_DRAFTS - this.#drafts.size };
    return [...byName].map(([name, own]) => {
      const { position } =
        own.findLast(({ column }) => column === 'Status') ?? (own[0] as CellWrite<unknown>);
      try {
        return this.#planRow(name, own, position, room);
      } catch (error) {
        if (!(error instanceof TraplineError)) throw error;
        throw new SnmpError(
          error.code === 'limit' ? 'resourceUnavailable' : 'inconsistentValue',
          position,
          error.message,
        );
      }
    });
  }

  #planRow(
    name: string,
    cells: readonly CellWrite<unknown>[],
    position: number,
    room: { items: number; drafts: number },
  ): Step {
    const control = this.#control;
    const item = control.all().find((each) => each.name === name);
    const old = this.#row(name, item);
    const status = this.#statusAfter(name, cells, old, position);
    const values = cells.filter(({ column }) => column !== 'Status');
    const written = values.reduce(
      (before, cell) =>
        withCell(before, this.#settings.get(cell.column) as Setting, cell, control.keys),
      old?.written ?? {},
    );
    const isEdited = values.some(({ column }) => column !== 'Suspended');
    if (item?.origin === 'configuration' && (isEdited || status !== 'active')) {
      throw new SnmpError(
        'notWritable',
        position,
        `${control.noun} "${name}" is in the configuration`,
      );
    }
    const takeRoom = (kind: keyof typeof room): void => {
      if (room[kind]-- > 0) return;
      const what =
        kind === 'items'
          ? `another ${control.noun}`
          : `more than ${MOST_DRAFTS} rows that are not active`;
      throw new TraplineError('limit', `there is no room for ${what}; remove one first`);
    };
    if (status !== 'active') {
      if (status === 'notInService') this.#parse(written);
      if (status !== 'destroy' && !this.#drafts.has(name)) takeRoom('drafts');
      return (tx, actor): void => {
        if (item) control.remove(tx, actor, name);
        if (status === 'destroy') this.#drafts.delete(tx, name);
        else this.#drafts.set(tx, name, { written, touched: this.#storage.steady() });
      };
    }
    const settings = !item || isEdited ? this.#parse(written) : undefined;
    if (settings) control.check(name, settings);
    if (!item) takeRoom('items');
    return (tx, actor): void => {
      this.#drafts.delete(tx, name);
      if (settings) control.put(tx, actor, name, settings);
      control.suspension?.set(tx, actor, name, written.suspended === true);
    };
  }

  /** The state table of RFC 2579. A `draft` is notReady or notInService, as its columns allow. */
  #statusAfter(
    name: string,
    cells: readonly CellWrite<unknown>[],
    old: StatusRow<Item> | undefined,
    position: number,
  ): 'active' | 'draft' | 'notInService' | 'destroy' {
    const asked = new Set(
      cells.filter(({ column }) => column === 'Status').map(({ value }) => value),
    );
    const [status] = asked;
    if (asked.has('notReady')) throw new SnmpError('wrongValue', position);
    if (asked.size > 1) throw new SnmpError('inconsistentValue', position);
    if (status === 'destroy') return status;
    if (status === 'createAndGo' || status === 'createAndWait') {
      if (old)
        throw new TraplineError('conflict', `there is already a ${this.#control.noun} "${name}"`);
      const read = validate(nameSchema(), name);
      if (read.problems || read.value !== name) {
        throw new SnmpError(
          'noCreation',
          position,
          'a name is 1 to 64 bytes, without "/", control characters or outer spaces',
        );
      }
      return status === 'createAndGo' ? 'active' : 'draft';
    }
    if (!old) throw new SnmpError(status ? 'inconsistentValue' : 'inconsistentName', position);
    return (status as 'active' | 'notInService' | undefined) ?? (old.item ? 'active' : 'draft');
  }
}
