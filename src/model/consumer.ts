import type { Feed } from './feed.ts';

export interface ConsumerState {
  state: 'active' | 'idle';
  /** Why it is idle, or what last went wrong. */
  reason?: string;
  /** Smoothed, in ms. */
  roundTrip?: number;
  /** Wall time. */
  lastConfirmed?: number;
  /** Since the gateway started. */
  sent: number;
  resent: number;
}

/** Whoever gets notifications from the journal: an SNMP manager or a CORBA subscription. */
export interface Consumer {
  readonly name: string;
  readonly delivery: 'acknowledged' | 'inform' | 'trap' | 'corba';
  readonly address: string;
  /** An SNMP manager's MIB index. */
  readonly index?: number;
  readonly feed: Feed;
  state(): ConsumerState;
}
