import { GATEWAY_SOURCE, type Subject } from '../model/alarm.ts';
import {
  LINK_ALARM_TYPE,
  type Observation,
  PERFORMANCE_ALARM_TYPES,
} from '../model/observation.ts';
import { severityRank } from '../model/severity.ts';
import type { Transaction } from '../model/storage.ts';
import { type Entry, keyOf } from './entry.ts';
import type { AlarmList, Occurrence } from './list.ts';
import { recordOf } from './log.ts';
import { LIMIT_ALARM_TYPE, limitAlarm, linkAlarm, logAlarm, logLevel } from './own-alarms.ts';
import {
  fieldsOf,
  Malformed,
  readKey,
  readRaw,
  readRelayed,
  readSubject,
  readText,
  readTime,
} from './sanitise.ts';

type Fields = ReturnType<typeof fieldsOf>;

// The gateway raises these under a source's name, so the source's snapshots know nothing of them.
const NOT_THE_DRIVERS = new Set<string>([LINK_ALARM_TYPE, ...PERFORMANCE_ALARM_TYPES]);
const WARNING_INTERVAL = 60_000;
// At its limit a source loses this share of its alarms at once, if that many are cleared.
const PURGE_SHARE = 0.01;

function scopeOf(input: unknown): (subject: Subject) => boolean {
  const { resourcePrefix = '', types } = fieldsOf(input ?? {});
  if (typeof resourcePrefix !== 'string' || !(types === undefined || Array.isArray(types))) {
    throw new Malformed('its scope is not a resource prefix and a list of types');
  }
  return ({ resource, type }) =>
    resource.startsWith(resourcePrefix) && (types?.includes(type) ?? true);
}

/** Turns observations into changes of the list, within each source's limit. */
export class ObservationJudge {
  /** Since the gateway started. */
  readonly dropped = { malformed: 0, overLimit: 0 };
  readonly #list: AlarmList;
  readonly #warnedAt = new Map<string, number>();
  #logLevel: number | undefined;

  constructor(list: AlarmList) {
    this.#list = list;
  }

