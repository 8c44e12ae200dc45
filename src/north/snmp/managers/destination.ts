import { isIP } from 'node:net';
import type { Clock } from '../../../model/clock.ts';
import type { Endpoint } from '../../../model/endpoint.ts';
import { codeOf } from '../../../model/errors.ts';
import { type Route, routesTo } from '../../../snmp/udp.ts';
import type { Agent } from '../contracts.ts';

const RESOLVE_EVERY = 60_000;
const RETRY_AFTER = 2000;
const MOST_WAITING = 8;

/** One way to a manager: one of its addresses, from one of the agent's sockets. */
interface Way {
  to: Endpoint;
  from: string | undefined;
}

/**
 * Where one manager's datagrams go, and where from. The name and the route are looked up in the
 * background, and again as they are used.
 */
export class Destination {
  /** Why the last datagram or look-up failed. */
  problem: string | undefined;
  readonly #address: Endpoint;
  readonly #agent: Agent;
  readonly #clock: Clock;
  readonly #onLookedUp: () => void;
  /** The one in use first. */
  #ways: Way[] = [];
  #waiting: Buffer[] = [];
  #lookUpAt = 0;

  constructor(address: Endpoint, agent: Agent, clock: Clock, onLookedUp: () => void) {
    this.#address = address;
    this.#agent = agent;
    this.#clock = clock;
    this.#onLookedUp = onLookedUp;
    this.refresh();
  }

  /** `pending` until the first look-up has ended. */
  get state(): 'known' | 'pending' | 'unknown' {
    if (this.#ways.length > 0) return 'known';
    return this.problem === undefined ? 'pending' : 'unknown';
  }

  /** `watched` learns why a datagram could not leave, which costs a callback. */
  send(bytes: Buffer, watched = false): void {
    this.refresh();
    const [way] = this.#ways;
    if (!way) return;
    if (watched) this.problem = undefined;
    this.#agent.send(bytes, way.to, watched ? this.#failed : undefined, way.from);
  }

  /** For what is not sent again, and so must wait for the first look-up. */
  sendWhenKnown(bytes: Buffer): void {
    if (this.state !== 'pending') this.send(bytes);
    else if (this.#waiting.length < MOST_WAITING) this.#waiting.push(bytes);
  }

  /** Nothing comes back this way. The routes may have changed, too. */
  tryAnother(): void {
    this.#ways.push(...this.#ways.splice(0, 1));
    if (this.#lookUpAt === Infinity) return;
    const pause = isIP(this.#address.host) ? 0 : RESOLVE_EVERY / 4;
    this.#lookUpAt = Math.min(this.#lookUpAt, this.#clock.monotonic() + pause);
  }

  /** Looks the name up if that is due. The last address stays in use while the look-up fails. */
  refresh(): void {
    if (this.#clock.monotonic() < this.#lookUpAt) return;
    const { host } = this.#address;
    this.#lookUpAt = Infinity;
    void routesTo(host)
      .then((routes) => {
        if (this.#ways.length === 0 || !isIP(host)) this.problem = undefined;
        this.#adopt(routes);
        return routes[0].source ? RESOLVE_EVERY : RETRY_AFTER;
      })
      .catch((error: unknown) => {
        this.problem = `cannot resolve ${host} (${codeOf(error)}); check the address and DNS`;
        return RETRY_AFTER;
      })
      .then((pause) => {
        this.#lookUpAt = this.#clock.monotonic() + pause;
        for (const bytes of this.#waiting.splice(0)) this.send(bytes);
        this.#onLookedUp();
      });
  }

  /**
   * Where the agent does not listen on the route's own address, its socket is still tried first: a
   * manager may be set up to confirm to that one. The way in use stays while it exists.
   */
  #adopt(routes: readonly Route[]): void {
    const ways = routes.flatMap(({ address, source }): Way[] => {
      const to = { host: address, port: this.#address.port };
      const direct = source === undefined || this.#agent.listensOn(source);
      return direct
        ? [{ to, from: source }]
        : [
            { to, from: undefined },
            { to, from: 'spare' },
          ];
    });
    const [used] = this.#ways;
    const at = ways.findIndex(({ to, from }) => to.host === used?.to.host && from === used.from);
    this.#ways = [...ways.splice(Math.max(0, at)), ...ways];
  }

  readonly #failed = (error: Error): void => {
    this.problem = `cannot send to it (${codeOf(error)}); check the route`;
  };
}
