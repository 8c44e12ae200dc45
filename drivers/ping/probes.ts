import { randomBytes } from 'node:crypto';
import { connect, isIP } from 'node:net';
import { codeOf, messageOf, TraplineError } from '../../src/model/errors.ts';
import { networkFailure } from '../kit/retry.ts';
import type { IcmpSocket } from './icmp-socket.ts';

/**
 * Sends one try, and calls `done` with nothing for an answer, or with what to say after the
 * host's name. Gives the way to end the try.
 */
export type Probe = (done: (failure?: string) => void) => () => void;

export function tcpProbe(host: string, port: number): Probe {
  return (done) => {
    const socket = connect({ host, port }, () => done());
    socket.on('error', (error) => done(networkFailure(error)));
    return (): void => void socket.destroy();
  };
}

/** RFC 792 and RFC 4443, section 4. */
const ECHO = { 4: { request: 8, reply: 0 }, 6: { request: 128, reply: 129 } } as const;

/** RFC 1071. */
function checksum(bytes: Buffer): number {
  let sum = 0;
  for (let at = 0; at < bytes.length; at += 2) sum += bytes.readUInt16BE(at);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return ~sum & 0xffff;
}

function unavailable(error: unknown, configPath: string): TraplineError {
  const refused = ['EACCES', 'EPERM'].includes(codeOf(error) ?? '');
  const cause = refused
    ? `this user may not send ICMP; allow its group with: sysctl net.ipv4.ping_group_range="0 2147483647"`
    : `ICMP cannot be sent here (${messageOf(error).split('\n')[0]}); it needs Linux and the package koffi`;
  return new TraplineError('unavailable', `${cause}, or give ${configPath}.port to use TCP`);
}

/** Echo requests over one socket for each address family, opened when first needed. */
export class Icmp {
  readonly #sockets = new Map<4 | 6, IcmpSocket>();
  readonly #identifier = randomBytes(2);
  #sequence = 0;

  /** Throws a TraplineError if this machine will not send ICMP. */
  async probe(address: string, configPath: string): Promise<Probe> {
    const family = isIP(address) === 6 ? 6 : 4;
    const { socket, withHeader, port } = await this.#socketFor(family, configPath);
    return (done) => {
      // The random bytes come back, and tell this answer from a late one and from another program's.
      const token = randomBytes(16);
      const request = Buffer.concat([
        Buffer.of(ECHO[family].request, 0, 0, 0),
        this.#identifier,
        Buffer.alloc(2),
        token,
      ]);
      this.#sequence = (this.#sequence + 1) & 0xffff;
      request.writeUInt16BE(this.#sequence, 6);
      // The kernel sums ICMPv6 itself.
      if (family === 4) request.writeUInt16BE(checksum(request), 2);
      const receive = (packet: Buffer): void => {
        const reply = packet.subarray(withHeader ? 4 * ((packet[0] ?? 0) & 15) : 0);
        if (reply[0] === ECHO[family].reply && reply.subarray(8).equals(token)) done();
      };
      socket.on('message', receive);
      socket.send(request, port, address, (error) => error && done(networkFailure(error)));
      return (): void => void socket.off('message', receive);
    };
  }

  close(): void {
    for (const { socket } of this.#sockets.values()) socket.close();
    this.#sockets.clear();
  }

  async #socketFor(family: 4 | 6, configPath: string): Promise<IcmpSocket> {
    try {
      const opened =
        this.#sockets.get(family) ?? (await import('./icmp-socket.ts')).openIcmpSocket(family);
      // An error on a datagram socket concerns one datagram, which counts as lost.
      if (!this.#sockets.has(family)) opened.socket.on('error', () => {});
      this.#sockets.set(family, opened);
      return opened;
    } catch (error) {
      throw unavailable(error, configPath);
    }
  }
}
