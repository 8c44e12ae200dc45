/** A source, such as the ping of a switch, whose silence explains the silence of other sources. */
export interface WatchedPath {
  readonly source: string;
  /** The sources that are reached through it, besides those that the topology puts behind it. */
  readonly leadsTo: readonly string[];
  /** Once it is asked to check, it knows within so many ms whether the path is dead. */
  readonly verdictWithin: number;
}
