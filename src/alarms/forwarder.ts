import { compileMatch, type Matcher } from '../filters/match.ts';
import { inSchedule } from '../filters/schedule.ts';
import type { Alarm, Subject } from '../model/alarm.ts';
import { type Clock, EARLIEST_PLAUSIBLE_TIME } from '../model/clock.ts';
import { TraplineError } from '../model/errors.ts';
import type { Feed } from '../model/feed.ts';
import type { Journal } from '../model/journal.ts';
import type {
  AlarmNotification,
  CommentNotification,
  EventNotification,
} from '../model/notification.ts';
import type { StoredMap, Transaction } from '../model/storage.ts';
import { asReported, type Entry, holdOf, shown } from './entry.ts';
import type { Subscription } from './service.ts';
import type { AlarmStore } from './store.ts';

export type ForwardingState = 'forwarding' | 'suspended' | 'off-schedule';
export type Refusal = 'filtered' | 'consequence' | 'suspended' | 'off-schedule';

/** One consumer, as forwarding sees it. */
export interface Outlet {
  readonly subscription: Subscription;
  readonly feed: Feed;
  readonly filter: readonly Matcher[] | undefined;
  readonly state: ForwardingState;
}

function operatorStateOf(alarm: Alarm): AlarmNotification {
  return { kind: 'operatorState', time: alarm.operator?.time ?? alarm.raisedAt, alarm };
}

/** In this order, a consumer who wants only root causes is spared the rest. */
function* rootsFirst(entries: () => Iterable<Entry>): Iterable<Entry> {
  for (const consequences of [false, true]) {
    for (const entry of entries()) {
      if ((entry.alarm.rootCause !== undefined) === consequences) yield entry;
    }
  }
}

/**
 * Keeps each feed's reported alarms equal to what its consumer should have. It compares states
 * instead of relaying changes, so one path serves a change, an unshelving, a resume and a restart.
 */
export class Forwarder {
  readonly #journal: Journal;
  readonly #clock: Clock;
  readonly #store: AlarmStore;
  readonly #suspended: StoredMap<true>;
  #outlets: readonly Outlet[] = [];
  /** During a sweep, the ids of the alarms that wait to be raised to those who want roots only. */
  #undecided: Set<number> | undefined;

  constructor(journal: Journal, clock: Clock, store: AlarmStore) {
    this.#journal = journal;
    this.#clock = clock;
    this.#store = store;
    this.#suspended = journal.map('alarms.suspended');
  }

  get outlets(): readonly Outlet[] {
    return this.#outlets;
  }

