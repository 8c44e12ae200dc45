/** Finds the records of a SEL that are new since a cursor. */
import { type Bmc, CODE } from '../bmc.ts';
import { type Ends, readEnds, type Step, walk } from './chain.ts';
import {
  isFull,
  type Linked,
  readSelEntry,
  readSelInfo,
  SelError,
  type SelInfo,
} from './commands.ts';
import { idOf, isRelative, NO_TIME, timestampOf } from './record.ts';
import { LogRoom } from './room.ts';

const TAIL = 8;
const BATCH = 128;
/** A record that fails so often running is given up, so that those after it get through. */
const TRIES = 3;
/** So many looks running may trust the log's counters, which some BMCs fail to move. */
const TRUSTING_LOOKS = 4;

/** A place in a log. It is stored in the journal, so its fields keep their meaning. */
export interface Cursor {
  /** The last few records that were passed, in hex, oldest first. Each begins with its id. */
  tail: string[];
  /** The log's first record at that time. */
  first?: string | undefined;
  /** The log's erase time. */
  erased: number;
  /** How many records that are older than first contact are still to come. */
  history?: number | undefined;
  /** The last of the records that were passed over at first contact. */
  skipped?: string | undefined;
  /** The log seemed empty without having been erased, and that was reported. */
  emptied?: boolean | undefined;
  /** The log is known to overwrite its oldest records. */
  wraps?: boolean | undefined;
}

/** Why records may have been missed. */
export type Gap = 'cleared' | 'overwritten' | 'unreadable';

export interface Batch {
  /** It lies before the records. */
  gap?: Gap | undefined;
  records: { record: Buffer; historic: boolean }[];
  /** The place after them. */
  cursor: Cursor;
}

const hexOf = ({ record }: Linked): string => record.toString('hex');
const bytesOf = (text: string): Buffer => Buffer.from(text, 'hex');

function isSame(a: SelInfo, b: SelInfo): boolean {
  return (
    a.entries === b.entries && a.free === b.free && a.added === b.added && a.erased === b.erased
  );
}

function wasErased(cursor: Cursor, { erased }: SelInfo): boolean {
  return erased !== cursor.erased && erased !== 0 && erased !== NO_TIME;
}

/**
 * Whether the log was cleared and begun again, which the records alone cannot show: ids restart,
 * and times from the BMC's start repeat. The erase time also moves when one record is deleted or
 * overwritten, but then the first record is older than it, or has another id.
 */
function beganAgain(cursor: Cursor, info: SelInfo, { first }: Ends): boolean {
  if (!wasErased(cursor, info) || cursor.first === undefined) return false;
  if (idOf(first.record) !== idOf(bytesOf(cursor.first))) return false;
  const written =
    timestampOf(first.record) ?? timestampOf(bytesOf(cursor.tail.at(-1) ?? '')) ?? info.added;
  if (written === NO_TIME || isFull(info) || info.erased < cursor.erased % NO_TIME) return false;
  return isRelative(written) === isRelative(info.erased) && written >= info.erased;
}

/** How many of `log`'s records were passed before; undefined if the cursor has no place in it. */
export function placeIn(log: readonly string[], cursor: Cursor, full: boolean): number | undefined {
  const { tail } = cursor;
  // The newest records were deleted.
  const survivor = log.findLastIndex((record) => tail.includes(record));
  if (survivor >= 0) return survivor + 1;
  if (log[0] === cursor.first) {
    const lastId = idOf(bytesOf(tail.at(-1) ?? '0000'));
    const newer = log.findIndex((record) => idOf(bytesOf(record)) > lastId);
    const latest = timestampOf(bytesOf(tail.at(-1) ?? '')) ?? NO_TIME;
    const later = log.findIndex((record) => (timestampOf(bytesOf(record)) ?? 0) > latest);
    return Math.min(...[newer, later, log.length].filter((at) => at >= 0));
  }
  if (!full) return undefined;
  // A full log that renumbers its records each time it drops the oldest.
  const alike = (a: string | undefined, b: string): boolean =>
    a === undefined || a.slice(4) === b.slice(4);
  const end = log.findLastIndex((_, at) =>
    tail.every((record, index) => alike(log[at - (tail.length - 1 - index)], record)),
  );
  return end >= 0 ? end + 1 : undefined;
}

