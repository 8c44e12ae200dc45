// Judges a process by its system calls: did anything leave before its commit was flushed? It
// follows each of the plant's messages by its unique text, and takes only decoders from the product.
import { decodeBundle } from '../../src/snmp/delivery/bundle.ts';
import { decodeReceipt } from '../../src/snmp/delivery/receipt.ts';
import { COLUMN, FIELD } from '../../src/snmp/delivery/wire.ts';
import { decodeMessage } from '../../src/snmp/message.ts';

const CALLS = 'pwrite64,fsync,fdatasync,read,recvmsg,recvmmsg,write,writev,sendto,sendmsg,sendmmsg';

/** Appends the main thread's calls to `file`. The traced process keeps the pid that was started. */
export const strace = (file: string): string[] => [
  ...['strace', '-D', '-qq', '-yy', '-xx', '-s', '1000000', '-e', `trace=${CALLS}`],
  ...['-A', '-o', file],
];

/** `datagram` is a trap, an inform or its Response, and `stream` a push or a printed line. */
export type Exit = 'datagram' | 'stream' | 'PUBACK' | 'SET';

export interface Exits {
  /** The messages that left by each way, or that it confirmed. */
  seen: Record<Exit, Set<number>>;
  /** Those among them that had not been flushed. */
  early: Record<Exit, Set<number>>;
}

interface Call {
  name: string;
  /** A path, or a socket with its addresses. */
  target: string;
  /** One byte to a character. */
  buffers: string[];
  offset: number;
  /** NaN if the process died in the call. */
  result: number;
}

const unescaped = (text: string) =>
  text.startsWith('\\x') ? Buffer.from(text.replaceAll('\\x', ''), 'hex').toString('latin1') : text;

function parse(line: string): Call | undefined {
  const [, name, target] = /^(\w+)\(\d+<(.*?)>[,)]/.exec(line) ?? [];
  if (!name || !target) return undefined;
  if (line.includes('"...')) throw new Error(`strace cut a buffer of ${name} short`);
  const strings = /msg$|^writev$/.test(name) ? /iov_base="([^"]*)"/g : />, "([^"]*)"/g;
  const [, offset, result] = /(\d*)\) += (\S+)/.exec(line.slice(-120)) ?? [];
  const buffers = Array.from(line.matchAll(strings), (match) => unescaped(match[1] as string));
  return {
    name,
    target: unescaped(target),
    buffers,
    offset: Number(offset),
    result: Number(result),
  };
}

const messagesIn = (bytes: string) =>
  Array.from(bytes.matchAll(/message (\d+)\./g), (match) => Number(match[1]));

const numberAt = (bytes: string, at: number, length: number) =>
  [...bytes.slice(at, at + length)].reduce((sum, each) => sum * 256 + each.charCodeAt(0), 0);

const FRAME_HEADER = 24;

/** SQLite's write-ahead log. Each page follows a header, which gives a size if it ends a commit. */
class WriteAheadLog {
  readonly flushed = new Set<number>();
  readonly #committed = new Set<number>();
  readonly #pages = new Map<number, number[]>();
  #lastOfCommit = -1;

