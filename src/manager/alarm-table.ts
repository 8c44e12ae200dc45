import type { OperatorState } from '../model/alarm.ts';
import { pickDetails } from '../model/alarm-details.ts';
import { Listeners } from '../model/listeners.ts';
import { FIRST_ORDER } from '../model/notification-id.ts';
import type { PublishedAlarm } from '../model/published.ts';
import { SEVERITIES, type Severity } from '../model/severity.ts';
import type { Sql, SqlStorage, Transaction } from '../model/storage.ts';
import { type Content, LAST_GATEWAY_ALARM_ID } from './notification.ts';
import { SITE_SPAN } from './schema.ts';
import type { Site } from './site.ts';

/** The manager's copy of an alarm. */
export interface SiteAlarm extends PublishedAlarm {
  /** The site. */
  source: string;
  /** The site's source that reported it; empty if the site does not say. */
  siteSource: string;
  qualifier: string;
  cleared: boolean;
  operatorClears: boolean;
}

export type SeverityCounts = Record<Severity, number>;

/** Flags are 0 or 1. */
export interface AlarmRow {
  key: number;
  /** The version of the state that is listed. */
  position: number;
  cleared: number;
  severity: Severity | null;
  raisedAt: string;
  changedAt: string;
  operatorState: OperatorState | null;
  at: number;
  body: string;
  /** The version of the site's last notification about it that was emitted. */
  emitted: number;
  /** Whether a reader of the history takes it to be active. */
  emittedActive: number;
}

/** What one notification says of an alarm. */
export interface Change {
  /** The order of its id, or else a lower number that rises: a state never replaces a newer one. */
  version: number;
  notification: Content;
  /** Its JSON. */
  body: string;
  /** Steady time. */
  at: number;
  /**
   * `early`: it is not emitted yet. `outdated`: the site has a later one, so it raises nothing.
   * `own`: the manager made it.
   */
  role?: 'early' | 'outdated' | 'own' | undefined;
}

function changed(key: number, old: AlarmRow | undefined, change: Change): AlarmRow {
  const { version, notification, body, at, role } = change;
  const { kind, severity, time } = notification;
  const cleared = kind === 'cleared' || severity === 'cleared';
  const emitted = role === 'early' || role === 'own' ? (old?.emitted ?? 0) : version;
  const emittedActive = role === 'early' ? (old?.emittedActive ?? 0) : Number(!cleared);
  const stale = old && old.position >= FIRST_ORDER && old.position > version && role !== 'own';
  const hidden = role === 'outdated' && !cleared;
  if (old && (stale || hidden)) return { ...old, emitted, emittedActive };
  const same = old?.cleared && !cleared ? undefined : old;
  // A notification with an order states the whole alarm.
  const inherited = version >= FIRST_ORDER && role !== 'own' ? undefined : same?.operatorState;
  return {
    key,
    position: version,
    cleared: Number(cleared || hidden),
    severity: severity === 'cleared' ? (old?.severity ?? null) : severity,
    raisedAt: notification.raisedAt ?? same?.raisedAt ?? time,
    changedAt: old && kind === 'operatorState' ? old.changedAt : time,
    operatorState: notification.operatorState ?? inherited ?? null,
    at,
    body,
    emitted,
    emittedActive,
  };
}

function alarmOf(site: Site, row: AlarmRow): SiteAlarm {
  const last: Content = JSON.parse(row.body);
  return {
    id: row.key % SITE_SPAN,
    site: site.name,
    resource: last.resource,
    type: last.type,
    qualifier: '',
    severity: row.severity ?? 'indeterminate',
    cleared: row.cleared === 1,
    eventType: last.eventType,
    probableCause: last.probableCause,
    text: last.text,
    operatorClears: false,
    ...pickDetails(last),
    source: site.name,
    siteSource: last.source ?? '',
    raisedAt: row.raisedAt,
    changedAt: row.changedAt,
    operatorState: row.operatorState ?? 'none',
  };
}

export function noAlarms(): SeverityCounts {
  return Object.fromEntries(SEVERITIES.map((severity) => [severity, 0])) as SeverityCounts;
}

/** The first and last id of some of a site's alarms. */
export type IdRange = readonly [number, number];
export const ALL_IDS: IdRange = [0, SITE_SPAN - 1];
export const GATEWAY_IDS: IdRange = [0, LAST_GATEWAY_ALARM_ID];

function keysOf({ id }: Site, [first, last]: IdRange): [number, number] {
  return [id * SITE_SPAN + first, id * SITE_SPAN + last];
}

/** Every site's alarms. They stay on disk; memory holds the counts and what is not saved yet. */
export class AlarmTable {
  /** Hears, inside the transaction, that an alarm may differ; without an id, any of the site's. */
  readonly changed = new Listeners<[site: Site, id: number | undefined]>();
  readonly #store: SqlStorage;
  readonly #select: Sql<AlarmRow>;
  readonly #replace: Sql;
  readonly #counts = new Map<Site, SeverityCounts>();
  readonly #unsaved = new Map<Site, Map<number, AlarmRow>>();

