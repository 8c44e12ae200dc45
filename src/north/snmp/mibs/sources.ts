import { type Status, SUBSYSTEMS } from '../../../model/equipment.ts';
import type { Source } from '../../../sources/service.ts';
import type { EquipmentContext } from '../entity/context.ts';
import { entityOfSource } from '../entity/entities.ts';
import { type Column, column, table } from '../smi/declaration.ts';
import {
  counter32,
  dateAndTime,
  enumeration,
  integerIn,
  LARGEST_UNSIGNED,
  text,
  unsigned32,
  unsignedIn,
} from '../smi/syntax.ts';
import { listRows, nestedRows, rowsOf } from '../tree/rows.ts';
import { status } from './conventions.ts';
import { prepareEquipmentWrites } from './equipment-writes.ts';

const STAY_ON = -1;

function count(arc: number, name: string, description: string): Column<Source> {
  const read = ({ counters }: Source): number => counters[name.toLowerCase()] ?? 0;
  return column(arc, name, counter32, read, description);
}

function powerOf({ parts }: Source): 'on' | 'off' | 'unknown' {
  const on = parts.find(({ powerOn }) => powerOn !== undefined)?.powerOn;
  if (on === undefined) return 'unknown';
  return on ? 'on' : 'off';
}

export const sourceTable = table<EquipmentContext, Source>({
  name: 'traplineSource',
  arcs: [1, 6],
  description: 'The equipment that the gateway reads.',
  index: [
    {
      arc: 1,
      name: 'Index',
      syntax: unsignedIn(1, LARGEST_UNSIGNED),
      description: "It belongs to the source's name, and survives restarts and reordering.",
    },
  ],
  columns: [
    column(2, 'Name', text(64), (source) => source.name, 'Its name in the configuration.'),
    column(3, 'Type', text(255), (source) => source.type, 'Its driver, such as ipmi or serial.'),
    column(
      4,
      'State',
      enumeration({ up: 1, down: 2, connecting: 3 }),
      (source) => source.state,
      'Whether the equipment answers.',
    ),
    column(
      5,
      'LastContact',
      dateAndTime,
      (source) => source.lastContact ?? null,
      'When it last said anything; eight zero bytes if it has not since the gateway started.',
    ),
    count(6, 'Polls', 'How many times it was polled.'),
    count(7, 'Retries', 'How many requests were sent to it again.'),
    count(8, 'Failures', 'How many polls or connections failed.'),
    column(9, 'Reason', text(), (source) => source.reason ?? '', 'Why it is down.'),
    column(
      10,
      'Health',
      status,
      (source) => source.health().overall,
      'The worst of its readings and active alarms.',
    ),
    column(
      11,
      'Power',
      enumeration({ on: 1, off: 2, unknown: 3 }),
      powerOf,
      'The power state of its chassis.',
    ),
    column(
      12,
      'Firmware',
      text(255),
      ({ parts }) =>
        parts.find((part) => part.class === 'controller' && part.firmware)?.firmware ?? '',
      'The firmware version of its management controller, if known.',
    ),
    column(13, 'Identify', integerIn(STAY_ON, 255), () => 0, {
      writable: true,
      units: 'seconds',
      description:
        'Where the source allows writes, a SET turns its identify light on for this long, off with 0, or on for good with -1. It is a command, and reads as 0.',
    }),
    column(14, 'Entity', unsigned32, entityOfSource, 'Its entPhysicalIndex in ENTITY-MIB.'),
  ],
  rows: ({ core }) => rowsOf(core.sources.all),
  write: (cells, { core }, { principal }) =>
    prepareEquipmentWrites(
      core,
      cells.map(({ position, row, value }) => ({
        position,
        source: row.name,
        write: { kind: 'identify', seconds: value === STAY_ON ? 'on' : (value as number) },
      })),
      principal,
    ),
});

export const healthTable = table<EquipmentContext, Status>({
  name: 'traplineHealth',
  arcs: [1, 8],
  description: 'The health of each subsystem of each source.',
  index: [
    'traplineSourceIndex',
    {
      arc: 1,
      name: 'Subsystem',
      syntax: enumeration(Object.fromEntries(SUBSYSTEMS.map((name, at) => [name, at + 1]))),
      description: 'The subsystem.',
    },
  ],
  columns: [
    column(
      2,
      'Status',
      status,
      (health) => health,
      'The worst of its readings and active alarms; unknown if it has neither.',
    ),
  ],
  rows: ({ core }) =>
    nestedRows(core.sources.all, (source) => {
      const { subsystems } = source.health();
      return listRows(SUBSYSTEMS.map((name) => subsystems[name]));
    }),
});