export class SelFollower {
  /** As of the latest look. */
  info: SelInfo | undefined;
  readonly room = new LogRoom();
  readonly #bmc: Bmc;
  /** What the log looked like when nothing new was last found in it. */
  #settled: string | undefined;
  /** How often each record has failed since a look last met no failure. */
  readonly #failures = new Map<number, number>();
  #failed = false;
  #trusted = 0;

  constructor(bmc: Bmc) {
    this.#bmc = bmc;
  }

  /** The cursor for a log that is met for the first time. */
  async anchor(start: 'end' | 'beginning'): Promise<Cursor> {
    const info = this.room.checked(await readSelInfo(this.#bmc));
    this.info = info;
    this.#settled = undefined;
    const cursor: Cursor = { tail: [], erased: info.erased };
    if (info.entries === 0) return cursor;
    if (start === 'beginning') return { ...cursor, history: info.entries };
    const ends = await readEnds(this.#bmc);
    if (!ends) return cursor;
    const tail = ends.last ? [hexOf(ends.last)] : (await this.#all(ends)).map(hexOf).slice(-TAIL);
    return { ...cursor, tail, first: hexOf(ends.first), skipped: tail.at(-1) };
  }

  /** Every record that the log holds. */
  async everything(): Promise<Buffer[]> {
    const ends = await readEnds(this.#bmc);
    return ends ? (await this.#all(ends)).map(({ record }) => record) : [];
  }

  /**
   * What is new since `cursor`, a batch at a time; a quiet log costs a request or two and yields
   * nothing. Throws a SelError if the BMC will not answer: try again from the last batch's cursor.
   */
  async *since(cursor: Cursor): AsyncGenerator<Batch> {
    const mark = cursor.tail.at(-1);
    const readMark = async (): Promise<Linked | number> =>
      mark === undefined ? CODE.notPresent : readSelEntry(this.#bmc, idOf(bytesOf(mark)));
    const before = this.info;
    const info = this.room.checked(await readSelInfo(this.#bmc));
    this.info = info;
    // Until a log is full, a new record changes its count.
    const still = this.#settled !== undefined && before && !isFull(info) && isSame(info, before);
    if (still && this.#trusted++ < TRUSTING_LOOKS) return;
    this.#trusted = 0;
    const settled = this.#settled;
    this.#settled = undefined;
    const found = await readMark();
    // With the mark's link in it, this also changes when a full log wraps within one second.
    const look = JSON.stringify([
      info,
      mark,
      typeof found === 'number' ? found : [hexOf(found), found.next],
    ]);
    if (look === settled) {
      this.#settled = look;
      return;
    }

    this.#failed = false;
    const ends = info.entries === 0 ? undefined : await readEnds(this.#bmc);
    if (!ends) yield* this.#empty(cursor, info, before);
    // Read again after the ends, so that its link is no older than they are.
    else yield* this.#follow(cursor, info, ends, await readMark());
    if (this.#failed) return;
    this.#settled = look;
    this.#failures.clear();
  }

  *#empty(cursor: Cursor, info: SelInfo, before: SelInfo | undefined): Generator<Batch> {
    const fresh: Cursor = { tail: [], erased: info.erased, wraps: cursor.wraps };
    if (cursor.tail.length > 0 && !wasErased(cursor, info)) {
      // A BMC that is starting shows an empty log for a while, so the place is kept.
      if (!cursor.emptied)
        yield { gap: 'cleared', records: [], cursor: { ...cursor, emptied: true } };
    } else if (cursor.tail.length > 0 || cursor.history) {
      yield { gap: cursor.emptied ? undefined : 'cleared', records: [], cursor: fresh };
    } else if (wasErased(cursor, info) && info.added !== before?.added) {
      yield { gap: 'cleared', records: [], cursor: fresh };
    }
  }

  async *#follow(
    cursor: Cursor,
    info: SelInfo,
    ends: Ends,
    found: Linked | number,
  ): AsyncGenerator<Batch> {
    const mark = cursor.tail.at(-1);
    const giveUp = (id: number): boolean => this.#giveUp(id);
    const moved = { ...cursor, erased: info.erased, first: hexOf(ends.first), emptied: undefined };
    const afresh = { ...moved, tail: [], history: undefined, skipped: undefined };
    const whole = (): AsyncGenerator<Step> => walk(this.#bmc, ends, { giveUp });
    const cleared = cursor.emptied ? undefined : 'cleared';
    if (mark === undefined) {
      const gap = wasErased(cursor, info) ? 'cleared' : undefined;
      const flooded = isFull(info) && !cursor.history;
      return yield* this.#batches(whole(), gap ? afresh : moved, flooded ? 'overwritten' : gap);
    }
    if (beganAgain(cursor, info, ends)) return yield* this.#batches(whole(), afresh, cleared);
    const wraps = cursor.wraps || (isFull(info) && cursor.first !== moved.first) || undefined;
    if (typeof found !== 'number' && hexOf(found) === mark) {
      const steps = walk(this.#bmc, ends, { after: found, passed: cursor.tail, giveUp });
      return yield* this.#batches(steps, { ...moved, wraps }, undefined, cursor.emptied);
    }
    if (typeof found === 'number' && found !== CODE.notPresent && !giveUp(idOf(bytesOf(mark)))) {
      throw new SelError('find the last record that was read in the event log', found);
    }

    const log: Step[] = [];
    for await (const step of whole()) log.push(step);
    // A log that a restart wipes can begin with the very same record, and shows no erasure.
    const datable = !isRelative(timestampOf(ends.first.record) ?? 0);
    const first = datable || wasErased(cursor, info) ? cursor.first : undefined;
    const place = placeIn(log.map(hexOf), { ...cursor, first }, isFull(info));
    if (place === undefined) {
      const gap = isFull(info) ? 'overwritten' : cleared;
      return yield* this.#batches(log, { ...afresh, wraps }, gap);
    }
    const tail = log.slice(Math.max(0, place - TAIL), place).map(hexOf);
    yield* this.#batches(log.slice(place), { ...moved, tail, wraps }, undefined, true);
  }

  async *#batches(
    steps: AsyncIterable<Step> | Iterable<Step>,
    from: Cursor,
    gap: Gap | undefined,
    cursorMoved = false,
  ): AsyncGenerator<Batch> {
    let batch: Batch = { gap, records: [], cursor: from };
    const hasNews = (): boolean => batch.records.length > 0 || batch.gap !== undefined;
    try {
      for await (const step of steps) {
        if (batch.records.length >= BATCH || (step.skipped && hasNews())) {
          yield batch;
          batch = { records: [], cursor: batch.cursor };
        }
        if (step.skipped) batch.gap = 'unreadable';
        const { tail, history = 0 } = batch.cursor;
        batch.records.push({ record: step.record, historic: history > 0 });
        batch.cursor = {
          ...batch.cursor,
          tail: [...tail.slice(1 - TAIL), hexOf(step)],
          history: history > 1 ? history - 1 : undefined,
        };
      }
    } catch (error) {
      // What was read before the failure is good, and the log may be gone by the next look.
      if (batch.records.length > 0) yield batch;
      throw error;
    }

    // The count was only a guide: whatever comes after the end of the log is news.
    if (hasNews() || cursorMoved)
      yield { ...batch, cursor: { ...batch.cursor, history: undefined } };
  }

  async #all(ends: Ends): Promise<Step[]> {
    const log: Step[] = [];
    const giveUp = (id: number): boolean => this.#giveUp(id);
    for await (const step of walk(this.#bmc, ends, { giveUp })) log.push(step);
    return log;
  }

  #giveUp(id: number): boolean {
    const failures = (this.#failures.get(id) ?? 0) + 1;
    this.#failures.set(id, failures);
    this.#failed = true;
    return failures >= TRIES;
  }
}
