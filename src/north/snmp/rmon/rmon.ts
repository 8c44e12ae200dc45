import { GATEWAY_SOURCE } from '../../../model/alarm.ts';
import { every, type Timer } from '../../../model/clock.ts';
import type { EventObservation } from '../../../model/observation.ts';
import { OrderedMap } from '../../../model/ordered-map.ts';
import type { StoredMap } from '../../../model/storage.ts';
import { formatOid, type Oid } from '../../../snmp/oid.ts';
import type { SnmpCore } from '../context.ts';
import type { Agent } from '../contracts.ts';
import { integer32 } from '../smi/syntax.ts';
import { newRequest } from '../tree/region.ts';
import type { RmonConfig } from './config.ts';
import { ControlTable, type Entry } from './control-table.ts';
import {
  crossing,
  type Direction,
  difference,
  isSampled,
  type Sampled,
  type ThresholdSettings,
} from './threshold.ts';

export interface AlarmEntry extends Entry, ThresholdSettings {
  /** In seconds. */
  interval: number;
  variable: Oid;
  sample: 'absolute' | 'delta';
  /** 0 for none. */
  risingEvent: number;
  fallingEvent: number;
  owner: string;
}

export interface EventEntry extends Entry {
  description: string;
  type: 'none' | 'log' | 'trap' | 'log-and-trap';
  community: string;
  owner: string;
}

export interface LogEntry {
  event: number;
  index: number;
  /** sysUpTime. */
  time: number;
  description: string;
}

/** What an event has done since the gateway started. */
export interface EventHistory {
  lastSent: number;
  logged: number;
  log: OrderedMap<LogEntry>;
}

interface Sampler {
  row: AlarmEntry;
  timer: Timer;
  busy: boolean;
  /** As read, for a delta. */
  raw?: Sampled | undefined;
  /** alarmValue. */
  value?: number;
}

/** Of each event; the oldest entry makes room. */
const MOST_LOGGED = 100;
const ALARM_ENTRY = '1.3.6.1.2.1.16.3.1.1';
const TRAP_OIDS = { rising: '1.3.6.1.2.1.16.0.1', falling: '1.3.6.1.2.1.16.0.2' };

/** RMON's alarm and event groups (RFC 2819). */
export class Rmon {
  readonly alarms: ControlTable<AlarmEntry>;
  readonly events: ControlTable<EventEntry>;
  readonly histories = new OrderedMap<EventHistory>();
  readonly #core: SnmpCore;
  readonly #agent: Pick<Agent, 'tree' | 'upTime'>;
  readonly #samplers = new Map<number, Sampler>();
  /** The last event of each alarm, so that a restart does not fire it again. */
  readonly #fired: StoredMap<{ settings: string; direction: Direction }>;

  constructor(core: SnmpCore, agent: Pick<Agent, 'tree' | 'upTime'>) {
    const { journal, clock } = core;
    this.#core = core;
    this.#agent = agent;
    this.#fired = journal.map('rmon-fired');
    this.alarms = new ControlTable<AlarmEntry>(journal, clock, {
      name: 'rmon-alarms',
      audit: (tx, actor, outcome): void =>
        core.alarms.audit(tx, actor, GATEWAY_SOURCE, `Set RMON alarm ${outcome}`),
      defaults: {
        interval: 30,
        variable: [0, 0],
        sample: 'absolute',
        startup: 'both',
        rising: 0,
        falling: 0,
        risingEvent: 0,
        fallingEvent: 0,
        owner: '',
      },
      changesWhileValid: (column: string): boolean => column === 'owner',
      isComplete: (row: AlarmEntry): boolean =>
        row.variable.length > 2 && row.falling <= row.rising,
      changed: (index: number, row: AlarmEntry | undefined): void => this.#watch(index, row),
    });
    this.events = new ControlTable<EventEntry>(journal, clock, {
      name: 'rmon-events',
      audit: (tx, actor, outcome): void =>
        core.alarms.audit(tx, actor, GATEWAY_SOURCE, `Set RMON event ${outcome}`),
      defaults: { description: '', type: 'none', community: '', owner: '' },
      changesWhileValid: (): boolean => true,
      isComplete: (): boolean => true,
      changed: (index: number, row: EventEntry | undefined): void => {
        if (row?.status !== 'valid') this.histories.delete(index);
      },
    });
  }

  configure({ alarms, events }: RmonConfig): void {
    const status = 'valid';
    this.events.configure(events.map((row) => ({ ...row, community: '', status })));
    this.alarms.configure(
      alarms.map(({ interval, risingEvent = 0, fallingEvent = 0, ...row }) => ({
        ...row,
        interval: interval / 1000,
        risingEvent,
        fallingEvent,
        status,
      })),
    );
  }

  valueOfAlarm(index: number): number {
    return this.#samplers.get(index)?.value ?? 0;
  }

