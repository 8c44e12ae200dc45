import type { Command } from 'commander';
import { optionsOf } from './options.ts';

/** These commands serve a gateway and a manager alike, and may also be given after `manager`. */
const SHARED = {
  'check [file]': "Validate a manager's configuration",
  doctor: 'Try the ports, sites and outputs, and say what to fix',
  reload: 'Apply the changed configuration',
  'backup <dir>': 'Copy the state while the manager runs',
};

export function defineUpkeep(manager: Command, wholeProgram: () => Promise<Command>): void {
  const passOn = async (command: Command, flags: string[] = []): Promise<void> => {
    const { config, state, json } = optionsOf(command);
    const global = [config && ['--config', config], state && ['--state', state], json && '--json'];
    const args = [
      command.name(),
      ...global.filter(Boolean).flat(),
      ...flags,
      '--',
      ...command.args,
    ];
    await (await wholeProgram()).parseAsync(args as string[], { from: 'user' });
  };
  manager
    .command('init [file]')
    .description("Write a manager's commented configuration; the default is manager.yaml")
    .option('--force', 'replace the file if it exists')
    .action((_, { force }: { force?: boolean }, command: Command) =>
      passOn(command, force ? ['--manager', '--force'] : ['--manager']),
    );
  for (const [usage, description] of Object.entries(SHARED)) {
    const command = manager.command(usage).description(description);
    command.action(() => passOn(command));
  }
}