  subscribe(tx: Transaction, subscription: Subscription): Feed {
    const feed = this.#journal.openFeed(tx, subscription.feed);
    const filter = subscription.forwarding?.filter?.map(compileMatch);
    const outlet = { subscription, feed, filter, state: this.#stateOf(subscription) };
    const others = this.#outlets.filter((each) => each.feed.name !== feed.name);
    this.#setOutlets(tx, [...others, outlet]);
    if (feed.last === 0) {
      feed.append(tx, { kind: 'listRebuilt', time: this.#clock.now(), dropped: 0 });
    }
    this.#reconcile(tx, outlet);
    return feed;
  }

  unsubscribe(tx: Transaction, feed: string): void {
    this.#setOutlets(
      tx,
      this.#outlets.filter((outlet) => outlet.feed.name !== feed),
    );
  }

  setSuspended(tx: Transaction, name: string, suspended: boolean): Outlet {
    const named = (): Outlet | undefined =>
      this.#outlets.find(({ subscription }) => subscription.name === name);
    const feed = named()?.feed.name;
    if (feed === undefined) {
      const message = `there is no manager "${name}"; see "trapline forwarding"`;
      throw new TraplineError('not-found', message);
    }
    if (suspended) this.#suspended.set(tx, feed, true);
    else this.#suspended.delete(tx, feed);
    this.refresh(tx);
    return named() as Outlet;
  }

  isSuspended(feed: string): boolean {
    return this.#suspended.has(feed);
  }

  /** Whether a schedule has opened or closed since the last `refresh`. */
  isStale(): boolean {
    return this.#outlets.some((outlet) => outlet.state !== this.#stateOf(outlet.subscription));
  }

  refresh(tx: Transaction): void {
    const before = this.#outlets;
    const after = before.map((outlet) => ({
      ...outlet,
      state: this.#stateOf(outlet.subscription),
    }));
    this.#setOutlets(tx, after);
    after.forEach((outlet, at) => {
      if (outlet.state !== before[at]?.state) this.#reconcile(tx, outlet);
    });
  }

  /** Brings every feed up to date on one alarm. `change` is what has just happened to it. */
  update(
    tx: Transaction,
    before: Entry | undefined,
    entry: Entry,
    change?: AlarmNotification,
  ): void {
    if (shown(before) === undefined && shown(entry) === undefined) return;
    for (const outlet of this.#outlets) this.#sync(tx, outlet, entry, change);
  }

  /** Looks again at an alarm that some consumer may lack because it had the root cause. */
  reconsider(tx: Transaction, entry: Entry): void {
    for (const outlet of this.#outlets) {
      if (outlet.subscription.forwarding?.rootCausesOnly) this.#sync(tx, outlet, entry);
    }
  }

  /**
   * Runs work that changes many alarms as one step. Half-way through, a consequence may seem to have
   * no root, so those who want root causes only are sent their raises at the end.
   */
  sweep(tx: Transaction, work: () => void): void {
    if (this.#undecided) {
      work();
      return;
    }
    const undecided = new Set<number>();
    this.#undecided = undecided;
    try {
      work();
    } finally {
      this.#undecided = undefined;
    }
    const entries = [...undecided].flatMap((id) => this.#store.get(id) ?? []);
    for (const entry of rootsFirst(() => entries)) this.reconsider(tx, entry);
  }

  /** Clears a purged alarm at whoever still has it. */
  withdraw(tx: Transaction, entry: Entry): void {
    for (const { feed } of this.#outlets) {
      const known = feed.reported.get(entry.alarm.id);
      if (known) feed.append(tx, this.#clearOf(known, entry.alarm.cleared ? entry : undefined));
    }
  }

  event(tx: Transaction, notification: EventNotification): void {
    for (const outlet of this.#outlets) {
      if (this.#takes(outlet, notification.event)) outlet.feed.append(tx, notification);
    }
  }

  /** Sends an operator's action to those who have the alarm, or had it until it cleared. */
  operatorAction(
    tx: Transaction,
    entry: Entry,
    notification: AlarmNotification | CommentNotification,
  ): void {
    const alarm = asReported(entry);
    if (!alarm) return;
    for (const outlet of this.#outlets) {
      const { feed, subscription, state } = outlet;
      if (state !== 'forwarding' || (notification.kind === 'comment' && !subscription.comments)) {
        continue;
      }
      const presumed = alarm.cleared && this.#takes(outlet, alarm);
      if (feed.reported.has(alarm.id) || presumed) feed.append(tx, { ...notification, alarm });
    }
  }

  /** Why a consumer is not sent what is not held back, if it is not. */
  refusal(outlet: Outlet, subject: Subject | Alarm): Refusal | undefined {
    const { state, filter, subscription, feed } = outlet;
    if (filter?.some((fits) => fits(subject)) === false) return 'filtered';
    if (subscription.accepts?.(subject) === false) return 'filtered';
    if (subscription.forwarding?.rootCausesOnly) {
      const { rootCause } = subject as Alarm;
      const root = rootCause === undefined ? undefined : this.#store.get(rootCause);
      const lingers = this.#store.get((subject as Alarm).id)?.rootUntil !== undefined;
      if (lingers || (root && feed.reported.has(root.alarm.id))) return 'consequence';
    }
    return state === 'forwarding' ? undefined : state;
  }

  #takes(outlet: Outlet, subject: Subject | Alarm): boolean {
    return this.refusal(outlet, subject) === undefined;
  }

  #sync(tx: Transaction, outlet: Outlet, entry: Entry, change?: AlarmNotification): void {
    const { feed } = outlet;
    const known = feed.reported.get(entry.alarm.id);
    const alarm = shown(entry);
    const raw = change?.raw;
    if (!alarm) {
      // Whoever got a raise gets its clear, whatever the filter, schedule or suspension.
      if (known) feed.append(tx, change?.kind === 'cleared' ? change : this.#clearOf(known, entry));
    } else if (!known) {
      if (this.#undecided && outlet.subscription.forwarding?.rootCausesOnly) {
        this.#undecided.add(alarm.id);
        return;
      }
      if (!this.#takes(outlet, alarm)) return;
      const time = change?.alarm === alarm ? change.time : alarm.raisedAt;
      feed.append(tx, { kind: 'raised', time, alarm, raw });
      // A raise trap has no operator state, and this alarm may have got one while it waited.
      if (alarm.operatorState !== 'none') feed.append(tx, operatorStateOf(alarm));
    } else if (outlet.state === 'forwarding') {
      if (known.severity !== alarm.severity || known.text !== alarm.text) {
        feed.append(tx, { kind: 'changed', time: alarm.changedAt, alarm, raw });
      }
      if (known.operatorState !== alarm.operatorState) feed.append(tx, operatorStateOf(alarm));
    }
  }

  #reconcile(tx: Transaction, outlet: Outlet): void {
    const { feed } = outlet;
    for (const known of [...feed.reported.values()]) {
      const entry = this.#store.get(known.id);
      if (entry) this.#sync(tx, outlet, entry);
      else feed.append(tx, this.#clearOf(known, undefined));
    }
    for (const entry of rootsFirst(() => this.#store.entries())) this.#sync(tx, outlet, entry);
  }

  #clearOf(known: Alarm, entry: Entry | undefined): AlarmNotification {
    if (entry?.alarm.cleared) {
      return { kind: 'cleared', time: entry.alarm.changedAt, alarm: entry.alarm };
    }
    // The fault is not known to be gone, and the text must not let anyone think so.
    const hold = holdOf(entry);
    const why = hold ? `Withdrawn by ${hold.by} ${hold.name}` : 'Purged';
    const text = `${entry?.notAlarmed ? 'No longer alarmed' : why}: ${known.text}`;
    const time = this.#clock.now();
    const alarm = {
      ...known,
      cleared: true,
      changedAt: time,
      previousSeverity: known.severity,
      text,
    };
    return { kind: 'cleared', time, alarm };
  }

  #stateOf({ feed, forwarding }: Subscription): ForwardingState {
    if (this.#suspended.has(feed)) return 'suspended';
    const now = this.#clock.now();
    // Without the time of day nobody knows whether the schedule is closed, so alarms go out.
    if (!forwarding?.schedule || now < EARLIEST_PLAUSIBLE_TIME) return 'forwarding';
    return inSchedule(forwarding.schedule, now) ? 'forwarding' : 'off-schedule';
  }

  #setOutlets(tx: Transaction, outlets: readonly Outlet[]): void {
    const before = this.#outlets;
    tx.onRollback(() => {
      this.#outlets = before;
    });
    this.#outlets = outlets;
  }
}
