import { BackOff } from '../../model/back-off.ts';
import type { ConsumerState } from '../../model/consumer.ts';
import { messageOf } from '../../model/errors.ts';
import type { Feed, FeedEntry } from '../../model/feed.ts';
import type { Agent } from './agent.ts';
import { type Batch, batchOf, MOST_EVENTS_IN_BATCH } from './batch.ts';
import { type Report, UNNUMBERED } from './events.ts';
import { SequencePushConsumer } from './idl/omg.ts';
import { RemoteObject } from './orb/client.ts';
import { SystemException } from './orb/exceptions.ts';
import type { Ior } from './orb/ior.ts';
import { listAdvice, reportOf } from './reports.ts';

const FIRST_RETRY = 100;

export interface PushSource {
  readonly name: string;
  readonly feed: Feed;
  readonly manager: Ior;
  /** Undefined if the filter holds it back. */
  reportOf(entry: FeedEntry): Report | undefined;
}

/** Pushes one subscription's feed in order, a batch at a time. The reply confirms the batch. */
export class Pusher {
  readonly state: ConsumerState = { state: 'active', sent: 0, resent: 0 };
  readonly #agent: Agent;
  readonly #source: PushSource;
  readonly #consumer: RemoteObject<typeof SequencePushConsumer.operations>;
  readonly #finished: Promise<void>;
  #stopped = false;
  /** Ends the wait for news, or with `retry` the pause after a failure too. */
  #wake: (retry: boolean) => void = () => {};
  #batchSize = MOST_EVENTS_IN_BATCH;
  #sentThrough = 0;
  /** The storage failure that the manager has been told of. */
  #toldOf: number | undefined;

  constructor(agent: Agent, source: PushSource) {
    this.#agent = agent;
    this.#source = source;
    this.#consumer = new RemoteObject(SequencePushConsumer, source.manager, {
      clock: agent.core.clock,
      resolve: (host) => agent.allowed.resolve(host),
      timeout: () => agent.settings.timeout,
    });
    this.#finished = this.#run();
  }

  /** The manager has shown that it is there. */
  retryNow(): void {
    this.#wake(true);
  }

  /** Makes the next push check the manager's address anew. */
  reconnect(): void {
    this.#consumer.disconnect();
    this.retryNow();
  }

  stop(): Promise<void> {
    this.#stopped = true;
    this.#consumer.close();
    this.#wake(true);
    return this.#finished;
  }

  async #run(): Promise<void> {
    const { feed } = this.#source;
    const news = (): void => this.#wake(false);
    const listeners = [feed.onChange(news), this.#agent.core.journal.onFailureChange(news)];
    const backOff = new BackOff(FIRST_RETRY, Infinity);
    while (!this.#stopped) {
      try {
        if (this.#untoldFailure() !== undefined) await this.#warnOfFailure();
        else if (feed.confirmedThrough < feed.last) await this.#pushNext();
        else await this.#wait();
        backOff.reset();
      } catch (error) {
        if (this.#stopped) break;
        this.#failed(error);
        await this.#wait(backOff.next(this.#agent.settings.retry));
      }
    }
    for (const stopListening of listeners) stopListening();
  }

  #wait(pause?: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = pause === undefined ? undefined : this.#agent.core.clock.after(pause, resolve);
      this.#wake = (retry: boolean): void => {
        if (timer && !retry) return;
        timer?.cancel();
        resolve();
      };
    });
  }

  #untoldFailure(): number | undefined {
    const since = this.#agent.core.journal.failure?.since;
    return since === this.#toldOf ? undefined : since;
  }

  /** This one cannot be stored, so it has no number. */
  async #warnOfFailure(): Promise<void> {
    const since = this.#untoldFailure() as number;
    await this.#push(batchOf([reportOf(listAdvice(true, since), UNNUMBERED)], this.#agent));
    this.#toldOf = since;
  }

  async #pushNext(): Promise<void> {
    const { feed } = this.#source;
    const entries = feed.read(feed.confirmedThrough + 1, this.#batchSize);
    const due = entries.flatMap((entry) => {
      const report = this.#source.reportOf(entry);
      return report ? [{ position: entry.position, report }] : [];
    });
    const batch = batchOf(
      due.map(({ report }) => report),
      this.#agent,
    );
    const leftOver = due[batch.size];
    const through = leftOver ? leftOver.position - 1 : (entries.at(-1)?.position ?? feed.last);
    const count = (): void => {
      for (const { position } of due.slice(0, batch.size)) {
        this.state[position > this.#sentThrough ? 'sent' : 'resent']++;
      }
      this.#sentThrough = Math.max(this.#sentThrough, through);
    };
    if (batch.size > 0) {
      await this.#push(batch).then(count, (error: unknown) => {
        if (!(error instanceof SystemException && error.completed === 'no')) count();
        throw error;
      });
    }
    if (!this.#stopped) await feed.confirm(through);
  }

  async #push({ size, events }: Batch): Promise<void> {
    const { core, log, settings } = this.#agent;
    const { state } = this;
    const start = core.clock.monotonic();
    try {
      await this.#consumer.call('push_structured_events', { notifications: events });
    } catch (error) {
      // A slow link, or an ORB with a low limit on messages, may take a smaller batch.
      this.#batchSize = Math.ceil(size / 2);
      throw error;
    }
    const took = core.clock.monotonic() - start;
    if (took < settings.timeout / 4) {
      this.#batchSize = Math.min(MOST_EVENTS_IN_BATCH, this.#batchSize * 2);
    }
    if (state.state === 'idle') log.info(`${this.#source.name} takes events again`);
    state.state = 'active';
    state.reason = undefined;
    state.roundTrip = state.roundTrip === undefined ? took : (state.roundTrip * 7 + took) / 8;
    state.lastConfirmed = core.clock.now();
  }

  #failed(error: unknown): void {
    const refused = error instanceof SystemException && error.kind === 'NO_PERMISSION';
    const reason = `${messageOf(error)}${refused ? '; check corba.allow' : ''}`;
    if (this.state.state === 'active') {
      this.#agent.log.warn(`cannot push to ${this.#source.name}, and will keep trying: ${reason}`);
    }
    this.state.state = 'idle';
    this.state.reason = reason;
  }
}
