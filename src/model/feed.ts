import type { Alarm } from './alarm.ts';
import type { Notification } from './notification.ts';
import type { ReadonlyOrderedMap } from './ordered-map.ts';
import type { Severity } from './severity.ts';
import type { Transaction } from './storage.ts';

export interface FeedEntry {
  /** From 1, without gaps and without wrapping. */
  readonly position: number;
  /** It never means two notifications, and is the same in each feed that holds this one. */
  readonly id: string;
  readonly notification: Notification;
}

/** As much of an entry as decides when it is sent. */
export interface Outline {
  /** 0 for what is about no alarm. */
  readonly alarmId: number;
  readonly raises: boolean;
  /** It is a `listRebuilt` that voids the consumer's list. */
  readonly voids: boolean;
  /** Of an event. */
  readonly severity?: Severity | undefined;
}

/** One consumer's numbered, durable queue: an SNMP manager's or a CORBA subscription's. */
export interface Feed {
  readonly name: string;
  /** Names this start of the gateway; see notification-id.ts. */
  readonly run: string;
  /** No notification of any feed has a later id. */
  readonly latestId: string;
  /** The highest committed position; 0 if none. */
  readonly last: number;
  /** The lowest position that the journal still holds; `last + 1` if none. */
  readonly first: number;
  /** Every position up to this one is confirmed, or was dropped. */
  readonly confirmedThrough: number;
  /** How many are unconfirmed. */
  readonly backlog: number;
  /** The active alarms as reported through `last`, by id. `append` keeps it. */
  readonly reported: ReadonlyOrderedMap<Alarm>;

  /** Returns the notification's position. */
  append(tx: Transaction, notification: Notification): number;
  /** Up to `limit` entries from position `from`, read from disk, confirmed ones too. */
  read(from: number, limit: number): FeedEntry[];
  /** As `read`, but each as the JSON that is stored, with `id` last. It may be damaged. */
  texts(from: number, limit: number): string[];
  /** As `read`, at a fraction of the cost. */
  outline(from: number, limit: number): Outline[];
  isConfirmed(position: number): boolean;
  /** The position of the latest notification about an alarm, while that is unconfirmed. It scans the backlog. */
  unconfirmedPosition(alarmId: number): number | undefined;
  /**
   * Confirms everything up to `through`, and each of `positions`; what is above `last` is
   * ignored. It takes effect at once. The promise resolves when it would survive the death of
   * the process, or the disk has failed; it is not flushed, since losing it only causes a resend.
   */
  confirm(through: number, positions?: readonly number[]): Promise<void>;
  /** Called after each commit that appended or dropped entries. Returns how to stop listening. */
  onChange(listener: () => void): () => void;
}
