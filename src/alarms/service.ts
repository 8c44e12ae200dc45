import type { Actor, Alarm, AlarmType, OperatorState, Subject } from '../model/alarm.ts';
import type { Feed } from '../model/feed.ts';
import type { Notification } from '../model/notification.ts';
import type { Observation } from '../model/observation.ts';
import type { ReadonlyOrderedMap } from '../model/ordered-map.ts';
import type { Severity } from '../model/severity.ts';
import type { Job, Transaction } from '../model/storage.ts';
import type { Forwarding, RuleSettings, SeverityProfile, ShelfRequest } from './config.ts';
import type { Control, Named } from './control/control.ts';
import type { AlarmGroup } from './counts.ts';
import type { FilteredLog, LogFilter } from './filtered-log.ts';
import type { AlarmHistory } from './history.ts';
import type { AlarmJson, InventoryJson, ShelfJson, TimedHold } from './json.ts';
import type { Shelf } from './shelves.ts';

/** Adds work of the caller's to a job, in the same transaction. */
export type Enclosure = <T>(job: Job<T>) => Job<T>;

export interface Subscription {
  /** The feed's name: `manager:NAME` or `corba:ID`. */
  feed: string;
  /** The consumer's name for people, as in `trapline status`. */
  name: string;
  /** A filter and a schedule from the configuration. */
  forwarding?: Forwarding;
  /** A further filter. Whoever got a raise gets its clear, whatever this says. */
  accepts?(subject: Subject | Alarm): boolean;
  /** Also send `comment` notifications. */
  comments?: boolean;
}

/** What an operator can change about the alarm list at run time. */
export interface AlarmControls {
  readonly rules: Control<RuleSettings, RuleSettings & Named> & {
    /** Removes every added rule, and says how many there were. */
    removeAll(tx: Transaction, actor: Actor): number;
  };
  readonly shelves: Control<ShelfRequest, Shelf>;
  readonly severities: Control<SeverityProfile, SeverityProfile & Named>;
  readonly log: Pick<
    FilteredLog,
    'filter' | 'pages' | 'last' | 'notifications' | 'records' | 'bytes' | 'halted'
  >;
  setLogFilter(tx: Transaction, actor: Actor, filter: LogFilter): void;
}

/**
 * The one alarm list, and the operations that every northbound calls. What takes a transaction
 * refuses by throwing a TraplineError before it changes anything.
 */
export interface AlarmService {
  /** Applies a source's observations. The gateway's own alarms use `GATEWAY_SOURCE`. */
  observe(tx: Transaction, source: string, observations: readonly Observation[]): void;
  /** Clears every active alarm of a source, giving `reason` as the text. */
  clearSource(tx: Transaction, source: string, reason: string): void;

  /** Every alarm that is not purged, by id. */
  readonly all: ReadonlyOrderedMap<Alarm>;
  /** The uncleared alarms, by id. */
  readonly active: ReadonlyOrderedMap<Alarm>;
  activeOf(source: string): Alarm[];
  /** For a source's driver: its uncleared alarms as it gave them, before severity profiles. */
  presentOf(source: string): Alarm[];
  /** How many uncleared alarms have each severity, and how many are cleared. O(1). */
  counts(): Record<Severity | 'cleared', number>;
  /** A source's uncleared alarms, counted by severity and subsystem. O(1). */
  groupsOf(source: string): readonly Readonly<AlarmGroup>[];
  /** False while a shelf, rule or correlation holds the alarm back from every consumer. */
  isReported(id: number): boolean;
  /** The alarm as consumers were told of it: under a toggle rule that is not its present state. */
  asReported(id: number): Alarm | undefined;
  /** Called after each commit with its changes, held back or not. Returns how to stop listening. */
  onChange(listener: (changes: readonly Notification[]) => void): () => void;
  /** Called after each commit with the ids that changed in any way: held, released and purged too. */
  onUpdate(listener: (ids: readonly number[]) => void): () => void;
  /** Wall time of the list's latest change. */
  readonly lastChanged: number | undefined;
  /** What keeps the alarm's present state from consumers, if anything does. */
  holdOf(id: number): TimedHold | undefined;
  /** The alarm as the API gives it, with its hold. */
  json(alarm: Alarm): AlarmJson;
  /** Read from disk. `createdAt` is the wall time of the first raise. */
  history(id: number): (AlarmHistory & { createdAt: number }) | undefined;
  /** Ids of the alarms that this one explains. */
  impactedBy(id: number): number[];
  /** Ids of the alarms that were raised at about the same time. */
  relatedTo(id: number): number[];
  shelves(): ShelfJson[];
  /** Every type that the sources or the gateway can raise, or have raised. */
  inventory(): InventoryJson[];
  /** Adds types that a part raises under `GATEWAY_SOURCE` to the inventory. */
  declareTypes(types: readonly AlarmType[]): void;

  /** Rules, shelves, severity profiles and the log, as an operator changes them. */
  readonly controls: AlarmControls;
  /** What fits `test` is not alarmed, as under a severity profile. Call `reassess` when that changes. */
  supersede(test: (subject: Subject) => boolean): void;
  reassess(tx: Transaction): void;

  setOperatorState(
    tx: Transaction,
    id: number,
    state: OperatorState,
    actor: Actor,
    text?: string,
  ): Alarm;
  /** Only for an alarm whose equipment never clears it. */
  clear(tx: Transaction, id: number, actor: Actor, text?: string): Alarm;
  comment(tx: Transaction, id: number, actor: Actor, text: string): Alarm;
  /** Logs an action that is not on an alarm, such as a write to equipment. */
  audit(tx: Transaction, actor: Actor, source: string, text: string): void;
  /** Runs `request`, which calls a route. The job that the route commits at once goes through `enclosure`. */
  enclose<T>(enclosure: Enclosure, request: () => T): T;

  /**
   * Starts forwarding to a feed, or replaces its settings, and appends whatever brings the feed
   * up to date. Consumers subscribe again at each start, before any source does.
   */
  subscribe(tx: Transaction, subscription: Subscription): Feed;
  /** Whether an operator has suspended forwarding to a feed. */
  isSuspended(feed: string): boolean;
  /** Stops forwarding. The feed and its numbering stay. */
  unsubscribe(tx: Transaction, feed: string): void;
}
