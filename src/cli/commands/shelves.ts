import type { Command } from 'commander';
import type { ShelfJson } from '../../alarms/json.ts';
import { describeMatch } from '../../filters/match.ts';
import { TraplineError } from '../../model/errors.ts';
import { shortTime } from '../alarm-explanation.ts';
import { show } from '../api-command.ts';
import {
  type MatchOptions,
  matchIn,
  type TermOptions,
  termsIn,
  withMatch,
  withTerms,
} from '../match-options.ts';
import { optionsOf } from '../options.ts';
import { actAtSite, withSite } from '../site-option.ts';

interface Options extends MatchOptions, TermOptions {
  alarm?: string;
  everything?: boolean;
}

function describeTerms({ from, until, schedule }: ShelfJson): string {
  const parts = [from && `from ${shortTime(from)}`, until && `until ${shortTime(until)}`, schedule];
  return parts.filter(Boolean).join(' ') || 'until removed';
}

async function list(command: Command): Promise<void> {
  await show<ShelfJson>(command, '/shelves', {}, 'No shelves.', [
    { title: 'NAME', value: (shelf) => shelf.name },
    { title: 'FROM', value: (shelf) => shelf.user ?? shelf.origin },
    { title: 'HOLDS', value: (shelf) => (shelf.holding ? shelf.alarms : 'not now'), right: true },
    { title: 'WHEN (UTC)', value: describeTerms },
    { title: 'MATCH', value: (shelf) => describeMatch(shelf.match) },
    { title: 'REASON', value: (shelf) => shelf.reason },
  ]);
}

async function add(command: Command, name: string | undefined): Promise<void> {
  const options = optionsOf<Options>(command);
  const match = matchIn(options);
  const { alarm, everything } = options;
  if ([Object.keys(match).length > 0, alarm, everything].filter(Boolean).length !== 1) {
    const message = 'say what to shelve: a match such as --source NAME, --alarm ID or --everything';
    throw new TraplineError('usage', message);
  }
  if (alarm && name !== undefined) {
    throw new TraplineError('usage', "an alarm's own shelf is named after it; leave the name out");
  }
  const path = alarm ? `/alarms/${encodeURIComponent(alarm)}/shelve` : '/shelves';
  const body = alarm ? termsIn(options) : { name, match, ...termsIn(options) };
  await actAtSite<ShelfJson>(
    command,
    path,
    body,
    (shelf) =>
      `Added shelf ${shelf.name}, ${describeTerms(shelf)}. It holds ${shelf.alarms} alarm(s).`,
  );
}

async function remove(command: Command, name: string): Promise<void> {
  await actAtSite<ShelfJson>(
    command,
    `/shelves/${encodeURIComponent(name)}/remove`,
    {},
    (shelf) => `Removed shelf ${shelf.name}, which held ${shelf.alarms} alarm(s).`,
  );
}

export function define(command: Command): void {
  withSite(command).action(() => list(command));
  command
    .command('list')
    .description('List the shelves')
    .action((_, self: Command) => list(self));
  withTerms(withMatch(command.command('add [name]').description('Hold alarms and events back')))
    .option('--alarm <id>', 'this alarm alone')
    .option('--everything', 'every alarm and event of the site')
    .action((name: string | undefined, _, self: Command) => add(self, name));
  command
    .command('remove <name>')
    .description('Remove an added shelf, and report what is still active')
    .action((name: string, _, self: Command) => remove(self, name));
}
