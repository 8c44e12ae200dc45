import { createHash } from 'node:crypto';
import { MatchList } from '../filters/match.ts';
import type { Alarm } from '../model/alarm.ts';
import { TraplineError } from '../model/errors.ts';
import type { Storage, StoredMap, Transaction } from '../model/storage.ts';
import { MOST_POLICIES, type RuleSettings } from './config.ts';
import type { Entry, RuleState, StatusChangeKind } from './entry.ts';

export interface Rule extends RuleSettings {
  readonly name: string;
  readonly key: string;
  readonly origin: 'configuration' | 'operator';
}

function ruleOf(settings: RuleSettings, name: string, origin: Rule['origin']): Rule {
  const { match, threshold, transient, toggle } = settings;
  const meaning = JSON.stringify([match, threshold, transient, toggle]);
  const key = createHash('sha256').update(meaning).digest('base64url').slice(0, 12);
  return { ...settings, name, key, origin };
}

function counted(state: RuleState | undefined, now: number, window: number): number[] {
  return [...(state?.raises ?? []).filter((time) => now - time <= window), now];
}

/**
 * The three rules of 3GPP TS 32.122, as a step from one state to the next. Without `change` it
 * only looks at the time, and gives the same object back unless that has run out.
 */
function step(
  rule: Rule,
  state: RuleState | undefined,
  alarm: Alarm,
  change: StatusChangeKind | undefined,
  now: number,
): RuleState | undefined {
  const { key, name, threshold, transient, toggle } = rule;
  if (change === undefined) return now >= (state?.until ?? Infinity) ? undefined : state;
  if (toggle && state?.frozen) return { ...state, until: now + toggle.settleWindow };
  if (change === 'changed') return state;
  if (change === 'cleared') return state?.raises && { key, name, raises: state.raises };

  if (transient) return { key, name, held: 'transient', until: now + transient.activeFor };
  if (threshold) {
    const raises = counted(state, now, threshold.window);
    return raises.length < threshold.count ? { key, name, raises, held: 'threshold' } : undefined;
  }
  if (!toggle) return undefined;
  const raises = counted(state, now, toggle.startWindow);
  if (raises.length < toggle.count) return { key, name, raises };
  return { key, name, frozen: alarm, until: now + toggle.settleWindow };
}

/** The rules in force: those that operators added, oldest first, then the configuration's. */
export class Rules {
  readonly #added: StoredMap<RuleSettings & { order: number }>;
  readonly #storage: Storage;
  #configured: readonly RuleSettings[];
  #inForce: MatchList<Rule>;

  constructor(storage: Storage, configured: readonly RuleSettings[]) {
    this.#storage = storage;
    this.#added = storage.map('alarms.rules');
    this.#configured = configured;
    this.#inForce = this.#compile();
  }

  get all(): readonly Rule[] {
    return this.#inForce.items;
  }

  /** The alarm's rule state after a change, or after time has passed. */
  next(
    state: RuleState | undefined,
    alarm: Alarm,
    change: StatusChangeKind | undefined,
    now: number,
  ): RuleState | undefined {
    if (state === undefined && change !== 'raised') return undefined;
    const rule = this.#inForce.first(alarm);
    if (rule === undefined) return undefined;
    if (state === undefined || state.key === rule.key) {
      const named = state && state.name !== rule.name ? { ...state, name: rule.name } : state;
      return step(rule, named, alarm, change, now);
    }
    // Another rule has taken over. To it, an alarm that nobody has heard of is a new one.
    return step(rule, undefined, alarm, state.held && !alarm.cleared ? 'raised' : change, now);
  }

  /** Whether purging the alarm would lose a raise that still counts. */
  isCounting({ rule: state }: Entry): boolean {
    const last = state?.raises?.at(-1);
    if (last === undefined) return false;
    const rule = this.all.find(({ key }) => key === state?.key);
    const window = rule?.threshold?.window ?? rule?.toggle?.startWindow ?? 0;
    return this.#storage.steady() - last <= window;
  }

  configure(tx: Transaction, configured: readonly RuleSettings[]): void {
    const before = { configured: this.#configured, inForce: this.#inForce };
    tx.onRollback(() => {
      this.#configured = before.configured;
      this.#inForce = before.inForce;
    });
    this.#configured = configured;
    this.#inForce = this.#compile();
  }

  add(tx: Transaction, settings: RuleSettings): Rule {
    if (this.#added.size >= MOST_POLICIES) {
      throw new TraplineError('limit', `${MOST_POLICIES} rules have been added; remove one first`);
    }
    const taken = (name: string): boolean => this.all.some((rule) => rule.name === name);
    if (settings.name !== undefined && taken(settings.name)) {
      const message = `there is already a rule "${settings.name}"; remove it or choose another name`;
      throw new TraplineError('conflict', message);
    }
    let order = Math.max(0, ...[...this.#added.values()].map((rule) => rule.order)) + 1;
    while (taken(`added-${order}`)) order++;
    const name = settings.name ?? `added-${order}`;
    this.#added.set(tx, name, { ...settings, order });
    this.configure(tx, this.#configured);
    return ruleOf(settings, name, 'operator');
  }

  remove(tx: Transaction, name: string): Rule {
    const rule = this.all.find((each) => each.name === name);
    if (!rule) {
      throw new TraplineError('not-found', `there is no rule "${name}"; see "trapline rules"`);
    }
    if (rule.origin === 'configuration') {
      const message = `rule "${name}" is in the configuration; remove it there and reload`;
      throw new TraplineError('conflict', message);
    }
    this.#added.delete(tx, name);
    this.configure(tx, this.#configured);
    return rule;
  }

  #compile(): MatchList<Rule> {
    const added = [...this.#added.entries()].sort(([, a], [, b]) => a.order - b.order);
    return new MatchList([
      ...added.map(([name, rule]) => ruleOf(rule, name, 'operator')),
      ...this.#configured.map((rule, at) =>
        ruleOf(rule, rule.name ?? `rules[${at}]`, 'configuration'),
      ),
    ]);
  }
}
