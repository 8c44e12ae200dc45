import type { Command } from 'commander';
import { act } from '../api-command.ts';

export function define(command: Command): void {
  command
    .addHelpText(
      'after',
      '\nThe gateway or manager reads the file that it was started with. If that is invalid, nothing changes.',
    )
    .action(() =>
      act<Record<string, number>>(
        command,
        '/reload',
        {},
        (counts) =>
          `Reloaded: ${Object.entries(counts)
            .map(([what, count]) => `${count} ${what.slice(0, -1)}(s)`)
            .join(', ')}.`,
      ),
    );
}
