import type { Command } from 'commander';
import { Client } from '../client.ts';
import { optionsOf } from '../options.ts';
import { print, printJson } from '../output.ts';

export function define(command: Command): void {
  command
    .addHelpText(
      'after',
      '\nThe gateway reads the file that it was started with. If that is invalid, nothing changes.',
    )
    .action(async () => {
      const options = optionsOf(command);
      const client = await Client.for(options);
      const result = await client.post<{ sources: number; managers: number }>('/reload');
      if (options.json) printJson(result);
      else print(`Reloaded: ${result.sources} source(s), ${result.managers} manager(s).`);
    });
}
