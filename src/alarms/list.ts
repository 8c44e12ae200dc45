import {
  type Actor,
  type Alarm,
  GATEWAY_SOURCE,
  type OperatorAction,
  type Subject,
} from '../model/alarm.ts';
import { Listeners } from '../model/listeners.ts';
import type { AlarmNotification, EventNotification, Notification } from '../model/notification.ts';
import { type Severity, severityRank } from '../model/severity.ts';
import type { StoredMap, Transaction } from '../model/storage.ts';
import { Batch } from './batch.ts';
import type { ActionSettings, SeverityProfile } from './config.ts';
import type { AlarmContext } from './context.ts';
import { NamedSettings } from './control/named-settings.ts';
import { Correlation, closed } from './correlation.ts';
import {
  admitted,
  amended,
  type Entry,
  type Hold,
  holdOf,
  type StatusChangeKind,
  shown,
} from './entry.ts';
import { FilteredLog } from './filtered-log.ts';
import { Forwarder } from './forwarder.ts';
import { HistoryTables, type OperatorChange } from './history.ts';
import { recordOf } from './log.ts';
import { Gathering } from './rows.ts';
import { Rules } from './rules.ts';
import { serviceStateEvents } from './service-states.ts';
import { SeverityProfiles } from './severity-profiles.ts';
import { Shelves } from './shelves.ts';
import { AlarmStore } from './store.ts';

/** When something happened, and the equipment's record of it. */
export interface Occurrence {
  time: number;
  raw?: string;
}

interface Change extends Occurrence {
  kind: StatusChangeKind;
}

const SEVERITY_PROFILES = {
  noun: 'severity profile',
  map: 'alarms.severities',
  key: 'severities',
  compile: (items: readonly SeverityProfile[]): SeverityProfiles => new SeverityProfiles(items),
};

const GATEWAY: Actor = { user: GATEWAY_SOURCE, system: GATEWAY_SOURCE };

function trendOf(from: Severity, to: Severity): Alarm['trend'] {
  if (from === to) return 'noChange';
  return severityRank(to) > severityRank(from) ? 'moreSevere' : 'lessSevere';
}

/**
 * The equipment's life cycle of RFC 8632, and the one way that an entry changes: through rules,
 * shelves and correlation into the store, the log and the feeds.
 */
export class AlarmList {
  readonly context: AlarmContext;
  readonly gathering = new Gathering();
  readonly store: AlarmStore;
  readonly history: HistoryTables;
  readonly log: FilteredLog;
  readonly rules: Rules;
  readonly shelves: Shelves;
  readonly forwarder: Forwarder;
  readonly changes = new Batch<Notification>();
  /** Ids of the entries that changed in any way, or were purged. */
  readonly updates = new Batch<number>();
  /** Called after the commit in which an alarm entered a state that has an action. */
  readonly actionDue = new Listeners<[action: ActionSettings, entry: Entry]>();
  readonly severities: NamedSettings<SeverityProfile, SeverityProfiles>;
  /** Whether an operator's threshold monitor stands in for the limits behind a subject. */
  isSuperseded: (subject: Subject) => boolean = (): boolean => false;
  readonly #outOfService: StoredMap<true>;
  #correlation: Correlation;

