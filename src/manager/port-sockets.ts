import { networkInterfaces } from 'node:os';
import { type Clock, every, type Timer } from '../model/clock.ts';
import type { Endpoint } from '../model/endpoint.ts';
import { UdpSocket } from '../snmp/udp.ts';

/** `local` is the address that it was sent to, where the host has several. */
export type PortHandler = (bytes: Buffer, from: Endpoint, local: string | undefined) => void;

const SCAN_EVERY = 2000;
const MOST_ADDRESSES = 256;
const SETTING = '--listen';

/** The host's addresses, if the kernel might answer from another than the one that was dialled. */
function ambiguousAddresses(wildcard: string): string[] {
  const usable = Object.values(networkInterfaces())
    .flatMap((each) => each ?? [])
    .filter(
      ({ address, family }) =>
        (wildcard === '::' || family === 'IPv4') && !/^(127\.0\.0\.1|::1|fe80:.*)$/.test(address),
    );
  const ambiguous = usable.some(
    (one) => one.internal || usable.some((other) => other !== one && other.family === one.family),
  );
  return ambiguous ? usable.slice(0, MOST_ADDRESSES).map(({ address }) => address) : [];
}

/**
 * The sockets of the manager's port. A NAT passes an answer only from the address that the site
 * dialled, which Node.js does not tell of a wildcard socket; so each address gets a socket too.
 */
export class PortSockets {
  readonly #handle: PortHandler;
  readonly #own = new Map<string, UdpSocket>();
  #main: UdpSocket;
  /** The wildcard lets other sockets have its port. It does so only once that is needed. */
  #shared = false;
  #timer: Timer | undefined;
  #scanning: Promise<void> | undefined;

  private constructor(main: UdpSocket, handle: PortHandler) {
    this.#main = main;
    this.#handle = handle;
  }

  static async open(listen: Endpoint, clock: Clock, handle: PortHandler): Promise<PortSockets> {
    // Bound alone at first, so that a port in use is an error.
    const main = await UdpSocket.bind(listen, SETTING, (bytes, from) =>
      handle(bytes, from, undefined),
    );
    const sockets = new PortSockets(main, handle);
    if (main.local.host === '0.0.0.0' || main.local.host === '::') {
      await sockets.#scan();
      sockets.#timer = every(clock, SCAN_EVERY, () => {
        sockets.#scanning ??= sockets.#scan().finally(() => {
          sockets.#scanning = undefined;
        });
      });
    }
    return sockets;
  }

  /** As bound. */
  get address(): Endpoint {
    return this.#main.local;
  }

  send(bytes: Buffer, to: Endpoint, local: string | undefined): void {
    ((local && this.#own.get(local)) || this.#main).send(bytes, to);
  }

  async close(): Promise<void> {
    this.#timer?.cancel();
    await this.#scanning;
    await Promise.all([this.#main, ...this.#own.values()].map((socket) => socket.close()));
  }

  /** What fails, such as an address that is not ready, is tried again at the next scan. */
  async #scan(): Promise<void> {
    const { host, port } = this.address;
    const bind = (at: string, local: string | undefined): Promise<UdpSocket> =>
      UdpSocket.bind(
        { host: at, port },
        SETTING,
        (bytes, from) => this.#handle(bytes, from, local),
        true,
      );
    try {
      const wanted = ambiguousAddresses(host);
      if (!this.#shared && (wanted.length > 0 || this.#main.closed)) {
        await this.#main.close();
        this.#main = await bind(host, undefined);
        this.#shared = true;
      }
      for (const [address, socket] of this.#own) {
        if (wanted.includes(address)) continue;
        this.#own.delete(address);
        await socket.close();
      }
      const missing = wanted.filter((address) => !this.#own.has(address));
      await Promise.allSettled(
        missing.map(async (address) => this.#own.set(address, await bind(address, address))),
      );
    } catch {
      // See above.
    }
  }
}
