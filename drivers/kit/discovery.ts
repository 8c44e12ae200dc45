/** What `trapline discover` asks of a driver. */

export interface ProbeTarget {
  host: string;
  /** The protocol's own port if absent. */
  port?: number | undefined;
  user?: string | undefined;
  password?: string | undefined;
  community?: string | undefined;
  signal: AbortSignal;
}

/** Tries one address, and gives the keys of an entry of `sources` if the equipment is there. */
export type Probe = (target: ProbeTarget) => Promise<Record<string, unknown> | undefined>;
