import type { Clear, Condition, ConditionKey, Raise, Snapshot } from '../model/observation.ts';

export function keyOf({ resource, type, qualifier = '' }: ConditionKey): string {
  return `${resource.length},${type.length},${resource}${type}${qualifier}`;
}

/** What the engine needs of a source's present conditions, which its driver holds. */
export interface PresentConditions {
  get(key: ConditionKey): Condition | undefined;
  values(): Iterable<Condition>;
  /** Says what the observation does. `overridden` is for a list entry that must be dropped. */
  note(observation: Raise | Clear, listed: boolean): 'change' | 'repeat' | 'overridden';
  beginList(): void;
  /** Something was not understood, and may have been an alarm: the list must clear nothing. */
  spoilList(): void;
  abandonList(): void;
  /** `kept` picks the present conditions that the equipment's list never holds. */
  endList(kept: (condition: Condition) => boolean): Snapshot | 'spoiled' | undefined;
}
