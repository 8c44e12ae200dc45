import { connect as connectTcp, isIP, type Socket } from 'node:net';
import { Duplex } from 'node:stream';
import type { SecureContext } from 'node:tls';
import mqtt, { type IConnackPacket, type MqttClient } from 'mqtt';
import { formatEndpoint } from '../../src/model/endpoint.ts';
import { codeOf, messageOf } from '../../src/model/errors.ts';
import { networkFailure } from '../kit/retry.ts';
import type { MqttSettings } from './config.ts';
import { type Publication, PublishReader } from './publish-reader.ts';
import type { Arrival } from './retained.ts';

/** Unacknowledged messages that an MQTT 5 broker may send, and so the most that share a commit. */
export const RECEIVE_MAXIMUM = 1024;
const MOST_EARLY = 65_536;
const CONNECT_TIMEOUT = 10_000;
const NEVER_EXPIRES = 0xffff_ffff;
/** Subscription identifiers. */
const REPLAYING = 1;
const FOLLOWING = 2;

const BAD_VERSION = [1, 0x84];
const BAD_CLIENT_ID = [2, 0x85];
const BAD_LOGIN = [4, 5, 0x86, 0x87];

export interface ConnectionOptions {
  settings: MqttSettings;
  configPath: string;
  clientId: string;
  version: 4 | 5;
  /** False for a visit that must leave no session behind. */
  persistent: boolean;
  tls: { context: SecureContext; connect: typeof import('node:tls').connect } | undefined;
  connected(sessionPresent: boolean): void;
  message(packet: Publication, arrival: Arrival): void;
}

export interface Ending {
  /** The cause and the remedy. */
  reason: string;
  /** The broker was reached but did not take the CONNECT, as if it spoke another version. */
  versionRefused: boolean;
}

/** What a broker made of the subscriptions, by filter. */
export interface Grants {
  refused: string[];
  /** Granted at QoS 0 only. */
  downgraded: string[];
}

/** One network connection to a broker. It acknowledges nothing by itself. */
export class Connection {
  readonly ended: Promise<Ending>;
  /** In ms, if the broker keeps an absent client's session only for a time. */
  sessionExpiry: number | undefined;
  readonly #options: ConnectionOptions;
  readonly #socket: Socket;
  readonly #client: MqttClient;
  /** What to call on each PINGRESP that is due. */
  readonly #pings: ((() => void) | undefined)[] = [];
  /** Messages that came with the CONNACK, which the client reads a tick later. */
  readonly #early: Publication[] = [];
  #accepted = false;
  /** Whether MQTT 5 lets a replay be told from a live retained message. */
  #identifies = false;
  #failure: Ending | undefined;

