import type { EventType, ProbableCause } from './cause.ts';
import type { Severity } from './severity.ts';

/** Selects alarms and events. Every key that is given must fit; any one of its values does. */
export interface Match {
  /** Names or globs. */
  source?: readonly string[];
  /** Names or globs. */
  resource?: readonly string[];
  /** A resource and all below it. */
  subtree?: readonly string[];
  type?: readonly string[];
  qualifier?: readonly string[];
  severity?: readonly Severity[];
  eventType?: readonly EventType[];
  probableCause?: readonly ProbableCause[];
}
