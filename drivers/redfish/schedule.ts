import { isFlagged } from './health/assess.ts';
import type { Verdict } from './health/judge.ts';
import { type Item, isBad } from './tree/item.ts';
import { type Node, type Tree, TURN } from './tree/tree.ts';

/** The other resources are each read once in so many polls: the fewer, the more room a poll has. */
const ROUND = { shortest: 8, longest: 30 } as const;
/** A quiet poll stays within this share of the service's resources, if the longest round allows. */
const SHARE = 1 / 6;
const MOST_URGENT = 100;
const LONGEST_REST = 32;
const URGENT_ROLES = ['system', 'supply', 'fan', 'pump', 'redundancy', 'leak', 'intrusion'];

/** Chooses what each poll reads: the few resources that change, and a share of the rest. */
export class Schedule {
  /** The part of a request that earlier polls have left unspent. */
  #credit = 0;
  /** The ids of the items that every poll reads. */
  #urgent: ReadonlySet<string> = new Set();
  /** Polls that a resource has sat out since it last failed. */
  readonly #rests = new WeakMap<Node, number>();

  /** Takes note of what is urgent now. `doubted` are parts that want a second look. */
  learn(verdicts: readonly Verdict[], doubted: (id: string) => boolean): void {
    const hasSystem = verdicts.some(({ thing }) => thing.role === 'system');
    const urgent = new Set<string>();
    for (const verdict of verdicts) {
      const { thing, health } = verdict;
      const measured =
        health !== 'absent' &&
        !thing.discrete &&
        ['temperature', 'fan'].includes(thing.measure?.type ?? '');
      const watched =
        URGENT_ROLES.includes(thing.role) || measured || (thing.role === 'chassis' && !hasSystem);
      const listed = thing.form === 'chassis.power' || thing.form === 'chassis.thermal';
      const allForms =
        isFlagged(verdict) || doubted(thing.id) || thing.form === 'thermalSubsystem.fan';
      if (watched || listed || allForms)
        for (const id of allForms ? thing.ids : [thing.id]) urgent.add(id);
    }
    this.#urgent = urgent;
  }

  /** Marks what the next poll reads. `otherRequests` are those that the logs will take. */
  plan(tree: Tree, otherRequests: number): void {
    const { settled } = tree;
    const isUrgent = ({ id, role, health, state }: Item): boolean =>
      this.#urgent.has(id) || (role !== 'sensor' && isBad(health) && state !== 'Absent');
    const first = new Set<Node>();
    const others = new Set<Node>();
    for (const node of tree.all) {
      if (node.kind === 'root' || this.#isResting(node)) continue;
      const retried = node.failure !== undefined && !node.failure.lasting;
      const goesFirst = (retried || node.content.items.some(isUrgent)) && first.size < MOST_URGENT;
      (goesFirst ? first : others).add(tree.carrierOf(node));
    }
    for (const node of first) {
      tree.mark(node, TURN.first);
      others.delete(node);
    }
    // A slow BMC would otherwise never come to the end of a walk.
    if (!settled) return;
    const room = tree.nodes.size * SHARE - first.size - otherRequests;
    this.#credit += Math.min(
      others.size / ROUND.shortest,
      Math.max(others.size / ROUND.longest, room),
    );
    const count = Math.floor(this.#credit);
    this.#credit -= count;
    for (const node of [...others].sort((a, b) => a.triedAt - b.triedAt).slice(0, count))
      tree.mark(node, TURN.later);
  }

  /** A resource that keeps timing out, or has never been read, is asked ever less often. */
  #isResting(node: Node): boolean {
    const { failure, failures, content } = node;
    const useless =
      failure &&
      !failure.lasting &&
      (failure.costly || content.items.length + content.links.length === 0);
    const rested = (this.#rests.get(node) ?? 0) + 1;
    const resting =
      useless === true &&
      rested < Math.min(failure.costly ? LONGEST_REST : ROUND.shortest, 2 ** (failures - 1));
    this.#rests.set(node, resting ? rested : 0);
    return resting;
  }
}
