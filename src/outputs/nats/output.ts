import { randomInt } from 'node:crypto';
import { BackOff } from '../../model/back-off.ts';
import { sleep } from '../../model/clock.ts';
import { formatEndpoint } from '../../model/endpoint.ts';
import type { Emitted } from '../../model/published.ts';
import type { Output, OutputContext } from '../output.ts';
import { AlarmBucket } from './bucket.ts';
import type { NatsSettings, Server } from './config.ts';
import { type Origin, publish } from './publish.ts';
import { dial, explain, openSession, type Session } from './session.ts';
import { Turnstile } from './turnstile.ts';

interface Link {
  server: Server;
  session: Session;
  bucket: AlarmBucket;
  /** The first thing that went wrong; what fails after it is an effect. */
  failure?: string;
}

const SITES_AT_ONCE = 128;
const KEYS_AT_ONCE = 16;
// A key holds its site's whole list, so a busy site's changes share a write.
const KEYS_EVERY = 1000;
const FIRST_PAUSE = 250;
const LONGEST_PAUSE = 5000;

/** Does `work` for each item, `width` at a time. `work` does not reject. */
async function inLanes<T>(
  items: IterableIterator<T>,
  width: number,
  work: (item: T) => Promise<void>,
): Promise<void> {
  const lane = async (): Promise<void> => {
    for (const item of items) await work(item);
  };
  await Promise.all(Array.from({ length: width }, lane));
}

/** Publishes each notification to a JetStream stream, and each site's active alarms to a bucket. */
export class NatsOutput implements Output {
  readonly batchSize = 2048;
  readonly #settings: NatsSettings;
  readonly #context: OutputContext;
  readonly #origin: Origin;
  readonly #closing = new AbortController();
  /** Settles with the present attempt to connect. */
  #connecting: Promise<void> | undefined;
  #connected: (() => void) | undefined;
  #link: Link | undefined;
  #problem: string | undefined;
  /** Of the batch that is being written, so that a retry repeats only what was in doubt. */
  readonly #published = new Set<string | number>();
  /** Sites whose key may be wrong. A start checks them all, so the cursor need not wait for these. */
  readonly #stale = new Set<string>();
  #wakeKeys: (() => void) | undefined;
  readonly #turnstile = new Turnstile();
  #bucketCreated: string | undefined;

  constructor(settings: NatsSettings, context: OutputContext) {
    this.#settings = settings;
    this.#context = context;
    const { storeId } = context;
    this.#origin = { storeId, manager: context.senderName ?? storeId };
    // The client cannot be stopped while it dials, so nobody waits for that.
    this.#closing.signal.addEventListener('abort', () => this.#connected?.());
    const unlisten = context.onListChange((site) => this.#mark(site));
    this.#closing.signal.addEventListener('abort', unlisten);
    void this.#stayConnected();
  }

  get problem(): string | undefined {
    return this.#problem;
  }

  async write(batch: readonly Emitted[], signal: AbortSignal): Promise<void> {
    const abort = (): void => this.#closing.abort();
    signal.addEventListener('abort', abort);
    try {
      await this.#connecting;
      const link = this.#link;
      if (!link) throw new Error(this.#problem);
      await this.#writeThrough(link, batch);
    } finally {
      signal.removeEventListener('abort', abort);
    }
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#link?.session.connection.closed();
  }

  async #writeThrough(link: Link, batch: readonly Emitted[]): Promise<void> {
    const bySite = new Map<string, Emitted[]>();
    for (const each of batch) {
      const own = bySite.get(each.notification.site);
      if (own) own.push(each);
      else bySite.set(each.notification.site, [each]);
    }
    await inLanes(bySite.entries(), Math.min(bySite.size, SITES_AT_ONCE), ([site, own]) =>
      this.#attempt(link, () => this.#writeSite(link, site, own)),
    );
    if (link.failure) throw new Error(link.failure);
    this.#published.clear();
  }

  /** A change of leader can lose one message and keep the next, so a site has one in flight. */
  async #writeSite(link: Link, site: string, own: readonly Emitted[]): Promise<void> {
    for (const each of own) {
      const id = each.notification.id ?? each.notification.seq;
      if (this.#published.has(id)) continue;
      await this.#turnstile.pass();
      await publish(link.session, this.#settings, this.#origin, each);
      this.#published.add(id);
    }
    // No start would look at the key of a site that was forgotten.
    if (this.#context.lastContactOf(site) === undefined) await link.bucket.refresh(site);
  }

  #mark(site: string): void {
    this.#stale.add(site);
    this.#wakeKeys?.();
  }

  #markAll(): void {
    for (const site of this.#context.siteNames()) this.#mark(site);
  }

  /** Runs for as long as the link lasts. */
  async #keepKeys(link: Link): Promise<void> {
    const { clock } = this.#context;
    while (!link.failure) {
      if (this.#stale.size === 0) {
        await new Promise<void>((resolve) => {
          this.#wakeKeys = resolve;
        });
        continue;
      }
      await inLanes([...this.#stale].values(), KEYS_AT_ONCE, (site) =>
        this.#attempt(link, async () => {
          await this.#turnstile.pass();
          this.#stale.delete(site);
          await link.bucket.refresh(site).catch((error: unknown) => {
            this.#mark(site);
            throw error;
          });
        }),
      );
      await sleep(clock, KEYS_EVERY, this.#closing.signal);
    }
  }

  /** A failure ends the link, and the next one goes to the next server. */
  async #attempt(link: Link, work: () => Promise<void>): Promise<void> {
    if (link.failure) return;
    try {
      await work();
    } catch (error) {
      this.#drop(link, explain(error));
    }
  }

