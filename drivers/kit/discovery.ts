/** What `trapline discover` asks of a driver. */

export interface Account {
  user: string;
  password: string;
}

export interface ProbeTarget {
  /** As it is to be written in the entry. */
  host: string;
  /** The protocol's own port if absent. */
  port: number | undefined;
  /** For each answer, in ms. */
  timeout: number;
  community: string;
  /** A file of certificates to trust. */
  ca: string | undefined;
  /** What an entry has in place of each credential, such as `${BMC_PASSWORD}`. */
  written: Account & { community: string };
  /**
   * The only way to the password. `logIn` makes one attempt, never in clear or to a certificate
   * that has not been checked, and rejects if that fails. It is not called if no password was given,
   * or if one has been tried here already. Resolves to a note on what happened.
   */
  tryLogin(logIn: (account: Account) => Promise<void>): Promise<string>;
}

export interface Discovery {
  /** The keys of an entry of `sources`, apart from `name` and `type`. */
  settings: Record<string, unknown>;
  /** What it is, in a few words. */
  description: string;
  /** What the equipment calls itself. */
  name?: string | undefined;
  /** What the user should know before running the entry. */
  notes?: string[];
  /** It is a server's BMC, which needs only one source though it may speak several protocols. */
  isServer?: boolean;
}

/** Tries one address. Undefined if no such equipment answers there. */
export type Probe = (target: ProbeTarget) => Promise<Discovery | undefined>;
