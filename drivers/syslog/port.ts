import { createServer, type Server, type Socket } from 'node:net';
import { type Endpoint, formatEndpoint } from '../../src/model/endpoint.ts';
import { listenError } from '../../src/model/errors.ts';
import { UdpSocket } from '../../src/snmp/udp.ts';
import { FrameReader, LONGEST_MESSAGE } from './frames.ts';

/** With more, the connection that has been quiet longest is closed. */
const MOST_CONNECTIONS = 256;
const KEEPALIVE = 60_000;

/** A source, as its port sees it. */
export interface Receiver {
  allows(sender: string): boolean;
  /** `raw` has one character for each byte. */
  take(raw: string, sender: string, cut: boolean): void;
  /** No source on the port takes this sender. */
  stranger(sender: string): void;
}

/** One UDP or TCP port, for all the sources that listen on it. */
export class Port {
  readonly receivers = new Set<Receiver>();
  readonly #at: Endpoint;
  readonly #transport: 'udp' | 'tcp';
  /** The most recently heard comes last. */
  readonly #connections = new Set<Socket>();
  #opening: Promise<UdpSocket | Server> | undefined;

  constructor(at: Endpoint, transport: 'udp' | 'tcp') {
    this.#at = at;
    this.#transport = transport;
  }

  /** Binds it unless it is bound. `setting` is the key that chose the address, for the error. */
  async open(setting: string): Promise<void> {
    this.#opening ??= this.#transport === 'udp' ? this.#bindUdp(setting) : this.#bindTcp(setting);
    try {
      await this.#opening;
    } catch (error) {
      this.#opening = undefined;
      throw error;
    }
  }

  async close(): Promise<void> {
    const bound = await this.#opening?.catch(() => undefined);
    for (const socket of this.#connections) socket.destroy();
    if (bound instanceof UdpSocket) await bound.close();
    else if (bound) await new Promise((resolve) => bound.close(resolve));
  }

  #deliver(raw: string, sender: string, cut: boolean): void {
    let taken = false;
    for (const receiver of this.receivers) {
      if (!receiver.allows(sender)) continue;
      receiver.take(raw, sender, cut);
      taken = true;
    }
    if (!taken) for (const receiver of this.receivers) receiver.stranger(sender);
  }

  #bindUdp(setting: string): Promise<UdpSocket> {
    return UdpSocket.bind(this.#at, setting, (bytes, { host }) => {
      // Some senders end a datagram as they would a line, or a C string.
      let end = Math.min(bytes.length, LONGEST_MESSAGE);
      while (end > 0 && (bytes[end - 1] === 0 || bytes[end - 1] === 0x0a)) end--;
      if (end > 0)
        this.#deliver(bytes.toString('latin1', 0, end), host, bytes.length > LONGEST_MESSAGE);
    });
  }

  #bindTcp(setting: string): Promise<Server> {
    const options = { keepAlive: true, keepAliveInitialDelay: KEEPALIVE };
    const server = createServer(options, (socket) => this.#accept(socket));
    return new Promise((resolve, reject) => {
      server.on('error', (error) => reject(listenError(error, formatEndpoint(this.#at), setting)));
      server.listen({ ...this.#at, exclusive: true }, () => resolve(server));
    });
  }

  #accept(socket: Socket): void {
    const sender = socket.remoteAddress?.replace(/^::ffff:(?=\d+\.)/, '');
    socket.on('error', () => {});
    if (sender === undefined || ![...this.receivers].some((each) => each.allows(sender))) {
      if (sender) for (const receiver of this.receivers) receiver.stranger(sender);
      socket.destroy();
      return;
    }
    const connections = this.#connections;
    const [quietest] = connections;
    if (quietest && connections.size >= MOST_CONNECTIONS) connections.delete(quietest.destroy());
    connections.add(socket);
    const reader = new FrameReader((raw, cut) => this.#deliver(raw, sender, cut));
    socket.on('data', (chunk: Buffer) => {
      connections.delete(socket);
      connections.add(socket);
      reader.push(chunk.toString('latin1'));
      // Node reads megabytes from one socket in a turn, which would hold up every other source.
      socket.pause();
      setImmediate(() => socket.resume());
    });
    socket.on('end', () => reader.end());
    socket.on('close', () => connections.delete(socket));
  }
}
