import type { Command } from 'commander';
import { MODULE, yangModule } from '../../north/http/restconf/alarm-types.ts';
import { optionsOf } from '../options.ts';
import { printJson } from '../output.ts';

export function define(command: Command): void {
  command.action((): void => {
    if (optionsOf(command).json) printJson({ ...MODULE, text: yangModule() });
    else process.stdout.write(yangModule());
  });
}
