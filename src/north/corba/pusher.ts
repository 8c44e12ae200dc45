import type { ConsumerState } from '../../model/consumer.ts';
import { messageOf } from '../../model/errors.ts';
import type { Feed, FeedEntry } from '../../model/feed.ts';
import { FeedCursor, type Page } from '../../outputs/cursor.ts';
import { Runner } from '../../outputs/runner.ts';
import type { Agent } from './agent.ts';
import { type Batch, batchOf, MOST_EVENTS_IN_BATCH } from './batch.ts';
import { type Report, UNNUMBERED } from './events.ts';
import type { SequencePushConsumer } from './idl/omg.ts';
import type { RemoteObject } from './orb/client.ts';
import { SystemException } from './orb/exceptions.ts';
import type { Ior } from './orb/ior.ts';
import { listAdvice, reportOf } from './reports.ts';

const FIRST_RETRY = 100;

export interface PushSource {
  readonly name: string;
  readonly feed: Feed;
  readonly manager: Ior;
  wants(category: 'alarms'): boolean;
  /** Undefined if the filter holds it back. */
  reportOf(entry: FeedEntry): Report | undefined;
}

interface Due {
  position: number;
  report: Report;
}

/** One call of the manager, with the feed's positions that it carries. */
interface Push {
  batch: Batch;
  positions: number[];
}

/** Pushes one subscription's feed in order, a batch at a time. The reply confirms the batch. */
export class Pusher {
  readonly state: ConsumerState = { state: 'active', sent: 0, resent: 0 };
  readonly #agent: Agent;
  readonly #source: PushSource;
  readonly #consumer: RemoteObject<typeof SequencePushConsumer.operations>;
  readonly #cursor: FeedCursor<Due>;
  readonly #runner: Runner<Push>;
  #batchSize = MOST_EVENTS_IN_BATCH;
  #sentThrough = 0;
  /** The storage failure that the manager has been told of. */
  #toldOf: number | undefined;

  constructor(agent: Agent, source: PushSource) {
    this.#agent = agent;
    this.#source = source;
    this.#consumer = agent.consumerAt(source.manager);
    const { clock, journal } = agent.core;
    this.#cursor = new FeedCursor(source.feed, (from, limit) =>
      source.feed.read(from, limit).map((entry) => {
        const report = source.reportOf(entry);
        return report && { position: entry.position, report };
      }),
    );
    this.#runner = new Runner<Push>({
      cursor: {
        next: () => this.#warningOfFailure() ?? this.#nextOfFeed(),
        onChange(listener: () => void): () => void {
          const listeners = [source.feed.onChange(listener), journal.onFailureChange(listener)];
          return (): void => {
            for (const stopListening of listeners) stopListening();
          };
        },
      },
      output: { write: ([push]) => this.#pushAndCount(push as Push) },
      clock,
      firstPause: FIRST_RETRY,
      longestPause: () => agent.settings.retry,
      failed: (error) => this.#failed(error),
    });
  }

  /** The manager has shown that it is there. */
  retryNow(): void {
    this.#runner.retryNow();
  }

  /** Makes the next push check the manager's address anew. */
  reconnect(): void {
    this.#consumer.disconnect();
    this.retryNow();
  }

  stop(): Promise<void> {
    const stopped = this.#runner.stop();
    this.#consumer.close();
    return stopped;
  }

  /** This one cannot be stored, so it has no number. */
  #warningOfFailure(): Page<Push> | undefined {
    const since = this.#agent.core.journal.failure?.since;
    if (since === undefined || since === this.#toldOf || !this.#source.wants('alarms'))
      return undefined;
    const batch = batchOf([reportOf(listAdvice(true, since), UNNUMBERED)], this.#agent);
    const confirm = (): void => {
      this.#toldOf = since;
    };
    return { items: [{ batch, positions: [] }], confirm };
  }

  #nextOfFeed(): Page<Push> | undefined {
    const page = this.#cursor.next(this.#batchSize);
    if (!page) return undefined;
    const batch = batchOf(
      page.items.map(({ report }) => report),
      this.#agent,
    );
    const positions = page.items.slice(0, batch.size).map(({ position }) => position);
    const leftOver = page.items[batch.size];
    const through = leftOver ? leftOver.position - 1 : page.through;
    return {
      items: batch.size > 0 ? [{ batch, positions }] : [],
      confirm: () => this.#source.feed.confirm(through),
    };
  }

  #pushAndCount({ batch, positions }: Push): Promise<void> {
    const count = (): void => {
      for (const position of positions) {
        this.state[position > this.#sentThrough ? 'sent' : 'resent']++;
      }
      this.#sentThrough = Math.max(this.#sentThrough, positions.at(-1) ?? 0);
    };
    return this.#push(batch).then(count, (error: unknown) => {
      if (!(error instanceof SystemException && error.completed === 'no')) count();
      throw error;
    });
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
