import type { Transaction } from '../../../model/storage.ts';
import type { Oid } from '../../../snmp/oid.ts';
import type { ErrorName } from '../../../snmp/pdu.ts';
import type { Varbind } from '../../../snmp/varbind.ts';

export type Eventually<T> = T | Promise<T>;

/** Who sent a request: it has a community or a user, or neither if it came through AgentX. */
export interface Principal {
  readonly community?: string | undefined;
  readonly user?: string | undefined;
  /** The sender's address, or `agentx`. */
  readonly address: string;
  /** Set if a view hides some objects from it. */
  readonly restricted?: boolean;
}

/** One PDU. It is the same object for all of the PDU's varbinds. */
export interface Request {
  readonly principal: Principal;
  /** How many more successors of each varbind a GETBULK may still ask for. */
  repetitions: number;
  /** Empty cells passed over so far, which bounds the work on sparse tables. */
  skipped: number;
}

export function newRequest(principal: Principal): Request {
  return { principal, repetitions: 0, skipped: 0 };
}

/** Fails a request with one of RFC 3416's errors. */
export class SnmpError extends Error {
  readonly status: ErrorName;
  /** Of the varbind at fault, from 1. With 0 it is the first that the thrower was given. */
  readonly position: number;

  /** A Response has no room for a `reason`, so the gateway's log gives it. */
  constructor(status: ErrorName, position = 0, reason?: string) {
    super(status, reason === undefined ? undefined : { cause: reason });
    this.status = status;
    this.position = position;
  }
}

/** One varbind of a SET. */
export interface Assignment {
  readonly varbind: Varbind;
  /** In the PDU, from 1. */
  readonly position: number;
}

/**
 * A region's share of a SET that has passed its tests and has changed nothing yet. Every `apply`
 * runs first, then every `store` in one transaction, and then every `finish`. If one of the first
 * two fails, what was applied is undone.
 */
export interface PreparedSet {
  /** Changes something outside the journal: equipment, or a subagent. */
  apply?(): Promise<void>;
  /** Also called after an `apply` that failed. */
  undo?(): Promise<void>;
  store?(tx: Transaction): void;
  /** What cannot fail and cannot be taken back. The Response waits for it. */
  finish?(): Eventually<void>;
  /** Called last, whatever happened. */
  cleanUp?(): void;
}

/** Serves one subtree. A region that answers from memory returns no promises. */
export interface Region {
  readonly subtree: Oid;
  /** Between regions with one subtree the lowest wins. The default is 127 (RFC 2741 section 6.2.3). */
  readonly priority?: number;
  /** A value, `noSuchObject` or `noSuchInstance`. */
  get(oid: Oid, request: Request): Eventually<Varbind>;
  /**
   * The first instance after `oid`, or at it with `include`. `oid` lies within the subtree, and an
   * answer at or beyond `end` is discarded.
   */
  next(oid: Oid, include: boolean, end: Oid, request: Request): Eventually<Varbind | undefined>;
  /** Tests all of a SET's varbinds in this region, throwing SnmpError. */
  prepare(assignments: readonly Assignment[], request: Request): Eventually<PreparedSet>;
  /** Regions with the same owner get one `prepare` between them: a subagent's session. */
  readonly owner?: object;
}
