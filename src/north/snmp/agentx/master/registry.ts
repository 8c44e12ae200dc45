import { OrderedMap } from '../../../../model/ordered-map.ts';
import type { AgentxErrorName, RegionClaim, RegionName } from '../../../../snmp/agentx/pdu.ts';
import { formatOid, type Oid, parseOid, sameOid, startsWith } from '../../../../snmp/oid.ts';
import type { Agent } from '../../contracts.ts';
import type { Region } from '../../tree/region.ts';
import { DEFAULT_PRIORITY } from '../../tree/tree.ts';
import { SubagentRegion } from './region.ts';
import type { Session } from './session.ts';

export interface Registration {
  /** agentxRegIndex. */
  readonly index: number;
  readonly claim: RegionClaim;
  /** One, or one for each number of a range. */
  readonly subtrees: readonly Oid[];
  readonly removals: readonly (() => void)[];
}

/** Of all subagents together, counting each number of a range. A further one is denied. */
const MOST_SUBTREES = 32_768;
const SYSTEM = parseOid('1.3.6.1.2.1.1');
const SYSTEM_SCALARS = [1, 2, 4, 5, 6, 7];

/** What only the agent itself can know: its time, modules, counters, engine and subagents. */
const ABOUT_THE_AGENT: readonly Oid[] = [
  '1.3.6.1.2.1.1.3',
  '1.3.6.1.2.1.1.8',
  '1.3.6.1.2.1.1.9',
  '1.3.6.1.2.1.11',
  '1.3.6.1.2.1.74',
  '1.3.6.1.6.3.1',
  '1.3.6.1.6.3.10',
  '1.3.6.1.6.3.11',
  '1.3.6.1.6.3.15',
].map(parseOid);

const keyOf = (subtree: Oid, priority: number): string => `${priority} ${formatOid(subtree)}`;

/** Undefined if they are none, or more than `most`. */
function subtreesOf(
  { subtree, rangeArc, upperBound }: RegionName,
  most: number,
): Oid[] | undefined {
  const first = subtree[rangeArc - 1] ?? 0;
  const length = rangeArc === 0 ? 1 : upperBound - first + 1;
  if (length < 1 || length > most || subtree.length === 0) return undefined;
  if (rangeArc === 0) return [subtree];
  return Array.from({ length }, (_, n) => subtree.toSpliced(rangeArc - 1, 1, first + n));
}

/** The subagents' registrations (RFC 2741 sections 7.1.4 and 7.1.5), entered in the object tree. */
export class Registry {
  readonly #agent: Pick<Agent, 'root' | 'tree' | 'upTime'>;
  readonly #bySession = new Map<Session, OrderedMap<Registration>>();
  /** The agentxRegIndex of each subtree and priority. */
  readonly #taken = new Map<string, number>();
  readonly #removeScalars: (() => void)[];
  /** Of the gateway's own regions. */
  #own = new Set<string>();
  #lastIndex = 0;
  /** sysUpTime. */
  lastChange = 0;

  constructor(agent: Pick<Agent, 'root' | 'tree' | 'upTime'>) {
    this.#agent = agent;
    this.#removeScalars = SYSTEM_SCALARS.flatMap((arc) => this.#holdScalar([...SYSTEM, arc]));
    this.review();
  }

  /** By agentxRegIndex. */
  of(session: Session): OrderedMap<Registration> {
    return this.#bySession.get(session) ?? new OrderedMap();
  }

  register(session: Session, claim: RegionClaim): AgentxErrorName {
    const subtrees = subtreesOf(claim, MOST_SUBTREES - this.#taken.size);
    if (!subtrees || subtrees.some((each) => this.#isReserved(each))) return 'requestDenied';
    const keys = subtrees.map((each) => keyOf(each, claim.priority));
    if (keys.some((key) => this.#taken.has(key) || this.#own.has(key))) {
      return 'duplicateRegistration';
    }
    const { tree } = this.#agent;
    const removals = subtrees.map((each) =>
      tree.register(new SubagentRegion(session, claim, each)),
    );
    const index = ++this.#lastIndex;
    for (const key of keys) this.#taken.set(key, index);
    const held = this.of(session);
    held.set(index, { index, claim, subtrees, removals });
    this.#bySession.set(session, held);
    this.lastChange = this.#agent.upTime();
    return 'noError';
  }

  unregister(session: Session, name: RegionName): AgentxErrorName {
    const held = this.of(session).get(this.#taken.get(keyOf(name.subtree, name.priority)) ?? 0);
    const matches =
      held?.claim.rangeArc === name.rangeArc &&
      held.claim.upperBound === name.upperBound &&
      sameOid(held.claim.subtree, name.subtree);
    if (!matches) return 'unknownRegistration';
    this.#remove(session, held);
    return 'noError';
  }

  release(session: Session): void {
    for (const each of this.of(session).values()) this.#remove(session, each);
    this.#bySession.delete(session);
  }

  /** A reload can move the root to where a subagent is, which then gives way. */
  review(): void {
    const own = this.#agent.tree.regions().filter((each) => !(each instanceof SubagentRegion));
    this.#own = new Set(own.map((each) => keyOf(each.subtree, each.priority ?? DEFAULT_PRIORITY)));
    for (const [session, held] of this.#bySession) {
      for (const registration of held.values()) {
        if (!registration.subtrees.some((each) => this.#isReserved(each))) continue;
        this.#remove(session, registration);
        session.host.warn('root', `${session.name} has lost what it served below snmp.root`);
      }
    }
  }

  stop(): void {
    for (const remove of this.#removeScalars) remove();
  }

  /**
   * Whoever served the managers' rows could swallow confirmations, and whoever served the alarm
   * tables could hide alarms. A subtree above these is less specific, and shadows nothing.
   */
  #isReserved(subtree: Oid): boolean {
    const { root } = this.#agent;
    if (subtree[root.length] === 1 && startsWith(subtree, root)) return true;
    return ABOUT_THE_AGENT.some((each) => startsWith(subtree, each));
  }

  /**
   * `snmpd -X` registers each scalar of the system group, which would be more specific than the
   * group and rename the site. Held one by one, they give way only to a subagent that means it.
   */
  #holdScalar(subtree: Oid): (() => void)[] {
    const { tree } = this.#agent;
    const group = tree.regionAt(subtree);
    if (!group) return [];
    const scalar: Region = {
      subtree,
      owner: group,
      get: group.get.bind(group),
      next: group.next.bind(group),
      prepare: group.prepare.bind(group),
    };
    return [tree.register(scalar)];
  }

  #remove(session: Session, { index, claim, subtrees, removals }: Registration): void {
    for (const remove of removals) remove();
    for (const each of subtrees) this.#taken.delete(keyOf(each, claim.priority));
    this.of(session).delete(index);
    this.lastChange = this.#agent.upTime();
  }
}
