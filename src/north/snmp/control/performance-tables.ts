import { MOST_POLICIES } from '../../../alarms/config.ts';
import {
  GRANULARITIES,
  type Granularity,
  MOST_JOBS,
  PARAMETERS,
  secondsOf,
} from '../../../pm/config.ts';
import { MOST_REQUESTS } from '../../../pm/file-requests.ts';
import { reportEnd, statusOf } from '../../../pm/job-record.ts';
import type { FileRecord, FileRequest, Job } from '../../../pm/service.ts';
import type { SnmpCore } from '../context.ts';
import { actorOf } from '../mibs/alarms.ts';
import { column, type Servable, scalars, table } from '../smi/declaration.ts';
import {
  dateAndTime,
  enumeration,
  gauge32,
  LARGEST_INTEGER,
  octets,
  rowStatus,
  text,
  unsigned32,
  unsignedIn,
} from '../smi/syntax.ts';
import { SnmpError } from '../tree/region.ts';
import { latest, nestedRows, rowsOf } from '../tree/rows.ts';
import { SCHEDULE_WORDS, SEVERITY_NUMBERS } from './alarm-tables.ts';
import {
  commaList,
  count,
  type Form,
  flag,
  moment,
  oneOf,
  schedule,
  seconds,
  setting,
  words,
} from './settings.ts';
import { type ControlContext, statusTable } from './status-table.ts';

const period: Form<'quarterHour' | 'day'> = {
  syntax: enumeration({ quarterHour: 1, day: 2 }),
  show: (written) => (written === '24h' ? 'day' : 'quarterHour'),
  write: (value) => (value === 'day' ? '24h' : undefined),
};

const granularity: Form<number> = {
  syntax: unsigned32,
  units: 'seconds',
  show: (written) => secondsOf((written ?? '15m') as Granularity),
  write: (value) => GRANULARITIES.find((each) => secondsOf(each) === value) ?? `${value}s`,
};

const POINTS = setting(
  6,
  'Points',
  'points',
  commaList,
  'The names of monitored points, or globs, with commas between them.',
);
const READINGS = setting(
  7,
  'Readings',
  'readings',
  commaList,
  'Readings as SOURCE/NAME, or globs, with commas between them.',
);
const MEASUREMENT = [
  POINTS,
  READINGS,
  setting(
    8,
    'Granularity',
    'granularity',
    granularity,
    `The length of a window: one of ${GRANULARITIES.map(secondsOf).join(', ')}.`,
  ),
  setting(
    9,
    'Parameters',
    'parameters',
    commaList,
    `The columns of the file, with commas between them: ${PARAMETERS.join(', ')}. If empty, all.`,
  ),
];

const monitorTable = statusTable({
  name: 'traplineMonitor',
  arc: 28,
  description:
    'The threshold monitors of ITU-T Q.827.1. One watches either readings, or a counter of monitored points.',
  limit: MOST_POLICIES,
  control: (core) => core.pm.monitors,
  settings: [
    setting(
      5,
      'Suspended',
      'suspended',
      flag,
      'While true it raises nothing, and its alarms are cleared.',
    ),
    POINTS,
    READINGS,
    setting(
      8,
      'High',
      'high',
      words,
      'It is crossed at or above this decimal number, such as 42.5. If empty, never.',
    ),
    setting(
      9,
      'Low',
      'low',
      words,
      'For readings: it is crossed at or below this decimal number. If empty, never.',
    ),
    setting(
      10,
      'Hysteresis',
      'hysteresis',
      words,
      'How far back the value must go to clear the alarm, as a decimal number.',
    ),
    setting(
      11,
      'Severity',
      'severity',
      oneOf(SEVERITY_NUMBERS, 'minor'),
      'The severity of its alarms.',
    ),
    setting(
      12,
      'Samples',
      'samples',
      count,
      'For readings: how many values in a row raise the alarm, and clear it. 0 means 1.',
    ),
    setting(
      13,
      'Override',
      'override',
      flag,
      "For readings: whether it replaces the limits of the reading's profile or equipment.",
    ),
    setting(
      14,
      'Counter',
      'counter',
      oneOf({ es: 1, ses: 2, bbe: 3 }),
      'For points: what is counted.',
    ),
    setting(15, 'Period', 'period', period, 'For points: the window that is counted in.'),
  ],
});

type Of<Item> = { item: Item; core: SnmpCore };

const jobTable = statusTable({
  name: 'traplineJob',
  arc: 29,
  description:
    'The measurement jobs of ITU-T Q.827.1. Each writes a file for every reporting period. A name has letters, digits, hyphens and underscores.',
  limit: MOST_JOBS,
  control: (core) => core.pm.jobs,
  settings: [
    setting(5, 'Suspended', 'suspended', flag, 'While true it writes no files.'),
    ...MEASUREMENT,
    setting(
      10,
      'Every',
      'every',
      seconds,
      'The reporting period: a multiple of the granularity. 0 means the granularity.',
    ),
    setting(11, 'Start', 'start', moment, 'When it begins; all zeros for at once.'),
    setting(12, 'Stop', 'stop', moment, 'When it ends; all zeros for never.'),
    setting(
      13,
      'Schedule',
      'schedule',
      schedule,
      `When the windows that it reports begin. ${SCHEDULE_WORDS}`,
    ),
  ],
  facts: [
    column(
      14,
      'State',
      enumeration({ scheduled: 1, active: 2, 'off-duty': 3, suspended: 4, stopped: 5 }),
      ({ item, core }: Of<Job>) => statusOf(item.record, core.clock.now()),
      'What it is doing.',
    ),
    column(
      15,
      'Next',
      dateAndTime,
      ({ item }: Of<Job>) => reportEnd(item.record) * 1000,
      'The end of the present reporting period.',
    ),
  ],
});

