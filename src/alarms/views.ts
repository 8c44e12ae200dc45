import { compileMatch } from '../filters/match.ts';
import { describeSchedule } from '../filters/schedule.ts';
import { type Alarm, type AlarmType, GATEWAY_SOURCE } from '../model/alarm.ts';
import type { Match } from '../model/match.ts';
import { SEVERITIES, severityRank } from '../model/severity.ts';
import { timestamp } from '../model/text.ts';
import type { AlarmContext } from './context.ts';
import { AlarmCounts } from './counts.ts';
import { type Entry, holdOf, shown } from './entry.ts';
import type { Outlet } from './forwarder.ts';
import {
  type AlarmJson,
  type AlarmReference,
  alarmJson,
  type ExplanationJson,
  type InventoryJson,
  optionalTime,
  type ShelfJson,
  type SummaryJson,
  type TimedHold,
} from './json.ts';
import type { AlarmList } from './list.ts';
import { LINK_TYPE, OWN_TYPES } from './own-alarms.ts';
import type { Shelf } from './shelves.ts';

// An explanation lists this many impacted and related alarms, and searches this many log pages.
const MOST_REFERENCES = 1000;
const LOG_PAGES_SEARCHED = 20;
const MOST_HOLDS = 32;

/** Answers questions about the list. It changes nothing. */
export class Views {
  readonly ownTypes = new Map<string, AlarmType>(OWN_TYPES.map((type) => [type.type, type]));
  lastChanged: number | undefined;
  readonly #core: AlarmContext;
  readonly #list: AlarmList;

  constructor(core: AlarmContext, list: AlarmList) {
    this.#core = core;
    this.#list = list;
    for (const { alarm } of list.store.entries()) {
      this.lastChanged = Math.max(
        this.lastChanged ?? 0,
        alarm.changedAt,
        alarm.operator?.time ?? 0,
      );
    }
    list.updates.listeners.add(() => {
      this.lastChanged = core.clock.now();
    });
  }

