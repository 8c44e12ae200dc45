import type { Command } from 'commander';
import type { ServiceStateJson } from '../../alarms/json.ts';
import { shortTime } from '../alarm-explanation.ts';
import { ask } from '../api-command.ts';
import { type TermOptions, termsIn, withTerms } from '../match-options.ts';
import { optionsOf } from '../options.ts';
import { printTable } from '../output.ts';
import { actAtSite, withSite } from '../site-option.ts';

function printSources(sources: readonly ServiceStateJson[]): void {
  printTable(sources, [
    { title: 'SOURCE', value: (source) => source.name },
    { title: 'TYPE', value: (source) => source.type },
    { title: 'ADMINISTRATIVE', value: (source) => source.administrativeState },
    { title: 'OPERATIONAL', value: (source) => source.operationalState, style: true },
    { title: 'ALARMS', value: (source) => source.alarms, right: true },
    { title: 'UNTIL (UTC)', value: (source) => source.until && shortTime(source.until) },
    { title: 'REASON', value: (source) => source.reason },
  ]);
}

async function list(command: Command): Promise<void> {
  await ask<ServiceStateJson[]>(command, '/service-states', {}, (sources) =>
    sources.length > 0 ? printSources(sources) : 'No sources.',
  );
}

async function set(name: string, _: unknown, command: Command): Promise<void> {
  const path = `/sources/${encodeURIComponent(name)}/${command.name()}`;
  const terms = termsIn(optionsOf<TermOptions>(command));
  await actAtSite<ServiceStateJson>(command, path, terms, (source) => printSources([source]));
}

export function define(command: Command): void {
  withSite(command).action(() => list(command));
  withTerms(command.command('out-of-service <name>'))
    .description("Hold back a source's alarms and events; it is still read")
    .action(set);
  command
    .command('in-service <name>')
    .description('Put a source back, and report what is still active')
    .action(set);
}
