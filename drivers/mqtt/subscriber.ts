import { randomBytes } from 'node:crypto';
import { every, sleep, type Timer } from '../../src/model/clock.ts';
import type { DriverContext } from '../../src/model/driver.ts';
import { formatDuration } from '../../src/model/text.ts';
import type { Outgoing } from '../../src/profiles/schema.ts';
import { MOST_REMEMBERED, Remembered, type Variables } from '../kit/remembered.ts';
import { Reporter } from '../kit/reporter.ts';
import { keepConnected, SilenceWatch } from '../kit/retry.ts';
import type { MqttSettings } from './config.ts';
import { Connection, type ConnectionOptions, type Ending } from './connection.ts';
import { MessageIntake } from './intake.ts';
import { describeExpiry, downgradeAlarm, lostSessionEvent } from './losses.ts';
import type { PayloadDecoder, PayloadDecoderFactory } from './payload.ts';
import type { MqttProfile } from './profile-keys.ts';
import type { Publication } from './publish-reader.ts';
import type { Arrival } from './retained.ts';
import { variablesInFilters } from './topics.ts';

const DEFAULT_POLL = 30_000;
/** Between two fetches that messages ask for. */
const REFRESH_PAUSE = 1000;
/** How long a stop waits for the last commit, so as to acknowledge it. */
const LAST_COMMIT = 1000;

/** All that is known before connecting. */
export interface Plan {
  settings: MqttSettings;
  profile: MqttProfile;
  filters: readonly string[];
  /** Protocol levels in the order to try them. */
  versions: readonly (4 | 5)[];
  tls: ConnectionOptions['tls'];
  decoder: PayloadDecoderFactory;
}

interface Subscribed {
  filters: readonly string[];
  version: 4 | 5;
}

/** Keeps a source's session with its broker, and sends what the profile says. */
export class Subscriber {
  readonly #plan: Plan;
  readonly #context: DriverContext;
  readonly #reporter: Reporter;
  readonly #decoder: PayloadDecoder;
  readonly #intake: MessageIntake;
  readonly #silence: SilenceWatch;
  readonly #stopping = new AbortController();
  readonly #remembered: Remembered;
  /** The topics of the latest requests. */
  readonly #published = new Set<string>();
  readonly #running: Promise<void>;
  #connection: Connection | undefined;
  #timers: Timer[] = [];
  #refresh: Timer | undefined;
  #silent = false;
  #expiry: number | undefined;

