import type { Command } from 'commander';

const MATCH_FLAGS = {
  source: ['--source <name>', 'source name or glob'],
  resource: ['--resource <name>', 'resource name or glob'],
  subtree: ['--subtree <name>', 'a resource and everything below it'],
  type: ['--type <type>', 'alarm type or glob'],
  qualifier: ['--qualifier <text>', 'qualifier or glob'],
  severity: ['--severity <list>', 'critical, major, minor, warning or indeterminate'],
  eventType: ['--event-type <list>', 'X.733 event type'],
  cause: ['--cause <list>', 'X.733 probable cause'],
} as const;

export type MatchOptions = Partial<Record<keyof typeof MATCH_FLAGS, string[]>>;

function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** For a flag that takes fixed words, which may be repeated or joined by commas. */
export function words(value: string, earlier: string[] = []): string[] {
  return [...earlier, ...value.split(',')];
}

/** Adds the flags of a match. Each may be repeated. */
export function withMatch(command: Command): Command {
  for (const [flag, description] of Object.values(MATCH_FLAGS)) {
    command.option(flag, description, flag.endsWith('<list>') ? words : repeated);
  }
  return command;
}

/** The match among a command's options. */
export function matchIn(options: MatchOptions): MatchOptions {
  const keys = Object.keys(MATCH_FLAGS) as (keyof MatchOptions)[];
  return Object.fromEntries(keys.flatMap((key) => (options[key] ? [[key, options[key]]] : [])));
}

export type TermOptions = Partial<Record<'for' | 'from' | 'until' | 'reason', string>>;

/** Adds the flags that say when and why a shelf holds. */
export function withTerms(command: Command): Command {
  return command
    .option('--for <duration>', 'end after this long, such as 2h')
    .option('--from <time>', 'begin at this time, such as 2026-03-14T22:00:00Z')
    .option('--until <time>', 'end at this time')
    .option('--reason <text>', 'why');
}

export function termsIn({ for: length, from, until, reason }: TermOptions): TermOptions {
  return { for: length, from, until, reason };
}
