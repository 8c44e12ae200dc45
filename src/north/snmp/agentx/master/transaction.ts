import type { Clock } from '../../../../model/clock.ts';
import type { Oid } from '../../../../snmp/oid.ts';
import type { Varbind } from '../../../../snmp/varbind.ts';
import type { Request } from '../../tree/region.ts';

/** What the master keeps for one SNMP request, across all the subagents that it reaches. */
export interface Transaction {
  readonly id: number;
  /** Monotonic. */
  readonly startedAt: number;
  /** PDUs sent for reading. */
  asked: number;
  /** What follows an OID that was handed out, by its identity; null at the end of its range. */
  readonly ahead: Map<Oid, Varbind | null>;
  /** The highest session whose turn to SET it holds, or 0. */
  holds: number;
}

const transactions = new WeakMap<Request, Transaction>();
let lastId = 0;

export function transactionOf(request: Request, clock: Clock): Transaction {
  let transaction = transactions.get(request);
  if (!transaction) {
    lastId = (lastId % 0x7fff_ffff) + 1;
    transaction = {
      id: lastId,
      startedAt: clock.monotonic(),
      asked: 0,
      ahead: new Map(),
      holds: 0,
    };
    transactions.set(request, transaction);
  }
  return transaction;
}
