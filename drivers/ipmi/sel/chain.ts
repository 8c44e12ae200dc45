import { type Bmc, CODE } from '../bmc.ts';
import { hex } from '../codes/states.ts';
import { FIRST, LAST, type Linked, readSelEntry, SelError } from './commands.ts';
import { idOf } from './record.ts';

/** How many ids after a broken link are tried. */
const GAP = 16;

export interface Ends {
  first: Linked;
  /** Absent if the BMC will not name its last record. */
  last: Linked | undefined;
}

export interface Step extends Linked {
  /** The chain was broken before this record, and what lay between could not be read. */
  skipped?: boolean;
}

export interface WalkOptions {
  /** Starts after this record instead of at the first. */
  after?: Linked | undefined;
  /** Records that were passed before, in hex: a chain that leads to one has looped. */
  passed?: readonly string[];
  /** Whether to go round a record that cannot be read, rather than throw. */
  giveUp(id: number): boolean;
}

const ignore = (): void => {};

/** Undefined if the log is empty. */
export async function readEnds(bmc: Bmc): Promise<Ends | undefined> {
  const [first, last] = await Promise.all([readSelEntry(bmc, FIRST), readSelEntry(bmc, LAST)]);
  if (first === CODE.notPresent) return undefined;
  if (typeof first === 'number')
    throw new SelError('read the first record of the event log', first);
  return { first, last: typeof last === 'number' ? undefined : last };
}

/**
 * The records of a log in order, each once, whatever its links say. Where the last record's id
 * shows that many follow, they are asked for ahead; a guess is used only if the chain leads to it.
 */
export async function* walk(bmc: Bmc, ends: Ends, options: WalkOptions): AsyncGenerator<Step> {
  const { first, last } = ends;
  const lastId = last && idOf(last.record);
  const ahead = new Map<number, Promise<Linked | number>>();
  const fetch = (id: number): Promise<Linked | number> => {
    const entry = ahead.get(id) ?? readSelEntry(bmc, id);
    entry.catch(ignore);
    ahead.set(id, entry);
    return entry;
  };
  let here = options.after ?? first;
  const seen = new Set([FIRST, LAST, idOf(first.record), idOf(here.record)]);
  const take = async (id: number): Promise<Linked | number> => {
    const entry = await fetch(id);
    ahead.delete(id);
    return entry;
  };
  const isNew = (entry: Linked | number): entry is Linked =>
    typeof entry !== 'number' &&
    !seen.has(idOf(entry.record)) &&
    !options.passed?.includes(entry.record.toString('hex'));

  const acrossGap = async (from: number, unread: boolean): Promise<Step | undefined> => {
    if (!last || seen.has(idOf(last.record))) return undefined;
    for (let id = from + 1; id <= from + GAP && id < LAST; id++) {
      const entry = seen.has(id) ? CODE.notPresent : await take(id);
      if (isNew(entry)) return { ...entry, skipped: unread };
      unread ||= typeof entry === 'number' && entry !== CODE.notPresent;
    }
    return isNew(last) ? { ...last, skipped: true } : undefined;
  };

  if (!options.after) yield first;
  for (;;) {
    const id = idOf(here.record);
    const stride = here.next - id;
    for (let step = 1; stride > 0 && step <= bmc.window; step++) {
      const guess = id + step * stride;
      if (guess <= (lastId ?? 0) && ahead.size < 4 * bmc.window) void fetch(guess);
    }
    const entry = seen.has(here.next) ? undefined : await take(here.next);
    const failed = typeof entry === 'number';
    // Some logs have no end marker: the last record names one that does not exist yet.
    const pastEnd = entry === CODE.notPresent && (lastId === undefined || seen.has(lastId));
    if (failed && !pastEnd && !options.giveUp(here.next)) {
      throw new SelError(`read record ${hex(here.next, 4)} of the event log`, entry);
    }
    const step: Step | undefined =
      entry !== undefined && isNew(entry)
        ? entry
        : await acrossGap(id, failed && entry !== CODE.notPresent);
    if (!step) return;
    if (entry === step) seen.add(here.next);
    seen.add(idOf(step.record));
    here = step;
    yield step;
  }
}
