import type { Part, PartClass } from '../../../model/equipment.ts';
import type { EquipmentContext } from '../entity/context.ts';
import type { Entity } from '../entity/entities.ts';
import { type Column, column, table } from '../smi/declaration.ts';
import {
  dateAndTime,
  enumeration,
  gauge32,
  LARGEST_INTEGER,
  type Syntax,
  text,
  truthValue,
  unsigned32,
  unsignedIn,
} from '../smi/syntax.ts';
import { latest, nestedRows, rowsOf } from '../tree/rows.ts';
import { status } from './conventions.ts';

const partClass = enumeration<PartClass>({
  chassis: 1,
  board: 2,
  product: 3,
  powerSupply: 4,
  fan: 5,
  processor: 6,
  memory: 7,
  drive: 8,
  controller: 9,
  module: 10,
});

function ofPart<T>(
  arc: number,
  name: string,
  syntax: Syntax<T>,
  read: (part: Part) => NoInfer<T> | undefined,
  details: string | { description: string; units: string },
): Column<Entity> {
  return column(arc, name, syntax, ({ part }: Entity) => part && read(part), details);
}

const short = text(255);

export const partTable = table<EquipmentContext, Entity>({
  name: 'traplinePart',
  arcs: [1, 9],
  description:
    'The inventory of each source: its chassis, board and product records, supplies, processors, memory modules and controllers. Text that the equipment does not give is empty.',
  index: [
    'traplineSourceIndex',
    {
      arc: 1,
      name: 'Index',
      syntax: unsignedIn(1, LARGEST_INTEGER),
      description: "The part's entPhysicalIndex in ENTITY-MIB. It survives restarts.",
    },
  ],
  columns: [
    ofPart(2, 'Name', short, (part) => part.name, 'The name of the part or of its slot.'),
    ofPart(3, 'Class', partClass, (part) => part.class, 'What kind of part it is.'),
    ofPart(4, 'Present', truthValue, (part) => part.present, 'False for an empty slot.'),
    ofPart(5, 'Status', status, (part) => part.status, 'The condition of the part.'),
    column(
      6,
      'Parent',
      unsigned32,
      (entity) => entity.parent,
      'The entPhysicalIndex of what holds it.',
    ),
    ofPart(7, 'Manufacturer', short, (part) => part.manufacturer ?? '', 'Who made it.'),
    ofPart(8, 'Model', short, (part) => part.model ?? '', 'Its product name.'),
    ofPart(9, 'Number', short, (part) => part.partNumber ?? '', 'Its part number.'),
    ofPart(10, 'Serial', short, (part) => part.serial ?? '', 'Its serial number.'),
    ofPart(11, 'AssetTag', short, (part) => part.assetTag ?? '', "Its owner's asset tag."),
    ofPart(12, 'Version', short, (part) => part.version ?? '', 'Its hardware revision.'),
    ofPart(13, 'Firmware', short, (part) => part.firmware ?? '', 'Its firmware version.'),
    ofPart(
      14,
      'ManufacturedAt',
      dateAndTime,
      (part) => part.manufacturedAt,
      'When it was made; absent if unknown.',
    ),
    ofPart(15, 'Capacity', gauge32, (part) => part.watts, {
      units: 'watts',
      description: 'The capacity of a power supply; absent for other parts.',
    }),
    ofPart(
      16,
      'CorrectableErrors',
      gauge32,
      (part) => part.correctableErrors,
      'How many corrected ECC errors a memory module has logged; absent for other parts.',
    ),
    ofPart(
      17,
      'UncorrectableErrors',
      gauge32,
      (part) => part.uncorrectableErrors,
      'How many uncorrectable ECC errors a memory module has logged; absent for other parts.',
    ),
    ofPart(
      18,
      'PowerOn',
      truthValue,
      (part) => part.powerOn,
      'Whether a chassis has power; absent for other parts.',
    ),
    ofPart(19, 'MemorySize', gauge32, (part) => part.sizeMiB, {
      units: 'MiB',
      description: 'The size of a memory module; absent for other parts, or if unknown.',
    }),
    ofPart(20, 'MemorySpeed', gauge32, (part) => part.speedMHz, {
      units: 'MHz',
      description: 'The speed of a memory module; absent for other parts, or if unknown.',
    }),
    ofPart(
      21,
      'MemoryType',
      short,
      (part) => part.memoryType,
      'The type of a memory module, such as DDR4; absent for other parts, or if unknown.',
    ),
  ],
  rows: ({ entities }) =>
    nestedRows(
      latest(() => entities.now.parts),
      (parts) => rowsOf(parts),
    ),
});
