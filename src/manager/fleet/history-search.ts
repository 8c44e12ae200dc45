import { HttpError } from '../../http/http-error.ts';
import type { SqlStorage, SqlValue } from '../../model/storage.ts';
import type { EmittedHistory } from '../history.ts';
import type { ManagerNotification } from '../notification.ts';
import { type HistoryIndex, SPAN, spanOf } from './history-index.ts';
import { Slices } from './slices.ts';

export interface HistoryQuery {
  sites?: readonly string[];
  /** Of the notification's own time, in RFC 3339. `until` is exclusive. */
  since?: string;
  until?: string;
  /** In lower case. Each must be in the site, source, resource, type, qualifier, text or operator. */
  words?: readonly string[];
  /** Pieces of JSON that every wanted notification holds, which spares reading the others. */
  hints?: readonly string[];
  accepts?(notification: ManagerNotification): boolean;
  /** Bounds of `seq`, both exclusive. */
  after?: number;
  before?: number;
  newestFirst: boolean;
  limit: number;
  /** Milliseconds after which the search gives what it has. */
  patience?: number;
}

export interface Found {
  notifications: ManagerNotification[];
  /** The `seq` to go on from, as `before` or `after`; undefined if nothing is left. */
  next: number | undefined;
}

/** A range of the history: all of its rows, or only `seqs`. */
type Piece = { from: number; to: number; seqs?: number[] };

const MOST_SEARCHES = 8;
const ROWS_BY_SEQ = 64;
const SPANS_AT_ONCE = 32;
const ROWS_IN_RANGE = 512;
/** With more sites than this, looking each up costs more than reading every row. */
const MOST_LOOKED_UP = 500;

function textOf(notification: ManagerNotification): string {
  const { site, source, resource, type, qualifier, text, operator } = notification;
  return [site, source, resource, type, qualifier, text, operator?.user, operator?.text]
    .join('\n')
    .toLowerCase();
}

