import type { Command } from 'commander';
import type { SeverityProfileJson } from '../../alarms/json.ts';
import { describeMatch } from '../../filters/match.ts';
import { TraplineError } from '../../model/errors.ts';
import { act, show } from '../api-command.ts';
import { defineChange, defineVerbs } from '../control-commands.ts';
import { type MatchOptions, matchIn, withMatch } from '../match-options.ts';
import { optionsOf } from '../options.ts';

interface Options extends MatchOptions {
  assign?: string;
  after?: string;
  everything?: boolean;
}

const PATH = '/severities';
const NOUN = 'severity profile';
const ASSIGN = ['--assign <severity>', 'the severity that it gives, or not-alarmed'] as const;
const AFTER = ['--after <duration>', 'only once an alarm has been active this long'] as const;

function list(command: Command): Promise<void> {
  return show<SeverityProfileJson>(command, PATH, {}, 'No severity profiles.', [
    { title: 'NAME', value: ({ name }) => name },
    { title: 'FROM', value: ({ origin }) => origin },
    { title: 'ASSIGNS', value: ({ severity }) => severity, style: true },
    { title: 'AFTER', value: ({ after }) => after ?? '' },
    { title: 'MATCH', value: ({ match }) => describeMatch(match) },
  ]);
}

function keysOf(command: Command): { match: MatchOptions; severity?: string; after?: string } {
  const options = optionsOf<Options>(command);
  const { cause: probableCause, ...match } = matchIn(options);
  return {
    match: { ...match, ...(probableCause && { probableCause }) },
    severity: options.assign,
    after: options.after,
  };
}

function add(command: Command, name: string | undefined): Promise<void> {
  const keys = keysOf(command);
  if (Object.keys(keys.match).length > 0 === (optionsOf<Options>(command).everything === true)) {
    throw new TraplineError(
      'usage',
      'say what it applies to: a match such as --type los, or --everything',
    );
  }
  return act<SeverityProfileJson>(
    command,
    PATH,
    { name, ...keys },
    ({ name, severity, after, match }) =>
      `Added ${NOUN} ${name}: ${severity}${after ? ` after ${after}` : ''} for ${describeMatch(match)}.`,
  );
}

export function define(command: Command): void {
  command.action(() => list(command));
  command
    .command('list')
    .description('List the profiles in the order in which they are tried')
    .action((_, self: Command) => list(self));
  withMatch(
    command.command('add [name]').description('Add a profile, ahead of the configured ones'),
  )
    .requiredOption(...ASSIGN)
    .option(...AFTER)
    .option('--everything', 'every alarm and event of the site')
    .action((name: string | undefined, _, self: Command) => add(self, name));
  withMatch(defineChange(command, PATH, NOUN, keysOf))
    .option(...ASSIGN)
    .option(...AFTER);
  defineVerbs(command, PATH, NOUN, ['remove']);
}
