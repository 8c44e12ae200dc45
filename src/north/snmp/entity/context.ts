import type { SnmpCore } from '../context.ts';
import type { Entities } from './entities.ts';

/** What the tables about equipment are read from. */
export interface EquipmentContext {
  readonly core: SnmpCore;
  readonly entities: Entities;
  /** sysUpTime at a monotonic time. */
  upTime(at: number): number;
}
