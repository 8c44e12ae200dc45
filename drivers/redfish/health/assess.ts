/** One fault shows in many places. This finds the part that has it, and marks the rest as explained. */
import type { Subsystem } from '../../../src/model/equipment.ts';
import { HEALTH_RANK, type Item, isBad, type StatusCondition, worseHealth } from '../tree/item.ts';
import type { Health } from '../tree/terms.ts';
import { SUPPLY_NUMBER } from '../vendors.ts';
import { type Circumstances, judge, type Verdict } from './judge.ts';
import { isSecondHand, merge, type Thing } from './merge.ts';
import { subsystemOf } from './roles.ts';

const RELATED: Partial<Record<Subsystem, Subsystem>> = { voltage: 'power', temperature: 'cooling' };
const STORAGE_LEVELS = ['drive', 'volume', 'enclosure', 'controller', 'summary'];
const MOST_NESTING = 16;

export const isFlagged = ({ health }: Verdict): boolean =>
  health === 'degraded' || health === 'failed';

/** Whether another thing's fault could account for this one's. */
export const isDependent = (thing: Thing): boolean =>
  isSecondHand(thing) ||
  ['volume', 'enclosure', 'controller', 'redundancy'].includes(thing.role) ||
  thing.partId !== undefined ||
  thing.partOf === 'supply' ||
  (thing.role === 'sensor' && thing.measure?.type === 'fan');

/** A summary with no condition of its own: it says that something is wrong, and not what. */
export const isRollUp = (thing: Thing): boolean =>
  ['system', 'chassis', 'summary'].includes(thing.role) && !thing.conditions?.length;

/** A condition belongs to the resource that it names, though others repeat it. */
function placeConditions(things: Thing[], byId: ReadonlyMap<string, Thing>): void {
  const moves: [Thing, StatusCondition][] = [];
  for (const thing of things) {
    const { conditions = [] } = thing;
    thing.conditions = undefined;
    for (const condition of conditions) {
      const target = condition.origin === undefined ? thing : byId.get(condition.origin);
      if (target || !isSecondHand(thing)) moves.push([target ?? thing, condition]);
      else {
        thing.health = worseHealth(thing.health, condition.health);
        thing.reasons = [...(thing.reasons ?? []), condition.text];
      }
    }
  }
  for (const [thing, condition] of moves) {
    if (thing.conditions?.some(({ text }) => text === condition.text)) continue;
    thing.conditions = [...(thing.conditions ?? []), condition];
  }
}

/** How things lie within each other. */
class Layout {
  readonly #byId: ReadonlyMap<string, Thing>;
  /** The chassis that stand for the server: its case, or else the boards that its systems name. */
  readonly #cases: ReadonlySet<string>;

  constructor(byId: ReadonlyMap<string, Thing>) {
    this.#byId = byId;
    const systems = [...byId.values()].filter(({ role }) => role === 'system');
    const cases = [...byId.values()].filter(
      ({ role, component }) => role === 'chassis' && !component,
    );
    this.#cases = new Set(
      cases.length > 0 ? cases.map(({ id }) => id) : systems.flatMap(({ holds }) => holds ?? []),
    );
  }

  /** The chassis or system that it was found under, and each around that. */
  around(thing: Thing): Thing[] {
    const chain: Thing[] = [];
    for (let next = this.#byId.get(thing.owner); next && chain.length < MOST_NESTING; ) {
      chain.push(next);
      next = this.#byId.get(next.container ?? '');
    }
    return chain;
  }

  /** Whether a chassis is a part of the server, whose health is about itself and not the whole. */
  isInner({ role, id, container, component }: Thing): boolean {
    if (role !== 'chassis' || container || !component) return container !== undefined;
    return this.#cases.size > 0 && !this.#cases.has(id);
  }

  /** False only if they are known to serve different systems, as in an enclosure of blades. */
  sameSystem(a: Thing, b: Thing): boolean {
    const [its = [], others = []] = [a, b].map(
      (thing) => this.around(thing).find(({ systems }) => systems?.length)?.systems,
    );
    return its.length === 0 || others.length === 0 || its.some((uri) => others.includes(uri));
  }

  holds(holder: Thing | undefined, thing: Thing): boolean {
    return holder?.holds?.some((uri) => thing.ids.includes(uri)) ?? false;
  }

  sameStorage(upper: Thing, lower: Thing): boolean {
    return (upper.groups ?? []).some(
      (uri) => lower.groups?.includes(uri) || this.holds(this.#byId.get(uri), lower),
    );
  }
}

/** A grave fault that is in no `Health`, or only as a Warning, may be rolled up as Critical. */
const rankOf = ({ thing, health }: Verdict): number =>
  HEALTH_RANK[thing.fault || thing.role === 'volume' ? 'failed' : (health as Health)];

/** False only if their names give the numbers of two supplies. */
function sameSupply(a: Thing, b: Thing): boolean {
  const [its, others] = [a, b].map(({ name }) => SUPPLY_NUMBER.exec(name)?.[1]);
  return its === undefined || others === undefined || Number(its) === Number(others);
}

