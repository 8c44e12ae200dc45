import { randomInt } from 'node:crypto';
import * as z from 'zod';
import { flag } from '../../config/values.ts';
import { type Clock, every } from '../../model/clock.ts';
import { checked, queryOf } from './dispatch.ts';
import type { Exchange } from './exchange.ts';
import { Pacer } from './pacer.ts';
import { HttpError } from './refusal.ts';

/** Where `/api/v1/events` gets its news. */
export interface ChangeSource<Change> {
  /** Calls back after each commit with its changes. Returns how to stop. */
  subscribe(listener: (changes: readonly Change[]) => void): () => void;
  /** The event's name and JSON. Called late, and only if somebody listens. */
  describe(change: Change): { event: string; data: unknown };
}

export const eventsQuery = z.object({
  digest: flag()
    .optional()
    .describe('Send only `digest` events, which count the changes, at most twice a second'),
});

/** How many changes are kept for readers that are behind or come back. */
export const KEPT_CHANGES = 20_000;
export const MOST_STREAMS = 64;
/** A reader that takes nothing for this long is dropped; it can resume. */
export const STREAM_STALL_LIMIT = 10_000;
const KEEP_ALIVE = 15_000;
// In a storm, changes are gathered for this long and written together.
const GATHER = 100;
const DIGEST_INTERVAL = 500;
// Pages end at multiples of this, so that readers fall into step and share their text.
const PAGE = 256;
const CACHED_PAGES = 16;

interface Reader {
  readonly exchange: Exchange;
  readonly digest: boolean;
  /** The id of the last change that it was sent. */
  sent: number;
  /** Its socket is full. */
  blocked: boolean;
}

/** Server-sent events. Each reader is a cursor into one ring of changes, and has no queue. */
export class EventStreams<Change> {
  readonly #source: ChangeSource<Change>;
  readonly #readers = new Set<Reader>();
  readonly #ring: Change[] = [];
  readonly #pages = new Map<number, { bytes: Buffer; last: number }>();
  readonly #stops: (() => void)[];
  // Ids start at random, so that one from an earlier run is not taken for one of this run.
  readonly #origin = randomInt(2 ** 47);
  #last = this.#origin;
  /** Readers are sent the changes up to this one. */
  #released = this.#origin;

  constructor(source: ChangeSource<Change>, clock: Clock) {
    this.#source = source;
    const full = new Pacer(clock, GATHER, () => this.#release(false));
    const digest = new Pacer(clock, DIGEST_INTERVAL, () => this.#release(true));
    const keepAlive = every(clock, KEEP_ALIVE, () => {
      for (const reader of this.#readers) if (!reader.blocked) this.#write(reader, ':\n\n');
    });
    const unsubscribe = source.subscribe((changes) => {
      for (const change of changes) this.#ring[this.#slot(++this.#last)] = change;
      full.ask();
      digest.ask();
    });
    this.#stops = [unsubscribe, ...[full, digest, keepAlive].map((each) => () => each.cancel())];
  }

  serve(exchange: Exchange): void {
    const digest = checked(eventsQuery, queryOf(exchange), 'the query')?.digest ?? false;
    if (this.#readers.size >= MOST_STREAMS) {
      const message = `${MOST_STREAMS} event streams are open already; close a console and try again`;
      throw new HttpError(503, 'limit', message, { 'retry-after': '10' });
    }
    const { request, response } = exchange;
    if (request.socket.destroyed) return;
    response.writeHead(200, { 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' });
    if (request.method === 'HEAD') return void response.end();

    const reader: Reader = { exchange, digest, sent: this.#last, blocked: false };
    this.#readers.add(reader);
    // A pipelined request's response never closes if the connection ends before its turn.
    request.socket.once('close', () => this.#readers.delete(reader));
    const given = exchange.header('last-event-id');
    const id = /^\d+$/.test(given ?? '') ? Number(given) : Number.NaN;
    if (given && !this.#holdsAllAfter(id)) {
      this.#reset(
        reader,
        'the changes since that id are no longer kept, or it is of an earlier run',
      );
      return;
    }
    if (given) reader.sent = id;
    // An id without data is no event, but lets a reader resume that has not had one yet.
    this.#write(reader, `retry: 2000\nid: ${reader.sent}\n\n`);
    this.#pump(reader);
  }

  stop(): void {
    for (const stop of this.#stops) stop();
    this.#release(false);
    for (const { exchange } of this.#readers) exchange.response.end();
    this.#readers.clear();
  }

  #slot(id: number): number {
    return (id - this.#origin - 1) % KEPT_CHANGES;
  }

  #holdsAllAfter(id: number): boolean {
    return id >= Math.max(this.#origin, this.#last - KEPT_CHANGES) && id <= this.#last;
  }

  #release(digests: boolean): void {
    if (!digests) this.#released = this.#last;
    for (const reader of this.#readers) if (reader.digest === digests) this.#pump(reader);
  }

  #pump(reader: Reader): void {
    while (this.#readers.has(reader) && !reader.blocked) {
      const after = reader.sent;
      if (after >= (reader.digest ? this.#last : this.#released)) return;
      if (reader.digest) {
        this.#jump(reader, 'digest', { changes: this.#last - after });
      } else if (this.#holdsAllAfter(after)) {
        const page = this.#page(after);
        reader.sent = page.last;
        this.#write(reader, page.bytes);
      } else {
        this.#reset(reader, `this reader fell more than ${KEPT_CHANGES} changes behind`);
      }
    }
  }

  #page(after: number): { bytes: Buffer; last: number } {
    const cached = this.#pages.get(after);
    if (cached) return cached;
    const last = Math.min(this.#released, after + PAGE - (after % PAGE));
    let text = '';
    for (let id = after + 1; id <= last; id++) {
      const { event, data } = this.#source.describe(this.#ring[this.#slot(id)] as Change);
      text += `id: ${id}\nevent: ${event}\ndata: ${JSON.stringify(data)}\n\n`;
    }
    const page = { bytes: Buffer.from(text), last };
    this.#pages.set(after, page);
    if (this.#pages.size > CACHED_PAGES)
      this.#pages.delete(this.#pages.keys().next().value as number);
    return page;
  }

  #reset(reader: Reader, reason: string): void {
    this.#jump(reader, 'reset', { reason: `${reason}; read the alarm list again` });
  }

  /** Sends one event that stands for every change so far. */
  #jump(reader: Reader, event: string, data: object): void {
    reader.sent = this.#last;
    this.#write(reader, `id: ${reader.sent}\nevent: ${event}\ndata: ${JSON.stringify(data)}\n\n`);
  }

  #write(reader: Reader, piece: string | Buffer): void {
    if (reader.exchange.response.write(piece)) return;
    reader.blocked = true;
    void reader.exchange.drained(STREAM_STALL_LIMIT).then(() => {
      if (reader.exchange.response.destroyed) this.#readers.delete(reader);
      reader.blocked = false;
      // Not from within 'drain': a reader that catches up would starve the intake.
      setImmediate(() => this.#pump(reader));
    });
  }
}
