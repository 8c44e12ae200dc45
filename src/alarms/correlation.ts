import { MatchList } from '../filters/match.ts';
import type { Alarm } from '../model/alarm.ts';
import type { Layer } from '../model/observation.ts';
import { OrderedMap } from '../model/ordered-map.ts';
import type { Transaction } from '../model/storage.ts';
import type { WatchedPath } from '../model/watched-path.ts';
import { type ActionSettings, type CorrelationSettings, DEFAULT_CORRELATION } from './config.ts';
import { admitted, amended, type Entry, type Handling, type StatusChangeKind } from './entry.ts';
import { Paths, withPaths } from './paths.ts';
import type { AlarmStore } from './store.ts';
import { Topology } from './topology.ts';

/** Sets of alarm ids by name, each in order of id. */
class Groups<Name> {
  readonly #groups = new Map<Name, OrderedMap<number>>();

  ids(name: Name): Iterable<number> {
    return this.#groups.get(name)?.values() ?? [];
  }

  first(name: Name): number | undefined {
    return this.#groups.get(name)?.keyAfter(0);
  }

  move(id: number, from: Name | undefined, to: Name | undefined): void {
    if (from === to) return;
    if (from !== undefined) {
      const group = this.#groups.get(from);
      group?.delete(id);
      if (group?.size === 0) this.#groups.delete(from);
    }
    if (to === undefined) return;
    const group = this.#groups.get(to) ?? new OrderedMap<number>();
    group.set(id, id);
    this.#groups.set(to, group);
  }
}

/** An alarm's own next state, and what its change does to others. */
export interface Correlated {
  entry: Entry;
  /** Ids of the alarms whose handling closes. */
  closes?: readonly number[];
}

export function closed({ layer, place, heldUntil }: Handling): Handling {
  return { state: 'closed', layer, place, heldUntil };
}

/** Root causes by topology, and Zupan and Medhi's state machine, under one configuration. */
export class Correlation {
  readonly #store: AlarmStore;
  readonly #settings: CorrelationSettings;
  readonly #configured: boolean;
  /** Without a `correlation` section, the layers that profiles give have no effect. */
  readonly #layered: boolean;
  readonly #topology: Topology;
  readonly #paths: Paths;
  readonly #layers: MatchList<CorrelationSettings['layers'][number]>;
  readonly #actions: Record<'recovery' | 'reconfiguration', MatchList<ActionSettings>>;
  /** Active alarms by node, and those of them that can explain others. */
  readonly #members = new Groups<string>();
  readonly #causes = new Groups<string>();
  /** Open handlings by physical resource. */
  readonly #openFaults = new Groups<string>();
  readonly #openTrends = new Groups<string>();
  readonly #byLeader = new Groups<number>();
  readonly #byRoot = new Groups<number>();
  readonly #byBurst = new Groups<number>();
  #burst = { id: 0, until: -Infinity };

  constructor(
    store: AlarmStore,
    settings: CorrelationSettings | undefined,
    actions: readonly ActionSettings[],
    paths: readonly WatchedPath[] = [],
  ) {
    this.#store = store;
    this.#settings = settings ?? DEFAULT_CORRELATION;
    const nodes = withPaths(this.#settings.topology, paths);
    this.#layered = settings !== undefined;
    this.#configured = this.#layered || nodes.length > 0;
    this.#topology = new Topology(nodes);
    this.#paths = new Paths(store, this.#topology, paths, this.#settings.hold);
    this.#layers = new MatchList(this.#settings.layers);
    this.#actions = {
      recovery: new MatchList(actions.filter(({ on }) => on.includes('recovery'))),
      reconfiguration: new MatchList(actions.filter(({ on }) => on.includes('reconfiguration'))),
    };
    for (const entry of store.entries()) this.index(undefined, entry);
  }

