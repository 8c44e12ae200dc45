import { createSocket, type Socket, type SocketOptions } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { type Endpoint, formatEndpoint } from '../model/endpoint.ts';
import { listenError } from '../model/errors.ts';

/** `from.host` is an address; an IPv4 sender has its plain form even on an IPv6 socket. */
export type DatagramHandler = (bytes: Buffer, from: Endpoint, socket: UdpSocket) => void;

/** Room for a burst while a commit is flushed. The kernel caps it at net.core.rmem_max. */
const RECEIVE_BUFFER = 4 * 1024 * 1024;
const MAPPED = '::ffff:';
const DISCARD_PORT = 9;
const MOST_ADDRESSES = 16;

// Node's own lookup puts each send off to the next tick, even for an address.
const noLookup = ((
  address: string,
  family: number,
  done: (error: null, address: string, family: number) => void,
): void => done(null, address, family)) as unknown as SocketOptions['lookup'];

/** A bound UDP socket that sends to addresses, never to names. */
export class UdpSocket {
  /** As bound: with the port that the kernel chose. */
  readonly local: Endpoint;
  readonly #socket: Socket;
  readonly #isV6: boolean;
  #closed = false;

  private constructor(socket: Socket, handle: DatagramHandler) {
    const { address, port, family } = socket.address();
    this.local = { host: address, port };
    this.#socket = socket;
    this.#isV6 = family === 'IPv6';
    socket.on('message', (bytes, { address, port }) => {
      const mapped = this.#isV6 && address.startsWith(MAPPED) && address.includes('.');
      // Nothing can be sent to port 0.
      if (port !== 0) handle(bytes, { host: mapped ? address.slice(7) : address, port }, this);
    });
    // An error on a datagram socket concerns one datagram, which counts as lost.
    socket.on('error', () => {});
  }

  /**
   * `setting` is the key or flag that chose the address, for the error. `shared` sockets may have
   * one port on a wildcard and on single addresses.
   */
  static async bind(
    at: Endpoint,
    setting: string,
    handle: DatagramHandler,
    shared = false,
  ): Promise<UdpSocket> {
    let socket: Socket | undefined;
    try {
      const address = isIP(at.host) ? at.host : await resolveHost(at.host);
      const opened = createSocket({
        type: isIP(address) === 6 ? 'udp6' : 'udp4',
        lookup: noLookup,
        reuseAddr: shared,
      });
      socket = opened;
      await new Promise<void>((resolve, reject) => {
        opened.once('error', reject).bind({ address, port: at.port, exclusive: true }, resolve);
      });
      opened.setRecvBufferSize(RECEIVE_BUFFER);
      return new UdpSocket(opened, handle);
    } catch (error) {
      socket?.close();
      throw listenError(error, formatEndpoint(at), setting);
    }
  }

  get closed(): boolean {
    return this.#closed;
  }

  /** Whether a datagram from this socket can get to an address. */
  reaches(address: string): boolean {
    const { host } = this.local;
    if (host === '::') return true;
    if (this.#isV6 !== address.includes(':')) return false;
    return !isLoopback(host) || isLoopback(address);
  }

  /** Whether it is bound to this local address, or to all of its kind. */
  sendsFrom(address: string): boolean {
    const { host } = this.local;
    return host === address || host === '::' || (host === '0.0.0.0' && !address.includes(':'));
  }

  /** Without `onError`, a datagram that cannot be sent is lost like any other. */
  send(bytes: Buffer, to: Endpoint, onError?: (error: Error) => void): void {
    if (this.#closed) return;
    const address = this.#isV6 && !to.host.includes(':') ? MAPPED + to.host : to.host;
    if (!onError) this.#socket.send(bytes, to.port, address);
    else this.#socket.send(bytes, to.port, address, (error) => error && onError(error));
  }

  close(): Promise<void> {
    if (this.#closed) return Promise.resolve();
    this.#closed = true;
    return new Promise((resolve) => this.#socket.close(resolve));
  }
}

function isLoopback(address: string): boolean {
  return address === '::1' || address.startsWith('127.');
}

/** How to reach one of a name's addresses. */
export interface Route {
  address: string;
  /** The local address that the kernel would send from; undefined if it has no route. */
  source: string | undefined;
}

/** Connecting a datagram socket sends nothing, and shows the kernel's choice. */
function routeTo(address: string): Promise<Route> {
  return new Promise((resolve) => {
    const socket = createSocket({ type: isIP(address) === 6 ? 'udp6' : 'udp4', lookup: noLookup });
    const finish = (error?: unknown): void => {
      const source = error ? undefined : socket.address().address;
      socket.close(() => resolve({ address, source }));
    };
    socket.once('error', finish).connect(DISCARD_PORT, address, finish);
  });
}

/** A name's addresses that there is a route to, IPv4 first; or else the first of all. */
export async function routesTo(host: string): Promise<[Route, ...Route[]]> {
  const found = isIP(host) ? [{ address: host, family: 0 }] : await lookup(host, { all: true });
  const addresses = new Set(
    found.sort((a, b) => a.family - b.family).map(({ address }) => address),
  );
  const routes = await Promise.all([...addresses].slice(0, MOST_ADDRESSES).map(routeTo));
  const [first = routes[0] ?? { address: host, source: undefined }, ...rest] = routes.filter(
    ({ source }) => source,
  );
  return [first, ...rest];
}

/** A name's address: one that there is a route to, and IPv4 before IPv6. */
export async function resolveHost(host: string): Promise<string> {
  return isIP(host) ? host : (await routesTo(host))[0].address;
}
