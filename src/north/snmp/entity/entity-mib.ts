/** The physical groups of ENTITY-MIB (RFC 6933), and ENTITY-SENSOR-MIB (RFC 3433). */
import type { Part, PartClass, Reading } from '../../../model/equipment.ts';
import { parseOid } from '../../../snmp/oid.ts';
import type { Sensor } from '../../../sources/service.ts';
import { type Column, column, type Servable, scalars, table } from '../smi/declaration.ts';
import {
  dateAndTime,
  enumeration,
  integer32,
  integerIn,
  objectIdentifier,
  text,
  timeTicks,
  truthValue,
  unsigned32,
} from '../smi/syntax.ts';
import { latest, nestedRows, rowsOf } from '../tree/rows.ts';
import type { EquipmentContext } from './context.ts';
import { type Entity, entityOfSensor, sensorOfEntity } from './entities.ts';
import { OVERFLOW, placesOf, toFixedPoint } from './fixed-point.ts';

/** IANAPhysicalClass. */
const CLASSES = {
  other: 1,
  chassis: 3,
  container: 5,
  powerSupply: 6,
  fan: 7,
  sensor: 8,
  module: 9,
  stack: 11,
  cpu: 12,
  storageDrive: 15,
} as const;
type PhysicalClass = keyof typeof CLASSES;

// The source is the chassis, and one chassis may not hold another.
const CLASS_OF_PART: Record<PartClass, PhysicalClass> = {
  chassis: 'other',
  product: 'other',
  board: 'module',
  powerSupply: 'powerSupply',
  fan: 'fan',
  processor: 'cpu',
  memory: 'module',
  drive: 'storageDrive',
  controller: 'module',
  module: 'module',
};
const REPLACEABLE: readonly PartClass[] = [
  'board',
  'powerSupply',
  'fan',
  'processor',
  'memory',
  'drive',
];

function classOf({ source, part, sensor }: Entity): PhysicalClass {
  if (sensor) return 'sensor';
  if (part) return part.present ? CLASS_OF_PART[part.class] : 'container';
  return source ? 'chassis' : 'stack';
}

/** A source has the make and serial number of its product or chassis record. */
function fieldOf<Key extends keyof Part>(entity: Entity, key: Key): Part[Key] | undefined {
  if (entity.part || entity.sensor) return entity.part?.[key];
  const of = (kind: PartClass): Part[Key] | undefined =>
    entity.source?.parts.find((part) => part.class === kind && part[key] !== undefined)?.[key];
  return of('product') ?? of('chassis');
}

interface Row {
  entity: Entity;
  site: string;
}

function nameOf({ entity: { source, part, sensor }, site }: Row): string {
  return sensor?.reading.name ?? part?.name ?? source?.name ?? site;
}

/** Many managers show this alone, so it says whose sensor it is. */
function descriptionOf(row: Row): string {
  const { source, part, sensor } = row.entity;
  if (!source) return `Site ${row.site}`;
  return part || sensor ? `${source.name} ${nameOf(row)}` : `${source.name} (${source.type})`;
}

type TextField = 'version' | 'firmware' | 'serial' | 'manufacturer' | 'assetTag';

function field(arc: number, name: string, key: TextField, max = 255): Column<Row> {
  return column(arc, name, text(max), ({ entity }: Row) => fieldOf(entity, key) ?? '');
}

const physical = table<EquipmentContext, Row>({
  name: 'entPhysical',
  arcs: parseOid('1.3.6.1.2.1.47.1.1.1'),
  index: ['entPhysicalIndex'],
  columns: [
    column(2, 'Descr', text(255), descriptionOf),
    column(3, 'VendorType', objectIdentifier, () => [0, 0]),
    column(4, 'ContainedIn', integer32, ({ entity }) => entity.parent),
    column(5, 'Class', enumeration(CLASSES), ({ entity }) => classOf(entity)),
    // No driver knows where among its siblings a part sits.
    column(6, 'ParentRelPos', integer32, () => -1),
    column(7, 'Name', text(255), nameOf),
    field(8, 'HardwareRev', 'version'),
    field(9, 'FirmwareRev', 'firmware'),
    column(10, 'SoftwareRev', text(255), () => ''),
    field(11, 'SerialNum', 'serial', 32),
    field(12, 'MfgName', 'manufacturer'),
    column(
      13,
      'ModelName',
      text(255),
      ({ entity }) => fieldOf(entity, 'model') ?? fieldOf(entity, 'partNumber') ?? '',
    ),
    column(14, 'Alias', text(32), () => ''),
    field(15, 'AssetID', 'assetTag', 32),
    column(
      16,
      'IsFRU',
      truthValue,
      ({ entity: { part } }) => !!part?.present && REPLACEABLE.includes(part.class),
    ),
    column(17, 'MfgDate', dateAndTime, ({ entity }) => fieldOf(entity, 'manufacturedAt') ?? null),
    column(18, 'Uris', text(), () => ''),
    column(19, 'UUID', text(), () => ''),
  ],
  rows: ({ core, entities }) =>
    rowsOf({
      get(index: number): Row | undefined {
        const entity = entities.now.entities.get(index);
        return entity && { entity, site: core.config.site };
      },
      keyAfter: (index: number): number | undefined => entities.now.entities.keyAfter(index),
    }),
});