/** LIKE folds ASCII alone, and JSON escapes some characters; words with others are left to `fits`. */
function patternsOf({ words = [], hints = [] }: Pick<HistoryQuery, 'words' | 'hints'>): string[] {
  const plain = words.filter((word) => /^[ !#-[\]-~]+$/.test(word));
  return [...hints, ...plain].slice(0, 6).map((text) => `%${text.replace(/[%_\\]/g, '\\$&')}%`);
}

function filterOf(query: HistoryQuery): (notification: ManagerNotification) => boolean {
  const { since, until, words = [], accepts } = query;
  const sites = query.sites && new Set(query.sites);
  return (notification) => {
    const { site, time } = notification;
    if (sites?.has(site) === false || (since && time < since) || (until && time >= until))
      return false;
    const text = words.length > 0 ? textOf(notification) : '';
    return words.every((word) => text.includes(word)) && (accepts?.(notification) ?? true);
  };
}

/** A site has a few rows in each span, and one query for each would cost more than the rows do. */
function* joined(pieces: Iterable<Piece>): Iterable<Piece> {
  let held: Required<Piece> | undefined;
  for (const piece of pieces) {
    const { from, to, seqs } = piece;
    if (
      held &&
      (!seqs || held.seqs.length >= ROWS_BY_SEQ || held.to - held.from >= SPANS_AT_ONCE * SPAN)
    ) {
      yield held;
      held = undefined;
    }
    if (!seqs) yield piece;
    else if (!held) held = { from, to, seqs };
    else
      held = {
        from: Math.min(from, held.from),
        to: Math.max(to, held.to),
        seqs: held.seqs.concat(seqs),
      };
  }
  if (held) yield held;
}

/** Searches the history in slices, between which traps are taken in. */
export class HistorySearch {
  readonly #store: SqlStorage;
  readonly #history: EmittedHistory;
  readonly #index: HistoryIndex;
  #running = 0;

  constructor(store: SqlStorage, history: EmittedHistory, index: HistoryIndex) {
    this.#store = store;
    this.#history = history;
    this.#index = index;
  }

  async find(query: HistoryQuery): Promise<Found> {
    if (this.#running >= MOST_SEARCHES) {
      const message = `${MOST_SEARCHES} searches are running already; try again in a moment`;
      throw new HttpError(503, 'limit', message, { 'retry-after': '2' });
    }
    this.#running++;
    try {
      return await this.#find(query);
    } finally {
      this.#running--;
    }
  }

  async #find(query: HistoryQuery): Promise<Found> {
    const { newestFirst, limit, patience = Infinity } = query;
    const [fits, patterns] = [filterOf(query), patternsOf(query)];
    const hints = query.sites?.length === 1 ? [`"site":${JSON.stringify(query.sites[0])}`] : [];
    const ofRange = [...patterns, ...patternsOf({ hints })];
    const notifications: ManagerNotification[] = [];
    const slices = new Slices();
    for (const piece of joined(this.#pieces(query))) {
      const rows = this.#read(piece, piece.seqs ? patterns : ofRange);
      for (const { seq, body } of newestFirst ? rows.reverse() : rows) {
        const notification = this.#parse(seq, body);
        if (!notification || !fits(notification)) continue;
        if (notifications.length === limit)
          return { notifications, next: notifications.at(-1)?.seq };
        notifications.push(notification);
      }
      if (slices.elapsed > patience)
        return { notifications, next: newestFirst ? piece.from : piece.to };
      if (slices.isUp) await slices.next();
    }
    return { notifications, next: undefined };
  }

  #parse(seq: number, body: string): ManagerNotification | undefined {
    try {
      const notification = JSON.parse(body);
      if (notification.seq === seq) return notification;
    } catch {
      // The history has a stand-in for a damaged row.
    }
    return this.#history.read(seq - 1, 1)[0]?.notification;
  }

  #read({ from, to, seqs }: Piece, patterns: readonly string[]): { seq: number; body: string }[] {
    if (seqs?.length === 0) return [];
    const rows = seqs ? 'seq IN (SELECT value FROM json_each(?))' : 'seq BETWEEN ? AND ?';
    const bounds: SqlValue[] = seqs ? [JSON.stringify(seqs)] : [from, to];
    const tests = " AND body LIKE ? ESCAPE '\\'".repeat(patterns.length);
    return this.#store
      .sql<{ seq: number; body: string }>(
        `SELECT seq, body FROM notifications WHERE ${rows}${tests} ORDER BY seq`,
      )
      .all(...bounds, ...patterns);
  }

  *#pieces(query: HistoryQuery): Iterable<Piece> {
    const low = Math.max(this.#history.first, (query.after ?? 0) + 1);
    const high = Math.min(this.#history.last, (query.before ?? Infinity) - 1);
    for (let n = 0; low <= high && n <= spanOf(high) - spanOf(low); n++) {
      const span = query.newestFirst ? spanOf(high) - n : spanOf(low) + n;
      const [from, to] = [Math.max(low, span * SPAN), Math.min(high, (span + 1) * SPAN - 1)];
      const pieces = this.#piecesOfSpan(query, span, from, to);
      yield* query.newestFirst ? pieces.reverse() : pieces;
    }
  }

  #piecesOfSpan(
    { sites, since, until }: HistoryQuery,
    span: number,
    from: number,
    to: number,
  ): Piece[] {
    const period = since || until ? this.#index.periodOf(span) : undefined;
    if (period && ((since && period.latest < since) || (until && period.earliest >= until)))
      return [];
    const pieces: Piece[] = [];
    const lists =
      sites &&
      sites.length <= MOST_LOOKED_UP &&
      [...new Set(sites)].map((site) => this.#index.seqsOf(span, site));
    if (!lists || lists.includes(undefined)) {
      for (let at = from; at <= to; at += ROWS_IN_RANGE)
        pieces.push({ from: at, to: Math.min(to, at + ROWS_IN_RANGE - 1) });
      return pieces;
    }
    const all = (lists.flat() as number[])
      .filter((seq) => seq >= from && seq <= to)
      .sort((a, b) => a - b);
    for (let at = 0; at < all.length; at += ROWS_BY_SEQ) {
      const seqs = all.slice(at, at + ROWS_BY_SEQ);
      pieces.push({ from: seqs[0] as number, to: seqs.at(-1) as number, seqs });
    }
    // An empty piece lets the search pause, and say how far it has got.
    return pieces.length > 0 ? pieces : [{ from, to, seqs: [] }];
  }
}
