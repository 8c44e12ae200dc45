import type { OperatorState } from '../model/alarm.ts';
import type { EventType, ProbableCause } from '../model/cause.ts';
import { SEVERITIES, type Severity } from '../model/severity.ts';
import type { Sql, SqlStorage, Transaction } from '../model/storage.ts';
import { LAST_GATEWAY_ALARM_ID, type ManagerNotification } from './notification.ts';
import { SITE_SPAN } from './schema.ts';
import type { Site } from './site.ts';

/** The manager's copy of an alarm. */
export interface SiteAlarm {
  id: number;
  site: string;
  /** A trap names no source, so this is the site. */
  source: string;
  resource: string;
  type: string;
  qualifier: string;
  severity: Severity;
  cleared: boolean;
  eventType: EventType;
  probableCause: ProbableCause;
  text: string;
  raisedAt: string;
  changedAt: string;
  operatorState: OperatorState;
  /** Operators act at the site, never on this copy. */
  operatorClears: false;
}

export type SeverityCounts = Record<Severity, number>;

interface Row {
  key: number;
  position: number;
  cleared: number;
  severity: Severity | null;
  raisedAt: string;
  changedAt: string;
  operatorState: OperatorState | null;
  at: number;
  body: string;
}

/** What one notification does to a row. */
interface Change
  extends Pick<ManagerNotification, 'kind' | 'severity' | 'time' | 'operatorState'>,
    Pick<Row, 'key' | 'position' | 'at' | 'body'> {}

/** What a change needs of the row that it replaces. */
type State = Omit<Row, 'position' | 'at' | 'body'>;
const STATE = 'key, cleared, severity, raisedAt, changedAt, operatorState';

function changed(old: State | undefined, change: Change): Row {
  const { key, position, kind, severity, time, at, body } = change;
  const cleared = kind === 'cleared' || severity === 'cleared';
  const same = old?.cleared && !cleared ? undefined : old;
  return {
    key,
    position,
    cleared: Number(cleared),
    severity: severity === 'cleared' ? (old?.severity ?? null) : severity,
    raisedAt: same?.raisedAt ?? time,
    changedAt: old && kind === 'operatorState' ? old.changedAt : time,
    operatorState: change.operatorState ?? same?.operatorState ?? null,
    at,
    body,
  };
}

export function noAlarms(): SeverityCounts {
  return Object.fromEntries(SEVERITIES.map((severity) => [severity, 0])) as SeverityCounts;
}

function keysOf({ id }: Site, lastId = SITE_SPAN - 1): [number, number] {
  return [id * SITE_SPAN, id * SITE_SPAN + lastId];
}

/** Every site's alarms. They stay on disk; memory holds the counts and what is not saved yet. */
export class AlarmTable {
  readonly #store: SqlStorage;
  readonly #select: Sql<State>;
  readonly #replace: Sql;
  readonly #counts = new Map<Site, SeverityCounts>();
  readonly #unsaved = new Map<Site, Change[]>();

  constructor(store: SqlStorage) {
    this.#store = store;
    this.#select = store.sql(`SELECT ${STATE} FROM alarms WHERE key = ?`);
    this.#replace = store.sql('INSERT OR REPLACE INTO alarms VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)');
  }

  /** `body` is the notification's JSON, and `at` steady time. A start has no transaction. */
  apply(
    tx: Transaction | undefined,
    site: Site,
    position: number,
    { alarmId, kind, severity, time, operatorState }: ManagerNotification,
    body: string,
    at: number,
  ): void {
    if (alarmId === 0) return;
    const changes = this.#unsaved.get(site) ?? [];
    const key = site.id * SITE_SPAN + alarmId;
    if (changes.length === 0) this.#unsaved.set(site, changes);
    changes.push({ key, position, kind, severity, time, operatorState, at, body });
    this.#counts.delete(site);
    tx?.onRollback(() => {
      changes.pop();
      if (changes.length === 0) this.#unsaved.delete(site);
    });
  }

