import type { Command } from 'commander';
import { describeMonitor } from '../pm/describe-monitor.ts';
import type { MonitorJson } from '../pm/json.ts';
import { act, show } from './api-command.ts';
import { defineChange, defineVerbs } from './control-commands.ts';
import { optionsOf } from './options.ts';

const PATH = '/pm/monitors';

function withKeys(command: Command): Command {
  return command
    .option('--readings <globs...>', 'the readings that it watches, as SOURCE/NAME')
    .option('--points <globs...>', 'or the monitored points')
    .option('--counter <name>', 'for points: es, ses or bbe; --period gives the window')
    .option('--high <value>', 'crossed at or above this')
    .option('--low <value>', 'crossed at or below this')
    .option('--hysteresis <value>', 'how far back the value must go to clear')
    .option('--samples <n>', 'how many values in a row raise, and clear')
    .option('--severity <severity>', 'of its alarms; minor by default')
    .option('--override', "replace the reading's own limits");
}

function keysOf(command: Command): object {
  const { unset: _, ...keys } = command.opts();
  // "trapline pm" takes this flag wherever it stands.
  return { ...keys, period: optionsOf<{ period?: string }>(command).period };
}

export function defineMonitors(monitors: Command): void {
  monitors.action(() =>
    show<MonitorJson>(monitors, PATH, {}, 'No threshold monitors.', [
      { title: 'MONITOR', value: ({ name }) => name },
      { title: 'FROM', value: ({ origin }) => origin },
      {
        title: 'STATE',
        value: ({ suspended }) => (suspended ? 'suspended' : 'active'),
        style: true,
      },
      { title: 'RAISES', value: describeMonitor },
    ]),
  );
  withKeys(monitors.command('add [name]').description('Add a threshold monitor')).action(
    (name: string | undefined, _, self: Command) =>
      act<MonitorJson>(
        self,
        PATH,
        { name, ...keysOf(self) },
        (added) => `Added monitor ${added.name}: ${describeMonitor(added)}.`,
      ),
  );
  withKeys(defineChange(monitors, PATH, 'monitor', keysOf));
  defineVerbs(monitors, PATH, 'monitor', ['suspend', 'resume', 'remove']);
}
