import * as z from 'zod';

/** The JSON Schema of what a user may write, for editors. */
export function jsonSchemaOf(schema: z.ZodType, title: string): object {
  const generated = z.toJSONSchema(schema, {
    target: 'draft-7',
    io: 'input',
    unrepresentable: 'any',
    override: ({ jsonSchema }): void => {
      // `list` in values.ts also takes one item without brackets.
      if (!jsonSchema.orSingle) return;
      const { type, items, maxItems } = jsonSchema;
      for (const key of ['orSingle', 'type', 'items', 'maxItems']) delete jsonSchema[key];
      if (items)
        jsonSchema.anyOf = [{ type, items, maxItems }, items as z.core.JSONSchema.JSONSchema];
    },
  });
  return { title, ...generated };
}
