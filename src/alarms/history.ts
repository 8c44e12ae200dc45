import type { OperatorAction, OperatorState } from '../model/alarm.ts';
import type { Severity } from '../model/severity.ts';
import type { Sql, SqlStorage, Transaction } from '../model/storage.ts';
import type { Entry } from './entry.ts';
import { type Gathering, Rows } from './rows.ts';

export interface StatusChange {
  time: number;
  severity: Severity | 'cleared';
  text: string;
}

export interface OperatorChange extends OperatorAction {
  action: 'ack' | 'unack' | 'close' | 'clear' | 'comment';
  /** The operator state after the action. */
  state: OperatorState;
}

/** Both lists are newest first. */
export interface AlarmHistory {
  status: StatusChange[];
  operator: OperatorChange[];
}

function statusOf({ alarm }: Entry): StatusChange {
  const severity = alarm.cleared ? 'cleared' : alarm.severity;
  return { time: alarm.changedAt, severity, text: alarm.text };
}

/** Each alarm's latest changes and operator actions. They stay on disk. */
export class HistoryTables {
  readonly #limit: () => number;
  readonly #gathering: Gathering;
  readonly #statuses: Rows;
  readonly #trimStatus: Sql;
  readonly #readStatus: Sql<StatusChange>;
  readonly #addOperator: Sql;
  readonly #trimOperator: Sql;
  readonly #readOperator: Sql<{ number: number; change: string }>;

  constructor(storage: SqlStorage, gathering: Gathering, limit: () => number) {
    this.#limit = limit;
    const upTo = 'WHERE alarm = ? AND number <= ?';
    const newest = 'WHERE alarm = ? ORDER BY number DESC LIMIT ?';
    this.#gathering = gathering;
    this.#statuses = new Rows(storage, 'alarm_status_change', 5);
    this.#trimStatus = storage.sql(`DELETE FROM alarm_status_change ${upTo}`);
    this.#readStatus = storage.sql(
      `SELECT time, severity, text FROM alarm_status_change ${newest}`,
    );
    this.#addOperator = storage.sql('INSERT INTO alarm_operator_change VALUES (?, ?, ?)');
    this.#trimOperator = storage.sql(`DELETE FROM alarm_operator_change ${upTo}`);
    this.#readOperator = storage.sql(`SELECT number, change FROM alarm_operator_change ${newest}`);
  }

  /** Keeps a state that a raise, change or clear replaces. */
  supersede(tx: Transaction, entry: Entry): void {
    const { time, severity, text } = statusOf(entry);
    const limit = this.#limit();
    if (limit > 1) this.#statuses.add(tx, entry.alarm.id, entry.changes, time, severity, text);
    this.#gathering.settle(tx, this.#statuses);
    // The surplus goes a quarter of the limit at a time. Readers never see it.
    const surplus = entry.changes + 1 - limit;
    if (surplus > 0 && surplus % Math.ceil(limit / 4) === 0)
      this.#trimStatus.run(tx, entry.alarm.id, surplus);
  }

  addOperatorChange(tx: Transaction, id: number, change: OperatorChange): void {
    const number = (this.#readOperator.get(id, 1)?.number ?? 0) + 1;
    this.#addOperator.run(tx, id, number, JSON.stringify(change));
    this.#trimOperator.run(tx, id, number - this.#limit());
  }

  of(entry: Entry): AlarmHistory {
    const { id } = entry.alarm;
    return {
      status: [statusOf(entry), ...this.#readStatus.all(id, this.#limit() - 1)],
      operator: this.#readOperator.all(id, this.#limit()).map(({ change }) => JSON.parse(change)),
    };
  }

  /** Leaves only the present state (RFC 8632, 3.5.3). False if there was no other. */
  compress(tx: Transaction, entry: Entry): boolean {
    this.#statuses.flush(tx);
    return entry.changes > 1 && this.#trimStatus.run(tx, entry.alarm.id, entry.changes).changes > 0;
  }

  remove(tx: Transaction, entry: Entry): void {
    this.compress(tx, entry);
    this.#trimOperator.run(tx, entry.alarm.id, Number.MAX_SAFE_INTEGER);
  }
}
