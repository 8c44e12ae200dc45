import type { DriverContext } from '../../src/model/driver.ts';

/** The oldest set gives way. */
export const MOST_REMEMBERED = 64;

export type Variables = Readonly<Record<string, string>>;

/** The sets of variables that a profile's `remember` has kept, such as portals. They survive a restart. */
export class Remembered {
  readonly #context: DriverContext;
  readonly #sets = new Map<string, Variables>();

  /** `given` are known without any message. */
  constructor(context: DriverContext, given: readonly Variables[] = []) {
    this.#context = context;
    const stored = (context.position('remembered') ?? []) as Variables[];
    for (const variables of [...given, ...stored]) {
      this.#sets.set(JSON.stringify(variables), variables);
    }
  }

  /** The empty set comes first, for what needs no variable. */
  get sets(): Variables[] {
    return [{}, ...this.#sets.values()];
  }

  /** Says whether the set is new and there was room for it. */
  add(variables: Variables): boolean {
    const key = JSON.stringify(variables);
    if (this.#sets.has(key)) return false;
    const full = this.#sets.size >= MOST_REMEMBERED;
    if (full) this.#sets.delete(this.#sets.keys().next().value as string);
    this.#sets.set(key, variables);
    if (full) return false;
    // Equipment that has fallen silent meanwhile would not name itself after a restart.
    this.#context.report([], { remembered: [...this.#sets.values()] }).catch(() => {});
    return true;
  }
}
