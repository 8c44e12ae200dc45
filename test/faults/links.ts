import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket as Stream } from 'node:net';
import type { Dice } from './dice.ts';

const HOST = '127.0.0.1';
const ignore = () => {};

/** `up` is away from the gateway. */
export type Direction = 'up' | 'down';

/** Shares of the datagrams, and times in ms. */
export interface Weather {
  loss?: number;
  duplication?: number;
  /** Held back for up to `reorderBy`, so that later ones overtake. */
  reordering?: number;
  reorderBy?: number;
  delay?: number;
  /** In bits a second. What would queue for more than two seconds is lost. */
  rate?: number;
  cut?: Direction;
}

function udpSocket(receive: (packet: Buffer, from: { port: number }) => void): Socket {
  const socket = createSocket({ type: 'udp4', recvBufferSize: 4 * 2 ** 20 });
  return socket.on('message', receive).on('error', ignore).bind(0, HOST);
}

/** A NAT on a bad link: the far end can reach the gateway only through the present outer port. */
export class DatagramLink {
  weather: Weather = {};
  /** The least share that is lost, whatever the weather. */
  leastLoss = 0;
  readonly #freeAt = { up: 0, down: 0 };
  readonly counts = { carried: 0, lost: 0, duplicated: 0, reordered: 0 };
  readonly #dice: Dice;
  readonly #farPort: number;
  readonly #inner: Socket;
  #outer: Socket;
  #gatewayPort = 0;
  #closed = false;

  private constructor(farPort: number, dice: Dice) {
    this.#dice = dice;
    this.#farPort = farPort;
    this.#inner = udpSocket((packet, from) => {
      this.#gatewayPort = from.port;
      this.#carry('up', packet);
    });
    this.#outer = udpSocket((packet) => this.#carry('down', packet));
  }

  static async start(farPort: number, dice: Dice): Promise<DatagramLink> {
    const link = new DatagramLink(farPort, dice);
    await once(link.#inner, 'listening');
    return link;
  }

  /** Where the gateway sends. */
  get port(): number {
    return this.#inner.address().port;
  }

  changeSourcePort() {
    const old = this.#outer;
    this.#outer = udpSocket((packet) => this.#carry('down', packet));
    old.close();
  }

  close() {
    this.#closed = true;
    this.#inner.close();
    this.#outer.close();
  }

  #carry(direction: Direction, packet: Buffer) {
    const { duplication = 0, reordering = 0, reorderBy = 0, rate } = this.weather;
    const loss = Math.max(this.leastLoss, this.weather.loss ?? 0);
    const now = performance.now();
    const queued = rate
      ? Math.max(0, this.#freeAt[direction] - now) + ((packet.length + 28) * 8000) / rate
      : 0;
    const delay = (this.weather.delay ?? 0) + queued;
    const dice = this.#dice;
    this.counts.carried++;
    if (this.weather.cut === direction || queued > 2000 || dice.chance(loss))
      return void this.counts.lost++;
    this.#freeAt[direction] = now + queued;
    const copies = dice.chance(duplication) ? 2 : 1;
    this.counts.duplicated += copies - 1;
    for (let copy = 0; copy < copies; copy++) {
      const held = dice.chance(reordering) ? dice.between(1, reorderBy) : 0;
      if (held > 0) this.counts.reordered++;
      if (delay + held === 0) this.#send(direction, packet);
      else setTimeout(() => this.#send(direction, packet), delay + held).unref();
    }
  }

  #send(direction: Direction, packet: Buffer) {
    if (this.#closed) return;
    if (direction === 'up') this.#outer.send(packet, this.#farPort, HOST, ignore);
    else if (this.#gatewayPort > 0) this.#inner.send(packet, this.#gatewayPort, HOST, ignore);
  }
}

/** Relays TCP. To a stream, loss and reordering look like a stall or a reset, so it does those. */
export class StreamLink {
  readonly #pairs = new Set<Record<Direction, Stream>>();
  readonly #server;
  #stalled: Direction | undefined;

  private constructor(targetPort: number) {
    this.#server = createServer({ noDelay: true }, (up) => {
      const pair = { up, down: connect({ port: targetPort, host: HOST, noDelay: true }) };
      this.#pairs.add(pair);
      for (const [from, to] of [
        [pair.up, pair.down],
        [pair.down, pair.up],
      ] as const) {
        from.on('data', (chunk) => to.write(chunk)).on('error', ignore);
        from.on('close', () => {
          this.#pairs.delete(pair);
          to.destroySoon();
        });
      }
      if (this.#stalled) pair[this.#stalled].pause();
    });
  }

  static async start(targetPort: number): Promise<StreamLink> {
    const link = new StreamLink(targetPort);
    await once(link.#server.listen(0, HOST), 'listening');
    return link;
  }

  get port(): number {
    return (this.#server.address() as AddressInfo).port;
  }

  /** Holds back what flows one way; `up` is from the side that connected. With no direction, lets go. */
  stall(direction?: Direction) {
    this.#stalled = direction;
    for (const pair of this.#pairs) {
      for (const each of ['up', 'down'] as const)
        pair[each][each === direction ? 'pause' : 'resume']();
    }
  }

  /** Breaks every connection, and loses what was held back. */
  reset() {
    for (const { up, down } of this.#pairs) {
      up.destroy();
      down.destroy();
    }
  }

  close() {
    this.reset();
    this.#server.close();
  }
}
