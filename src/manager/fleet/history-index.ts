import type { Store } from '../../journal/store.ts';
import { type Clock, sleep } from '../../model/clock.ts';
import type { Emitted, EmittedHistory } from '../history.ts';

/** So many notifications in a row make a span. An offset within it fits two bytes. */
export const SPAN = 32_768;
// Traps wait while a step runs, so each takes about a millisecond.
const READ_AT_ONCE = 256;
const WRITE_AT_ONCE = 256;
/** Spans that are full and not yet written. Beyond it the index falls behind, and catches up later. */
const MOST_UNWRITTEN = 4;
const RETRY_AFTER = 5000;

/** The times that a span's notifications state, which need not be in order. */
export interface Period {
  earliest: string;
  latest: string;
}

interface OpenSpan extends Period {
  offsets: Map<string, number[]>;
}

export const spanOf = (seq: number): number => Math.floor(seq / SPAN);

/**
 * Knows where each site's notifications lie in the history. An index of SQLite's on the site would
 * dirty a page for each site in every commit of traps. This one is gathered in memory, and each span
 * is appended once it is full. It can always be made again from the history.
 */
export class HistoryIndex {
  readonly #store: Store;
  readonly #history: EmittedHistory;
  readonly #clock: Clock;
  /** Those that are not in the store yet, in order. */
  readonly #open = new Map<number, OpenSpan>();
  readonly #stopping = new AbortController();
  readonly #unlisten: () => void;
  #through: number;
  #working: Promise<void> | undefined;

  constructor(store: Store, history: EmittedHistory, clock: Clock) {
    this.#store = store;
    this.#history = history;
    this.#clock = clock;
    const written = store.sql<{ span: number | null }>('SELECT max(span) span FROM history_spans');
    this.#through = Math.max(((written.get()?.span ?? -1) + 1) * SPAN, history.first) - 1;
    this.#unlisten = history.committed.add((emitted) => {
      const next = emitted[0]?.notification.seq === this.#through + 1;
      if (next && this.#open.size <= MOST_UNWRITTEN) this.#add(emitted);
      this.#work();
    });
    this.#work();
  }

  /** The index covers the history up to this `seq`. */
  get through(): number {
    return this.#through;
  }

  /** Undefined for a span that the index does not cover yet. */
  periodOf(span: number): Period | undefined {
    if (!this.#covers(span)) return undefined;
    return (
      this.#open.get(span) ??
      this.#store.sql<Period>('SELECT earliest, latest FROM history_spans WHERE span = ?').get(span)
    );
  }

  /** A site's `seq` in a span, ascending; undefined if the index does not cover it yet. */
  seqsOf(span: number, site: string): number[] | undefined {
    if (!this.#covers(span)) return undefined;
    const open = this.#open.get(span);
    if (open) return (open.offsets.get(site) ?? []).map((offset) => span * SPAN + offset);
    const bytes = this.#store
      .sql<{ offsets: Buffer }>('SELECT offsets FROM history_sites WHERE span = ? AND site = ?')
      .get(span, site)?.offsets;
    const seqs: number[] = [];
    for (let at = 0; bytes && at + 1 < bytes.length; at += 2)
      seqs.push(span * SPAN + bytes.readUInt16LE(at));
    return seqs;
  }

  async stop(): Promise<void> {
    this.#unlisten();
    this.#stopping.abort();
    await this.#working;
  }

  #covers(span: number): boolean {
    return this.#through >= Math.min(this.#history.last, (span + 1) * SPAN - 1);
  }

  #add(emitted: readonly Emitted[]): void {
    for (const { notification } of emitted) {
      const { seq, site, time } = notification;
      let span = this.#open.get(spanOf(seq));
      if (!span) {
        span = { earliest: time, latest: time, offsets: new Map() };
        this.#open.set(spanOf(seq), span);
      }
      if (time > span.latest) span.latest = time;
      else if (time < span.earliest) span.earliest = time;
      if (!span.offsets.get(site)?.push(seq % SPAN)) span.offsets.set(site, [seq % SPAN]);
      this.#through = seq;
    }
  }

  #isDue(): boolean {
    const due = this.#open.size > 1 || this.#through < this.#history.last;
    return due && !this.#stopping.signal.aborted;
  }

  #work(): void {
    if (this.#working || !this.#isDue()) return;
    this.#working = (async (): Promise<void> => {
      do {
        await new Promise(setImmediate);
        // A failing disk is reported through the store.
        await this.#step().catch(() => sleep(this.#clock, RETRY_AFTER, this.#stopping.signal));
      } while (this.#isDue());
      this.#working = undefined;
    })();
  }

  async #step(): Promise<void> {
    if (!this.#isDue()) return;
    if (this.#open.size <= 1) return this.#add(this.#history.read(this.#through, READ_AT_ONCE));
    const store = this.#store;
    const [span, { earliest, latest, offsets }] = [...this.#open][0] as [number, OpenSpan];
    const sites = [...offsets.keys()].sort();
    const insert = store.sql('INSERT OR REPLACE INTO history_sites VALUES (?, ?, ?)');
    for (let at = 0; at < sites.length; at += WRITE_AT_ONCE) {
      await store.attemptUnflushed((tx) => {
        for (const site of sites.slice(at, at + WRITE_AT_ONCE)) {
          const list = offsets.get(site) as number[];
          const bytes = Buffer.allocUnsafe(2 * list.length);
          for (const [n, offset] of list.entries()) bytes.writeUInt16LE(offset, 2 * n);
          insert.run(tx, span, site, bytes);
        }
      });
    }
    await store.attemptUnflushed((tx) => {
      store
        .sql('INSERT OR REPLACE INTO history_spans VALUES (?, ?, ?)')
        .run(tx, span, earliest, latest);
      // Two for each new one, so that it catches up with retention in small steps.
      const gone = store
        .sql<{ span: number }>(
          'SELECT span FROM history_spans WHERE span < ? ORDER BY span LIMIT 2',
        )
        .all(spanOf(this.#history.first));
      for (const old of gone) {
        store.sql('DELETE FROM history_sites WHERE span = ?').run(tx, old.span);
        store.sql('DELETE FROM history_spans WHERE span = ?').run(tx, old.span);
      }
    });
    this.#open.delete(span);
  }
}
