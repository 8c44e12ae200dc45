import { isIPv6 } from 'node:net';
import snmp from 'net-snmp';
import { messageOf } from '../../src/model/errors.ts';
import { compareOids, parseOid } from '../../src/snmp/oid.ts';
import { highestLevel, type UsmUser } from '../../src/snmp/usm/user.ts';
import type { SnmpSettings } from './config.ts';
import { type Binding, textOfOctets, valueOfOpaque } from './decoder.ts';

export const MOST_ROWS = 20_000;
const VALUES_PER_REQUEST = 48;
const TOO_BIG = 1;
const NO_SUCH_NAME = 2;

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

const TYPES = { integer: 2, counter32: 0x41, gauge32: 0x42 } as const;
const OPAQUE = 0x44;
const COUNTER64 = 0x46;
const PRIVACY: Readonly<Record<string, number>> = { aes: 4, aes256: 6, 'aes256-cisco': 8 };

function userOf(user: UsmUser): snmp.User {
  const auth = user.auth === 'sha1' ? 'sha' : user.auth;
  return {
    name: user.name,
    level: snmp.SecurityLevel[highestLevel(user)],
    ...(auth ? { authProtocol: snmp.AuthProtocols[auth], authKey: user.authKey } : {}),
    ...(user.priv ? { privProtocol: PRIVACY[user.priv], privKey: user.privKey } : {}),
  } as snmp.User;
}

function bindingOf(varbind: snmp.Varbind): Binding | undefined {
  const { oid, type, value } = varbind;
  if (snmp.isVarbindError(varbind)) return undefined;
  if (!Buffer.isBuffer(value)) return { oid, value: value as Binding['value'] };
  if ((type as number) === OPAQUE) return { oid, value: valueOfOpaque(value) };
  const isCounter = (type as number) === COUNTER64;
  return {
    oid,
    value: isCounter ? BigInt(`0x0${value.toString('hex')}`).toString() : textOfOctets(value),
  };
}

type Callback = (error: Error | null, varbinds?: unknown) => void;

/** net-snmp's session with promises, and walks that a faulty agent cannot keep going. */
export class Client {
  readonly #session: snmp.Session;
  readonly #version1: boolean;
  readonly #pending = new Set<(error: Error) => void>();
  #closed = false;

  constructor(
    settings: SnmpSettings,
    address: string,
    community: string | undefined,
    tries: number,
  ) {
    const { port, timeout, user, version } = settings;
    const options = {
      port,
      timeout,
      retries: tries - 1,
      transport: isIPv6(address) ? 'udp6' : 'udp4',
    } as const;
    this.#version1 = version === '1';
    this.#session = user
      ? snmp.createV3Session(address, userOf(user), options)
      : snmp.createSession(address, community, {
          ...options,
          version: this.#version1 ? snmp.Version1 : snmp.Version2c,
        });
    // A datagram that is not SNMP is reported here, and its request times out.
    this.#session.on('error', (): void => {});
  }

  /** Undefined for each object that the agent lacks. */
  async get(oids: readonly string[]): Promise<(Binding | undefined)[]> {
    try {
      const varbinds = await this.#request<snmp.Varbind[]>((done) =>
        this.#session.get([...oids], done),
      );
      return varbinds.map(bindingOf);
    } catch (error) {
      // In SNMPv1 one missing object fails the whole request.
      if (
        !(error instanceof Refused) ||
        (error.status !== NO_SUCH_NAME && error.status !== TOO_BIG)
      )
        throw error;
      if (oids.length === 1) return [undefined];
      const found: (Binding | undefined)[] = [];
      for (const oid of oids) found.push(...(await this.get([oid])));
      return found;
    }
  }

  /** Rows by index. The columns advance together, so that a row is read at one moment. */
  async walk(columns: readonly string[]): Promise<Map<string, (Binding | undefined)[]>> {
    const rows = new Map<string, (Binding | undefined)[]>();
    let open = columns.map((column, at) => ({ prefix: `${column}.`, at, last: column }));
    while (open.length > 0) {
      const runs = await this.#following(open.map(({ last }) => last));
      if (!runs[0]?.length) throw new Refused('it answered a walk with no values');
      open = open.filter((column, place) => {
        for (const binding of runs[place] ?? []) {
          if (!binding?.oid.startsWith(column.prefix)) return false;
          if (compareOids(parseOid(binding.oid), parseOid(column.last)) <= 0) {
            throw new Refused(`its OIDs do not increase at ${binding.oid}`);
          }
          column.last = binding.oid;
          const index = binding.oid.slice(column.prefix.length);
          const row = rows.get(index) ?? [];
          row[column.at] = binding;
          rows.set(index, row);
        }
        return true;
      });
      if (rows.size > MOST_ROWS) throw new Refused(`${columns[0]} has more than ${MOST_ROWS} rows`);
    }
    return rows;
  }

  async set(settings: readonly Setting[]): Promise<void> {
    const varbinds = settings.map(({ oid, type, value }) => ({ oid, type: TYPES[type], value }));
    await this.#request((done) => this.#session.set(varbinds as snmp.Varbind[], done));
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    for (const reject of this.#pending) reject(new Error('the source was stopped'));
    this.#session.close();
  }

  /** What follows each OID; undefined marks the end of the MIB. */
  async #following(oids: string[]): Promise<(Binding | undefined)[][]> {
    const repetitions = Math.max(1, Math.floor(VALUES_PER_REQUEST / oids.length));
    try {
      if (this.#version1) {
        const next = await this.#request<snmp.Varbind[]>((done) =>
          this.#session.getNext(oids, done),
        );
        return next.map((varbind) => [bindingOf(varbind)]);
      }
      const runs = await this.#request<snmp.Varbind[][]>((done) =>
        this.#session.getBulk(oids, 0, repetitions, done),
      );
      return runs.map((run) => run.map(bindingOf));
    } catch (error) {
      if (
        !(error instanceof Refused) ||
        (error.status !== NO_SUCH_NAME && error.status !== TOO_BIG)
      )
        throw error;
    }
    const runs: (Binding | undefined)[][] = [];
    for (const oid of oids) {
      const next = await this.#request<snmp.Varbind[]>((done) =>
        this.#session.getNext([oid], done),
      ).catch((error: unknown): [] => {
        if (error instanceof Refused && error.status === NO_SUCH_NAME) return [];
        throw error;
      });
      runs.push([next[0] && bindingOf(next[0])]);
    }
    return runs;
  }

  #request<T>(send: (done: Callback) => void): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#closed) throw new Error('the source was stopped');
      this.#pending.add(reject);
      send((error, varbinds) => {
        this.#pending.delete(reject);
        if (!error) resolve(varbinds as T);
        else if (error.name !== 'RequestFailedError') reject(error);
        else reject(new Refused(messageOf(error), (error as { status?: number }).status));
      });
    });
  }
}
