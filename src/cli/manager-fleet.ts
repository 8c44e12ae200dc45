import type { Command } from 'commander';
import type { SiteJson } from '../manager/api.ts';
import type { ActionJson } from '../manager/operate/action-log.ts';
import { TraplineError } from '../model/errors.ts';
import { shortTime } from './alarm-explanation.ts';
import { act, clientOf, present, show } from './api-command.ts';
import { words } from './match-options.ts';
import { optionsOf } from './options.ts';

type Labels = SiteJson['labels'];

function describeLabels(labels: Labels): string {
  const pairs = Object.entries(labels).map(([key, value]) => `${key}=${value}`);
  return pairs.join('  ') || 'No labels.';
}

async function label(site: string, pairs: string[], _: unknown, command: Command): Promise<void> {
  const path = `/sites/${encodeURIComponent(site)}`;
  if (pairs.length === 0) {
    const { labels } = await (await clientOf(command)).get<SiteJson>(path);
    return present(command, labels, describeLabels);
  }
  const changes = pairs.map((pair) => {
    const at = pair.indexOf('=');
    if (at > 0) return [pair.slice(0, at), pair.slice(at + 1)];
    throw new TraplineError(
      'usage',
      `"${pair}" is no label; write KEY=VALUE, or KEY= to remove one`,
    );
  });
  await act(command, `${path}/labels`, Object.fromEntries(changes), describeLabels);
}

function actions(site: string | undefined, _: unknown, command: Command): Promise<void> {
  const { only, limit } = optionsOf<{ only?: string[]; limit?: string }>(command);
  return show<ActionJson>(command, '/actions', { site, state: only, limit }, 'No actions.', [
    { title: 'ID', value: (action) => action.id, right: true },
    { title: 'TIME (UTC)', value: (action) => shortTime(action.time) },
    { title: 'USER', value: (action) => action.user },
    { title: 'SITE', value: (action) => action.site },
    { title: 'STATE', value: (action) => action.state },
    {
      title: 'ACTION',
      value: ({ action, subject, text, reason }) =>
        [action !== 'audit' && action, subject, text && `"${text}"`, reason && `(${reason})`]
          .filter(Boolean)
          .join(' '),
    },
  ]);
}

export function defineFleetCommands(manager: Command): void {
  manager
    .command('label <site> [key=value...]')
    .description("Show or change a site's labels, as in region=north; KEY= removes one")
    .action(label);
  manager
    .command('actions [site]')
    .description('List who did what at the manager, and what is still pending')
    .option('--only <states>', 'pending, applied, refused, outdated or cancelled', words)
    .option('-n, --limit <n>', 'only the newest n; the default is 100')
    .action(actions);
  manager
    .command('cancel <action>')
    .description('Take back a pending action, by its id')
    .action((id: string, _, command: Command) =>
      act<ActionJson>(
        command,
        `/actions/${encodeURIComponent(id)}/cancel`,
        {},
        (action) => `Action ${action.id} is ${action.reason}.`,
      ),
    );
}
