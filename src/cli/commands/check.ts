import type { Command } from 'commander';
import { UserDocument } from '../../config/document.ts';
import { checkDocument } from '../../gateway/check.ts';
import { configFile, optionsOf } from '../options.ts';
import { print, printJson } from '../output.ts';

export function define(command: Command): void {
  command
    .argument('[file]', "a gateway's or a manager's configuration, in place of --config")
    .addHelpText(
      'after',
      "\nIt also reads the files that it names, and runs the examples of each source's profile.\nIt contacts nothing. Warnings go to standard error and leave the status 0.",
    )
    .action(async (given: string | undefined) => {
      const options = optionsOf(command);
      const file = given ?? configFile(options);
      const { counts, warnings } = await checkDocument(UserDocument.read(file));
      if (options.json) return printJson({ file, valid: true, ...counts, warnings });
      for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
      const summary = Object.entries(counts).map(
        ([what, count]) => `${count} ${count === 1 ? what.slice(0, -1) : what}`,
      );
      print(`${file} is valid: ${summary.join(', ')}.`, 'green');
    });
}
