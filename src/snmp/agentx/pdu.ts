/** The PDUs of AgentX (RFC 2741 section 6). */
import type { Oid } from '../oid.ts';
import { ERROR_STATUS } from '../pdu.ts';
import type { Varbind } from '../varbind.ts';

export const VERSION = 1;
export const HEADER_BYTES = 20;
/** Sixteen times the largest SNMP message. */
export const LARGEST_PAYLOAD = 1024 * 1024;

/** In the order of their numbers, from 1. */
export const PDU_TYPES = [
  'open',
  'close',
  'register',
  'unregister',
  'get',
  'getNext',
  'getBulk',
  'testSet',
  'commitSet',
  'undoSet',
  'cleanupSet',
  'notify',
  'ping',
  'indexAllocate',
  'indexDeallocate',
  'addAgentCaps',
  'removeAgentCaps',
  'response',
] as const;

/** In the order of their numbers, from 1. */
export const CLOSE_REASONS = [
  'other',
  'parseError',
  'protocolError',
  'timeouts',
  'shutdown',
  'byManager',
] as const;
export type CloseReason = (typeof CLOSE_REASONS)[number];

export const FLAG = {
  instance: 0x01,
  newIndex: 0x02,
  anyIndex: 0x04,
  context: 0x08,
  bigEndian: 0x10,
} as const;

export const AGENTX_ERROR = {
  ...ERROR_STATUS,
  openFailed: 256,
  notOpen: 257,
  indexWrongType: 258,
  indexAlreadyAllocated: 259,
  indexNoneAvailable: 260,
  indexNotAllocated: 261,
  unsupportedContext: 262,
  duplicateRegistration: 263,
  unknownRegistration: 264,
  unknownAgentCaps: 265,
  parseError: 266,
  requestDenied: 267,
  processingError: 268,
} as const;
export type AgentxErrorName = keyof typeof AGENTX_ERROR;

export function agentxErrorName(error: number): string {
  return Object.entries(AGENTX_ERROR).find(([, n]) => n === error)?.[0] ?? `error ${error}`;
}

export interface Header {
  sessionId: number;
  transactionId: number;
  packetId: number;
  bigEndian: boolean;
}

export interface SearchRange {
  start: Oid;
  include: boolean;
  /** Empty for no bound. */
  end: Oid;
}

export interface RegionName {
  subtree: Oid;
  priority: number;
  /** Which arc of the whole subtree runs up to `upperBound`, from 1; 0 for no range. */
  rangeArc: number;
  upperBound: number;
}

export interface RegionClaim extends RegionName {
  /** In seconds; 0 leaves it to the session. */
  timeout: number;
  instance: boolean;
}

export interface Response {
  type: 'response';
  upTime: number;
  error: number;
  /** Of the varbind at fault, from 1. */
  index: number;
  varbinds: readonly Varbind[];
}

export type IndexChoice = 'given' | 'new' | 'any';

export type Body =
  | { type: 'open'; timeout: number; id: Oid; description: string }
  | { type: 'close'; reason: CloseReason }
  | ({ type: 'register' } & RegionClaim)
  | ({ type: 'unregister' } & RegionName)
  | { type: 'get' | 'getNext'; ranges: readonly SearchRange[] }
  | { type: 'getBulk'; nonRepeaters: number; repetitions: number; ranges: readonly SearchRange[] }
  | { type: 'testSet' | 'notify' | 'indexDeallocate'; varbinds: readonly Varbind[] }
  | { type: 'indexAllocate'; choice: IndexChoice; varbinds: readonly Varbind[] }
  | { type: 'commitSet' | 'undoSet' | 'cleanupSet' | 'ping' }
  | { type: 'addAgentCaps'; id: Oid; description: string }
  | { type: 'removeAgentCaps'; id: Oid }
  | Response;

export interface AgentxPdu {
  header: Header;
  /** Empty for the default context. */
  context: string;
  body: Body;
}

/** Section 6.1.1. */
export const WITHOUT_CONTEXT: ReadonlySet<Body['type']> = new Set([
  'open',
  'close',
  'commitSet',
  'undoSet',
  'cleanupSet',
  'response',
]);

export function response(
  error: AgentxErrorName = 'noError',
  index = 0,
  varbinds: readonly Varbind[] = [],
): Response {
  return { type: 'response', upTime: 0, error: AGENTX_ERROR[error], index, varbinds };
}