  /** Undefined unless the agent serves an integer there just now. */
  async read(variable: Oid): Promise<Sampled | undefined> {
    try {
      const found = await this.#agent.tree.get(variable, newRequest({ address: 'rmon' }));
      return isSampled(found) ? found : undefined;
    } catch {
      return undefined;
    }
  }

  stop(): void {
    this.alarms.stop();
    this.events.stop();
    for (const { timer } of this.#samplers.values()) timer.cancel();
    this.#samplers.clear();
  }

  #watch(index: number, row: AlarmEntry | undefined): void {
    const { clock, journal } = this.#core;
    const old = this.#samplers.get(index);
    if (old && row?.status === 'valid' && settingsOf(old.row) === settingsOf(row)) return;
    old?.timer.cancel();
    this.#samplers.delete(index);
    // A row that is made valid again starts afresh. A commit rejects only when the gateway stops.
    if (old) journal.commit((tx) => this.#fired.delete(tx, String(index))).catch(() => {});
    if (row?.status !== 'valid') return;
    const tick = (): void => void this.#sample(sampler).catch(() => {});
    const sampler: Sampler = { row, busy: false, timer: every(clock, row.interval * 1000, tick) };
    this.#samplers.set(index, sampler);
    // The first delta needs a reading from the start of its interval.
    if (row.sample === 'delta') tick();
  }

  async #sample(sampler: Sampler): Promise<void> {
    const { row } = sampler;
    if (sampler.busy) {
      // A delta over several intervals would be too large.
      sampler.raw = undefined;
      return;
    }
    sampler.busy = true;
    try {
      const raw = await this.read(row.variable);
      const { raw: before, value: previous } = sampler;
      sampler.raw = raw;
      // RFC 2819 would drop the row, but a sensor is away after each start and outage.
      if (!raw || this.#samplers.get(row.index) !== sampler) return;
      if (row.sample === 'delta' && !before) return;
      const value = row.sample === 'delta' && before ? difference(raw, before) : Number(raw.value);
      sampler.value = integer32.encode(value) as number;
      const last = this.#fired.get(String(row.index));
      const fired = last?.settings === settingsOf(row) ? last.direction : undefined;
      const direction = crossing(row, sampler.value, previous, fired);
      if (direction) await this.#fire(row, direction, sampler.value);
    } finally {
      sampler.busy = false;
    }
  }

  async #fire(row: AlarmEntry, direction: Direction, value: number): Promise<void> {
    const found = this.events.rows.get(row[`${direction}Event`]);
    const event = found?.status === 'valid' ? found : undefined;
    const observation = observationOf(row, direction, value, event?.description ?? '');
    await this.#core.journal.commit((tx) => {
      this.#fired.set(tx, String(row.index), { settings: settingsOf(row), direction });
      if (event?.type.endsWith('trap'))
        this.#core.alarms.observe(tx, GATEWAY_SOURCE, [observation]);
    });
    if (event && this.events.rows.get(event.index)?.status === 'valid')
      this.#record(event, observation.text);
  }

  #record({ index: event, type }: EventEntry, description: string): void {
    const history = this.histories.get(event) ?? { lastSent: 0, logged: 0, log: new OrderedMap() };
    this.histories.set(event, history);
    history.lastSent = this.#agent.upTime();
    if (!type.startsWith('log')) return;
    const index = ++history.logged;
    history.log.set(index, { event, index, time: history.lastSent, description });
    history.log.delete(index - MOST_LOGGED);
  }
}

function settingsOf(row: AlarmEntry): string {
  const { variable, interval, sample, rising, falling, risingEvent, fallingEvent } = row;
  return [formatOid(variable), interval, sample, rising, falling, risingEvent, fallingEvent].join(
    ' ',
  );
}

function observationOf(
  row: AlarmEntry,
  direction: Direction,
  value: number,
  description: string,
): EventObservation {
  const variable = formatOid(row.variable);
  const isRising = direction === 'rising';
  const threshold = row[direction];
  const cell = (arc: number): string => `${ALARM_ENTRY}.${arc}.${row.index}`;
  const measured = `${variable} ${row.sample === 'delta' ? 'changed by' : 'is'} ${value}`;
  const crossed = `${measured}, at or ${isRising ? 'above' : 'below'} the ${direction} threshold ${threshold}`;
  return {
    kind: 'event',
    resource: `rmon/${row.index}`,
    type: `rmon-${direction}`,
    severity: 'warning',
    eventType: 'qualityOfServiceAlarm',
    probableCause: 'thresholdCrossed',
    threshold: { observed: value, threshold, direction: isRising ? 'up' : 'down' },
    text: description ? `${description}: ${crossed}` : crossed,
    relayed: {
      trapOid: TRAP_OIDS[direction],
      varbinds: [
        { oid: cell(1), type: 'integer', value: row.index },
        { oid: cell(3), type: 'oid', value: variable },
        { oid: cell(4), type: 'integer', value: row.sample === 'absolute' ? 1 : 2 },
        { oid: cell(5), type: 'integer', value },
        { oid: cell(isRising ? 7 : 8), type: 'integer', value: threshold },
      ],
    },
  };
}
