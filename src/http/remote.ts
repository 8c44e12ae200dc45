/** How a manager uses a site's API through SNMP: what both ends agree on. */
import type { ErrorCode } from '../model/errors.ts';

/**
 * A request is JSON, written in pieces to the table `R.1.15`. The site runs it once it is whole,
 * and the answer, gzipped JSON, is read in pieces from the same table. A row's index is two random
 * numbers that name the exchange, and the offset of its piece.
 */
export const EXCHANGE_ARCS = [1, 15] as const;
export const EXCHANGE_COLUMN = {
  requestLength: 4,
  request: 5,
  answerLength: 6,
  answer: 7,
} as const;

export const LONGEST_REQUEST = 16_384;
/** Before and after compression. */
export const LONGEST_ANSWER = { plain: 8 * 2 ** 20, packed: 2 ** 20 };

export const REMOTE_READS = {
  '/status': "A site's own status: its sources, managers and storage",
  '/sensors': "A site's readings",
  '/trends': "The recent values of a site's readings",
  '/inventory': "The parts and health of a site's sources",
  '/service-states': "Whether each of a site's sources is in service",
  '/pm': "The performance registers of a site's links",
  '/pm/points': "A site's monitored links",
  '/pm/outages': "The outages of a site's links",
  '/shelves': "A site's shelves",
  '/managers/history': 'The recent backlog and round trip of each manager of a site',
  '/alarms/page': "A page of a site's own list, with what it holds back",
  '/alarms/summary': "Counts of a site's alarms",
  '/alarms/inventory': 'Every alarm type that a site can raise',
  '/alarms': "A site's own list, with what it holds back",
  '/alarms/:id': 'One alarm with its history, holds, root cause and delivery',
  '/log': "A site's alarm log",
} as const;
export type RemoteRead = keyof typeof REMOTE_READS;

/** Each action's route at the site. */
export const REMOTE_ACTIONS = {
  ack: '/alarms/:id/ack',
  unack: '/alarms/:id/unack',
  close: '/alarms/:id/close',
  clear: '/alarms/:id/clear',
  comment: '/alarms/:id/comment',
  shelve: '/alarms/:id/shelve',
  unshelve: '/alarms/:id/unshelve',
  'add-shelf': '/shelves',
  'remove-shelf': '/shelves/:name/remove',
  'out-of-service': '/sources/:name/out-of-service',
  'in-service': '/sources/:name/in-service',
} as const;
export type RemoteAction = keyof typeof REMOTE_ACTIONS;

export interface ReadRequest {
  read: RemoteRead;
  params: Record<string, string>;
  query: Record<string, string | string[]>;
}

export interface ActionRequest {
  action: RemoteAction;
  /** The same in every try, so that the site applies it once. */
  id: string;
  user: string;
  params: Record<string, string>;
  body: Record<string, unknown>;
  /** Which raise of the alarm the operator saw. Ids belong to an epoch. */
  seen?: { epoch: number; raisedAt?: number };
  /** Milliseconds since the operator asked, which a shelf's `for` is shortened by. */
  age: number;
}

/** It names the site, since an address may have passed to another. */
export type RemoteRequest = { site: string } & (ReadRequest | ActionRequest);

export interface RemoteAnswer {
  site: string;
  /** Whether this manager may act there. */
  operate: boolean;
  /** Null for an action that was applied before the site restarted. */
  result?: unknown;
  error?: { code: ErrorCode; message: string };
}

/** The code of an action that came too late to mean what the operator meant. */
export const OUTDATED = 'action.outdated';
