/** What the commands `sensors`, `sel`, `fru`, `identify` and `capture` need of a server protocol. */
import type { Part, Reading } from '../../../src/model/equipment.ts';
import type { Severity } from '../../../src/model/severity.ts';

/** The flags that mean the same for any protocol, checked and with the password fetched. */
export interface ServerTarget {
  /** As typed after `-H`, so it may hold a port. */
  host: string;
  /** From `-p`. */
  port: number | undefined;
  user: string | undefined;
  password: string | undefined;
  /** From `-N`, in ms. */
  timeout: number | undefined;
  /** A file of certificates. */
  ca: string | undefined;
  fingerprint: string | undefined;
  insecure: boolean;
}

/** Both write to standard error, and escape controls. */
export interface Terminal {
  warn(text: string): void;
  /** Replaces the line that shows how far a long read is. */
  progress(text: string): void;
}

/** A record of the event log, as `trapline sel --json` and the archive give it. */
export interface LogRecord {
  id: number | string;
  /** By this machine's clock. */
  time: string | null;
  /** As the BMC wrote it. */
  bmcTime: string | null;
  /** Given instead of `bmcTime` if the BMC's clock was not set. */
  secondsSinceStart?: number | undefined;
  sensor: string;
  owner?: number | undefined;
  lun?: number | undefined;
  number?: number | undefined;
  type: string | null;
  event: string;
  asserted: boolean | null;
  reading?: number | undefined;
  threshold?: number | undefined;
  unit?: string | undefined;
  details: string[];
  /** Null if it tells of nothing bad. */
  severity: Severity | null;
  /** The whole of it in words, as `SENSOR: what happened`. */
  text: string;
  raw: string;
}

export interface EventLog {
  /**
   * Gives the whole log, oldest first, and at each later call what is new. After a TraplineError
   * it can be called again, and goes on from the last record given.
   */
  read(take: (record: LogRecord) => void): Promise<void>;
  /** Sentences to print under the records, such as how full the log is. */
  summary(): string[];
}

/** A chip that holds inventory data, which only some protocols show. */
export interface InventoryDevice {
  title: string;
  /** Label and value. */
  fields: [string, string][];
  /** Why it has no fields. */
  empty: string;
  /** What `fru --json` lists under `devices`. */
  json: object;
}

export interface ServerInventory {
  parts: readonly Part[];
  /** For the summary of its health. */
  readings: readonly Reading[];
  devices?: InventoryDevice[];
}

export interface ServerCapture {
  /** The file's content, with serial numbers and the like masked. */
  text: string;
  /** `120 SDRs, 4 log records and 3 FRU devices`. */
  contents: string;
  /** For `--json`. */
  counts: Record<string, number>;
  notes: readonly string[];
}

/** Failures are TraplineErrors whose message begins with the server's address. */
export interface ServerSession {
  /** The source's name in what is printed: the host, or `local`. */
  readonly name: string;
  /** Called once, before the rest. */
  connect(): Promise<void>;
  readings(): Promise<readonly Reading[]>;
  inventory(): Promise<ServerInventory>;
  log(): Promise<EventLog>;
  /** Sets the identify light, where 0 is off, and says what was done. */
  identify(seconds: number | 'on'): Promise<string>;
  capture(): Promise<ServerCapture>;
  /** Logs out. It is called on a signal too, so at any moment and more than once. It never rejects. */
  close(): Promise<void>;
}

/** A protocol's module exports this as `createSession`. It opens nothing. */
export type SessionFactory = (target: ServerTarget, terminal: Terminal) => ServerSession;
