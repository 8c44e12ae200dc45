import { type Clock, every, type Timer } from '../../model/clock.ts';
import { Listeners } from '../../model/listeners.ts';
import type { Selection } from '../selection.ts';

const WATCH_SCHEDULE_EVERY = 5000;
const SOON = 100;

/** The sites whose list a cursor has to look at again, now or later. */
export class SitesToCheck {
  readonly changed = new Listeners();
  readonly #clock: Clock;
  readonly #due = new Set<string>();
  readonly #later = new Map<string, Timer>();
  readonly #soon = new Set<string>();
  #soonTimer: Timer | undefined;
  readonly #watch: Timer | undefined;

  /** `all` are checked at first, and whenever the schedule opens. */
  constructor(clock: Clock, selection: Selection, all: () => Iterable<string>) {
    this.#clock = clock;
    const addAll = (): void => {
      for (const site of all()) this.add(site);
    };
    addAll();
    let wasOpen = selection.isOpen();
    this.#watch =
      selection.settings.schedule &&
      every(clock, WATCH_SCHEDULE_EVERY, () => {
        const isOpen = selection.isOpen();
        if (isOpen && !wasOpen) addAll();
        wasOpen = isOpen;
      });
  }

  get size(): number {
    return this.#due.size;
  }

  add(site: string): void {
    this.#due.add(site);
    this.changed.emit();
  }

  /** For news that may come with every commit of a storm, so that they share a check. */
  addSoon(site: string): void {
    if (this.#soon.size === 0) {
      this.#soonTimer = this.#clock.after(SOON, () => {
        for (const each of this.#soon) this.add(each);
        this.#soon.clear();
      });
    }
    this.#soon.add(site);
  }

  /** Replaces the time at which a site is checked next; Infinity is never. */
  addIn(site: string, ms: number): void {
    this.#later.get(site)?.cancel();
    this.#later.delete(site);
    if (ms === Infinity) return;
    this.#later.set(
      site,
      this.#clock.after(Math.ceil(ms), () => this.add(site)),
    );
  }

  take(limit: number): string[] {
    const sites: string[] = [];
    for (const site of this.#due) {
      if (sites.push(site) === limit) break;
    }
    for (const site of sites) this.#due.delete(site);
    return sites;
  }

  close(): void {
    this.#watch?.cancel();
    this.#soonTimer?.cancel();
    for (const timer of this.#later.values()) timer.cancel();
  }
}