  constructor(context: AlarmContext) {
    const { journal, clock, config } = context;
    this.context = context;
    this.store = new AlarmStore(journal, this.gathering);
    this.history = new HistoryTables(journal, this.gathering, () => context.config.alarms.history);
    this.log = new FilteredLog(journal, this.gathering, () => context.config.log);
    this.rules = new Rules(journal, config.rules);
    this.shelves = new Shelves(journal, clock, config.shelves);
    this.forwarder = new Forwarder(journal, clock, this.store);
    this.severities = new NamedSettings(journal, SEVERITY_PROFILES, config.severities);
    this.#outOfService = journal.map('alarms.outOfService');
    this.#correlation = this.#newCorrelation();
    this.store.replaced.add((before, after) => this.#correlation.index(before, after));
  }

  get correlation(): Correlation {
    return this.#correlation;
  }

  /** Takes over the configuration in force, and applies it to the alarms that there are. */
  configure(tx: Transaction): void {
    const { config } = this.context;
    const before = this.#correlation;
    tx.onRollback(() => {
      this.#correlation = before;
    });
    this.#correlation = this.#newCorrelation();
    this.severities.configure(tx, config.severities);
    this.rules.settings.configure(tx, config.rules);
    this.shelves.configure(tx, config.shelves);
    this.log.configure(tx);
    this.reassess(tx);
  }

  /** Gives every active alarm the severity that the profiles now assign, and reviews all. */
  reassess(tx: Transaction): void {
    this.forwarder.sweep(tx, () => {
      for (const entry of this.store.entries()) if (!entry.alarm.cleared) this.#repeat(tx, entry);
      this.reviewAll(tx);
    });
  }

  /** Raises or changes an alarm. False if it is a repeat. */
  raise(
    tx: Transaction,
    before: Entry | undefined,
    given: Subject,
    operatorClears: boolean,
    { time, raw }: Occurrence,
  ): boolean {
    const assigned = this.#assigned(given);
    const notAlarmed = assigned === 'not-alarmed' || undefined;
    const base = assigned === undefined || assigned === 'not-alarmed' ? given.severity : assigned;
    const active = before && !before.alarm.cleared ? before.alarm : undefined;
    const now = this.context.journal.steady();
    const since = before && active ? (before.activeSince ?? before.changedSteady) : now;
    const timed = this.severities.compiled.escalation(given, base, now - since);
    const severity = timed?.severity ?? base;
    const givenSeverity = severity === given.severity ? undefined : given.severity;
    const activeSince = timed && since;
    const worseAt = timed?.nextAge === undefined ? undefined : since + timed.nextAge;
    if (before && active?.severity === severity && active.text === given.text) {
      // A driver that has lost sight of a fault repeats it, to leave its clearing to an operator.
      const abandoned = operatorClears && !active.operatorClears;
      const assessed = before.notAlarmed === notAlarmed && before.givenSeverity === givenSeverity;
      if (abandoned || !assessed || before.worseAt !== worseAt) {
        const alarm = abandoned ? amended(active, { operatorClears }) : active;
        this.settle(
          tx,
          before,
          amended(before, { alarm, notAlarmed, givenSeverity, activeSince, worseAt }),
        );
      }
      return false;
    }
    const trend = active && trendOf(active.severity, severity);
    // TS 32.111-2: whoever acknowledged a warning has not seen the critical fault.
    const reopened =
      active !== undefined &&
      active.operatorState !== 'none' &&
      trendOf((before?.rule?.frozen ?? active).severity, severity) === 'moreSevere' &&
      this.context.config.alarms.unacknowledgeWorse;
    const alarm: Alarm = {
      // A plain key comes first, for the reason given at `amended`.
      id: before?.alarm.id ?? this.store.newId(tx),
      ...given,
      severity,
      cleared: false,
      raisedAt: active?.raisedAt ?? time,
      changedAt: time,
      operatorState: active && !reopened ? active.operatorState : 'none',
      ...(operatorClears && { operatorClears }),
      ...(active && {
        operator: reopened ? { ...GATEWAY, time, text: `It is now ${severity}` } : active.operator,
        rootCause: active.rootCause,
        previousSeverity: active.severity,
        trend,
      }),
    };
    const status = {
      alarm,
      createdAt: before?.createdAt ?? time,
      changedSteady: now,
      changes: (before?.changes ?? 0) + 1,
      givenSeverity,
      activeSince,
      worseAt,
      notAlarmed,
    };
    const entry = before ? amended(before, status) : status;
    this.settle(tx, before, entry, { kind: active ? 'changed' : 'raised', time, raw });
    if (reopened) this.recordAction(tx, alarm, 'unack', alarm.operator as OperatorAction);
    return true;
  }

  /** Clears an active alarm. Without `text` it keeps its own. */
  clear(
    tx: Transaction,
    before: Entry,
    text: string | undefined,
    { time, raw }: Occurrence,
    clearedBy?: Actor,
  ): void {
    const alarm = amended(before.alarm, {
      text: text || before.alarm.text,
      cleared: true,
      changedAt: time,
      previousSeverity: before.alarm.severity,
      trend: 'lessSevere',
      clearedBy,
    });
    const entry = amended(before, {
      alarm,
      changedSteady: this.context.journal.steady(),
      changes: before.changes + 1,
      worseAt: undefined,
      unreported: shown(before) === undefined || undefined,
    });
    this.settle(tx, before, entry, { kind: 'cleared', time, raw });
  }

  event(
    tx: Transaction,
    given: Subject,
    { time, raw }: Occurrence,
    relayed?: EventNotification['relayed'],
  ): void {
    const severity = this.#assigned(given);
    const event = severity && severity !== 'not-alarmed' ? { ...given, severity } : given;
    const shelf = this.shelves.holding(event);
    let held: Hold | undefined = shelf === undefined ? undefined : { by: 'shelf', name: shelf };
    if (severity === 'not-alarmed') held = { by: 'not-alarmed', name: 'severities' };
    this.log.add(tx, time, amended(recordOf('event', event, event.text, held), { raw }));
    const notification: EventNotification = { kind: 'event', time, event, raw, relayed };
    if (severity !== 'not-alarmed') this.changes.add(tx, notification);
    if (!held) this.forwarder.event(tx, notification);
  }

  audit(tx: Transaction, { user, system }: Actor, text: string, source = GATEWAY_SOURCE): void {
    const subject = { source, resource: source, type: '', qualifier: '' };
    this.log.add(tx, this.context.clock.now(), {
      ...recordOf('audit', subject, text),
      user,
      system,
    });
  }

  /** Puts an operator's action into the alarm's history and the log. */
  recordAction(
    tx: Transaction,
    alarm: Alarm,
    action: OperatorChange['action'],
    by: OperatorAction,
  ): void {
    const { operatorState } = alarm;
    this.history.addOperatorChange(tx, alarm.id, { ...by, action, state: operatorState });
    const record = recordOf(action === 'comment' ? 'comment' : 'operatorState', alarm, by.text);
    this.log.add(tx, by.time, { ...record, operatorState, user: by.user, system: by.system });
  }

  /** Applies the rules, shelves and time of the present to one alarm. */
  review(tx: Transaction, id: number): void {
    const due = this.store.get(id);
    if (due?.worseAt !== undefined && due.worseAt <= this.context.journal.steady()) {
      this.#repeat(tx, due);
    }
    const entry = this.store.get(id);
    if (entry) this.settle(tx, entry, entry);
  }

  reviewAll(tx: Transaction): void {
    for (const event of serviceStateEvents(tx, this.shelves, this.#outOfService)) {
      this.event(tx, event, { time: this.context.clock.now() });
    }
    this.forwarder.sweep(tx, () => {
      for (const entry of this.store.entries()) this.settle(tx, entry, entry);
    });
  }

  /** Ends an alarm's handling, if it is open. */
  closeHandling(tx: Transaction, id: number): void {
    const entry = this.store.get(id);
    if (!entry?.handling || entry.handling.state === 'closed') return;
    this.settle(tx, entry, { ...entry, handling: closed(entry.handling) });
  }

  purge(tx: Transaction, entry: Entry): void {
    this.store.remove(tx, entry);
    this.history.remove(tx, entry);
    this.forwarder.withdraw(tx, entry);
    this.updates.add(tx, entry.alarm.id);
    this.#followUp(tx, entry, undefined);
  }

  /** Stores the entry that results from `draft`, and tells everyone. No difference, no write. */
  settle(tx: Transaction, before: Entry | undefined, draft: Entry, change?: Change): void {
    const now = this.context.journal.steady();
    const rule = this.rules.next(draft, before?.alarm, change?.kind, now);
    const present = !draft.alarm.cleared || rule?.frozen !== undefined;
    const shelf = present ? this.shelves.holding(draft.alarm) : undefined;
    const gated =
      rule === draft.rule && shelf === draft.shelf ? draft : amended(draft, { rule, shelf });
    const { entry, closes = [] } = this.#correlation.next(tx, before, gated, change?.kind, now);
    if (entry === before) return;

    const { alarm } = entry;
    this.store.put(tx, entry);
    this.updates.add(tx, alarm.id);
    let notification: AlarmNotification | undefined;
    if (change) {
      notification = { kind: change.kind, time: change.time, alarm, raw: change.raw };
      if (before) this.history.supersede(tx, before);
      if (!entry.notAlarmed) this.changes.add(tx, notification);
      this.#logChange(tx, before, entry, change);
    } else this.#logHold(tx, before, entry);
    this.forwarder.update(tx, before, entry, notification);
    if (entry.handling !== before?.handling) this.#noteHandling(tx, before, entry);
    for (const id of closes) this.closeHandling(tx, id);
    this.#followUp(tx, before, entry);
  }

  #newCorrelation(): Correlation {
    const { correlation, actions } = this.context.config;
    return new Correlation(this.store, correlation, actions, this.context.watchedPaths?.());
  }

  #assigned(given: Subject): SeverityProfile['severity'] | undefined {
    if (this.isSuperseded(given)) return 'not-alarmed';
    return this.severities.compiled.assigned(given);
  }

