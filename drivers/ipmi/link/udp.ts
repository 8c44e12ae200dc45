import { createSocket, type Socket } from 'node:dgram';
import { formatEndpoint } from '../../../src/model/endpoint.ts';
import { codeOf, messageOf } from '../../../src/model/errors.ts';
import { ignore, type LinkContext } from './transport.ts';
import { LinkError, type LinkOptions } from './types.ts';

const RMCP_PORT = 623;

export function addressOf({ host = '', port = RMCP_PORT }: LinkOptions): string {
  return formatEndpoint({ host, port });
}

async function resolve(host: string): Promise<string> {
  if (/^\d+(\.\d+){3}$/.test(host) || host.includes(':')) return host;
  const found = await (await import('node:dns/promises')).lookup(host, { all: true });
  // Many BMCs that have an IPv6 address serve only their web pages on it.
  return (found.find(({ family }) => family === 4) ?? found[0])?.address ?? host;
}

/** A socket that hears one BMC only. Each login has its own, so nothing old can reach it. */
export class UdpWire {
  onPacket: (packet: Buffer) => void = ignore;
  /** The BMC's host says that nothing listens on the port. */
  onRefused: () => void = ignore;
  readonly #socket: Socket;
  readonly #context: LinkContext;
  readonly #outgoing: Buffer[] = [];
  #trouble: string | undefined;
  #closed = false;

  private constructor(socket: Socket, context: LinkContext) {
    this.#socket = socket;
    this.#context = context;
    socket.on('message', (packet) => this.onPacket(packet));
    socket.on('error', this.#note);
  }

  // An ICMP error surfaces on the next receive or the next send, whichever comes first.
  readonly #note = (error: Error | null): void => {
    if (!error) return;
    this.#trouble = codeOf(error);
    if (this.#trouble === 'ECONNREFUSED') this.onRefused();
  };

  static async open(context: LinkContext): Promise<UdpWire> {
    const { host = '', port = RMCP_PORT } = context.options;
    let socket: Socket | undefined;
    try {
      const address = await resolve(host);
      const opened = createSocket(address.includes(':') ? 'udp6' : 'udp4');
      socket = opened;
      await new Promise<void>((connected, failed) => {
        opened.once('error', failed).once('connect', connected).connect(port, address);
      });
      return new UdpWire(opened, context);
    } catch (cause) {
      socket?.close();
      const code = codeOf(cause) ?? messageOf(cause);
      const problem = /^(ENOTFOUND|EAI_)/.test(code)
        ? `cannot resolve the name ${host}`
        : 'there is no route to the BMC';
      throw new LinkError(
        'ipmi.unreachable',
        `${problem} (${code}); check ${context.nameOf('host')}`,
        { cause },
      );
    }
  }

  /** A turn's packets leave together, so that its replies are handled while the caches are warm. */
  send(packet: Buffer): void {
    if (!this.#closed && this.#outgoing.push(packet) === 1) setImmediate(this.#flush);
  }

  readonly #flush = (): void => {
    const packets = this.#outgoing.splice(0);
    // A callback costs a tick, and an error that the others miss recurs with the last.
    const last = packets.pop();
    for (const packet of packets) this.#socket.send(packet);
    if (last) this.#socket.send(last, this.#note);
  };

  silenceError(): LinkError {
    const detail =
      this.#trouble === 'ECONNREFUSED'
        ? ' (the port is closed)'
        : this.#trouble
          ? ` (${this.#trouble})`
          : '';
    return new LinkError(
      'ipmi.unreachable',
      `no answer from the BMC${detail}; check ${this.#context.nameOf('host')}, the network, and that IPMI over LAN is enabled`,
    );
  }

  close(): void {
    this.#flush();
    if (!this.#closed) this.#socket.close();
    this.#closed = true;
  }
}
