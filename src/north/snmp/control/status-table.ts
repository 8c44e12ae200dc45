import type { Control, Named } from '../../../alarms/control/control.ts';
import type { SnmpCore } from '../context.ts';
import { actorOf } from '../mibs/alarms.ts';
import { type Column, column, type Table, table } from '../smi/declaration.ts';
import { enumeration, rowStatus, text } from '../smi/syntax.ts';
import { sortedRows } from '../tree/rows.ts';
import { type Setting, valueAt } from './settings.ts';
import {
  DRAFT_LIFETIME,
  LONGEST_NAME,
  MOST_DRAFTS,
  type StatusRow,
  StatusRows,
} from './status-rows.ts';

/** What the control tables of one agent share. */
export class ControlContext {
  readonly core: SnmpCore;
  readonly tables = new Map<string, Pick<StatusRows<unknown, Named>, 'expire'>>();
  /** The transfer id of the file whose blocks are served; 0 for none. */
  openFile = 0;

  constructor(core: SnmpCore) {
    this.core = core;
  }
}

/** A row with the table that it is in. */
interface Placed<Item> extends StatusRow<Item> {
  core: SnmpCore;
  problem(): string | undefined;
}

interface StatusTable<Settings, Item extends Named> {
  name: string;
  arc: number;
  description: string;
  /** How many rows can be added. */
  limit: number;
  control(core: SnmpCore): Control<Settings, Item>;
  /** From column 5. */
  settings: readonly Setting[];
  /** Read-only columns of active rows. */
  facts?: readonly Column<{ item: Item; core: SnmpCore }>[];
}

const origin = enumeration({ configuration: 1, operator: 2 });

/** A table of things that managers create, indexed by their names. */
export function statusTable<Settings, Item extends Named>({
  name,
  arc,
  description,
  limit,
  control,
  settings,
  facts = [],
}: StatusTable<Settings, Item>): Table<ControlContext, Placed<Item>> {
  const rowsIn = (context: ControlContext): StatusRows<Settings, Item> => {
    const { core, tables } = context;
    if (!tables.has(name))
      tables.set(name, new StatusRows(core.journal, name, control(core), settings));
    return tables.get(name) as StatusRows<Settings, Item>;
  };
  const statusOf = (row: Placed<Item>): 'active' | 'notReady' | 'notInService' => {
    if (row.item) return 'active';
    return row.problem() === undefined ? 'notInService' : 'notReady';
  };
  return table<ControlContext, Placed<Item>>({
    name,
    arcs: [1, arc],
    description: `${description} Up to ${limit} can be added, and they survive a restart.`,
    creates: true,
    index: [
      {
        arc: 1,
        name: 'Name',
        syntax: text(LONGEST_NAME),
        description:
          'Its name, as the command line shows it. A new one has 1 to 64 bytes and no slash.',
      },
    ],
    columns: [
      column(2, 'Status', rowStatus, statusOf, {
        writable: true,
        description: `Only an active row is in force. A row that is not active is destroyed ${DRAFT_LIFETIME / 60_000} minutes after it was last set, and there can be ${MOST_DRAFTS} of them. Columns may change while it is active, unless it comes from the configuration.`,
      }),
      column(
        3,
        'Origin',
        origin,
        ({ item }) => item?.origin ?? 'operator',
        'Whether it is in the configuration, or was added at run time.',
      ),
      column(
        4,
        'Problem',
        text(),
        (row) => row.problem() ?? '',
        'What keeps it from becoming active; empty if nothing does.',
      ),
      ...settings.map((each) => ({
        ...each,
        read: ({ written }: Placed<Item>): unknown => each.show(valueAt(written, each.path)),
      })),
      ...facts.map((each) => ({
        ...each,
        read: ({ item, core }: Placed<Item>): unknown => item && each.read({ item, core }),
      })),
    ],
    rows(context) {
      const rows = rowsIn(context);
      const sorted = sortedRows(() => rows.sorted());
      const placed = (row: StatusRow<Item>): Placed<Item> => ({
        ...row,
        core: context.core,
        problem: () => rows.problemOf(row),
      });
      return {
        get(index) {
          const row = sorted.get(index);
          return row && placed(row);
        },
        after(index) {
          const found = sorted.after(index);
          return found && { index: found.index, row: placed(found.row) };
        },
      };
    },
    write: (cells, context, { principal }) => rowsIn(context).prepare(cells, actorOf(principal)),
  });
}
