import type { Command } from 'commander';
import { prepareIdentify } from '../../../drivers/ipmi/writes.ts';
import { TraplineError } from '../../model/errors.ts';
import {
  addBmcOptions,
  type BmcFlags,
  linkOptionsFromFlags,
  namesBmc,
  withLink,
} from '../bmc-options.ts';
import { Client } from '../client.ts';
import { type GlobalOptions, optionsOf } from '../options.ts';
import { print, printJson } from '../output.ts';

type Flags = BmcFlags & GlobalOptions;

/** The standard's own default. */
const DEFAULT_SECONDS = '15';

function timeOf(typed = DEFAULT_SECONDS): number | 'on' {
  const word = typed.toLowerCase();
  if (word === 'on' || word === 'force') return 'on';
  if (word === 'off') return 0;
  if (/^\d+s?$/.test(word) && Number.parseInt(word, 10) <= 255) return Number.parseInt(word, 10);
  throw new TraplineError(
    'usage',
    `the light takes "on", "off" or 0 to 255 seconds, not "${typed}"`,
  );
}

function onBmc(flags: Flags, seconds: number | 'on'): Promise<{ description: string }> {
  const options = linkOptionsFromFlags(flags);
  return withLink({ ...options, privilege: options.privilege ?? 'operator' }, async (link) => {
    const { description, apply } = prepareIdentify({ name: link.address, bmc: link }, seconds);
    await apply();
    return { description };
  });
}

async function throughGateway(
  flags: Flags,
  source: string | undefined,
  seconds: number | 'on',
): Promise<{ description: string }> {
  if (source === undefined)
    throw new TraplineError(
      'usage',
      'name a source of the running gateway, or a BMC with -H or -I',
    );
  return (await Client.for(flags)).post(`/sources/${encodeURIComponent(source)}/identify`, {
    seconds,
  });
}

export function define(command: Command): void {
  addBmcOptions(command)
    .argument('[source]', 'a source of the running gateway; left out with -H or -I')
    .argument('[time]', `on, off, or up to 255 seconds (${DEFAULT_SECONDS})`)
    .action(async (first: string | undefined, second: string | undefined) => {
      const flags = optionsOf<Flags>(command);
      const direct = namesBmc(flags);
      if (direct && second !== undefined)
        throw new TraplineError('usage', 'with -H or -I, give the time alone');
      const result = await (direct
        ? onBmc(flags, timeOf(first))
        : throughGateway(flags, first, timeOf(second)));
      if (flags.json) printJson(result);
      else print(`${result.description}: done.`);
    });
}
