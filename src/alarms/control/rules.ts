// The operations of 3GPP TS 32.122, 6.2.
import { describeMatch } from '../../filters/match.ts';
import type { Actor } from '../../model/alarm.ts';
import { TraplineError } from '../../model/errors.ts';
import type { Transaction } from '../../model/storage.ts';
import { type RuleSettings, ruleSchema } from '../config.ts';
import { describeRule } from '../describe-rule.ts';
import type { RuleJson } from '../json.ts';
import type { AlarmList } from '../list.ts';
import type { Operations } from '../operations.ts';
import type { AlarmControls } from '../service.ts';
import type { Named } from './control.ts';
import { writtenDuration } from './written.ts';

export function writtenRule(rule: RuleSettings): Omit<RuleJson, 'name' | 'origin' | 'alarms'> {
  const { match, threshold, transient, toggle } = rule;
  return {
    match: { ...match },
    threshold: threshold && { count: threshold.count, window: writtenDuration(threshold.window) },
    transient: transient && { activeFor: writtenDuration(transient.activeFor) },
    toggle: toggle && {
      count: toggle.count,
      startWindow: writtenDuration(toggle.startWindow),
      settleWindow: writtenDuration(toggle.settleWindow),
    },
  };
}

/** Equal for rules that differ only in their names, or in the order of a match's values. */
function meaningOf({ match, threshold, transient, toggle }: RuleSettings): string {
  const sorted = Object.entries(match).map(([key, values]) => [key, [...new Set(values)].sort()]);
  return JSON.stringify([sorted, threshold, transient, toggle]);
}

export function ruleControl(list: AlarmList, operations: Operations): AlarmControls['rules'] {
  const { settings: rules } = list.rules;
  const check = (name: string, settings: RuleSettings): void => {
    rules.check(name);
    const meaning = meaningOf(settings);
    const twin = rules.all().find((rule) => rule.name !== name && meaningOf(rule) === meaning);
    if (twin) throw new TraplineError('conflict', `this rule is already active, as "${twin.name}"`);
  };
  const done = (tx: Transaction, actor: Actor, text: string): void => {
    operations.audit(tx, actor, text);
    list.reviewAll(tx);
  };
  return {
    noun: rules.noun,
    schema: ruleSchema,
    keys: ruleSchema.shape,
    room: () => rules.room(),
    all: () => rules.all(),
    written: writtenRule,
    check,
    put(tx, actor, name, settings): RuleSettings & Named {
      check(name, settings);
      const { item, isNew } = rules.put(tx, name, settings);
      const meaning = `${describeRule(writtenRule(item))} for ${describeMatch(item.match)}`;
      done(tx, actor, `${isNew ? 'Added' : 'Changed'} rule ${name}: ${meaning}`);
      return item;
    },
    remove(tx, actor, name): RuleSettings & Named {
      const rule = rules.remove(tx, name);
      done(tx, actor, `Removed rule ${name}`);
      return rule;
    },
    removeAll(tx, actor): number {
      const names = rules.removeAll(tx);
      done(tx, actor, `Removed all ${names.length} added rule(s): ${names.join(', ')}`);
      return names.length;
    },
  };
}
