import type { EquipmentWrite, PreparedWrite } from '../../../model/equipment.ts';
import type { SnmpCore } from '../context.ts';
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
  core: SnmpCore,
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
  const applied: PreparedWrite[] = [];
  return {
    async apply(): Promise<void> {
      for (const { position, prepared } of writes) {
        await prepared.apply().catch(async (cause: unknown) => {
          // It may have been taken in part. Equipment that refused it will refuse this too, which
          // must not become undoFailed: that error names no varbind.
          await prepared.undo().catch(() => {});
          throw Object.assign(new SnmpError('commitFailed', position), { cause });
        });
        applied.push(prepared);
      }
    },
    async undo(): Promise<void> {
      const failures: unknown[] = [];
      for (const prepared of applied.reverse())
        await prepared.undo().catch((error) => failures.push(error));
      if (failures.length > 0) throw failures[0];
    },
  };
}
