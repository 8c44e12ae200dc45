import {
  agentxErrorName,
  type Body,
  type RegionClaim,
  type Response,
  type SearchRange,
} from '../../../../snmp/agentx/pdu.ts';
import { compareOids, formatOid, isEncodableOid, type Oid, sameOid } from '../../../../snmp/oid.ts';
import { isException, type Varbind } from '../../../../snmp/varbind.ts';
import {
  type Assignment,
  type Eventually,
  type PreparedSet,
  type Region,
  type Request,
  SnmpError,
} from '../../tree/region.ts';
import type { Session } from './session.ts';
import { prepareSet } from './set.ts';
import { type Transaction, transactionOf } from './transaction.ts';

const MOST_READ_AHEAD = 64;
/** One SNMP request fails with genErr beyond these, so that no subagent keeps it going for ever. */
const MOST_ASKED = 10_000;
const LONGEST_REQUEST = 60_000;

export function isEncodable({ oid, type, value }: Varbind): boolean {
  return isEncodableOid(oid) && (type !== 'oid' || isEncodableOid(value));
}

/** One subtree that a subagent serves. Nothing that it answers is taken on trust. */
export class SubagentRegion implements Region {
  readonly subtree: Oid;
  readonly priority: number;
  readonly owner: Session;
  readonly #claim: RegionClaim;
  /** Many regions hold one value, and Net-SNMP would fill a GetBulk from beyond them for nothing. */
  #holdsSeveral = false;

  constructor(session: Session, claim: RegionClaim, subtree: Oid) {
    this.subtree = subtree;
    this.priority = claim.priority;
    this.owner = session;
    this.#claim = claim;
  }

  async get(oid: Oid, request: Request): Promise<Varbind> {
    const ranges = [{ start: oid, include: false, end: [] }];
    const answer = await this.#ask({ type: 'get', ranges }, this.#transaction(request));
    const [found] = this.#varbindsOf(answer);
    if (found?.type === 'endOfMibView') return { oid, type: 'noSuchObject', value: null };
    if (found && sameOid(found.oid, oid) && isEncodable(found)) return found;
    this.owner.badAnswer(`gave no valid value for ${formatOid(oid)}`);
    throw new SnmpError('genErr');
  }

  next(oid: Oid, include: boolean, end: Oid, request: Request): Eventually<Varbind | undefined> {
    const { instance } = this.#claim;
    if (instance && !(include && oid.length === this.subtree.length)) return undefined;
    const transaction = this.#transaction(request);
    const known = include ? undefined : transaction.ahead.get(oid);
    if (known !== undefined) return known ?? undefined;
    const count = this.#holdsSeveral ? Math.min(request.repetitions + 1, MOST_READ_AHEAD) : 1;
    return this.#readAhead({ start: oid, include, end }, count, transaction);
  }

  prepare(assignments: readonly Assignment[], request: Request): Promise<PreparedSet> {
    return prepareSet(this.owner, assignments, this.#transaction(request), this.#timeout());
  }

  /** Gives the first successor, and leaves the others with the transaction. */
  async #readAhead(
    range: SearchRange,
    count: number,
    transaction: Transaction,
  ): Promise<Varbind | undefined> {
    let { start, include } = range;
    let first: Varbind | undefined;
    let last: Varbind | undefined;
    while (!first) {
      for (const found of await this.#search(
        { start, include, end: range.end },
        count,
        transaction,
      )) {
        // Whether the subagent has lost its order for good shows when it is asked from there.
        if (first && found.type !== 'endOfMibView' && compareOids(found.oid, start) <= 0)
          return first;
        if (this.#endsRange(found, start, include, range.end)) {
          if (last) transaction.ahead.set(last.oid, null);
          return first;
        }
        start = found.oid;
        include = false;
        if (isException(found)) continue;
        if (!isEncodable(found)) {
          this.owner.badAnswer(`gave no valid value for ${formatOid(found.oid)}`);
          continue;
        }
        if (last) transaction.ahead.set(last.oid, found);
        this.#holdsSeveral ||= !range.include && range.start.length > this.subtree.length;
        first ??= found;
        last = found;
      }
    }
    return first;
  }

  #endsRange(found: Varbind, start: Oid, include: boolean, end: Oid): boolean {
    // Net-SNMP's subagent takes no notice of the end of a GetBulk's range, so that is no fault.
    if (found.type === 'endOfMibView' || compareOids(found.oid, end) >= 0) return true;
    if (compareOids(found.oid, start) > (include ? -1 : 0)) return false;
    if (!isException(found)) {
      const order = `${formatOid(found.oid)} after ${formatOid(start)}`;
      this.owner.badAnswer(`answered out of order, ${order}; the rest of that region is skipped`);
    }
    return true;
  }

  /** At least one varbind. */
  async #search(
    range: SearchRange,
    count: number,
    transaction: Transaction,
  ): Promise<readonly Varbind[]> {
    const { owner } = this;
    const ranges = [range];
    // Net-SNMP's subagent applies `include` to every repetition, and so repeats one value.
    const triesBulk = count > 1 && !range.include && owner.takesBulk !== false;
    if (triesBulk) {
      // Until its first GetBulk is answered, other requests and their retries use GetNext.
      owner.takesBulk ??= false;
      const bulk: Body = { type: 'getBulk', nonRepeaters: 0, repetitions: count, ranges };
      const { error, varbinds } = await this.#ask(bulk, transaction);
      if (error === 0 && varbinds.length > 0) {
        owner.takesBulk = true;
        return varbinds;
      }
    }
    return this.#varbindsOf(await this.#ask({ type: 'getNext', ranges }, transaction));
  }

  #varbindsOf({ error, varbinds }: Response): readonly Varbind[] {
    if (error === 0 && varbinds.length === 1) return varbinds;
    const what = error ? agentxErrorName(error) : `${varbinds.length} values for one`;
    this.owner.badAnswer(`answered ${what} in ${formatOid(this.subtree)}`);
    throw new SnmpError('genErr');
  }

  #ask(body: Body, transaction: Transaction): Promise<Response> {
    const age = this.owner.host.clock.monotonic() - transaction.startedAt;
    if (++transaction.asked > MOST_ASKED || age > LONGEST_REQUEST) throw new SnmpError('genErr');
    return this.owner.ask(body, transaction.id, this.#timeout());
  }

  #timeout(): number {
    return this.owner.timeoutFor(this.#claim.timeout);
  }

  #transaction(request: Request): Transaction {
    return transactionOf(request, this.owner.host.clock);
  }
}
