import { resolve } from 'node:path';
import type { Command } from 'commander';
import { Client } from '../client.ts';
import { optionsOf } from '../options.ts';
import { print, printJson } from '../output.ts';

const PATIENCE = 3_600_000;

export function define(command: Command): void {
  command
    .argument('<dir>', 'a new folder that the gateway may write to')
    .addHelpText(
      'after',
      '\nTo restore, stop the gateway and put this folder in place of its state folder.\nIt then takes a new epoch, and every manager gets the list afresh.',
    )
    .action(async (dir: string) => {
      const options = optionsOf(command);
      const client = await Client.for(options, PATIENCE);
      const result = await client.post<{ file: string }>('/backup', { dir: resolve(dir) });
      if (options.json) printJson(result);
      else print(`Wrote ${result.file}. Its folder can serve as a state folder.`);
    });
}
