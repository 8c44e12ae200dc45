import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import type { Clock } from '../../../model/clock.ts';
import type { Endpoint } from '../../../model/endpoint.ts';
import type { Logger } from '../../../model/logger.ts';
import type { ObjectAdapter } from './adapter.ts';
import { Connection } from './connection.ts';

/** A further connection closes the one that was used least recently. */
export const MOST_CONNECTIONS = 128;
/** Over all connections. Above it, the one that holds most is closed. */
export const MOST_HELD_BYTES = 16 * 1024 * 1024;

const KEEPALIVE_DELAY = 600_000;
const WARNING_INTERVAL = 60_000;

export interface ServerOptions {
  adapter: ObjectAdapter;
  clock: Clock;
  log: Logger;
  allows(address: string): boolean;
  /** The setting that lists the allowed peers, for messages. */
  allowSetting: string;
}

/** Accepts IIOP connections from allowed peers. */
export class IiopServer {
  /** Since the start: peers that were not allowed, and connections closed for what they sent. */
  readonly counts = { refused: 0, malformed: 0 };
  readonly #options: ServerOptions;
  readonly #connections = new Set<Connection>();
  readonly #lastWarned = { refused: -Infinity, malformed: -Infinity };
  #listener: Server | undefined;

  constructor(options: ServerOptions) {
    this.#options = options;
  }

  get connections(): number {
    return this.#connections.size;
  }

  /** Leaves any earlier address, and returns the one that it bound. */
  async listen({ host, port }: Endpoint): Promise<Endpoint> {
    this.#listener?.close();
    const listener = createServer(
      {
        allowHalfOpen: true,
        noDelay: true,
        keepAlive: true,
        keepAliveInitialDelay: KEEPALIVE_DELAY,
      },
      (socket) => this.#accept(socket),
    );
    this.#listener = listener;
    await once(listener.listen(port, host), 'listening');
    listener.on('error', (error) => this.#options.log.warn(`cannot accept: ${error.message}`));
    return { host, port: (listener.address() as AddressInfo).port };
  }

  /** Closes the connections of peers that are no longer allowed. */
  recheckPeers(): void {
    for (const connection of this.#connections) {
      if (!this.#options.allows(connection.caller.address)) connection.close();
    }
  }

  close(): void {
    this.#listener?.close();
    for (const connection of this.#connections) connection.close();
  }

  #accept(socket: Socket): void {
    const { adapter, clock, allows, allowSetting } = this.#options;
    // A reset is followed by `close`, which is all that matters here.
    socket.on('error', () => {});
    const address = socket.remoteAddress;
    if (address === undefined || !allows(address)) {
      socket.destroy();
      if (address === undefined) return;
      this.#count('refused', `refused ${address}; if it is a manager, add it to ${allowSetting}`);
      return;
    }
    if (this.#connections.size >= MOST_CONNECTIONS) {
      const idlest = [...this.#connections].reduce((a, b) => (b.lastUsed < a.lastUsed ? b : a));
      this.#connections.delete(idlest);
      idlest.close();
    }
    const connection = new Connection(socket, adapter, clock, (problem) =>
      this.#count('malformed', problem),
    );
    this.#connections.add(connection);
    socket.on('data', () => this.#boundMemory());
    socket.on('close', () => this.#connections.delete(connection));
  }

  #boundMemory(): void {
    let total = 0;
    let largest: Connection | undefined;
    for (const connection of this.#connections) {
      total += connection.held;
      if (connection.held > (largest?.held ?? 0)) largest = connection;
    }
    if (total > MOST_HELD_BYTES) largest?.reject('unfinished messages take too much memory');
  }

  #count(kind: keyof IiopServer['counts'], problem: string): void {
    const { clock, log } = this.#options;
    this.counts[kind]++;
    const due = clock.monotonic() - this.#lastWarned[kind] >= WARNING_INTERVAL;
    if (due) this.#lastWarned[kind] = clock.monotonic();
    log[due ? 'warn' : 'debug'](problem);
  }
}
