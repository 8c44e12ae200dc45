import * as z from 'zod';
import { flag } from '../config/values.ts';
import type { Clock } from '../model/clock.ts';
import { ChangeRing, type ChangeSource } from './change-ring.ts';
import { Debouncer } from './debouncer.ts';
import { checkedWhole, queryOf } from './dispatch.ts';
import { EventStream } from './event-stream.ts';
import type { Exchange } from './exchange.ts';
import { HttpError } from './http-error.ts';

export const eventsQuery = z.object({
  digest: flag()
    .optional()
    .describe(
      'Only say that the list has changed: an empty `digest` event, at most twice a second',
    ),
});

export const MOST_STREAMS = 64;
const DIGEST_INTERVAL = 500;
const DIGEST = 'event: digest\ndata: {}\n\n';

/** Serves `/api/v1/events`. Changes are kept from the first reader on that wants them in full. */
export class EventStreams<Change> {
  readonly #source: ChangeSource<Change>;
  readonly #clock: Clock;
  readonly #streams = new Map<EventStream, 'full' | 'digest'>();
  readonly #digests: Debouncer;
  #ring: ChangeRing<Change> | undefined;
  #unwatch: (() => void) | undefined;

  constructor(source: ChangeSource<Change>, clock: Clock) {
    this.#source = source;
    this.#clock = clock;
    this.#digests = new Debouncer(clock, DIGEST_INTERVAL, () => {
      // One that is not ready has an unread digest waiting already.
      for (const [stream, kind] of this.#streams)
        if (kind === 'digest' && stream.ready) stream.write(DIGEST);
    });
  }

  serve(exchange: Exchange): void {
    const digest = checkedWhole(eventsQuery, queryOf(exchange), 'the query')?.digest;
    if (this.#streams.size >= MOST_STREAMS) {
      const message = `${MOST_STREAMS} event streams are open already; close a console and try again`;
      throw new HttpError(503, 'limit', message, { 'retry-after': '10' });
    }
    if (exchange.request.method === 'HEAD') {
      exchange.response.writeHead(200, { 'content-type': 'text/event-stream' }).end();
      return;
    }
    const source = this.#source;
    const stream = new EventStream(exchange, this.#clock);
    this.#streams.set(stream, digest ? 'digest' : 'full');
    void stream.closed.then(() => this.#streams.delete(stream));
    if (digest) {
      const ask = (): void => this.#digests.ask();
      this.#unwatch ??= source.watch?.(ask) ?? source.subscribe(ask);
      stream.write('retry: 2000\n\n');
    } else {
      this.#ring ??= new ChangeRing(source, this.#clock);
      this.#ring.add(stream, exchange.header('last-event-id'));
    }
  }

  stop(): void {
    this.#unwatch?.();
    this.#digests.cancel();
    this.#ring?.stop();
    for (const stream of this.#streams.keys()) stream.end();
  }
}
