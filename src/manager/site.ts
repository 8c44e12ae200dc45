import type { Stream } from './stream.ts';

/** Where a site's traps come from, which is where requests to it go. */
export interface Contact {
  address: string;
  port: number;
  version: '1' | '2c' | '3';
  /** The SNMPv3 user that it sends as. */
  user?: string;
}

/** What is stored of a site. Only the ledger changes it, in a transaction. */
export interface SiteRecord {
  root: string;
  contact: Contact;
  /** Wall time, which is stored only now and then. */
  lastContact: number;
  /** The present one first. The others are kept so that their stray traps are known as such. */
  streams: [Stream, ...Stream[]];
  /** A line-up is owed while `lineUpsWanted` is ahead of `lineUpsDone`. */
  lineUpsWanted: number;
  lineUpsDone: number;
  unreachable: boolean;
  storageFailed: boolean;
  numbersReused: boolean;
  /** Its notifications after this `seq` are only in the history. */
  savedThrough: number;
}

export interface Site {
  readonly id: number;
  readonly name: string;
  record: SiteRecord;
  /** Wall time. */
  lastContact: number;
}
