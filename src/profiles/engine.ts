import type { Clock } from '../model/clock.ts';
import type { Reading } from '../model/equipment.ts';
import type {
  Clear,
  EventObservation,
  Observation,
  PerformanceSample,
  Raise,
} from '../model/observation.ts';
import { type Severity, severityRank } from '../model/severity.ts';
import { type Defaults, isName, notAName, observe, sampleOf, verdictOf } from './actions.ts';
import { keyOf, type PresentConditions } from './conditions.ts';
import { numberOf } from './convert.ts';
import type { Profile } from './profile.ts';
import { Readings } from './readings.ts';
import type { Message, Rule, Weight } from './rule.ts';
import type { AlarmAction, ReadingAction, RuleDefinition } from './schema.ts';
import { Scope } from './template.ts';

/** Where the engine's results go. */
export interface Sink {
  /** `changes` is false for what merely repeats the present state. */
  observation(observation: Observation, changes: boolean): void;
  readings(readings: readonly Reading[], complete: boolean): void;
  sample(sample: PerformanceSample): void;
  reject(reason: string, input: string): void;
  /** The equipment should be asked for its full state. */
  refresh(): void;
  remember(variables: Readonly<Record<string, string>>): void;
}

export interface EngineOptions {
  source: string;
  conditions: PresentConditions;
  clock: Pick<Clock, 'now' | 'monotonic'>;
}

const KINDS = ['clear', 'raise', 'event'] as const;
const LONGEST_LABEL = 128;
const NOTHING: readonly never[] = [];

/** Applies a profile to one source's messages. It has no timers and does no I/O. */
export class Engine<Own extends Profile = Profile> {
  readonly profile: Own;
  readonly sink: Sink;
  readonly clock: EngineOptions['clock'];
  /** The source's name and variables. */
  readonly scope: Scope;
  readonly #source: string;
  readonly #conditions: PresentConditions;
  readonly #readings: Readings;
  readonly #unlisted: ReadonlySet<string>;
  /**
   * While a list is read. Equipment may tell one alarm in two places: the first that raises it
   * decides, so what states clear waits for the list's end.
   */
  #list: { raised: Set<string>; clears: Map<string, Clear> } | undefined;
  /** The conditions and readings that a `replace` has seen. */
  #replacing: { keys: Set<string>; ids: Set<string> } | undefined;

