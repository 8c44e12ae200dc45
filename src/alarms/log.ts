import { compileMatch, type Matchable } from '../filters/match.ts';
import type { OperatorState } from '../model/alarm.ts';
import type { Match } from '../model/match.ts';
import type { Sql, SqlStorage, StoredMap, Transaction } from '../model/storage.ts';
import type { LogSettings } from './config.ts';
import type { Hold } from './entry.ts';
import { type Gathering, Rows } from './rows.ts';

export const LOG_KINDS = [
  'raised',
  'changed',
  'cleared',
  'event',
  'operatorState',
  'comment',
  'held',
  'released',
  'handling',
  'action',
  'purged',
  'audit',
] as const;
export type LogKind = (typeof LOG_KINDS)[number];

export interface LogRecord extends Matchable {
  kind: LogKind;
  alarmId?: number;
  text: string;
  held?: Hold;
  operatorState?: OperatorState;
  user?: string;
  system?: string;
  raw?: string;
}

export interface LoggedRecord extends LogRecord {
  seq: number;
  time: number;
}

export interface LogQuery {
  match: Match;
  kind?: readonly LogKind[];
  alarmId?: number;
  held?: boolean;
  since?: number;
  until?: number;
  /** Bounds on `seq`, both exclusive. */
  after?: number;
  before?: number;
}

interface Row {
  seq: number;
  start: number;
  time: number;
  record: string;
}

/** The next record's `seq` and `start`, and the `start` of the oldest. */
interface Extent {
  readonly next: number;
  readonly end: number;
  readonly start: number;
  readonly halted?: boolean;
}

// What SQLite takes for a row beside the record's text.
const ROW_OVERHEAD = 32;
const PAGE = 1000;
// Wrapping drops this share of the log at once, up to a size that keeps the commit short.
const WRAP_SHARE = 0.02;
const WRAP_BYTES = 256 * 1024;
/** A technician who finds a full disk needs the latest records most. */
const KEPT_ON_FULL_DISK = 500_000;

function bytesOf(record: string): number {
  return Buffer.byteLength(record) + ROW_OVERHEAD;
}

/** The log of X.735: every change and action, up to a size. */
export class AlarmLog {
  /** Records refused by a halted log since the gateway started. */
  refused = 0;
  readonly #settings: () => LogSettings;
  readonly #marks: StoredMap<number>;
  readonly #gathering: Gathering;
  readonly #rows: Rows;
  readonly #deleteBefore: Sql;
  readonly #firstFrom: Sql<Pick<Row, 'seq' | 'start'>>;
  readonly #firstSince: Sql<Pick<Row, 'seq' | 'start'>>;
  readonly #oldest: Sql<Pick<Row, 'seq'>>;
  readonly #page: Sql<Row>;
  #extent: Extent;

