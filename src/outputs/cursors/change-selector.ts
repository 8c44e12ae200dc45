import type { PublishedAlarm, PublishedNotification } from '../../model/published.ts';
import type { Occurrence } from '../output.ts';
import { alarmKey, rootsFirst, type Selection } from '../selection.ts';
import { alarmIn, restate } from './restate.ts';
import type { SiteRecords } from './site-records.ts';

/** What is kept of an active alarm. One without a record was sent before there was a selection. */
export interface AlarmRecord {
  /** The raise that the receiver has not been sent, brought up to date. */
  withheld?: PublishedNotification;
  /** The latest change of each kind, while the schedule is closed. */
  postponed?: PublishedNotification[];
  /** What it was last sent. */
  told?: { occurrence?: Occurrence | undefined; alarm: PublishedAlarm };
}

export interface Selected {
  notification: PublishedNotification;
  occurrence?: Occurrence;
}

/**
 * Turns the stream of all changes into one output's. Whoever was sent a raise is sent its clear,
 * whatever the selection says by then, and nobody else is.
 */
export class ChangeSelector {
  /** What is to be sent, for the caller to take. */
  readonly selected: Selected[] = [];
  /** Undefined unless occurrences are wanted. */
  serial: number | undefined;
  readonly #selection: Selection;
  readonly #records: SiteRecords<AlarmRecord>;
  /** `SITE/ID` of each withheld alarm, since a root cause is named by its id alone. */
  readonly #withheld = new Set<string>();

  constructor(selection: Selection, records: SiteRecords<AlarmRecord>, serial?: number) {
    this.#selection = selection;
    this.#records = records;
    this.serial = serial;
    for (const [key, record] of records.all()) this.#keep(key, record);
  }

  take(notification: PublishedNotification): void {
    const { site, alarmId, kind, severity, time } = notification;
    const selection = this.#selection;
    if (alarmId === 0) {
      // An event is never "still active", so `after` leaves it out.
      const wanted =
        kind === 'listRebuilt'
          ? selection.takesSite(site)
          : !selection.settings.after &&
            selection.fits(alarmIn(notification)) &&
            selection.isOpen(time);
      if (wanted) this.selected.push({ notification });
      return;
    }
    const key = alarmKey(notification, alarmId);
    const record = this.#records.get(key);
    if (kind === 'cleared') {
      const hasIt = this.serial === undefined ? !record?.withheld : record?.told;
      if (hasIt) this.#send(key, notification);
      this.#drop(key);
    } else if (severity === 'cleared') {
      // An operator acted on a cleared alarm, and nothing says any more who was sent it.
    } else if (record?.withheld) {
      this.#offer(key, updated(record.withheld, notification), time);
    } else if (!record?.told && (kind === 'raised' || this.serial !== undefined)) {
      this.#offer(key, updated(notification, notification), time);
    } else if (selection.isOpen(time)) {
      this.#sendPostponed(key);
      this.#send(key, notification);
    } else {
      const others = record?.postponed?.filter((each) => each.kind !== kind) ?? [];
      this.#keep(key, { ...record, postponed: [...others, notification] });
    }
  }

  /** Starts from these alarms, as if each had just been raised. */
  begin(alarms: readonly PublishedAlarm[]): void {
    for (const alarm of rootsFirst(alarms)) {
      this.#offer(alarmKey(alarm, alarm.id), restate(alarm, 'raised', alarm.raisedAt));
    }
  }

  /** Whether `release` could send anything of this site. */
  holdsBack(site: string): boolean {
    const mayGo = ({ withheld, postponed }: AlarmRecord): boolean =>
      withheld ? this.#selection.fits(alarmIn(withheld)) : postponed !== undefined;
    return this.#records.of(site).some(([, record]) => mayGo(record));
  }

  /** Sends what has waited long enough and is still in the list. Returns when to look again. */
  release(site: string, alarms: readonly PublishedAlarm[]): number {
    let again = Infinity;
    if (!this.#selection.isOpen()) return again;
    const active = new Set(alarms.map(({ id }) => id));
    for (const alarm of rootsFirst(alarms)) {
      const key = alarmKey(alarm, alarm.id);
      const withheld = this.#records.get(key)?.withheld;
      if (!withheld) {
        this.#sendPostponed(key);
        continue;
      }
      const { rootCause = withheld.rootCause } = alarm;
      const hasRoot = active.has(rootCause ?? 0) && !this.#withheld.has(`${site}/${rootCause}`);
      const delay = this.#selection.delayOf(key, alarm, hasRoot);
      if (delay === 0) this.#send(key, withheld);
      else again = Math.min(again, delay);
    }
    return again;
  }

  /** A gateway has voided a site's list. It raises anew what is still there, and clears nothing. */
  voided(site: string, alarms: readonly PublishedAlarm[], time: string): void {
    const active = new Set(alarms.map((alarm) => alarmKey(alarm, alarm.id)));
    for (const [key, { told }] of this.#records.of(site)) {
      if (told && active.has(key)) continue;
      const text = 'The site rebuilt its list, and this alarm is not in it';
      if (told) this.#send(key, restate({ ...told.alarm, text }, 'cleared', time));
      this.#drop(key);
    }
  }

  #offer(key: string, raise: PublishedNotification, time?: string): void {
    const { site, rootCause } = raise;
    const hasRoot = rootCause !== undefined && !this.#withheld.has(`${site}/${rootCause}`);
    const delay = this.#selection.delayOf(key, alarmIn(raise), hasRoot);
    // Only the list can say that an alarm is still active, so `release` sends those that waited.
    const atOnce = delay === 0 && !this.#selection.settings.after && this.#selection.isOpen(time);
    if (atOnce) this.#send(key, raise);
    else this.#keep(key, { withheld: raise });
  }

  #sendPostponed(key: string): void {
    for (const notification of this.#records.get(key)?.postponed ?? []) {
      this.#send(key, notification);
    }
  }

  #send(key: string, notification: PublishedNotification): void {
    const before = this.#records.get(key)?.told?.occurrence;
    this.#drop(key);
    const alarm = alarmIn(notification);
    const occurrence =
      this.serial === undefined
        ? undefined
        : {
            id: before?.id ?? notification.id ?? String(notification.seq),
            raisedAt: before?.raisedAt ?? alarm.raisedAt,
            sequence: (before?.sequence ?? 0) + 1,
            serial: ++this.serial,
          };
    this.selected.push({ notification, occurrence });
    if (occurrence || this.#selection.selects) this.#keep(key, { told: { occurrence, alarm } });
  }

  #keep(key: string, record: AlarmRecord): void {
    const { withheld } = record;
    if (withheld) this.#withheld.add(`${withheld.site}/${withheld.alarmId}`);
    this.#records.set(key, record);
  }

  #drop(key: string): void {
    const withheld = this.#records.get(key)?.withheld;
    if (withheld) this.#withheld.delete(`${withheld.site}/${withheld.alarmId}`);
    this.#selection.forget(key);
    this.#records.set(key, undefined);
  }
}

/** A raise that shows the alarm's latest state. It is another notification, with another id. */
function updated(
  raise: PublishedNotification,
  latest: PublishedNotification,
): PublishedNotification {
  if (latest.kind === 'raised') return latest;
  const { original: _, ...state } = latest;
  return {
    ...state,
    id: `${latest.id ?? latest.seq}-raised`,
    kind: 'raised',
    time: latest.kind === 'changed' ? latest.time : raise.time,
    raisedAt: raise.raisedAt ?? raise.time,
    operatorState: latest.operatorState ?? raise.operatorState,
  };
}
