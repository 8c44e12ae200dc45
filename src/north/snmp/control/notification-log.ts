// NOTIFICATION-LOG-MIB (RFC 3014). Its one log, with the empty name, is the newest end of the alarm log.
import { isIPv4 } from 'node:net';
import { isNotification } from '../../../alarms/filtered-log.ts';
import type { LoggedRecord } from '../../../alarms/log.ts';
import { GATEWAY_SOURCE } from '../../../model/alarm.ts';
import { NOTIFICATION_NUMBERS, type TrapKind } from '../../../model/notification.ts';
import { OrderedMap } from '../../../model/ordered-map.ts';
import type { StoredMap, Transaction } from '../../../model/storage.ts';
import { type Field, fieldOid } from '../../../snmp/delivery/wire.ts';
import { type Oid, parseOid } from '../../../snmp/oid.ts';
import type { Value } from '../../../snmp/varbind.ts';
import type { SnmpAgent } from '../agent/agent.ts';
import type { SnmpCore } from '../context.ts';
import { actorOf } from '../mibs/alarms.ts';
import { eventType, operatorState, probableCause, severity } from '../mibs/conventions.ts';
import { type CellWrite, column, type Servable, scalars, table } from '../smi/declaration.ts';
import {
  counter32,
  dateAndTime,
  enumeration,
  integer32,
  objectIdentifier,
  octets,
  rowStatus,
  type Syntax,
  text,
  timeTicks,
  unsigned32,
  unsignedIn,
} from '../smi/syntax.ts';
import type { PreparedSet, Request } from '../tree/region.ts';
import { latest, listRows, nestedRows, type Rows, rowsOf } from '../tree/rows.ts';

export const MOST_ENTRIES = 10_000;
/** AgeOut is in minutes. A limit of 0 is none, which leaves MOST_ENTRIES. */
const DEFAULTS = { GlobalEntryLimit: 200, GlobalAgeOut: 1440, EntryLimit: 0 };
type Limit = keyof typeof DEFAULTS;
/** Among mostly held-back records, a request must not search the whole log. */
const MOST_PAGES = 50;
const UDP_DOMAIN = parseOid('1.3.6.1.6.1.1');

export class NotificationLog {
  readonly core: SnmpCore;
  readonly agent: SnmpAgent;
  readonly #limits: StoredMap<number>;
  /** The `seq` of the last record before this start. */
  readonly #before: number;
  readonly #entries = new OrderedMap<LoggedRecord>();
  #seen = { logged: 0, seq: 0, limit: 0, ageOut: 0 };
  #bumped = 0;

  constructor(core: SnmpCore, agent: SnmpAgent) {
    this.core = core;
    this.agent = agent;
    this.#limits = core.journal.map('snmp.notificationLog');
    this.#before = core.alarms.controls.log.last;
    this.#seen.logged = this.logged;
  }

  get logged(): number {
    return this.core.alarms.controls.log.notifications;
  }

  get bumped(): number {
    this.entries();
    return this.#bumped;
  }

  limit(name: Limit): number {
    return this.#limits.get(name) ?? DEFAULTS[name];
  }

  /** sysUpTime when it happened, or 0 if that was before this start. */
  upTimeOf({ seq, time }: LoggedRecord): number {
    const ago = Math.max(0, Math.round((this.core.clock.now() - time) / 10));
    return seq > this.#before ? Math.max(0, this.agent.upTime() - ago) : 0;
  }

  /** By `seq`. Nothing is read from the disk until a manager asks. */
  entries(): OrderedMap<LoggedRecord> {
    const { log } = this.core.alarms.controls;
    const limit = Math.min(
      this.limit('GlobalEntryLimit') || MOST_ENTRIES,
      this.limit('EntryLimit') || MOST_ENTRIES,
    );
    const ageOut = this.limit('GlobalAgeOut');
    const seen = this.#seen;
    if (log.last !== seen.seq || limit !== seen.limit || ageOut !== seen.ageOut) {
      this.#bumped += Math.max(0, this.#entries.size + this.logged - seen.logged - limit);
      const isWider = limit > seen.limit || ageOut !== seen.ageOut;
      this.#read(isWider ? 0 : seen.seq, limit);
      this.#seen = { logged: this.logged, seq: log.last, limit, ageOut };
    }
    const entries = this.#entries;
    const oldest = ageOut === 0 ? -Infinity : this.core.clock.now() - ageOut * 60_000;
    for (let seq = entries.keyAfter(0); seq !== undefined; seq = entries.keyAfter(seq)) {
      if (entries.size <= limit && (entries.get(seq) as LoggedRecord).time >= oldest) break;
      entries.delete(seq);
    }
    return entries;
  }

