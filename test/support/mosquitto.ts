// Free of vitest, so that benchmarks and fault runs use it too.
import { mkdirSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import mqtt, { type IClientPublishOptions, type MqttClient } from 'mqtt';
import { Child, freePort } from './process.ts';

/** A mosquitto broker on loopback that queues without limit and keeps its store over `restart`. */
export class Mosquitto {
  readonly port: number;
  readonly url: string;
  readonly #config: string;
  #child: Child | undefined;
  #publisher: Promise<MqttClient> | undefined;

  private constructor(port: number, config: string) {
    this.port = port;
    this.url = `mqtt://127.0.0.1:${port}`;
    this.#config = config;
  }

  /** `lines` are added to its configuration. Call `stop` when done. */
  static async start(dir: string, lines: readonly string[] = []): Promise<Mosquitto> {
    const port = await freePort();
    const folder = join(dir, `mosquitto-${port}`);
    mkdirSync(folder, { recursive: true });
    const config = join(folder, 'mosquitto.conf');
    const settings = [
      `user ${userInfo().username}`,
      'persistence true',
      `persistence_location ${folder}/`,
      'max_queued_messages 0',
      'set_tcp_nodelay true',
      `listener ${port} 127.0.0.1`,
      'allow_anonymous true',
    ];
    writeFileSync(config, `${[...settings, ...lines].join('\n')}\n`);
    const broker = new Mosquitto(port, config);
    await broker.restart();
    return broker;
  }

  /** Stops it if it runs, and starts it on the same port. */
  async restart(signal: NodeJS.Signals = 'SIGTERM') {
    await this.stop(signal);
    this.#child = new Child('mosquitto', ['-c', this.#config]);
    await this.#child.printed(/mosquitto version \S+ running/);
  }

  /** Waits for a line of its log. */
  async printed(pattern: RegExp) {
    return this.#child?.printed(pattern);
  }

  /** SIGTERM lets it save its store. */
  async stop(signal: NodeJS.Signals = 'SIGTERM') {
    const publisher = this.#publisher;
    this.#publisher = undefined;
    await (await publisher)?.endAsync(true);
    await this.#child?.stop(signal);
  }

  /** Publishes at QoS 1 and waits for the broker. Anything but text or bytes goes as JSON. */
  async publish(topic: string, payload: unknown, options: IClientPublishOptions = {}) {
    this.#publisher ??= mqtt.connectAsync(this.url, { reconnectPeriod: 0 });
    const plain = typeof payload === 'string' || Buffer.isBuffer(payload);
    const client = await this.#publisher;
    await client.publishAsync(topic, plain ? payload : JSON.stringify(payload), {
      qos: 1,
      ...options,
    });
  }
}
