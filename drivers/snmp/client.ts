import { SYS_UP_TIME } from '../../src/snmp/notification.ts';
import {
  compareOids,
  formatOid,
  type Oid,
  parseOid,
  sameOid,
  startsWith,
} from '../../src/snmp/oid.ts';
import { ERROR_STATUS, errorName, makePdu, type Pdu } from '../../src/snmp/pdu.ts';
import { isException, unbound, type Varbind } from '../../src/snmp/varbind.ts';
import { Session, type SessionOptions, Silent } from './session.ts';
import { type Binding, valueOfOpaque } from './values.ts';

export const MOST_ROWS = 20_000;
/** About what fits one Ethernet frame. An agent that takes fewer is given fewer. */
const VALUES_PER_REQUEST = 48;
/** An agent that failed with a large request gets one again after this many: it may have been loss. */
const PROBATION = 500;

/** The agent answered, and the answer cannot be used. */
export class Refused extends Error {
  readonly status: number | undefined;

  constructor(message: string, status?: number) {
    super(message);
    this.status = status;
  }
}

export interface Setting {
  oid: string;
  type: 'integer' | 'gauge32' | 'counter32';
  value: number;
}

/** By index, each with a place for every column. */
export type Rows = Map<string, (Binding | undefined)[]>;

/** An agent's objects, live or from a recorded walk. */
export interface Reader {
  /** Undefined for each object that the agent lacks. */
  get(oids: readonly string[]): Promise<(Binding | undefined)[]>;
  /** `expected` is how many rows there were last time. */
  walk(columns: readonly string[], expected?: number): Promise<Rows>;
  /** Whether there is any object below each OID. */
  holds(subtrees: readonly string[]): Promise<boolean[]>;
}

export function bindingOf(varbind: Varbind): Binding {
  const oid = formatOid(varbind.oid);
  switch (varbind.type) {
    case 'octets':
      return { oid, value: Buffer.from(varbind.value) };
    case 'opaque':
      return { oid, value: valueOfOpaque(Buffer.from(varbind.value)) };
    case 'oid':
      return { oid, value: { oid: formatOid(varbind.value) } };
    case 'counter64':
      return { oid, value: String(varbind.value) };
    default:
      return { oid, value: varbind.value };
  }
}

const refusalOf = ({ errorStatus }: Pdu): Refused =>
  new Refused(`it answered ${errorName(errorStatus)}`, errorStatus);

/** Reads an agent in as few requests as it allows. A faulty agent cannot keep a walk going. */
export class Client implements Reader {
  readonly session: Session;
  #width = VALUES_PER_REQUEST;
  #bulk = true;
  #probation = 0;

  constructor(options: SessionOptions) {
    this.session = new Session(options);
  }

