import type { Command } from 'commander';
import { stringify } from 'yaml';
import type { SiteSections } from '../../manager/site-key-routes.ts';
import { printable } from '../../model/text.ts';
import { clientOf } from '../api-command.ts';
import { optionsOf } from '../options.ts';
import { print, printJson } from '../output.ts';

async function addSite(site: string, command: Command): Promise<void> {
  const { address, json } = optionsOf<{ address: string }>(command);
  const client = await clientOf(command);
  const sections = await client.post<SiteSections>(`/sites/${encodeURIComponent(site)}/keys`, {
    address,
  });
  if (json) return printJson(sections);
  print(
    `# For the configuration of the site ${printable(JSON.stringify(site))}, and no other. Keep it secret.`,
  );
  for (const line of stringify(sections).trimEnd().split('\n')) print(line);
}

export function defineAddSite(manager: Command): void {
  manager
    .command('add-site <site>')
    .description('Give a site SNMPv3 keys of its own, and print the sections for its configuration')
    .requiredOption('--address <host:port>', "the manager's address as the site reaches it")
    .addHelpText(
      'after',
      '\nThe keys are in force at once, and fit that name alone. Running it again prints the same\nkeys; "trapline manager forget" revokes them.',
    )
    .action((site: string, _: unknown, own: Command) => addSite(site, own));
}
