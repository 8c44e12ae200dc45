import type { Alarm } from '../../src/model/alarm.ts';
import type { DriverContext } from '../../src/model/driver.ts';
import {
  type Clear,
  type Condition,
  type ConditionKey,
  LINK_ALARM_TYPE,
  type Raise,
  type Snapshot,
} from '../../src/model/observation.ts';
import { keyOf, type PresentConditions } from '../../src/profiles/conditions.ts';

/** Further alarms are still reported, but a longer list of present alarms clears nothing. */
export const MOST_CONDITIONS = 20_000;

export { keyOf };

interface Listing {
  present: Map<string, Condition>;
  /** Reported since the list was asked for, and so perhaps newer than it. */
  newer: Set<string>;
  whole: boolean;
}

/** What a source has said is present, and the list of it that is being received. */
export class Conditions implements PresentConditions {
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

  spoilList(): void {
    if (this.#listing) this.#listing.whole = false;
  }

  abandonList(): void {
    this.#listing = undefined;
  }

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

function conditionOf(alarm: Alarm): Condition {
  const { resource, type, qualifier, severity, text, eventType, probableCause } = alarm;
  const { repairAdvice, threshold, subsystem, sensor, operatorClears } = alarm;
  const details = { repairAdvice, threshold, subsystem, sensor, operatorClears };
  return { resource, type, qualifier, severity, text, eventType, probableCause, ...details };
}

/** A source's conditions as the journal has them, so that a restart carries on from there. */
export function storedConditions(context: DriverContext): Conditions {
  return new Conditions(
    context
      .activeAlarms()
      .filter(({ type, resource }) => type !== LINK_ALARM_TYPE || resource !== context.name)
      .map(conditionOf),
  );
}
