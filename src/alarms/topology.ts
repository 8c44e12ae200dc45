import { nearest } from '../config/nearest.ts';
import { type Matchable, MatchList } from '../filters/match.ts';
import type { Match } from '../model/match.ts';

export interface Node {
  readonly name: string;
  readonly match: Match;
  readonly dependsOn: readonly string[];
}

/** Unknown names, and the first cycle. `at` is the node's place in the list. */
export function topologyProblems(nodes: readonly Node[]): { at: number; message: string }[] {
  const names = nodes.map((node) => node.name);
  const places = new Map(names.map((name, at) => [name, at]));
  const unknown = nodes.flatMap((node, at) =>
    node.dependsOn
      .filter((name) => !places.has(name))
      .map((name) => ({
        at,
        message: `"${name}" is not in the topology; did you mean "${nearest(name, names)}"?`,
      })),
  );
  if (unknown.length > 0) return unknown;

  const sound = new Set<string>();
  const cycleFrom = (name: string, trail: readonly string[]): string[] | undefined => {
    if (sound.has(name)) return undefined;
    if (trail.includes(name)) return [...trail.slice(trail.indexOf(name)), name];
    for (const next of nodes[places.get(name) as number]?.dependsOn ?? []) {
      const cycle = cycleFrom(next, [...trail, name]);
      if (cycle) return cycle;
    }
    sound.add(name);
    return undefined;
  };
  for (const name of names) {
    const cycle = cycleFrom(name, []);
    if (!cycle) continue;
    const message = `makes a cycle (${cycle.join(' -> ')}); remove one of these dependencies`;
    return [{ at: places.get(cycle[0] as string) as number, message }];
  }
  return [];
}

/** What depends on what. It has no cycle. */
export class Topology {
  readonly #nodes: MatchList<Node>;
  readonly #above = new Map<string, string[]>();
  readonly #below = new Map<string, string[]>();

  constructor(nodes: readonly Node[]) {
    this.#nodes = new MatchList(nodes);
    const parents = new Map(nodes.map((node) => [node.name, node.dependsOn]));
    const climb = (name: string): string[] => {
      const above = this.#above.get(name) ?? [
        ...new Set((parents.get(name) ?? []).flatMap((parent) => [...climb(parent), parent])),
      ];
      this.#above.set(name, above);
      return above;
    };
    for (const { name } of nodes) this.#below.set(name, []);
    for (const { name } of nodes) {
      for (const ancestor of climb(name)) this.#below.get(ancestor)?.push(name);
    }
  }

  nodeOf(subject: Matchable): string | undefined {
    return this.#nodes.first(subject)?.name;
  }

  /** All that a node needs, each after what it needs itself. */
  above(node: string): readonly string[] {
    return this.#above.get(node) ?? [];
  }

  /** All that needs a node. */
  below(node: string): readonly string[] {
    return this.#below.get(node) ?? [];
  }
}