  constructor(profile: Own, sink: Sink, options: EngineOptions) {
    this.profile = profile;
    this.sink = sink;
    this.#source = options.source;
    this.clock = options.clock;
    this.scope = new Scope({ source: options.source, ...profile.variables }, profile.maps);
    this.#conditions = options.conditions;
    this.#readings = new Readings(profile, options.source, this.#conditions);
    this.#unlisted = new Set(
      [...profile.catalogue]
        .filter(([, entry]) => entry.listed === false)
        .map(([code, entry]) => entry.type ?? code),
    );
  }

  /** Applies the rules, and counts the message if none fits. */
  handle(message: Message, rules: readonly Rule[] = this.profile.rules): void {
    if (!this.offer(message, rules)) this.reject('unmatched', message.text);
  }

  /** Applies the rules, and says whether any fitted. */
  offer(message: Message, rules: readonly Rule[] = this.profile.rules): boolean {
    const outer = this.scope.with(message.fields).with(message.body);
    let fitted = false;
    for (const rule of rules) {
      const scope = rule.fit(message, outer);
      if (!scope) continue;
      fitted ||= this.#understands(rule.definition, scope);
      this.#apply(rule, scope, message);
      if (!rule.definition.continue) break;
    }
    return fitted;
  }

  /** See `Readings.updater`. The caller hands what it gives to the sink. */
  updater(name: string, id: string): ReturnType<Readings['updater']> {
    return this.#readings.updater(name, id);
  }

  /** Takes what the protocol itself has found, with no rule. */
  report(observation: Raise | Clear | EventObservation): void {
    this.#emit(observation, {});
  }

  /** Drops input. A list of present alarms that is under way can then clear nothing. */
  reject(reason: string, input: string): void {
    this.#conditions.spoilList();
    this.count(reason, input);
  }

  /** Notes input that cannot have been part of a list of present alarms. */
  count(reason: string, input: string): void {
    this.sink.reject(reason, input);
  }

  beginList(): void {
    this.#list = { raised: new Set(), clears: new Map() };
    this.#conditions.beginList();
  }

  spoilList(): void {
    this.#conditions.spoilList();
  }

  abandonList(): void {
    this.#list = undefined;
    this.#conditions.abandonList();
  }

  /** Clears what the list left out. False if it could not, since part of it was not understood. */
  endList(): boolean {
    for (const [key, clear] of this.#list?.clears ?? []) {
      if (!this.#list?.raised.has(key)) this.#emit(clear, {}, true);
    }
    this.#list = undefined;
    const snapshot = this.#conditions.endList(
      ({ sensor, type }) => sensor !== undefined || this.#unlisted.has(type),
    );
    if (snapshot === 'spoiled') {
      this.count(
        'incomplete-list',
        'part of the list of alarms was not understood, so it cleared nothing',
      );
      return false;
    }
    if (snapshot) this.sink.observation(snapshot, true);
    return true;
  }

  /** What `report` leaves out of a resource's alarms and readings is gone. */
  replace(resource: string, weight: Weight, report: () => void): void {
    const seen = { keys: new Set<string>(), ids: new Set<string>() };
    this.#replacing = seen;
    report();
    this.#replacing = undefined;
    for (const condition of [...this.#conditions.values()]) {
      const { type, qualifier = '', sensor } = condition;
      const stays = sensor === undefined ? seen.keys.has(keyOf(condition)) : seen.ids.has(sensor);
      if (condition.resource !== resource || stays || condition.operatorClears) continue;
      this.#emit({ kind: 'clear', resource, type, qualifier }, { weight });
    }
    if (this.#readings.drop(resource, seen.ids)) this.sink.readings(this.#readings.all(), true);
  }

  alarmedResources(): Set<string> {
    return new Set([...this.#conditions.values()].map(({ resource }) => resource));
  }

  /** Turns unknown a resource's readings, or those with these ids. */
  forget(which: string | ReadonlySet<string>): void {
    const readings = this.#readings.forget(({ id, resource }) =>
      typeof which === 'string' ? resource === which : which.has(id),
    );
    if (readings.length > 0) this.sink.readings(readings, false);
  }

  /** A catch-all does not understand, nor does a rule that only passes over undeclared readings. */
  #understands(rule: RuleDefinition, scope: Scope): boolean {
    if (rule.understood !== undefined) return rule.understood;
    if (!rule.reading || (rule.raise ?? rule.clear ?? rule.event ?? rule.sample)) return true;
    return rule.reading.some(
      ({ declared, name, like }) =>
        !declared || this.profile.readings.has((like ?? name).text(scope) ?? ''),
    );
  }

  #apply({ definition, each, list }: Rule, scope: Scope, message: Message): void {
    const handled = message.weight === 'values';
    if (list === 'begin' || list === 'whole') this.beginList();
    if (each) {
      const entries = scope.field(each);
      if (!Array.isArray(entries)) this.#malformed(`${definition.each} is not a list`, message);
      else
        for (const item of entries) this.#act(definition, scope.with({ item }).with(item), message);
    } else this.#act(definition, scope, message);
    if (list === 'end' || list === 'whole') {
      if (handled) this.abandonList();
      else this.endList();
    }
    if (definition.refresh && !handled) this.sink.refresh();
  }

  #act(rule: RuleDefinition, scope: Scope, message: Message): void {
    if (rule.remember) {
      const values = Object.entries(rule.remember).map(([name, value]) => [
        name,
        value.text(scope),
      ]);
      if (values.every(([, value]) => isName(value)))
        this.sink.remember(Object.fromEntries(values));
    }
    const defaults: Defaults = {
      resource: rule.resource ? rule.resource.text(scope) : this.#source,
      label: rule.label?.text(scope)?.trim().slice(0, LONGEST_LABEL),
    };
    // The worst alarm that each state raised, which is the status of a reading of that state.
    let raised: Map<string, Severity> | undefined;
    for (const kind of KINDS) {
      for (const action of rule[kind] ?? NOTHING) {
        if (action.state && kind === 'raise') {
          const severity = this.#follow(action, scope, message, defaults);
          const worst = raised?.get(action.state.source);
          if (severity && (!worst || severityRank(severity) > severityRank(worst))) {
            raised = (raised ?? new Map()).set(action.state.source, severity);
          }
          continue;
        }
        const observation = observe(kind, action, scope, this.profile, defaults);
        if (typeof observation === 'string') this.#malformed(observation, message);
        else if (!this.#isSecond(observation, message))
          this.#emit(observation, message, message.listed);
      }
    }
    for (const action of rule.reading ?? NOTHING) {
      const severity = action.severity ?? raised?.get(action.value.source);
      this.#read(action, rule, defaults.label, severity, scope, message);
    }
    for (const action of rule.sample ?? NOTHING) {
      const sample = sampleOf(action, scope, this.clock.now());
      if (typeof sample === 'string') this.count('malformed', `${sample}: ${message.text}`);
      else this.sink.sample(sample);
    }
    const unknown = rule.unknown?.text(scope);
    if (unknown !== undefined) this.forget(unknown);
  }

  #isSecond(observation: Raise | Clear | EventObservation, { listed, sparse }: Message): boolean {
    const raised = listed && observation.kind === 'raise' ? this.#list?.raised : undefined;
    return (
      raised !== undefined && raised.size === raised.add(keyOf(observation)).size && sparse === true
    );
  }

  /** Raises or clears by a state, and gives the severity that the alarm then has. */
  #follow(
    action: AlarmAction,
    outer: Scope,
    message: Message,
    defaults: Defaults,
  ): Severity | undefined {
    const scope = outer.with({ state: action.state?.value(outer) ?? null });
    const verdict = verdictOf(action, scope);
    const observation = observe(verdict ?? 'clear', action, scope, this.profile, defaults);
    if (typeof observation === 'string') {
      if (verdict) this.#malformed(observation, message);
      else this.spoilList();
      return undefined;
    }
    const present = this.#conditions.get(observation);
    const list = message.listed ? this.#list : undefined;
    if (list?.raised.has(keyOf(observation))) return present?.severity;
    if (!verdict) {
      // What is not understood clears nothing, so the alarm keeps its place in the list.
      if (present && message.listed) this.#conditions.note({ ...present, kind: 'raise' }, true);
      return present?.severity;
    }
    // Most states are good on most polls, and that is no news. But lists drop what operators clear.
    const news =
      observation.kind === 'raise' || present || action.operatorClears || !message.listed;
    if (news && list && observation.kind === 'clear')
      list.clears.set(keyOf(observation), observation);
    else if (news && !this.#isSecond(observation, message))
      this.#emit(observation, message, message.listed);
    return observation.kind === 'raise' ? observation.severity : undefined;
  }

  #read(
    action: ReadingAction,
    { resource: shared, understood = true }: RuleDefinition,
    label: string | undefined,
    severity: Severity | undefined,
    scope: Scope,
    message: Message,
  ): void {
    const name = action.name.text(scope);
    const like = action.like?.text(scope);
    if (action.declared && !this.profile.readings.has(like ?? name ?? '')) return;
    const raw = action.value.value(scope);
    const { sparse } = message;
    if (sparse && raw === undefined) return;
    const holder = action.resource ?? shared;
    const resource = holder?.text(scope);
    if (!isName(name) || (holder && !isName(resource))) {
      this.count('malformed', `${notAName("the reading's name or resource")}: ${message.text}`);
      return;
    }
    const scale = action.scale?.reduce(
      (all, each) => all * (numberOf(each.value(scope)) ?? NaN),
      1,
    );
    const unit = action.unit?.text(scope);
    const taken = this.#readings.take(
      { name, resource, unit, raw, like, scale, label, sparse, severity },
      understood && message.weight !== 'values',
    );
    if (!taken) return;
    const { reading, verdict, malformed } = taken;
    if (!understood) {
      reading.status = 'unknown';
      reading.notUnderstood = reading.value !== null || reading.states.length > 0;
    }
    message.readings?.add(reading.id);
    this.#replacing?.ids.add(reading.id);
    if (malformed) this.count('malformed', `${name} is not a number: ${message.text}`);
    this.sink.readings([reading], false);
    if (verdict) this.#emit(verdict, message);
  }

  #emit(
    observation: Raise | Clear | EventObservation,
    { weight = 'all', admits, raised }: Pick<Message, 'weight' | 'admits' | 'raised'>,
    listed = false,
  ): void {
    if (observation.kind === 'event') {
      if (weight === 'all') this.sink.observation(observation, true);
    } else if (weight !== 'values' && admits?.(observation) !== false) {
      this.#replacing?.keys.add(keyOf(observation));
      if (observation.kind === 'raise') raised?.(observation);
      const effect = this.#conditions.note(observation, listed);
      if (effect !== 'overridden') this.sink.observation(observation, effect === 'change');
    }
  }

  #malformed(reason: string, message: Message): void {
    this.reject('malformed', `${reason}: ${message.text}`);
  }
}
