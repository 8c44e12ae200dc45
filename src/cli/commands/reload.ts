import type { Command } from 'commander';
import { act } from '../api-command.ts';

export function define(command: Command): void {
  command
    .addHelpText(
      'after',
      '\nThe gateway reads the file that it was started with. If that is invalid, nothing changes.',
    )
    .action(() =>
      act<{ sources: number; managers: number }>(
        command,
        '/reload',
        {},
        ({ sources, managers }) => `Reloaded: ${sources} source(s), ${managers} manager(s).`,
      ),
    );
}
