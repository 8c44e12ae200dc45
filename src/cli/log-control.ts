import type { Command } from 'commander';
import type { LogStateJson } from '../alarms/json.ts';
import { describeMatch } from '../filters/match.ts';
import { act, ask } from './api-command.ts';
import { type MatchOptions, matchIn } from './match-options.ts';
import { optionsOf } from './options.ts';

function describe({ suspended, halted, match, kinds, records, bytes }: LogStateJson): string {
  const takes = `takes ${describeMatch(match)}${kinds ? `, as ${kinds.join(', ')}` : ''}`;
  const state = halted ? 'is full and has halted' : suspended ? 'is suspended' : takes;
  return `The log ${state}. It holds ${records} record(s) in ${bytes} bytes.`;
}

/** Adds the subcommands of `trapline log` that decide what is written. */
export function defineLogControl(log: Command): void {
  log
    .command('state')
    .description("Show the log's size and filter")
    .action((_, self: Command) => ask(self, '/log/state', {}, describe));
  log
    .command('suspend')
    .description('Write nothing but audit records; alarms are still delivered')
    .action((_, self: Command) => act(self, '/log/suspend', {}, describe));
  log
    .command('resume')
    .description('Write the log again')
    .action((_, self: Command) => act(self, '/log/resume', {}, describe));
  log
    .command('filter')
    .description('Write only what fits the match and --kind; with neither, everything')
    .action((_, self: Command) => {
      const options = optionsOf<MatchOptions & { kind?: string[] }>(self);
      return act(self, '/log/filter', { match: matchIn(options), kinds: options.kind }, describe);
    });
}