  constructor(store: SqlStorage) {
    this.#store = store;
    this.#select = store.sql('SELECT * FROM alarms WHERE key = ?');
    this.#replace = store.sql(
      'INSERT OR REPLACE INTO alarms VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
    );
  }

  row(site: Site, id: number): AlarmRow | undefined {
    if (id === 0) return undefined;
    return this.#unsaved.get(site)?.get(id) ?? this.#select.get(site.id * SITE_SPAN + id);
  }

  get(site: Site, id: number): SiteAlarm | undefined {
    const row = this.row(site, id);
    return row && alarmOf(site, row);
  }

  /** A start has no transaction. */
  apply(tx: Transaction | undefined, site: Site, change: Change): void {
    const id = change.notification.alarmId;
    if (id === 0) return;
    const rows = this.#unsaved.get(site) ?? new Map<number, AlarmRow>();
    if (rows.size === 0) this.#unsaved.set(site, rows);
    const key = site.id * SITE_SPAN + id;
    const before = rows.get(id);
    rows.set(id, changed(key, before ?? this.#select.get(key), change));
    this.#touch(site, id);
    tx?.onRollback(() => {
      if (before) rows.set(id, before);
      else rows.delete(id);
      this.#touch(site, id);
    });
  }

  /** Writes each alarm that has changed, once. */
  save(tx: Transaction, site: Site): void {
    const rows = this.#unsaved.get(site);
    if (!rows) return;
    for (const row of rows.values()) {
      const { key, position, cleared, severity, raisedAt, changedAt, operatorState } = row;
      const state = [key, position, cleared, severity, raisedAt, changedAt, operatorState];
      this.#replace.run(tx, ...state, row.at, row.body, row.emitted, row.emittedActive);
    }
    this.#unsaved.delete(site);
    tx.onRollback(() => this.#unsaved.set(site, rows));
  }

  list(site: Site, all = false): SiteAlarm[] {
    return this.#rows(site, ALL_IDS, all ? 'TRUE' : 'NOT cleared')
      .filter(({ cleared }) => all || !cleared)
      .map((row) => alarmOf(site, row));
  }

  /** The alarms that are active in the list, or for a reader of the history. */
  standing(site: Site, ids: IdRange = GATEWAY_IDS): { row: AlarmRow; alarm: SiteAlarm }[] {
    return this.#rows(site, ids, '(NOT cleared OR emittedActive)')
      .filter(({ cleared, emittedActive }) => !cleared || emittedActive)
      .map((row) => ({ row, alarm: alarmOf(site, row) }));
  }

  counts(site: Site): SeverityCounts {
    let counts = this.#counts.get(site);
    if (counts) return counts;
    counts = noAlarms();
    const rows = this.#rows(site, ALL_IDS, 'NOT cleared', 'key, cleared, severity');
    for (const { cleared, severity } of rows) if (!cleared && severity) counts[severity]++;
    this.#counts.set(site, counts);
    return counts;
  }

  /** Versions of another state say nothing about the present one. */
  forgetVersions(tx: Transaction, site: Site, ids: IdRange = GATEWAY_IDS): void {
    this.save(tx, site);
    this.#store
      .sql('UPDATE alarms SET position = 0, emitted = 0 WHERE key BETWEEN ? AND ?')
      .run(tx, ...keysOf(site, ids));
  }

  erase(tx: Transaction, site: Site, ids: IdRange = GATEWAY_IDS): void {
    this.save(tx, site);
    this.#store.sql('DELETE FROM alarms WHERE key BETWEEN ? AND ?').run(tx, ...keysOf(site, ids));
    this.#touch(site, undefined);
    tx.onRollback(() => this.#touch(site, undefined));
  }

  #touch(site: Site, id: number | undefined): void {
    this.#counts.delete(site);
    this.changed.emit(site, id);
  }

  /** By id: the stored rows that meet the condition and still hold, and each that has changed since. */
  #rows(site: Site, ids: IdRange, condition: string, columns = '*'): AlarmRow[] {
    const stored = this.#store
      .sql<AlarmRow>(`SELECT ${columns} FROM alarms WHERE key BETWEEN ? AND ? AND ${condition}`)
      .all(...keysOf(site, ids));
    const unsaved = this.#unsaved.get(site);
    if (!unsaved) return stored;
    const rows = stored.filter(({ key }) => !unsaved.has(key % SITE_SPAN));
    for (const [id, row] of unsaved) if (id >= ids[0] && id <= ids[1]) rows.push(row);
    return rows.sort((a, b) => a.key - b.key);
  }
}
