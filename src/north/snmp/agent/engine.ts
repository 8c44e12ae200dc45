import type { Transaction } from '../../../model/storage.ts';
import { deriveEngineId, Usm } from '../../../snmp/usm/usm.ts';
import type { SnmpCore } from '../context.ts';

/**
 * Counts a start of one of the gateway's SNMP engines. Its id follows the epoch, so a restored
 * backup, whose engineBoots has gone back, is another engine and takes no replayed message.
 */
export async function bootEngine(core: SnmpCore, role: 'agent' | 'receiver'): Promise<Usm> {
  const { journal, clock, config } = core;
  const engines = journal.map<{ epoch: number; id: string; boots: number }>('snmp-engine');
  const { epoch } = journal;
  const last = engines.get(role);
  const engine =
    last?.epoch === epoch
      ? { ...last, boots: last.boots + 1 }
      : { epoch, id: deriveEngineId(`${role} ${epoch} ${config.site}`).toString('hex'), boots: 1 };
  const store = (tx: Transaction): void => engines.set(tx, role, engine);
  // On a full disk, telling the managers matters more than a count that a restart might repeat.
  await journal.attempt(store).catch(() => void journal.commit(store).catch(() => {}));
  return new Usm({ engineId: Buffer.from(engine.id, 'hex'), boots: engine.boots, clock });
}
