import { isIPv6 } from 'node:net';
import { type Clock, systemClock } from '../../src/model/clock.ts';
import { type Credentials, Requester } from '../../src/snmp/delivery/requester.ts';
import { decodeMessage } from '../../src/snmp/message.ts';
import type { Pdu } from '../../src/snmp/pdu.ts';
import { UdpSocket } from '../../src/snmp/udp.ts';
import { Outstanding, UsmPeer } from '../../src/snmp/usm/peer.ts';
import type { UsmUser } from '../../src/snmp/usm/user.ts';

/** No answer came that could be used. The message follows the agent's address. */
export class Silent extends Error {}

export interface SessionOptions {
  address: string;
  port: number;
  /** Without it or `user`: 2c, or 1 for an agent that speaks nothing else. */
  version?: '1' | '2c' | '3' | undefined;
  community?: string | undefined;
  user?: UsmUser | undefined;
  timeout: number;
  tries: number;
  clock?: Clock;
}

/** Requests to one agent, each sent again until it is answered. */
export class Session {
  version: '1' | '2c' | '3';
  /** Datagrams sent. */
  sent = 0;
  readonly #options: SessionOptions;
  readonly #requester: Requester;
  readonly #outstanding = new Outstanding();
  readonly #peer: UsmPeer | undefined;
  #socket: Promise<UdpSocket> | undefined;
  #versionKnown: boolean;
  #garbled: string | undefined;
  #answeredAt = -Infinity;

  constructor(options: SessionOptions) {
    const { user, version, clock = systemClock } = options;
    this.#options = options;
    this.#requester = new Requester(clock);
    this.version = user ? '3' : (version ?? '2c');
    this.#versionKnown = user !== undefined || version !== undefined;
    const local = { engineId: Buffer.alloc(0), clock, outstanding: this.#outstanding };
    this.#peer = user && new UsmPeer(user, local);
  }

  /** Throws Silent. */
  async ask(request: Pdu, tries = this.#patience(), community?: string): Promise<Pdu> {
    try {
      const answer = await this.#send(request, this.version, tries, community);
      this.#versionKnown = true;
      return answer;
    } catch (error) {
      if (this.#versionKnown || !(error instanceof Silent) || request.type !== 'get') throw error;
    }
    const old = await this.#send(request, '1', 1);
    // The link may have come back just now, and then the agent answers either version.
    const newer = await this.#send(request, '2c', 1).catch((): undefined => undefined);
    this.#versionKnown = true;
    if (!newer) this.version = '1';
    return newer ?? old;
  }

  close(): void {
    this.#requester.close();
    this.#socket?.then((socket) => socket.close()).catch((): void => {});
  }

  /** A poll is many requests, and on a lossy link one of them would use up its tries too often. */
  #patience(): number {
    const { tries, timeout, clock = systemClock } = this.#options;
    return clock.monotonic() - this.#answeredAt < timeout ? 2 * tries : tries;
  }

  async #send(
    request: Pdu,
    version: Session['version'],
    tries: number,
    community = this.#options.community ?? '',
  ): Promise<Pdu> {
    const { address: host, port, timeout, clock = systemClock } = this.#options;
    const credentials: Credentials =
      version === '3' ? { version, peer: this.#peer as UsmPeer } : { version, community };
    let refusal: string | undefined;
    let failure: Error | undefined;
    this.#garbled = undefined;
    for (let left = tries; left > 0 && !this.#requester.closed; left--) {
      const socket = await this.#open();
      const answer = await this.#requester.ask(credentials, request, timeout, (bytes) => {
        this.sent++;
        socket.send(bytes, { host, port }, (error) => {
          failure = error;
        });
      });
      if (answer.pdu) {
        this.#answeredAt = clock.monotonic();
        return answer.pdu;
      }
      refusal = answer.refusal ?? refusal;
    }
    if (this.#requester.closed) throw new Error('the source was stopped');
    if (refusal) throw new Silent(`refuses the request: ${refusal}`);
    if (this.#garbled) throw new Silent(`sends answers that are not SNMP: ${this.#garbled}`);
    throw failure ?? new Silent('does not answer');
  }

  /** An agent with several addresses may answer from another, so the request id decides. */
  #open(): Promise<UdpSocket> {
    const host = isIPv6(this.#options.address) ? '::' : '0.0.0.0';
    this.#socket ??= UdpSocket.bind({ host, port: 0 }, 'host', (bytes) => {
      const message = decodeMessage(bytes);
      if (message.version === undefined) this.#garbled = message.reason;
      else if (message.version !== '3') this.#requester.take(message);
      else {
        const reply = this.#outstanding.match(message);
        if (reply) this.#requester.take(reply);
      }
    });
    return this.#socket;
  }
}
