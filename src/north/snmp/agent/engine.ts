import { deriveEngineId, Usm } from '../../../snmp/usm/usm.ts';
import type { SnmpCore } from '../context.ts';

/**
 * Counts a start of one of the gateway's SNMP engines. Its id follows the epoch, so a restored
 * backup, whose engineBoots has gone back, is another engine and takes no replayed message.
 */
export async function bootEngine(core: SnmpCore, role: 'agent' | 'receiver'): Promise<Usm> {
  const { journal, clock, config } = core;
  const engines = journal.map<{ epoch: number; id: string; boots: number }>('snmp-engine');
  const engine = await journal.commit((tx) => {
    const { epoch } = journal;
    const last = engines.get(role);
    const next =
      last?.epoch === epoch
        ? { ...last, boots: last.boots + 1 }
        : {
            epoch,
            id: deriveEngineId(`${role} ${epoch} ${config.site}`).toString('hex'),
            boots: 1,
          };
    engines.set(tx, role, next);
    return next;
  });
  return new Usm({ engineId: Buffer.from(engine.id, 'hex'), boots: engine.boots, clock });
}
