import type { Alarm } from '../../../model/alarm.ts';
import { detailsOf } from '../../../model/alarm-details.ts';
import type { ReadonlyOrderedMap } from '../../../model/ordered-map.ts';
import { encodeDetails } from '../../../snmp/delivery/bundle.ts';
import { decodeReceipt, type Receipt } from '../../../snmp/delivery/receipt.ts';
import { positionNear, trapNumOf } from '../../../snmp/delivery/trap-number.ts';
import { COLUMN, DETAILS_COLUMN, ROW_STATE } from '../../../snmp/delivery/wire.ts';
import { alarmColumns } from '../mibs/alarms.ts';
import { type CellWrite, column, table } from '../smi/declaration.ts';
import {
  enumeration,
  LARGEST_UNSIGNED,
  octets,
  text,
  timeTicks,
  unsigned32,
  unsignedIn,
} from '../smi/syntax.ts';
import { type PreparedSet, type Request, SnmpError } from '../tree/region.ts';
import { nestedRows, rowsOf } from '../tree/rows.ts';
import type { ManagerRow } from './row.ts';

interface Managers {
  rows: ReadonlyOrderedMap<ManagerRow>;
  epoch: number;
}

/** All that one SET asks of one row. */
interface Order {
  confirms: boolean;
  through: number;
  singles: number[];
  state?: 'active' | 'idle';
  replayFrom?: number;
  receipt?: Receipt;
}

function addTo(
  order: Order,
  { row, column: name, value, position }: CellWrite<ManagerRow>,
  epoch: number,
): void {
  if (name === 'State') {
    order.state = value as Order['state'];
  } else if (name === 'Receipt') {
    order.receipt = decodeReceipt(value as Buffer);
    if (!order.receipt) throw new SnmpError('wrongValue', position);
    if (!row.isMeantFor(order.receipt)) throw new SnmpError('inconsistentValue', position);
  } else if (name === 'AckEpoch') {
    if (value !== epoch) throw new SnmpError('inconsistentValue', position);
  } else {
    const at = positionNear(value as number, row.feed.last);
    if (at > row.feed.last) throw new SnmpError('inconsistentValue', position);
    if (at === 0 && name === 'AckOne') throw new SnmpError('wrongValue', position);
    if (name === 'ReplayFrom') order.replayFrom = at;
    else if (name === 'AckOne') order.singles.push(at);
    else order.through = Math.max(order.through, at);
    order.confirms ||= name !== 'ReplayFrom';
  }
}

function carryOut(
  row: ManagerRow,
  { confirms, through, singles, state, replayFrom, receipt }: Order,
): Promise<void> | undefined {
  row.written.ackOne = singles.at(-1) ?? row.written.ackOne;
  row.written.replayFrom = replayFrom ?? row.written.replayFrom;
  let stored: Promise<void> | undefined;
  if (receipt) stored = row.accept(receipt);
  else if (confirms) stored = row.confirm(through, singles);
  if (state) row.setState(state);
  if (replayFrom !== undefined) row.replayFrom(replayFrom);
  return stored;
}

function write(
  cells: readonly CellWrite<ManagerRow>[],
  { epoch }: Managers,
  request: Request,
): PreparedSet {
  const orders = new Map<ManagerRow, Order>();
  for (const cell of cells) {
    let order = orders.get(cell.row);
    if (!order) {
      if (!cell.row.mayWrite(request.principal)) throw new SnmpError('noAccess', cell.position);
      order = { confirms: false, through: 0, singles: [] };
      orders.set(cell.row, order);
    }
    addTo(order, cell, epoch);
  }
  return {
    async finish(): Promise<void> {
      await Promise.all(Array.from(orders, ([row, order]) => carryOut(row, order)));
    },
  };
}

const writable = (description: string): { description: string; writable: true } => ({
  description,
  writable: true,
});

