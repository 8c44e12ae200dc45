import { resolve } from 'node:path';
import type { Command } from 'commander';
import { clientOf, present } from '../api-command.ts';

const PATIENCE = 3_600_000;

export function define(command: Command): void {
  command
    .argument('<dir>', 'a new folder that the gateway or manager may write to')
    .addHelpText(
      'after',
      '\nTo restore, stop the gateway or manager and put this folder in place of its state folder.\nA gateway then takes a new epoch, and every manager gets the list afresh.',
    )
    .action(async (dir: string) => {
      const client = await clientOf(command, PATIENCE);
      const result = await client.post<{ file: string }>('/backup', { dir: resolve(dir) });
      present(
        command,
        result,
        () => `Wrote ${result.file}. Its folder can serve as a state folder.`,
      );
    });
}
