import { GATEWAY_SOURCE } from '../model/alarm.ts';
import { pickDetails } from '../model/alarm-details.ts';
import type { Clock } from '../model/clock.ts';
import { randomToken } from '../model/notification-id.ts';
import type { Job, SqlStorage, Transaction } from '../model/storage.ts';
import { timestamp } from '../model/text.ts';
import { positionNear, trapNumOf } from '../snmp/delivery/trap-number.ts';
import { LONGEST_SPAN } from '../snmp/delivery/window.ts';
import { ALL_IDS, AlarmTable, type SiteAlarm } from './alarm-table.ts';
import type { EmittedHistory } from './history.ts';
import {
  type Content,
  type ManagerNotification,
  OWN_ALARMS,
  OWN_SITE,
  type OwnAlarm,
  type Report,
} from './notification.ts';
import { Saver } from './saver.ts';
import type { Contact, Site } from './site.ts';
import { SiteTable } from './site-table.ts';
import { advance, newStream, type Stream, skipThrough, wasSkipped } from './stream.ts';
import { Unapplied } from './unapplied.ts';

export interface Receipt {
  /** Only `beyond` is not in the store: it lies too far ahead of what is missing. */
  outcome: 'applied' | 'held' | 'late' | 'duplicate' | 'beyond' | 'heartbeat';
  site: Site;
  stream: Stream;
  position: number;
}

export interface SelfObservation
  extends Pick<
    Content,
    'resource' | 'type' | 'severity' | 'text' | 'eventType' | 'probableCause' | 'repairAdvice'
  > {
  kind: 'raised' | 'cleared' | 'event';
}

const MOST_STREAMS = 16;
const STORE_CONTACT_EVERY = 3_600_000;
const VOIDED = 'The site rebuilt its list; the alarm follows again if it is still there';
const REUSED =
  'The site went back to an old copy of its state, so notifications may be missing or doubled; run "trapline backup" there and start it from that copy';

function sameContact(a: Contact, b: Contact): boolean {
  return (
    a.address === b.address && a.port === b.port && a.version === b.version && a.user === b.user
  );
}

/** A copy states the same time as the first, so one that is later than all that were applied is none. */
function reusesNumber(stream: Stream, position: number, { content, timed }: Report): boolean {
  if (position > stream.applied || !timed || !content) return false;
  return content.time > stream.latestTime && !wasSkipped(stream, position);
}

/** It needs no saving, since a start counts again. */
function countHeld(tx: Transaction, site: Site, change: number): void {
  site.record.streams[0].held += change;
  tx.onRollback(() => {
    site.record.streams[0].held -= change;
  });
}

/** Puts each site's traps in order, once each, and keeps the copy of its alarms. No socket, no timer. */
export class Ledger {
  readonly sites: SiteTable;
  readonly alarms: AlarmTable;
  readonly unapplied: Unapplied;
  readonly saver: Saver;
  readonly #store: SqlStorage;
  readonly #history: EmittedHistory;
  readonly #clock: Clock;
  /** Begins the ids of what the manager itself makes. */
  readonly #run = randomToken();

  constructor(store: SqlStorage, history: EmittedHistory, clock: Clock) {
    this.sites = new SiteTable(store);
    this.alarms = new AlarmTable(store);
    this.unapplied = new Unapplied(store);
    this.saver = new Saver(store, history, this.sites, this.alarms);
    this.unapplied.recount(this.sites.values());
    this.#store = store;
    this.#history = history;
    this.#clock = clock;
  }