export const managerTable = table<Managers, ManagerRow>({
  name: 'traplineManager',
  arcs: [1, 2],
  description:
    "The managers that notifications go to. Only a manager's own ackCommunity or user may write its row.",
  index: [
    {
      arc: 1,
      name: 'Index',
      syntax: unsignedIn(1, LARGEST_UNSIGNED),
      description: "It belongs to the manager's name, and survives restarts.",
    },
  ],
  columns: [
    column(COLUMN.name, 'Name', text(64), (row) => row.name, 'Its name in the configuration.'),
    column(
      COLUMN.state,
      'State',
      enumeration(ROW_STATE),
      (row) => (row.idle ? 'idle' : 'active'),
      writable(
        'An idle manager is sent only heartbeats and, now and then, its oldest trap. Any confirmation makes it active, as does setting this.',
      ),
    ),
    column(
      COLUMN.lastTrapNum,
      'LastTrapNum',
      unsigned32,
      (row) => trapNumOf(row.feed.last),
      'The highest trap number that is committed, sent or not. After 4294967295 comes 1.',
    ),
    column(
      COLUMN.ackedThrough,
      'AckedThrough',
      unsigned32,
      (row) => trapNumOf(row.feed.confirmedThrough),
      writable(
        'Every trap up to this number is confirmed, or had to be dropped. Setting it confirms all up to that number. A repeat changes nothing, and a number above the last is refused.',
      ),
    ),
    column(
      COLUMN.ackOne,
      'AckOne',
      unsigned32,
      (row) => trapNumOf(row.written.ackOne),
      writable(
        'Setting it confirms that trap alone. One request may set it several times. It reads as the number last set.',
      ),
    ),
    column(
      COLUMN.backlog,
      'Backlog',
      unsigned32,
      (row) => row.feed.backlog,
      'How many traps are unconfirmed.',
    ),
    column(
      COLUMN.replayFrom,
      'ReplayFrom',
      unsigned32,
      (row) => trapNumOf(row.written.replayFrom),
      writable(
        'Setting it sends each trap from that number once more, as far as the journal holds them. It changes no confirmation.',
      ),
    ),
    column(
      COLUMN.ackEpoch,
      'AckEpoch',
      unsigned32,
      (row) => row.epoch,
      writable(
        'The present epoch. A request that sets it to any other is refused whole, so that a stray confirmation cannot hit a restored site.',
      ),
    ),
    column(
      COLUMN.heartbeat,
      'Heartbeat',
      timeTicks,
      (row) => Math.min(LARGEST_UNSIGNED, Math.ceil((row.entry.heartbeat ?? 0) / 10)),
      'The time between heartbeats to this manager, or 0 if there are none.',
    ),
    column(
      COLUMN.receipt,
      'Receipt',
      octets(512),
      () => Buffer.alloc(0),
      writable(
        'Set by "trapline manager" with each confirmation: what it understands, such as traplineBundle, and what it holds. A confirmation without it brings back single traps. It reads as empty.',
      ),
    ),
    column(
      COLUMN.latestId,
      'LatestId',
      text(64),
      (row) => row.feed.latestId,
      'No notification so far has a later traplineTrapId. Up to its last hyphen it is traplineTrapRun.',
    ),
  ],
  rows: ({ rows }) => rowsOf(rows),
  write,
});

export const reportedTable = table<Managers, Alarm>({
  name: 'traplineReported',
  arcs: [1, 7],
  description:
    'The active alarms as reported to each manager through its last trap number, and so without what a rule, shelf or filter holds back. A manager lines up from it.',
  index: ['traplineManagerIndex', 'traplineAlarmId'],
  columns: [
    ...alarmColumns,
    column<Alarm, Buffer>(
      DETAILS_COLUMN,
      'Details',
      octets(1024),
      (alarm) => encodeDetails(detailsOf(alarm)),
      'For "trapline manager": the rest of the alarm in JSON, compressed as in traplineTrapBundle. It is empty if that would not fit.',
    ),
  ].sort((a, b) => a.arc - b.arc),
  rows: ({ rows }) => nestedRows(rows, (row) => rowsOf(row.feed.reported)),
});
