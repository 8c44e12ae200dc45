import type { Oid } from '../../../snmp/oid.ts';
import type { Varbind } from '../../../snmp/varbind.ts';
import type { CellWrite, Column, Servable } from '../smi/declaration.ts';
import {
  type Assignment,
  type Eventually,
  type PreparedSet,
  type Region,
  type Request,
  SnmpError,
} from './region.ts';
import { listRows, type Rows } from './rows.ts';
import { asSnmpError } from './set.ts';

/** A request that passes over more empty cells than this fails with genErr. */
const MOST_SKIPPED = 1_000_000;
const BEFORE_ALL: Oid = [];

interface PlacedColumn {
  column: Column<unknown>;
  oid: Oid;
}

function cell(oid: Oid, { syntax }: Column<unknown>, value: unknown): Varbind {
  return { oid, type: syntax.type, value: syntax.encode(value) } as Varbind;
}

/** Spreading the two takes several times as long, and a walk does this for each value. */
function instance(column: Oid, index: Oid): Oid {
  const oid = new Array<number>(column.length + index.length);
  for (let at = 0; at < column.length; at++) oid[at] = column[at] as number;
  for (let at = 0; at < index.length; at++) oid[column.length + at] = index[at] as number;
  return oid;
}

/** Serves a table, or a group of scalars as a table whose one row has the index 0. */
export class TableRegion<Context> implements Region {
  readonly subtree: Oid;
  readonly #declaration: Servable<Context>;
  readonly #context: Context;
  readonly #rows: Rows<unknown>;
  readonly #columns: readonly PlacedColumn[];
  /** At `arc + 1`: where in `#columns` the first with that arc or a higher one is. */
  readonly #columnFrom: readonly number[];
  readonly #byArc: ReadonlyMap<number, Column<unknown>>;

  constructor(declaration: Servable<Context>, context: Context, root: Oid = []) {
    const isTable = declaration.kind === 'table';
    const columns: readonly Column<unknown>[] = declaration.columns;
    this.subtree = [...root, ...declaration.arcs, ...(isTable ? [1] : [])];
    this.#declaration = declaration;
    this.#context = context;
    this.#rows = isTable ? declaration.rows(context) : listRows([context], 0);
    this.#columns = columns
      .toSorted((a, b) => a.arc - b.arc)
      .map((column) => ({ column, oid: [...this.subtree, column.arc] }));
    this.#columnFrom = Array.from(
      { length: (this.#columns.at(-1)?.column.arc ?? 0) + 2 },
      (_, at) => this.#columns.findIndex(({ column }) => column.arc >= at - 1),
    );
    this.#byArc = new Map(columns.map((column) => [column.arc, column]));
  }

  get(oid: Oid): Varbind {
    const depth = this.subtree.length;
    const column = this.#byArc.get(oid[depth] ?? -1);
    if (!column) return { oid, type: 'noSuchObject', value: null };
    const row = this.#rows.get(oid.slice(depth + 1));
    const value = row === undefined ? undefined : column.read(row);
    if (value === undefined) return { oid, type: 'noSuchInstance', value: null };
    return cell(oid, column, value);
  }

  next(oid: Oid, include: boolean, _end: Oid, request: Request): Varbind | undefined {
    if (include) {
      const here = this.get(oid);
      if (here.value !== null) return here;
    }
    const depth = this.subtree.length;
    const arc = oid[depth] ?? -1;
    for (
      let at = this.#columnFrom[arc + 1] ?? this.#columns.length;
      at < this.#columns.length;
      at++
    ) {
      const { column, oid: columnOid } = this.#columns[at] as PlacedColumn;
      let found = this.#rows.after(column.arc === arc ? oid.slice(depth + 1) : BEFORE_ALL);
      for (; found; found = this.#rows.after(found.index)) {
        const value = column.read(found.row);
        if (value !== undefined) return cell(instance(columnOid, found.index), column, value);
        if (++request.skipped > MOST_SKIPPED) throw new SnmpError('genErr');
      }
    }
    return undefined;
  }

  prepare(assignments: readonly Assignment[], request: Request): Eventually<PreparedSet> {
    const cells = assignments.map((assignment) => {
      try {
        return this.#check(assignment);
      } catch (error) {
        throw asSnmpError(error, assignment.position, 'genErr');
      }
    });
    if (!this.#declaration.write) throw new SnmpError('notWritable');
    return this.#declaration.write(cells as CellWrite<Context>[], this.#context, request);
  }

  /** In the order of RFC 3416 section 4.2.5. */
  #check({ varbind, position }: Assignment): CellWrite<unknown> {
    const depth = this.subtree.length;
    const column = this.#byArc.get(varbind.oid[depth] ?? -1);
    if (!column?.writable) throw new SnmpError('notWritable');
    if (varbind.type !== column.syntax.type) throw new SnmpError('wrongType');
    const value = column.syntax.decode(varbind.value);
    const index = varbind.oid.slice(depth + 1);
    const row = this.#rows.get(index);
    const creates = this.#declaration.kind === 'table' && this.#declaration.creates;
    if (row === undefined && !creates) throw new SnmpError('noCreation');
    return { position, column: column.name, index, row, value };
  }
}
