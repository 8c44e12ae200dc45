import type { Clock } from '../model/clock.ts';
import { type Endpoint, formatEndpoint } from '../model/endpoint.ts';
import { messageOf } from '../model/errors.ts';
import { printable } from '../model/text.ts';
import { AddressFilter } from '../snmp/address-filter.ts';
import { textOf } from '../snmp/delivery/detail-fields.ts';
import { type Answer, type Credentials, Requester } from '../snmp/delivery/requester.ts';
import { STANDING, STANDING_OID } from '../snmp/delivery/wire.ts';
import { type CommunityMessage, decodeMessage, encodeMessage } from '../snmp/message.ts';
import { trapOf } from '../snmp/notification.ts';
import { sameOid } from '../snmp/oid.ts';
import { type AnyPdu, makePdu, type Pdu } from '../snmp/pdu.ts';
import type { Envelope } from '../snmp/usm/envelope.ts';
import { REPORT_TEXTS } from '../snmp/usm/reports.ts';
import type { EngineSighting, Refused, Usm } from '../snmp/usm/usm.ts';
import type { Varbind } from '../snmp/varbind.ts';
import type { ManagerConfig } from './config.ts';
import type { Counters } from './counters.ts';
import type { Report } from './notification.ts';
import { PortSockets } from './port-sockets.ts';
import { reportOf } from './report.ts';
import type { SiteKeys } from './site-keys.ts';
import type { Contact } from './stream.ts';

/** A datagram of notifications that passed every check, and is not stored yet. */
export interface Arrival {
  report: Report;
  contact: Contact;
  /** The sender's sysUpTime, in ms. */
  upTime: number;
  /** The engine that sent an SNMPv3 trap. */
  engine: EngineSighting | undefined;
  /** Answers an inform, with these in place of its own varbinds. */
  answer: ((varbinds?: readonly Varbind[]) => void) | undefined;
}

// Our own traps take 1,400 bytes; this leaves room for a relay that adds varbinds.
const LARGEST_NOTIFICATION = 8192;
const CLOCK_CHECK = { timeout: 3000, mostAtOnce: 256 };

const endpointOf = ({ address, port }: Contact): Endpoint => ({ host: address, port });

/** The site that `trapline doctor` asks for; undefined if this is another PDU. */
function askedFor(pdu: AnyPdu): string | undefined {
  const [varbind] = pdu.varbinds;
  return pdu.type === 'get' && varbind && sameOid(varbind.oid, STANDING_OID)
    ? textOf(varbind)
    : undefined;
}

/** The manager's one UDP port: notifications come in, and requests to sites go out. */
export class Port {
  /** Until it is set, notifications are dropped. */
  onArrival: (arrival: Arrival) => void = (): void => {};
  /** Datagrams of any kind. */
  received = 0;
  readonly requester: Requester;
  readonly #config: ManagerConfig;
  readonly #usm: Usm;
  readonly #keys: SiteKeys;
  readonly #clock: Clock;
  readonly #counters: Counters;
  /** The senders whose SNMPv3 clock is being checked. */
  readonly #checking = new Set<string>();
  #communities: ReadonlySet<string> = new Set();
  #filter: AddressFilter | undefined;
  #sockets: PortSockets | undefined;

  constructor(config: ManagerConfig, usm: Usm, keys: SiteKeys, clock: Clock, counters: Counters) {
    this.#config = config;
    this.#usm = usm;
    this.#keys = keys;
    this.#clock = clock;
    this.#counters = counters;
    this.requester = new Requester(clock);
    keys.changed.add((user, valid) => (valid ? usm.addUser(user) : usm.removeUser(user)));
    this.reconfigure();
  }

  /** Takes over what has changed in the configuration, but for `listen`. */
  reconfigure(): void {
    const { community, from, users } = this.#config;
    this.#communities = new Set(community);
    this.#filter = from && new AddressFilter(from);
    this.#usm.setUsers([...users, ...this.#keys.users()]);
  }