const contains = table<EquipmentContext, Entity>({
  name: 'entPhysicalContains',
  arcs: parseOid('1.3.6.1.2.1.47.1.3.3'),
  index: ['entPhysicalIndex', 'entPhysicalChildIndex'],
  columns: [column(1, 'ChildIndex', integer32, (child) => child.index)],
  rows: ({ entities }) =>
    nestedRows(
      latest(() => entities.now.children),
      (children) => rowsOf(children),
    ),
});

const general = scalars<EquipmentContext>({
  name: 'ent',
  arcs: parseOid('1.3.6.1.2.1.47.1.4'),
  columns: [
    column(1, 'LastChangeTime', timeTicks, ({ entities, upTime }) => upTime(entities.changedAt)),
  ],
});

/** EntitySensorDataType. */
const DATA_TYPES = {
  other: 1,
  voltsAC: 3,
  voltsDC: 4,
  amperes: 5,
  watts: 6,
  hertz: 7,
  celsius: 8,
  percentRH: 9,
  rpm: 10,
  truthvalue: 12,
} as const;
type DataType = keyof typeof DATA_TYPES;

const TYPE_OF_UNIT = new Map<string, DataType>([
  ['degrees C', 'celsius'],
  ['Volts', 'voltsDC'],
  ['Amps', 'amperes'],
  ['Watts', 'watts'],
  ['Hz', 'hertz'],
  ['RPM', 'rpm'],
]);

/** It has states and no value; it is served as true while it is healthy. */
function isDiscrete({ value, unit, precision }: Reading): boolean {
  return value === null && unit === '' && precision === undefined;
}

function dataTypeOf(reading: Reading): DataType {
  const { unit, type, name } = reading;
  if (isDiscrete(reading)) return 'truthvalue';
  if (unit === 'percent' && type === 'humidity') return 'percentRH';
  // IPMI has one unit for both kinds of volts.
  if (unit === 'Volts' && /\b(AC|mains)\b/i.test(name)) return 'voltsAC';
  return TYPE_OF_UNIT.get(unit) ?? 'other';
}

function valueOfSensor(reading: Reading): number {
  if (isDiscrete(reading)) return reading.status === 'ok' ? 1 : 2;
  return toFixedPoint(reading.value ?? 0, placesOf(reading));
}

function isAvailable(reading: Reading): boolean {
  return isDiscrete(reading) ? reading.status !== 'unknown' : reading.value !== null;
}

/** EntitySensorDataScale's units(9); each step above is a thousand. */
const UNITS = 9;

interface SensorRow {
  sensor: Sensor;
  context: EquipmentContext;
}

function ofReading<T>(read: (reading: Reading) => T): (row: SensorRow) => T {
  return ({ sensor }: SensorRow): T => read(sensor.reading);
}

const sensors = table<EquipmentContext, SensorRow>({
  name: 'entPhySensor',
  arcs: parseOid('1.3.6.1.2.1.99.1.1'),
  index: ['entPhysicalIndex'],
  columns: [
    column(1, 'Type', enumeration(DATA_TYPES), ofReading(dataTypeOf)),
    column(
      2,
      'Scale',
      integer32,
      ofReading((reading) => UNITS - Math.min(0, placesOf(reading)) / 3),
    ),
    column(
      3,
      'Precision',
      integer32,
      ofReading((reading) => (isDiscrete(reading) ? 0 : Math.max(0, placesOf(reading)))),
    ),
    column(4, 'Value', integerIn(-OVERFLOW, OVERFLOW), ofReading(valueOfSensor)),
    column(
      5,
      'OperStatus',
      integer32,
      ofReading((reading) => (isAvailable(reading) ? 1 : 2)),
    ),
    column(
      6,
      'UnitsDisplay',
      text(255),
      ofReading((reading) => (isDiscrete(reading) ? 'healthy' : reading.unit)),
    ),
    column(7, 'ValueTimeStamp', timeTicks, ({ sensor, context }) =>
      context.upTime(sensor.updatedAt),
    ),
    column(8, 'ValueUpdateRate', unsigned32, ({ sensor, context }) => {
      const settings = context.core.config.sources.find(({ name }) => name === sensor.source);
      const poll = settings && 'poll' in settings ? settings.poll : undefined;
      return typeof poll === 'number' ? poll : 0;
    }),
  ],
  rows: (context) =>
    rowsOf({
      get(index: number): SensorRow | undefined {
        const sensor = context.core.sources.sensors.get(sensorOfEntity(index));
        return sensor && { sensor, context };
      },
      keyAfter(index: number): number | undefined {
        const next = context.core.sources.sensors.keyAfter(sensorOfEntity(index));
        return next && entityOfSensor(next);
      },
    }),
});

export const ENTITY_OBJECTS: readonly Servable<EquipmentContext>[] = [
  physical,
  contains,
  general,
  sensors,
];
