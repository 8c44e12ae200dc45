import { type Matchable, MatchList } from '../filters/match.ts';
import { inSchedule } from '../filters/schedule.ts';
import { type Clock, EARLIEST_PLAUSIBLE_TIME } from '../model/clock.ts';
import { TraplineError } from '../model/errors.ts';
import { Listeners } from '../model/listeners.ts';
import type { Storage, StoredMap, Transaction } from '../model/storage.ts';
import { MOST_POLICIES, type ShelfSettings } from './config.ts';

export interface Shelf extends ShelfSettings {
  readonly origin: 'configuration' | 'operator';
  readonly user?: string;
  /** The end of a shelf that was given a length, on the steady scale. */
  readonly untilSteady?: number;
}

export const OUT_OF_SERVICE = 'out-of-service/';

/** No other shelf can have this name, since names have no slash. */
export function outOfServiceShelf(source: string): string {
  return OUT_OF_SERVICE + source;
}

/** The shelves, and which of them hold at present. */
export class Shelves {
  /** Called after a commit that added a shelf. */
  readonly added = new Listeners();
  readonly #storage: Storage;
  readonly #clock: Clock;
  readonly #added: StoredMap<Shelf>;
  #configured: readonly Shelf[] = [];
  #all: readonly Shelf[] = [];
  #holding = new MatchList<Shelf>([]);

  constructor(storage: Storage, clock: Clock, configured: readonly ShelfSettings[]) {
    this.#storage = storage;
    this.#clock = clock;
    this.#added = storage.map('alarms.shelves');
    this.#take(configured);
  }

  /** The same array until something changes. */
  get all(): readonly Shelf[] {
    return this.#all;
  }

  get(name: string): Shelf | undefined {
    return this.#added.get(name) ?? this.#configured.find((shelf) => shelf.name === name);
  }

  isHolding(shelf: Shelf): boolean {
    return this.#holding.items.includes(shelf);
  }

  /** The name of the shelf that holds this back, if any. */
  holding(subject: Matchable): string | undefined {
    return this.#holding.first(subject)?.name;
  }

  /** When a shelf ends for good, in wall time. */
  endOf({ until, untilSteady }: Shelf): number | undefined {
    if (untilSteady === undefined) return until;
    return Math.round(this.#clock.now() + untilSteady - this.#storage.steady());
  }

  /** Milliseconds to the next start or end of a window; Infinity if there is none. */
  nextEdge(): number {
    const now = this.#clock.now();
    const edges = this.all.flatMap((shelf) => [shelf.from ?? 0, this.endOf(shelf) ?? 0]);
    return Math.min(...edges.filter((edge) => edge > now)) - now;
  }

  /** Whether a window has opened or closed since the last `configure`. */
  isStale(): boolean {
    const holding = new Set(this.#holding.items);
    return this.all.some(
      (shelf) => this.#shouldHold(shelf) !== holding.has(shelf) || this.#isSpent(shelf),
    );
  }

  /** Opens and closes windows by the present time, and forgets added shelves that have ended. */
  configure(tx: Transaction, configured: readonly ShelfSettings[] = this.#configured): void {
    const before = { configured: this.#configured, all: this.#all, holding: this.#holding };
    tx.onRollback(() => {
      this.#configured = before.configured;
      this.#all = before.all;
      this.#holding = before.holding;
    });
    for (const shelf of this.all) if (this.#isSpent(shelf)) this.#added.delete(tx, shelf.name);
    this.#take(configured);
  }

  add(tx: Transaction, shelf: Shelf): void {
    if (this.get(shelf.name)) {
      const message = `there is already a shelf "${shelf.name}"; remove it or choose another name`;
      throw new TraplineError('conflict', message);
    }
    if (this.#added.size >= MOST_POLICIES) {
      throw new TraplineError(
        'limit',
        `${MOST_POLICIES} shelves have been added; remove one first`,
      );
    }
    if ((this.endOf(shelf) ?? Infinity) <= Math.max(shelf.from ?? 0, this.#clock.now())) {
      const message = `shelf "${shelf.name}" would never hold; give an end after its start and after now`;
      throw new TraplineError('invalid', message);
    }
    this.#added.set(tx, shelf.name, shelf);
    tx.afterCommit(() => this.added.emit());
    this.configure(tx);
  }

  remove(tx: Transaction, name: string): Shelf {
    const shelf = this.get(name);
    if (!shelf) {
      throw new TraplineError('not-found', `there is no shelf "${name}"; see "trapline shelves"`);
    }
    if (shelf.origin === 'configuration') {
      const message = `shelf "${name}" is in the configuration; remove it there and reload`;
      throw new TraplineError('conflict', message);
    }
    this.#added.delete(tx, name);
    this.configure(tx);
    return shelf;
  }

  #take(configured: readonly ShelfSettings[]): void {
    this.#configured = configured.map((shelf) => ({ ...shelf, origin: 'configuration' }));
    this.#all = [...this.#added.values(), ...this.#configured];
    this.#holding = new MatchList(this.all.filter((shelf) => this.#shouldHold(shelf)));
  }

  #isSpent({ origin, until = Infinity, untilSteady = Infinity }: Shelf): boolean {
    const ended = until <= this.#clock.now() || untilSteady <= this.#storage.steady();
    return ended && origin === 'operator';
  }

  #shouldHold({ from, until, schedule, untilSteady = Infinity }: Shelf): boolean {
    if (untilSteady <= this.#storage.steady()) return false;
    if (from === undefined && until === undefined && schedule === undefined) return true;
    const now = this.#clock.now();
    // Without the time of day nobody knows whether the window is open, so nothing is hidden.
    if (now < EARLIEST_PLAUSIBLE_TIME || now < (from ?? 0) || now >= (until ?? Infinity)) {
      return false;
    }
    return schedule === undefined || inSchedule(schedule, now);
  }
}