  prepare(cells: readonly CellWrite<unknown>[], { principal }: Request): PreparedSet {
    const { alarms } = this.core;
    const actor = actorOf(principal);
    return {
      store: (tx: Transaction): void => {
        for (const { column, value } of cells) {
          if (column === 'AdminStatus') {
            alarms.controls.setLogFilter(tx, actor, {
              ...alarms.controls.log.filter,
              suspended: value === 'disabled',
            });
          } else if (value !== this.limit(column as Limit)) {
            this.#limits.set(tx, column, value as number);
            alarms.audit(
              tx,
              actor,
              GATEWAY_SOURCE,
              `Set the notification log's ${column} to ${value}`,
            );
          }
        }
      },
    };
  }

  #read(after: number, limit: number): void {
    const { log } = this.core.alarms.controls;
    // What was purged from the log, or wrapped out of it, goes from here too.
    const purged = log.last - log.records;
    for (const { seq } of this.#entries.values()) if (seq <= purged) this.#entries.delete(seq);
    let [pages, wanted] = [MOST_PAGES, limit];
    for (const page of log.pages({ match: {}, after }, true)) {
      for (const record of page.filter(isNotification)) {
        if (wanted-- <= 0) return;
        this.#entries.set(record.seq, record);
      }
      if (--pages === 0) return;
    }
  }
}

type Variable = { oid: Oid; type: Value['type']; value: Value['value'] };

/** The varbinds that say what happened. Those that number a trap belong to one manager, and are left out. */
function variablesOf({ core, agent }: NotificationLog, record: LoggedRecord): Variable[] {
  const fields: [Field, Syntax<unknown>, unknown][] = [
    ['site', text(64), core.config.site],
    ['alarmId', unsigned32, record.alarmId ?? 0],
    ['resource', text(), record.resource],
    ['type', text(), record.type],
    ['severity', severity, record.kind === 'cleared' ? 'cleared' : record.severity],
    ['eventType', eventType, record.eventType],
    ['probableCause', probableCause, record.probableCause],
    ['time', dateAndTime, record.time],
    ['text', text(), record.text],
    ['operatorState', operatorState, record.operatorState],
    ['source', text(64), record.source],
    ['qualifier', text(), record.qualifier],
  ];
  return fields.flatMap(([field, { type, encode }, value]) =>
    value === undefined ? [] : [{ oid: fieldOid(agent.root, field), type, value: encode(value) }],
  );
}

const arcs = (below: string): Oid => parseOid(`1.3.6.1.2.1.92.1.${below}`);
const WRITABLE = { writable: true };
const entryLimit = unsignedIn(0, MOST_ENTRIES);
const VALUE_TYPES: Partial<Record<Value['type'], number>> = { gauge32: 2, integer: 4, octets: 6 };
const EMPTY = Buffer.alloc(0);

/** The empty name is the one arc 0. */
function inDefaultLog<Row>(rows: Rows<Row>): Rows<Row> {
  return nestedRows(
    { get: (arc) => (arc === 0 ? rows : undefined), keyAfter: (arc) => (arc < 0 ? 0 : undefined) },
    (same) => same,
  );
}

const isSuspended = ({ core }: NotificationLog): boolean =>
  core.alarms.controls.log.filter.suspended;

/** An SnmpUDPAddress: where the agent listens on IPv4, or all zeros. */
function addressOf({ agent }: NotificationLog): Buffer {
  const sockets = Array.from(agent.sockets.all(), ({ local }) => local);
  const { host = '0.0.0.0', port = 0 } = sockets.find((each) => isIPv4(each.host)) ?? {};
  return Buffer.from([...host.split('.').map(Number), port >> 8, port & 0xff]);
}

