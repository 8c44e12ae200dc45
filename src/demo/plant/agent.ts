import type { Endpoint } from '../../model/endpoint.ts';
import { decodeMessage, encodeMessage } from '../../snmp/message.ts';
import { notificationPdu } from '../../snmp/notification.ts';
import { compareOids, type Oid, parseOid, sameOid } from '../../snmp/oid.ts';
import { ERROR_STATUS, makePdu, type Pdu } from '../../snmp/pdu.ts';
import { UdpSocket } from '../../snmp/udp.ts';
import { isException, type Value, type Varbind } from '../../snmp/varbind.ts';

const MOST_REPEATED = 1000;

/** A read-only SNMPv1 and v2c agent on loopback, whose objects can be changed while it runs. */
export class SimulatedAgent {
  /** Stands between each request and its answer. Undefined drops the request. */
  quirk: ((answer: Pdu, request: Pdu, version: '1' | '2c') => Pdu | Buffer | undefined) | undefined;
  readonly community: string;
  #socket: UdpSocket | undefined;
  #objects: Varbind[] = [];

  private constructor(community: string) {
    this.community = community;
  }

  static async start(community: string, objects: readonly Varbind[] = []): Promise<SimulatedAgent> {
    const agent = new SimulatedAgent(community);
    agent.load(objects);
    agent.#socket = await UdpSocket.bind(
      { host: '127.0.0.1', port: 0 },
      'the demo',
      (bytes, from) => agent.#receive(bytes, from),
    );
    return agent;
  }

  get port(): number {
    return this.#socket?.local.port ?? 0;
  }

  /** Replaces every object. */
  load(objects: readonly Varbind[]): void {
    this.#objects = objects.toSorted((a, b) => compareOids(a.oid, b.oid));
  }

  /** Without a value, the object is removed. */
  set(written: string, value?: Value): void {
    const oid = parseOid(written);
    const at = this.#firstFrom(oid);
    const present = this.#objects[at] && sameOid(this.#objects[at].oid, oid);
    this.#objects.splice(at, present ? 1 : 0, ...(value ? [{ oid, ...value }] : []));
  }

  trap(to: Endpoint, trapOid: string, varbinds: readonly Varbind[]): void {
    const pdu = notificationPdu('trap', 1, { trapOid: parseOid(trapOid), upTime: 0, varbinds });
    this.#socket?.send(encodeMessage('2c', this.community, pdu), to);
  }

  async close(): Promise<void> {
    await this.#socket?.close();
  }

  #receive(bytes: Buffer, from: Endpoint): void {
    const message = decodeMessage(bytes);
    if (message.version !== '1' && message.version !== '2c') return;
    const { version, community, pdu } = message;
    if (community !== this.community || pdu.type === 'trapV1') return;
    const plain = this.#answer(pdu, version);
    const answer = this.quirk ? this.quirk(plain, pdu, version) : plain;
    if (!answer) return;
    const sent = Buffer.isBuffer(answer) ? answer : encodeMessage(version, community, answer);
    this.#socket?.send(sent, from);
  }

  #answer({ type, requestId, varbinds: asked, errorIndex }: Pdu, version: '1' | '2c'): Pdu {
    if (type === 'set') return makePdu('response', requestId, asked, ERROR_STATUS.noSuchName, 1);
    const varbinds = asked.map(({ oid }) => (type === 'get' ? this.#at(oid) : this.#after(oid)));
    const wanted = type === 'getBulk' ? Math.min(errorIndex * asked.length, MOST_REPEATED) : 0;
    while (varbinds.length < wanted) {
      varbinds.push(this.#after((varbinds.at(-asked.length) as Varbind).oid));
    }
    const missing = version === '1' ? varbinds.findIndex(isException) : -1;
    return missing < 0
      ? makePdu('response', requestId, varbinds)
      : makePdu('response', requestId, asked, ERROR_STATUS.noSuchName, missing + 1);
  }

  #at(oid: Oid): Varbind {
    const found = this.#objects[this.#firstFrom(oid)];
    return found && sameOid(found.oid, oid) ? found : { oid, type: 'noSuchObject', value: null };
  }

  #after(oid: Oid): Varbind {
    return (
      this.#objects[this.#firstFrom([...oid, 0])] ?? { oid, type: 'endOfMibView', value: null }
    );
  }

  #firstFrom(oid: Oid): number {
    let [low, high] = [0, this.#objects.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compareOids((this.#objects[middle] as Varbind).oid, oid) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
