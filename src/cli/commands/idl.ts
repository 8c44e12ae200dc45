import type { Command } from 'commander';
import { idlText } from '../../north/corba/idl/text.ts';
import { optionsOf } from '../options.ts';
import { printJson } from '../output.ts';

export function define(command: Command): void {
  command.addHelpText('after', '\nExample:\n  trapline idl > irp.idl').action((): void => {
    if (optionsOf(command).json) printJson({ idl: idlText() });
    else process.stdout.write(idlText());
  });
}
