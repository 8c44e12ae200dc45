import type { Clock } from '../model/clock.ts';
import type { Credentials } from '../snmp/delivery/requester.ts';
import { RoundTrip } from '../snmp/delivery/round-trip.ts';
import { type Oid, parseOid } from '../snmp/oid.ts';
import type { Pdu } from '../snmp/pdu.ts';
import type { UsmPeer } from '../snmp/usm/peer.ts';
import type { UsmUser } from '../snmp/usm/user.ts';
import type { EngineSighting, Usm } from '../snmp/usm/usm.ts';
import type { ManagerConfig } from './config.ts';
import type { Port } from './port.ts';
import { boxOf, type Site, streamFor, streamsOf } from './site.ts';
import type { SiteKeys } from './site-keys.ts';
import type { Contact, Route } from './stream.ts';

export interface Persistence {
  tries: number;
  /** Ends the tries early when it turns false. */
  wanted?(): boolean;
  /** Goes this way alone. Otherwise the tries take turns among the paths of one box. */
  via?: Route;
  /** Goes to the box that reported this alarm, in case two claim the name. */
  alarmId?: number;
  /** Sent in place of the request from the second try on. */
  repeat?(): Pdu;
}

interface Link {
  roundTrip: RoundTrip;
  peer?: UsmPeer | undefined;
  engine?: EngineSighting;
  /** Why the last request failed. */
  problem?: string | undefined;
}

const FIRST_TIMEOUT = 500;
// Loss on these links is mostly noise, and a request is small.
const MOST_BACK_OFF = 3;

/** Sends requests to sites, from the port that their traps came to. */
export class SiteLinks {
  readonly #links = new WeakMap<Route, Link>();
  readonly #roots = new Map<string, Oid>();
  readonly #config: ManagerConfig;
  readonly #port: Port;
  readonly #usm: Usm;
  readonly #keys: SiteKeys;
  readonly #clock: Clock;

  constructor(config: ManagerConfig, port: Port, usm: Usm, keys: SiteKeys, clock: Clock) {
    this.#config = config;
    this.#port = port;
    this.#usm = usm;
    this.#keys = keys;
    this.#clock = clock;
  }

  get outstanding(): number {
    return this.#port.requester.outstanding;
  }

  rootOf(site: Site, via: Route = site.record.streams[0]): Oid {
    let root = this.#roots.get(via.root);
    if (!root) {
      if (this.#roots.size >= 1024) this.#roots.clear();
      root = parseOid(via.root);
      this.#roots.set(via.root, root);
    }
    return root;
  }

  /** False for a gateway of the first release, which sends no details and takes no actions. */
  isModern(site: Site): boolean {
    return boxOf(site, site.record.streams[0]).run !== undefined;
  }

  roundTripOf(site: Site): number | undefined {
    return this.#links.get(site.record.streams[0])?.roundTrip.smoothed;
  }

  /** Why the site did not answer the last request. */
  problemOf(site: Site, via: Route = site.record.streams[0]): string | undefined {
    return this.#links.get(via)?.problem;
  }

  /** A trap shows the site's engine and its clock, which saves discovery. */
  sawEngine(via: Route, engine: EngineSighting | undefined): void {
    if (!engine) return;
    const link = this.#linkOf(via);
    if (link.engine?.boots !== engine.boots || !link.engine.id.equals(engine.id))
      link.peer = undefined;
    link.engine = engine;
  }

  canAsk(site: Site, via?: Route): boolean {
    return this.credentialsOf(site, via) !== undefined;
  }

  credentialsOf(site: Site, via: Route = site.record.streams[0]): Credentials | undefined {
    const { contact } = via;
    const { ackCommunity: community, ackUser } = this.#config;
    if (contact.version !== '3' && ackUser === undefined) {
      return community === undefined ? undefined : { version: contact.version, community };
    }
    const link = this.#linkOf(via);
    const user = this.#userFor(site, contact, link.engine?.id);
    if (link.peer?.user !== user) link.peer = user && this.#usm.peer(user, link.engine);
    return link.peer && { version: '3', peer: link.peer };
  }

  /** The Response, which may hold an error; undefined if none came. */
  async ask(site: Site, pdu: Pdu, persistence: Persistence): Promise<Pdu | undefined> {
    const { tries, wanted, via, alarmId, repeat } = persistence;
    const ways = via
      ? [via]
      : streamsOf(site, alarmId ? streamFor(site, alarmId) : site.record.streams[0]);
    for (let tried = 0; tried < tries && !this.#port.requester.closed; tried++) {
      if (tried > 0 && wanted?.() === false) return undefined;
      const way = ways[tried % ways.length] as Route;
      const link = this.#linkOf(way);
      const credentials = this.credentialsOf(site, way);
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
      const answer = await this.#port.ask(
        way.contact,
        credentials,
        tried > 0 && repeat ? repeat() : pdu,
        timeout,
      );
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
    for (const way of ways) this.#linkOf(way).roundTrip = new RoundTrip(FIRST_TIMEOUT);
    return undefined;
  }

  #userFor(site: Site, contact: Contact, engineId?: Buffer): UsmUser | undefined {
    const own = this.#keys.of(site.name);
    if (own && own.name === contact.user) return own;
    const { users, ackUser = contact.user } = this.#config;
    const named = users.filter(({ name }) => name === ackUser);
    if (named.length < 2) return named[0];
    const hex = engineId?.toString('hex');
    return (
      named.find((user) => user.engineId === hex) ??
      named.find((user) => !user.engineId) ??
      named[0]
    );
  }

  #linkOf(via: Route): Link {
    let link = this.#links.get(via);
    if (!link) {
      link = { roundTrip: new RoundTrip(FIRST_TIMEOUT) };
      this.#links.set(via, link);
    }
    return link;
  }
}