  constructor(plan: Plan, context: DriverContext) {
    const { profile, settings, filters } = plan;
    this.#plan = plan;
    this.#context = context;
    this.#reporter = new Reporter(profile, context, {
      remember: (variables: Variables): void => {
        if (this.#remembered.add(variables)) this.#greet([variables]);
      },
      refresh: (): void => {
        this.#refresh ??= context.clock.after(REFRESH_PAUSE, () => {
          this.#refresh = undefined;
          this.#send(profile.send?.fetch);
        });
      },
    });
    this.#decoder = plan.decoder(this.#reporter.engine, (topic, payload) =>
      this.#connection?.publish(topic, payload),
    );
    this.#intake = new MessageIntake(context, this.#reporter, this.#decoder, settings.maxPayload);
    this.#silence = new SilenceWatch(context.clock, profile.silence, () => {
      this.#silent = true;
      this.#reporter.linkDown(
        `nothing has been published to ${filters.join(', ')} for ${formatDuration(profile.silence ?? 0)}; check the equipment and its connection to the broker`,
      );
    });
    this.#remembered = new Remembered(context, variablesInFilters(filters, profile));
    this.#running = this.#run();
  }

  async stop(): Promise<void> {
    if (this.#stopping.signal.aborted) return this.#running;
    this.#stopping.abort();
    const waited = new AbortController();
    await Promise.race([
      this.#intake.drained(),
      sleep(this.#context.clock, LAST_COMMIT, waited.signal),
    ]);
    waited.abort();
    await this.#connection?.close();
    await this.#running;
    this.#refresh?.cancel();
  }

  async #run(): Promise<void> {
    const { signal } = this.#stopping;
    const stored = this.#context.position('clientId') as string | undefined;
    // 23 letters and digits are what every broker must take.
    const clientId =
      this.#plan.settings.clientId ?? stored ?? `trapline${randomBytes(7).toString('hex')}`;
    if (clientId !== stored) {
      // The broker must never hold a session whose name we could forget.
      const stopped = new Promise((resolve) => signal.addEventListener('abort', resolve));
      await Promise.race([this.#reporter.flush({ clientId }), stopped]);
    }
    await keepConnected(this.#context.clock, signal, async (): Promise<undefined> => {
      const ending = await this.#connectInAnyVersion(clientId);
      if (signal.aborted) return;
      this.#context.count('failures');
      this.#reporter.linkDown(ending.reason);
    });
  }

  /**
   * Another version means subscribing afresh, which can lose a message. A proxy whose broker is
   * restarting looks like a refusal, so the session moves only if a live broker refuses again.
   */
  async #connectInAnyVersion(clientId: string): Promise<Ending> {
    const { versions } = this.#plan;
    const last = versions.find((version) => version === this.#subscribed()?.version);
    const first = last ?? (versions[0] as 4 | 5);
    const other = versions.find((version) => version !== first);
    const refused = ({ versionRefused }: Ending): boolean =>
      versionRefused && !this.#stopping.signal.aborted;
    let ending = await this.#connect(clientId, first);
    if (!other || !refused(ending)) return ending;
    if (last) {
      const alive = await this.#accepts(clientId, other);
      if (!alive || this.#stopping.signal.aborted) return ending;
      ending = await this.#connect(clientId, first);
    }
    return refused(ending) ? this.#connect(clientId, other) : ending;
  }

  /** Connects and leaves at once, which changes nothing of the session. */
  async #accepts(clientId: string, version: 4 | 5): Promise<boolean> {
    const { settings, tls } = this.#plan;
    let accepted = false;
    const connection: Connection = new Connection({
      ...{ settings, tls, clientId, version },
      configPath: this.#context.configPath,
      persistent: true,
      connected: (sessionPresent: boolean): void => {
        this.#noteSession(sessionPresent);
        accepted = true;
        void connection.close();
      },
      message: (): void => {},
    });
    this.#connection = connection;
    await connection.ended;
    return accepted;
  }

  #noteSession(present: boolean): void {
    if (present || !this.#subscribed()) return;
    this.#context.count('sessionsLost');
    this.#reporter.observation(lostSessionEvent(this.#context.name), true);
  }

  #subscribed(): Subscribed | undefined {
    return this.#context.position('subscribed') as Subscribed | undefined;
  }

  async #connect(clientId: string, version: 4 | 5): Promise<Ending> {
    const { settings, tls } = this.#plan;
    const connection: Connection = new Connection({
      ...{ settings, tls, clientId, version },
      configPath: this.#context.configPath,
      persistent: true,
      connected: (sessionPresent: boolean): void => {
        this.#noteSession(sessionPresent);
        this.#intake.connected(connection, sessionPresent);
        void this.#subscribe(connection, version);
      },
      message: (packet: Publication, arrival: Arrival): void => {
        if (this.#stopping.signal.aborted) return;
        this.#context.contact();
        // Neither a retained message nor our own request says that the equipment lives.
        if (arrival !== 'replay' && !this.#published.has(packet.topic)) this.#heard();
        this.#intake.message(packet, arrival);
      },
    });
    this.#connection = connection;
    const ending = await connection.ended;
    for (const timer of this.#timers.splice(0)) timer.cancel();
    this.#silence.cancel();
    return ending;
  }

  async #subscribe(connection: Connection, version: 4 | 5): Promise<void> {
    const { filters, profile } = this.#plan;
    // The broker's session outlives a change of the configuration.
    // Subscribing again does not change a subscription's MQTT 5 options in mosquitto 2.0.
    const before = this.#subscribed();
    const outdated = before?.filters.filter(
      (filter) => before.version !== version || !filters.includes(filter),
    );
    const { refused, downgraded } = await connection.subscribe(filters, outdated);
    if (!connection.open || this.#stopping.signal.aborted) return;
    if (refused.length > 0) {
      this.#reporter.linkDown(
        `the broker refused the subscription to ${refused.join(', ')}; check its access list`,
      );
      void connection.close();
      return;
    }
    this.#reporter.setOwn(downgradeAlarm(this.#context.name, downgraded), downgraded.length > 0);
    if (connection.sessionExpiry !== undefined && connection.sessionExpiry !== this.#expiry) {
      this.#context.log.warn(describeExpiry(connection.sessionExpiry));
    }
    this.#expiry = connection.sessionExpiry;
    void this.#reporter.flush({ subscribed: { filters, version } satisfies Subscribed });
    this.#context.contact();
    if (!this.#silent) this.#reporter.linkUp();
    this.#silence.heard();
    this.#decoder.interrupt?.();
    this.#greet();
    const { clock } = this.#context;
    const { send, audit } = profile;
    const poll = (): void => {
      this.#context.count('polls');
      if (this.#silent) this.#greet();
      else this.#send(send?.poll);
    };
    if (send?.poll) this.#timers.push(every(clock, profile.poll ?? DEFAULT_POLL, poll));
    if (audit) this.#timers.push(every(clock, audit, () => this.#send(send?.fetch)));
  }

  #heard(): void {
    this.#silence.heard();
    if (!this.#silent) return;
    this.#silent = false;
    this.#reporter.linkUp();
    this.#send(this.#plan.profile.send?.fetch);
  }

  #greet(only?: readonly Variables[]): void {
    const { connect = [], fetch = [], poll = [] } = this.#plan.profile.send ?? {};
    this.#send([...connect, ...fetch, ...poll], only);
  }

  /** Publishes each entry once for each set of variables that completes it. */
  #send(
    entries: readonly Outgoing[] = [],
    sets: readonly Variables[] = this.#remembered.sets,
  ): void {
    const sent = new Set<string>();
    for (const scope of sets.map((variables) => this.#reporter.engine.scope.with(variables))) {
      for (const entry of entries) {
        const topic = entry.topic?.text(scope);
        const payload = entry.text ? entry.text.text(scope) : '';
        const key = `${topic}\0${payload}`;
        if (!topic || payload === undefined || /[#+\0]/.test(topic) || sent.has(key)) continue;
        sent.add(key);
        if (this.#published.size >= MOST_REMEMBERED ** 2) this.#published.clear();
        this.#published.add(topic);
        this.#connection?.publish(topic, payload);
      }
    }
  }
}