  /** Returns the address as bound. */
  async open(listen: Endpoint): Promise<Endpoint> {
    this.#sockets = await PortSockets.open(listen, this.#clock, (bytes, from, local) =>
      this.#receive(bytes, from, local),
    );
    return this.#sockets.address;
  }

  ask(to: Contact, credentials: Credentials, pdu: Pdu, timeout: number): Promise<Answer> {
    return this.requester.ask(credentials, pdu, timeout, (bytes) => this.#send(bytes, to));
  }

  async close(): Promise<void> {
    this.requester.close();
    await this.#sockets?.close();
  }

  #send(bytes: Buffer, to: Contact): void {
    this.#sockets?.send(bytes, endpointOf(to), to.local);
  }

  #receive(bytes: Buffer, from: Endpoint, local: string | undefined): void {
    this.received++;
    const contact: Contact = { address: from.host, port: from.port, version: '3' };
    if (local) contact.local = local;
    if (this.#filter && !this.#filter.allows(from.host)) {
      this.#drop('unauthorised', contact, 'its address is not listed in "from"');
      return;
    }
    const message = decodeMessage(bytes);
    if (message.version === undefined) this.#drop('malformed', contact, message.reason);
    else if (bytes.length > LARGEST_NOTIFICATION && !this.#isReply(message)) {
      this.#drop('malformed', contact, `it is longer than ${LARGEST_NOTIFICATION} bytes`);
    } else if (message.version === '3') this.#receiveV3(message, contact);
    else if (message.pdu.type === 'response') this.requester.take(message);
    else this.#receiveCommunity(message, contact);
  }

  #isReply(message: CommunityMessage | Envelope): boolean {
    return message.version === '3' ? !message.reportable : message.pdu.type === 'response';
  }

  #receiveCommunity({ version, community, pdu }: CommunityMessage, contact: Contact): void {
    contact.version = version;
    const encode = (response: Pdu): Buffer => encodeMessage(version, community, response);
    const notifies = this.#communities.has(community);
    if (askedFor(pdu) !== undefined) {
      const { ackCommunity, ackUser } = this.#config;
      this.#tellStanding(
        pdu as Pdu,
        contact,
        notifies,
        ackUser === undefined && community === ackCommunity,
        encode,
      );
    } else if (notifies) this.#accept(pdu, contact, undefined, encode);
    else
      this.#drop(
        'unauthorised',
        contact,
        "its community is wrong; check the site's managers entry",
      );
  }

  #receiveV3(envelope: Envelope, contact: Contact): void {
    const message = this.#usm.receive(envelope, `${contact.address} ${contact.port}`);
    if (message.kind === 'response' || message.kind === 'report') {
      this.requester.take(message);
    } else if (message.kind === 'accepted') {
      const { pdu, user, engineId } = message;
      const encode = (response: Pdu): Buffer => this.#usm.encodeResponse(message, response);
      const { boots, time } = envelope;
      const engine = pdu.type === 'trap' ? { id: Buffer.from(engineId), boots, time } : undefined;
      contact.user = user.name;
      if (askedFor(pdu) === undefined) this.#accept(pdu, contact, engine, encode);
      else this.#tellStanding(pdu as Pdu, contact, true, true, encode);
    } else this.#refuseV3(message, envelope, contact);
  }

  #refuseV3({ answer, reason, user }: Refused, envelope: Envelope, contact: Contact): void {
    if (answer) this.#send(answer, contact);
    if (reason === 'notInTimeWindow' && user) void this.#checkClock(user, envelope, contact);
    // The first two are steps of discovery.
    if (reason === 'unknownEngineId' || reason === 'notInTimeWindow' || reason === 'stray') return;
    if (reason === 'malformed') this.#drop('malformed', contact, 'its PDU cannot be read');
    else if (reason === 'levelTooLow')
      this.#drop('unauthorised', contact, 'its security level is too low');
    else this.#drop('unauthorised', contact, REPORT_TEXTS[reason]);
  }

  /**
   * An authentic trap whose engine's clock has gone back is a replay, or comes from a site that runs
   * from an old image. Only the site can answer a new request, so that decides.
   */
  async #checkClock(
    user: NonNullable<Refused['user']>,
    envelope: Envelope,
    contact: Contact,
  ): Promise<void> {
    const sender = `${contact.address} ${contact.port}`;
    const why =
      'its SNMPv3 clock has gone back, as when a site starts from an old image; it is believed once it answers';
    this.#drop('unauthorised', contact, why);
    if (this.#checking.has(sender) || this.#checking.size >= CLOCK_CHECK.mostAtOnce) return;
    this.#checking.add(sender);
    const { engineId, boots, time } = envelope;
    const peer = this.#usm.peer(user, { id: engineId, boots, time });
    const { pdu } = await this.ask(
      contact,
      { version: '3', peer },
      makePdu('get', 0, []),
      CLOCK_CHECK.timeout,
    );
    if (pdu) this.#usm.trustClock(peer, sender);
    this.#checking.delete(sender);
  }

  /** The answer is no longer than the question, so it amplifies nothing. */
  #tellStanding(
    pdu: Pdu,
    contact: Contact,
    notifies: boolean,
    confirms: boolean,
    encode: (response: Pdu) => Buffer,
  ): void {
    const { ackCommunity, ackUser } = this.#config;
    const allowed = notifies && !this.#keys.objectionTo(askedFor(pdu) ?? '', contact.user);
    if (!allowed && !confirms)
      this.#drop('unauthorised', contact, 'its community or user is wrong for its site');
    let value = (allowed ? STANDING.notifies : 0) + (confirms ? STANDING.confirms : 0);
    if (ackUser !== undefined) value += STANDING.asUser;
    else if (ackCommunity === undefined && contact.version !== '3') value += STANDING.asksNobody;
    this.#send(
      encode(makePdu('response', pdu.requestId, [{ oid: STANDING_OID, type: 'integer', value }])),
      contact,
    );
  }

  #accept(
    pdu: AnyPdu,
    contact: Contact,
    engine: EngineSighting | undefined,
    encode: (response: Pdu) => Buffer,
  ): void {
    const trap = trapOf(pdu);
    let report: Report | undefined;
    try {
      report = trap && reportOf(trap, this.#clock.now());
    } catch (error) {
      this.#drop('malformed', contact, `its bundle is refused, since ${messageOf(error)}`);
      return;
    }
    if (!trap || !report) {
      this.#counters.values.foreign++;
      return;
    }
    const objection = this.#keys.objectionTo(report.site, contact.user);
    if (objection) {
      this.#drop(
        'unauthorised',
        contact,
        `it claims to be ${printable(report.site)}, but ${objection}`,
      );
      return;
    }
    const answer =
      pdu.type === 'inform'
        ? (given?: readonly Varbind[]): void => {
            const varbinds = given ? [...pdu.varbinds.slice(0, 2), ...given] : pdu.varbinds;
            this.#send(encode(makePdu('response', pdu.requestId, varbinds)), contact);
          }
        : undefined;
    this.onArrival({ report, contact, upTime: trap.upTime * 10, engine, answer });
  }

  #drop(counter: 'malformed' | 'unauthorised', from: Contact, why: string): void {
    this.#counters.complain(
      counter,
      () => `dropped a packet from ${formatEndpoint(endpointOf(from))}: ${why}`,
    );
  }
}
