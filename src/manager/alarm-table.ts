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
  cleared: number;
  severity: Severity | null;
  raisedAt: string;
  changedAt: string;
  operatorState: OperatorState | null;
  body: string;
}

const UPSERT = `INSERT INTO alarms VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET
  position = excluded.position, cleared = excluded.cleared, at = excluded.at, body = excluded.body,
  severity = coalesce(excluded.severity, severity),
  raisedAt = iif(cleared AND NOT excluded.cleared, excluded.raisedAt, raisedAt),
  changedAt = iif(?, changedAt, excluded.changedAt),
  operatorState = coalesce(
    excluded.operatorState, iif(cleared AND NOT excluded.cleared, NULL, operatorState))`;

export function noAlarms(): SeverityCounts {
  return Object.fromEntries(SEVERITIES.map((severity) => [severity, 0])) as SeverityCounts;
}

function keysOf({ id }: Site, lastId = SITE_SPAN - 1): [number, number] {
  return [id * SITE_SPAN, id * SITE_SPAN + lastId];
}

/** Every site's alarms. They stay on disk; only the counts are kept in memory. */
export class AlarmTable {
  readonly #store: SqlStorage;
  readonly #upsert: Sql;
  readonly #counts = new Map<Site, SeverityCounts>();

  constructor(store: SqlStorage) {
    this.#store = store;
    this.#upsert = store.sql(UPSERT);
  }

  /** `body` is the notification's JSON, and `at` steady time. */
  apply(
    tx: Transaction,
    site: Site,
    position: number,
    notification: ManagerNotification,
    body: string,
    at: number,
  ): void {
    const { alarmId, kind, severity, time, operatorState } = notification;
    const cleared = kind === 'cleared' || severity === 'cleared';
    this.#upsert.run(
      tx,
      site.id * SITE_SPAN + alarmId,
      position,
      cleared ? 1 : 0,
      severity === 'cleared' ? null : severity,
      time,
      time,
      operatorState ?? null,
      at,
      body,
      kind === 'operatorState' ? 1 : 0,
    );
    this.#counts.delete(site);
  }

  list(site: Site, all = false): SiteAlarm[] {
    return this.#store
      .sql<Row>('SELECT * FROM alarms WHERE key BETWEEN ? AND ? AND cleared <= ? ORDER BY key')
      .all(...keysOf(site), all ? 1 : 0)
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
    const rows = this.#store
      .sql<{ key: number }>('SELECT key FROM alarms WHERE key BETWEEN ? AND ? AND position > ?')
      .all(...keysOf(site), position);
    return new Set(rows.map(({ key }) => key % SITE_SPAN));
  }

  counts(site: Site): SeverityCounts {
    let counts = this.#counts.get(site);
    if (counts) return counts;
    counts = noAlarms();
    const groups = this.#store.sql<{ severity: Severity; count: number }>(
      'SELECT severity, count(*) count FROM alarms WHERE key BETWEEN ? AND ? AND NOT cleared GROUP BY 1',
    );
    for (const { severity, count } of groups.all(...keysOf(site))) counts[severity] = count;
    this.#counts.set(site, counts);
    return counts;
  }

  /** Positions of another numbering say nothing about the present one. */
  forgetPositions(tx: Transaction, site: Site): void {
    this.#store
      .sql('UPDATE alarms SET position = 0 WHERE key BETWEEN ? AND ?')
      .run(tx, ...keysOf(site));
  }

  /** Deletes the gateway's alarms, or with `own` the manager's too. */
  erase(tx: Transaction, site: Site, own = false): void {
    this.#store
      .sql('DELETE FROM alarms WHERE key BETWEEN ? AND ?')
      .run(tx, ...keysOf(site, own ? undefined : LAST_GATEWAY_ALARM_ID));
    this.#counts.delete(site);
  }
}