  #drop(link: Link, why: string): void {
    if (link.failure) return;
    link.failure = `NATS at ${formatEndpoint(link.server)}: ${why}`;
    this.#problem = link.failure;
    this.#link = undefined;
    this.#wakeKeys?.();
    void link.session.connection.close();
  }

  async #connect(server: Server): Promise<Link | undefined> {
    const { manager } = this.#origin;
    try {
      const session = await openSession(
        this.#settings,
        server,
        `trapline ${manager}`,
        this.#closing.signal,
      );
      if (session.bucketCreated !== this.#bucketCreated) {
        this.#bucketCreated = session.bucketCreated;
        this.#markAll();
      }
      this.#link = { server, session, bucket: new AlarmBucket(session, this.#context, manager) };
      this.#problem = undefined;
    } catch (error) {
      this.#problem = `NATS at ${formatEndpoint(server)}: ${explain(error)}`;
    }
    return this.#link;
  }

  async #stayConnected(): Promise<void> {
    const { servers } = this.#settings;
    const { clock, log } = this.#context;
    const { signal } = this.#closing;
    const backOff = new BackOff(FIRST_PAUSE, LONGEST_PAUSE);
    for (let turn = randomInt(servers.length), tried = 1; !signal.aborted; turn++, tried++) {
      const server = servers[turn % servers.length] as Server;
      this.#connecting = new Promise((resolve) => {
        this.#connected = resolve;
      });
      const link = await this.#connect(server);
      this.#connected?.();
      if (link) {
        log.debug(`connected to ${formatEndpoint(server)}`);
        const since = clock.monotonic();
        void this.#keepKeys(link);
        const error = await link.session.connection.closed();
        this.#drop(link, error ? explain(error) : 'the connection was lost; check that it runs');
        if (clock.monotonic() - since > LONGEST_PAUSE) backOff.reset();
      }
      if (tried % servers.length > 0) continue;
      await sleep(clock, backOff.next(), signal);
    }
  }
}

export function open(settings: NatsSettings, context: OutputContext): Output {
  return new NatsOutput(settings, context);
}

/** It only logs in, and creates neither stream nor bucket. */
export async function probe(settings: NatsSettings): Promise<string> {
  const tries = settings.servers.map(async (server) => {
    const connection = await dial(settings, server, 'trapline doctor').catch((error: unknown) => {
      throw new Error(`NATS at ${formatEndpoint(server)}: ${explain(error)}`);
    });
    await connection.close();
  });
  await Promise.all(tries);
  return 'every server takes the login';
}
