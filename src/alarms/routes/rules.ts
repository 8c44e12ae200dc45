import * as z from 'zod';
import { describeMatch } from '../../filters/match.ts';
import { type Route, route } from '../../http/route.ts';
import { ruleSchema } from '../config.ts';
import { describeRule } from '../describe-rule.ts';
import { type RuleJson, ruleJsonSchema } from '../json.ts';
import type { Rule } from '../rules.ts';
import { nameParameter, type RouteContext } from './context.ts';

const UNITS = [
  [86_400_000, 'd'],
  [3_600_000, 'h'],
  [60_000, 'm'],
  [1000, 's'],
] as const;

/** As the configuration would have it, with nothing rounded away. */
function written(ms: number): string {
  const [size, unit] = UNITS.find(([each]) => ms % each === 0) ?? [1, 'ms'];
  return `${ms / size}${unit}`;
}

function ruleJson(rule: Rule, alarms = 0): RuleJson {
  const { name, origin, match, threshold, transient, toggle } = rule;
  return {
    name,
    origin,
    match: { ...match },
    threshold: threshold && { count: threshold.count, window: written(threshold.window) },
    transient: transient && { activeFor: written(transient.activeFor) },
    toggle: toggle && {
      count: toggle.count,
      startWindow: written(toggle.startWindow),
      settleWindow: written(toggle.settleWindow),
    },
    alarms,
  };
}

export function ruleRoutes({ list, operations, views, change }: RouteContext): Route[] {
  return [
    route({
      method: 'GET',
      path: '/rules',
      summary: 'The rules, in the order in which they are tried',
      result: z.array(ruleJsonSchema),
      handle: () => {
        const held = views.heldCounts(({ rule }) => (rule?.held || rule?.frozen) && rule.name);
        return list.rules.all.map((rule) => ruleJson(rule, held.get(rule.name)));
      },
    }),
    route({
      method: 'POST',
      path: '/rules',
      summary: 'Add a rule, written as in the configuration',
      body: ruleSchema,
      result: ruleJsonSchema,
      handle: ({ body, actor }) =>
        change((tx) => {
          const rule = ruleJson(list.rules.add(tx, body));
          const meaning = `${describeRule(rule)} for ${describeMatch(body.match)}`;
          operations.audit(tx, actor, `Added rule ${rule.name}: ${meaning}`);
          list.reviewAll(tx);
          return rule;
        }),
    }),
    route({
      method: 'POST',
      path: '/rules/:name/remove',
      summary: 'Remove an added rule, and report what it held',
      params: nameParameter,
      result: ruleJsonSchema,
      handle: ({ params, actor }) =>
        change((tx) => {
          const rule = list.rules.remove(tx, params.name);
          operations.audit(tx, actor, `Removed rule ${rule.name}`);
          list.reviewAll(tx);
          return ruleJson(rule);
        }),
    }),
  ];
}
