import type {
  Clear,
  Condition,
  ConditionKey,
  Raise,
  Snapshot,
} from '../../src/model/observation.ts';

/** Further alarms are still reported, but a longer list of present alarms clears nothing. */
export const MOST_CONDITIONS = 20_000;

export function keyOf({ resource, type, qualifier = '' }: ConditionKey): string {
  return `${resource.length},${type.length},${resource}${type}${qualifier}`;
}

interface Listing {
  present: Map<string, Condition>;
  /** Reported since the list was asked for, and so perhaps newer than it. */
  newer: Set<string>;
  whole: boolean;
}

/** What a source has said is present, and the list of it that is being received. */
export class Conditions {
  #present = new Map<string, Condition>();
  #overflowed = false;
  #listing: Listing | undefined;

  constructor(active: Iterable<Condition>) {
    for (const condition of active) this.#present.set(keyOf(condition), condition);
  }

  get(key: ConditionKey): Condition | undefined {
    return this.#present.get(keyOf(key));
  }

  values(): Iterable<Condition> {
    return this.#present.values();
  }

  /** Says what the observation does. `overridden` is for a list entry that must be dropped. */
  note(observation: Raise | Clear, listed: boolean): 'change' | 'repeat' | 'overridden' {
    const key = keyOf(observation);
    const listing = this.#listing;
    if (listing) {
      if (listed && listing.newer.has(key)) return 'overridden';
      if (listing.present.size + listing.newer.size >= 2 * MOST_CONDITIONS) listing.whole = false;
      else {
        if (!listed) listing.newer.add(key);
        if (observation.kind === 'raise') listing.present.set(key, observation);
        else listing.present.delete(key);
      }
    }
    if (observation.kind === 'clear') {
      return this.#present.delete(key) || this.#overflowed ? 'change' : 'repeat';
    }
    const before = this.#present.get(key);
    if (before || this.#present.size < MOST_CONDITIONS) this.#present.set(key, observation);
    else this.#overflowed = true;
    const same = before?.severity === observation.severity && before.text === observation.text;
    return same ? 'repeat' : 'change';
  }

  beginList(): void {
    this.#listing = { present: new Map(), newer: new Set(), whole: true };
  }

  /** Something was not understood, and may have been an alarm: the list must clear nothing. */
  spoilList(): void {
    if (this.#listing) this.#listing.whole = false;
  }

  abandonList(): void {
    this.#listing = undefined;
  }

  /** `kept` picks the present conditions that the equipment's list never holds. */
  endList(kept: (condition: Condition) => boolean): Snapshot | 'spoiled' | undefined {
    const listing = this.#listing;
    this.#listing = undefined;
    if (!listing) return undefined;
    if (!listing.whole) return 'spoiled';
    for (const [key, condition] of this.#present) {
      if (kept(condition)) listing.present.set(key, condition);
    }
    this.#present = listing.present;
    this.#overflowed = false;
    return { kind: 'snapshot', conditions: [...listing.present.values()] };
  }
}