  /** Runs a job that uses the methods below. It rejects while the disk fails. */
  change<T>(job: Job<T>): Promise<T> {
    return this.#store.attempt((tx) => {
      const result = job(tx);
      this.saver.save(tx);
      return result;
    });
  }

  /** Stores when each site was last heard from. */
  saveContacts(): Promise<void> {
    return this.change((tx) => {
      for (const site of this.sites.values()) {
        if (site.lastContact !== site.record.lastContact) this.sites.edit(tx, site);
      }
    });
  }

  /** Takes a notification in. The caller has checked that there is room for a new site. */
  receive(tx: Transaction, report: Report, contact: Contact): Receipt {
    const site = this.sites.get(report.site) ?? this.#addSite(tx, report, contact);
    const stream = this.#streamFor(tx, site, report.epoch, report.managerIndex);
    const present = stream === site.record.streams[0];
    const acked = positionNear(report.ackedThrough, stream.applied);
    const position = positionNear(report.trapNum, Math.max(stream.applied, acked));
    const { root, content } = report;
    if (present) {
      if (root !== site.record.root || !sameContact(contact, site.record.contact)) {
        Object.assign(this.sites.edit(tx, site), { root, contact });
      }
      this.heardFrom(tx, site);
      if (reusesNumber(stream, position, report)) {
        this.rewind(tx, site, acked);
        this.wantLineUp(tx, site);
      }
      this.observe(tx, site, acked, position);
    }
    if (content) {
      return { outcome: this.#place(tx, site, stream, position, content), site, stream, position };
    }
    if (present && report.kind === 'storageFailed') {
      const text = 'The gateway cannot write its journal and reports nothing new; check its disk';
      this.setOwnAlarm(tx, site, 'storage-failed', true, text);
    } else if (present) {
      this.setOwnAlarm(tx, site, 'storage-failed', false, 'The gateway writes its journal again');
    }
    return { outcome: 'heartbeat', site, stream, position };
  }

  heardFrom(tx: Transaction, site: Site): void {
    site.lastContact = this.#clock.now();
    if (Math.abs(site.lastContact - site.record.lastContact) > STORE_CONTACT_EVERY) {
      this.sites.edit(tx, site);
    }
    this.setOwnAlarm(tx, site, 'site-unreachable', false, 'The site is in contact again');
  }

  /** The site has shown these positions of its present numbering. */
  observe(tx: Transaction, site: Site, acked: number, last: number): void {
    const [stream] = site.record.streams;
    if (acked > stream.applied) this.sites.edit(tx, site);
    stream.last = Math.max(stream.last, last);
    stream.acked = Math.max(stream.acked, acked);
    if (acked <= stream.applied) return;
    this.#applyThrough(tx, site, acked);
    this.wantLineUp(tx, site);
  }

  /** Makes a numbering the site's present one. */
  adopt(tx: Transaction, site: Site, epoch: number, managerIndex: number): Stream {
    const [old] = site.record.streams;
    if (old.epoch === epoch && old.managerIndex === managerIndex) return old;
    const record = this.sites.edit(tx, site);
    // What waits was confirmed, so nobody will send it again.
    if (old.held > 0) this.#applyThrough(tx, site, this.unapplied.lastHeld(site, old));
    if (old.epoch === epoch) this.alarms.forgetVersions(tx, site);
    else {
      this.#clearReported(tx, site);
      this.alarms.erase(tx, site);
      this.setOwnAlarm(tx, site, 'numbers-reused', false, 'The site has a new epoch');
    }
    const stream = this.#find(site, epoch, managerIndex) ?? newStream(epoch, managerIndex);
    const others = record.streams.filter((each) => each !== stream);
    record.streams = [stream, ...others.slice(0, MOST_STREAMS - 1)];
    stream.held = this.unapplied.revive(tx, site, stream);
    this.#applyThrough(tx, site, stream.applied);
    this.wantLineUp(tx, site);
    return stream;
  }

  /** The site's state was put back by hand, with its epoch, so its numbers will be used again. */
  rewind(tx: Transaction, site: Site, acked: number): void {
    const [stream] = this.sites.edit(tx, site).streams;
    if (stream.held > 0) this.#applyThrough(tx, site, this.unapplied.lastHeld(site, stream));
    this.unapplied.deleteAfter(tx, site, stream, acked);
    this.alarms.forgetVersions(tx, site);
    Object.assign(stream, {
      applied: acked,
      acked,
      last: acked,
      gaps: [],
      voidedAt: 0,
      latestTime: '',
    });
    this.setOwnAlarm(tx, site, 'numbers-reused', true, REUSED);
  }

  wantLineUp(tx: Transaction, site: Site): void {
    this.sites.edit(tx, site).lineUpsWanted++;
  }

  /**
   * Makes the copy agree with a walk of the site's table that began at position `from`. An alarm
   * that no later trap touches stood still during the walk; for any other, the traps decide.
   * Returns how many alarms changed.
   */
  reconcile(tx: Transaction, site: Site, from: number, found: readonly Content[]): number {
    if (site.record.streams[0].voidedAt > from) return 0;
    const before = this.#history.last;
    const touched = {
      has: (id: number): boolean => (this.alarms.row(site, id)?.position ?? 0) > from,
    };
    const known = new Map(
      this.alarms
        .standing(site)
        .map(({ alarm }) => alarm)
        .map((alarm) => [alarm.id, alarm]),
    );
    for (const alarm of found) {
      const copy = known.get(alarm.alarmId);
      known.delete(alarm.alarmId);
      if (touched.has(alarm.alarmId)) continue;
      if (!copy) this.#emit(tx, site, 0, alarm);
      // A trap has less room for text than an answer has.
      else if (copy.severity !== alarm.severity || !alarm.text.startsWith(copy.text)) {
        this.#emit(tx, site, 0, { ...alarm, kind: 'changed' });
      } else if (alarm.operatorState && alarm.operatorState !== copy.operatorState) {
        this.#emit(tx, site, 0, { ...alarm, kind: 'operatorState' });
      }
    }
    for (const gone of known.values()) {
      if (!touched.has(gone.id)) this.#clear(tx, site, gone, 'Gone at line-up');
    }
    return this.#history.last - before;
  }

  setOwnAlarm(tx: Transaction, site: Site, type: OwnAlarm, active: boolean, text: string): void {
    const { flag } = OWN_ALARMS[type];
    if (site.record[flag] === active) return;
    this.sites.edit(tx, site)[flag] = active;
    const { alarmId, severity, eventType, probableCause } = OWN_ALARMS[type];
    this.#emit(tx, site, 0, {
      kind: active ? 'raised' : 'cleared',
      alarmId,
      resource: site.name,
      type,
      severity: active ? severity : 'cleared',
      time: timestamp(this.#clock.now()),
      text,
      eventType,
      probableCause,
    });
  }

  /** Raises or clears an alarm about the manager itself, or emits an event. A repeat changes nothing. */
  observeSelf(tx: Transaction, observation: SelfObservation): void {
    const { kind, resource, type } = observation;
    const known = this.selfAlarms().find(
      (each) => each.resource === resource && each.type === type,
    );
    if (kind === 'cleared' ? !known : kind === 'raised' && known) return;
    const nowhere = { address: '', port: 0, version: '2c' } as const;
    const site =
      this.sites.get(OWN_SITE) ??
      this.#addSite(tx, { site: OWN_SITE, root: '', epoch: 0, managerIndex: 0 }, nowhere);
    const lastId = this.alarms.list(site, true).at(-1)?.id ?? 0;
    this.#emit(tx, site, 0, {
      ...observation,
      alarmId: kind === 'event' ? 0 : (known?.id ?? lastId + 1),
      severity: kind === 'cleared' ? 'cleared' : observation.severity,
      time: timestamp(this.#clock.now()),
    });
  }

  /** For the manager's own alarms. A site is the authority on the others. */
  setOperatorState(
    tx: Transaction,
    site: Site,
    alarm: SiteAlarm,
    operatorState: SiteAlarm['operatorState'],
    operator: Content['operator'],
  ): void {
    const { id, resource, type, severity, text, eventType, probableCause } = alarm;
    this.#emit(tx, site, 0, {
      ...{ kind: 'operatorState', alarmId: id, resource, type, text, eventType, probableCause },
      severity: alarm.cleared ? 'cleared' : severity,
      time: timestamp(this.#clock.now()),
      ...{ ...pickDetails(alarm), source: alarm.siteSource, operatorState, operator },
    });
  }

  selfAlarms(): SiteAlarm[] {
    const site = this.sites.get(OWN_SITE);
    return site ? this.alarms.list(site) : [];
  }

  /** Clears a site's alarms and forgets it, for one that was taken out of service. */
  forget(tx: Transaction, site: Site): void {
    for (const alarm of this.alarms.list(site))
      this.#clear(tx, site, alarm, 'The site was removed');
    // Even a site without alarms leaves something in an output, such as its key in a bucket.
    this.#emit(tx, site, 0, {
      kind: 'event',
      alarmId: 0,
      resource: site.name,
      type: 'site-forgotten',
      severity: 'warning',
      time: timestamp(this.#clock.now()),
      text: 'The site was removed, and is no longer watched',
      eventType: 'other',
      probableCause: 'other',
    });
    this.alarms.erase(tx, site, ALL_IDS);
    this.unapplied.erase(tx, site);
    this.sites.remove(tx, site);
  }

  #addSite(
    tx: Transaction,
    report: Pick<Report, 'site' | 'root' | 'epoch' | 'managerIndex'>,
    contact: Contact,
  ): Site {
    return this.sites.add(tx, report.site, {
      root: report.root,
      contact,
      lastContact: this.#clock.now(),
      streams: [newStream(report.epoch, report.managerIndex)],
      lineUpsWanted: 0,
      lineUpsDone: 0,
      unreachable: false,
      storageFailed: false,
      numbersReused: false,
      savedThrough: 0,
    });
  }

  #find(site: Site, epoch: number, managerIndex: number): Stream | undefined {
    return site.record.streams.find((s) => s.epoch === epoch && s.managerIndex === managerIndex);
  }

  #streamFor(tx: Transaction, site: Site, epoch: number, managerIndex: number): Stream {
    return this.#find(site, epoch, managerIndex) ?? this.adopt(tx, site, epoch, managerIndex);
  }

  #place(
    tx: Transaction,
    site: Site,
    stream: Stream,
    position: number,
    content: Content,
  ): Receipt['outcome'] {
    const passed = position <= stream.applied;
    if (passed && !wasSkipped(stream, position)) return 'duplicate';
    if (passed || stream !== site.record.streams[0]) {
      return this.unapplied.add(tx, site, stream, position, content, true) ? 'late' : 'duplicate';
    }
    if (position - stream.applied > 2 * LONGEST_SPAN) return 'beyond';
    if (position > stream.applied + 1) {
      if (!this.unapplied.add(tx, site, stream, position, content, false)) return 'duplicate';
      countHeld(tx, site, 1);
      return 'held';
    }
    this.#apply(tx, site, position, content);
    this.#applyThrough(tx, site, position);
    return 'applied';
  }

  /** Applies what is held up to `through`, skipping the gaps, and then whatever follows on. */
  #applyThrough(tx: Transaction, site: Site, through: number): void {
    const [stream] = site.record.streams;
    while (stream.held > 0) {
      const next = this.unapplied.take(tx, site, stream, Math.max(through, stream.applied) + 1);
      if (!next) break;
      countHeld(tx, site, -1);
      skipThrough(stream, next.position - 1);
      this.#apply(tx, site, next.position, next.content);
    }
    skipThrough(stream, through);
  }

  #apply(tx: Transaction, site: Site, position: number, content: Content): void {
    const [stream] = site.record.streams;
    if (content.kind === 'listRebuilt') this.sites.edit(tx, site);
    this.saver.defer(tx, site);
    advance(stream, position, content);
    this.#emit(tx, site, position, content);
    if (content.kind === 'listRebuilt') {
      if (content.count !== 0) return;
      stream.voidedAt = position;
      this.#clearReported(tx, site);
    } else if (content.alarmId === 0 && content.kind !== 'event') {
      // A trap profile left no room for the alarm's fields.
      this.wantLineUp(tx, site);
    }
  }

  #clearReported(tx: Transaction, site: Site): void {
    for (const alarm of this.alarms.standing(site).map(({ alarm }) => alarm))
      this.#clear(tx, site, alarm, VOIDED);
  }

  #clear(tx: Transaction, site: Site, alarm: SiteAlarm, text: string): void {
    const { id, resource, type, eventType, probableCause } = alarm;
    this.#emit(tx, site, 0, {
      kind: 'cleared',
      alarmId: id,
      resource,
      type,
      severity: 'cleared',
      time: timestamp(this.#clock.now()),
      text,
      eventType,
      probableCause,
      ...pickDetails(alarm),
      source: alarm.siteSource,
    });
  }

  #emit(tx: Transaction, site: Site, position: number, content: Content): void {
    if (position === 0) this.sites.edit(tx, site);
    const { epoch, managerIndex } = site.record.streams[0];
    const seq = this.#history.last + 1;
    const known = content.raisedAt ? undefined : this.alarms.row(site, content.alarmId);
    const notification: ManagerNotification = {
      seq,
      id: `${this.#run}-${seq}`,
      site: site.name,
      epoch,
      managerIndex,
      trapNum: trapNumOf(position),
      source: position === 0 ? GATEWAY_SOURCE : '',
      qualifier: '',
      ...content,
      address: site.record.contact.address,
    };
    if (content.alarmId !== 0 && !content.raisedAt) {
      const same = known && (!known.cleared || content.severity === 'cleared');
      notification.raisedAt = same ? known.raisedAt : content.time;
    }
    const { body, at } = this.#history.append(tx, site, notification);
    this.alarms.apply(tx, site, { version: position, notification, body, at });
  }
}