  holdOf(id: number): TimedHold | undefined {
    const entry = this.#list.store.get(id);
    const hold = holdOf(entry);
    if (!entry || !hold) return undefined;
    if (hold.by === 'shelf') {
      const shelf = this.#list.shelves.get(hold.name);
      return { ...hold, until: shelf && this.#list.shelves.endOf(shelf) };
    }
    const until = hold.by === 'correlation' ? entry.handling?.heldUntil : entry.rule?.until;
    return { ...hold, until: this.#wallTime(until) };
  }

  json(alarm: Alarm): AlarmJson {
    return alarmJson(alarm, this.holdOf(alarm.id));
  }

  explain(entry: Entry): ExplanationJson {
    const { alarm, handling } = entry;
    const { history, correlation, forwarder } = this.#list;
    const { status, operator } = history.of(entry);
    return {
      ...this.json(alarm),
      createdAt: timestamp(entry.createdAt),
      equipmentSeverity: entry.givenSeverity,
      history: status.map((change) => ({ ...change, time: timestamp(change.time) })),
      operatorHistory: operator.map((change) => ({ ...change, time: timestamp(change.time) })),
      holds: this.#pastHolds(alarm.id),
      handling: handling && {
        state: handling.state,
        layer: handling.layer,
        resource: handling.place,
        until: optionalTime(this.#wallTime(handling.until)),
      },
      root: this.#references(alarm.rootCause === undefined ? [] : [alarm.rootCause])[0],
      impacted: this.#references(this.impactedBy(alarm.id)),
      related: this.#references(correlation.relatedTo(entry)),
      managers: forwarder.outlets.map((outlet) => ({
        name: outlet.subscription.name,
        state: this.#deliveryState(outlet, entry),
      })),
    };
  }

  /** What cleared before the root's latest raise belongs to an earlier failure. */
  impactedBy(id: number): number[] {
    const { store, correlation } = this.#list;
    const since = store.get(id)?.alarm.raisedAt ?? 0;
    return correlation.consequencesOf(id).filter((other) => {
      const { alarm } = store.get(other) as Entry;
      return !alarm.cleared || alarm.changedAt >= since;
    });
  }

  summary(match: Match): SummaryJson {
    const { store } = this.#list;
    let counted = store.counted;
    if (Object.values(match).some((values) => values !== undefined)) {
      const fits = compileMatch(match);
      counted = new AlarmCounts();
      for (const entry of store.entries()) if (fits(entry.alarm)) counted.add(entry, 1);
    }
    const { counts, totals } = counted;
    const { cleared, ...severities } = counts;
    return { ...totals, cleared, severities, lastChanged: optionalTime(this.lastChanged) };
  }

  /** The resources that have matching active alarms. Both are sorted worst first. */
  objects(match: Match): NonNullable<SummaryJson['objects']> {
    const { store } = this.#list;
    const objects = new Map<string, NonNullable<SummaryJson['objects']>[number]>();
    const worstFirst = [...store.active.values()]
      .filter(compileMatch(match))
      .sort((a, b) => severityRank(b.severity) - severityRank(a.severity));
    for (const { id, source, resource, type, severity, probableCause } of worstFirst) {
      const key = `${source}/${resource}`;
      const object = objects.get(key) ?? { source, resource, alarms: [] };
      objects.set(key, object);
      const status = shown(store.get(id)) ? 'reported' : 'pending';
      object.alarms.push({ id, type, severity, probableCause, status });
    }
    return [...objects.values()];
  }

  inventory(): InventoryJson[] {
    const types = new Map<string, InventoryJson>();
    const add = (
      source: string,
      { type, description, clears, severities = [] }: AlarmType,
    ): void => {
      const known = types.get(type) ?? { type, description, clears, severities: [], sources: [] };
      types.set(type, known);
      known.clears &&= clears;
      if (!known.sources.includes(source)) known.sources.push(source);
      if (severities.every((each) => known.severities.includes(each))) return;
      const both = [...known.severities, ...severities];
      known.severities = SEVERITIES.filter((each) => both.includes(each));
    };
    for (const source of this.#core.knownSources()) {
      for (const type of [...source.alarmTypes(), LINK_TYPE]) add(source.name, type);
    }
    for (const type of this.ownTypes.values()) add(GATEWAY_SOURCE, type);
    // Some profiles take the type from the message, so it is known only once it has been raised.
    for (const { source, type, severity, operatorClears } of this.#list.store.all.values()) {
      add(source, { type, description: type, clears: !operatorClears, severities: [severity] });
    }
    return [...types.values()].sort((a, b) => (a.type < b.type ? -1 : 1));
  }

  /** How many alarms each shelf or rule holds, by its name. */
  heldCounts(nameOf: (entry: Entry) => string | undefined): Map<string, number> {
    const counts = new Map<string, number>();
    for (const entry of this.#list.store.entries()) {
      const name = entry.notAlarmed ? undefined : nameOf(entry);
      if (name !== undefined) counts.set(name, (counts.get(name) ?? 0) + 1);
    }
    return counts;
  }

  shelves(which: readonly Shelf[] = this.#list.shelves.all): ShelfJson[] {
    const { shelves } = this.#list;
    const counts = this.heldCounts((entry) => entry.shelf);
    return which.map((shelf) => ({
      name: shelf.name,
      origin: shelf.origin,
      match: { ...shelf.match },
      reason: shelf.reason,
      user: shelf.user,
      from: optionalTime(shelf.from),
      until: optionalTime(shelves.endOf(shelf)),
      schedule: shelf.schedule && describeSchedule(shelf.schedule),
      holding: shelves.isHolding(shelf),
      alarms: counts.get(shelf.name) ?? 0,
    }));
  }

  #deliveryState(outlet: Outlet, entry: Entry): ExplanationJson['managers'][number]['state'] {
    const { feed } = outlet;
    const { alarm } = entry;
    const known = feed.reported.has(alarm.id);
    if (!known && (alarm.cleared ? entry.unreported : !shown(entry))) return 'held';
    if (feed.unconfirmedPosition(alarm.id) !== undefined) return 'unconfirmed';
    const refusal = known ? undefined : this.#list.forwarder.refusal(outlet, alarm);
    if (refusal) return refusal;
    if (!known && !alarm.cleared) return 'not-sent';
    return this.#core.consumers.get(feed.name)?.delivery === 'trap' ? 'sent' : 'confirmed';
  }

  #pastHolds(alarmId: number): ExplanationJson['holds'] {
    const holds: ExplanationJson['holds'] = [];
    let searched = 0;
    let released: string | undefined;
    for (const page of this.#list.log.pages({ match: {}, alarmId }, true)) {
      for (const { kind, time, held } of page) {
        if (kind === 'released') released = timestamp(time);
        if (!held) continue;
        holds.push({ time: timestamp(time), ...held, released });
        released = undefined;
      }
      if (++searched === LOG_PAGES_SEARCHED || holds.length >= MOST_HOLDS) break;
    }
    return holds.slice(0, MOST_HOLDS);
  }

  #references(ids: readonly number[]): AlarmReference[] {
    return ids.slice(0, MOST_REFERENCES).flatMap((id) => {
      const alarm = this.#list.store.all.get(id);
      if (!alarm) return [];
      const { source, resource, type, severity, cleared, text } = alarm;
      return [{ id, source, resource, type, severity, cleared, text }];
    });
  }

  #wallTime(steady: number | undefined): number | undefined {
    const { clock, journal } = this.#core;
    return steady === undefined ? undefined : Math.round(clock.now() + steady - journal.steady());
  }
}
