import type { Connection } from '../service/connection.ts';
import { asResourceFailure, ResourceFailure } from '../service/failures.ts';
import { isWhole, linkOf } from '../service/json.ts';
import {
  type Expansion,
  expandedPage,
  type Page,
  pagesFrom,
  plainPage,
  withQuery,
} from '../service/pages.ts';
import type { LogService } from '../tree/links.ts';
import { digestOf, type Entry, entryOf, idOf, isNewestFirst, oldestFirst } from './entry.ts';
import { type Listed, MOST_ENTRIES, type Place, Seen } from './seen.ts';

export interface Look {
  /** Oldest first. */
  fresh: Entry[];
  /** Undefined if nothing has changed. */
  place?: Place | undefined;
  /** Nothing is left of what was seen, so entries may have come and gone unread. */
  missed?: boolean;
  /** What kept some of the log from being read. */
  failure?: ResourceFailure | undefined;
}

interface Member extends Listed {
  href: string | undefined;
}

/** A change can hide behind the same first page and count, so every so many looks read on anyway. */
const THOROUGH_EVERY = 20;
/** Of a newest-first log longer than this, only the pages with news are read. */
const LONG_LOG = 500;

const memberOf = (member: unknown): Member => ({
  id: idOf(member),
  href: linkOf(member),
  entry: isWhole(member) ? entryOf(member) : undefined,
});

/** Finds what is new in one log. */
export class LogReader implements Expansion {
  service: LogService;
  refused = false;
  /** Of the entries in the log at the last look. */
  count: number | undefined;
  readonly #connection: Connection;
  /** The log lists only links, unless it is asked to expand them. */
  #linksOnly = false;
  #firstPage: string | undefined;
  /** The first page of a look whose entries may yet fail to be handed on. */
  #untaken: string | undefined;
  #looks = 0;

  constructor(connection: Connection, service: LogService) {
    this.#connection = connection;
    this.service = service;
  }

  /** With no `place` the log is new to Trapline, and its entries count as fresh only with `fromStart`. */
  async look(place: Place | undefined, fromStart: boolean): Promise<Look> {
    const first = await this.#page(this.service.entries);
    const members = first.members.slice(0, MOST_ENTRIES * 4).map(memberOf);
    this.count = first.count ?? (first.next ? this.count : members.length);
    const signature = digestOf(
      `${first.count} ${members.map(({ id, entry }) => id + entry?.digest).join()}`,
    );
    const newestFirst = isNewestFirst(members.map(({ id, entry }) => ({ id, time: entry?.time })));
    const shown = !first.next || first.count !== undefined || newestFirst;
    if (place && shown && signature === this.#firstPage && ++this.#looks % THOROUGH_EVERY > 0)
      return { fresh: [] };
    this.#firstPage = undefined;
    this.#untaken = undefined;

    const seen = new Seen(place ?? { marks: '' });
    const skipsOld = !place && !fromStart;
    const long = newestFirst && (place?.partial === true || (first.count ?? Infinity) > LONG_LOG);
    const list = await this.#list(
      first,
      members,
      newestFirst,
      (page) => long && (skipsOld || page.some((each) => seen.has(each))),
    );
    const { listed, cut } = list;
    const followed = await this.#follow(listed, seen, skipsOld);
    const failure = list.failure ?? followed.failure;
    // A place that lacks some old entries would make news of them later.
    if (list.failure && skipsOld) throw list.failure;
    const usable = listed.filter(
      (each) => each.entry || skipsOld || (!followed.reused && seen.hasId(each.id)),
    );
    const { old, marks } = seen.compare(usable, !cut && !failure, followed.reused);
    const [from, to] = [old.indexOf(true), old.lastIndexOf(true)];
    const isNews = (index: number): boolean =>
      !old[index] && !(place?.partial && from >= 0 && (newestFirst ? index > to : index < from));
    const fresh = skipsOld
      ? []
      : usable.flatMap(({ entry }, index) => (entry && isNews(index) ? entry : []));
    if (!failure || failure.lasting) this.#untaken = signature;
    const partial = cut && (place?.partial || from < 0 || !newestFirst);
    const changed = !place || old.includes(false);
    return {
      fresh: oldestFirst(fresh, newestFirst),
      place: changed
        ? { marks, ...((partial || (place?.partial && failure)) && { partial: true }) }
        : undefined,
      missed: seen.size > 0 && from < 0 && fresh.length > 0 && !list.failure,
      failure,
    };
  }