/** Whether it is one of the supplies or fans that a group counts on. */
export function isInGroup(group: Thing, thing: Thing): boolean {
  const isFan = thing.role === 'fan' || thing.measure?.type === 'fan';
  const fits =
    group.subsystem === 'power' ? thing.role === 'supply' : isFan && thing.partOf !== 'supply';
  return fits && (thing.owner === group.owner || thing.id.startsWith(`${group.owner}/`));
}

function explains(cause: Verdict, effect: Verdict, layout: Layout): boolean {
  const [from, to] = [cause.thing, effect.thing];
  const subsystem = subsystemOf(from);
  const enough = rankOf(cause) >= HEALTH_RANK[effect.health as Health];
  if (to.role === 'redundancy')
    return enough && Boolean(cause.fault ?? cause.standing) && isInGroup(to, from);
  if (to.partId) return from.ids.includes(to.partId);
  if (to.role === 'sensor' || to.role === 'fan') {
    if (to.partOf === 'supply' && !sameSupply(from, to)) return false;
    if (to.role === 'sensor' && to.measure?.type === 'fan' && from.role === 'fan')
      return !from.measure;
    return (
      from.role === to.partOf ||
      (to.discrete === true && from.discrete === true && from.partOf === to.partOf)
    );
  }
  if (to.groups && STORAGE_LEVELS.includes(to.role)) {
    const level = STORAGE_LEVELS.indexOf(from.role);
    return level >= 0 && level < STORAGE_LEVELS.indexOf(to.role) && layout.sameStorage(to, from);
  }
  if (!isRollUp(to) || !layout.sameSystem(from, to)) return false;
  if (to.role === 'summary') {
    const related =
      subsystem && (subsystem === to.subsystem || RELATED[subsystem] === to.subsystem);
    return related ? true : from.role === 'system' && isRollUp(from);
  }
  if (layout.isInner(to)) {
    // A board that carries the system, as a motherboard does, rolls up the system's parts.
    const carries = !to.container && layout.holds(layout.around(from)[0], to);
    const within = carries || layout.around(from).includes(to) || layout.holds(to, from);
    return within || (to.subsystem === 'storage' && subsystem === 'storage');
  }
  return enough;
}

/** A degraded array is its drive's fault. One that has lost its data is worse, and an alarm too. */
function explainsVolume(
  causes: readonly Verdict[],
  { thing, health }: Verdict,
  layout: Layout,
): boolean {
  const drives = causes.filter(
    (cause) =>
      cause.thing.role === 'drive' &&
      (thing.holds?.length
        ? layout.holds(thing, cause.thing)
        : layout.sameStorage(thing, cause.thing)),
  );
  return drives.length > 0 && (health === 'degraded' || (drives.length === 1 && !thing.fragile));
}

/** Causes come before what they could explain. */
function orderOf(verdict: Verdict, layout: Layout): number {
  const { thing } = verdict;
  if (!isDependent(thing) || (isSecondHand(thing) && thing.conditions?.length)) return 0;
  if (thing.groups) return 1 + STORAGE_LEVELS.indexOf(thing.role);
  if (!isRollUp(thing)) return thing.role === 'redundancy' ? 11 : 10;
  if (layout.isInner(thing)) return 40 - layout.around(thing).length;
  return (
    100 -
    10 * HEALTH_RANK[verdict.health as Health] +
    ['summary', 'system', 'chassis'].indexOf(thing.role)
  );
}

export interface Assessment extends Omit<Circumstances, 'powered'> {
  /** Parts whose alarms stand though the tree does not show their fault, such as a missing one. */
  standing?(byId: ReadonlyMap<string, Thing>): readonly Verdict[];
}

export const isPowered = (items: readonly Item[]): boolean =>
  items.every(({ role, details }) => role !== 'system' || details?.powerOn !== false);

/** A verdict on each thing of a server. */
export function assess(items: readonly Item[], assessment: Assessment): Verdict[] {
  const things = merge(items);
  const byId = new Map(things.flatMap((thing) => thing.ids.map((id) => [id, thing] as const)));
  if (things.some(({ conditions }) => conditions?.some(({ health }) => isBad(health))))
    placeConditions(things, byId);
  const circumstances = { ...assessment, powered: isPowered(items) };
  const verdicts = things.map((thing) => judge(thing, circumstances));
  const layout = new Layout(byId);
  const causes = [...(assessment.standing?.(byId) ?? [])];
  const flagged = verdicts
    .filter(isFlagged)
    .sort((a, b) => orderOf(a, layout) - orderOf(b, layout));
  for (const verdict of flagged) {
    if (verdict.thing.role === 'volume')
      verdict.explained = explainsVolume(causes, verdict, layout);
    else if (orderOf(verdict, layout) > 0)
      verdict.explained = causes.some((cause) => explains(cause, verdict, layout));
    // What is explained still passes its health upward: a Critical controller above a degraded drive.
    if (!verdict.explained || !isSecondHand(verdict.thing) || verdict.thing.groups)
      causes.push(verdict);
  }
  return verdicts;
}
