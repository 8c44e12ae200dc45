/** One dead switch is one alarm: lost contact with what lies behind a dead path is not reported. */
import { literal } from '../filters/match.ts';
import type { Subject } from '../model/alarm.ts';
import { LINK_ALARM_TYPE } from '../model/observation.ts';
import { severityRank } from '../model/severity.ts';
import type { WatchedPath } from '../model/watched-path.ts';
import { admitted, keyOf } from './entry.ts';
import { linkAlarm } from './own-alarms.ts';
import type { AlarmStore } from './store.ts';
import { type Node, Topology, topologyProblems } from './topology.ts';

/** While a path is dead, what it holds back is looked at this often, in case of a new shelf. */
const REVIEW = 30_000;

const contactOf = (source: string): Subject =>
  ({ ...linkAlarm(source, ''), source, qualifier: '' }) as Subject;

/** The written topology, with a node for the contact with each source that `leadsTo` involves. */
export function withPaths(written: readonly Node[], paths: readonly WatchedPath[]): Node[] {
  const topology = new Topology(written);
  const writtenFor = (source: string): Node | undefined => {
    const name = topology.nodeOf(contactOf(source));
    return written.find((node) => node.name === name);
  };
  const leading = paths.filter(({ leadsTo }) => leadsTo.length > 0);
  const split = new Set([
    ...leading.flatMap(({ leadsTo }) => leadsTo),
    ...leading.map(({ source }) => source).filter((source) => !writtenFor(source)),
  ]);
  const nameOf = (source: string): string =>
    split.has(source) ? `the path to ${source}` : (writtenFor(source) as Node).name;
  const heirs = new Map<string, string[]>();
  const added = [...split].map((source): Node => {
    const from = writtenFor(source);
    if (from) heirs.set(from.name, [...(heirs.get(from.name) ?? []), nameOf(source)]);
    const before = leading.filter(({ leadsTo }) => leadsTo.includes(source));
    return {
      name: nameOf(source),
      match: { source: [literal(source)], type: [LINK_ALARM_TYPE] },
      dependsOn: [...(from?.dependsOn ?? []), ...before.map((path) => nameOf(path.source))],
    };
  });
  const joined = written.map((node) => ({
    ...node,
    dependsOn: node.dependsOn.flatMap((name) => [name, ...(heirs.get(name) ?? [])]),
  }));
  // A switch may lead to the generator that feeds it. The silence of that generator explains nothing.
  const circular = heirs.size > 0 && topologyProblems([...added, ...joined]).length > 0;
  return [...added, ...(circular ? written : joined)];
}

/** Says how long an alarm for lost contact waits for the paths that lead to its source. */
export class Paths {
  readonly #store: AlarmStore;
  readonly #topology: Topology;
  readonly #hold: number;
  readonly #byNode = new Map<string | undefined, WatchedPath[]>();

  /** Sources get `hold` ms to come back after their path has. */
  constructor(store: AlarmStore, topology: Topology, paths: readonly WatchedPath[], hold: number) {
    this.#store = store;
    this.#topology = topology;
    this.#hold = hold;
    for (const path of paths) {
      const node = topology.nodeOf(contactOf(path.source));
      this.#byNode.set(node, [...(this.#byNode.get(node) ?? []), path]);
    }
  }

  /** For a new alarm: the steady time by which every path to its source has its verdict. */
  verdictBy(alarm: Subject, now: number): number | undefined {
    const waits = this.#leadingTo(alarm).map(({ verdictWithin }) => verdictWithin);
    return waits.length > 0 ? now + Math.max(...waits) : undefined;
  }

  /** For an alarm whose wait is over: until when it waits on, if a dead path explains it. */
  explainedUntil(alarm: Subject, now: number): number | undefined {
    let until = now;
    for (const { source } of this.#leadingTo(alarm)) {
      const cause = this.#store.find(source, keyOf(contactOf(source)));
      // A manager that filters by severity must not be left with neither alarm.
      if (!cause || severityRank(cause.alarm.severity) < severityRank(alarm.severity)) continue;
      if (admitted(cause)) until = Math.max(until, now + REVIEW);
      else if (cause.alarm.cleared) until = Math.max(until, cause.changedSteady + this.#hold);
    }
    return until > now ? until : undefined;
  }

  #leadingTo(alarm: Subject): WatchedPath[] {
    const concerned = this.#byNode.size > 0 && alarm.type === LINK_ALARM_TYPE;
    const node = concerned ? this.#topology.nodeOf(alarm) : undefined;
    if (node === undefined) return [];
    return this.#topology.above(node).flatMap((each) => this.#byNode.get(each) ?? []);
  }
}
