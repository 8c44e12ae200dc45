import type { Command } from 'commander';
import { describeRule } from '../../alarms/describe-rule.ts';
import type { RuleJson } from '../../alarms/json.ts';
import { describeMatch } from '../../filters/match.ts';
import { TraplineError } from '../../model/errors.ts';
import { act, show } from '../api-command.ts';
import { type MatchOptions, matchIn, withMatch } from '../match-options.ts';
import { optionsOf } from '../options.ts';

type Options = MatchOptions & Partial<Record<string, string>>;

async function list(command: Command): Promise<void> {
  await show<RuleJson>(command, '/rules', {}, 'No rules.', [
    { title: 'NAME', value: (rule) => rule.name },
    { title: 'FROM', value: (rule) => rule.origin },
    { title: 'HOLDS', value: (rule) => rule.alarms, right: true },
    { title: 'RULE', value: describeRule },
    { title: 'MATCH', value: (rule) => describeMatch(rule.match) },
  ]);
}

async function add(command: Command, keys: readonly string[]): Promise<void> {
  const options = optionsOf<Options>(command);
  const values = Object.fromEntries(keys.map((key) => [key, options[key]]));
  const body = { name: options.name, match: matchIn(options), [command.name()]: values };
  await act<RuleJson>(
    command,
    '/rules',
    body,
    (rule) => `Added rule ${rule.name}: ${describeRule(rule)} for ${describeMatch(rule.match)}.`,
  );
}

async function remove(command: Command, name: string | undefined): Promise<void> {
  if ((name === undefined) !== (optionsOf<{ all?: boolean }>(command).all === true)) {
    throw new TraplineError('usage', "give either a rule's name or --all");
  }
  if (name === undefined) {
    return act<{ removed: number }>(
      command,
      '/rules/remove-all',
      {},
      ({ removed }) => `Removed ${removed} rule(s).`,
    );
  }
  await act<RuleJson>(
    command,
    `/rules/${encodeURIComponent(name)}/remove`,
    {},
    (rule) => `Removed rule ${rule.name}.`,
  );
}

export function define(command: Command): void {
  command.action(() => list(command));
  command
    .command('list')
    .description('List the rules in the order in which they are tried')
    .action((_, self: Command) => list(self));
  const adding = command.command('add').description('Add a rule, ahead of the configured ones');
  const kind = (name: string, description: string, keys: readonly string[]): Command =>
    withMatch(adding.command(name).description(description))
      .option('--name <name>', 'a name for the rule')
      .action((_, self: Command) => add(self, keys));
  kind('threshold', 'Report only the raise that makes a count', ['count', 'window'])
    .requiredOption('--count <n>', 'how many raises')
    .requiredOption('--window <duration>', 'within this time');
  kind('transient', 'Report an alarm once it has lasted', ['activeFor']).requiredOption(
    '--active-for <duration>',
    'how long it must last',
  );
  kind('toggle', 'Quiet an alarm that comes and goes', ['count', 'startWindow', 'settleWindow'])
    .requiredOption('--count <n>', 'how many raises start the toggling')
    .requiredOption('--start-window <duration>', 'within this time')
    .requiredOption('--settle-window <duration>', 'the time without change that ends it');
  command
    .command('remove [name]')
    .description('Remove an added rule, and report what it held')
    .option('--all', 'every added rule')
    .action((name: string | undefined, _, self: Command) => remove(self, name));
}
