// Free of vitest, so that benchmarks use it too.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type JetStreamManager, jetstreamManager } from '@nats-io/jetstream';
import { Kvm } from '@nats-io/kv';
import { connect, type NodeConnectionOptions } from '@nats-io/transport-node';
import type { ManagerNotification } from '../../src/manager/index.ts';
import type { SiteEntry } from '../../src/outputs/nats/bucket.ts';
import { Child, freePort } from './process.ts';

/** A nats-server with JetStream on loopback, which keeps its store over `start`. */
export class NatsNode {
  readonly name: string;
  readonly port: number;
  readonly url: string;
  readonly #config: string;
  child: Child | undefined;

  private constructor(port: number, config: string) {
    this.name = `node-${port}`;
    this.port = port;
    this.url = `nats://127.0.0.1:${port}`;
    this.#config = config;
  }

  /** `lines` are added to its configuration. It is not started yet. */
  static async prepare(dir: string, lines: readonly string[] = []): Promise<NatsNode> {
    const port = await freePort();
    const folder = join(dir, `nats-${port}`);
    mkdirSync(folder, { recursive: true });
    const node = new NatsNode(port, join(folder, 'nats.conf'));
    const settings = [
      `server_name: ${node.name}`,
      `listen: 127.0.0.1:${port}`,
      `jetstream { store_dir: "${folder}" }`,
    ];
    writeFileSync(node.#config, `${[...settings, ...lines].join('\n')}\n`);
    return node;
  }

  static async prepareCluster(dir: string): Promise<NatsNode[]> {
    const ports = [await freePort(), await freePort(), await freePort()];
    const routes = ports.map((port) => `"nats://127.0.0.1:${port}"`).join(', ');
    return Promise.all(
      ports.map((port) =>
        NatsNode.prepare(dir, [
          `cluster { name: oss, listen: 127.0.0.1:${port}, routes: [${routes}] }`,
        ]),
      ),
    );
  }

  async start() {
    this.child = new Child('nats-server', ['-c', this.#config]);
    await this.child.printed(/Server is ready/);
  }

  async kill() {
    await this.child?.stop('SIGKILL');
  }
}

/** Runs `work` on a connection of its own. */
export async function withNats<T>(
  options: NodeConnectionOptions,
  work: (admin: JetStreamManager) => Promise<T>,
): Promise<T> {
  const connection = await connect({ ...options, reconnect: false });
  try {
    return await work(await jetstreamManager(connection, { timeout: 2000, checkAPI: false }));
  } finally {
    await connection.close();
  }
}

export interface Published {
  subject: string;
  id: string | undefined;
  manager: string | undefined;
  notification: ManagerNotification;
}

/** Every message, as the stream's leader has it. */
export async function readStream(admin: JetStreamManager): Promise<Published[]> {
  const { state } = await admin.streams.info('TRAPLINE');
  const all: Published[] = [];
  for (let from = 1; from <= state.last_seq; from += 200) {
    const length = Math.min(200, state.last_seq - from + 1);
    const reads = Array.from({ length }, (_, at) =>
      admin.streams.getMessage('TRAPLINE', { seq: from + at }),
    );
    for (const message of await Promise.all(reads)) {
      if (!message) continue;
      all.push({
        subject: message.subject,
        id: message.header.get('Nats-Msg-Id'),
        manager: message.header.get('Trapline-Manager'),
        notification: message.json(),
      });
    }
  }
  return all;
}

export async function readKey(admin: JetStreamManager, key: string) {
  const bucket = await new Kvm(admin.jetstream()).open('trapline-alarms', { allow_direct: false });
  const entry = await bucket.get(key);
  return entry?.operation === 'PUT' ? entry.json<SiteEntry>() : undefined;
}
