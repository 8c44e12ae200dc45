import { createHash } from 'node:crypto';
import { MatchList } from '../filters/match.ts';
import type { Alarm } from '../model/alarm.ts';
import { type Severity, severityRank } from '../model/severity.ts';
import type { Storage } from '../model/storage.ts';
import type { RuleSettings } from './config.ts';
import { NamedSettings } from './control/named-settings.ts';
import { amended, type Entry, type RuleState, type StatusChangeKind } from './entry.ts';

interface Rule extends RuleSettings {
  readonly name: string;
  readonly key: string;
}

function ruleOf(settings: RuleSettings & { name: string }): Rule {
  const { match, threshold, transient, toggle } = settings;
  const meaning = JSON.stringify([match, threshold, transient, toggle]);
  return {
    ...settings,
    key: createHash('sha256').update(meaning).digest('base64url').slice(0, 12),
  };
}

/** What has just happened to an alarm. */
interface Step {
  alarm: Alarm;
  /** The alarm before this change. */
  before: Alarm | undefined;
  change: StatusChangeKind;
  now: number;
}

/** What a rule remembers, apart from which rule it is. */
type Memory = Omit<RuleState, 'key' | 'name'>;

const isWorse = ({ severity }: Alarm, than: Severity | undefined): boolean =>
  than !== undefined && severityRank(severity) > severityRank(than);

function stillCounted(state: Memory | undefined, now: number, window: number): number[] {
  return (state?.raises ?? []).filter((time) => now - time <= window);
}

// The three rules of 3GPP TS 32.122, Annex A. They judge alike alarms, and by its section 3.1 those
// share a severity: so what is worse than all that a rule has been holding back always passes.

function thresholdStep(
  { count, window }: NonNullable<Rule['threshold']>,
  state: Memory | undefined,
  { alarm, before, change, now }: Step,
): Memory | undefined {
  // The first release stored no severity; the alarm's last one is the nearest thing.
  const worst = state?.worst ?? before?.severity;
  if (change === 'cleared') return state?.raises && { raises: state.raises, worst };
  if (change === 'changed')
    return state && !isWorse(alarm, worst) ? { ...state, worst } : undefined;
  const earlier = stillCounted(state, now, window);
  if (earlier.length + 1 >= count || (earlier.length > 0 && isWorse(alarm, worst)))
    return undefined;
  const raises = [...earlier, now];
  return { raises, held: 'threshold', worst: earlier.length > 0 ? worst : alarm.severity };
}

function transientStep(
  { activeFor }: NonNullable<Rule['transient']>,
  state: Memory | undefined,
  { alarm, before, change, now }: Step,
): Memory | undefined {
  if (change === 'cleared') return undefined;
  if (change === 'raised')
    return { held: 'transient', worst: alarm.severity, until: now + activeFor };
  if (state?.held) {
    const worst = state.worst ?? before?.severity;
    return isWorse(alarm, worst) ? undefined : { ...state, worst };
  }
  // Table A.2.2.3-1 delays a change too. Further changes do not put it off, or it might never go.
  const frozen = state?.frozen ?? before;
  if (!frozen || isWorse(alarm, frozen.severity)) return undefined;
  if (frozen.severity === alarm.severity && frozen.text === alarm.text) return undefined;
  return { frozen, delayed: true, until: state?.until ?? now + activeFor };
}

function toggleStep(
  { count, startWindow, settleWindow }: NonNullable<Rule['toggle']>,
  state: Memory | undefined,
  { alarm, change, now }: Step,
): Memory | undefined {
  const until = now + settleWindow;
  if (state?.frozen) {
    const previousSeverity = state.frozen.severity;
    if (change === 'cleared' || !isWorse(alarm, previousSeverity)) return { ...state, until };
    return { frozen: amended(alarm, { previousSeverity, trend: 'moreSevere' }), until };
  }
  if (change !== 'raised') return state;
  const raises = [...stillCounted(state, now, startWindow), now];
  return raises.length < count ? { raises } : { frozen: alarm, until };
}

function step(rule: Rule, state: Memory | undefined, happened: Step): RuleState | undefined {
  const { key, name, threshold, transient, toggle } = rule;
  let next: Memory | undefined;
  if (threshold) next = thresholdStep(threshold, state, happened);
  else if (transient) next = transientStep(transient, state, happened);
  else if (toggle) next = toggleStep(toggle, state, happened);
  return next && Object.assign({ key, name }, next);
}

/** The rules in force, and what they make of each alarm. */
export class Rules {
  readonly settings: NamedSettings<RuleSettings, MatchList<Rule>>;
  readonly #storage: Storage;

  constructor(storage: Storage, configured: readonly RuleSettings[]) {
    this.#storage = storage;
    const compile = (items: readonly (RuleSettings & { name: string })[]): MatchList<Rule> =>
      new MatchList(items.map(ruleOf));
    const kind = { noun: 'rule', map: 'alarms.rules', key: 'rules', compile };
    this.settings = new NamedSettings(storage, kind, configured);
  }

  /**
   * The alarm's rule state after a change. Without one it only looks at the time and the rules in
   * force, and gives the same object back unless they make a difference.
   */
  next(
    { rule: stored, alarm }: Entry,
    before: Alarm | undefined,
    change: StatusChangeKind | undefined,
    now: number,
  ): RuleState | undefined {
    if (stored === undefined && (change === undefined || change === 'cleared')) return undefined;
    const rule = this.settings.compiled.first(alarm);
    if (rule === undefined) return undefined;
    if (stored && stored.key !== rule.key) {
      // Another rule has taken over. To it, an alarm that nobody has heard of is a new one.
      const isNew = stored.held ? !alarm.cleared : change === 'raised';
      if (!isNew || isWorse(alarm, stored.worst ?? stored.frozen?.severity)) return undefined;
      return step(rule, undefined, { alarm, before, change: 'raised', now });
    }
    const state = stored && stored.name !== rule.name ? { ...stored, name: rule.name } : stored;
    if (change === undefined) return now >= (state?.until ?? Infinity) ? undefined : state;
    return step(rule, state, { alarm, before, change, now });
  }

  /** Whether purging the alarm would lose a raise that still counts. */
  isCounting({ rule: state }: Entry): boolean {
    const last = state?.raises?.at(-1);
    if (last === undefined) return false;
    const rule = this.settings.compiled.items.find(({ key }) => key === state?.key);
    const window = rule?.threshold?.window ?? rule?.toggle?.startWindow ?? 0;
    return this.#storage.steady() - last <= window;
  }
}