  write(bytes: string, offset: number) {
    if (bytes.length === FRAME_HEADER) {
      this.#lastOfCommit = numberAt(bytes, 4, 4) > 0 ? offset + FRAME_HEADER : -1;
      return;
    }
    this.#pages.set(offset, messagesIn(bytes));
    if (offset !== this.#lastOfCommit) return;
    for (const [at, messages] of this.#pages) {
      // A page further on is of a transaction that was rolled back.
      if (at <= offset) for (const message of messages) this.#committed.add(message);
    }
    this.#pages.clear();
  }

  flush() {
    for (const message of this.#committed) this.flushed.add(message);
    this.#committed.clear();
  }
}

const [PUBLISH, PUBACK] = [3, 4];

/** One connection to the broker. */
class MqttSession {
  readonly #rest = { in: '', out: '' };
  readonly #published = new Map<number, number[]>();

  read(bytes: string) {
    for (const [type, body] of this.#packets('in', bytes)) {
      if (type !== PUBLISH) continue;
      this.#published.set(numberAt(body, 2 + numberAt(body, 0, 2), 2), messagesIn(body));
    }
  }

  /** Returns the messages that it acknowledges. */
  write(bytes: string): number[] {
    return [...this.#packets('out', bytes)].flatMap(([type, body]) =>
      type === PUBACK ? (this.#published.get(numberAt(body, 0, 2)) ?? []) : [],
    );
  }

  *#packets(way: 'in' | 'out', bytes: string): Generator<[type: number, body: string]> {
    for (this.#rest[way] += bytes; ; ) {
      const rest = this.#rest[way];
      let [start, length] = [1, 0];
      do length += (rest.charCodeAt(start) & 0x7f) * 128 ** (start - 1);
      while (rest.charCodeAt(start++) & 0x80);
      if (start + length > rest.length) return;
      this.#rest[way] = rest.slice(start + length);
      yield [rest.charCodeAt(0) >> 4, rest.slice(start, start + length)];
    }
  }
}

/** In BER: R.1.5.1.0, and R.1.2.1.c.i without the index. */
const ROOT = '\x2b\x06\x01\x04\x01\x81\xfd\x59\x01';
const TRAP_NUM = `${ROOT}\x01\x05\x01\x00`;
const ACKED_THROUGH = `${ROOT}\x01\x02\x01\x05`;
const ACK_ONE = `${ROOT}\x01\x02\x01\x06`;
const UNSIGNED = '\x42';

const SET = 0xa3;

/** It follows the message's length, the version and the community. */
function pduTag(datagram: string): number {
  const length = datagram.charCodeAt(1);
  const community = 2 + (length & 0x80 ? length & 0x7f : 0) + 3;
  return datagram.charCodeAt(community + 2 + datagram.charCodeAt(community + 1));
}

/** The values of the Unsigned32 varbinds whose OID is `oid` and `more` further bytes. */
function unsignedValues(datagram: string, oid: string, more = 0): number[] {
  const values = datagram.split(oid).slice(1);
  return values
    .filter((rest) => rest[more] === UNSIGNED)
    .map((rest) => numberAt(rest, more + 2, rest.charCodeAt(more + 1)));
}

function octetsAt(datagram: string, arc: number): Buffer[] {
  const message = decodeMessage(Buffer.from(datagram, 'latin1'));
  const varbinds = 'pdu' in message ? message.pdu.varbinds : [];
  return varbinds.flatMap(({ oid, value }) =>
    oid.at(-2) === arc && value instanceof Buffer ? [value] : [],
  );
}

/** The messages in a trap or bundle, by trapNum. */
function carriedBy(datagram: string): [trapNum: number, messages: number[]][] {
  const [first] = unsignedValues(datagram, TRAP_NUM);
  const [bundle] = octetsAt(datagram, FIELD.bundle);
  if (first === undefined) return [];
  if (!bundle) return [[first, messagesIn(datagram)]];
  return decodeBundle(bundle).map(({ distance, content }) => [
    first + distance,
    messagesIn(content.text),
  ]);
}

/** Reads what `strace` wrote over all the lives of a gateway or a manager. */
export function judgeTrace(trace: string, brokerPort: number): Exits {
  const sets = () => ({
    ...{ datagram: new Set<number>(), stream: new Set<number>() },
    ...{ PUBACK: new Set<number>(), SET: new Set<number>() },
  });
  const exits: Exits = { seen: sets(), early: sets() };
  const log = new WriteAheadLog();
  const sessions = new Map<string, MqttSession>();
  const traps = new Map<number, number[]>();
  const leave = (exit: Exit, messages: readonly number[] = []) => {
    for (const message of messages) {
      exits.seen[exit].add(message);
      if (!log.flushed.has(message)) exits.early[exit].add(message);
    }
  };
  const send = (datagram: string) => {
    for (const [, messages] of carriedBy(datagram)) leave('datagram', messages);
    const isSet = pduTag(datagram) === SET;
    for (const bytes of octetsAt(datagram, isSet ? COLUMN.receipt : FIELD.receipt)) {
      const { through, holds } = decodeReceipt(bytes)!;
      for (const [trapNum, messages] of traps) {
        if (trapNum <= through || holds.includes(trapNum - through))
          leave(isSet ? 'SET' : 'datagram', messages);
      }
    }
    if (!isSet) return;
    for (const one of unsignedValues(datagram, ACK_ONE, 1)) leave('SET', traps.get(one));
    for (const through of unsignedValues(datagram, ACKED_THROUGH, 1)) {
      for (const [trapNum, messages] of traps) if (trapNum <= through) leave('SET', messages);
    }
  };
  const receive = (datagram: string) => {
    for (const [trapNum, messages] of carriedBy(datagram)) traps.set(trapNum, messages);
  };

  for (const line of trace.split('\n')) {
    const call = parse(line);
    if (!call || call.result < 0) continue;
    const { name, target, buffers, offset, result } = call;
    const inward = /^(read|recv)/.test(name);
    const bytes = buffers.join('').slice(0, Number.isNaN(result) ? undefined : result);
    if (target.endsWith('.db-wal')) {
      if (name === 'pwrite64') log.write(bytes, offset);
      else if (name.endsWith('sync') && result === 0) log.flush();
    } else if (target.startsWith('UDP')) buffers.forEach(inward ? receive : send);
    else if (target.endsWith(`:${brokerPort}]`)) {
      const session = sessions.get(target) ?? new MqttSession();
      sessions.set(target, session);
      if (inward) session.read(bytes);
      else leave('PUBACK', session.write(bytes));
    } else if (!inward && !target.startsWith('/')) leave('stream', messagesIn(bytes));
  }
  return exits;
}
