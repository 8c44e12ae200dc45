import type { Body } from '../../../../snmp/agentx/pdu.ts';
import { errorName } from '../../../../snmp/pdu.ts';
import { type Assignment, type PreparedSet, SnmpError } from '../../tree/region.ts';
import type { Session } from './session.ts';
import type { Transaction } from './transaction.ts';

/** Of SETs for one subagent; a further one fails with resourceUnavailable. */
const MOST_QUEUED = 8;

/** The SETs that wait for each session. It has an entry while one is under way. */
const queues = new WeakMap<Session, (() => void)[]>();

/** A session has one SET under way at a time (RFC 2741 section 7.3.1). Returns how to end the turn. */
async function takeTurn(session: Session, transaction: Transaction): Promise<() => void> {
  const queue = queues.get(session);
  if (!queue) queues.set(session, []);
  else if (queue.length >= MOST_QUEUED || transaction.holds > session.id) {
    // Waiting only for higher sessions than it holds, no two SETs can wait for each other.
    throw new SnmpError('resourceUnavailable');
  } else await new Promise<void>((resolve) => queue.push(resolve));
  transaction.holds = Math.max(transaction.holds, session.id);
  return (): void => {
    const next = queues.get(session)?.shift();
    if (next) next();
    else queues.delete(session);
  };
}

/** A subagent's share of a SET (sections 7.2.1.4 and 7.2.5.4 to 7.2.5.6). */
export async function prepareSet(
  session: Session,
  assignments: readonly Assignment[],
  transaction: Transaction,
  timeout: number,
): Promise<PreparedSet> {
  const endTurn = await takeTurn(session, transaction);
  let undone = false;
  const phase = async (body: Body): Promise<void> => {
    const { error, index } = await session.ask(body, transaction.id, timeout);
    if (error !== 0) throw new SnmpError(errorName(error), assignments[index - 1]?.position);
  };
  const cleanUp = (): void => {
    // An UndoSet ends the transaction by itself.
    if (!undone) session.tell({ type: 'cleanupSet' }, transaction.id);
    endTurn();
  };
  try {
    await phase({ type: 'testSet', varbinds: assignments.map(({ varbind }) => varbind) });
  } catch (error) {
    cleanUp();
    throw error;
  }
  return {
    apply: (): Promise<void> => phase({ type: 'commitSet' }),
    undo(): Promise<void> {
      undone = true;
      return phase({ type: 'undoSet' });
    },
    cleanUp,
  };
}