  constructor(storage: SqlStorage, gathering: Gathering, settings: () => LogSettings) {
    this.#settings = settings;
    this.#marks = storage.map('alarms.log');
    this.#gathering = gathering;
    this.#rows = new Rows(storage, 'alarm_log', 4);
    this.#deleteBefore = storage.sql('DELETE FROM alarm_log WHERE seq < ?');
    const first = (test: string): string =>
      `SELECT seq, start FROM alarm_log WHERE ${test} ORDER BY seq LIMIT 1`;
    this.#firstFrom = storage.sql(first('start >= ?'));
    this.#firstSince = storage.sql(first('time >= ?'));
    this.#oldest = storage.sql(first('true'));
    // A record that the disk has garbled must not hide the others.
    this.#page = storage.sql(
      `SELECT * FROM alarm_log WHERE seq BETWEEN ? AND ? AND time >= ? AND time < ?
        AND json_valid(record) ORDER BY seq`,
    );
    const last = storage.sql<Row>('SELECT * FROM alarm_log ORDER BY seq DESC LIMIT 1').get();
    this.#extent = {
      next: last ? last.seq + 1 : (this.#marks.get('next') ?? 1),
      end: last ? last.start + bytesOf(last.record) : 0,
      start: this.#firstFrom.get(0)?.start ?? 0,
      halted: this.#marks.get('haltedAt') === settings().maxSize,
    };
  }

  get bytes(): number {
    return this.#extent.end - this.#extent.start;
  }

  /** The `seq` of the newest record that was ever written; 0 if none. */
  get last(): number {
    return this.#extent.next - 1;
  }

  get records(): number {
    return this.#extent.next - (this.#oldest.get()?.seq ?? this.#extent.next);
  }

  get halted(): boolean {
    return this.#extent.halted === true && this.#settings().whenFull === 'halt';
  }

  add(tx: Transaction, time: number, record: LogRecord): void {
    const { maxSize, whenFull } = this.#settings();
    const text = JSON.stringify(record);
    const bytes = bytesOf(text);
    if (this.halted || this.bytes + bytes > maxSize) {
      if (whenFull === 'halt') {
        // It stays halted for shorter records too: a log with holes would mislead.
        this.#setHalted(tx, true);
        tx.afterCommit(() => void this.refused++);
        return;
      }
      this.#rows.flush(tx);
      const slack = Math.min(maxSize * WRAP_SHARE, WRAP_BYTES);
      this.#dropBefore(tx, this.#firstFrom.get(this.#extent.end + bytes + slack - maxSize));
    }
    const { next, end, start } = this.#extent;
    this.#rows.add(tx, next, end, time, text);
    this.#gathering.settle(tx, this.#rows);
    this.#setExtent(tx, { next: next + 1, end: end + bytes, start });
  }

  /** Makes room on a disk that is smaller than `maxSize` needs. Returns whether it freed any. */
  giveUp(tx: Transaction, bytes: number): boolean {
    if (this.bytes <= KEPT_ON_FULL_DISK) return false;
    if (this.#settings().whenFull === 'halt') {
      this.#setHalted(tx, true);
      return false;
    }
    this.#rows.flush(tx);
    const dropped = Math.min(bytes, this.bytes - KEPT_ON_FULL_DISK / 2, 8 * WRAP_BYTES);
    return this.#dropBefore(tx, this.#firstFrom.get(this.#extent.start + dropped)) > 0;
  }

  /** Lets a halted log go on if its settings have changed. */
  configure(tx: Transaction): void {
    const { maxSize, whenFull } = this.#settings();
    if (whenFull === 'wrap' || this.#marks.get('haltedAt') !== maxSize) this.#setHalted(tx, false);
  }

  /** Deletes from the oldest record up to the first that is not before `time`. Returns how many. */
  purge(tx: Transaction, time: number): number {
    const purged = this.#dropBefore(tx, this.#firstSince.get(time));
    if (purged > 0) this.#setHalted(tx, false);
    return purged;
  }

  /**
   * The matching records, a page at a time. A page looks at a bounded number of rows and may be
   * empty, so that the reader can let other work run during a long search.
   */
  *pages(query: LogQuery, newestFirst = false): IterableIterator<LoggedRecord[]> {
    const { kind, alarmId, held, since = -Infinity, until = Infinity } = query;
    const fits = compileMatch(query.match);
    let low = Math.max((query.after ?? 0) + 1, this.#oldest.get()?.seq ?? Infinity);
    let high = Math.min(query.before ?? Infinity, this.#extent.next) - 1;
    while (low <= high) {
      const from = newestFirst ? Math.max(low, high - PAGE + 1) : low;
      const to = Math.min(high, from + PAGE - 1);
      if (newestFirst) high = from - 1;
      else low = to + 1;
      const page = this.#page
        .all(from, to, since, until)
        .map(({ seq, time, record }): LoggedRecord => ({ seq, time, ...JSON.parse(record) }))
        .filter(
          (record) =>
            (kind?.includes(record.kind) ?? true) &&
            (alarmId === undefined || record.alarmId === alarmId) &&
            (held === undefined || held === (record.held !== undefined)) &&
            fits(record),
        );
      yield newestFirst ? page.reverse() : page;
    }
  }

  #dropBefore(tx: Transaction, kept: Pick<Row, 'seq' | 'start'> | undefined): number {
    const { next, end } = this.#extent;
    if (!kept) this.#marks.set(tx, 'next', next);
    this.#setExtent(tx, { ...this.#extent, start: kept?.start ?? end });
    return this.#deleteBefore.run(tx, kept?.seq ?? next).changes;
  }

  #setHalted(tx: Transaction, halted: boolean): void {
    if (halted === (this.#extent.halted ?? false)) return;
    if (halted) this.#marks.set(tx, 'haltedAt', this.#settings().maxSize);
    else this.#marks.delete(tx, 'haltedAt');
    this.#setExtent(tx, { ...this.#extent, halted });
  }

  #setExtent(tx: Transaction, extent: Extent): void {
    const before = this.#extent;
    tx.onRollback(() => {
      this.#extent = before;
    });
    this.#extent = extent;
  }
}

/** A record about an alarm or event. */
export function recordOf(
  kind: LogKind,
  subject: Matchable & { id?: number },
  text: string,
  held?: Hold,
): LogRecord {
  const { id, source, resource, type, qualifier, severity, eventType, probableCause } = subject;
  return {
    kind,
    alarmId: id,
    source,
    resource,
    type,
    qualifier,
    severity,
    eventType,
    probableCause,
    text,
    held,
  };
}
