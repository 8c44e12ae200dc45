// What these make is removed when the present test ends.
import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Core } from '../../src/core.ts';
import type { AgentxStatus } from '../../src/north/snmp/agentx/status.ts';
import { PduParser } from '../../src/snmp/agentx/decode.ts';
import { encodePdu } from '../../src/snmp/agentx/encode.ts';
import {
  type AgentxErrorName,
  type AgentxPdu,
  agentxErrorName,
  type Body,
  type Header,
  type RegionClaim,
  type Response,
  response,
  type SearchRange,
} from '../../src/snmp/agentx/pdu.ts';
import { compareOids, parseOid, sameOid } from '../../src/snmp/oid.ts';
import type { Varbind } from '../../src/snmp/varbind.ts';
import { until } from './process.ts';
import { tempDir } from './scope.ts';

/** A subtree that is not the gateway's. */
export const X = '1.3.6.1.4.1.32473.9';

export const agentxStatus = ({ core }: { core: Core }) => core.api.status().agentx as AgentxStatus;

export function claim(subtree: string, more: Partial<RegionClaim> = {}): RegionClaim {
  const rest = { priority: 127, rangeArc: 0, upperBound: 0, timeout: 0, instance: false };
  return { subtree: parseOid(subtree), ...rest, ...more };
}

/** `ok`, or the error with the varbind's position if it has one. */
export function outcomeOf({ error, index }: Response): string {
  return error === 0 ? 'ok' : `${agentxErrorName(error)}${index ? ` ${index}` : ''}`;
}

/** One end of a connection, played by the test. */
export class Peer {
  readonly socket: Socket;
  readonly bigEndian: boolean;
  readonly received: AgentxPdu[] = [];
  sessionId = 0;
  isClosed = false;
  /** Undefined leaves a PDU unanswered. */
  answer: (pdu: AgentxPdu) => Response | undefined = () => undefined;
  readonly #waiting = new Map<number, (pdu: AgentxPdu) => void>();
  #packetId = 0;

  constructor(socket: Socket, bigEndian: boolean) {
    this.socket = socket;
    this.bigEndian = bigEndian;
    const parser = new PduParser((pdu) => {
      this.received.push(pdu);
      if (pdu.body.type === 'response') return this.#waiting.get(pdu.header.packetId)?.(pdu);
      const answer = this.answer(pdu);
      if (answer) this.reply(pdu, answer);
    });
    socket.on('data', (chunk: Buffer) => parser.push(chunk)).on('error', () => {});
    socket.on('close', () => {
      this.isClosed = true;
    });
  }

  encode(body: Body, header: Partial<Header> = {}, context = ''): Buffer {
    const { sessionId, bigEndian } = this;
    const whole = { sessionId, bigEndian, transactionId: 0, packetId: ++this.#packetId, ...header };
    return encodePdu(whole, body, context);
  }

  reply({ header }: AgentxPdu, body: Response): void {
    this.socket.write(
      encodePdu({ ...header, sessionId: header.sessionId || this.sessionId }, body),
    );
  }

  exchange(body: Body, header?: Partial<Header>, context?: string): Promise<AgentxPdu> {
    this.socket.write(this.encode(body, header, context));
    return new Promise((resolve) => this.#waiting.set(this.#packetId, resolve));
  }

  async request(body: Body, header?: Partial<Header>, context?: string): Promise<Response> {
    return (await this.exchange(body, header, context)).body as Response;
  }

  async ask(body: Body, header?: Partial<Header>, context?: string): Promise<string> {
    return outcomeOf(await this.request(body, header, context));
  }

  /** The reason of the first Close. */
  closeReason(): Promise<string> {
    return until(
      () => this.received.flatMap(({ body }) => (body.type === 'close' ? body.reason : []))[0],
    );
  }
}

/** Serves `values` as RFC 2741 section 7.2.3 says, whatever it has registered. */
export class ScriptedSubagent extends Peer {
  values: Varbind[] = [];
  /** The phases of a SET that fail, with their errors. */
  failing: Partial<Record<Body['type'], AgentxErrorName>> = {};
  override answer = (pdu: AgentxPdu): Response | undefined => this.serve(pdu);

  serve({ body }: AgentxPdu): Response | undefined {
    if (body.type === 'cleanupSet' || body.type === 'close') return undefined;
    if (this.failing[body.type]) return response(this.failing[body.type], 1);
    if (!('ranges' in body)) return response();
    const found = body.ranges.flatMap((range): Varbind[] => {
      if (body.type !== 'get')
        return this.#search(range, body.type === 'getBulk' ? body.repetitions : 1);
      const value = this.values.find(({ oid }) => sameOid(oid, range.start));
      return [value ?? { oid: range.start, type: 'noSuchInstance', value: null }];
    });
    return response('noError', 0, found);
  }

  async open(timeout = 0): Promise<number> {
    const { header } = await this.exchange({
      type: 'open',
      timeout,
      id: parseOid(X),
      description: 'scripted',
    });
    this.sessionId = header.sessionId;
    return header.sessionId;
  }

  register(subtree: string, more?: Partial<RegionClaim>): Promise<string> {
    return this.ask({ type: 'register', ...claim(subtree, more) });
  }

  /** The phases of SETs that it has seen. A round trip makes sure that none is on its way. */
  async phases(): Promise<string> {
    await this.ask({ type: 'ping' });
    return this.received.flatMap(({ body }) => /^(\w+)Set$/.exec(body.type)?.[1] ?? []).join(' ');
  }

  #search({ start, include, end }: SearchRange, count: number): Varbind[] {
    const found = this.values
      .filter(
        ({ oid }) => compareOids(oid, start) > (include ? -1 : 0) && compareOids(oid, end) < 0,
      )
      .sort((a, b) => compareOids(a.oid, b.oid));
    const last: Varbind = { oid: found.at(-1)?.oid ?? start, type: 'endOfMibView', value: null };
    return [...found, last].slice(0, count);
  }
}

export async function scriptedSubagent(
  address: string | { host: string; port: number },
  { values = [] as Varbind[], bigEndian = true, timeout = 0 } = {},
) {
  const socket = connect(typeof address === 'string' ? { path: address } : address);
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  const subagent = new ScriptedSubagent(socket, bigEndian);
  subagent.values = values;
  await subagent.open(timeout);
  return subagent;
}

/** Accepts all that a subagent asks, unless `refuse` names an error. */
export async function scriptedMaster({
  bigEndian = true,
  refuse = (_: Body): AgentxErrorName | undefined => undefined,
} = {}) {
  const path = join(tempDir(), 'master');
  const peers: Peer[] = [];
  const server = createServer((socket) => {
    const peer = new Peer(socket, bigEndian);
    peer.sessionId = peers.push(peer);
    peer.answer = ({ body }) => response(refuse(body));
  });
  await once(server.listen(path), 'listening');
  onTestFinished(() => {
    server.close();
    for (const { socket } of peers) socket.destroy();
  });
  const hasRegistered = (peer?: Peer) =>
    peer?.received.some(({ body }) => body.type === 'addAgentCaps');
  /** The nth connection, once it has registered. */
  const session = (n = 1) => until(() => hasRegistered(peers[n - 1]) && peers[n - 1]);
  return { path, peers, session };
}
