import type { Actor, Alarm, OperatorState } from '../../../model/alarm.ts';
import { SEVERITIES } from '../../../model/severity.ts';
import type { Transaction } from '../../../model/storage.ts';
import type { SnmpCore } from '../context.ts';
import { type Column, column, scalars, table } from '../smi/declaration.ts';
import {
  dateAndTime,
  gauge32,
  LARGEST_UNSIGNED,
  text,
  unsigned32,
  unsignedIn,
} from '../smi/syntax.ts';
import type { Principal } from '../tree/region.ts';
import { rowsOf } from '../tree/rows.ts';
import { eventType, operatorState, probableCause, severity } from './conventions.ts';

/** A community is a secret, so the log does not name it. */
export function actorOf({ user, address }: Principal): Actor {
  return { user: user ?? 'snmp', system: `snmp ${address}` };
}

export const siteObjects = scalars<SnmpCore>({
  name: 'traplineSite',
  arcs: [1, 1],
  description: 'The site as a whole.',
  columns: [
    column(1, 'Name', text(64), (core) => core.config.site, 'The name of the site.'),
    column(
      2,
      'Epoch',
      unsigned32,
      (core) => core.journal.epoch,
      'A random number that changes only when the state is new, restored from a backup or set aside as damaged. Trap numbers and alarm ids hold within one epoch.',
    ),
    column(
      3,
      'Health',
      severity,
      (core) => {
        const counts = core.alarms.counts();
        return SEVERITIES.find((each) => counts[each] > 0) ?? 'cleared';
      },
      'The worst severity among the active alarms, or cleared if there is none.',
    ),
    column(
      4,
      'ActiveAlarms',
      gauge32,
      (core) => core.alarms.active.size,
      'How many alarms are active.',
    ),
  ],
});

/** Read-only, so that the table of reported alarms can have the same. */
export const alarmColumns: readonly Column<Alarm>[] = [
  column(2, 'Resource', text(), (alarm) => alarm.resource, 'What is at fault.'),
  column(3, 'Type', text(), (alarm) => alarm.type, 'The kind of fault.'),
  column(4, 'Severity', severity, (alarm) => alarm.severity, 'The present severity.'),
  column(5, 'Text', text(), (alarm) => alarm.text, 'The fault in words.'),
  column(6, 'Source', text(64), (alarm) => alarm.source, 'The source that reported it.'),
  column(
    7,
    'Qualifier',
    text(),
    (alarm) => alarm.qualifier,
    'Tells apart alarms of one type on one resource. It is often empty.',
  ),
  column(8, 'EventType', eventType, (alarm) => alarm.eventType, 'The X.733 event type.'),
  column(9, 'ProbableCause', probableCause, (alarm) => alarm.probableCause, 'The probable cause.'),
  column(10, 'RaisedAt', dateAndTime, (alarm) => alarm.raisedAt, 'When it was last raised.'),
  column(11, 'ChangedAt', dateAndTime, (alarm) => alarm.changedAt, 'When it last changed.'),
  column(
    12,
    'OperatorState',
    operatorState,
    (alarm) => alarm.operatorState,
    'What an operator has done about it.',
  ),
  column(
    13,
    'Operator',
    text(255),
    (alarm) => alarm.operator?.user ?? '',
    'Who set the operator state, if anyone did.',
  ),
  column(
    14,
    'RootCause',
    unsigned32,
    (alarm) => alarm.rootCause ?? 0,
    'The id of the alarm that explains this one, or 0.',
  ),
];

export const alarmTable = table<SnmpCore, Alarm>({
  name: 'traplineAlarm',
  arcs: [1, 3],
  description: 'The active alarms, with those that a rule or shelf holds back.',
  index: [
    {
      arc: 1,
      name: 'Id',
      syntax: unsignedIn(1, LARGEST_UNSIGNED),
      description:
        'It belongs to the alarm until that is purged, and is not reused within an epoch.',
    },
  ],
  columns: alarmColumns.map((each) =>
    each.syntax === operatorState
      ? {
          ...each,
          writable: true,
          description: `${each.description} Set it to acknowledge the alarm, close it or take either back; every manager is told.`,
        }
      : each,
  ),
  rows: (core) => rowsOf(core.alarms.active),
  write: (cells, core, { principal }) => ({
    store(tx: Transaction): void {
      for (const { row, value } of cells) {
        // A manager repeats a SET whose Response was lost.
        if (core.alarms.all.get(row.id)?.operatorState === value) continue;
        core.alarms.setOperatorState(tx, row.id, value as OperatorState, actorOf(principal));
      }
    },
  }),
});
