import * as z from 'zod';
import { type Route, route } from '../../http/route.ts';
import { type RuleSettings, ruleSchema } from '../config.ts';
import { type Named, refuseTaken } from '../control/control.ts';
import { writtenRule } from '../control/rules.ts';
import { type RuleJson, ruleJsonSchema } from '../json.ts';
import type { RouteContext } from './context.ts';
import { controlRoutes } from './control.ts';

function ruleJson(rule: RuleSettings & Named, alarms = 0): RuleJson {
  return { name: rule.name, origin: rule.origin, ...writtenRule(rule), alarms };
}

export function ruleRoutes({ list, controls: { rules }, views, change }: RouteContext): Route[] {
  return [
    route({
      method: 'GET',
      path: '/rules',
      summary: 'The rules, in the order in which they are tried',
      result: z.array(ruleJsonSchema),
      handle: () => {
        const held = views.heldCounts(({ rule }) => (rule?.held || rule?.frozen) && rule.name);
        return rules.all().map((rule) => ruleJson(rule, held.get(rule.name)));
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
          const { name = list.rules.settings.freeName() } = body;
          refuseTaken(rules, name);
          return ruleJson(rules.put(tx, actor, name, body));
        }),
    }),
    route({
      method: 'POST',
      path: '/rules/remove-all',
      summary: 'Remove every added rule, and report what they held',
      result: z.object({ removed: z.int() }),
      handle: ({ actor }) => change((tx) => ({ removed: rules.removeAll(tx, actor) })),
    }),
    ...controlRoutes({
      path: '/rules',
      control: rules,
      result: ruleJsonSchema,
      json: ruleJson,
      change,
    }),
  ];
}
