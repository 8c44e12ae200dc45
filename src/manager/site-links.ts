import type { Clock } from '../model/clock.ts';
import type { Credentials } from '../snmp/delivery/requester.ts';
import { RoundTrip } from '../snmp/delivery/round-trip.ts';
import { type Oid, parseOid } from '../snmp/oid.ts';
import type { Pdu } from '../snmp/pdu.ts';
import type { UsmPeer } from '../snmp/usm/peer.ts';
import type { Usm } from '../snmp/usm/usm.ts';
import type { ManagerConfig } from './config.ts';
import type { Port } from './port.ts';
import type { Contact, Site } from './site.ts';

export interface Persistence {
  tries: number;
  /** Ends the tries early when it turns false. */
  wanted?(): boolean;
  /** If not the site's present one. */
  contact?: Contact;
}

interface Link {
  roundTrip: RoundTrip;
  peer?: UsmPeer;
  /** Why the last request failed. */
  problem?: string;
}

const FIRST_TIMEOUT = 500;
// Loss on these links is mostly noise, and a request is small.
const MOST_BACK_OFF = 3;

/** Sends requests to sites, from the port that their traps came to. */
export class SiteLinks {
  readonly #links = new WeakMap<Site, Link>();
  readonly #roots = new Map<string, Oid>();
  readonly #config: ManagerConfig;
  readonly #port: Port;
  readonly #usm: Usm;
  readonly #clock: Clock;

  constructor(config: ManagerConfig, port: Port, usm: Usm, clock: Clock) {
    this.#config = config;
    this.#port = port;
    this.#usm = usm;
    this.#clock = clock;
  }

  get outstanding(): number {
    return this.#port.requester.outstanding;
  }

  rootOf({ record }: Site): Oid {
    let root = this.#roots.get(record.root);
    if (!root) {
      if (this.#roots.size >= 1024) this.#roots.clear();
      root = parseOid(record.root);
      this.#roots.set(record.root, root);
    }
    return root;
  }

  roundTripOf(site: Site): number | undefined {
    return this.#links.get(site)?.roundTrip.smoothed;
  }

  /** Why the site did not answer the last request. */
  problemOf(site: Site): string | undefined {
    return this.#links.get(site)?.problem;
  }

  /** A trap shows the site's engine, which saves discovery. */
  sawEngine(site: Site, contact: Contact, engineId: Buffer): void {
    const link = this.#linkOf(site);
    if (link.peer?.engineId?.equals(engineId)) return;
    const user = this.#userFor(contact, engineId);
    if (user) link.peer = this.#usm.peer(user, engineId);
  }

  canAsk(site: Site): boolean {
    return this.credentialsOf(site) !== undefined;
  }

  credentialsOf(site: Site, contact: Contact = site.record.contact): Credentials | undefined {
    const { ackCommunity: community, ackUser } = this.#config;
    if (contact.version !== '3' && ackUser === undefined) {
      return community === undefined ? undefined : { version: contact.version, community };
    }
    const link = this.#linkOf(site);
    if (link.peer?.user.name !== (ackUser ?? contact.user)) {
      const user = this.#userFor(contact);
      link.peer = user && this.#usm.peer(user);
    }
    return link.peer && { version: '3', peer: link.peer };
  }

  /** The Response, which may hold an error; undefined if none came. */
  async ask(
    site: Site,
    pdu: Pdu,
    { tries, wanted, contact: other }: Persistence,
  ): Promise<Pdu | undefined> {
    const link = this.#linkOf(site);
    for (let tried = 0; tried < tries && !this.#port.requester.closed; tried++) {
      if (tried > 0 && wanted?.() === false) return undefined;
      const contact = other ?? site.record.contact;
      const credentials = this.credentialsOf(site, contact);
      if (!credentials) {
        link.problem = 'the manager has no ackCommunity; give --ack-community';
        return undefined;
      }
      // Until the round trip is known, it may be longer than any of the first timeouts.
      const misses = Math.min(
        tried,
        MOST_BACK_OFF + (link.roundTrip.smoothed === undefined ? 1 : 0),
      );
      const timeout = link.roundTrip.timeout(misses, Math.random());
      const sentAt = this.#clock.monotonic();
      const to = { host: contact.address, port: contact.port };
      const answer = await this.#port.ask(to, credentials, pdu, timeout);
      if (answer.pdu) {
        link.roundTrip.count(tried > 0);
        link.roundTrip.sample(this.#clock.monotonic() - sentAt);
        link.problem = undefined;
        return answer.pdu;
      }
      link.problem =
        answer.refusal ?? "no answer; check the link, and the site's ackCommunity and ackFrom";
    }
    // The link may have become slower than the longest timeout that its history allows.
    link.roundTrip = new RoundTrip(FIRST_TIMEOUT);
    return undefined;
  }

  #userFor(contact: Contact, engineId?: Buffer): ManagerConfig['users'][number] | undefined {
    const { users, ackUser = contact.user } = this.#config;
    const named = users.filter(({ name }) => name === ackUser);
    const hex = engineId?.toString('hex');
    return (
      named.find((user) => user.engineId === hex) ??
      named.find((user) => !user.engineId) ??
      named[0]
    );
  }

  #linkOf(site: Site): Link {
    let link = this.#links.get(site);
    if (!link) {
      link = { roundTrip: new RoundTrip(FIRST_TIMEOUT) };
      this.#links.set(site, link);
    }
    return link;
  }
}
