/**
 * One declaration yields both the served objects (tree/table.ts) and the module's text
 * (smi/module.ts). `arcs` lie below `snmp.root`, or for a standard module are the whole OID.
 */
import type { Oid } from '../../../snmp/oid.ts';
import type { Eventually, PreparedSet, Request } from '../tree/region.ts';
import type { Rows } from '../tree/rows.ts';
import type { Syntax } from './syntax.ts';

export interface ObjectType<T = unknown> {
  readonly arc: number;
  /** What follows the name of its table or group: `Severity` for traplineAlarmSeverity. */
  readonly name: string;
  readonly syntax: Syntax<T>;
  /** A standard module's text is not printed, so its objects have none. */
  readonly description?: string;
  readonly units?: string;
  readonly writable?: boolean;
}

export interface Column<Row, T = unknown> extends ObjectType<T> {
  /** Undefined leaves the cell out. */
  read(row: Row): T | undefined;
}

/** Ties what `read` returns to the syntax. */
export function column<Row, T>(
  arc: number,
  name: string,
  syntax: Syntax<T>,
  read: (row: Row) => NoInfer<T> | undefined,
  details: string | Pick<ObjectType, 'description' | 'units' | 'writable'> = {},
): Column<Row> {
  return {
    arc,
    name,
    syntax,
    read,
    ...(typeof details === 'string' ? { description: details } : details),
  };
}

/** One varbind of a SET, whose column is writable and whose value fits the syntax. */
export interface CellWrite<Row> {
  /** In the PDU: give it to SnmpError. */
  readonly position: number;
  /** The column's name. */
  readonly column: string;
  readonly index: Oid;
  /** Undefined only in a table that `creates` rows. */
  readonly row: Row;
  /** As the column's syntax decodes it: a number, a label, text. */
  readonly value: unknown;
}

interface Served<Row> {
  /** Such as `traplineAlarm`, to which `Table`, `Entry` and the columns' names are added. */
  readonly name: string;
  readonly arcs: Oid;
  readonly description?: string;
  readonly columns: readonly Column<Row>[];
}

export interface Table<Context, Row> extends Served<Row> {
  readonly kind: 'table';
  /** Its own index columns, which are not accessible, or the full names of other objects. */
  readonly index: readonly (ObjectType | string)[];
  readonly creates?: boolean;
  /** Called once; the rows are live. */
  rows(context: Context): Rows<Row>;
  /**
   * Tests all of one SET's varbinds on this table, in their order and with any repeats. It changes
   * nothing, and refuses by throwing SnmpError or TraplineError.
   */
  write?(
    cells: readonly CellWrite<Row>[],
    context: Context,
    request: Request,
  ): Eventually<PreparedSet>;
}

/** Objects with the one instance 0, read from the context. The group's node is NAME + `Objects`. */
export interface Scalars<Context> extends Served<Context> {
  readonly kind: 'scalars';
  write?(
    cells: readonly CellWrite<Context>[],
    context: Context,
    request: Request,
  ): Eventually<PreparedSet>;
}

/** Objects that exist in notifications only. */
export interface NotifyObjects {
  readonly kind: 'notifyObjects';
  readonly name: string;
  readonly arcs: Oid;
  readonly description: string;
  readonly objects: readonly ObjectType[];
}

export interface NotificationType {
  readonly kind: 'notification';
  readonly name: string;
  /** The last but one is 0, and the node above that is declared. */
  readonly arcs: Oid;
  readonly description: string;
  /** Full names. */
  readonly objects: readonly string[];
}

export interface Node {
  readonly kind: 'node';
  readonly name: string;
  readonly arcs: Oid;
}

export type Servable<Context> = Table<Context, unknown> | Scalars<Context>;
export type Declaration = Servable<unknown> | NotifyObjects | NotificationType | Node;

export function table<Context, Row>(
  declaration: Omit<Table<Context, Row>, 'kind'>,
): Table<Context, Row> {
  return { kind: 'table', ...declaration };
}

export function scalars<Context>(declaration: Omit<Scalars<Context>, 'kind'>): Scalars<Context> {
  return { kind: 'scalars', ...declaration };
}