  /** Follows the store. */
  index(before: Entry | undefined, after: Entry | undefined): void {
    const { id } = ((after ?? before) as Entry).alarm;
    if (this.#configured) {
      const [from, to] = [this.#nodeOf(before), this.#nodeOf(after)];
      this.#members.move(id, from, to);
      this.#causes.move(id, this.#asCause(before, from), this.#asCause(after, to));
    }
    const [was, is] = [before?.handling, after?.handling];
    if (was !== is) {
      const open = (handling: Handling | undefined, trend: boolean): string | undefined =>
        handling && handling.state !== 'closed' && (handling.layer === 'predictive') === trend
          ? handling.place
          : undefined;
      this.#openFaults.move(id, open(was, false), open(is, false));
      this.#openTrends.move(id, open(was, true), open(is, true));
      this.#byLeader.move(id, was?.leader, is?.leader);
    }
    this.#byRoot.move(id, before?.alarm.rootCause, after?.alarm.rootCause);
    this.#byBurst.move(id, before?.burst, after?.burst);
  }

  /** Ids of the alarms that name this one as their root cause. */
  consequencesOf(id: number): number[] {
    return [...this.#byRoot.ids(id)];
  }

  /** Ids of the other alarms that came in the same burst. */
  relatedTo({ alarm, burst }: Entry): number[] {
    return burst === undefined ? [] : [...this.#byBurst.ids(burst)].filter((id) => id !== alarm.id);
  }

  /** Ids of the alarms in Hold behind this one. */
  waitingFor(id: number): number[] {
    return [...this.#byLeader.ids(id)];
  }

  /** The action to run now that an alarm has entered its state, if any. */
  actionFor({ alarm, handling }: Entry): ActionSettings | undefined {
    const state = handling?.state;
    if (state !== 'recovery' && state !== 'reconfiguration') return undefined;
    return this.#actions[state].first(alarm);
  }

  /** After a replacement in the store: ids of the alarms whose root cause may now be another. */
  unsettledBy(before: Entry | undefined, after: Entry | undefined): readonly number[] {
    if (!this.#configured) return [];
    const { id } = ((after ?? before) as Entry).alarm;
    const from = this.#asCause(before, this.#nodeOf(before));
    const to = this.#asCause(after, this.#nodeOf(after));
    if (from === to) return [];
    const ids = this.consequencesOf(id);
    if (to === undefined || this.#causes.first(to) !== id) return ids;
    return ids.concat(this.#topology.below(to).flatMap((node) => [...this.#members.ids(node)]));
  }

  /** Gives `draft` itself back if correlation has nothing to change. */
  next(
    tx: Transaction,
    before: Entry | undefined,
    draft: Entry,
    change: StatusChangeKind | undefined,
    now: number,
  ): Correlated {
    let entry = this.#withRootCause(draft, change, now);
    if (change === 'raised') entry = this.#withBurst(tx, entry, now);
    const alarm = admitted(entry);
    if (alarm && !admitted(before)) return this.#begin(entry, alarm, now);
    const handling = entry.handling && this.#advance(entry, entry.handling, now);
    return { entry: handling === entry.handling ? entry : { ...entry, handling } };
  }

  #begin(entry: Entry, alarm: Alarm, now: number): Correlated {
    const { hold, smoothing } = this.#settings;
    const node = this.#topology.nodeOf(alarm);
    const given = this.#layered ? this.#layerOf(alarm) : undefined;
    const acted = this.#actions.recovery.first(alarm) ?? this.#actions.reconfiguration.first(alarm);
    if (node === undefined && given === undefined && acted === undefined) {
      return { entry: entry.handling ? { ...entry, handling: undefined } : entry };
    }
    const layer = given ?? alarm.layer ?? 'provider';
    const place = node ?? `${alarm.source}/${alarm.resource}`;
    const enter = (handling: Omit<Handling, 'layer' | 'place'>, closes?: number[]): Correlated => ({
      entry: amended(entry, { handling: { layer, place, ...handling } }),
      closes,
    });
    const verdictBy = this.#paths.verdictBy(alarm, now);
    if (verdictBy) return enter({ state: 'hold', until: verdictBy, heldUntil: verdictBy });
    const leader = [...this.#topology.above(place), place]
      .map((each) => this.#openFaults.first(each))
      .find((id) => id !== undefined);
    const heldUntil = now + hold;
    if (leader !== undefined) {
      if (layer === 'predictive') return enter({ state: 'closed', heldUntil });
      return enter({ state: 'hold', until: heldUntil, heldUntil, leader });
    }
    const trends = [...this.#openTrends.ids(place)].filter((id) => id !== alarm.id);
    if (layer !== 'predictive') return enter(this.#acting('recovery', alarm, now), trends);
    const alike = trends.filter(
      (id) => this.#store.get(id)?.alarm.threshold?.direction === alarm.threshold?.direction,
    );
    if (alike.length >= 2) return enter(this.#acting('reconfiguration', alarm, now), alike);
    return enter({ state: 'smoothing', until: now + smoothing, heldUntil });
  }

  #acting(
    state: 'recovery' | 'reconfiguration',
    alarm: Alarm,
    now: number,
  ): Pick<Handling, 'state' | 'until'> {
    const timeout = this.#actions[state].first(alarm)?.timeout ?? 0;
    return { state, until: now + Math.max(timeout, this.#settings.recovery) };
  }

  #advance(entry: Entry, present: Handling, now: number): Handling {
    const gone = admitted(entry) === undefined;
    let handling = present;
    if (handling.heldUntil !== undefined && (gone || now >= handling.heldUntil)) {
      const heldUntil = gone ? undefined : this.#paths.explainedUntil(entry.alarm, now);
      handling = { ...handling, heldUntil };
      if (heldUntil !== undefined) return { ...handling, until: handling.until && heldUntil };
    }
    const { state, layer, place, until = Infinity } = handling;
    // A warning that has come and gone still counts towards a trend.
    if (gone && state !== 'smoothing' && state !== 'closed') return closed(handling);
    if (now < until) return handling;
    if (state !== 'hold') return closed(handling);
    return { ...this.#acting('recovery', entry.alarm, now), layer, place };
  }

  #withRootCause(entry: Entry, change: StatusChangeKind | undefined, now: number): Entry {
    const { alarm } = entry;
    if (!this.#configured && alarm.rootCause === undefined) return entry;
    // A cleared alarm keeps the explanation that it had.
    if (alarm.cleared)
      return entry.rootUntil === undefined ? entry : { ...entry, rootUntil: undefined };
    const node = this.#nodeOf(entry);
    let rootCause = (node === undefined ? [] : this.#topology.above(node))
      .map((each) => this.#causes.first(each))
      .find((id) => id !== undefined && id !== alarm.id);
    let rootUntil: number | undefined;
    const former = change === 'raised' ? undefined : alarm.rootCause;
    if (former !== undefined && former !== rootCause && this.#store.get(former)?.alarm.cleared) {
      // Cells come back a little after their power does, and are no news in the meantime.
      rootUntil = entry.rootUntil ?? now + this.#settings.hold;
      if (now < rootUntil) rootCause = former;
      else rootUntil = undefined;
    }
    if (rootCause === alarm.rootCause && rootUntil === entry.rootUntil) return entry;
    return amended(entry, { rootUntil, alarm: amended(alarm, { rootCause }) });
  }

  #withBurst(tx: Transaction, entry: Entry, now: number): Entry {
    const within = this.#settings.relatedWithin;
    if (within === null || entry.notAlarmed) return entry;
    const before = this.#burst;
    if (now > before.until) {
      tx.onRollback(() => {
        this.#burst = before;
      });
      // Its start names a burst: an alarm's id could begin several.
      this.#burst = { id: Math.floor(now), until: now + within };
    }
    return amended(entry, { burst: this.#burst.id });
  }

  #layerOf(alarm: Alarm): Layer | undefined {
    return this.#layers.first(alarm)?.layer ?? alarm.layer;
  }

  #nodeOf(entry: Entry | undefined): string | undefined {
    if (!entry || entry.alarm.cleared || entry.notAlarmed) return undefined;
    return this.#topology.nodeOf(entry.alarm);
  }

  #asCause(entry: Entry | undefined, node: string | undefined): string | undefined {
    if (!entry || node === undefined) return undefined;
    return this.#layerOf(entry.alarm) === 'predictive' ? undefined : node;
  }
}
