import { type Oid, parseOid, sameOid } from '../../../snmp/oid.ts';
import { actorOf } from '../mibs/alarms.ts';
import { type Column, column, type Servable, table } from '../smi/declaration.ts';
import {
  enumeration,
  integer32,
  integerIn,
  LARGEST_INTEGER,
  objectIdentifier,
  type Syntax,
  text,
  timeTicks,
} from '../smi/syntax.ts';
import { SnmpError } from '../tree/region.ts';
import { nestedRows, rowsOf } from '../tree/rows.ts';
import type { EntryStatus } from './control-table.ts';
import type { AlarmEntry, EventEntry, LogEntry, Rmon } from './rmon.ts';

const entryStatus = enumeration<EntryStatus>({
  valid: 1,
  createRequest: 2,
  underCreation: 3,
  invalid: 4,
});

/** A column that is named after its key in the entry, as ControlTable wants. */
function setting<Row, Key extends keyof Row & string>(
  arc: number,
  key: Key,
  syntax: Syntax<unknown>,
): Column<Row> {
  return column(arc, key, syntax, (row: Row) => row[key], { writable: true });
}

function alarmTable(rmon: Rmon): Servable<Rmon> {
  return table<Rmon, AlarmEntry>({
    name: 'alarm',
    arcs: parseOid('1.3.6.1.2.1.16.3.1'),
    index: ['alarmIndex'],
    creates: true,
    columns: [
      column(1, 'index', integer32, (row) => row.index),
      setting(2, 'interval', integerIn(1, LARGEST_INTEGER)),
      setting(3, 'variable', objectIdentifier),
      setting(4, 'sample', enumeration({ absolute: 1, delta: 2 })),
      column(5, 'value', integer32, (row) => rmon.valueOfAlarm(row.index)),
      setting(6, 'startup', enumeration({ rising: 1, falling: 2, both: 3 })),
      setting(7, 'rising', integer32),
      setting(8, 'falling', integer32),
      setting(9, 'risingEvent', integerIn(0, 65_535)),
      setting(10, 'fallingEvent', integerIn(0, 65_535)),
      setting(11, 'owner', text(127)),
      setting(12, 'status', entryStatus),
    ],
    rows: () => rowsOf(rmon.alarms.rows),
    async write(cells, _rmon, { principal }) {
      for (const { column, value, position, row } of cells) {
        if (column !== 'variable') continue;
        // alarmValue would show it what its view hides.
        if (principal.restricted) throw new SnmpError('noAccess', position);
        if (row && sameOid(row.variable, value as Oid)) continue;
        if (!(await rmon.read(value as Oid))) throw new SnmpError('wrongValue', position);
      }
      return rmon.alarms.prepare(cells, actorOf(principal));
    },
  });
}

function eventTable(rmon: Rmon): Servable<Rmon> {
  return table<Rmon, EventEntry>({
    name: 'event',
    arcs: parseOid('1.3.6.1.2.1.16.9.1'),
    index: ['eventIndex'],
    creates: true,
    columns: [
      column(1, 'index', integer32, (row) => row.index),
      setting(2, 'description', text(127)),
      setting(3, 'type', enumeration({ none: 1, log: 2, trap: 3, 'log-and-trap': 4 })),
      setting(4, 'community', text(127)),
      column(5, 'lastTimeSent', timeTicks, (row) => rmon.histories.get(row.index)?.lastSent ?? 0),
      setting(6, 'owner', text(127)),
      setting(7, 'status', entryStatus),
    ],
    rows: () => rowsOf(rmon.events.rows),
    write: (cells, _rmon, { principal }) => rmon.events.prepare(cells, actorOf(principal)),
  });
}

const logTable = table<Rmon, LogEntry>({
  name: 'log',
  arcs: parseOid('1.3.6.1.2.1.16.9.2'),
  index: ['logEventIndex', 'logIndex'],
  columns: [
    column(1, 'EventIndex', integer32, (entry) => entry.event),
    column(2, 'Index', integer32, (entry) => entry.index),
    column(3, 'Time', timeTicks, (entry) => entry.time),
    column(4, 'Description', text(255), (entry) => entry.description),
  ],
  rows: (rmon) => nestedRows(rmon.histories, ({ log }) => rowsOf(log)),
});

export function rmonObjects(rmon: Rmon): Servable<Rmon>[] {
  return [alarmTable(rmon), eventTable(rmon), logTable];
}
