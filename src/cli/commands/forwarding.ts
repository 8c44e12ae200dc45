import type { Command } from 'commander';
import type { ForwardingJson } from '../../alarms/json.ts';
import { describeMatch } from '../../filters/match.ts';
import { act, ask } from '../api-command.ts';
import { printTable } from '../output.ts';

function describeFilter({ filter = [{}], rootCausesOnly }: ForwardingJson): string {
  return filter.map(describeMatch).join(' or ') + (rootCausesOnly ? ', root causes only' : '');
}

function printManagers(managers: readonly ForwardingJson[]): void {
  printTable(managers, [
    { title: 'MANAGER OR OUTPUT', value: (manager) => manager.name },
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
  await ask<ForwardingJson[]>(command, '/forwarding', {}, (managers) =>
    managers.length > 0 ? printManagers(managers) : 'No managers.',
  );
}

async function set(name: string, _: unknown, command: Command): Promise<void> {
  const path = `/forwarding/${encodeURIComponent(name)}/${command.name()}`;
  await act<ForwardingJson>(command, path, {}, (manager) => printManagers([manager]));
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
