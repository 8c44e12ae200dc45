import { randomInt } from 'node:crypto';
import type { Clock } from '../model/clock.ts';
import { Debouncer } from './debouncer.ts';
import type { EventStream } from './event-stream.ts';

/** Where `/api/v1/events` gets its news. */
export interface ChangeSource<Change> {
  /** Calls back after each commit with its changes. Returns how to stop. */
  subscribe(listener: (changes: readonly Change[]) => void): () => void;
  /** A cheaper `subscribe`, for those who only ask whether anything changed. */
  watch?(listener: () => void): () => void;
  /** The event's name and JSON. Called late, and only if somebody listens. */
  describe(change: Change): { event: string; data: unknown };
}

/** How many changes are kept for readers that are behind or come back. */
export const KEPT_CHANGES = 20_000;
// In a storm, changes are gathered for this long and written together.
const GATHER = 100;
// Pages end at multiples of this, so that readers fall into step and share their text.
const PAGE = 256;
const CACHED_PAGES = 16;

interface Page {
  bytes: Buffer;
  last: number;
}

/** The latest changes, numbered. Each reader is a cursor into them. */
export class ChangeRing<Change> {
  readonly #source: ChangeSource<Change>;
  /** The id of the last change that each reader was sent. */
  readonly #cursors = new Map<EventStream, number>();
  readonly #ring: Change[] = [];
  /** By the id that they follow. */
  readonly #pages = new Map<number, Page>();
  readonly #debouncer: Debouncer;
  readonly #unsubscribe: () => void;
  // Ids start at random, so that one from an earlier run is not taken for one of this run.
  readonly #origin = randomInt(2 ** 47);
  #last = this.#origin;
  /** Readers are sent the changes up to this one. */
  #released = this.#origin;

  constructor(source: ChangeSource<Change>, clock: Clock) {
    this.#source = source;
    this.#debouncer = new Debouncer(clock, GATHER, () => this.#release());
    this.#unsubscribe = source.subscribe((changes) => {
      for (const change of changes) this.#ring[this.#slot(++this.#last)] = change;
      this.#debouncer.ask();
    });
  }

  add(stream: EventStream, lastEventId: string | undefined): void {
    stream.onReady = (): void => this.#pump(stream);
    void stream.closed.then(() => this.#cursors.delete(stream));
    const given = /^\d+$/.test(lastEventId ?? '') ? Number(lastEventId) : Number.NaN;
    const id = lastEventId ? given : this.#last;
    if (!this.#holdsAllAfter(id)) {
      this.#reset(
        stream,
        'the changes since that id are no longer kept, or it is of an earlier run',
      );
      return;
    }
    this.#cursors.set(stream, id);
    // An id without data is no event, but lets a reader resume that has not had one yet.
    stream.write(`retry: 2000\nid: ${id}\n\n`);
    this.#pump(stream);
  }

  /** Sends what is gathered, and takes no more. */
  stop(): void {
    this.#unsubscribe();
    this.#debouncer.cancel();
    this.#release();
  }

  #slot(id: number): number {
    return (id - this.#origin - 1) % KEPT_CHANGES;
  }

  #holdsAllAfter(id: number): boolean {
    return id >= Math.max(this.#origin, this.#last - KEPT_CHANGES) && id <= this.#last;
  }

  #release(): void {
    this.#released = this.#last;
    for (const stream of this.#cursors.keys()) this.#pump(stream);
  }

  #pump(stream: EventStream): void {
    while (stream.ready) {
      const after = this.#cursors.get(stream) as number;
      if (after >= this.#released) return;
      if (this.#holdsAllAfter(after)) {
        const { bytes, last } = this.#page(after);
        this.#cursors.set(stream, last);
        stream.write(bytes);
      } else {
        this.#reset(stream, `this reader fell more than ${KEPT_CHANGES} changes behind`);
      }
    }
  }

  #page(after: number): Page {
    const cached = this.#pages.get(after);
    if (cached) return cached;
    const last = Math.min(this.#released, after + PAGE - (after % PAGE));
    let text = '';
    for (let id = after + 1; id <= last; id++) {
      const { event, data } = this.#source.describe(this.#ring[this.#slot(id)] as Change);
      text += eventText(id, event, data);
    }
    const page = { bytes: Buffer.from(text), last };
    this.#pages.set(after, page);
    if (this.#pages.size > CACHED_PAGES)
      this.#pages.delete(this.#pages.keys().next().value as number);
    return page;
  }

  #reset(stream: EventStream, why: string): void {
    this.#cursors.set(stream, this.#last);
    stream.write(
      eventText(this.#last, 'reset', {
        kind: 'reset',
        reason: `${why}; read the alarm list again`,
      }),
    );
  }
}

function eventText(id: number, event: string, data: unknown): string {
  return `id: ${id}\nevent: ${event}\ndata: ${JSON.stringify(data)}\n\n`;
}
