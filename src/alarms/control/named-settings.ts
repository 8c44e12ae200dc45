import { TraplineError } from '../../model/errors.ts';
import type { Storage, StoredMap, Transaction } from '../../model/storage.ts';
import { MOST_POLICIES } from '../config.ts';
import { itemNamed, type Named, refuseConfigured } from './control.ts';

export interface Kind<Settings, Compiled> {
  noun: string;
  /** The name of the stored map. */
  map: string;
  /** The key in the configuration, after which an entry without a name is called `key[0]`. */
  key: string;
  compile(items: readonly (Settings & Named)[]): Compiled;
}

/** Settings of which the first that fits applies: the added ones, oldest first, then the configured. */
export class NamedSettings<Settings extends { name?: string | undefined }, Compiled> {
  readonly noun: string;
  readonly #kind: Kind<Settings, Compiled>;
  readonly #added: StoredMap<Settings & { order: number }>;
  #state: { configured: readonly Settings[]; items: (Settings & Named)[]; compiled: Compiled };

  constructor(storage: Storage, kind: Kind<Settings, Compiled>, configured: readonly Settings[]) {
    this.noun = kind.noun;
    this.#kind = kind;
    this.#added = storage.map(kind.map);
    this.#state = this.#stateWith(configured);
  }

  get compiled(): Compiled {
    return this.#state.compiled;
  }

  all(): readonly (Settings & Named)[] {
    return this.#state.items;
  }

  room(): number {
    return MOST_POLICIES - this.#added.size;
  }

  /** `added-N`, for one that is given no name. */
  freeName(): string {
    let number = this.#nextOrder();
    while (this.#find(`added-${number}`)) number++;
    return `added-${number}`;
  }

  configure(tx: Transaction, configured: readonly Settings[] = this.#state.configured): void {
    const before = this.#state;
    tx.onRollback(() => {
      this.#state = before;
    });
    this.#state = this.#stateWith(configured);
  }

  check(name: string): void {
    refuseConfigured(this.noun, this.#find(name));
    if (this.#added.has(name) || this.room() > 0) return;
    const message = `${MOST_POLICIES} ${this.noun}s have been added; remove one first`;
    throw new TraplineError('limit', message);
  }

  /** One that is replaced keeps its place in the order. */
  put(
    tx: Transaction,
    name: string,
    settings: Settings,
  ): { item: Settings & Named; isNew: boolean } {
    this.check(name);
    const old = this.#added.get(name);
    this.#added.set(tx, name, { ...settings, order: old?.order ?? this.#nextOrder() });
    this.configure(tx);
    return { item: itemNamed(this, name), isNew: !old };
  }

  remove(tx: Transaction, name: string): Settings & Named {
    const item = itemNamed(this, name);
    refuseConfigured(this.noun, item);
    this.#added.delete(tx, name);
    this.configure(tx);
    return item;
  }

  /** Gives the names of those that were added. */
  removeAll(tx: Transaction): string[] {
    const names = [...this.#added.entries()].map(([name]) => name);
    for (const name of names) this.#added.delete(tx, name);
    this.configure(tx);
    return names;
  }

  #find(name: string): Named | undefined {
    return this.all().find((item) => item.name === name);
  }

  #nextOrder(): number {
    return Math.max(0, ...[...this.#added.values()].map(({ order }) => order)) + 1;
  }

  #stateWith(configured: readonly Settings[]): {
    configured: readonly Settings[];
    items: (Settings & Named)[];
    compiled: Compiled;
  } {
    const added = [...this.#added.entries()].sort(([, a], [, b]) => a.order - b.order);
    const items = [
      ...added.map(([name, settings]) => ({ ...settings, name, origin: 'operator' as const })),
      ...configured.map((settings, at) => ({
        ...settings,
        name: settings.name ?? `${this.#kind.key}[${at}]`,
        origin: 'configuration' as const,
      })),
    ];
    return { configured, items, compiled: this.#kind.compile(items) };
  }
}
