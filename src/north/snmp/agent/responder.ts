import { messageOf } from '../../../model/errors.ts';
import type { Storage } from '../../../model/storage.ts';
import type { Version } from '../../../snmp/message.ts';
import { formatOid } from '../../../snmp/oid.ts';
import { ERROR_STATUS, type ErrorName, makePdu, type Pdu } from '../../../snmp/pdu.ts';
import { type Varbind, varbindSize } from '../../../snmp/varbind.ts';
import { newRequest, type Principal, SnmpError } from '../tree/region.ts';
import { Retrieval } from '../tree/retrieval.ts';
import { asSnmpError, SetOperation } from '../tree/set.ts';
import type { ObjectTree } from '../tree/tree.ts';
import type { Grant } from './access.ts';
import type { Counters } from './counters.ts';
import type { SparingLog } from './throttle.ts';

/** A request whose sender is known, and the way back to it. */
export interface Exchange {
  version: Version;
  pdu: Pdu;
  principal: Principal;
  port: number;
  grant: Grant;
  /** Bytes that the varbinds of the Response may take. */
  room: number;
  reply(response: Pdu): void;
}

/** RFC 3584 section 4.4. */
const V1_ERRORS: Partial<Record<ErrorName, ErrorName>> = {
  wrongValue: 'badValue',
  wrongEncoding: 'badValue',
  wrongType: 'badValue',
  wrongLength: 'badValue',
  inconsistentValue: 'badValue',
  noAccess: 'noSuchName',
  notWritable: 'noSuchName',
  noCreation: 'noSuchName',
  inconsistentName: 'noSuchName',
  authorizationError: 'noSuchName',
  resourceUnavailable: 'genErr',
  commitFailed: 'genErr',
  undoFailed: 'genErr',
};

/**
 * Of SETs, and apart from those of reads that wait for a subagent, so that a silent one cannot
 * hold up confirmations. A further request is dropped, and its sender tries again.
 */
const MOST_WAITING = 2048;
/** Of the SETs, those that wait for equipment or a subagent. */
const MOST_REACHING_OUT = 64;

function fits(varbinds: readonly Varbind[], room: number): boolean {
  let size = 0;
  for (const varbind of varbinds) size += varbindSize(varbind);
  return size <= room;
}

/** The command responder of RFC 3413: turns a request into its Response. */
export class Responder {
  readonly #tree: ObjectTree;
  readonly #storage: Storage;
  readonly #counters: Counters;
  readonly #log: SparingLog;
  readonly #reachingOut = new Set<string>();
  #reads = 0;
  #sets = 0;

  constructor(tree: ObjectTree, storage: Storage, counters: Counters, log: SparingLog) {
    this.#tree = tree;
    this.#storage = storage;
    this.#counters = counters;
    this.#log = log;
  }

  answer(exchange: Exchange): void {
    if (exchange.pdu.type !== 'set') this.#read(exchange);
    else if (this.#sets < MOST_WAITING) void this.#set(exchange);
    else this.#counters.overloadDrops++;
  }

  fail(exchange: Exchange, error: unknown): void {
    const { pdu, version, room, principal } = exchange;
    const { status, position, cause } = asSnmpError(error, 0, 'genErr');
    if (cause !== undefined) {
      const oid = formatOid(pdu.varbinds[Math.max(0, position - 1)]?.oid ?? []);
      const what = `a ${pdu.type.toUpperCase()} of ${oid} from ${principal.address}`;
      this.#log.warn(status, `${what} failed: ${messageOf(cause)}`);
    }
    const echoes = fits(pdu.varbinds, room);
    if (status === 'tooBig' || !echoes) {
      if (room < 0) this.#counters.silentDrops++;
      else this.#reply(exchange, version === '1' && echoes ? pdu.varbinds : [], 'tooBig');
    } else {
      const name = (version === '1' && V1_ERRORS[status]) || status;
      this.#reply(exchange, pdu.varbinds, name, position);
    }
  }

  #reply(exchange: Exchange, varbinds: readonly Varbind[], error?: ErrorName, position = 0): void {
    const status = error ? ERROR_STATUS[error] : 0;
    exchange.reply(makePdu('response', exchange.pdu.requestId, varbinds, status, position));
    this.#counters.responses++;
  }

  #read(exchange: Exchange): void {
    const { pdu, principal, grant, room, version } = exchange;
    const limits = { view: grant.read, room, isV1: version === '1' };
    try {
      const found = new Retrieval(this.#tree, pdu, newRequest(principal), limits).run();
      if (!(found instanceof Promise)) this.#reply(exchange, found);
      else if (this.#reads < MOST_WAITING) void this.#readLate(exchange, found);
      else {
        this.#counters.overloadDrops++;
        found.catch(() => {});
      }
    } catch (error) {
      this.fail(exchange, error);
    }
  }

  async #readLate(exchange: Exchange, found: Promise<Varbind[]>): Promise<void> {
    this.#reads++;
    try {
      this.#reply(exchange, await found);
    } catch (error) {
      this.fail(exchange, error);
    } finally {
      this.#reads--;
    }
  }

  async #set(exchange: Exchange): Promise<void> {
    const { pdu, principal, port, grant, room } = exchange;
    const operation = new SetOperation();
    const sender = (): string => `${principal.address} ${port} ${pdu.requestId}`;
    // A subagent's test would make a repeat wait for the first, and then run it again.
    if (this.#reachingOut.size > 0 && this.#reachingOut.has(sender())) return;
    let key: string | undefined;
    this.#sets++;
    try {
      if (!fits(pdu.varbinds, room)) throw new SnmpError('tooBig');
      await operation.test(this.#tree, pdu.varbinds, newRequest(principal), grant.write);
      if (operation.reachesOut) {
        // Equipment can take longer than the manager's timeout, and must not be written twice.
        if (this.#reachingOut.has(sender())) return;
        if (this.#reachingOut.size >= MOST_REACHING_OUT)
          throw new SnmpError('resourceUnavailable', 1);
        key = sender();
        this.#reachingOut.add(key);
      }
      await operation.commit(this.#storage);
      this.#reply(exchange, pdu.varbinds);
    } catch (error) {
      const denied = error instanceof SnmpError && error.status === 'noAccess';
      if (denied && principal.community !== undefined) this.#counters.badCommunityUses++;
      this.fail(exchange, error);
    } finally {
      this.#sets--;
      if (key !== undefined) this.#reachingOut.delete(key);
      operation.cleanUp();
    }
  }
}
