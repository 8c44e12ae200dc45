import { isIP } from 'node:net';
import type { Clock } from '../../../model/clock.ts';
import type { Endpoint } from '../../../model/endpoint.ts';
import { codeOf } from '../../../model/errors.ts';
import { resolveHost } from '../../../snmp/udp.ts';
import type { Agent } from '../contracts.ts';

const RESOLVE_EVERY = 60_000;
const RETRY_AFTER = 2000;

/** Where one manager's datagrams go. A name is looked up in the background, and again as it is used. */
export class Destination {
  /** Why the last datagram or look-up failed. */
  problem: string | undefined;
  readonly #address: Endpoint;
  readonly #agent: Agent;
  readonly #clock: Clock;
  readonly #onLookedUp: () => void;
  #to: Endpoint | undefined;
  #lookUpAt: number;

  constructor(address: Endpoint, agent: Agent, clock: Clock, onLookedUp: () => void) {
    this.#address = address;
    this.#agent = agent;
    this.#clock = clock;
    this.#onLookedUp = onLookedUp;
    this.#to = isIP(address.host) ? address : undefined;
    this.#lookUpAt = this.#to ? Infinity : 0;
    this.refresh();
  }

  /** `pending` until the first look-up has ended. */
  get state(): 'known' | 'pending' | 'unknown' {
    if (this.#to) return 'known';
    return this.problem === undefined ? 'pending' : 'unknown';
  }

  /** `watched` learns why a datagram could not leave, which costs a callback. */
  send(bytes: Buffer, watched = false): void {
    if (this.#lookUpAt !== Infinity) this.refresh();
    if (!this.#to) return;
    if (watched) this.problem = undefined;
    this.#agent.send(bytes, this.#to, watched ? this.#failed : undefined);
  }

  /** Looks the name up if that is due. The last address stays in use while the look-up fails. */
  refresh(): void {
    if (this.#clock.monotonic() < this.#lookUpAt) return;
    const { host, port } = this.#address;
    this.#lookUpAt = Infinity;
    void resolveHost(host)
      .then((address) => {
        this.#to = { host: address, port };
        this.problem = undefined;
        return RESOLVE_EVERY;
      })
      .catch((error: unknown) => {
        this.problem = `cannot resolve ${host} (${codeOf(error)}); check the address and DNS`;
        return RETRY_AFTER;
      })
      .then((pause) => {
        this.#lookUpAt = this.#clock.monotonic() + pause;
        this.#onLookedUp();
      });
  }

  readonly #failed = (error: Error): void => {
    this.problem = `cannot send to it (${codeOf(error)}); check the route`;
  };
}
