import type { Command } from 'commander';
import { TraplineError } from '../../model/errors.ts';
import { act, present } from '../api-command.ts';
import { addBmcOptions, type BmcFlags, namesBmc } from '../bmc-options.ts';
import { withServer } from '../bmc-session.ts';
import { optionsOf } from '../options.ts';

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

const done = ({ description }: { description: string }): string => `${description}: done.`;

export function define(command: Command): void {
  addBmcOptions(command)
    .argument('[source]', 'a source of the running gateway; left out with -H or -I')
    .argument('[time]', `on, off, or up to 255 seconds (${DEFAULT_SECONDS})`)
    .action(async (first: string | undefined, second: string | undefined) => {
      const flags = optionsOf<BmcFlags>(command);
      if (namesBmc(flags)) {
        if (second !== undefined)
          throw new TraplineError('usage', 'with -H or -I, give the time alone');
        const seconds = timeOf(first);
        const description = await withServer(
          flags,
          (server) => server.identify(seconds),
          'operator',
        );
        return present(command, { description }, done);
      }
      if (first === undefined)
        throw new TraplineError(
          'usage',
          'name a source of the running gateway, or a BMC with -H or -I',
        );
      const path = `/sources/${encodeURIComponent(first)}/identify`;
      await act(command, path, { seconds: timeOf(second) }, done);
    });
}
