import type { Command } from 'commander';
import type { ForwardingJson } from '../../alarms/json.ts';
import { describeMatch } from '../../alarms/match.ts';
import { Client } from '../client.ts';
import { optionsOf } from '../options.ts';
import { print, printJson, printTable } from '../output.ts';

function describeFilter({ filter = [{}], rootCausesOnly }: ForwardingJson): string {
  return filter.map(describeMatch).join(' or ') + (rootCausesOnly ? ', root causes only' : '');
}

function printManagers(managers: readonly ForwardingJson[]): void {
  printTable(managers, [
    { title: 'MANAGER', value: (manager) => manager.name },
    {
      title: 'STATE',
      value: (manager) => manager.state,
      style: (manager) => (manager.state === 'forwarding' ? 'green' : 'yellow'),
    },
    { title: 'ALARMS', value: (manager) => manager.alarms, right: true },
    { title: 'SCHEDULE', value: (manager) => manager.schedule ?? 'always' },
    { title: 'FILTER', value: describeFilter },
  ]);
}

async function list(command: Command): Promise<void> {
  const options = optionsOf(command);
  const managers = await (await Client.for(options)).get<ForwardingJson[]>('/forwarding');
  if (options.json) printJson(managers);
  else if (managers.length > 0) printManagers(managers);
  else print('No managers.');
}

async function set(name: string, _: unknown, command: Command): Promise<void> {
  const options = optionsOf(command);
  const path = `/forwarding/${encodeURIComponent(name)}/${command.name()}`;
  const manager = await (await Client.for(options)).post<ForwardingJson>(path);
  if (options.json) printJson(manager);
  else printManagers([manager]);
}

export function define(command: Command): void {
  command.action(() => list(command));
  command
    .command('suspend <manager>')
    .description('Send a manager nothing but the clears of what it has')
    .action(set);
  command
    .command('resume <manager>')
    .description('Bring a suspended manager up to date and go on')
    .action(set);
}
