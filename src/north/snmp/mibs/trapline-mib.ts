import type { SnmpCore } from '../context.ts';
import type { EquipmentContext } from '../entity/context.ts';
import type { Servable } from '../smi/declaration.ts';
import { alarmTable, siteObjects } from './alarms.ts';
import { partTable } from './parts.ts';
import { PERFORMANCE_TABLES } from './performance.ts';
import { sensorTable } from './sensors.ts';
import { healthTable, sourceTable } from './sources.ts';

// What these list is both served and printed. Delivery has R.1.2, R.1.5 and R.1.7.

export const CORE_OBJECTS: readonly Servable<SnmpCore>[] = [
  siteObjects,
  alarmTable,
  ...PERFORMANCE_TABLES,
];

export const EQUIPMENT_OBJECTS: readonly Servable<EquipmentContext>[] = [
  sensorTable,
  sourceTable,
  healthTable,
  partTable,
];
