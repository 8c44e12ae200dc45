import { Argument, type Command } from 'commander';
import type { ZodType } from 'zod';
import { jsonSchemaOf } from '../../config/json-schema.ts';
import { printJson } from '../output.ts';

const SCHEMAS: Record<string, () => Promise<ZodType>> = {
  gateway: async () => (await import('../../gateway/config.ts')).gatewaySchema,
  manager: async () => (await import('../../manager/config.ts')).managerSchema,
  profile: async () =>
    (await import('../../profiles/file-schema.ts')).profileSchema(
      await (await import('../../gateway/drivers.ts')).allProtocols(),
    ),
};

export function define(command: Command): void {
  command
    .addArgument(
      new Argument('[of]', 'the kind of file').choices(Object.keys(SCHEMAS)).default('gateway'),
    )
    .addHelpText(
      'after',
      '\nSave it, and begin the YAML file with:\n  # yaml-language-server: $schema=trapline.schema.json',
    )
    .action(async (of: string) => {
      const schema = await (SCHEMAS[of] as () => Promise<ZodType>)();
      printJson(jsonSchemaOf(schema, `Trapline ${of}`));
    });
}
