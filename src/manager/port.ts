import type { Clock } from '../model/clock.ts';
import { type Endpoint, formatEndpoint } from '../model/endpoint.ts';
import { AddressFilter } from '../snmp/address-filter.ts';
import { type Answer, type Credentials, Requester } from '../snmp/delivery/requester.ts';
import { type CommunityMessage, decodeMessage, encodeMessage } from '../snmp/message.ts';
import { trapOf } from '../snmp/notification.ts';
import { type AnyPdu, makePdu, type Pdu } from '../snmp/pdu.ts';
import { UdpSocket } from '../snmp/udp.ts';
import type { Envelope } from '../snmp/usm/envelope.ts';
import { REPORT_TEXTS } from '../snmp/usm/reports.ts';
import type { Usm } from '../snmp/usm/usm.ts';
import type { ManagerConfig } from './config.ts';
import type { Counters } from './counters.ts';
import type { Report } from './notification.ts';
import { reportOf } from './report.ts';
import type { Contact } from './site.ts';

/** A notification that passed every check, and is not stored yet. */
export interface Arrival {
  report: Report;
  contact: Contact;
  /** The sender's sysUpTime, in ms. */
  upTime: number;
  /** The engine that sent an SNMPv3 trap. */
  engineId: Buffer | undefined;
  /** Answers an inform. */
  answer: (() => void) | undefined;
}

// Our own traps take 1,400 bytes; this leaves room for a relay that adds varbinds.
const LARGEST_NOTIFICATION = 8192;

/** The manager's one UDP port: notifications come in, and requests to sites go out. */
export class Port {
  /** Until it is set, notifications are dropped. */
  onArrival: (arrival: Arrival) => void = (): void => {};
  /** Datagrams of any kind. */
  received = 0;
  readonly requester: Requester;
  readonly #config: ManagerConfig;
  #communities: ReadonlySet<string> = new Set();
  #filter: AddressFilter | undefined;
  readonly #usm: Usm;
  readonly #clock: Clock;
  readonly #counters: Counters;
  #socket: UdpSocket | undefined;

  constructor(config: ManagerConfig, usm: Usm, clock: Clock, counters: Counters) {
    this.#config = config;
    this.#usm = usm;
    this.#clock = clock;
    this.#counters = counters;
    this.requester = new Requester(clock);
    this.reconfigure();
  }

  /** Takes over what has changed in the configuration, but for `listen`. */
  reconfigure(): void {
    const { community, from, users } = this.#config;
    this.#communities = new Set(community);
    this.#filter = from && new AddressFilter(from);
    this.#usm.setUsers(users);
  }

  /** Returns the address as bound. */
  async open(listen: Endpoint): Promise<Endpoint> {
    this.#socket = await UdpSocket.bind(listen, '--listen', (bytes, from) =>
      this.#receive(bytes, from),
    );
    return this.#socket.local;
  }

  ask(to: Endpoint, credentials: Credentials, pdu: Pdu, timeout: number): Promise<Answer> {
    return this.requester.ask(credentials, pdu, timeout, (bytes) => this.#socket?.send(bytes, to));
  }

  async close(): Promise<void> {
    this.requester.close();
    await this.#socket?.close();
  }

  #receive(bytes: Buffer, from: Endpoint): void {
    this.received++;
    if (this.#filter && !this.#filter.allows(from.host)) {
      this.#drop('unauthorised', from, 'its address is not listed in "from"');
      return;
    }
    const message = decodeMessage(bytes);
    if (message.version === undefined) this.#drop('malformed', from, message.reason);
    else if (bytes.length > LARGEST_NOTIFICATION && !this.#isReply(message)) {
      this.#drop('malformed', from, `it is longer than ${LARGEST_NOTIFICATION} bytes`);
    } else if (message.version === '3') this.#receiveV3(message, from);
    else if (message.pdu.type === 'response') this.requester.take(message);
    else if (!this.#communities.has(message.community)) {
      this.#drop('unauthorised', from, "its community is wrong; check the site's managers entry");
    } else {
      const { version, community, pdu } = message;
      const contact = { address: from.host, port: from.port, version };
      this.#accept(pdu, contact, undefined, (response) =>
        encodeMessage(version, community, response),
      );
    }
  }

  #isReply(message: CommunityMessage | Envelope): boolean {
    return message.version === '3' ? !message.reportable : message.pdu.type === 'response';
  }

  #receiveV3(envelope: Envelope, from: Endpoint): void {
    const message = this.#usm.receive(envelope);
    if (message.kind === 'response' || message.kind === 'report') {
      this.requester.take(message);
    } else if (message.kind === 'accepted') {
      const contact: Contact = {
        address: from.host,
        port: from.port,
        version: '3',
        user: message.user.name,
      };
      const engineId = message.pdu.type === 'trap' ? Buffer.from(message.engineId) : undefined;
      this.#accept(message.pdu, contact, engineId, (pdu) => this.#usm.encodeResponse(message, pdu));
    } else {
      const { answer, reason } = message;
      if (answer) this.#socket?.send(answer, from);
      // The first two are steps of discovery.
      if (reason === 'unknownEngineId' || reason === 'notInTimeWindow' || reason === 'stray')
        return;
      if (reason === 'malformed') this.#drop('malformed', from, 'its PDU cannot be read');
      else if (reason === 'levelTooLow')
        this.#drop('unauthorised', from, 'its security level is too low');
      else this.#drop('unauthorised', from, REPORT_TEXTS[reason]);
    }
  }

  #accept(
    pdu: AnyPdu,
    contact: Contact,
    engineId: Buffer | undefined,
    encode: (response: Pdu) => Buffer,
  ): void {
    const trap = trapOf(pdu);
    const report = trap && reportOf(trap, this.#clock.now());
    if (!trap || !report) {
      this.#counters.values.foreign++;
      return;
    }
    const answer =
      pdu.type === 'inform'
        ? (): void => {
            const to = { host: contact.address, port: contact.port };
            this.#socket?.send(encode(makePdu('response', pdu.requestId, pdu.varbinds)), to);
          }
        : undefined;
    this.onArrival({ report, contact, upTime: trap.upTime * 10, engineId, answer });
  }

  #drop(counter: 'malformed' | 'unauthorised', from: Endpoint, why: string): void {
    this.#counters.complain(counter, () => `dropped a packet from ${formatEndpoint(from)}: ${why}`);
  }
}
