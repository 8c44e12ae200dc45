import { MOST_POLICIES } from '../../../alarms/config.ts';
import { parseWritten } from '../../../alarms/control/control.ts';
import { type LogFilter, logFilterSchema } from '../../../alarms/filtered-log.ts';
import type { TimedHold } from '../../../alarms/json.ts';
import { LOG_KINDS } from '../../../alarms/log.ts';
import { SNMP_SEVERITY } from '../../../model/severity.ts';
import { actorOf } from '../mibs/alarms.ts';
import { column, type Servable, scalars, table } from '../smi/declaration.ts';
import { dateAndTime, enumeration, gauge32, text, truthValue } from '../smi/syntax.ts';
import { rowsOf } from '../tree/rows.ts';
import {
  commaList,
  count,
  flag,
  MATCH_SETTINGS,
  moment,
  oneOf,
  type Setting,
  schedule,
  seconds,
  setting,
  valueAt,
  withCell,
  words,
} from './settings.ts';
import { type ControlContext, statusTable } from './status-table.ts';

const { cleared: _, ...severities } = SNMP_SEVERITY;
export const SEVERITY_NUMBERS = severities;
export const SCHEDULE_WORDS =
  'Periods such as: mon-fri 08:00-17:00 Europe/Rome; sat 09:00-12:00. If empty, always.';

const ruleTable = statusTable({
  name: 'traplineRule',
  arc: 25,
  description:
    'The rules of 3GPP TS 32.122, which hold alarms back. A rule is of one kind: set the Threshold, the Transient or the Toggle columns, and leave the others 0. One that is the same as an active rule is refused.',
  limit: MOST_POLICIES,
  control: (core) => core.alarms.controls.rules,
  settings: [
    setting(
      5,
      'ThresholdCount',
      'threshold.count',
      count,
      'Only the raise that makes this many within the window is reported.',
    ),
    setting(
      6,
      'ThresholdWindow',
      'threshold.window',
      seconds,
      'The time in which raises are counted.',
    ),
    setting(
      7,
      'TransientActiveFor',
      'transient.activeFor',
      seconds,
      'An alarm is reported once it has lasted this long.',
    ),
    setting(
      8,
      'ToggleCount',
      'toggle.count',
      count,
      'This many raises within the start window silence an alarm.',
    ),
    setting(
      9,
      'ToggleStartWindow',
      'toggle.startWindow',
      seconds,
      'The time in which raises are counted.',
    ),
    setting(
      10,
      'ToggleSettleWindow',
      'toggle.settleWindow',
      seconds,
      'The time without a change that ends the silence.',
    ),
    ...MATCH_SETTINGS,
  ],
});

const shelfTable = statusTable({
  name: 'traplineShelf',
  arc: 26,
  description:
    'The shelves, which hold alarms and events back. One with no match holds everything. An added shelf goes when it ends.',
  limit: MOST_POLICIES,
  control: (core) => core.alarms.controls.shelves,
  settings: [
    setting(5, 'Reason', 'reason', words, 'Why it is there.'),
    setting(6, 'From', 'from', moment, 'When it begins; all zeros for at once.'),
    setting(7, 'Until', 'until', moment, 'When it ends; all zeros for never.'),
    {
      ...setting(
        8,
        'For',
        'for',
        seconds,
        'How long it holds, in place of Until. In an active row it reads 0, and Until has the end.',
      ),
      replaces: 'until',
    },
    setting(9, 'Schedule', 'schedule', schedule, `When it holds. ${SCHEDULE_WORDS}`),
    ...MATCH_SETTINGS,
  ],
});

const severityTable = statusTable({
  name: 'traplineSeverityProfile',
  arc: 27,
  description:
    'The severity profiles of ITU-T Q.827.1. The Match columns associate one with resources and faults. The oldest added one that fits applies, or else the first of the configuration.',
  limit: MOST_POLICIES,
  control: (core) => core.alarms.controls.severities,
  settings: [
    setting(
      5,
      'Assigned',
      'severity',
      oneOf({ ...SEVERITY_NUMBERS, 'not-alarmed': 7 }),
      'The severity that it gives. What is notAlarmed is logged, but not listed or sent.',
    ),
    setting(
      6,
      'After',
      'after',
      seconds,
      'If set, the profile only makes an alarm worse, once it has been active this long.',
    ),
    ...MATCH_SETTINGS,
  ],
});

