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

  /** `setting` is the key or flag that chose the address, for the error. */
  static async bind(at: Endpoint, setting: string, handle: DatagramHandler): Promise<UdpSocket> {
    let socket: Socket | undefined;
    try {
      const address = isIP(at.host) ? at.host : await resolveHost(at.host);
      const opened = createSocket({
        type: isIP(address) === 6 ? 'udp6' : 'udp4',
        lookup: noLookup,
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

  /** Whether a datagram from this socket can get to an address. */
  reaches(address: string): boolean {
    const { host } = this.local;
    if (host === '::') return true;
    if (this.#isV6 !== address.includes(':')) return false;
    return !isLoopback(host) || isLoopback(address);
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

/** A name's address, IPv4 if it has one. */
export async function resolveHost(host: string): Promise<string> {
  if (isIP(host)) return host;
  const found = await lookup(host, { all: true });
  return (found.find(({ family }) => family === 4) ?? found[0])?.address ?? host;
}