export function notificationLogObjects(log: NotificationLog): Servable<NotificationLog>[] {
  const statistics = [
    column(1, 'Logged', counter32, ({ logged }: NotificationLog) => logged >>> 0),
    column(2, 'Bumped', counter32, ({ bumped }: NotificationLog) => bumped >>> 0),
  ];
  const ofType = (
    arc: number,
    name: string,
    syntax: Syntax<unknown>,
  ): ReturnType<typeof column<Variable, unknown>> =>
    column(arc, name, syntax, ({ type, value }: Variable) =>
      type === syntax.type ? value : undefined,
    );
  const entries = latest(() => log.entries());
  return [
    scalars<NotificationLog>({
      name: 'nlmConfig',
      arcs: arcs('1'),
      columns: [
        column(1, 'GlobalEntryLimit', entryLimit, () => log.limit('GlobalEntryLimit'), WRITABLE),
        column(2, 'GlobalAgeOut', unsigned32, () => log.limit('GlobalAgeOut'), WRITABLE),
      ],
      write: (cells, _, request) => log.prepare(cells, request),
    }),
    table<NotificationLog, NotificationLog>({
      name: 'nlmConfigLog',
      arcs: arcs('1.3'),
      index: ['nlmLogName'],
      columns: [
        column(2, 'FilterName', text(32), () => 'trapline'),
        column(3, 'EntryLimit', entryLimit, () => log.limit('EntryLimit'), WRITABLE),
        column(
          4,
          'AdminStatus',
          enumeration({ enabled: 1, disabled: 2 }),
          () => (isSuspended(log) ? 'disabled' : 'enabled'),
          WRITABLE,
        ),
        column(5, 'OperStatus', enumeration({ disabled: 1, operational: 2 }), () =>
          isSuspended(log) ? 'disabled' : 'operational',
        ),
        column(6, 'StorageType', enumeration({ permanent: 4 }), () => 'permanent' as const),
        column(7, 'EntryStatus', rowStatus, () => 'active' as const),
      ],
      rows: () => listRows([log], 0),
      write: (cells, _, request) => log.prepare(cells, request),
    }),
    scalars<NotificationLog>({ name: 'nlmStatsGlobal', arcs: arcs('2'), columns: statistics }),
    table<NotificationLog, NotificationLog>({
      name: 'nlmStatsLog',
      arcs: arcs('2.3'),
      index: ['nlmLogName'],
      columns: statistics,
      rows: () => listRows([log], 0),
    }),
    table<NotificationLog, LoggedRecord>({
      name: 'nlmLog',
      arcs: arcs('3.1'),
      index: ['nlmLogName', 'nlmLogIndex'],
      columns: [
        column(2, 'Time', timeTicks, (record) => log.upTimeOf(record)),
        column(3, 'DateAndTime', dateAndTime, ({ time }) => time),
        column(4, 'EngineID', octets(32), () => EMPTY),
        column(5, 'EngineTAddress', octets(255), () => addressOf(log)),
        column(6, 'EngineTDomain', objectIdentifier, () => UDP_DOMAIN),
        column(7, 'ContextEngineID', octets(32), () => EMPTY),
        column(8, 'ContextName', text(255), () => ''),
        column(9, 'NotificationID', objectIdentifier, ({ kind }) => [
          ...log.agent.root,
          0,
          NOTIFICATION_NUMBERS[kind as TrapKind],
        ]),
      ],
      rows: () => inDefaultLog(rowsOf(entries)),
    }),
    table<NotificationLog, Variable>({
      name: 'nlmLogVariable',
      arcs: arcs('3.2'),
      index: ['nlmLogName', 'nlmLogIndex', 'nlmLogVariableIndex'],
      columns: [
        column(2, 'ID', objectIdentifier, ({ oid }) => oid),
        column(3, 'ValueType', integer32, ({ type }) => VALUE_TYPES[type]),
        ofType(5, 'Unsigned32Val', unsigned32),
        ofType(7, 'Integer32Val', integer32),
        ofType(8, 'OctetStringVal', octets(1024)),
      ],
      rows() {
        // A walk asks for the same entry's variables many times in a row.
        let last: { record: LoggedRecord; rows: Rows<Variable> } | undefined;
        return inDefaultLog(
          nestedRows(entries, (record) => {
            if (last?.record !== record)
              last = { record, rows: listRows(variablesOf(log, record)) };
            return last.rows;
          }),
        );
      },
    }),
  ];
}