function stateOf({ item: { outcome } }: Of<FileRequest>): 'preparing' | 'ready' | 'failed' {
  if (!outcome) return 'preparing';
  return outcome.file === undefined ? 'failed' : 'ready';
}

const requestTable = statusTable({
  name: 'traplineFileRequest',
  arc: 30,
  description:
    'Requests for a file, as in ITU-T Q.827.1. Making a row active has its file written; after that the row cannot be changed, and it goes an hour later.',
  limit: MOST_REQUESTS,
  control: (core) => core.pm.fileRequests,
  settings: [
    setting(
      5,
      'Content',
      'content',
      oneOf({ log: 1, inventory: 2, performance: 3 }),
      'What the file holds.',
    ),
    ...MEASUREMENT,
    setting(
      10,
      'Job',
      'job',
      words,
      'For performance: a job whose selection to take. With no job, points or readings, the file has them all.',
    ),
    setting(11, 'Since', 'since', moment, 'The earliest time to cover; all zeros for none.'),
    setting(12, 'Until', 'until', moment, 'The end of the time to cover; all zeros for none.'),
  ],
  facts: [
    column(
      13,
      'State',
      enumeration({ preparing: 1, ready: 2, failed: 3 }),
      stateOf,
      'How far it has got.',
    ),
    column(
      14,
      'TransferId',
      unsigned32,
      ({ item }: Of<FileRequest>) => item.transferId,
      'The index of its file in traplineFileTable, and the qualifier of the event file-ready or file-failed.',
    ),
    column(
      15,
      'Result',
      text(),
      ({ item: { outcome } }: Of<FileRequest>) => outcome?.file ?? outcome?.failure ?? '',
      "The file's name, or why it failed.",
    ),
  ],
});

const fileTable = table<ControlContext, FileRecord>({
  name: 'traplineFile',
  arcs: [1, 31],
  description: 'The files that wait for a manager: CSV, compressed with gzip.',
  creates: true,
  index: [
    {
      arc: 1,
      name: 'TransferId',
      syntax: unsignedIn(1, LARGEST_INTEGER),
      description: 'It rises by one for each file.',
    },
  ],
  columns: [
    column(2, 'Status', rowStatus, () => 'active' as const, {
      writable: true,
      description:
        'Set destroy to confirm that the file has arrived, which deletes it. No row can be created.',
    }),
    column(
      3,
      'Name',
      text(255),
      ({ name }) => name,
      'It can be fetched over HTTP as /api/v1/files/NAME.',
    ),
    column(4, 'Size', gauge32, ({ bytes }) => bytes, { units: 'bytes', description: 'Its size.' }),
    column(5, 'CreatedAt', dateAndTime, ({ createdAt }) => createdAt, 'When it was written.'),
  ],
  rows: ({ core }) => rowsOf(latest(() => core.pm.files.byTransferId())),
  write(cells, { core: { pm } }, { principal }) {
    for (const { value, row, position } of cells) {
      if (value === 'destroy' || (row && value === 'active')) continue;
      throw new SnmpError(row ? 'wrongValue' : 'noCreation', position);
    }
    return {
      store(tx): void {
        for (const { value, row } of cells) {
          const file = value === 'destroy' && pm.files.byTransferId().get(row?.transferId ?? 0);
          if (file) pm.files.confirm(tx, actorOf(principal), file.name);
        }
      },
    };
  },
});

const BLOCK = 1024;

const fileScalars = scalars<ControlContext>({
  name: 'traplineFiles',
  arcs: [1, 35],
  description: 'The files as a whole.',
  columns: [
    column(1, 'Open', unsigned32, ({ openFile }) => openFile, {
      writable: true,
      description:
        'The transfer id of the file that traplineFileBlockTable shows; 0 for none, as after a restart. One file at a time keeps a walk of the whole agent short.',
    }),
  ],
  write(cells, context) {
    for (const { value, position } of cells) {
      if (value !== 0 && !context.core.pm.files.byTransferId().has(value as number))
        throw new SnmpError('inconsistentValue', position);
    }
    return {
      finish(): void {
        context.openFile = cells.at(-1)?.value as number;
      },
    };
  },
});

const blockTable = table<ControlContext, () => Buffer>({
  name: 'traplineFileBlock',
  arcs: [1, 32],
  description:
    'The bytes of the file that traplineFilesOpen names, for a manager that has no HTTP.',
  index: [
    'traplineFileTransferId',
    { arc: 1, name: 'Number', syntax: unsignedIn(1, LARGEST_INTEGER), description: 'From 1.' },
  ],
  columns: [
    column(
      2,
      'Data',
      octets(BLOCK),
      (read) => read(),
      `${BLOCK} bytes, or fewer in the last block.`,
    ),
  ],
  rows(context) {
    const { files } = context.core.pm;
    const open = {
      get: (id: number): FileRecord | undefined =>
        id === context.openFile ? files.byTransferId().get(id) : undefined,
      keyAfter: (id: number): number | undefined =>
        id < context.openFile ? context.openFile : undefined,
    };
    return nestedRows(open, ({ name, bytes }) => {
      const exists = (block: number): boolean => block >= 1 && (block - 1) * BLOCK < bytes;
      return rowsOf({
        get: (block) =>
          exists(block) ? (): Buffer => files.readAt(name, (block - 1) * BLOCK, BLOCK) : undefined,
        keyAfter: (block) => (exists(Math.max(1, block + 1)) ? Math.max(1, block + 1) : undefined),
      });
    });
  },
});

export const PERFORMANCE_CONTROLS: readonly Servable<ControlContext>[] = [
  monitorTable,
  jobTable,
  requestTable,
  fileTable,
  blockTable,
  fileScalars,
];