  /** Call when the last look's entries are safe. Until then, the next look finds them again. */
  taken(): void {
    this.#firstPage = this.#untaken;
  }

  async #page(path: string): Promise<Page> {
    if (this.#linksOnly) return expandedPage(this.#connection, path, this);
    const page = await plainPage(this.#connection, path);
    this.#linksOnly = page.members.length > 0 && !page.members.some(isWhole);
    return this.#linksOnly ? this.#page(path) : page;
  }

  /** The newest members, up to the limit. `cut` says that older ones were left. */
  async #list(
    first: Page,
    members: Member[],
    newestFirst: boolean,
    enough: (page: Member[]) => boolean,
  ): Promise<{ listed: Member[]; cut: boolean; failure?: ResourceFailure }> {
    const skip = !newestFirst && first.next ? (first.count ?? 0) - MOST_ENTRIES : 0;
    let listed: Member[] = [];
    let cut = skip > 0;
    const taken = new Set<string>();
    try {
      const tail = cut
        ? await this.#page(withQuery(this.service.entries, `$skip=${skip}`)).catch(
            asResourceFailure,
          )
        : first;
      const start = tail instanceof ResourceFailure ? first : tail;
      for await (const page of pagesFrom(start, (path) => this.#page(path))) {
        const own =
          page === first ? members : page.members.slice(0, MOST_ENTRIES * 4).map(memberOf);
        // When the log shifts between two pages, an entry is on both.
        const keyOf = ({ id, entry }: Member): string => id && `${id} ${entry?.digest}`;
        listed = listed.concat(own.filter((each) => !taken.has(keyOf(each))));
        taken.clear();
        for (const each of listed.slice(-1000)) if (each.id) taken.add(keyOf(each));
        const full = listed.length > MOST_ENTRIES;
        if (full)
          listed = newestFirst ? listed.slice(0, MOST_ENTRIES) : listed.slice(-MOST_ENTRIES);
        cut ||= full;
        if (page.next && newestFirst && (full || enough(own))) return { listed, cut: true };
      }
      return { listed, cut };
    } catch (error) {
      return { listed, cut, failure: asResourceFailure(error) };
    }
  }

  /** Reads the entries that are only links and may be new. `reused` says that old ids have new entries. */
  async #follow(
    listed: Member[],
    seen: Seen,
    skipsOld: boolean,
  ): Promise<{ reused: boolean; failure?: ResourceFailure | undefined }> {
    let failure: ResourceFailure | undefined;
    const read = async (members: Member[]): Promise<void> => {
      const waiting = members.filter(({ entry, href }) => !entry && href);
      const work = async (): Promise<void> => {
        for (let member = waiting.shift(); member && !failure?.costly; member = waiting.shift()) {
          const body = await this.#connection.get(member.href as string).catch(asResourceFailure);
          if (body instanceof ResourceFailure) failure = body;
          else member.entry = entryOf(body);
        }
      };
      const results = await Promise.allSettled(
        Array.from({ length: this.#connection.concurrency }, work),
      );
      for (const result of results) if (result.status === 'rejected') throw result.reason;
    };
    const links = listed.filter(({ entry }) => !entry);
    // If the entries at both ends are what they were, so are those between them.
    const known = skipsOld ? links : links.filter(({ id }) => seen.knowsContent(id));
    const ends = [...new Set([known[0], known.at(-1)])].flatMap((each) => each ?? []);
    await read(ends);
    const reused = !skipsOld && ends.some((each) => each.entry && !seen.has(each));
    if (!skipsOld) await read(reused ? links : links.filter(({ id }) => !seen.hasId(id)));
    return { reused, failure };
  }
}
