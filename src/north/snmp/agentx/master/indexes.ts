import {
  type AgentxErrorName,
  type IndexChoice,
  type Response,
  response,
} from '../../../../snmp/agentx/pdu.ts';
import { formatOid } from '../../../../snmp/oid.ts';
import { toStored, type Varbind } from '../../../../snmp/varbind.ts';
import { LARGEST_INTEGER } from '../../smi/syntax.ts';

/** The values of one index object. Its first allocation fixes the type. */
interface Pool {
  readonly type: Varbind['type'];
  readonly holders: Map<string, object>;
  /** The highest number that was ever allocated. */
  highest: number;
}

/** Beyond these, an allocation fails with indexNoneAvailable. */
const MOST_OBJECTS = 1024;
const MOST_VALUES = 16_384;
const MOST_AT_ONCE = 128;
/** An index is part of an OID, which has no more arcs. */
const LONGEST_OCTETS = 128;

const INDEX_TYPES: readonly Varbind['type'][] = [
  'integer',
  'gauge32',
  'timeticks',
  'octets',
  'oid',
  'ipAddress',
];

const keyOf = (varbind: Varbind): string => String(toStored(varbind).value);

function choose(pool: Pool, asked: Varbind, choice: IndexChoice): Varbind | undefined {
  if (choice === 'given') return asked;
  if (typeof asked.value !== 'number') return undefined;
  let value = choice === 'new' ? pool.highest + 1 : 1;
  while (pool.holders.has(String(value))) value++;
  return value <= LARGEST_INTEGER ? ({ ...asked, value } as Varbind) : undefined;
}

/** Index allocation, by which subagents share a table (RFC 2741 sections 7.1.2 and 7.1.3). */
export class Indexes {
  readonly #pools = new Map<string, Pool>();
  #count = 0;

  /** All or nothing. */
  allocate(holder: object, varbinds: readonly Varbind[], choice: IndexChoice): Response {
    const undo: (() => void)[] = [];
    const granted: Varbind[] = [];
    for (const asked of varbinds) {
      const outcome =
        granted.length < MOST_AT_ONCE
          ? this.#take(holder, asked, choice, undo)
          : 'indexNoneAvailable';
      if (typeof outcome === 'string') {
        for (const step of undo.reverse()) step();
        return response(outcome, granted.length + 1, varbinds);
      }
      granted.push(outcome);
    }
    return response('noError', 0, granted);
  }

  /** All or nothing. */
  deallocate(holder: object, varbinds: readonly Varbind[]): Response {
    const poolOf = ({ oid }: Varbind): Pool | undefined => this.#pools.get(formatOid(oid));
    const foreign = varbinds.findIndex((each) => {
      const pool = poolOf(each);
      return pool?.type !== each.type || pool.holders.get(keyOf(each)) !== holder;
    });
    if (foreign >= 0) return response('indexNotAllocated', foreign + 1, varbinds);
    for (const each of varbinds) if (poolOf(each)?.holders.delete(keyOf(each))) this.#count--;
    return response('noError', 0, varbinds);
  }

  release(holder: object): void {
    for (const { holders } of this.#pools.values()) {
      for (const [key, each] of holders) if (each === holder && holders.delete(key)) this.#count--;
    }
  }

  #take(
    holder: object,
    asked: Varbind,
    choice: IndexChoice,
    undo: (() => void)[],
  ): Varbind | AgentxErrorName {
    const name = formatOid(asked.oid);
    const known = this.#pools.get(name);
    const pool = known ?? { type: asked.type, holders: new Map<string, object>(), highest: 0 };
    if (pool.type !== asked.type || !INDEX_TYPES.includes(asked.type)) return 'indexWrongType';
    const chosen = choose(pool, asked, choice);
    const isFull = this.#count >= MOST_VALUES || (!known && this.#pools.size >= MOST_OBJECTS);
    const isLong = asked.type === 'octets' && asked.value.length > LONGEST_OCTETS;
    if (!chosen || isFull || isLong) return 'indexNoneAvailable';
    const key = keyOf(chosen);
    if (pool.holders.has(key)) return 'indexAlreadyAllocated';
    const { highest } = pool;
    this.#pools.set(name, pool);
    pool.holders.set(key, holder);
    if (typeof chosen.value === 'number') pool.highest = Math.max(highest, chosen.value);
    this.#count++;
    undo.push(() => {
      if (!known) this.#pools.delete(name);
      pool.holders.delete(key);
      pool.highest = highest;
      this.#count--;
    });
    return chosen;
  }
}