  constructor(options: ConnectionOptions) {
    const { settings, version, tls } = options;
    const { host, port } = settings.url;
    this.#options = options;
    this.#socket = tls
      ? tls.connect({
          host,
          port,
          secureContext: tls.context,
          ...(isIP(host) ? {} : { servername: host }),
        })
      : connectTcp({ host, port });
    this.#socket.setNoDelay(true);
    let reached = false;
    this.#socket.once(tls ? 'secureConnect' : 'connect', () => {
      reached = true;
    });
    this.#socket.on('error', (error) => this.#fail(error, reached));
    const stream = this.#clientStream();
    this.ended = new Promise((resolve) => {
      this.#socket.on('close', () => {
        this.#client.end(true);
        stream.destroy();
        const reason = this.#reason(
          'closed the connection',
          'its log, and that no other client has the same clientId',
        );
        resolve(this.#failure ?? { reason, versionRefused: reached && !this.#accepted });
      });
    });

    const expiry = options.persistent ? NEVER_EXPIRES : 0;
    this.#client = new mqtt.MqttClient(() => stream, {
      protocolVersion: version,
      clientId: options.clientId,
      clean: !options.persistent,
      username: settings.user,
      password: settings.password,
      keepalive: Math.round(settings.keepalive / 1000),
      connectTimeout: CONNECT_TIMEOUT,
      reconnectPeriod: 0,
      resubscribe: false,
      // The cache holds a Buffer for each of 65,536 numbers.
      writeCache: false,
      log: (): void => {},
      ...(version === 5
        ? { properties: { sessionExpiryInterval: expiry, receiveMaximum: RECEIVE_MAXIMUM } }
        : {}),
    });
    this.#client.on('error', (error) => this.#fail(error, reached));
    this.#client.on('connect', (connack: IConnackPacket) => {
      this.#accepted = true;
      this.#identifies =
        version === 5 && connack.properties?.subscriptionIdentifiersAvailable !== false;
      const kept = connack.properties?.sessionExpiryInterval ?? NEVER_EXPIRES;
      this.sessionExpiry = kept < NEVER_EXPIRES ? kept * 1000 : undefined;
      options.connected(connack.sessionPresent);
      for (const packet of this.#early.splice(0)) options.message(packet, this.#arrivalOf(packet));
    });
    this.#client.on('packetsend', ({ cmd }) => {
      if (cmd === 'pingreq') this.#pings.push(undefined);
    });
    this.#client.on('packetreceive', ({ cmd }) => {
      if (cmd === 'pingresp') this.#pings.shift()?.();
    });
  }

  /**
   * Subscribes at QoS 1. In MQTT 5 it subscribes
   * twice: the first brings the retained messages, and the second marks all that follows as live.
   */
  async subscribe(filters: readonly string[], outdated: readonly string[] = []): Promise<Grants> {
    const grants: Grants = { refused: [], downgraded: [] };
    const one = async (filter: string): Promise<void> => {
      const requests = this.#identifies
        ? [REPLAYING, FOLLOWING].map((subscriptionIdentifier) => ({
            rap: true,
            rh: subscriptionIdentifier === REPLAYING ? 0 : 2,
            properties: { subscriptionIdentifier },
          }))
        : [{}];
      try {
        const granted = await Promise.all(
          requests.map((each) => this.#client.subscribeAsync(filter, { qos: 1, ...each })),
        );
        if (granted.flat().some(({ qos }) => qos === 0)) grants.downgraded.push(filter);
      } catch {
        grants.refused.push(filter);
      }
    };
    this.#socket.cork();
    if (outdated.length > 0) this.#client.unsubscribe([...outdated], (): void => {});
    const answered = Promise.all(filters.map(one));
    setImmediate(() => this.#socket.uncork());
    await Promise.race([answered, this.ended]);
    return grants;
  }

  publish(topic: string, payload: Buffer | string): void {
    if (this.#client.connected && !this.#socket.writableNeedDrain)
      this.#client.publish(topic, payload);
  }

  /** A PUBACK for success is the same four bytes in both versions. */
  acknowledge(ids: readonly number[]): void {
    if (ids.length === 0 || !this.#socket.writable) return;
    const packets = Buffer.allocUnsafe(4 * ids.length);
    for (const [at, id] of ids.entries()) packets.writeUInt32BE(0x4002_0000 + id, 4 * at);
    this.#socket.write(packets);
  }

  /** Calls back once the broker has read all that was written. It asks once at a time. */
  whenRead(callback: () => void): void {
    if (this.#pings.length > 0 || !this.#socket.writable) return;
    this.#pings.push(callback);
    this.#socket.write(Buffer.from([0xc0, 0]));
  }

  /** While held, the broker keeps what is waiting. */
  hold(held: boolean): void {
    if (held) this.#socket.pause();
    else this.#socket.resume();
  }

  get open(): boolean {
    return !this.#socket.destroyed;
  }

  close(): Promise<Ending> {
    if (this.#accepted && this.#socket.writable) this.#socket.write(Buffer.from([0xe0, 0]));
    this.#socket.destroy();
    return this.ended;
  }

  #arrivalOf({ retain, subscriptions }: Publication): Arrival {
    if (!this.#identifies) return retain ? 'replay' : 'live';
    if (!retain) return 'not-retained';
    return subscriptions?.includes(FOLLOWING) ? 'retained' : 'replay';
  }

  /** The socket as the client sees it. Writes go straight through, so they keep their order with ours. */
  #clientStream(): Duplex {
    const socket = this.#socket;
    const reader = new PublishReader(this.#options.settings.maxPayload, this.#options.version);
    const stream = new Duplex({
      read: (): void => {},
      writev(chunks: { chunk: Buffer }[], done: () => void): void {
        if (socket.writable) socket.write(Buffer.concat(chunks.map(({ chunk }) => chunk)));
        done();
      },
      destroy(_: Error | null, done: (error: null) => void): void {
        socket.destroy();
        done(null);
      },
    });
    socket.on('data', (chunk: Buffer) => {
      try {
        for (const packet of reader.push(chunk)) {
          if (Buffer.isBuffer(packet)) stream.push(packet);
          // A broker must not send above the subscription's QoS 1.
          else if (packet.qos > 1) throw new Error('it sent a message at QoS 2');
          else if (this.#accepted) this.#options.message(packet, this.#arrivalOf(packet));
          else if (this.#early.push(packet) > MOST_EARLY) throw new Error('it sent no CONNACK');
        }
      } catch (error) {
        this.#fail(error, true);
      }
    });
    return stream;
  }

  #reason(cause: string, check: string): string {
    return `the broker at ${formatEndpoint(this.#options.settings.url)} ${cause}; check ${check}`;
  }

  #fail(error: unknown, reached: boolean): void {
    const { configPath, tls } = this.#options;
    const code = (error as { code?: unknown }).code;
    const login = typeof code === 'number' && BAD_LOGIN.includes(code);
    const certificate = tls && /CERT|SSL|TLS|SIGNATURE/.test(codeOf(error) ?? '');
    let reason = this.#reason(networkFailure(error), `the broker and ${configPath}.url`);
    if (login)
      reason = this.#reason(
        'refused the login',
        `${configPath}.user and password${this.#options.settings.clientId ? ', and clientId' : ''}`,
      );
    const named = typeof code === 'number' && BAD_CLIENT_ID.includes(code);
    if (named) reason = this.#reason('refused the client id', `${configPath}.clientId`);
    if (certificate) {
      const cause = (error as { reason?: string }).reason ?? messageOf(error);
      reason = this.#reason(
        `failed the TLS handshake (${cause})`,
        `${configPath}.ca, cert and key`,
      );
    }
    const refused = typeof code === 'number' && BAD_VERSION.includes(code);
    const versionRefused =
      refused || (reached && !this.#accepted && !login && !named && !certificate);
    this.#failure ??= { reason, versionRefused };
    this.#socket.destroy();
  }
}
