import { createSocket, type RemoteInfo, type Socket } from 'node:dgram';
import { isIPv6 } from 'node:net';
import { type Clock, systemClock, type Timer } from '../model/clock.ts';
import type { Endpoint } from '../model/endpoint.ts';

/** `up` is towards the target: the way that traps go. */
export type Direction = 'up' | 'down';

/** Shares are from 0 to 1, and hold for each direction on its own. */
export interface Impairment {
  loss?: number;
  duplication?: number;
  /** The share that is held back for up to `reorderDelay`, so that later packets overtake it. */
  reordering?: number;
  /** In ms; 30 if absent. */
  reorderDelay?: number;
  /** Of every packet, in ms. */
  delay?: number;
  /** In bits a second, with the IP and UDP headers. Packets queue for it. */
  rate?: number;
  /** In ms: a packet that would wait longer for the `rate` is dropped. The default is 5 s. */
  longestQueue?: number;
  /** Directions in which nothing passes. */
  cut?: readonly Direction[];
}

export interface LinkPacket {
  direction: Direction;
  fate: 'passed' | 'dropped' | 'duplicated' | 'reordered';
  data: Buffer;
}

export interface LossyLinkOptions extends Impairment {
  target: Endpoint;
  /** The default is any free port on 127.0.0.1. */
  listen?: Endpoint;
  seed?: number;
  clock?: Clock;
  onPacket?(packet: LinkPacket): void;
}

export type LinkCounters = Record<'packets' | LinkPacket['fate'], number>;

export const IP_AND_UDP = 28;

// Past this, the sender that came first loses its mapping, as at a NAT.
const MOST_SENDERS = 1024;

/** Numbers from 0 up to 1 that the seed decides: a Weyl sequence through MurmurHash3's finaliser. */
export function seededRandom(seed: number): () => number {
  let state = Math.imul(seed, 0x2c1b3c6d);
  return (): number => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  };
}

const noPackets = (): LinkCounters => ({
  packets: 0,
  passed: 0,
  dropped: 0,
  duplicated: 0,
  reordered: 0,
});

function socketFor(host: string): Socket {
  // A datagram that cannot be sent is one more that the link loses.
  return createSocket(isIPv6(host) ? 'udp6' : 'udp4').on('error', (): void => {});
}

/** A UDP relay that loses, doubles and reorders. Like a NAT, it gives each sender its own port. */
export class LossyLink {
  readonly counters: Record<Direction, LinkCounters> = { up: noPackets(), down: noPackets() };
  /** In ms: the longest that a packet has waited for the `rate`. Set it to 0 to start afresh. */
  longestWait = 0;
  readonly #freeAt: Record<Direction, number> = { up: 0, down: 0 };
  readonly #options: LossyLinkOptions;
  readonly #front: Socket;
  readonly #backs = new Map<string, Socket>();
  readonly #delayed = new Set<Timer>();
  readonly #random: Record<Direction, () => number>;

  private constructor(options: LossyLinkOptions, front: Socket) {
    const seed = options.seed ?? 1;
    this.#options = { ...options };
    this.#random = { up: seededRandom(2 * seed), down: seededRandom(2 * seed + 1) };
    this.#front = front.on('message', (data, from) =>
      this.#carry('up', data, () => {
        this.#backFor(from).send(data, options.target.port, options.target.host);
      }),
    );
  }

  static async start(options: LossyLinkOptions): Promise<LossyLink> {
    const { host, port } = options.listen ?? { host: '127.0.0.1', port: 0 };
    const front = socketFor(host);
    await new Promise<void>((resolve, reject) => {
      front.once('error', reject).bind(port, host, resolve);
    });
    return new LossyLink(options, front);
  }

  /** Where senders send. */
  get address(): Endpoint {
    const { address, port } = this.#front.address();
    return { host: address, port };
  }

  /** Changes the settings that are given. */
  impair(impairment: Impairment): void {
    Object.assign(this.#options, impairment);
  }

  /** Forgets every mapping, so that the target sees new source ports. */
  rebind(): void {
    for (const back of this.#backs.values()) back.close();
    this.#backs.clear();
  }

  async close(): Promise<void> {
    for (const timer of this.#delayed) timer.cancel();
    this.rebind();
    await new Promise<void>((resolve) => this.#front.close(resolve));
  }

  #backFor(sender: RemoteInfo): Socket {
    const key = `${sender.address} ${sender.port}`;
    const known = this.#backs.get(key);
    if (known) return known;
    for (const [oldKey, old] of this.#backs) {
      if (this.#backs.size < MOST_SENDERS) break;
      old.close();
      this.#backs.delete(oldKey);
    }
    const back = socketFor(this.#options.target.host).on('message', (data) =>
      this.#carry('down', data, () => this.#front.send(data, sender.port, sender.address)),
    );
    const { host } = this.#options.target;
    back.bind(0, /^(127\.|::1$)/.test(host) ? host : undefined);
    this.#backs.set(key, back);
    return back;
  }

  #carry(direction: Direction, data: Buffer, send: () => void): void {
    const { loss = 0, duplication = 0, reordering = 0, cut, ...options } = this.#options;
    const random = this.#random[direction];
    let fate: LinkPacket['fate'] = 'passed';
    const queued = cut?.includes(direction) ? undefined : this.#enqueue(direction, data);
    if (random() < loss || queued === undefined) fate = 'dropped';
    else if (random() < duplication) fate = 'duplicated';
    else if (random() < reordering) fate = 'reordered';
    this.counters[direction].packets++;
    this.counters[direction][fate]++;
    options.onPacket?.({ direction, fate, data });
    const { reorderDelay = 30 } = options;
    const delay = (options.delay ?? 0) + (queued ?? 0);
    if (fate === 'passed' || fate === 'duplicated') this.#after(delay, send);
    if (fate === 'reordered' || fate === 'duplicated') {
      this.#after(delay + 1 + random() * reorderDelay, send);
    }
  }

  /** How long until its last bit has left; undefined if the queue is full. */
  #enqueue(direction: Direction, data: Buffer): number | undefined {
    const { rate, longestQueue = 5000, clock = systemClock } = this.#options;
    if (!rate) return 0;
    const now = clock.monotonic();
    const wait = Math.max(0, this.#freeAt[direction] - now);
    if (wait > longestQueue) return undefined;
    this.longestWait = Math.max(this.longestWait, wait);
    this.#freeAt[direction] = now + wait + ((data.length + IP_AND_UDP) * 8000) / rate;
    return this.#freeAt[direction] - now;
  }

  #after(ms: number, send: () => void): void {
    if (ms === 0) {
      send();
      return;
    }
    const timer = (this.#options.clock ?? systemClock).after(ms, () => {
      this.#delayed.delete(timer);
      send();
    });
    this.#delayed.add(timer);
  }
}
