import { GATEWAY_SOURCE } from '../model/alarm.ts';
import { pickDetails } from '../model/alarm-details.ts';
import type { Clock } from '../model/clock.ts';
import { randomToken } from '../model/notification-id.ts';
import type { Transaction } from '../model/storage.ts';
import { timestamp } from '../model/text.ts';
import { trapNumOf } from '../snmp/delivery/trap-number.ts';
import type { AlarmTable, Change, SiteAlarm } from './alarm-table.ts';
import type { EmittedHistory } from './history.ts';
import {
  type Content,
  type ManagerNotification,
  OWN_ALARMS,
  type OwnAlarm,
} from './notification.ts';
import { type Site, streamFor } from './site.ts';
import type { SiteTable } from './site-table.ts';
import type { Stream } from './stream.ts';

/** Appends to the history, and makes the list follow. */
export class Emitter {
  readonly #history: EmittedHistory;
  readonly #sites: SiteTable;
  readonly #alarms: AlarmTable;
  readonly #clock: Clock;
  /** Begins the ids of what the manager itself makes, so that a restored store gives none twice. */
  readonly #run = randomToken();

  constructor(history: EmittedHistory, sites: SiteTable, alarms: AlarmTable, clock: Clock) {
    this.#history = history;
    this.#sites = sites;
    this.#alarms = alarms;
    this.#clock = clock;
  }

  get seq(): number {
    return this.#history.last;
  }

  get time(): string {
    return timestamp(this.#clock.now());
  }

  /** `position` is 0 for what the manager makes. */
  emit(
    tx: Transaction,
    site: Site,
    stream: Stream,
    position: number,
    content: Content,
    { version, role }: Pick<Change, 'version' | 'role'>,
  ): void {
    const seq = this.#history.last + 1;
    const notification: ManagerNotification = {
      seq,
      site: site.name,
      epoch: stream.epoch,
      managerIndex: stream.managerIndex,
      trapNum: trapNumOf(position),
      ...content,
    };
    notification.id ??= `${this.#run}-${seq}`;
    notification.source ??= '';
    notification.qualifier ??= '';
    notification.address = stream.contact.address;
    if (content.alarmId !== 0 && !content.raisedAt) {
      const known = this.#alarms.row(site, content.alarmId);
      const same = known && (!known.cleared || content.severity === 'cleared');
      notification.raisedAt = same ? known.raisedAt : content.time;
    }
    const { body, at } = this.#history.append(tx, site, notification);
    this.#alarms.apply(tx, site, { version, notification, body, at, role });
  }

  /** What the manager has found. The site's notifications up to `version` do not take it back. */
  emitOwn(tx: Transaction, site: Site, content: Content, version = 0): void {
    this.#sites.edit(tx, site);
    const own = { source: GATEWAY_SOURCE, ...content };
    this.emit(tx, site, streamFor(site, content.alarmId), 0, own, { version, role: 'own' });
  }

  /** Emits a change of an alarm in the list. */
  restate(
    tx: Transaction,
    site: Site,
    alarm: SiteAlarm,
    change: Partial<Content>,
    version = 0,
  ): void {
    const { id, resource, type, severity, text, eventType, probableCause } = alarm;
    const content: Content = {
      kind: 'changed',
      alarmId: id,
      resource,
      type,
      severity,
      time: this.time,
      text,
      eventType,
      probableCause,
      ...pickDetails(alarm),
      source: alarm.siteSource,
      ...change,
    };
    this.emitOwn(tx, site, content, version);
  }

  clear(tx: Transaction, site: Site, alarm: SiteAlarm, text: string, version = 0): void {
    this.restate(tx, site, alarm, { kind: 'cleared', severity: 'cleared', text }, version);
  }

  setOwnAlarm(tx: Transaction, site: Site, type: OwnAlarm, active: boolean, text: string): void {
    const { flag, alarmId, severity, eventType, probableCause } = OWN_ALARMS[type];
    if (site.record[flag] === active) return;
    this.#sites.edit(tx, site)[flag] = active;
    this.emitOwn(tx, site, {
      kind: active ? 'raised' : 'cleared',
      alarmId,
      resource: site.name,
      type,
      severity: active ? severity : 'cleared',
      time: this.time,
      text,
      eventType,
      probableCause,
    });
  }
}