const heldTable = table<ControlContext, TimedHold>({
  name: 'traplineHeld',
  arcs: [1, 36],
  description: 'The active alarms whose present state is being kept from the managers.',
  index: ['traplineAlarmId'],
  columns: [
    column(
      1,
      'By',
      enumeration({
        shelf: 1,
        threshold: 2,
        transient: 3,
        toggle: 4,
        correlation: 5,
        'not-alarmed': 6,
      }),
      ({ by }) => by,
      'What holds it: a shelf, a kind of rule, or correlation.',
    ),
    column(
      2,
      'Name',
      text(255),
      ({ name }) => name,
      'The name of the shelf or rule, or the resource that correlation waits on.',
    ),
    column(
      3,
      'Until',
      dateAndTime,
      ({ until }) => until ?? null,
      'When that ends; all zeros if it is not known.',
    ),
  ],
  rows: ({ core: { alarms } }) =>
    rowsOf({
      get: (id) => (alarms.active.has(id) ? alarms.holdOf(id) : undefined),
      keyAfter(key): number | undefined {
        let id = alarms.active.keyAfter(key);
        while (id !== undefined && !alarms.holdOf(id)) id = alarms.active.keyAfter(id);
        return id;
      },
    }),
});

const ruleScalars = scalars<ControlContext>({
  name: 'traplineRules',
  arcs: [1, 33],
  description: 'The rules as a whole.',
  columns: [
    column(1, 'Action', enumeration({ idle: 1, removeAll: 2 }), () => 'idle' as const, {
      writable: true,
      description:
        'Set removeAll to destroy every added rule, and report what they held. It reads idle.',
    }),
  ],
  write: (cells, { core }, { principal }) => ({
    store(tx): void {
      if (cells.some(({ value }) => value === 'removeAll'))
        core.alarms.controls.rules.removeAll(tx, actorOf(principal));
    },
  }),
});

const LOG_SETTINGS = [
  setting(
    1,
    'Suspended',
    'suspended',
    flag,
    'While true, only audit records are written. Alarms are still delivered.',
  ),
  setting(
    2,
    'Kinds',
    'kinds',
    commaList,
    `The kinds of record that are written, with commas between them: ${LOG_KINDS.join(', ')}. If empty, all.`,
  ),
  ...MATCH_SETTINGS,
];
const logOf = ({ core }: ControlContext): ControlContext['core']['alarms']['controls']['log'] =>
  core.alarms.controls.log;

const logScalars = scalars<ControlContext>({
  name: 'traplineLog',
  arcs: [1, 34],
  description: 'The alarm log, which NOTIFICATION-LOG-MIB shows.',
  columns: [
    ...LOG_SETTINGS.map((each) => ({
      ...each,
      read: (context: ControlContext): unknown =>
        each.show(valueAt(logOf(context).filter, each.path)),
    })),
    column(
      3,
      'Records',
      gauge32,
      (context) => logOf(context).records,
      'How many records it holds.',
    ),
    column(4, 'Size', gauge32, (context) => logOf(context).bytes, {
      units: 'bytes',
      description: 'What they take.',
    }),
    column(
      5,
      'Halted',
      truthValue,
      (context) => logOf(context).halted,
      'Whether it is full and set to halt.',
    ),
  ],
  write(cells, context, { principal }) {
    const filter = (): LogFilter =>
      parseWritten(
        logFilterSchema,
        cells.reduce<Record<string, unknown>>(
          (before, cell) =>
            withCell(
              before,
              LOG_SETTINGS.find(({ name }) => name === cell.column) as Setting,
              cell,
              logFilterSchema.shape,
            ),
          logOf(context).filter,
        ),
      );
    filter();
    return {
      store: (tx): void =>
        context.core.alarms.controls.setLogFilter(tx, actorOf(principal), filter()),
    };
  },
});

export const ALARM_CONTROLS: readonly Servable<ControlContext>[] = [
  ruleTable,
  shelfTable,
  severityTable,
  heldTable,
  ruleScalars,
  logScalars,
];
