import { Command } from 'commander';
import { packageVersion } from '../model/package.ts';
import { CATALOGUE } from './catalogue.ts';

/** The command that `args` run, or ask help on. */
export function commandIn(args: readonly string[]): string | undefined {
  return args.find(
    (arg, at) =>
      !arg.startsWith('-') && arg !== 'help' && !/^--(config|state)$/.test(args[at - 1] ?? ''),
  );
}

/** Builds the command line, with the details of the commands that `wanted` picks. */
export async function buildProgram(wanted: (name: string) => boolean): Promise<Command> {
  const program = new Command('trapline')
    .description('Delivers the alarms of servers and radio sites to an OSS, with none lost')
    .version(packageVersion())
    .option('--config <file>', 'the configuration (or TRAPLINE_CONFIG; else ./trapline.yaml)')
    .option('--state <dir>', 'the state folder of a gateway or manager')
    .option('--json', 'print JSON alone on standard output')
    .configureHelp({ showGlobalOptions: true })
    // An unknown `--option=VALUE` or `-xVALUE` may hold a secret.
    .configureOutput({
      outputError: (text, write) =>
        write(text.replace(/(unknown option '(?:--[\w-]+|-\w))[^']*'/, "$1'")),
    })
    .exitOverride();
  for (const [heading, entries] of Object.entries(CATALOGUE)) {
    for (const [name, summary, load] of entries) {
      const command = program
        .command(name)
        .description(summary)
        .summary(summary)
        .helpGroup(heading);
      if (wanted(name)) (await load()).define(command, () => buildProgram(() => true));
    }
  }
  return program.helpCommand('help [command]', 'Explain a command');
}
