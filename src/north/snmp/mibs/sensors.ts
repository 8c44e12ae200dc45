import { THRESHOLD_NAMES, type ThresholdName, type Thresholds } from '../../../model/equipment.ts';
import type { Sensor } from '../../../sources/service.ts';
import type { EquipmentContext } from '../entity/context.ts';
import { entityOfSensor } from '../entity/entities.ts';
import {
  FEWEST_PLACES,
  fromFixedPoint,
  MOST_PLACES,
  placesOf,
  toFixedPoint,
} from '../entity/fixed-point.ts';
import { type Column, column, table } from '../smi/declaration.ts';
import {
  integer32,
  integerIn,
  LARGEST_UNSIGNED,
  text,
  unsigned32,
  unsignedIn,
} from '../smi/syntax.ts';
import { rowsOf } from '../tree/rows.ts';
import { status } from './conventions.ts';
import { prepareEquipmentWrites, type WantedWrite } from './equipment-writes.ts';

const FIRST_THRESHOLD = 8;

function fixed({ reading }: Sensor, value: number | null | undefined): number | undefined {
  return value === null || value === undefined ? undefined : toFixedPoint(value, placesOf(reading));
}

function thresholdColumn(name: ThresholdName, at: number): Column<Sensor> {
  const words = name
    .replace(/([A-Z])/g, ' $1')
    .toLowerCase()
    .replace('non ', 'non-');
  return column(
    FIRST_THRESHOLD + at,
    name.charAt(0).toUpperCase() + name.slice(1),
    integer32,
    (sensor: Sensor) => fixed(sensor, sensor.reading.thresholds[name]),
    {
      writable: true,
      description: `The ${words} threshold, scaled as the value is; absent if the sensor has none. Where the source allows writes, a SET changes it on the equipment, which rounds it to a step that it can hold.`,
    },
  );
}

export const sensorTable = table<EquipmentContext, Sensor>({
  name: 'traplineSensor',
  arcs: [1, 4],
  description: 'The latest reading of every sensor.',
  index: [
    {
      arc: 1,
      name: 'Index',
      syntax: unsignedIn(1, LARGEST_UNSIGNED),
      description: "It belongs to the sensor's source and id, and survives restarts.",
    },
  ],
  columns: [
    column(
      2,
      'Name',
      text(255),
      ({ reading }) => reading.name,
      'The name that the equipment gives it.',
    ),
    column(
      3,
      'Type',
      text(255),
      ({ reading }) => reading.type,
      'What it measures, such as temperature.',
    ),
    column(
      4,
      'Value',
      integer32,
      (sensor) => fixed(sensor, sensor.reading.value),
      'The reading times ten to the power of the precision: 1205 with precision 2 is 12.05. It is absent while the reading is unknown, and for a sensor that has states only.',
    ),
    column(
      5,
      'Precision',
      integerIn(FEWEST_PLACES, MOST_PLACES),
      ({ reading }) => placesOf(reading),
      'The decimal places in the value and the thresholds. It falls, even below 0, only where they would not fit otherwise.',
    ),
    column(6, 'Unit', text(255), ({ reading }) => reading.unit, 'Such as degrees C, Volts or dBm.'),
    column(7, 'Status', status, ({ reading }) => reading.status, 'The condition of the sensor.'),
    ...THRESHOLD_NAMES.map(thresholdColumn),
    column(14, 'Source', text(64), (sensor) => sensor.source, 'The name of its source.'),
    column(15, 'Id', text(255), ({ reading }) => reading.id, 'Unique within its source.'),
    column(
      16,
      'States',
      text(),
      ({ reading }) => reading.states.join(', '),
      'The discrete states that are asserted, separated by commas.',
    ),
    column(
      17,
      'Entity',
      unsigned32,
      (sensor) => entityOfSensor(sensor.index),
      'Its entPhysicalIndex in ENTITY-MIB.',
    ),
    column(
      18,
      'Reading',
      text(32),
      (sensor) => {
        const value = fixed(sensor, sensor.reading.value);
        return value === undefined
          ? value
          : String(fromFixedPoint(value, placesOf(sensor.reading)));
      },
      'The reading in its unit, as a decimal number. It is absent whenever the value is.',
    ),
  ],
  rows: ({ core }) => rowsOf(core.sources.sensors),
  write(cells, { core }, { principal }) {
    // A sensor's thresholds are checked for order together, so they make one write.
    const bySensor = new Map<Sensor, Thresholds>();
    const wanted: WantedWrite[] = [];
    for (const { row, position, column, value } of cells) {
      const thresholds = bySensor.get(row) ?? {};
      if (!bySensor.has(row)) {
        const write = { kind: 'thresholds', sensor: row.reading.id, thresholds } as const;
        wanted.push({ position, source: row.source, write });
        bySensor.set(row, thresholds);
      }
      const name = (column.charAt(0).toLowerCase() + column.slice(1)) as ThresholdName;
      thresholds[name] = fromFixedPoint(value as number, placesOf(row.reading));
    }
    return prepareEquipmentWrites(core, wanted, principal);
  },
});
