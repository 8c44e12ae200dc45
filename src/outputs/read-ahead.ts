import { Listeners } from '../model/listeners.ts';

/** Hears whenever any output of this process works through a backlog. */
export const draining = new Listeners();

/** Pages. Its listener changes V8's flags, which costs as much as a page does. */
const TELL_EVERY = 16;

type Read<Item> = (after: number, limit: number) => readonly Item[];

/**
 * After a full page of a backlog, reads the next one while the receiver works on the first.
 * `read` must give the same again for the same place.
 */
export function readingAhead<Item>(read: Read<Item>): Read<Item> {
  let ahead: { after: number; limit: number; items?: readonly Item[] } | undefined;
  let pages = 0;
  return (after: number, limit: number): readonly Item[] => {
    const isNext = ahead?.after === after && ahead.limit === limit;
    const items = (isNext && ahead?.items) || read(after, limit);
    // A page that is asked for again has not been taken, so its receiver is in no hurry.
    if (ahead?.after === after + limit) return items;
    const next: typeof ahead = items.length === limit ? { after: after + limit, limit } : undefined;
    ahead = next;
    if (!next) return items;
    if (isNext && limit > 1 && pages++ % TELL_EVERY === 0) draining.emit();
    setImmediate(() => {
      try {
        const more = ahead === next ? read(next.after, limit) : [];
        if (more.length === limit) next.items = more;
      } catch {
        // The store may have closed. Any other failure shows when the page is wanted.
      }
    });
    return items;
  };
}
