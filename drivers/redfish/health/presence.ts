import type { Role } from '../tree/terms.ts';
import type { Verdict } from './judge.ts';
import { ROLES } from './roles.ts';

/** The role and name of each part that has been seen in place, by id. */
export type Fitted = Readonly<Record<string, readonly [role: Role, name: string]>>;

export interface Departure {
  id: string;
  role: Role;
  name: string;
}

/** Lists of drives and cards are empty for minutes while a server starts. */
export const UNLISTED_FOR = 5 * 60_000;

/** Notices parts that were there and are gone. An empty bay that was always empty is no news. */
export class Presence {
  fitted: Fitted;
  /** Since when each part has seemed to be gone. */
  readonly #doubted = new Map<string, number>();

  constructor(fitted: Fitted = {}) {
    this.fitted = fitted;
  }

  /** Whether a second look is wanted, since a BMC that is starting can say wrongly that it is gone. */
  doubts(id: string): boolean {
    return this.#doubted.has(id);
  }

  /**
   * `mayJudge` says whether an absence can be believed now. `confirm` is true once in each poll, so
   * that a part must be absent in two.
   */
  update(
    byId: ReadonlyMap<string, Verdict>,
    now: number,
    confirm: boolean,
    mayJudge: (part: Departure) => boolean,
  ): Departure[] {
    const fitted: Record<string, Fitted[string]> = { ...this.fitted };
    const there = new Set<Role>();
    for (const { thing, health } of byId.values()) {
      if (!ROLES[thing.role].missed || health === 'absent') continue;
      there.add(thing.role);
      for (const id of thing.ids) if (id !== thing.id) delete fitted[id];
      fitted[thing.id] = [thing.role, thing.name];
      this.#doubted.delete(thing.id);
    }
    const departures: Departure[] = [];
    const roles = Object.values(fitted).map(([role]) => role);
    for (const [id, [role, name]] of confirm ? Object.entries(fitted) : []) {
      const verdict = byId.get(id);
      if (verdict && verdict.health !== 'absent') continue;
      // Parts do not all leave at once: the BMC has lost sight of them.
      const blind = !there.has(role) && roles.indexOf(role) !== roles.lastIndexOf(role);
      const since = this.#doubted.get(id);
      if (blind || verdict?.thing.stale || !mayJudge({ id, role, name })) this.#doubted.delete(id);
      else if (since === undefined) this.#doubted.set(id, now);
      else if (verdict || now - since >= UNLISTED_FOR) {
        departures.push({ id, role, name });
        delete fitted[id];
        this.#doubted.delete(id);
      }
    }
    this.fitted = fitted;
    return departures;
  }
}
