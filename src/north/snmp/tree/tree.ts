import { compareOids, type Oid } from '../../../snmp/oid.ts';
import type { Varbind } from '../../../snmp/varbind.ts';
import { flatten, type Range, rangeAt, rangeFrom } from './ranges.ts';
import type { Eventually, Region, Request } from './region.ts';
import { View } from './view.ts';

export const DEFAULT_PRIORITY = 127;

/** Every object that is served. The most specific region wins, then the lowest priority number. */
export class ObjectTree {
  readonly #regions = new Set<Region>();
  /** Who holds which OIDs, within each view. Made on first use after a change. */
  #ranges = new WeakMap<View, Range<Region>[]>();
  #all: Range<Region>[] | undefined;
  /** The latest answer of `next`, from which a GETBULK goes on without a search. */
  readonly #cursor: { oid?: Oid; view?: View; range?: Range<Region> } = {};

  /** Returns how to take it out again, which uncovers what it shadowed. */
  register(region: Region): () => void {
    this.#regions.add(region);
    this.#forget();
    return (): void => {
      if (this.#regions.delete(region)) this.#forget();
    };
  }

  regions(): Region[] {
    return [...this.#regions];
  }

  regionAt(oid: Oid, view: View = View.everything): Region | undefined {
    return rangeAt(this.#within(view), oid)?.holder;
  }

  get(oid: Oid, request: Request, view: View = View.everything): Eventually<Varbind> {
    const region = this.regionAt(oid, view);
    return region ? region.get(oid, request) : { oid, type: 'noSuchObject', value: null };
  }

  /** The first instance after `from`, or at it with `include`. */
  next(
    from: Oid,
    include: boolean,
    request: Request,
    view: View = View.everything,
  ): Eventually<Varbind | undefined> {
    const cursor = this.#cursor;
    // A loop, since subagents can put thousands of ranges in a row that have nothing to give.
    for (let oid = from, inclusive = include; ; inclusive = true) {
      const continues = oid === cursor.oid && view === cursor.view;
      const range = continues ? cursor.range : rangeFrom(this.#within(view), oid);
      if (!range) return undefined;
      const { start, end, holder } = range;
      const found =
        !continues && compareOids(oid, start) < 0
          ? holder.next(start, true, end, request)
          : holder.next(oid, inclusive, end, request);
      if (found instanceof Promise) {
        return found.then((late) =>
          late && compareOids(late.oid, end) < 0 ? late : this.next(end, true, request, view),
        );
      }
      if (found && compareOids(found.oid, end) < 0) {
        cursor.oid = found.oid;
        cursor.view = view;
        cursor.range = range;
        return found;
      }
      oid = end;
    }
  }

  #forget(): void {
    this.#all = undefined;
    this.#cursor.oid = undefined;
    this.#ranges = new WeakMap();
  }

  #within(view: View): Range<Region>[] {
    let ranges = this.#ranges.get(view);
    if (ranges) return ranges;
    const priority = (region: Region): number => region.priority ?? DEFAULT_PRIORITY;
    this.#all ??= flatten([...this.#regions].sort((a, b) => priority(b) - priority(a)));
    ranges = this.#all.flatMap(({ start, end, holder }) =>
      view.ranges
        .map((seen) => ({
          start: compareOids(start, seen.start) > 0 ? start : seen.start,
          end: compareOids(end, seen.end) < 0 ? end : seen.end,
          holder,
        }))
        .filter((shared) => compareOids(shared.start, shared.end) < 0),
    );
    this.#ranges.set(view, ranges);
    return ranges;
  }
}
