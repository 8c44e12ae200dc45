import { type Endpoint, formatEndpoint } from '../../../model/endpoint.ts';
import { type DatagramHandler, UdpSocket } from '../../../snmp/udp.ts';

/** The sockets of one `listen` setting. */
export class ListenSockets {
  readonly #sockets = new Map<string, UdpSocket>();
  readonly #setting: string;
  readonly #handle: DatagramHandler;

  constructor(setting: string, handle: DatagramHandler) {
    this.#setting = setting;
    this.#handle = handle;
  }

  all(): Iterable<UdpSocket> {
    return this.#sockets.values();
  }

  addresses(): string[] {
    return Array.from(this.all(), ({ local }) => formatEndpoint(local));
  }

  /** Keeps the sockets that stay. It closes first, since 0.0.0.0 may be replacing one address. */
  async listen(endpoints: readonly Endpoint[]): Promise<void> {
    // A socket on :: takes IPv4 too, and would find the port in use.
    const covered = ({ host, port }: Endpoint): boolean =>
      host === '0.0.0.0' && endpoints.some((other) => other.host === '::' && other.port === port);
    const wanted = new Map(
      endpoints.filter((at) => !covered(at)).map((at) => [formatEndpoint(at), at]),
    );
    for (const [key, socket] of this.#sockets) {
      if (wanted.has(key)) continue;
      this.#sockets.delete(key);
      await socket.close();
    }
    for (const [key, at] of wanted) {
      if (this.#sockets.has(key)) continue;
      this.#sockets.set(key, await UdpSocket.bind(at, this.#setting, this.#handle));
    }
  }
}

/** Sockets on ports that the kernel picks, for addresses that no listening socket reaches. */
export class SpareSockets {
  readonly #sockets = new Map<string, UdpSocket | Promise<UdpSocket>>();
  readonly #handle: DatagramHandler;
  #closed = false;

  constructor(handle: DatagramHandler) {
    this.#handle = handle;
  }

  send(bytes: Buffer, to: Endpoint, onError?: (error: Error) => void): void {
    if (this.#closed) return;
    let host = to.host.includes(':') ? '::' : '0.0.0.0';
    if (to.host === '::1') host = '::1';
    else if (to.host.startsWith('127.')) host = '127.0.0.1';
    const socket = this.#sockets.get(host) ?? this.#open(host);
    if (socket instanceof UdpSocket) socket.send(bytes, to, onError);
    else socket.then((bound) => bound.send(bytes, to, onError)).catch((error) => onError?.(error));
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled(
      Array.from(this.#sockets.values(), async (each) => (await each).close()),
    );
  }

  #open(host: string): Promise<UdpSocket> {
    const opening = UdpSocket.bind({ host, port: 0 }, "the manager's address", this.#handle);
    this.#sockets.set(host, opening);
    opening.then(
      (socket) => this.#sockets.set(host, socket),
      () => this.#sockets.delete(host),
    );
    return opening;
  }
}
