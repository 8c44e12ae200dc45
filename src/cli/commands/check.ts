import type { Command } from 'commander';
import { UserDocument } from '../../config/document.ts';
import { gatewaySchema } from '../../config/gateway.ts';
import type { Problem } from '../../config/issues.ts';
import { TraplineError } from '../../model/errors.ts';
import { checkSourceProfile } from '../../profiles/index.ts';
import { detachedDriver } from '../../sources/detached.ts';
import { configFile, optionsOf } from '../options.ts';
import { print, printJson } from '../output.ts';

async function checkGateway(document: UserDocument): Promise<Record<string, number>> {
  const config = document.parse(gatewaySchema);
  const problems: Problem[] = [];
  let examples = 0;
  for (const [at, source] of config.sources.entries()) {
    try {
      await detachedDriver(source, at, config.state);
      examples += await checkSourceProfile(source);
    } catch (error) {
      if (!(error instanceof TraplineError)) throw error;
      problems.push(
        ...error.message.split('\n').map((message) => ({ path: ['sources', at], message })),
      );
    }
  }
  if (problems.length > 0) throw document.error(problems);
  const { sources, managers, rules } = config;
  return { sources: sources.length, managers: managers.length, rules: rules.length, examples };
}

async function checkManager(document: UserDocument): Promise<Record<string, number>> {
  const { managerSchema } = await import('../../manager/config.ts');
  return { outputs: document.parse(managerSchema).outputs.length };
}

export function define(command: Command): void {
  command
    .argument('[file]', "a gateway's or a manager's configuration, in place of --config")
    .addHelpText(
      'after',
      "\nIt also runs the examples of each source's profile. It contacts nothing.",
    )
    .action(async (given: string | undefined) => {
      const options = optionsOf(command);
      const file = given ?? configFile(options);
      const document = UserDocument.read(file);
      const keys = Object.keys(document.data as object);
      const ofManager = keys.includes('listen') && !keys.includes('site');
      const counts = await (ofManager ? checkManager : checkGateway)(document);
      const summary = Object.entries(counts).map(
        ([what, count]) => `${count} ${count === 1 ? what.slice(0, -1) : what}`,
      );
      if (options.json) printJson({ file, valid: true, ...counts });
      else print(`${file} is valid: ${summary.join(', ')}.`, 'green');
    });
}