  observe(tx: Transaction, source: string, observations: readonly Observation[]): void {
    this.#list.gathering.during(tx, () => {
      for (const observation of Array.isArray(observations) ? observations : [observations]) {
        try {
          this.#apply(tx, source, fieldsOf(observation));
        } catch (error) {
          this.#drop(tx, source, error);
        }
      }
    });
    this.watchLog(tx);
  }

  clearSource(tx: Transaction, source: string, reason: string): void {
    const occurrence = { time: this.#list.context.clock.now() };
    for (const [, entry] of this.#list.store.presentOf(source)) {
      this.#list.clear(tx, entry, readText(reason), occurrence);
    }
    this.#clearLimitAlarm(tx, source, reason);
  }

  /** Keeps the capacity alarm in step with the log. */
  watchLog(tx: Transaction): void {
    const { log, context } = this.#list;
    const level = logLevel(context.config.log, log.bytes, log.halted);
    const before = this.#logLevel;
    if (level === before) return;
    tx.onRollback(() => {
      this.#logLevel = before;
    });
    this.#logLevel = level;
    this.observe(tx, GATEWAY_SOURCE, [logAlarm(level)]);
  }

  #apply(tx: Transaction, source: string, fields: Fields): void {
    const time = readTime(fields.time) ?? this.#list.context.clock.now();
    const occurrence = { time, raw: readRaw(fields.raw) };
    if (fields.kind === 'raise') {
      const subject = readSubject(source, fields);
      this.#raise(tx, subject, fields.operatorClears === true, occurrence);
    } else if (fields.kind === 'clear') this.#clear(tx, source, fields, occurrence);
    else if (fields.kind === 'event') {
      this.#list.event(tx, readSubject(source, fields), occurrence, readRelayed(fields.relayed));
    } else if (fields.kind === 'snapshot') this.#snapshot(tx, source, fields, { time });
    else if (fields.kind !== 'link') throw new Malformed('its kind is not known');
    else if (fields.up === true) {
      const key = { resource: source, type: LINK_ALARM_TYPE };
      this.#clear(tx, source, { ...key, text: `${source} answers again` }, occurrence);
    } else if (fields.up === false)
      this.#apply(tx, source, { ...linkAlarm(source, fields.reason) });
    else throw new Malformed('a link is neither up nor down');
  }

  /** False if the source's limit kept it out. */
  #raise(tx: Transaction, subject: Subject, operatorClears: boolean, at: Occurrence): boolean {
    const list = this.#list;
    const before = list.store.find(subject.source, keyOf(subject));
    const fits = before !== undefined || this.#makeRoom(tx, subject);
    const changed = fits && list.raise(tx, before, subject, operatorClears, at);
    if (!changed && at.raw !== undefined) list.event(tx, subject, at);
    return fits;
  }

  #clear(tx: Transaction, source: string, fields: Fields, at: Occurrence): void {
    const entry = this.#list.store.find(source, keyOf(readKey(fields)));
    if (entry && !entry.alarm.cleared) this.#list.clear(tx, entry, readText(fields.text), at);
    else if (at.raw !== undefined) {
      const text = readText(fields.text) ?? `${fields.type} cleared`;
      const { eventType, probableCause } = entry?.alarm ?? {};
      const event = { eventType, probableCause, ...fields, severity: 'indeterminate', text };
      this.#list.event(tx, readSubject(source, event), at);
    }
  }

  #snapshot(tx: Transaction, source: string, fields: Fields, at: Occurrence): void {
    if (!Array.isArray(fields.conditions)) throw new Malformed('its conditions are not a list');
    const inScope = scopeOf(fields.scope);
    const present = new Map<string, { subject: Subject; operatorClears: boolean }>();
    let whole = true;
    for (const condition of fields.conditions) {
      try {
        const subject = readSubject(source, fieldsOf(condition));
        // Of two with one key the worse stands; applying both would flap at every snapshot.
        const key = keyOf(subject);
        const twin = present.get(key)?.subject;
        if (twin && severityRank(twin.severity) >= severityRank(subject.severity)) continue;
        present.set(key, { subject, operatorClears: condition.operatorClears === true });
      } catch (error) {
        this.#drop(tx, source, error);
        whole = false;
      }
    }
    // An unreadable condition could be any of the active alarms, so then none is cleared.
    for (const [key, entry] of whole ? this.#list.store.presentOf(source) : []) {
      const { alarm } = entry;
      const exempt = alarm.operatorClears || NOT_THE_DRIVERS.has(alarm.type);
      if (!present.has(key) && !exempt && inScope(alarm))
        this.#list.clear(tx, entry, undefined, at);
    }
    for (const { subject, operatorClears } of present.values()) {
      this.#raise(tx, subject, operatorClears, at);
    }
  }

  #makeRoom(tx: Transaction, { source, resource, type }: Subject): boolean {
    const list = this.#list;
    const limit = list.context.config.alarms.maxPerSource;
    const size = list.store.sizeOf(source);
    if (size < limit || source === GATEWAY_SOURCE) return true;
    if (type === LINK_ALARM_TYPE && resource === source) return true;
    let surplus = size - limit + Math.ceil(limit * PURGE_SHARE);
    for (const id of list.store.clearedOf(source)) {
      if (surplus-- === 0) break;
      const entry = list.store.get(id) as Entry;
      list.purge(tx, entry);
      const record = recordOf('purged', entry.alarm, 'Purged to make room');
      list.log.add(tx, list.context.clock.now(), record);
    }
    if (list.store.sizeOf(source) < limit) return true;
    tx.afterCommit(() => void this.dropped.overLimit++);
    this.#apply(tx, GATEWAY_SOURCE, { ...limitAlarm(source, limit) });
    return false;
  }

  #clearLimitAlarm(tx: Transaction, source: string, text: string): void {
    const key = { resource: source, type: LIMIT_ALARM_TYPE };
    this.observe(tx, GATEWAY_SOURCE, [{ kind: 'clear', ...key, text }]);
  }

  #drop(tx: Transaction, source: string, error: unknown): void {
    if (!(error instanceof Malformed)) throw error;
    const { clock, log } = this.#list.context;
    tx.afterCommit(() => {
      this.dropped.malformed++;
      if (clock.monotonic() - (this.#warnedAt.get(source) ?? -Infinity) < WARNING_INTERVAL) return;
      this.#warnedAt.set(source, clock.monotonic());
      log.warn(`${source}: dropped an observation because ${error.message}; mend its driver`);
    });
  }
}
