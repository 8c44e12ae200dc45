import * as z from 'zod';
import { choice } from '../config/values.ts';
import type { Protocol, Shape } from './protocol.ts';
import { commonKeys, type ProfileFile, rule } from './schema.ts';

/** A key that protocols define differently takes any of their forms. */
function united(shapes: readonly (Shape | undefined)[]): Shape {
  const all: Shape = {};
  for (const [key, schema] of shapes.flatMap((shape) => Object.entries(shape ?? {}))) {
    const before = all[key];
    all[key] = before && before !== schema ? z.union([before, schema]).optional() : schema;
  }
  return all;
}

/** One profile file in any of these protocols. */
export function profileSchema(protocols: readonly Protocol[]): z.ZodType<ProfileFile> {
  const { protocol, messages } = commonKeys;
  const rules = z.array(rule.extend(united(protocols.map(({ ruleKeys }) => ruleKeys))));
  return z.strictObject({
    ...commonKeys,
    protocol: choice(protocols.map(({ name }) => name))
      .optional()
      .describe(protocol.description ?? ''),
    ...united(protocols.map(({ keys }) => keys)),
    messages: rules
      .max(2000)
      .optional()
      .describe(messages.description ?? ''),
  }) as z.ZodType<ProfileFile>;
}
