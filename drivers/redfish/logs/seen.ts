/**
 * A Redfish log has no cursor: ids have gaps, restart after a clear, or are renumbered when the log
 * wraps. So the place in a log is a short mark for each entry that has been seen.
 */
import { DIGEST_LENGTH, digestOf, type Entry } from './entry.ts';

/** As it is committed. */
export interface Place {
  /** For each entry, a digest of its id and one of its content. */
  marks: string;
  /** Only the newest part of a long log was read, so an older entry without a mark is not new. */
  partial?: true;
  /** Of the server whose log it is. */
  serial?: string | undefined;
}

/** A member of a log. Without `entry` it is a link that was not followed. */
export interface Listed {
  id: string;
  entry?: Entry | undefined;
}

export const MOST_ENTRIES = 5000;
/** A log that shifts between two pages hides an entry for one look. */
const SPARE_MARKS = 64;
const MARK_LENGTH = 2 * DIGEST_LENGTH;
const UNREAD = '?'.repeat(DIGEST_LENGTH);

export class Seen {
  readonly #marks: string[] = [];
  /** The digests of the contents that each id has had. */
  readonly #byId = new Map<string, string[]>();

  constructor({ marks }: Place) {
    for (let start = 0; start < marks.length; start += MARK_LENGTH) {
      const mark = marks.slice(start, start + MARK_LENGTH);
      const [id, content] = [mark.slice(0, DIGEST_LENGTH), mark.slice(DIGEST_LENGTH)];
      this.#marks.push(mark);
      if (!this.#byId.get(id)?.push(content)) this.#byId.set(id, [content]);
    }
  }

  get size(): number {
    return this.#marks.length;
  }

  hasId(id: string): boolean {
    return this.#byId.has(digestOf(id));
  }

  /** Whether an entry of this id has been read, and not only listed. */
  knowsContent(id: string): boolean {
    return this.#byId.get(digestOf(id))?.some((content) => content !== UNREAD) ?? false;
  }

  has({ id, entry }: Listed): boolean {
    const contents = this.#byId.get(digestOf(id));
    return contents !== undefined && (!entry || contents.includes(entry.digest));
  }

  /**
   * Says which of a log's members are old, and gives the marks to keep. `whole` is false if some
   * members were not listed. With `reused`, an id no longer shows that an unread entry is old.
   */
  compare(
    listed: readonly Listed[],
    whole: boolean,
    reused: boolean,
  ): { old: boolean[]; marks: string } {
    const unclaimed = new Map<string, number>();
    for (const mark of this.#marks) unclaimed.set(mark, (unclaimed.get(mark) ?? 0) + 1);
    const claim = (from: Map<string, number>, key: string): boolean => {
      const count = from.get(key) ?? 0;
      if (count > 0) from.set(key, count - 1);
      return count > 0;
    };
    const marks = listed.map(
      ({ id, entry }) =>
        digestOf(id) + (entry?.digest ?? this.#byId.get(digestOf(id))?.at(-1) ?? UNREAD),
    );
    const old = marks.map(
      (mark) =>
        claim(unclaimed, mark) ||
        (!reused && claim(unclaimed, mark.slice(0, DIGEST_LENGTH) + UNREAD)),
    );
    // An entry that has moved to another id keeps its time and its text.
    const moved = new Map<string, string[]>();
    for (const [mark, count] of unclaimed) {
      const content = mark.slice(DIGEST_LENGTH);
      if (count > 0 && !moved.get(content)?.push(mark)) moved.set(content, [mark]);
    }
    for (const [index, { entry }] of listed.entries()) {
      const former =
        old[index] || entry?.time === undefined ? undefined : moved.get(entry.digest)?.pop();
      if (former) old[index] = claim(unclaimed, former);
    }
    // A BMC that is starting can show an empty log, and the entries come back later.
    const gone = this.#marks.filter(
      (mark) => claim(unclaimed, mark) && !(reused && mark.endsWith(UNREAD)),
    );
    const room = whole
      ? Math.max(SPARE_MARKS, this.size - marks.length)
      : MOST_ENTRIES + SPARE_MARKS - marks.length;
    return { old, marks: [...gone.slice(Math.max(0, gone.length - room)), ...marks].join('') };
  }
}
