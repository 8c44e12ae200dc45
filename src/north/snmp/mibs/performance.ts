import type { Tidemark } from '../../../pm/closed-windows.ts';
import type { Point, WatchedReading } from '../../../pm/measured.ts';
import {
  type Counter,
  ENDS,
  PERIODS,
  periodOf,
  REGISTER_SETS,
  type Register,
  WINDOWS_KEPT,
} from '../../../pm/register.ts';
import type { SnmpCore } from '../context.ts';
import { type Column, column, type ObjectType, type Servable, table } from '../smi/declaration.ts';
import {
  dateAndTime,
  enumeration,
  gauge32,
  integer32,
  LARGEST_UNSIGNED,
  text,
  truthValue,
  unsignedIn,
} from '../smi/syntax.ts';
import { type Keyed, nestedRows, rowsOf } from '../tree/rows.ts';
import { actorOf } from './alarms.ts';

/** Rows numbered from `first` to `last`, of which some may be missing. */
function numbered<Row>(
  first: number,
  last: number,
  get: (n: number) => Row | undefined,
): Keyed<Row> {
  return {
    get: (key: number): Row | undefined => (key >= first && key <= last ? get(key) : undefined),
    keyAfter(key: number): number | undefined {
      for (let n = Math.max(first, key + 1); n <= last; n++) if (get(n) !== undefined) return n;
      return undefined;
    },
  };
}

const ends = numbered(1, ENDS.length, (n) => ENDS[n - 1]);
const periods = numbered(1, PERIODS.length, (n) => PERIODS[n - 1]);

const ownIndex = (what: string): ObjectType => ({
  arc: 1,
  name: 'Index',
  syntax: unsignedIn(1, LARGEST_UNSIGNED),
  description: `It belongs to the ${what}, and survives restarts.`,
});
const END: ObjectType = {
  arc: 1,
  name: 'End',
  syntax: enumeration({ near: 1, far: 2 }),
  description: 'The end that was measured.',
};
const PERIOD: ObjectType = {
  arc: 2,
  name: 'Period',
  syntax: enumeration({ quarterHour: 1, day: 2 }),
  description: 'The length of the window.',
};

const SET: ObjectType = {
  ...PERIOD,
  syntax: enumeration({ quarterHour: 1, day: 2, twoWayDay: 3 }),
  description:
    'The length of the window. A twoWayDay counts bidirectionally, and exists only where it is configured.',
};

const resetColumn = (arc: number, effect: string): Column<unknown> =>
  column(arc, 'Reset', enumeration({ idle: 1, reset: 2 }), () => 'idle' as const, {
    writable: true,
    description: `Set reset to ${effect}, which makes them suspect. It reads idle.`,
  });

const availability = enumeration({ available: 1, unavailable: 2, noSamples: 3 });

const pointTable = table<SnmpCore, Point>({
  name: 'traplinePmPoint',
  arcs: [1, 20],
  description: 'The points whose performance is monitored, as in ITU-T G.774.01.',
  index: [ownIndex("point's source and name")],
  columns: [
    column(2, 'Name', text(255), (point) => point.name, 'Its name in the samples.'),
    column(3, 'Source', text(64), (point) => point.source, 'The source of its samples.'),
    column(
      4,
      'Mode',
      enumeration({ unidirectional: 1, bidirectional: 2 }),
      (point) => point.mode,
      'Whether each end is judged alone, or both are unavailable when either is.',
    ),
    ...ENDS.map((end, at) =>
      column(
        5 + at,
        end === 'near' ? 'Near' : 'Far',
        availability,
        (point: Point) => {
          if (!point.ends.includes(end)) return 'noSamples';
          return point.isUnavailable(end) ? 'unavailable' : 'available';
        },
        `Whether the ${end} end is in available time.`,
      ),
    ),
    column(7, 'Suspended', truthValue, (point) => point.suspended, {
      writable: true,
      description: 'Whether an operator has suspended counting. Outages are still reported.',
    }),
    column(
      8,
      'LastSample',
      dateAndTime,
      (point) => point.lastSample * 1000,
      'The time of its newest sample.',
    ),
    resetColumn(9, 'zero its open windows'),
  ],
  rows: (core) => rowsOf(core.pm.points),
  write: (cells, { pm }, { principal }) => ({
    store(tx): void {
      for (const { row, value } of cells) {
        if (value === 'idle' || value === row.suspended) continue;
        const action = value === 'reset' ? value : value ? 'suspend' : 'resume';
        pm.actOnPoints(tx, actorOf(principal), action, [row.index], row.name);
      }
    },
  }),
});

