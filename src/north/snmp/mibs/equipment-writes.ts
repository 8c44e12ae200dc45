import type { Core } from '../../../core.ts';
import type { EquipmentWrite, PreparedWrite } from '../../../model/equipment.ts';
import { type PreparedSet, type Principal, SnmpError } from '../tree/region.ts';
import { asSnmpError } from '../tree/set.ts';
import { actorOf } from './alarms.ts';

export interface WantedWrite {
  /** Of the first varbind that asks for it. */
  position: number;
  source: string;
  write: EquipmentWrite;
}

/** Has each source check its write, and gives them as one step of a SET. */
export function prepareEquipmentWrites(
  core: Core,
  wanted: readonly WantedWrite[],
  principal: Principal,
): PreparedSet {
  const writes = wanted.map(({ position, source, write }) => {
    try {
      return { position, prepared: core.sources.prepareWrite(source, write, actorOf(principal)) };
    } catch (error) {
      throw asSnmpError(error, position, 'genErr');
    }
  });
  const tried: PreparedWrite[] = [];
  return {
    async apply(): Promise<void> {
      for (const { position, prepared } of writes) {
        // One that fails may have been taken in part, so it is undone too.
        tried.push(prepared);
        await prepared.apply().catch((cause: unknown) => {
          throw Object.assign(new SnmpError('commitFailed', position), { cause });
        });
      }
    },
    async undo(): Promise<void> {
      const failures: unknown[] = [];
      for (const prepared of tried.reverse()) await prepared.undo().catch((error) => failures.push(error));
      if (failures.length > 0) throw failures[0];
    },
  };
}
