import type { Command } from 'commander';
import { TraplineError } from '../../model/errors.ts';
import type { SubscriptionView } from '../../north/corba/routes.ts';
import { clientOf, present } from '../api-command.ts';
import type { Client } from '../client.ts';
import { optionsOf } from '../options.ts';
import { print, printJson, printTable } from '../output.ts';

async function corbaClient(command: Command): Promise<Client> {
  const client = await clientOf(command);
  if ('corba' in (await client.get<object>('/status'))) return client;
  throw new TraplineError('unavailable', 'CORBA is not served; add "corba" to the configuration');
}

async function list(command: Command): Promise<void> {
  const client = await corbaClient(command);
  const subscriptions = await client.get<SubscriptionView[]>('/subscriptions');
  if (optionsOf(command).json) return printJson(subscriptions);
  if (subscriptions.length === 0) return print('No manager has subscribed.');
  printTable(subscriptions, [
    { title: 'ID', value: ({ id }) => id },
    { title: 'CONSUMER', value: ({ address }) => address },
    { title: 'STATE', value: ({ state }) => state, style: true },
    { title: 'BACKLOG', value: ({ backlog }) => backlog, right: true },
    { title: 'TAKES', value: ({ categories }) => categories?.join(',') },
    { title: 'LEASE ENDS', value: ({ leaseEnds }) => leaseEnds },
    { title: 'FILTER', value: ({ filter }) => filter },
    { title: 'PROBLEM', value: ({ reason }) => reason },
  ]);
}

async function detach(command: Command, id: string): Promise<void> {
  const client = await corbaClient(command);
  const ended = await client.post<SubscriptionView>(
    `/subscriptions/${encodeURIComponent(id)}/detach`,
  );
  if (optionsOf(command).json) printJson(ended);
  else
    print(
      `Detached ${ended.id} (${ended.address}); ${ended.backlog} undelivered events are discarded.`,
    );
}

async function heartbeat(command: Command, period: string | undefined): Promise<void> {
  const client = await corbaClient(command);
  const path = '/subscriptions/heartbeat';
  const answer = await (period === undefined
    ? client.get<{ period: number }>(path)
    : client.post<{ period: number }>(path, { period }));
  present(command, answer, ({ period: seconds }) =>
    seconds === 0
      ? 'No heartbeats are sent.'
      : `Subscribers that ask get a heartbeat every ${seconds}s.`,
  );
}

export function define(command: Command): void {
  command.action(() => list(command));
  command
    .command('heartbeat')
    .description("Show or set the heartbeat's period")
    .argument('[period]', 'such as 30s, or off')
    .action((period: string | undefined) => heartbeat(command, period));
  command
    .command('detach')
    .description('End a subscription and discard its backlog')
    .argument('<id>', 'as "trapline subscriptions" shows it')
    .action((id: string) => detach(command, id));
}