const COUNTS: readonly [Counter | 'seconds', string, string][] = [
  ['es', 'ES', 'Errored seconds.'],
  ['ses', 'SES', 'Severely errored seconds.'],
  ['bbe', 'BBE', 'Errored blocks outside severely errored seconds.'],
  ['uas', 'UAS', 'Unavailable seconds, which count as nothing else.'],
  ['esa', 'ESA', 'Seconds with exactly one errored block.'],
  ['esb', 'ESB', 'Seconds with more errored blocks that are not severely errored.'],
  ['fc', 'FC', 'Onsets of a defect.'],
  ['seconds', 'Seconds', 'How many seconds were counted.'],
];

const SUSPECT =
  'Whether it is incomplete: part of it is missing, it was reset, or the clock stepped.';

const registerColumns: Column<Register>[] = [
  column(4, 'Start', dateAndTime, ({ start }) => start * 1000, 'When the window began.'),
  column(5, 'Suspect', truthValue, ({ suspect }) => suspect, SUSPECT),
  ...COUNTS.map(([key, name, description], at) =>
    column(6 + at, name, gauge32, (register: Register) => register[key], description),
  ),
];

const currentTable = table<SnmpCore, Register>({
  name: 'traplinePmCurrent',
  arcs: [1, 21],
  description: 'The counts of the open windows.',
  index: ['traplinePmPointIndex', END, SET],
  columns: registerColumns,
  rows: (core) =>
    nestedRows(core.pm.points, (point) =>
      nestedRows(ends, (end) =>
        rowsOf(
          numbered(1, REGISTER_SETS.length, (n) =>
            point.register(end, REGISTER_SETS[n - 1] ?? '15m', 0),
          ),
        ),
      ),
    ),
});

const historyTable = table<SnmpCore, Register>({
  name: 'traplinePmHistory',
  arcs: [1, 22],
  description: 'The counts of the last 96 quarter hours and 7 days.',
  index: [
    'traplinePmPointIndex',
    END,
    SET,
    {
      arc: 3,
      name: 'Number',
      syntax: unsignedIn(1, 96),
      description: '1 is the window that closed last.',
    },
  ],
  columns: registerColumns,
  rows: (core) =>
    nestedRows(core.pm.points, (point) =>
      nestedRows(ends, (end) =>
        nestedRows(
          numbered(1, point.sets.length, (n) => point.sets[n - 1]),
          (set) =>
            rowsOf(
              numbered(1, WINDOWS_KEPT[periodOf(set)], (ago) => point.register(end, set, ago)),
            ),
        ),
      ),
    ),
});

const readingTable = table<SnmpCore, WatchedReading>({
  name: 'traplinePmReading',
  arcs: [1, 23],
  description: 'The readings that keep their minimum and maximum.',
  index: [ownIndex('reading')],
  columns: [
    column(2, 'Name', text(255), ({ name }) => name, 'The name of its sensor.'),
    column(3, 'Source', text(64), ({ source }) => source, 'The source of its values.'),
    column(4, 'Unit', text(64), ({ unit }) => unit, 'Its unit.'),
    resetColumn(5, 'set the minimum and maximum of its open windows to the present value'),
  ],
  rows: (core) => rowsOf(core.pm.readings),
  write: (cells, { pm }, { principal }) => ({
    store(tx): void {
      for (const { row, value } of cells) {
        if (value === 'reset') pm.resetReadings(tx, actorOf(principal), [row.index], row.name);
      }
    },
  }),
});

const thousandths = (value: number | null): number | undefined =>
  value === null ? undefined : value * 1000;

const tidemarkTable = table<SnmpCore, Tidemark>({
  name: 'traplinePmTidemark',
  arcs: [1, 24],
  description: 'The lowest and highest value of a reading in each window.',
  index: [
    'traplinePmReadingIndex',
    PERIOD,
    {
      arc: 3,
      name: 'Number',
      syntax: unsignedIn(0, 96),
      description: '0 is the open window, 1 the one that closed last.',
    },
  ],
  columns: [
    column(4, 'Start', dateAndTime, ({ start }) => start * 1000, 'When the window began.'),
    column(5, 'Suspect', truthValue, ({ suspect }) => suspect, SUSPECT),
    column(
      6,
      'Min',
      integer32,
      ({ min }) => thousandths(min),
      'The lowest value, in thousandths of the unit.',
    ),
    column(
      7,
      'Max',
      integer32,
      ({ max }) => thousandths(max),
      'The highest value, in thousandths of the unit.',
    ),
  ],
  rows: (core) =>
    nestedRows(core.pm.readings, (reading) =>
      nestedRows(periods, (period) =>
        rowsOf(numbered(0, WINDOWS_KEPT[period], (ago) => reading.tidemark(period, ago))),
      ),
    ),
});

export const PERFORMANCE_TABLES: readonly Servable<SnmpCore>[] = [
  pointTable,
  currentTable,
  historyTable,
  readingTable,
  tidemarkTable,
];