  async get(oids: readonly string[]): Promise<(Binding | undefined)[]> {
    const asked = oids.map(parseOid);
    return (await this.#each('get', asked)).map((varbind, at) => {
      if (varbind && !sameOid(varbind.oid, asked[at] as Oid)) {
        throw new Refused(`it answered ${formatOid(varbind.oid)} when asked for ${oids[at]}`);
      }
      return varbind && !isException(varbind) ? bindingOf(varbind) : undefined;
    });
  }

  async holds(subtrees: readonly string[]): Promise<boolean[]> {
    const asked = subtrees.map(parseOid);
    return (await this.#each('getNext', asked)).map(
      (next, at) =>
        next !== undefined && !isException(next) && startsWith(next.oid, asked[at] as Oid),
    );
  }

  async walk(columns: readonly string[], expected = Infinity): Promise<Rows> {
    try {
      return await this.#walk(columns, expected);
    } catch (error) {
      if (!(error instanceof Silent)) throw error;
      // One table that the agent chokes on must not cost the others. This throws if it is gone.
      await this.session.ask(makePdu('get', 0, [unbound(SYS_UP_TIME)]), 1);
      throw new Refused(`in this table it ${error.message}`);
    }
  }

  /** The columns advance together, so that a row is read at one moment. */
  async #walk(columns: readonly string[], expected: number): Promise<Rows> {
    const rows: Rows = new Map();
    let open = columns.map(parseOid).map((root, at) => ({ root, at, last: root, read: 0 }));
    while (open[0]) {
      const batch = open.slice(0, this.#width);
      // One more than is expected shows the end of the table.
      const left = open[0].read > expected ? Infinity : expected - open[0].read + 1;
      const found = await this.#following(
        batch.map(({ last }) => last),
        left,
      );
      const ended = new Set<unknown>();
      for (const [place, varbind] of found.entries()) {
        const column = batch[place % batch.length] as (typeof open)[number];
        if (ended.has(column)) continue;
        const atEnd = !varbind || varbind.type === 'endOfMibView';
        if (!atEnd && compareOids(varbind.oid, column.last) <= 0) {
          throw new Refused(`its OIDs do not increase at ${formatOid(varbind.oid)}`);
        }
        if (atEnd || !startsWith(varbind.oid, column.root)) {
          ended.add(column);
          continue;
        }
        column.last = varbind.oid;
        if (++column.read > MOST_ROWS || rows.size > MOST_ROWS) {
          throw new Refused(`${columns[0]} has more than ${MOST_ROWS} rows`);
        }
        if (isException(varbind)) continue;
        const index = varbind.oid.slice(column.root.length).join('.');
        const row = rows.get(index) ?? [];
        row[column.at] = bindingOf(varbind);
        rows.set(index, row);
      }
      open = open.filter((column) => !ended.has(column));
    }
    return rows;
  }

  /** It is sent once. */
  async set(settings: readonly Setting[], community?: string): Promise<void> {
    const varbinds = settings.map((each) => ({ ...each, oid: parseOid(each.oid) }));
    const answer = await this.session.ask(makePdu('set', 0, varbinds), 1, community);
    if (answer.errorStatus !== 0) throw refusalOf(answer);
  }

  close(): void {
    this.session.close();
  }

  /** At least one varbind, in the order of a GETBULK's answer, which an agent may cut anywhere. */
  async #following(oids: Oid[], wanted: number): Promise<readonly (Varbind | undefined)[]> {
    if (!this.#bulk || this.session.version === '1') return this.#each('getNext', oids);
    const repetitions = Math.max(1, Math.min(wanted, Math.floor(this.#width / oids.length)));
    const answer = await this.#ask(makePdu('getBulk', 0, oids.map(unbound), 0, repetitions)).catch(
      (error: unknown): undefined => {
        if (!(error instanceof Silent)) throw error;
      },
    );
    if (answer?.errorStatus === 0 && answer.varbinds.length > 0) return answer.varbinds;
    // This throws if the agent is gone. If it is not, it cannot cope with GETBULK, or one so large.
    const next = await this.#each('getNext', oids);
    const tooLarge = !answer || answer.errorStatus <= ERROR_STATUS.tooBig;
    if (tooLarge && repetitions > 8 / oids.length) this.#narrow(repetitions * oids.length);
    else this.#bulk = false;
    this.#probation = PROBATION;
    return next;
  }

  /** One varbind for each OID, or undefined where SNMPv1 says that there is none. */
  async #each(type: 'get' | 'getNext', oids: readonly Oid[]): Promise<(Varbind | undefined)[]> {
    const found: (Varbind | undefined)[] = oids.map(() => undefined);
    const waiting = [...oids.keys()];
    let width = this.#width;
    while (waiting.length > 0) {
      const batch = waiting.slice(0, width);
      const request = makePdu(
        type,
        0,
        batch.map((at) => unbound(oids[at] as Oid)),
      );
      const answer = await this.#ask(request).catch(async (error: unknown) => {
        if (!(error instanceof Silent) || batch.length <= 4) throw error;
        // Small agents drop a request whose answer would not fit. A gone one fails this too.
        await this.session.ask({ ...request, varbinds: request.varbinds.slice(0, 1) }, 1);
        return makePdu('response', 0, [], ERROR_STATUS.tooBig);
      });
      const { errorStatus, errorIndex, varbinds } = answer;
      const missing = errorStatus === ERROR_STATUS.noSuchName;
      if (errorStatus === 0 && varbinds.length === batch.length) {
        for (const [place, at] of waiting.splice(0, batch.length).entries())
          found[at] = varbinds[place];
      } else if (missing && errorIndex >= 1 && errorIndex <= batch.length) {
        waiting.splice(errorIndex - 1, 1);
      } else if (errorStatus === ERROR_STATUS.authorizationError) throw refusalOf(answer);
      else if (batch.length > 1) {
        width = Math.ceil(batch.length / 2);
        if (errorStatus <= ERROR_STATUS.tooBig) this.#narrow(batch.length);
      } else if (errorStatus === 0) throw new Refused('it answered with no value');
      // One object that the agent cannot read must not cost the others. In a walk it would hide rows.
      else if (missing || type === 'get') {
        waiting.shift();
        width = this.#width;
      } else throw refusalOf(answer);
    }
    return found;
  }

  #narrow(failed: number): void {
    this.#width = Math.min(this.#width, Math.ceil(failed / 2));
    this.#probation = PROBATION;
  }

  #ask(request: Pdu): Promise<Pdu> {
    if (this.#probation > 0 && --this.#probation === 0) {
      this.#width = VALUES_PER_REQUEST;
      this.#bulk = true;
    }
    return this.session.ask(request);
  }
}
