// The subcommands that every kind of run-time setting has.
import type { Command } from 'commander';
import { TraplineError } from '../model/errors.ts';
import { act } from './api-command.ts';

const VERBS = {
  remove: ['Remove an added', 'Removed'],
  suspend: ['Suspend a', 'Suspended'],
  resume: ['Resume a', 'Resumed'],
} as const;

export function defineVerbs(
  parent: Command,
  path: string,
  noun: string,
  verbs: readonly (keyof typeof VERBS)[],
): void {
  for (const verb of verbs) {
    const [summary, done] = VERBS[verb];
    parent
      .command(`${verb} <name>`)
      .description(`${summary} ${noun}`)
      .action((name: string, _, self: Command) =>
        act(
          self,
          `${path}/${encodeURIComponent(name)}/${verb}`,
          {},
          () => `${done} ${noun} ${name}.`,
        ),
      );
  }
}

/** Adds `change NAME`. `keysOf` reads the flags that the caller adds to the command that this returns. */
export function defineChange(
  parent: Command,
  path: string,
  noun: string,
  keysOf: (self: Command) => object,
): Command {
  return parent
    .command('change <name>')
    .description(`Change an added ${noun}; what you leave out stays`)
    .option('--unset <keys...>', 'keys to remove, such as match.source')
    .action((name: string, { unset = [] }: { unset?: string[] }, self: Command) => {
      const patch = JSON.parse(JSON.stringify(keysOf(self)));
      for (const [top = '', below] of unset.map((key) => key.split('.'))) {
        patch[top] = below === undefined ? null : { ...patch[top], [below]: null };
      }
      if (Object.values(patch).every((value) => JSON.stringify(value) === '{}')) {
        throw new TraplineError('usage', 'nothing to change; give a flag, as "--help" lists them');
      }
      return act(
        self,
        `${path}/${encodeURIComponent(name)}/change`,
        patch,
        () => `Changed ${noun} ${name}.`,
      );
    });
}