  /** Writes each alarm that has changed, once. */
  save(tx: Transaction, site: Site): void {
    const changes = this.#unsaved.get(site);
    if (!changes) return;
    for (const row of this.#changedRows(site).values()) {
      const { key, position, cleared, severity, raisedAt, changedAt, operatorState, at, body } =
        row;
      this.#replace.run(
        tx,
        key,
        position,
        cleared,
        severity,
        raisedAt,
        changedAt,
        operatorState,
        at,
        body,
      );
    }
    this.#unsaved.delete(site);
    tx.onRollback(() => this.#unsaved.set(site, changes));
  }

  list(site: Site, all = false): SiteAlarm[] {
    const stored = this.#store
      .sql<Row>('SELECT * FROM alarms WHERE key BETWEEN ? AND ? AND cleared <= ?')
      .all(...keysOf(site), Number(all));
    return this.#upToDate(site, stored)
      .filter(({ cleared }) => all || !cleared)
      .sort((a, b) => a.key - b.key)
      .map((row) => {
        const last: ManagerNotification = JSON.parse(row.body);
        return {
          id: last.alarmId,
          site: site.name,
          source: site.name,
          resource: last.resource,
          type: last.type,
          qualifier: '',
          severity: row.severity ?? 'indeterminate',
          cleared: row.cleared === 1,
          eventType: last.eventType,
          probableCause: last.probableCause,
          text: last.text,
          raisedAt: row.raisedAt,
          changedAt: row.changedAt,
          operatorState: row.operatorState ?? 'none',
          operatorClears: false,
        };
      });
  }

  /** The active alarms that the gateway reported, without the manager's own. */
  reported(site: Site): SiteAlarm[] {
    return this.list(site).filter(({ id }) => id <= LAST_GATEWAY_ALARM_ID);
  }

  /** The ids of the alarms that a trap after `position` raised, changed or cleared. */
  touchedAfter(site: Site, position: number): Set<number> {
    const stored = this.#store
      .sql<{ key: number; position: number }>(
        'SELECT key, position FROM alarms WHERE key BETWEEN ? AND ? AND position > ?',
      )
      .all(...keysOf(site), position);
    const touched = this.#upToDate(site, stored).filter((row) => row.position > position);
    return new Set(touched.map(({ key }) => key % SITE_SPAN));
  }

  counts(site: Site): SeverityCounts {
    let counts = this.#counts.get(site);
    if (counts) return counts;
    counts = noAlarms();
    const stored = this.#store
      .sql<Pick<Row, 'key' | 'cleared' | 'severity'>>(
        'SELECT key, cleared, severity FROM alarms WHERE key BETWEEN ? AND ? AND NOT cleared',
      )
      .all(...keysOf(site));
    for (const { cleared, severity } of this.#upToDate(site, stored)) {
      if (!cleared && severity) counts[severity]++;
    }
    this.#counts.set(site, counts);
    return counts;
  }

  /** Positions of another numbering say nothing about the present one. */
  forgetPositions(tx: Transaction, site: Site): void {
    this.save(tx, site);
    this.#store
      .sql('UPDATE alarms SET position = 0 WHERE key BETWEEN ? AND ?')
      .run(tx, ...keysOf(site));
  }

  /** Deletes the gateway's alarms, or with `own` the manager's too. */
  erase(tx: Transaction, site: Site, own = false): void {
    this.save(tx, site);
    this.#store
      .sql('DELETE FROM alarms WHERE key BETWEEN ? AND ?')
      .run(tx, ...keysOf(site, own ? undefined : LAST_GATEWAY_ALARM_ID));
    this.#counts.delete(site);
  }

  #changedRows(site: Site): Map<number, Row> {
    const rows = new Map<number, Row>();
    for (const change of this.#unsaved.get(site) ?? []) {
      rows.set(change.key, changed(rows.get(change.key) ?? this.#select.get(change.key), change));
    }
    return rows;
  }

  /** The stored rows that still hold, and every row that has changed since. */
  #upToDate<Stored extends { key: number }>(site: Site, stored: Stored[]): (Stored | Row)[] {
    if (!this.#unsaved.has(site)) return stored;
    const rows = this.#changedRows(site);
    return [...stored.filter(({ key }) => !rows.has(key)), ...rows.values()];
  }
}