  /** Judges again what the equipment last said of an active alarm. */
  #repeat(tx: Transaction, entry: Entry): void {
    const { alarm, givenSeverity } = entry;
    const given = givenSeverity ? amended(alarm, { severity: givenSeverity }) : alarm;
    this.raise(tx, entry, given, alarm.operatorClears === true, { time: this.context.clock.now() });
  }

  #followUp(tx: Transaction, before: Entry | undefined, after: Entry | undefined): void {
    const { id } = ((after ?? before) as Entry).alarm;
    const correlation = this.#correlation;
    if (admitted(before) && !admitted(after) && after?.alarm.cleared) {
      for (const waiting of correlation.waitingFor(id)) this.closeHandling(tx, waiting);
    }
    for (const other of correlation.unsettledBy(before, after)) this.review(tx, other);
    if (shown(before) && !shown(after)) {
      for (const other of correlation.consequencesOf(id)) {
        this.forwarder.reconsider(tx, this.store.get(other) as Entry);
      }
    }
  }

  #logChange(tx: Transaction, before: Entry | undefined, entry: Entry, change: Change): void {
    const { alarm } = entry;
    let held = holdOf(entry) ?? (alarm.cleared && !shown(before) ? holdOf(before) : undefined);
    // The raise that starts the toggling is itself sent, as is one that is worse.
    if (held?.by === 'toggle' && entry.rule?.frozen !== before?.rule?.frozen) held = undefined;
    const record = recordOf(change.kind, alarm, alarm.text, held);
    record.raw = change.raw;
    this.log.add(tx, change.time, alarm.clearedBy ? { ...record, ...alarm.clearedBy } : record);
  }

  #logHold(tx: Transaction, before: Entry | undefined, entry: Entry): void {
    const [was, is] = [holdOf(before), holdOf(entry)];
    if (was?.by === is?.by && was?.name === is?.name) return;
    const text = is ? entry.alarm.text : `No longer held by ${was?.by} ${was?.name}`;
    const record = recordOf(is ? 'held' : 'released', entry.alarm, text, is);
    this.log.add(tx, this.context.clock.now(), record);
  }

  #noteHandling(tx: Transaction, before: Entry | undefined, entry: Entry): void {
    const { handling, alarm } = entry;
    const begun = admitted(entry) && !admitted(before);
    if (!handling || (handling.state === before?.handling?.state && !begun)) return;
    const text = `${handling.state}: ${handling.layer} alarm on ${handling.place}`;
    this.log.add(tx, this.context.clock.now(), recordOf('handling', alarm, text));
    const action = this.#correlation.actionFor(entry);
    if (action) tx.afterCommit(() => this.actionDue.emit(action, entry));
  }
}
