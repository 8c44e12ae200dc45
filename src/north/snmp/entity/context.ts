import type { SnmpCore } from '../context.ts';
import type { Keyed } from '../tree/rows.ts';
import type { Entities } from './entities.ts';

/** What the tables about equipment are read from. */
export interface EquipmentContext {
  readonly core: SnmpCore;
  readonly entities: Entities;
  /** sysUpTime at a monotonic time. */
  upTime(at: number): number;
}

/** A map that is replaced as a whole, as one that stays. */
export function latest<Row>(current: () => Keyed<Row>): Keyed<Row> {
  return {
    get: (key: number): Row | undefined => current().get(key),
    keyAfter: (key: number): number | undefined => current().keyAfter(key),
  };
}
